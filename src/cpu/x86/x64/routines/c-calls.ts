// Routines that call the C library, on the Java thread's stack. The slack below its limit is room enough.
import type { Destination } from "../../../../jit/label.ts";
import { Alu, Unary } from "../../instructions.ts";
import { at, D, type Mem, Q, Reg } from "../../operands.ts";
import { NATIVE } from "../conventions.ts";
import type { MacroAssembler } from "../macros.ts";
import type { Routine } from "./routine.ts";

/** `emit` is given the place of the function's address. */
export const withCFunction = (
  name: string,
  emit: (asm: MacroAssembler, pointer: Mem, slowPath: Destination) => void,
): Routine => ({
  needs: ({ host }) => host.symbol(name) !== 0,
  emit: (asm, { machine, slowPath }) => emit(asm, machine.cFunction(name), slowPath),
});

export function callC(asm: MacroAssembler, pointer: Mem): void {
  asm.mov(Q, Reg.r13, Reg.rsp);
  asm.aluImm(Alu.and, Q, Reg.rsp, -NATIVE.stackAlignment);
  asm.callIndirect(pointer);
  asm.mov(Q, Reg.rsp, Reg.r13);
}

/** Linux's clock ids. Node's `hrtime`, which the scheduler reads, uses the monotonic clock. */
export enum Clock {
  realTime = 0,
  monotonic = 1,
}

const NANOSECONDS = 1e9;

export const readClock = (clock: Clock, unitsPerSecond: number): Routine =>
  withCFunction("clock_gettime", (asm, pointer) => {
    asm.addImm(Q, Reg.rsp, -16);
    const [clockId, timespec] = NATIVE.integers;
    asm.movImm(D, clockId, clock);
    asm.mov(Q, timespec, Reg.rsp);
    callC(asm, pointer);
    asm.imulImm(Q, Reg.rsi, at(Reg.rsp), unitsPerSecond);
    asm.mov(D, Reg.rax, at(Reg.rsp, 8));
    if (unitsPerSecond !== NANOSECONDS) {
      asm.zero(Reg.rdx);
      asm.movImm(D, Reg.rcx, NANOSECONDS / unitsPerSecond);
      asm.unary(Unary.div, D, Reg.rcx);
    }
    asm.add(Q, Reg.rax, Reg.rsi);
    asm.addImm(Q, Reg.rsp, 16);
    asm.ret();
  });
