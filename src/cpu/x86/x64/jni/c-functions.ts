// For machine code that C calls: where its arguments arrive, and which system thread is calling.
import { Kind } from "../../../../classfile/descriptor.ts";
import type { Assembler } from "../../assembler.ts";
import type { Reg } from "../../operands.ts";
import { layOutArguments, NATIVE } from "../conventions.ts";

/** To a calling convention, a C pointer is a long. */
export const POINTER = Kind.long;

/** The registers of a C function's parameters, which must be few enough for none to go on the stack. */
export function parameterRegisters(...kinds: Kind[]): Reg[] {
  const layout = layOutArguments(NATIVE, kinds);
  if (layout.stackBytes > 0) throw new Error(`C passes only some of ${kinds.length} arguments in registers`);
  return layout.arguments.map(({ register }) => register);
}

export const loadPointer = (asm: Assembler, to: Reg, address: number): void =>
  asm.movImm64(to, address | 0, Math.floor(address / 2 ** 32));

/** Loads the calling thread's `SystemThread.handle`, which Linux's C libraries keep at the start of FS. */
export function loadSystemThread(asm: Assembler, to: Reg.rax): void {
  asm.raw(0x64, 0x48, 0x8b, 0x04 | (to << 3), 0x25, 0, 0, 0, 0); // mov to, fs:[0]
}
