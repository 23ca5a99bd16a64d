// The records and dispatch tables in a snapshot hold machine pointers, and the arena lies elsewhere in each process.
import type { Arena } from "../../../heap/arena.ts";
import { type Address, Region } from "../../../heap/layout.ts";
import { Label } from "../../../jit/label.ts";
import type { Method } from "../../../runtime/classes/method.ts";
import { METHOD_POINTERS } from "../../../runtime/layout.ts";
import type { Assembler } from "../assembler.ts";
import { Alu } from "../instructions.ts";
import { at, Cond, D, Q, Reg } from "../operands.ts";
import { preserving } from "./abi/c-functions.ts";
import type { CConvention } from "./conventions.ts";
import { TABLE_ENTRIES } from "./template/template-assembler.ts";

/**
 * Turns the pointers into offsets, and writes a C function that turns them back: cold JavaScript would take
 * milliseconds over that.
 */
export function emitRelocator(asm: Assembler, convention: CConvention, arena: Arena, methods: readonly Method[]): void {
  const [base, cursor, left, record] = [Reg.rdi, Reg.rsi, Reg.rcx, Reg.rax];
  const forEach = (table: Address | Label, count: number, stride: number, emitBody: () => void): void => {
    const next = new Label();
    asm.leaCode(cursor, table);
    asm.movImm(D, left, count);
    asm.bind(next);
    emitBody();
    asm.addImm(Q, cursor, stride);
    asm.addImm(D, left, -1);
    asm.jumpIf(Cond.notEqual, next);
  };
  const records = new Label();
  preserving(asm, convention, [base, cursor], () => {
    asm.leaCode(base, 0);
    forEach(Region.dispatchTables, TABLE_ENTRIES, 8, () => asm.aluTo(Alu.add, Q, at(cursor), base));
    forEach(records, methods.length, 4, () => {
      asm.mov(D, record, at(cursor));
      asm.add(Q, record, base);
      for (const field of METHOD_POINTERS) asm.aluTo(Alu.add, Q, at(record, field), base);
    });
  });
  asm.ret();
  asm.bind(records);

  const toOffset = (pointer: Address): void => arena.setWord(pointer, arena.pointer(pointer));
  for (let i = 0; i < TABLE_ENTRIES; i++) toOffset(Region.dispatchTables + 8 * i);
  for (const method of methods) {
    asm.int(method.record);
    for (const field of METHOD_POINTERS) toOffset(method.record + field);
  }
}
