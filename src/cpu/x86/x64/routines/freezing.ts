// The part of the routine for `enterSpecial` that gives a frozen continuation a stack, as `StackPool.provide` and
// `Freezer` do in runtime/continuations/. It changes nothing before it knows that it can finish.
import { ArrayLayout } from "../../../../heap/layout.ts";
import { type Destination, Label } from "../../../../jit/label.ts";
import {
  COPY_GRAIN,
  FrameMap,
  Frozen,
  MapCache,
  MapTable,
  PoolGlobal,
} from "../../../../runtime/continuations/layout.ts";
import { ContinuationStack } from "../../../../runtime/frames/layout.ts";
import { ChunkField } from "../../../../runtime/library/fields.ts";
import type { Objects } from "../../../../runtime/objects/objects.ts";
import { Alu, Insn, Shift } from "../../instructions.ts";
import { at, Cond, D, indexed, type Mem, Q, Reg } from "../../operands.ts";
import type { MacroAssembler } from "../macros.ts";
import { field, global, SCRATCH, SCRATCH2 } from "../registers.ts";

/** None of these registers holds an argument of `enterSpecial`. */
export const BASE = Reg.rax;
export const CHUNK = SCRATCH2;
const TABLE = Reg.rdi;
const FROZEN = Reg.r8;
const CURSOR = Reg.r9;
const SLOT = Reg.r13;
const TEMP = Reg.r14;

export const stack = (offset: number): Mem => field(BASE, offset);

/** Puts the frames of `CHUNK`, which are frozen, on a stack, and leaves that stack's base in `BASE`. */
export function emitProvide(asm: MacroAssembler, objects: Objects, slow: Destination): void {
  const [takeOver, isEmpty] = [new Label(), new Label()];
  const stackField = objects.offsetOf(ChunkField.stack);
  const frozenField = objects.offsetOf(ChunkField.frozen);
  asm.mov(D, BASE, global(PoolGlobal.free));
  asm.jumpIfNull(BASE, takeOver);
  asm.mov(D, SCRATCH, stack(ContinuationStack.nextFree));
  asm.store(D, global(PoolGlobal.free), SCRATCH);
  asm.jmp(isEmpty);

  asm.bind(takeOver);
  asm.mov(D, BASE, global(PoolGlobal.hand));
  asm.jumpIfNull(BASE, slow);
  asm.cmpImm(D, stack(ContinuationStack.isMounted), 0);
  asm.jumpIf(Cond.notEqual, slow);
  asm.mov(D, FROZEN, stack(ContinuationStack.chunk));
  asm.mov(D, FROZEN, field(FROZEN, frozenField));
  asm.jumpIfNull(FROZEN, slow);
  findMap(asm, slow);
  freeze(asm, slow);
  asm.mov(D, SCRATCH, stack(ContinuationStack.chunk));
  asm.movImm(D, field(SCRATCH, stackField), 0);
  asm.mov(D, SCRATCH, stack(ContinuationStack.next));
  asm.store(D, global(PoolGlobal.hand), SCRATCH);

  asm.bind(isEmpty);
  asm.store(D, field(CHUNK, stackField), BASE);
  asm.store(D, stack(ContinuationStack.chunk), CHUNK);
  asm.movImm(D, stack(ContinuationStack.hasRegisters), 0);
  asm.mov(D, FROZEN, field(CHUNK, frozenField));
  thaw(asm);
}

/** Runs `body` for each entry of the list at `CURSOR`, with the slot's address in `SLOT`. `CURSOR` ends on the list's 0. */
function forEachSlot(asm: MacroAssembler, entrySize: number, body: () => void): void {
  const [next, test] = [new Label(), new Label()];
  asm.jmp(test);
  asm.bind(next);
  asm.add(D, SLOT, BASE);
  body();
  asm.addImm(D, CURSOR, entrySize);
  asm.bind(test);
  asm.mov(D, SLOT, field(CURSOR, 0));
  asm.test(D, SLOT, SLOT);
  asm.jumpIf(Cond.notEqual, next);
}

/** Leaves the map of the stack at `BASE` in `TEMP`, and its table in `TABLE`. Until then, `TEMP` is an offset in the cache. */
function findMap(asm: MacroAssembler, slow: Destination): void {
  const [tryNext, attempt] = [new Label(), new Label()];
  const rowBytes = 4 * MapCache.rowLength;
  const element = (): void => {
    asm.mov(D, TABLE, global(PoolGlobal.mapCache));
    asm.mov(D, TABLE, field(TABLE, 0));
    asm.add(D, TABLE, TEMP);
    asm.mov(D, TABLE, field(TABLE, ArrayLayout.elements));
  };
  asm.lea(Q, TEMP, stack(0));
  asm.alu(Alu.sub, D, TEMP, stack(ContinuationStack.innerExit));
  asm.shiftImm(Shift.shr, D, TEMP, 3);
  asm.aluImm(Alu.and, D, TEMP, MapCache.rows - 1);
  asm.imulImm(D, TEMP, TEMP, rowBytes);
  asm.jmp(attempt);
  asm.bind(tryNext);
  asm.addImm(D, TEMP, 4);
  asm.testImm8(TEMP, rowBytes - 1);
  asm.jumpIf(Cond.equal, slow);
  asm.bind(attempt);
  element();
  asm.jumpIfNull(TABLE, slow);
  asm.mov(D, TABLE, field(TABLE, FrameMap.table));
  asm.mov(D, CURSOR, field(TABLE, MapTable.code));
  asm.add(D, CURSOR, TABLE);
  forEachSlot(asm, 8, () => {
    asm.mov(D, SCRATCH, field(CURSOR, 4));
    asm.cmp(D, SCRATCH, field(SLOT, 0));
    asm.jumpIf(Cond.notEqual, tryNext);
  });
  asm.lea(D, CURSOR, at(TABLE, MapTable.pointers));
  forEachSlot(asm, 8, () => {
    loadPointer(asm);
    asm.cmp(D, SCRATCH, field(SLOT, 0));
    asm.jumpIf(Cond.notEqual, tryNext);
  });
  element();
  asm.mov(D, TEMP, TABLE);
  asm.mov(D, TABLE, field(TEMP, FrameMap.table));
}

/** The machine address that the entry at `CURSOR` of the list of pointers gives its slot. */
function loadPointer(asm: MacroAssembler): void {
  asm.mov(D, SCRATCH, field(CURSOR, 4));
  asm.add(D, SCRATCH, BASE);
  asm.lea(Q, SCRATCH, field(SCRATCH, 0));
}

/** `TEMP` is the map. */
function freeze(asm: MacroAssembler, slow: Destination): void {
  asm.mov(D, SCRATCH, field(TABLE, MapTable.frozenLength));
  asm.cmp(D, SCRATCH, field(FROZEN, ArrayLayout.length));
  asm.jumpIf(Cond.above, slow);
  asm.mov(D, SLOT, field(FROZEN, Frozen.bytes));
  asm.mov(D, SCRATCH, field(TABLE, MapTable.size));
  asm.shiftImm(Shift.shr, D, SCRATCH, 2);
  asm.cmp(D, SCRATCH, field(SLOT, ArrayLayout.length));
  asm.jumpIf(Cond.above, slow);
  asm.store(D, field(FROZEN, Frozen.map), TEMP);
  asm.markCard(FROZEN, Frozen.map);
  copyFrames(asm, true);
  asm.mov(D, CURSOR, field(TABLE, MapTable.references));
  asm.add(D, CURSOR, TABLE);
  forEachSlot(asm, 4, () => {
    asm.mov(D, SCRATCH, field(SLOT, 0));
    asm.store(D, field(FROZEN, Frozen.references), SCRATCH);
    asm.markCard(FROZEN, Frozen.references);
    asm.addImm(D, FROZEN, 4);
  });
}

function thaw(asm: MacroAssembler): void {
  asm.mov(D, TABLE, field(FROZEN, Frozen.map));
  asm.mov(D, TABLE, field(TABLE, FrameMap.table));
  asm.movImm(D, field(FROZEN, Frozen.map), 0);
  copyFrames(asm, false);
  asm.lea(D, CURSOR, at(TABLE, MapTable.pointers));
  forEachSlot(asm, 8, () => {
    loadPointer(asm);
    asm.store(Q, field(SLOT, 0), SCRATCH);
  });
  asm.addImm(D, CURSOR, 4);
  forEachSlot(asm, 4, () => {
    asm.mov(D, SCRATCH, field(FROZEN, Frozen.references));
    asm.store(D, field(SLOT, 0), SCRATCH);
    asm.movImm(D, field(FROZEN, Frozen.references), 0);
    asm.addImm(D, FROZEN, 4);
  });
}

/** Between the stack and `FROZEN`'s bytes. */
function copyFrames(asm: MacroAssembler, isFreezing: boolean): void {
  const next = new Label();
  asm.mov(D, SCRATCH, field(TABLE, MapTable.size));
  asm.lea(Q, SLOT, stack(ContinuationStack.entryFrame));
  asm.alu(Alu.sub, Q, SLOT, SCRATCH);
  asm.mov(D, CURSOR, field(FROZEN, Frozen.bytes));
  asm.lea(Q, CURSOR, field(CURSOR, ArrayLayout.elements));
  const [from, to] = isFreezing ? [SLOT, CURSOR] : [CURSOR, SLOT];
  asm.bind(next);
  asm.op(Insn.movdqu, Reg.xmm0, indexed(from, SCRATCH, 0, -COPY_GRAIN));
  asm.op(Insn.movdquStore, Reg.xmm0, indexed(to, SCRATCH, 0, -COPY_GRAIN));
  asm.addImm(D, SCRATCH, -COPY_GRAIN);
  asm.jumpIf(Cond.notEqual, next);
}
