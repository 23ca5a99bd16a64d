// The instructions for L2's arithmetic and selects. Unlike in L1, the result may have the right operand's register.
import { isCommutative } from "../../../../classfile/bytecode.ts";
import { isFloating } from "../../../../classfile/descriptor.ts";
import { Op } from "../../../../classfile/opcodes.ts";
import type { Node } from "../../../../l2/ir/nodes.ts";
import type { Opcode } from "../../../../l2/ir/opcodes.ts";
import { isDivision, isShift, Operation, operationOf } from "../../../../l2/ir/operations.ts";
import { type Alu, Insn, type Shift, Unary } from "../../instructions.ts";
import { at, indexed, negate, Q, type Reg } from "../../operands.ts";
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
import { FLOAT_SCRATCH, SCRATCH, widthOf } from "../registers.ts";
import type { X64Emission } from "./emission.ts";

type Arithmetic = Node<Opcode.arithmetic>;

export function emitArithmetic(e: X64Emission, node: Arithmetic): void {
  const { asm } = e;
  const { detail: op, kind, inputs } = node;
  const operation = operationOf(op);
  const right = inputs[1];
  const to = e.result(node);
  const left = e.register(inputs[0]);
  const width = widthOf(kind);
  if (op === Op.lcmp) {
    if (right.isConstant) asm.cmpImm(Q, left, right.detail.low);
    else asm.cmp(Q, left, e.operand(right));
    signOfComparison(asm, to);
  } else if (operation === Operation.compare) orderFloats(asm, op, to, left, e.register(right));
  else if (operation === Operation.convert || operation === Operation.narrow) convert(asm, op, to, left);
  else if (operation === Operation.negate) {
    asm.move(kind, to, left);
    if (isFloating(kind)) changeSign(asm, kind, to, false);
    else asm.unary(Unary.neg, width, to);
  } else if (op === Op.frem || op === Op.drem) floatRemainder(asm, kind, to, left, e.register(right));
  else if (right.isConstant) withConstant(e, node, to, left, right.detail.low);
  else if (isShift(operation)) shift(asm, SHIFT_OPERATIONS[op] as Shift, width, to, left, e.register(right));
  else if (isDivision(operation) && !isFloating(kind))
    divide(asm, width, to, left, e.register(right), operation === Operation.remainder);
  else inPlace(e, node, to, left);
}

function withConstant(
  { asm }: X64Emission,
  { detail: op, kind }: Arithmetic,
  to: Reg,
  left: Reg,
  constant: number,
): void {
  const operation = operationOf(op);
  const width = widthOf(kind);
  if (operation === Operation.add && to !== left) asm.lea(width, to, at(left, constant));
  else if (operation === Operation.multiply) {
    if (constant === 3 || constant === 5 || constant === 9)
      asm.lea(width, to, indexed(left, left, Math.log2(constant - 1)));
    else asm.imulImm(width, to, left, constant);
  } else if (isDivision(operation)) divideByConstant(asm, width, to, left, constant, operation === Operation.remainder);
  else {
    asm.move(kind, to, left);
    if (isShift(operation)) asm.shiftImm(SHIFT_OPERATIONS[op] as Shift, width, to, constant & (width === Q ? 63 : 31));
    else asm.aluImm(ALU_OPERATIONS[op] as Alu, width, to, constant);
  }
}

/** For the instructions that overwrite their first operand. */
function inPlace(e: X64Emission, { detail: op, kind, inputs }: Arithmetic, to: Reg, left: Reg): void {
  const { asm } = e;
  const width = widthOf(kind);
  let right = e.operand(inputs[1]);
  if ((op === Op.iadd || op === Op.ladd) && to !== left && typeof right === "number") {
    asm.lea(width, to, indexed(left, right, 0));
    return;
  }
  if (to === right && to !== left && isCommutative(op)) right = left;
  else {
    if (to === right && to !== left) {
      right = isFloating(kind) ? FLOAT_SCRATCH : SCRATCH;
      asm.move(kind, right, to);
    }
    asm.move(kind, to, left);
  }
  if (isFloating(kind)) asm.op(FLOAT_OPERATIONS[op] as Insn, to, right);
  else if (op === Op.imul || op === Op.lmul) asm.op(Insn.imul, to, right, width);
  else asm.alu(ALU_OPERATIONS[op] as Alu, width, to, right);
}

export function emitSelect(e: X64Emission, node: Node<Opcode.select>): void {
  const { asm } = e;
  const to = e.result(node);
  const [, , ifTrue, ifFalse] = node.inputs;
  const condition = e.compare(node);
  const holdsTrue = !ifTrue.isConstant && e.place(ifTrue) === to;
  const other = holdsTrue ? ifFalse : ifTrue;
  if (!holdsTrue) e.load(to, ifFalse);
  if (other.isConstant) e.load(SCRATCH, other);
  asm.cmov(
    holdsTrue ? negate(condition) : condition,
    widthOf(node.kind),
    to,
    other.isConstant ? SCRATCH : e.operand(other),
  );
}
