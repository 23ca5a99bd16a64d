// The x86-64 emitter's arithmetic. Most instructions overwrite their left operand, which is first copied to the result.
import { isFloating, type Kind } from "../../../../classfile/descriptor.ts";
import { Op } from "../../../../classfile/opcodes.ts";
import type { Arithmetic } from "../../../../jit/emitter.ts";
import type { Intrinsic } from "../../../../jit/intrinsics.ts";
import type { Place } from "../../../../jit/locations.ts";
import { type Alu, Insn, type Shift, Unary } from "../../instructions.ts";
import { at, Q, type Reg } from "../../operands.ts";
import {
  ALU_OPERATIONS,
  changeSign,
  convert,
  divide,
  divideByConstant,
  FLOAT_OPERATIONS,
  floatRemainder,
  orderFloats,
  SHIFT_OPERATIONS,
  shift,
  signOfComparison,
} from "../arithmetic.ts";
import { INTRINSICS, supportsIntrinsic } from "../intrinsics.ts";
import { widthOf } from "../registers.ts";
import { operandAt, ValueEmitter } from "./values.ts";

export class ArithmeticEmitter extends ValueEmitter implements Arithmetic {
  operate(op: Op, kind: Kind, to: Reg, left: Reg, right: Place): void {
    if (to !== left) this.move(kind, to, left);
    if (op === Op.imul || op === Op.lmul) this.op(Insn.imul, to, operandAt(right), widthOf(kind));
    else this.alu(ALU_OPERATIONS[op] as Alu, widthOf(kind), to, operandAt(right));
  }

  operateWithConstant(op: Op, kind: Kind, to: Reg, left: Reg, right: number): void {
    const width = widthOf(kind);
    if (op === Op.iadd || op === Op.ladd) this.lea(width, to, at(left, right));
    else if (op === Op.imul || op === Op.lmul) this.imulImm(width, to, left, right);
    else {
      if (to !== left) this.move(kind, to, left);
      this.aluImm(ALU_OPERATIONS[op] as Alu, width, to, right);
    }
  }

  operateOnFloats(op: Op, kind: Kind, to: Reg, left: Reg, right: Reg): void {
    this.move(kind, to, left);
    if (op === Op.frem || op === Op.drem) floatRemainder(this, kind, to, left, right);
    else this.op(FLOAT_OPERATIONS[op] as Insn, to, right);
  }

  divide(kind: Kind, to: Reg, left: Reg, right: Reg, isRemainder: boolean): void {
    divide(this, widthOf(kind), to, left, right, isRemainder);
  }

  divideByConstant(kind: Kind, to: Reg, left: Reg, right: number, isRemainder: boolean): void {
    divideByConstant(this, widthOf(kind), to, left, right, isRemainder);
  }

  shift(op: Op, kind: Kind, to: Reg, value: Reg, distance: Reg): void {
    shift(this, SHIFT_OPERATIONS[op] as Shift, widthOf(kind), to, value, distance);
  }

  shiftByConstant(op: Op, kind: Kind, to: Reg, value: Reg, distance: number): void {
    const width = widthOf(kind);
    this.move(kind, to, value);
    this.shiftImm(SHIFT_OPERATIONS[op] as Shift, width, to, distance & (width === Q ? 63 : 31));
  }

  negate(kind: Kind, to: Reg, value: Reg): void {
    this.move(kind, to, value);
    if (isFloating(kind)) changeSign(this, kind, to, false);
    else this.unary(Unary.neg, widthOf(kind), to);
  }

  convert(op: Op, to: Reg, value: Reg): void {
    convert(this, op, to, value);
  }

  compareLongs(to: Reg, left: Reg, right: Place): void {
    this.cmp(Q, left, operandAt(right));
    signOfComparison(this, to);
  }

  compareLongWithConstant(to: Reg, left: Place, right: number): void {
    this.cmpImm(Q, operandAt(left), right);
    signOfComparison(this, to);
  }

  compareFloats(op: Op, to: Reg, left: Reg, right: Reg): void {
    orderFloats(this, op, to, left, right);
  }

  supports(intrinsic: Intrinsic): boolean {
    return supportsIntrinsic(this.features, intrinsic);
  }

  intrinsic(intrinsic: Intrinsic, kind: Kind, to: Reg, first: Reg, second: Reg): void {
    INTRINSICS[intrinsic](this, kind, to, first, second);
  }
}
