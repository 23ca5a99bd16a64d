// Calls Windows's functions from code that no snapshot keeps, and which may therefore hold their addresses.
import type { MachineCode } from "../../../../host/machine-code.ts";
import { Label } from "../../../../jit/label.ts";
import type { Assembler } from "../../assembler.ts";
import { at, Mem, type Operand, Q, Reg } from "../../operands.ts";
import { type CConvention, layOutArguments } from "../conventions.ts";
import { SCRATCH } from "../registers.ts";
import { loadPointer, POINTER } from "./c-functions.ts";

/** A constant, what a place holds, or the address of a place or of a label. */
export type CArgument = number | { readonly value: Operand } | Mem | Label;

/** What a C function subtracts from its stack pointer to align it, and to have room for calls of seven arguments. */
export const CALL_ROOM = 56;

export class WindowsCalls {
  constructor(
    readonly host: MachineCode,
    readonly convention: CConvention,
  ) {}

  /** The stack must be aligned, and have room for the arguments. None may be read from a register that carries another. */
  call(asm: Assembler, symbol: string, ...values: CArgument[]): void {
    const kinds = values.map(() => POINTER);
    for (const [i, { register, stackOffset }] of layOutArguments(this.convention, kinds).arguments.entries()) {
      const [to, value] = [register === Reg.none ? SCRATCH : register, values[i]];
      if (typeof value === "number") asm.movImm(Q, to, value);
      else if (value instanceof Mem) asm.lea(Q, to, value);
      else if (value instanceof Label) asm.leaCode(to, value);
      else asm.mov(Q, to, value.value);
      if (register === Reg.none) asm.store(Q, at(Reg.rsp, stackOffset), to);
    }
    loadPointer(asm, Reg.rax, this.host.symbol(symbol));
    asm.callIndirect(Reg.rax);
  }
}
