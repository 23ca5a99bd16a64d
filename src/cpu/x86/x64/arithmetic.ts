// Java's arithmetic where one instruction is not enough. Operands may be in any registers that an allocator hands
// out, the same ones too: an instruction with fixed registers borrows them, and parks their values in the scratch ones.
import { Kind } from "../../../classfile/descriptor.ts";
import { Op } from "../../../classfile/opcodes.ts";
import { Label } from "../../../jit/label.ts";
import { Alu, Insn, Shift, Unary } from "../instructions.ts";
import { at, Cond, D, type Operand, Q, Reg, type Width } from "../operands.ts";
import type { MacroAssembler } from "./macros.ts";
import { FLOAT_SCRATCH, SCRATCH, SCRATCH2, widthOf } from "./registers.ts";

export const ALU_OPERATIONS: Readonly<Partial<Record<Op, Alu>>> = {
  [Op.iadd]: Alu.add,
  [Op.ladd]: Alu.add,
  [Op.isub]: Alu.sub,
  [Op.lsub]: Alu.sub,
  [Op.iand]: Alu.and,
  [Op.land]: Alu.and,
  [Op.ior]: Alu.or,
  [Op.lor]: Alu.or,
  [Op.ixor]: Alu.xor,
  [Op.lxor]: Alu.xor,
};

export const SHIFT_OPERATIONS: Readonly<Partial<Record<Op, Shift>>> = {
  [Op.ishl]: Shift.shl,
  [Op.lshl]: Shift.shl,
  [Op.ishr]: Shift.sar,
  [Op.lshr]: Shift.sar,
  [Op.iushr]: Shift.shr,
  [Op.lushr]: Shift.shr,
};

export const FLOAT_OPERATIONS: Readonly<Partial<Record<Op, Insn>>> = {
  [Op.fadd]: Insn.addss,
  [Op.dadd]: Insn.addsd,
  [Op.fsub]: Insn.subss,
  [Op.dsub]: Insn.subsd,
  [Op.fmul]: Insn.mulss,
  [Op.dmul]: Insn.mulsd,
  [Op.fdiv]: Insn.divss,
  [Op.ddiv]: Insn.divsd,
};

const bitsOf = (width: Width): number => (width === Q ? 64 : 32);
const parked = (register: Reg): Reg => (register === Reg.rax ? SCRATCH : register === Reg.rdx ? SCRATCH2 : register);

/** Runs `body` with RAX and RDX free, and copies the register that it returns to `to`. Their own values are `parked` meanwhile. */
function borrowingRaxRdx(asm: MacroAssembler, width: Width, to: Reg, body: () => Reg): void {
  asm.mov(Q, SCRATCH, Reg.rax);
  asm.mov(Q, SCRATCH2, Reg.rdx);
  const result = body();
  if (to !== result) asm.mov(width, to, result);
  if (to !== Reg.rax) asm.mov(Q, Reg.rax, SCRATCH);
  if (to !== Reg.rdx) asm.mov(Q, Reg.rdx, SCRATCH2);
}

/** The divisor is not 0. */
export function divide(asm: MacroAssembler, width: Width, to: Reg, left: Reg, right: Reg, isRemainder: boolean): void {
  borrowingRaxRdx(asm, width, to, () => {
    if (left !== Reg.rax) asm.mov(width, Reg.rax, left);
    // The least value divided by -1 would trap.
    asm.cmpImm(width, parked(right), -1);
    const isOrdinary = asm.skipIf(Cond.notEqual);
    if (isRemainder) asm.zero(Reg.rdx);
    else asm.unary(Unary.neg, width, Reg.rax);
    const done = asm.skipIf();
    asm.land(isOrdinary);
    asm.extendSign(width);
    asm.unary(Unary.idiv, width, parked(right));
    asm.land(done);
    return isRemainder ? Reg.rdx : Reg.rax;
  });
}

export function multiplyHigh(asm: MacroAssembler, operation: Unary, to: Reg, left: Reg, right: Reg): void {
  borrowingRaxRdx(asm, Q, to, () => {
    if (left !== Reg.rax) asm.mov(Q, Reg.rax, left);
    asm.unary(operation, Q, parked(right));
    return Reg.rdx;
  });
}

/** Divides by a constant above 1, by Granlund and Montgomery's multiplication. */
export function divideByConstant(
  asm: MacroAssembler,
  width: Width,
  to: Reg,
  left: Reg,
  divisor: number,
  isRemainder: boolean,
): void {
  const bits = bitsOf(width);
  const log = 32 - Math.clz32(divisor - 1);
  const finish = (quotient: Reg, dividend: Reg, result: Reg): void => {
    if (isRemainder) {
      asm.imulImm(width, quotient, quotient, -divisor);
      asm.add(width, quotient, dividend);
    }
    if (result !== quotient) asm.mov(width, result, quotient);
  };
  if ((divisor & (divisor - 1)) === 0) {
    // A shift rounds down, so a negative dividend is first raised by all but one of the divisor.
    asm.lea(width, SCRATCH, at(left, divisor - 1));
    asm.test(width, left, left);
    asm.cmov(Cond.noSign, width, SCRATCH, left);
    if (isRemainder) {
      asm.aluImm(Alu.and, width, SCRATCH, -divisor);
      if (to !== left) asm.mov(width, to, left);
      asm.sub(width, to, SCRATCH);
    } else {
      asm.shiftImm(Shift.sar, width, SCRATCH, log);
      asm.mov(width, to, SCRATCH);
    }
    return;
  }
  const magic = (1n << BigInt(bits - 1 + log)) / BigInt(divisor) + 1n;
  const [low, high] = [magic, magic >> 32n].map((half) => Number(BigInt.asIntN(32, half)));
  if (width === D) {
    asm.op(Insn.movsxd, SCRATCH, left, Q);
    asm.movImm(D, SCRATCH2, low);
    asm.op(Insn.imul, SCRATCH2, SCRATCH, Q);
    asm.shiftImm(Shift.sar, Q, SCRATCH2, 31 + log);
    asm.shiftImm(Shift.sar, D, SCRATCH, 31);
    asm.sub(D, SCRATCH2, SCRATCH);
    finish(SCRATCH2, left, to);
    return;
  }
  borrowingRaxRdx(asm, Q, to, () => {
    const dividend = parked(left);
    asm.movImm64(Reg.rax, low, high);
    asm.unary(Unary.imul, Q, dividend);
    asm.add(Q, Reg.rdx, dividend);
    asm.shiftImm(Shift.sar, Q, Reg.rdx, log - 1);
    asm.mov(Q, Reg.rax, dividend);
    asm.shiftImm(Shift.sar, Q, Reg.rax, 63);
    asm.sub(Q, Reg.rdx, Reg.rax);
    finish(Reg.rdx, dividend, Reg.rdx);
    return Reg.rdx;
  });
}

export function shift(asm: MacroAssembler, operation: Shift, width: Width, to: Reg, value: Reg, count: Reg): void {
  if (asm.features.avx2 && operation >= Shift.shl) {
    const instruction = operation === Shift.shl ? Insn.shlx : operation === Shift.shr ? Insn.shrx : Insn.sarx;
    asm.vex(instruction, to, count, value, width);
    return;
  }
  asm.mov(width, SCRATCH, value);
  asm.mov(Q, SCRATCH2, Reg.rcx);
  asm.mov(D, Reg.rcx, count);
  asm.shiftCl(operation, width, SCRATCH);
  asm.mov(Q, Reg.rcx, SCRATCH2);
  asm.mov(width, to, SCRATCH);
}

/** Turns the flags of a signed comparison into -1, 0 or 1. */
export function signOfComparison(asm: MacroAssembler, to: Reg): void {
  asm.set(Cond.greater, SCRATCH);
  asm.set(Cond.less, SCRATCH2);
  asm.sub(D, SCRATCH, SCRATCH2);
  asm.op(Insn.movsxb, to, SCRATCH);
}

export function compareFloats(asm: MacroAssembler, kind: Kind, left: Reg, right: Operand): void {
  asm.op(kind === Kind.float ? Insn.ucomiss : Insn.ucomisd, left, right);
}

/** `fcmpl` to `dcmpg`. */
export function orderFloats(asm: MacroAssembler, op: Op, to: Reg, left: Reg, right: Reg): void {
  const nanIsGreater = op === Op.fcmpg || op === Op.dcmpg;
  compareFloats(
    asm,
    op === Op.fcmpl || op === Op.fcmpg ? Kind.float : Kind.double,
    nanIsGreater ? right : left,
    nanIsGreater ? left : right,
  );
  asm.set(Cond.above, to);
  asm.op(Insn.movzxb, to, to);
  // The carry is set for less and for unordered.
  asm.aluImm(Alu.sbb, D, to, 0);
  if (nanIsGreater) asm.unary(Unary.neg, D, to);
}

/** Flips the sign bit, or clears it. */
export function changeSign(asm: MacroAssembler, kind: Kind, register: Reg, isAbsolute: boolean): void {
  const flip = isAbsolute ? -1 : 0;
  const top = (1 << 31) ^ flip;
  asm.moveBits(kind, FLOAT_SCRATCH, kind === Kind.float ? top : flip, top);
  asm.op(isAbsolute ? Insn.andps : Insn.xorps, register, FLOAT_SCRATCH);
}

/** `frem` and `drem`. Only the x87 has this remainder; its operands pass through the red zone. */
export function floatRemainder(asm: MacroAssembler, kind: Kind, to: Reg, left: Reg, right: Reg): void {
  const temporary = at(Reg.rsp, -8);
  const opcode = kind === Kind.float ? 0xd9 : 0xdd;
  for (const operand of [right, left]) {
    asm.save(kind, temporary, operand);
    asm.extended(opcode, 0, temporary); // fld
  }
  const reduce = new Label();
  asm.mov(Q, SCRATCH, Reg.rax);
  asm.bind(reduce);
  asm.raw(0xd9, 0xf8); // fprem
  asm.raw(0xdf, 0xe0); // fnstsw ax
  asm.testImm(D, Reg.rax, 0x400);
  asm.jumpIf(Cond.notEqual, reduce);
  asm.mov(Q, Reg.rax, SCRATCH);
  asm.extended(opcode, 3, temporary); // fstp
  asm.raw(0xdd, 0xd8); // fstp st0
  asm.move(kind, to, temporary);
}

/** `i2l` to `i2s`. */
export function convert(asm: MacroAssembler, op: Op, to: Reg, from: Reg): void {
  switch (op) {
    case Op.i2l:
      asm.op(Insn.movsxd, to, from, Q);
      break;
    case Op.l2i:
      asm.mov(D, to, from);
      break;
    case Op.i2b:
    case Op.i2c:
    case Op.i2s:
      asm.op(op === Op.i2b ? Insn.movsxb : op === Op.i2c ? Insn.movzxw : Insn.movsxw, to, from);
      break;
    case Op.f2i:
    case Op.f2l:
    case Op.d2i:
    case Op.d2l:
      truncate(
        asm,
        op === Op.f2i || op === Op.f2l ? Kind.float : Kind.double,
        op === Op.f2i || op === Op.d2i ? Kind.int : Kind.long,
        to,
        from,
      );
      break;
    default:
      // A conversion keeps the rest of its destination, and would otherwise wait for that register's last value.
      if (to !== from) asm.op(Insn.xorps, to, to);
      if (op === Op.f2d || op === Op.d2f) asm.op(op === Op.f2d ? Insn.cvtss2sd : Insn.cvtsd2ss, to, from);
      else
        asm.op(
          op === Op.i2f || op === Op.l2f ? Insn.cvtsi2ss : Insn.cvtsi2sd,
          to,
          from,
          op === Op.l2f || op === Op.l2d ? Q : D,
        );
  }
}

/** The processor answers the least integer for NaN and on overflow, where Java wants 0 and the nearest bound. */
function truncate(asm: MacroAssembler, source: Kind, result: Kind, to: Reg, from: Reg): void {
  const width = widthOf(result);
  asm.op(source === Kind.float ? Insn.cvttss2si : Insn.cvttsd2si, to, from, width);
  asm.cmpImm(width, to, 1);
  const isExact = asm.skipIf(Cond.noOverflow);
  asm.zero(SCRATCH2);
  asm.lea(width, SCRATCH, at(to, -1));
  asm.op(Insn.xorps, FLOAT_SCRATCH, FLOAT_SCRATCH);
  compareFloats(asm, source, from, FLOAT_SCRATCH);
  asm.cmov(Cond.above, width, to, SCRATCH);
  asm.cmov(Cond.parity, width, to, SCRATCH2);
  asm.land(isExact);
}
