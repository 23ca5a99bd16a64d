// The loop that a `vectorLoop` node stands for, in AVX2. Like a call, the loop may use every register.
import { operandKindOf } from "../../../../classfile/bytecode.ts";
import { isFloating, isWide, Kind } from "../../../../classfile/descriptor.ts";
import { Op } from "../../../../classfile/opcodes.ts";
import { ArrayLayout } from "../../../../heap/layout.ts";
import { Label } from "../../../../jit/label.ts";
import type { Vectors } from "../../../../l2/capabilities.ts";
import type { Node } from "../../../../l2/ir/nodes.ts";
import { Opcode, type VectorPlan } from "../../../../l2/ir/opcodes.ts";
import { isShift, operationOf } from "../../../../l2/ir/operations.ts";
import { Insn, LaneShift, Shift } from "../../instructions.ts";
import { Cond, D, indexed, type Operand, Q, Reg } from "../../operands.ts";
import type { MacroAssembler } from "../macros.ts";
import { FLOAT_SCRATCH, field, SCRATCH, widthOf } from "../registers.ts";
import type { X64Emission } from "./emission.ts";

const VECTOR_SIZE = 32;
/** The last two vector registers are for a reduction and for scratch. */
const MAX_VECTORS = 14;

/** For the node's inputs, in their order. A floating-point scalar goes straight to its vector, and leaves one unused. */
const INPUT_REGISTERS = [Reg.rax, Reg.rcx, Reg.rdx, Reg.rbx, Reg.rsi, Reg.rdi, Reg.r8, Reg.r9, Reg.r13];
const LANE_SHIFTS: Readonly<Partial<Record<Op, LaneShift>>> = {
  [Op.ishl]: LaneShift.psll,
  [Op.ishr]: LaneShift.psra,
  [Op.iushr]: LaneShift.psrl,
  [Op.lshl]: LaneShift.psll,
  [Op.lushr]: LaneShift.psrl,
};
const BITWISE = { [Op.iand]: Insn.pand, [Op.ior]: Insn.por, [Op.ixor]: Insn.pxor };

/** By the size of a lane. A narrow lane has only the operations whose low bits depend on nothing but low bits. */
const LANE_OPERATIONS: Readonly<Record<number, Partial<Record<Op, Insn>>>> = {
  1: { ...BITWISE, [Op.iadd]: Insn.paddb, [Op.isub]: Insn.psubb, [Op.i2b]: Insn.movaps },
  2: {
    ...BITWISE,
    [Op.iadd]: Insn.paddw,
    [Op.isub]: Insn.psubw,
    [Op.imul]: Insn.pmullw,
    [Op.i2c]: Insn.movaps,
    [Op.i2s]: Insn.movaps,
  },
  4: {
    ...BITWISE,
    [Op.iadd]: Insn.paddd,
    [Op.isub]: Insn.psubd,
    [Op.imul]: Insn.pmulld,
    [Op.fadd]: Insn.addps,
    [Op.fsub]: Insn.subps,
    [Op.fmul]: Insn.mulps,
    [Op.fdiv]: Insn.divps,
  },
  8: {
    [Op.land]: Insn.pand,
    [Op.lor]: Insn.por,
    [Op.lxor]: Insn.pxor,
    [Op.ladd]: Insn.paddq,
    [Op.lsub]: Insn.psubq,
    [Op.dadd]: Insn.addpd,
    [Op.dsub]: Insn.subpd,
    [Op.dmul]: Insn.mulpd,
    [Op.ddiv]: Insn.divpd,
  },
};
const BROADCASTS: Readonly<Record<number, Insn>> = {
  1: Insn.vpbroadcastb,
  2: Insn.vpbroadcastw,
  4: Insn.vpbroadcastd,
  8: Insn.vpbroadcastq,
};

export const AVX2: Vectors = {
  bytes: VECTOR_SIZE,
  hasOperation: (op, laneSize) =>
    LANE_OPERATIONS[laneSize][op] !== undefined ||
    (LANE_SHIFTS[op] !== undefined && laneSize === (operandKindOf(op) === Kind.long ? 8 : 4)),
  hasRoomFor: (streams, scalars, steps) =>
    1 + 2 * streams + scalars <= INPUT_REGISTERS.length && steps + scalars <= MAX_VECTORS,
};

const wide = (asm: MacroAssembler, instruction: Insn, to: Reg, second: Reg, operand: Operand): void =>
  asm.vex(instruction, to, second, operand, D, true);

export function emitVectorLoop(e: X64Emission, node: Node<Opcode.vectorLoop>): void {
  const { asm } = e;
  const plan = node.detail;
  const { laneSize, streamCount, scalars, reduction } = plan;
  const shift = Math.log2(laneSize);
  const firstScalar = 1 + 2 * streamCount;
  const vectors = new Map(scalars.map((scalar, i): [Node, Reg] => [scalar, Reg.xmm0 + i]));
  const homeOf = (i: number): Reg =>
    isFloating(node.inputs[i].kind) ? Reg.xmm0 + i - firstScalar : INPUT_REGISTERS[i];
  e.moveAll(
    node.inputs.map((value, i) => ({
      value,
      source: value,
      to: homeOf(i),
      from: value.isConstant ? 0 : e.place(value),
    })),
  );
  scalars.forEach(({ kind }, i) => {
    if (!isFloating(kind)) asm.reinterpret(kind, Reg.xmm0 + i, homeOf(firstScalar + i));
  });
  for (const vector of vectors.values()) wide(asm, BROADCASTS[laneSize], vector, Reg.none, vector);
  const pointers = Array.from({ length: streamCount }, (_, i) => {
    const [array, index] = [homeOf(1 + 2 * i), homeOf(2 + 2 * i)];
    asm.lea(Q, array, field(array, 0));
    asm.lea(Q, array, indexed(array, index, shift, ArrayLayout.elements));
    return array;
  });
  const sums = Reg.xmm0 + MAX_VECTORS;
  const startsWithOnes = reduction?.detail === Op.iand || reduction?.detail === Op.land;
  if (reduction !== undefined) wide(asm, startsWithOnes ? Insn.pcmpeqb : Insn.pxor, sums, sums, sums);

  const [next, done] = [new Label(), new Label()];
  const bytes = homeOf(0);
  if (shift > 0) asm.shiftImm(Shift.shl, Q, bytes, shift);
  asm.zero(SCRATCH);
  asm.test(Q, bytes, bytes);
  asm.jumpIf(Cond.equal, done);
  asm.align(VECTOR_SIZE);
  asm.bind(next);
  emitSteps(asm, plan, vectors, pointers, sums);
  asm.addImm(Q, SCRATCH, VECTOR_SIZE);
  asm.cmp(Q, SCRATCH, bytes);
  asm.jumpIf(Cond.below, next);
  asm.bind(done);
  if (reduction !== undefined) foldLanes(asm, LANE_OPERATIONS[laneSize][reduction.detail] as Insn, sums, node.kind);
  asm.vzeroupper();
  if (node.kind === Kind.none) return;
  asm.reinterpret(node.kind, SCRATCH, sums);
  e.asm.copy(node.kind, e.result(node), SCRATCH);
}

function emitSteps(
  asm: MacroAssembler,
  plan: VectorPlan,
  vectors: Map<Node, Reg>,
  pointers: readonly Reg[],
  sums: Reg,
): void {
  const { laneSize, steps, streamOf, reduction } = plan;
  for (const step of steps) {
    const { op, detail, inputs } = step;
    const to: Reg = Reg.xmm0 + vectors.size;
    // The one input that is not a vector is the sum so far.
    const [first, second, third] = inputs.map((input) => vectors.get(input) ?? sums);
    const element = (): Operand => indexed(pointers[streamOf.get(step) as number], SCRATCH, 0);
    if (op === Opcode.loadElement) wide(asm, Insn.movdqu, to, Reg.none, element());
    else if (op === Opcode.storeElement) wide(asm, Insn.movdquStore, third, Reg.none, element());
    else if (isShift(operationOf(detail)) && inputs[1].isConstant)
      asm.shiftLanes(
        LANE_SHIFTS[detail] as LaneShift,
        widthOf(step.kind),
        to,
        first,
        inputs[1].detail.low & (8 * laneSize - 1),
      );
    else {
      const instruction = LANE_OPERATIONS[laneSize][detail] as Insn;
      wide(asm, instruction, step === reduction ? sums : to, second === undefined ? Reg.none : first, second ?? first);
    }
    vectors.set(step, to);
  }
}

/** Leaves the result in the lowest lane. */
function foldLanes(asm: MacroAssembler, instruction: Insn, sums: Reg, kind: Kind): void {
  wide(asm, Insn.vextracti128Store, sums, Reg.none, FLOAT_SCRATCH);
  asm.byte(1);
  asm.vex(instruction, sums, sums, FLOAT_SCRATCH);
  for (const order of isWide(kind) ? [0x4e] : [0x4e, 0xb1]) {
    asm.vex(Insn.pshufd, FLOAT_SCRATCH, Reg.none, sums);
    asm.byte(order);
    asm.vex(instruction, sums, sums, FLOAT_SCRATCH);
  }
}
