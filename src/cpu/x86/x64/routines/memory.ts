// What routines share for reaching, copying and filling memory. A "pointer" is a machine address.
import { type BasicType, sizeOf } from "../../../../classfile/descriptor.ts";
import { ArrayLayout, Card, Global, ObjectLayout, Region } from "../../../../heap/layout.ts";
import { type Destination, Label } from "../../../../jit/label.ts";
import { Message } from "../../../../runtime/messages.ts";
import { Alu, Insn, Shift } from "../../instructions.ts";
import { at, Cond, D, indexed, type Mem, Q, Reg } from "../../operands.ts";
import { MAX_INLINE_LENGTH, type MacroAssembler } from "../macros.ts";
import { field, global, HEAP, SCRATCH, SCRATCH2 } from "../registers.ts";
import { forEachBlock, repeat, Vectors, whenAtLeast } from "./vectors.ts";

export const lengthOf = (array: Reg): Mem => field(array, ArrayLayout.length);

/**
 * Goes to `fails` unless `array` has `count` items from `start` on; a negative number fails as a huge one. `shift` is 1
 * where the items are chars in an array of bytes.
 */
export function checkRange(
  asm: MacroAssembler,
  array: Reg,
  start: Reg,
  count: Reg,
  fails: Destination,
  shift = 0,
): void {
  asm.jumpIfNull(array, fails);
  asm.mov(D, SCRATCH2, lengthOf(array));
  if (shift > 0) asm.shiftImm(Shift.shr, D, SCRATCH2, shift);
  if (start !== Reg.none) asm.sub(Q, SCRATCH2, start);
  asm.cmp(Q, count, SCRATCH2);
  asm.jumpIf(Cond.greater, fails);
}

/** Turns `array` into a pointer to its item `index`, or to its first. */
export function pointTo(asm: MacroAssembler, array: Reg, index = Reg.none, shift = 0): void {
  asm.lea(Q, array, field(array, ArrayLayout.elements));
  if (index !== Reg.none) asm.lea(Q, array, indexed(array, index, shift));
}

/** Turns an offset of `Unsafe`'s into a pointer. With a null object, the offset is a pointer already. */
export function resolveOffset(asm: MacroAssembler, object: Reg, offset: Reg): void {
  asm.lea(Q, SCRATCH, field(object, 0));
  asm.test(D, object, object);
  asm.cmov(Cond.equal, Q, SCRATCH, object);
  asm.add(Q, offset, SCRATCH);
}

/** Puts in RAX `size` zeroed bytes of the nursery, whose objects need no write barrier. */
export function allocate(asm: MacroAssembler, size: Reg, fails: Destination): void {
  asm.mov(D, Reg.rax, global(Global.allocationTop));
  asm.lea(Q, SCRATCH, indexed(Reg.rax, size, 0));
  asm.mov(D, SCRATCH2, global(Global.allocationEnd));
  asm.cmp(Q, SCRATCH, SCRATCH2);
  asm.jumpIf(Cond.above, fails);
  asm.store(D, global(Global.allocationTop), SCRATCH);
}

/**
 * Puts a new array in RAX, and changes R13. It goes to `fails` only if there has to be a collection, since its callers'
 * slow path is interpreted bytecode.
 */
export function allocatePrimitiveArray(asm: MacroAssembler, type: BasicType, length: Reg, fails: Destination): void {
  const [retry, isFull, done] = [new Label(), new Label(), new Label()];
  const size = Reg.r13;
  asm.cmpImm(Q, length, MAX_INLINE_LENGTH);
  asm.jumpIf(Cond.aboveOrEqual, fails);
  asm.imulImm(D, size, length, sizeOf(type));
  asm.addImm(D, size, ArrayLayout.elements + 7);
  asm.aluImm(Alu.and, D, size, -8);
  asm.bind(retry);
  allocate(asm, size, isFull);
  asm.jmp(done);
  asm.bind(isFull);
  asm.mov(D, SCRATCH, size);
  asm.send(Message.extend_allocation);
  asm.jumpIfNull(SCRATCH, fails);
  asm.jmp(retry);
  asm.bind(done);
  asm.mov(D, SCRATCH, global(Global.primitiveArrays + 4 * type));
  asm.store(D, field(Reg.rax, ObjectLayout.klass), SCRATCH);
  asm.store(D, lengthOf(Reg.rax), length);
}

/** The write barrier for `size` bytes at a pointer. An empty range marks one card, which is harmless. */
export function markCards(asm: MacroAssembler, pointer: Reg, size: Reg): void {
  const next = new Label();
  asm.mov(Q, SCRATCH, pointer);
  asm.sub(Q, SCRATCH, HEAP);
  asm.lea(Q, SCRATCH2, indexed(SCRATCH, size, 0, -1));
  asm.shiftImm(Shift.shr, D, SCRATCH, Card.shift);
  asm.shiftImm(Shift.shr, D, SCRATCH2, Card.shift);
  asm.bind(next);
  asm.movImm8(indexed(HEAP, SCRATCH, 0, Region.cards), Card.dirty);
  asm.addImm(D, SCRATCH, 1);
  asm.cmp(D, SCRATCH, SCRATCH2);
  asm.jumpIf(Cond.belowOrEqual, next);
}

function loadBytes(asm: MacroAssembler, bytes: number, to: Reg, from: Mem): void {
  if (bytes >= 4) asm.mov(bytes === 8 ? Q : D, to, from);
  else asm.op(bytes === 2 ? Insn.movzxw : Insn.movzxb, to, from);
}

function storeBytes(asm: MacroAssembler, bytes: number, to: Mem, from: Reg): void {
  if (bytes >= 4) asm.store(bytes === 8 ? Q : D, to, from);
  else if (bytes === 2) asm.store16(to, from);
  else asm.store8(to, from);
}

/**
 * Copies `size` bytes between two pointers, which may overlap, and returns with RAX as it was. Up to 64 bytes, it loads
 * both ends and then stores them, with no loop.
 */
export function copyAndReturn(asm: MacroAssembler, to: Reg, from: Reg, size: Reg): void {
  const [above16, above32, above64] = [new Label(), new Label(), new Label()];
  const narrow = Vectors.narrow(asm);
  const copyEnds = (vectors: number): void => {
    const place = (base: Reg, i: number): Mem =>
      i < vectors ? at(base, 16 * i) : indexed(base, size, 0, 16 * (i - 2 * vectors));
    for (let i = 0; i < 2 * vectors; i++) narrow.load(Reg.xmm0 + i, place(from, i));
    for (let i = 0; i < 2 * vectors; i++) narrow.store(place(to, i), Reg.xmm0 + i);
    asm.ret();
  };
  asm.cmpImm(Q, size, 16);
  asm.jumpIf(Cond.above, above16);
  for (const bytes of [8, 4, 2, 1]) {
    whenAtLeast(asm, size, bytes, () => {
      loadBytes(asm, bytes, SCRATCH, at(from));
      loadBytes(asm, bytes, SCRATCH2, indexed(from, size, 0, -bytes));
      storeBytes(asm, bytes, at(to), SCRATCH);
      storeBytes(asm, bytes, indexed(to, size, 0, -bytes), SCRATCH2);
      asm.ret();
    });
  }
  asm.ret();
  asm.bind(above16);
  asm.cmpImm(Q, size, 32);
  asm.jumpIf(Cond.above, above32);
  copyEnds(1);
  asm.bind(above32);
  asm.cmpImm(Q, size, 64);
  asm.jumpIf(Cond.above, above64);
  copyEnds(2);
  asm.bind(above64);
  copyManyAndReturn(asm, to, from, size);
}

/** The loops store aligned pairs of vectors. The two ends are loaded before them, and stored after. */
function copyManyAndReturn(asm: MacroAssembler, to: Reg, from: Reg, size: Reg): void {
  const [up, upTest, backward, down, downTest, ends] = Array.from({ length: 6 }, () => new Label());
  const wide = Vectors.widest(asm);
  const step = 2 * wide.size;
  const edges = (base: Reg): Mem[] => [
    at(base),
    at(base, wide.size),
    indexed(base, size, 0, -step),
    indexed(base, size, 0, -wide.size),
  ];
  const copyPair = (): void => {
    for (const i of [0, 1]) wide.load(Reg.xmm4 + i, indexed(from, SCRATCH, 0, i * wide.size));
    for (const i of [0, 1]) wide.store(indexed(to, SCRATCH, 0, i * wide.size), Reg.xmm4 + i);
  };
  for (const [i, edge] of edges(from).entries()) wide.load(Reg.xmm0 + i, edge);
  asm.cmpImm(Q, size, 2 * step);
  asm.jumpIf(Cond.belowOrEqual, ends);
  asm.mov(Q, SCRATCH, to);
  asm.sub(Q, SCRATCH, from);
  asm.cmp(Q, SCRATCH, size);
  asm.jumpIf(Cond.below, backward);

  asm.lea(Q, SCRATCH, at(to, step));
  asm.aluImm(Alu.and, Q, SCRATCH, -step);
  asm.sub(Q, SCRATCH, to);
  asm.lea(Q, SCRATCH2, at(size, -step));
  asm.jmp(upTest);
  asm.align(16);
  asm.bind(up);
  copyPair();
  asm.addImm(Q, SCRATCH, step);
  asm.bind(upTest);
  asm.cmp(Q, SCRATCH, SCRATCH2);
  asm.jumpIf(Cond.below, up);
  asm.bind(ends);
  for (const [i, edge] of edges(to).entries()) wide.store(edge, Reg.xmm0 + i);
  wide.leave();
  asm.ret();

  asm.bind(backward);
  asm.lea(Q, SCRATCH, indexed(to, size, 0));
  asm.aluImm(Alu.and, Q, SCRATCH, -step);
  asm.sub(Q, SCRATCH, to);
  asm.jmp(downTest);
  asm.bind(down);
  copyPair();
  asm.bind(downTest);
  asm.addImm(Q, SCRATCH, -step);
  asm.jumpIf(Cond.greater, down);
  asm.jmp(ends);
}

/** Fills `size` bytes at a pointer with the low `1 << shift` bytes of `value`, and returns. */
export function fillAndReturn(asm: MacroAssembler, to: Reg, size: Reg, value: Reg, shift: number): void {
  const [narrow, wide] = [Vectors.narrow(asm), Vectors.widest(asm)];
  repeat(asm, Reg.xmm0, value, shift);
  whenAtLeast(asm, size, 64, () => {
    wide.widen(Reg.xmm0);
    forEachBlock(asm, size, 64, () => {
      for (let offset = 0; offset < 64; offset += wide.size) wide.store(indexed(to, Reg.rax, 0, offset), Reg.xmm0);
    });
    wide.leave();
    asm.ret();
  });
  whenAtLeast(asm, size, 16, () => {
    forEachBlock(asm, size, 16, () => narrow.store(indexed(to, Reg.rax, 0), Reg.xmm0));
    asm.ret();
  });
  for (let bytes = 8; bytes >= 1 << shift; bytes >>= 1) {
    whenAtLeast(asm, size, bytes, () => {
      storeBytes(asm, bytes, at(to), value);
      storeBytes(asm, bytes, indexed(to, size, 0, -bytes), value);
      asm.ret();
    });
  }
  asm.ret();
}
