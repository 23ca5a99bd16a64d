import type { Arena } from "../../heap/arena.ts";
import type { Address } from "../../heap/layout.ts";
import type { Listing } from "../../jit/target.ts";
import { disassemble } from "./disassembler.ts";

/** A listing in Intel's syntax. */
export class X86Listing implements Listing {
  private readonly notes = new Map<Address, string[]>();
  private readonly tables = new Map<Address, Address>();

  note(address: Address, text: string): void {
    this.notes.set(address, [...(this.notes.get(address) ?? []), text]);
  }

  table(start: Address, end: Address): void {
    this.tables.set(start, end);
  }

  lines(arena: Arena, start: Address, end: Address): string[] {
    const lines: string[] = [];
    for (let from = start; from < end; ) {
      const to = Math.min(end, ...[...this.tables.keys()].filter((table) => table >= from));
      for (const { address, text } of disassemble(arena.bytes(from, to - from), from))
        lines.push(...(this.notes.get(address) ?? []), `  0x${address.toString(16)}  ${text}`);
      from = this.tables.get(to) ?? end;
      if (to < end) lines.push(`  0x${to.toString(16)}  (a table of ${(from - to) / 4} jumps)`);
    }
    return lines;
  }
}
