// The frame of both interpreters, and of the native methods that TypeScript implements.
import { argumentSlots, isInvoke } from "../../classfile/bytecode.ts";
import { isWide, Kind } from "../../classfile/descriptor.ts";
import { RETURN_ADDRESS, type SlotTypes } from "../../classfile/type-flow.ts";
import type { Address } from "../../heap/layout.ts";
import type { Frame } from "../../runtime/frames/frames.ts";
import { InterpretedFrame, LockRecord } from "../../runtime/frames/layout.ts";
import { blockOf } from "../../runtime/frames/stack-roots.ts";
import type { Thread } from "../../runtime/threads/thread.ts";
import { variableAt } from "../debug-info.ts";
import type { FrameView } from "../report.ts";
import { javaFrame, Slots, WORD } from "./slots.ts";
import { decode, describeObject } from "./values.ts";

/** `low` is the lowest address that the callee does not own. */
export function describeInterpreted(thread: Thread, frame: Frame, low: Address): FrameView {
  const { arena } = thread.vm;
  const { method, fp, bci } = frame;
  const slots = new Slots(thread, fp);
  const localCount = method.hasCode ? method.code.maxLocals : method.argumentSlots;
  const types = typesOf(thread, frame);
  const addressOf = (slot: number): Address =>
    slot < localCount ? frame.local(slot) : frame.operand(slot - localCount);

  for (let slot = 0; slot < localCount || addressOf(slot) >= low; slot++) {
    const at = addressOf(slot);
    const isLocal = slot < localCount;
    const group = isLocal ? "local" : "operand";
    const roleOf = (index: number): string => (isLocal ? `local ${index}` : `expression stack ${index - localCount}`);
    const type = types[slot];
    const variable = isLocal && method.hasCode ? variableAt(method, slot, bci) : undefined;
    const name = variable?.name ?? null;
    if (type === undefined) slots.add(at - fp, "other", "outgoing argument", "passed on");
    else if (type >= RETURN_ADDRESS) slots.add(at - fp, group, roleOf(slot), `return to bci ${type - RETURN_ADDRESS}`);
    else if (type === Kind.none) slots.add(at - fp, group, roleOf(slot), "unset", { name });
    else {
      // A long or double lies in the lower of its two slots.
      const place = isWide(type) ? at - WORD : at;
      const bits = { kind: type, low: arena.int(place), high: arena.int(place + 4) };
      slots.add(place - fp, group, roleOf(slot), decode(thread.vm, bits, variable?.descriptor), { name });
      if (isWide(type)) slots.add(at - fp, "other", `${roleOf(slot++)}, other half`, "unused");
    }
  }
  addFixedSlots(slots, frame);
  return method.hasCode
    ? javaFrame("interpreted", method, bci, slots.sorted)
    : javaFrame("native", method, 0, slots.sorted, "implemented in TypeScript");
}

/**
 * The types of the frame's slots, without a call's arguments: the callee owns those, and the collector does not update
 * them here.
 */
function typesOf({ vm }: Thread, frame: Frame): SlotTypes {
  const { method, bci } = frame;
  if (!method.hasCode) return method.argumentKinds.flatMap((kind) => (isWide(kind) ? [kind, Kind.none] : [kind]));
  const { bytecode } = method.code;
  const types = method.flow.typesAt(blockOf(vm.arena, frame), bci);
  if (frame.exit === 0 && isInvoke(bytecode[bci])) types.length -= argumentSlots(method.file.pool, bytecode, bci);
  return types;
}

function addFixedSlots(slots: Slots, { fp, method, bci }: Frame): void {
  const { vm } = slots;
  const { arena } = vm;
  slots.links();
  slots.stackPointer(InterpretedFrame.senderSp, "sender sp");
  slots.stackPointer(InterpretedFrame.lastSp, "last sp");
  slots.fixed(InterpretedFrame.method, "method", method.sourceName);
  slots.fixed(InterpretedFrame.mirror, "mirror", describeObject(vm, arena.ref(fp + InterpretedFrame.mirror)));
  slots.fixed(InterpretedFrame.methodData, "method data", arena.int(fp + InterpretedFrame.methodData));
  slots.fixed(InterpretedFrame.cache, "constant-pool cache", method.hasCode ? `of ${method.name}` : 0);
  slots.stackPointer(InterpretedFrame.locals, "locals pointer");
  slots.fixed(InterpretedFrame.bcp, "bytecode pointer", method.hasCode ? `bci ${bci}` : 0);
  slots.stackPointer(InterpretedFrame.monitorTop, "monitor block top");
  const top = arena.pointer(fp + InterpretedFrame.monitorTop) - fp;
  for (let at = InterpretedFrame.monitorTop - LockRecord.size, index = 0; at >= top; at -= LockRecord.size)
    slots.monitor(at, index++);
}
