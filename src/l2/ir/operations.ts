// What each arithmetic bytecode does, whatever the kind of its operands.
import { Op } from "../../classfile/opcodes.ts";
import type { Node } from "./nodes.ts";
import { Opcode } from "./opcodes.ts";

export enum Operation {
  add,
  subtract,
  multiply,
  divide,
  remainder,
  negate,
  shiftLeft,
  shiftRight,
  shiftRightUnsigned,
  and,
  or,
  xor,
  /** From one kind to another. */
  convert,
  /** An int to the range of a byte, a char or a short. */
  narrow,
  /** Gives -1, 0 or 1. */
  compare,
}

export function operationOf(op: Op): Operation {
  // biome-ignore format: a table.
  switch (op) {
    case Op.iadd: case Op.ladd: case Op.fadd: case Op.dadd: return Operation.add;
    case Op.isub: case Op.lsub: case Op.fsub: case Op.dsub: return Operation.subtract;
    case Op.imul: case Op.lmul: case Op.fmul: case Op.dmul: return Operation.multiply;
    case Op.idiv: case Op.ldiv: case Op.fdiv: case Op.ddiv: return Operation.divide;
    case Op.irem: case Op.lrem: case Op.frem: case Op.drem: return Operation.remainder;
    case Op.ineg: case Op.lneg: case Op.fneg: case Op.dneg: return Operation.negate;
    case Op.ishl: case Op.lshl: return Operation.shiftLeft;
    case Op.ishr: case Op.lshr: return Operation.shiftRight;
    case Op.iushr: case Op.lushr: return Operation.shiftRightUnsigned;
    case Op.iand: case Op.land: return Operation.and;
    case Op.ior: case Op.lor: return Operation.or;
    case Op.ixor: case Op.lxor: return Operation.xor;
    case Op.i2l: case Op.i2f: case Op.i2d: case Op.l2i: case Op.l2f: case Op.l2d:
    case Op.f2i: case Op.f2l: case Op.f2d: case Op.d2i: case Op.d2l: case Op.d2f: return Operation.convert;
    case Op.i2b: case Op.i2c: case Op.i2s: return Operation.narrow;
    case Op.lcmp: case Op.fcmpl: case Op.fcmpg: case Op.dcmpl: case Op.dcmpg: return Operation.compare;
    default: throw new Error(`${Op[op]} is not arithmetic`);
  }
}

export const isShift = (operation: Operation): boolean =>
  operation === Operation.shiftLeft || operation === Operation.shiftRight || operation === Operation.shiftRightUnsigned;

export const isDivision = (operation: Operation): boolean =>
  operation === Operation.divide || operation === Operation.remainder;

/** Whether a node is the arithmetic of this bytecode. */
export const computes = (node: Node, op: Op): boolean => node.op === Opcode.arithmetic && node.detail === op;
