// The code that calls a native method's C function: it builds a `NativeFrame`, switches to the thread's C stack, and
// moves the arguments from the `COMPILED` convention to C's. Methods of the same shape share a wrapper.
import { BasicType, Kind } from "../../../../classfile/descriptor.ts";
import type { Address } from "../../../../heap/layout.ts";
import { Label } from "../../../../jit/label.ts";
import type { ArgumentLayout } from "../../../../jit/target.ts";
import { EnvLayout } from "../../../../jni/layout.ts";
import type { Method } from "../../../../runtime/classes/method.ts";
import { FrameLayout, NativeFrame } from "../../../../runtime/frames/layout.ts";
import { MethodLayout, ThreadLayout } from "../../../../runtime/layout.ts";
import { Message } from "../../../../runtime/messages.ts";
import { at, Cond, D, frame, isXmm, type Mem, Q, Reg } from "../../operands.ts";
import type { Abi } from "../abi/abi.ts";
import { POINTER } from "../abi/c-functions.ts";
import { type CConvention, COMPILED, layOutArguments } from "../conventions.ts";
import type { Machine } from "../machine.ts";
import type { MacroAssembler } from "../macros.ts";
import { field, HEAP, METHOD, SCRATCH, SCRATCH2, thread } from "../registers.ts";

/** Points to the thread's `EnvLayout`. Like RBP, `HEAP` and `THREAD`, it is among the registers that C preserves. */
const ENV = Reg.r13;
export const env = (offset: EnvLayout): Mem => at(ENV, offset);
const referenceSlot = (index: number): Mem => frame(NativeFrame.references - 8 * index);

export function wrapperFor(machine: Machine, method: Method): Address {
  const modifiers = `${method.isStatic ? "static " : ""}${method.isSynchronized ? "synchronized " : ""}`;
  const shape = `(${method.argumentKinds.map((kind) => Kind[kind])}) ${BasicType[method.signature.returnType]}`;
  return machine.stub(`native wrapper ${modifiers}${shape}`, (asm) =>
    emitWrapper(asm, machine.abi, method, (java, references) => {
      passArguments(asm, machine.abi.convention, method, java, references);
      asm.callIndirect(field(METHOD, MethodLayout.nativeFunction));
    }),
  );
}

/**
 * `emitCall` writes the part that runs on the C stack. It finds the arguments in their Java places, and RAX and the
 * scratch registers free. It must keep `ENV`.
 */
export function emitWrapper(
  asm: MacroAssembler,
  { stackBounds }: Abi,
  method: Method,
  emitCall: (java: ArgumentLayout, references: number) => void,
): void {
  const [attach, findEnv, overflow] = [new Label(), new Label(), new Label()];
  const [unusual, rethrow, finish] = [new Label(), new Label(), new Label()];
  const java = layOutArguments(COMPILED, method.argumentKinds);
  const references = buildFrame(asm, method, java);
  asm.cmp(Q, Reg.rsp, thread(ThreadLayout.overflowLimit));
  asm.jumpIf(Cond.below, overflow);
  if (method.isSynchronized) {
    asm.mov(D, Reg.rax, referenceSlot(0));
    asm.lockSlowly(Reg.rax, NativeFrame.lock);
  }
  asm.bind(findEnv);
  asm.mov(D, ENV, thread(ThreadLayout.jniEnv));
  asm.jumpIfNull(ENV, attach);
  asm.add(Q, ENV, HEAP);
  asm.mov(Q, Reg.rax, env(EnvLayout.cStack));
  asm.cmp(Q, Reg.rax, env(EnvLayout.cStackLimit));
  asm.jumpIf(Cond.below, overflow);

  asm.mov(D, SCRATCH, env(EnvLayout.localCount));
  asm.mov(D, SCRATCH2, env(EnvLayout.localBase));
  asm.store(D, frame(NativeFrame.localCount), SCRATCH);
  asm.store(D, frame(NativeFrame.localBase), SCRATCH2);
  asm.store(D, env(EnvLayout.localBase), SCRATCH);
  asm.store(Q, env(EnvLayout.frame), Reg.rbp);
  asm.store(Q, env(EnvLayout.javaStack), Reg.rsp);
  asm.mov(Q, Reg.rsp, Reg.rax);
  stackBounds?.enterC(asm, env);
  emitCall(java, references);

  stackBounds?.leaveC(asm, env);
  asm.lea(Q, Reg.rsp, referenceSlot(references - 1));
  asm.mov(D, SCRATCH, frame(NativeFrame.localCount));
  asm.mov(D, SCRATCH2, frame(NativeFrame.localBase));
  asm.store(D, env(EnvLayout.localCount), SCRATCH);
  asm.store(D, env(EnvLayout.localBase), SCRATCH2);
  asm.cmpImm(Q, env(EnvLayout.pendingException), 0);
  asm.jumpIf(Cond.notEqual, unusual);
  asm.bind(finish);
  convertResult(asm, method.signature.returnType);
  if (method.isSynchronized) {
    asm.mov(D, SCRATCH, frame(NativeFrame.lock));
    asm.unlockSlowly();
  }
  asm.leave();
  asm.ret();

  asm.bind(attach);
  asm.send(Message.jni_attach);
  asm.jmp(findEnv);
  asm.bind(overflow);
  asm.send(Message.stack_overflow);
  asm.bind(unusual);
  asm.cmpImm(D, env(EnvLayout.owesPoll), 0);
  asm.jumpIf(Cond.equal, rethrow);
  asm.movImm(D, env(EnvLayout.owesPoll), 0);
  asm.movImm(Q, thread(ThreadLayout.stackLimit), -1);
  asm.cmpImm(D, env(EnvLayout.pendingException), 0);
  asm.jumpIf(Cond.equal, finish);
  asm.bind(rethrow);
  asm.mov(D, SCRATCH, env(EnvLayout.pendingException));
  asm.movImm(D, env(EnvLayout.pendingException), 0);
  asm.send(Message.throwing_exception);
}

/** Pushes a `NativeFrame`, and returns the number of references in it. */
function buildFrame(asm: MacroAssembler, method: Method, java: ArgumentLayout): number {
  asm.push(Reg.rbp);
  asm.mov(Q, Reg.rbp, Reg.rsp);
  asm.push(METHOD);
  asm.lea(Q, Reg.rsp, referenceSlot(-1));
  if (method.isStatic) {
    asm.mov(D, Reg.rax, field(METHOD, MethodLayout.mirror));
    asm.mov(D, Reg.rax, field(Reg.rax, 0));
    asm.push(Reg.rax);
  }
  const references = java.arguments.filter(({ kind }) => kind === Kind.reference);
  for (const { register, stackOffset } of references)
    asm.push(register === Reg.none ? frame(FrameLayout.senderSp + stackOffset) : register);
  return references.length + (method.isStatic ? 1 : 0);
}

/** In either convention, C's register for an argument is not Java's for an earlier one. So the last moves first. */
function passArguments(
  asm: MacroAssembler,
  convention: CConvention,
  method: Method,
  java: ArgumentLayout,
  references: number,
): void {
  const leading = method.isStatic ? [POINTER, Kind.reference] : [POINTER];
  const native = layOutArguments(convention, [...leading, ...method.argumentKinds]);
  if (native.stackBytes > 0) asm.addImm(Q, Reg.rsp, -native.stackBytes & -convention.stackAlignment);
  let slot = references;
  for (let i = native.arguments.length - 1; i > 0; i--) {
    const { kind, register, stackOffset } = native.arguments[i];
    let to = register === Reg.none ? SCRATCH : register;
    if (kind === Kind.reference) {
      asm.lea(D, to, referenceSlot(--slot));
      asm.sub(D, to, HEAP);
      // The receiver and the class are never null.
      if (slot > 0) {
        asm.cmpImm(D, referenceSlot(slot), 0);
        asm.cmov(Cond.equal, D, to, referenceSlot(slot));
      }
    } else {
      const from = java.arguments[i - leading.length];
      if (register === Reg.none && isXmm(from.register)) to = from.register;
      asm.move(kind, to, from.register === Reg.none ? frame(FrameLayout.senderSp + from.stackOffset) : from.register);
    }
    if (register === Reg.none) asm.save(isXmm(to) ? kind : POINTER, at(Reg.rsp, stackOffset), to);
  }
  asm.mov(Q, native.arguments[0].register, env(EnvLayout.pointer));
}

/** C leaves the bits above a narrow result undefined. */
function convertResult(asm: MacroAssembler, type: BasicType): void {
  if (type === BasicType.boolean) {
    asm.testImm8(Reg.rax, 0xff);
    asm.set(Cond.notEqual, Reg.rax);
  }
  if (type === BasicType.int) asm.mov(D, Reg.rax, Reg.rax);
  else if (type === BasicType.reference) {
    asm.mov(D, Reg.rax, Reg.rax);
    asm.test(D, Reg.rax, Reg.rax);
    asm.cmov(Cond.notEqual, D, Reg.rax, field(Reg.rax, 0));
  } else if ([BasicType.boolean, BasicType.byte, BasicType.char, BasicType.short].includes(type))
    asm.load(type, Reg.rax, Reg.rax);
}
