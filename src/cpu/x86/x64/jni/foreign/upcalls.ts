// The code behind an upcall stub. It goes back to the frame of the native method that is running, and calls a method
// handle from there as compiled code would, with no message.
import { Kind } from "../../../../../classfile/descriptor.ts";
import type { Address } from "../../../../../heap/layout.ts";
import type { SystemThread } from "../../../../../host/machine-code.ts";
import { Label } from "../../../../../jit/label.ts";
import { ContinuationStack } from "../../../../../runtime/frames/layout.ts";
import { ThreadLayout } from "../../../../../runtime/layout.ts";
import type { CallShape, Storage } from "../../../../../runtime/native-interface.ts";
import { at, Cond, D, type Operand, Q, Reg } from "../../../operands.ts";
import type { Abi } from "../../abi/abi.ts";
import { returnToC } from "../../abi/c-functions.ts";
import { type CConvention, COMPILED, layOutArguments } from "../../conventions.ts";
import type { MacroAssembler } from "../../macros.ts";
import { field, SCRATCH, thread } from "../../registers.ts";
import { enterFromC, STACK_ARGUMENTS, switchToCStack, switchToJavaStack } from "../callbacks.ts";
import { argumentRegister, emitMoves, resultParts, StorageType } from "./places.ts";

/** Where a trampoline puts the root of its method handle. */
export const HANDLE_ROOT = SCRATCH;
const HANDLE = Reg.r13;
const BUFFER = Reg.r14;

export interface UpcallParts {
  readonly shape: CallShape;
  /** Of the method handle, and then of its arguments. */
  readonly kinds: readonly Kind[];
  /** The entry of `invokeBasic` for these kinds. */
  readonly invokeBasic: Address;
  readonly vmThread: SystemThread;
  readonly wrongThread: Address;
}

function cPlace(convention: CConvention, storage: Storage): Operand {
  if (storage.type === StorageType.stack) return at(STACK_ARGUMENTS, storage.indexOrOffset);
  return storage.type === StorageType.placeholder ? BUFFER : argumentRegister(convention, storage);
}

/** C's frames lie on the carrier's C stack, so a virtual thread is pinned while it is in an upcall. */
function tieContinuation(asm: MacroAssembler, change: 1 | -1): void {
  asm.mov(D, SCRATCH, thread(ThreadLayout.continuation));
  asm.test(D, SCRATCH, SCRATCH);
  const isOutside = asm.skipIf(Cond.equal);
  asm.addImm(D, field(SCRATCH, ContinuationStack.nativeTies), change);
  asm.land(isOutside);
}

/** Returns the address to which the method handle returns. */
export function emitUpcall(
  asm: MacroAssembler,
  abi: Abi,
  { shape, kinds, invokeBasic, vmThread, wrongThread }: UpcallParts,
): Address {
  const { convention } = abi;
  const done = new Label();
  const java = layOutArguments(COMPILED, kinds);
  const sources = [HANDLE, ...shape.parameters.map((storage) => cPlace(convention, storage as Storage))];
  const moves = java.arguments.map(({ kind, register, stackOffset }, i) => ({
    kind,
    to: register === Reg.none ? at(Reg.rsp, stackOffset) : register,
    from: sources[i],
  }));
  const parts = resultParts(convention, shape);
  // The return buffer lies on the C stack. It has room for any result, and keeps that stack aligned.
  const bufferSize = 16 * convention.results.floats.length;

  enterFromC(asm, abi, vmThread, wrongThread, done);
  asm.mov(D, HANDLE, field(HANDLE_ROOT, 0));
  asm.addImm(Q, Reg.rsp, -bufferSize);
  asm.mov(Q, BUFFER, Reg.rsp);
  // A function that returns a structure in memory looks void here, but C may expect the address of that memory back.
  if (parts.length === 0) asm.store(Q, at(Reg.rsp), convention.integers[0]);
  switchToJavaStack(asm, abi);
  if (java.stackBytes > 0) asm.addImm(Q, Reg.rsp, -java.stackBytes);
  // C leaves the bits above an int undefined.
  for (const { kind, from } of moves) if (kind === Kind.int && typeof from === "number") asm.mov(D, from, from);
  emitMoves(asm, moves);
  tieContinuation(asm, 1);
  asm.call(invokeBasic);
  const returnPc = asm.position;

  tieContinuation(asm, -1);
  if (java.stackBytes > 0) asm.addImm(Q, Reg.rsp, java.stackBytes);
  switchToCStack(asm, abi);
  if (parts.length === 0) asm.mov(Q, convention.results.integers[0], at(Reg.rsp));
  if (parts.length > 1) for (const { kind, register, offset } of parts) asm.move(kind, register, at(Reg.rsp, offset));
  asm.addImm(Q, Reg.rsp, bufferSize);
  asm.bind(done);
  returnToC(asm, convention);
  return returnPc;
}
