import { type Address, ArrayLayout, Global, KlassLayout, ObjectLayout } from "../../../heap/layout.ts";
import { Label } from "../../../jit/label.ts";
import { ThreadLayout } from "../../../runtime/layout.ts";
import type { Assembler } from "../assembler.ts";
import { Alu, Insn, Shift } from "../instructions.ts";
import { at, Cond, D, indexed, Q, Reg } from "../operands.ts";
import { field, global, SCRATCH, SCRATCH2, thread } from "./registers.ts";

/** Keeps the total size far from overflowing. */
const MAX_LENGTH = 1 << 12;

/** Allocates an array of arrays in one piece of the nursery, or else jumps to `slow` with every register as it was. */
export function emitAllocateMatrix(asm: Assembler, slow: Address): void {
  const [rows, rowSize, cursor, row] = [Reg.rax, Reg.rdx, Reg.rcx, Reg.rbx];
  const saved = [rows, rowSize, cursor, row];
  const [rowCount, rowLength] = [thread(ThreadLayout.parameters), thread(ThreadLayout.parameters + 8)];
  const [next, isFull] = [new Label(), new Label()];
  const restore = (): void => {
    for (const register of saved.toReversed()) asm.pop(register);
  };
  asm.cmpImm(D, SCRATCH2, 2);
  asm.jumpIf(Cond.notEqual, slow);
  for (const length of [rowCount, rowLength]) {
    asm.cmpImm(D, length, MAX_LENGTH);
    asm.jumpIf(Cond.aboveOrEqual, slow);
  }
  for (const register of saved) asm.push(register);
  asm.mov(D, rows, rowCount);
  asm.mov(D, rowSize, rowLength);
  asm.mov(D, row, field(SCRATCH, KlassLayout.element));
  asm.mov(D, Reg.rcx, field(row, KlassLayout.size));
  asm.shiftCl(Shift.shl, D, rowSize);
  asm.addImm(D, rowSize, ArrayLayout.elements + 7);
  asm.aluImm(Alu.and, D, rowSize, -8);
  asm.mov(D, cursor, global(Global.allocationTop));
  asm.lea(D, row, indexed(cursor, rows, 2, ArrayLayout.elements + 7));
  asm.aluImm(Alu.and, D, row, -8);
  asm.op(Insn.imul, rows, rowSize);
  asm.add(D, rows, row);
  asm.cmp(D, rows, global(Global.allocationEnd));
  asm.jumpIf(Cond.above, isFull);

  asm.store(D, global(Global.allocationTop), rows);
  asm.store(D, field(cursor, ObjectLayout.klass), SCRATCH);
  asm.mov(D, SCRATCH2, rowCount);
  asm.store(D, field(cursor, ArrayLayout.length), SCRATCH2);
  asm.push(cursor);
  asm.mov(D, SCRATCH, field(SCRATCH, KlassLayout.element));
  asm.mov(D, SCRATCH2, rowLength);
  asm.bind(next);
  asm.cmp(D, row, rows);
  const isDone = asm.skipIf(Cond.equal);
  asm.store(D, field(row, ObjectLayout.klass), SCRATCH);
  asm.store(D, field(row, ArrayLayout.length), SCRATCH2);
  asm.store(D, field(cursor, ArrayLayout.elements), row);
  asm.lea(Q, cursor, at(cursor, 4));
  asm.add(D, row, rowSize);
  asm.jmp(next);
  asm.land(isDone);
  asm.pop(SCRATCH);
  restore();
  asm.ret();

  asm.bind(isFull);
  restore();
  asm.jmp(slow);
}
