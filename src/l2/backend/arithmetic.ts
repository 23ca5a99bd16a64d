// The instructions for arithmetic and for selects.
import { isCommutative } from "../../classfile/bytecode.ts";
import { isFloating } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import { type Alu, Insn, type Shift, Unary } from "../../cpu/x86/instructions.ts";
import { at, FLOAT_SCRATCH, indexed, negate, Q, type Reg, SCRATCH, widthOf } from "../../cpu/x86/operands.ts";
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
} from "../../cpu/x86/x64/arithmetic.ts";
import type { Node } from "../ir/nodes.ts";
import type { Emission } from "./emission.ts";

export function emitArithmetic(e: Emission, node: Node): void {
  const { asm } = e;
  const { bytecode: op, kind, inputs } = node;
  const right = inputs[1];
  const to = e.result(node);
  const left = e.register(inputs[0]);
  const width = widthOf(kind);
  if (op === Op.lcmp) {
    if (right.isConstant) asm.cmpImm(Q, left, right.value);
    else asm.cmp(Q, left, e.operand(right));
    signOfComparison(asm, to);
  } else if (op > Op.lcmp) orderFloats(asm, op, to, left, e.register(right));
  else if (op >= Op.i2l) convert(asm, op, to, left);
  else if (op >= Op.ineg && op <= Op.dneg) {
    asm.move(kind, to, left);
    if (isFloating(kind)) changeSign(asm, kind, to, false);
    else asm.unary(Unary.neg, width, to);
  } else if (op === Op.frem || op === Op.drem) floatRemainder(asm, kind, to, left, e.register(right));
  else if (right.isConstant) withConstant(e, node, to, left, right.value);
  else if (op >= Op.ishl && op <= Op.lushr)
    shift(asm, SHIFT_OPERATIONS[op] as Shift, width, to, left, e.register(right));
  else if (op >= Op.idiv && op <= Op.lrem && !isFloating(kind))
    divide(asm, width, to, left, e.register(right), op >= Op.irem);
  else inPlace(e, node, to, left);
}

function withConstant({ asm }: Emission, { bytecode: op, kind }: Node, to: Reg, left: Reg, constant: number): void {
  const width = widthOf(kind);
  if (op <= Op.ladd && to !== left) asm.lea(width, to, at(left, constant));
  else if (op === Op.imul || op === Op.lmul) {
    if (constant === 3 || constant === 5 || constant === 9)
      asm.lea(width, to, indexed(left, left, Math.log2(constant - 1)));
    else asm.imulImm(width, to, left, constant);
  } else if (op >= Op.idiv && op <= Op.lrem) divideByConstant(asm, width, to, left, constant, op >= Op.irem);
  else {
    asm.move(kind, to, left);
    if (op >= Op.ishl && op <= Op.lushr)
      asm.shiftImm(SHIFT_OPERATIONS[op] as Shift, width, to, constant & (width === Q ? 63 : 31));
    else asm.aluImm(ALU_OPERATIONS[op] as Alu, width, to, constant);
  }
}

/** For the instructions that overwrite their first operand. */
function inPlace(e: Emission, { bytecode: op, kind, inputs }: Node, to: Reg, left: Reg): void {
  const { asm } = e;
  const width = widthOf(kind);
  let right = e.operand(inputs[1]);
  if (op <= Op.ladd && to !== left && typeof right === "number") {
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

export function emitSelect(e: Emission, node: Node): void {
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
