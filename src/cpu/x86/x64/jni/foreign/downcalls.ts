// The part of a downcall that runs on the C stack. The rest is a JNI method's wrapper.
import { Kind } from "../../../../../classfile/descriptor.ts";
import { Global } from "../../../../../heap/layout.ts";
import type { SystemThread } from "../../../../../host/machine-code.ts";
import type { Argument, ArgumentLayout } from "../../../../../jit/target.ts";
import { EnvLayout } from "../../../../../jni/layout.ts";
import { FrameLayout } from "../../../../../runtime/frames/layout.ts";
import type { CallShape, Storage } from "../../../../../runtime/native-interface.ts";
import { Alu } from "../../../instructions.ts";
import { at, Cond, D, frame, type Operand, Q, Reg } from "../../../operands.ts";
import { loadPointer } from "../../abi/c-functions.ts";
import type { CConvention } from "../../conventions.ts";
import type { MacroAssembler } from "../../macros.ts";
import { global, HEAP, SCRATCH, SCRATCH2 } from "../../registers.ts";
import { env } from "../wrappers.ts";
import { argumentRegister, emitMoves, type Move, Placeholder, resultParts, StorageType } from "./places.ts";

/** The two buffers are needed after the call, so they lie in registers that C preserves. */
const HOLDERS: Readonly<Record<Placeholder, Reg>> = {
  [Placeholder.targetAddress]: SCRATCH2,
  [Placeholder.returnBuffer]: Reg.r14,
  [Placeholder.capturedStateBuffer]: Reg.rbx,
};

const javaPlace = ({ register, stackOffset }: Argument): Operand =>
  register === Reg.none ? frame(FrameLayout.senderSp + stackOffset) : register;

function cPlace(convention: CConvention, storage: Storage): Operand {
  if (storage.type === StorageType.stack) return at(Reg.rsp, convention.shadowSpace + storage.indexOrOffset);
  return storage.type === StorageType.placeholder
    ? HOLDERS[storage.indexOrOffset as Placeholder]
    : argumentRegister(convention, storage);
}

export function emitDowncall(
  asm: MacroAssembler,
  convention: CConvention,
  shape: CallShape,
  java: ArgumentLayout,
  vmThread: SystemThread,
): void {
  const moves: Move[] = [];
  let stackBytes = 0;
  shape.parameters.forEach((storage, i) => {
    if (storage === undefined) return;
    if (storage.type === StorageType.stack) stackBytes = Math.max(stackBytes, storage.indexOrOffset + 8);
    let argument = java.arguments[i];
    if (argument.kind === Kind.reference) {
      argument = java.arguments[i + 1];
      addBase(asm, javaPlace(java.arguments[i]), javaPlace(argument));
    }
    moves.push({ kind: argument.kind, to: cPlace(convention, storage), from: javaPlace(argument) });
  });
  const has = (placeholder: Placeholder): boolean => moves.some(({ to }) => to === HOLDERS[placeholder]);
  // A critical function must not call back. If it does, its arrays stay where they are all the same.
  const countPins = (change: number): void => {
    if (!java.arguments.some(({ kind }) => kind === Kind.reference)) return;
    asm.addImm(D, env(EnvLayout.pins), change);
    asm.addImm(D, global(Global.pins), change);
  };

  stackBytes += convention.shadowSpace;
  if (stackBytes > 0) asm.addImm(Q, Reg.rsp, -stackBytes & -convention.stackAlignment);
  emitMoves(asm, moves);
  countPins(1);
  asm.callIndirect(HOLDERS[Placeholder.targetAddress]);
  countPins(-1);
  captureStates(asm, shape.capturedStates ?? 0, vmThread);
  const parts = resultParts(convention, shape);
  if (has(Placeholder.returnBuffer))
    for (const { kind, register, offset } of parts)
      asm.save(kind, at(HOLDERS[Placeholder.returnBuffer], offset), register);
}

/** The buffer has an int for each state that the system has, in the order of their bits. */
function captureStates(asm: MacroAssembler, mask: number, { lastError, errno }: SystemThread): void {
  let offset = 0;
  // `WSAGetLastError` is another name for `GetLastError`.
  for (const [bit, address] of [lastError, lastError, errno].entries()) {
    if (address === undefined) continue;
    if (mask & (1 << bit)) {
      loadPointer(asm, SCRATCH, address);
      asm.mov(D, SCRATCH, at(SCRATCH));
      asm.store(D, at(HOLDERS[Placeholder.capturedStateBuffer], offset), SCRATCH);
    }
    offset += 4;
  }
}

/** Turns a segment's offset into an address. With no array as its base, the offset is one already. */
function addBase(asm: MacroAssembler, base: Operand, offset: Operand): void {
  asm.mov(D, Reg.rax, base);
  asm.test(D, Reg.rax, Reg.rax);
  const isNative = asm.skipIf(Cond.equal);
  asm.add(Q, Reg.rax, HEAP);
  if (typeof offset === "number") asm.add(Q, offset, Reg.rax);
  else asm.aluTo(Alu.add, Q, offset, Reg.rax);
  asm.land(isNative);
}
