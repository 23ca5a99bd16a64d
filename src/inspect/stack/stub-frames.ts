// The frames that hand-written code makes: the call stub's, a JNI wrapper's, and what the i2c adapter leaves.
import { Kind } from "../../classfile/descriptor.ts";
import { Reg } from "../../cpu/x86/operands.ts";
import { COMPILED, layOutArguments } from "../../cpu/x86/x64/conventions.ts";
import type { Address } from "../../heap/layout.ts";
import type { Method } from "../../runtime/classes/method.ts";
import type { Frame } from "../../runtime/frames/frames.ts";
import { EntryFrame, FrameLayout, NativeFrame } from "../../runtime/frames/layout.ts";
import type { Thread } from "../../runtime/threads/thread.ts";
import { nameOf } from "../method-pattern.ts";
import type { FrameView, SlotView } from "../report.ts";
import { javaFrame, Slots, WORD } from "./slots.ts";
import { decode } from "./values.ts";

const stubFrame = (kind: FrameView["kind"], method: string, slots: SlotView[], note: string): FrameView => ({
  kind,
  method,
  bci: null,
  line: null,
  source: "",
  slots,
  note,
});

export const calleeOfEntry = ({ vm }: Thread, { fp }: Frame): Method =>
  vm.methodAt(vm.arena.methodRecord(fp + EntryFrame.method));

/** `low` is the lowest address that the callee does not own. */
export function describeEntry(thread: Thread, frame: Frame, low: Address): FrameView {
  const { arena } = thread.vm;
  const { fp } = frame;
  const callee = calleeOfEntry(thread, frame);
  const slots = new Slots(thread, fp);
  const note = arena.base === 0 ? "" : "and MXCSR";
  slots.add(EntryFrame.method, "fixed", "method", callee.sourceName, { note });
  slots.stackPointer(FrameLayout.savedFp, "saved frame pointer");
  slots.fixed(FrameLayout.returnPc, "return pc", "none: the stub returns by a message");
  for (let offset = EntryFrame.method - WORD; fp + offset >= low; offset -= WORD)
    slots.add(offset, "other", "outgoing argument", "passed on");
  return stubFrame("entry", "call_stub", slots.sorted, `the runtime calls ${nameOf(callee)}`);
}

export function describeNative(thread: Thread, { fp, method }: Frame): FrameView {
  const { vm } = thread;
  const slots = new Slots(thread, fp);
  slots.links();
  slots.fixed(NativeFrame.method, "method", method.sourceName);
  slots.fixed(NativeFrame.localCount, "caller's local references", vm.arena.int(fp + NativeFrame.localCount));
  slots.monitor(NativeFrame.lock, 0);
  const roles = method.isStatic ? ["jclass"] : [];
  method.argumentKinds.forEach((kind, i) => {
    if (kind === Kind.reference) roles.push(`jobject for argument ${i}`);
  });
  roles.forEach((role, i) => {
    const offset = NativeFrame.references - WORD * i;
    slots.add(offset, "local", role, decode(vm, { kind: Kind.reference, low: vm.arena.int(fp + offset), high: 0 }));
  });
  return javaFrame("native", method, 0, slots.sorted, "JNI: C's own frames lie on another stack");
}

/** The arguments of the compiled or JNI method at `fp` that did not fit in registers. */
export function describeAdapter(thread: Thread, fp: Address, callee: Method): FrameView {
  const slots = new Slots(thread, fp);
  layOutArguments(COMPILED, callee.argumentKinds).arguments.forEach(({ kind, register, stackOffset }, i) => {
    if (register !== Reg.none) return;
    const offset = FrameLayout.senderSp + stackOffset;
    const bits = { kind, low: thread.vm.arena.int(fp + offset), high: thread.vm.arena.int(fp + offset + 4) };
    // The collector does not update an outgoing argument, so a reference here may be stale.
    slots.add(offset, "operand", `argument ${i}`, kind === Kind.reference ? "passed on" : decode(thread.vm, bits));
  });
  return stubFrame("adapter", "i2c", slots.sorted, "arguments that did not fit in registers, by the callee's fp");
}
