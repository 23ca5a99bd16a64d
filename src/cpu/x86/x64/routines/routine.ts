// A routine is machine code that stands in for one of the library's methods in every tier. It is entered in the compiled
// convention, has no frame, may change any register but R12, R15 and RBP, and can send only leaf messages.
import { type Address, alignUp } from "../../../../heap/layout.ts";
import type { Method } from "../../../../runtime/classes/method.ts";
import type { Runtime } from "../../../../runtime/runtime.ts";
import type { Features } from "../../features.ts";
import { Insn } from "../../instructions.ts";
import { type Cond, D, Reg } from "../../operands.ts";
import type { Machine } from "../machine.ts";
import type { MacroAssembler } from "../macros.ts";

export interface RoutineContext {
  readonly vm: Runtime;
  readonly machine: Machine;
  readonly method: Method;
  /** The registers of the arguments, the receiver first. */
  readonly args: readonly Reg[];
  /** Runs the real method instead. The arguments and `METHOD` must be as they came. */
  readonly slowPath: Address;
}

export type Emitter = (asm: MacroAssembler, context: RoutineContext) => void;

/** A routine that needs more than SSE2, or a C function, has `needs`. Where that is false, the real method runs. */
export type Routine =
  Emitter | { readonly needs: (machine: Machine, method: Method) => boolean; readonly emit: Emitter };

/** A class's routines, by name and descriptor. */
export type RoutineTable = Readonly<Record<string, Routine>>;

export const needing = (feature: keyof Features, emit: Emitter): Routine => ({
  needs: ({ features }) => features[feature],
  emit,
});

/** For a method that a later release answers from a field, which the compilers do best to inline. */
export const whileNative = (emit: Emitter): Routine => ({ needs: (_, { isNative }) => isNative, emit });

/** Puts constants where generated code can read them, aligned for SSE's memory operands. */
export function constants({ arena, metadata }: Runtime, ints: ArrayLike<number>): Address {
  const address = alignUp(metadata.allocate(4 * ints.length + 8), 16);
  arena.i32.set(ints, address >> 2);
  return address;
}

export function returnInt(asm: MacroAssembler, value: number): void {
  asm.movImm(D, Reg.rax, value);
  asm.ret();
}

export function returnWhether(asm: MacroAssembler, condition: Cond): void {
  asm.set(condition, Reg.rax);
  asm.op(Insn.movzxb, Reg.rax, Reg.rax);
  asm.ret();
}
