// The templates for constants, locals, the stack and arithmetic.
import { KIND_OPCODES } from "../../../../classfile/bytecode.ts";
import { basicTypeOf, isWide, Kind, kindOf, VALUE_KINDS } from "../../../../classfile/descriptor.ts";
import { OPCODES, Op, SHUFFLES } from "../../../../classfile/opcodes.ts";
import { Label } from "../../../../jit/label.ts";
import { InterpretedFrame } from "../../../../runtime/frames/layout.ts";
import { SiteLayout } from "../../../../runtime/layout.ts";
import { FastOp } from "../../../../runtime/linking/fast-opcodes.ts";
import { Message } from "../../../../runtime/messages.ts";
import { Alu, Insn, type Shift, Unary } from "../../instructions.ts";
import { at, Cond, D, frame, indexed, type Mem, Q, Reg } from "../../operands.ts";
import {
  ALU_OPERATIONS,
  changeSign,
  convert,
  divide,
  FLOAT_OPERATIONS,
  floatRemainder,
  orderFloats,
  SHIFT_OPERATIONS,
  signOfComparison,
} from "../arithmetic.ts";
import { BCP, LOCALS } from "../conventions.ts";
import { field, resultRegister, widthOf } from "../registers.ts";
import type { TemplateAssembler } from "./template-assembler.ts";

/** The kinds of an instruction's last operand and of its result, from the opcode table. */
function effectOf(op: Op): [input: Kind, output: Kind] {
  const [popped, pushed] = (OPCODES[op][1] as string).split(">");
  return [kindOf(basicTypeOf(popped[popped.length - 1])), kindOf(basicTypeOf(pushed))];
}

export function generateValueTemplates(asm: TemplateAssembler): void {
  constants(asm);
  locals(asm);
  shuffles(asm);
  arithmetic(asm);
}

function constants(asm: TemplateAssembler): void {
  const integer = (op: Op, kind: Kind, value: number): void =>
    asm.pushing(op, kind, () => asm.movImm(D, Reg.rax, value));
  asm.template(Op.nop, Kind.none, Kind.none, () => {});
  for (let op = Op.iconst_m1; op <= Op.iconst_5; op++) integer(op, Kind.int, op - Op.iconst_0);
  asm.alias(Op.aconst_null, Op.iconst_0);
  for (const value of [0, 1]) integer(Op.lconst_0 + value, Kind.long, value);
  for (const [op, kind, value] of [
    [Op.fconst_0, Kind.float, 0],
    [Op.fconst_1, Kind.float, 1],
    [Op.fconst_2, Kind.float, 2],
    [Op.dconst_0, Kind.double, 0],
    [Op.dconst_1, Kind.double, 1],
  ]) {
    const [low, high = 0] = new Int32Array((kind === Kind.float ? Float32Array : Float64Array).from([value]).buffer);
    asm.template(op, Kind.none, kind, () => asm.moveBits(kind, Reg.xmm0, low, high));
  }
  asm.pushing(Op.bipush, Kind.int, () => asm.op(Insn.movsxb, Reg.rax, at(BCP, 1)));
  asm.pushing(Op.sipush, Kind.int, () => asm.op(Insn.movsxw, Reg.rax, at(BCP, 1)));

  const below = (): Mem => {
    asm.op(Insn.movzxb, Reg.rdx, at(BCP, 1));
    asm.unary(Unary.not, Q, Reg.rdx);
    asm.mov(Q, Reg.rcx, frame(InterpretedFrame.cache));
    return indexed(Reg.rcx, Reg.rdx, Math.log2(SiteLayout.constantSize), SiteLayout.target);
  };
  const above = (): Mem => asm.site()(SiteLayout.target);
  const constant = (op: FastOp, kind: Kind, entry: () => Mem, length: number): void => {
    const body = (): void => {
      asm.move(kind, Reg.rax, entry());
      if (kind === Kind.reference) asm.mov(D, Reg.rax, field(Reg.rax, 0));
    };
    asm.template(op, Kind.none, kind, body, length);
  };
  constant(FastOp.ldc_32, Kind.int, below, 2);
  constant(FastOp.ldc_reference, Kind.reference, below, 2);
  constant(FastOp.ldc_w_32, Kind.int, above, 3);
  constant(FastOp.ldc_w_reference, Kind.reference, above, 3);
  constant(FastOp.ldc2_w, Kind.long, above, 3);
}

function locals(asm: TemplateAssembler): void {
  for (const kind of VALUE_KINDS) {
    const { load, load0, store, store0 } = KIND_OPCODES[kind];
    const register = resultRegister(kind);
    asm.pushing(load, kind, () => asm.move(kind, register, asm.localOperand(kind)));
    asm.template(store, kind, Kind.none, () => asm.save(kind, asm.localOperand(kind), register));
    for (let index = 0; index < 4; index++) {
      const local = at(LOCALS, -8 * (isWide(kind) ? index + 1 : index));
      asm.pushing(load0 + index, kind, () => asm.move(kind, register, local));
      asm.template(store0 + index, kind, Kind.none, () => asm.save(kind, local, register));
    }
  }
  asm.template(Op.iinc, Kind.none, Kind.none, () => {
    asm.op(Insn.movsxb, Reg.rax, at(BCP, 2));
    asm.aluTo(Alu.add, D, asm.localOperand(Kind.int), Reg.rax);
  });
}

function shuffles(asm: TemplateAssembler): void {
  const registers = [Reg.rax, Reg.rcx, Reg.rdx, Reg.rsi];
  asm.template(Op.pop, Kind.int, Kind.none, () => {});
  asm.template(Op.dup, Kind.int, Kind.int, () => asm.push(Reg.rax));
  for (let op = Op.pop2; op <= Op.swap; op++) {
    if (op === Op.dup) continue;
    const [popped, pushed] = SHUFFLES[op] as [number, number[]];
    asm.template(op, Kind.none, Kind.none, () => {
      for (let i = popped - 1; i >= 0; i--) asm.pop(registers[i]);
      for (const i of pushed) asm.push(registers[i]);
    });
  }
}

function arithmetic(asm: TemplateAssembler): void {
  const divisionByZero = new Label();
  for (let op = Op.iadd; op <= Op.dcmpg; op++) {
    if (op === Op.iinc) continue;
    const [input, output] = effectOf(op);
    asm.template(op, input, output, () => {
      if (op >= Op.i2l && op <= Op.i2s) convert(asm, op, resultRegister(output), resultRegister(input));
      else if (input === Kind.float || input === Kind.double) floatOperation(asm, op, input);
      else integerOperation(asm, op, op === Op.lcmp ? Kind.long : output, divisionByZero);
    });
  }
  asm.bind(divisionByZero);
  asm.callRuntime(Message.division_by_zero);
}

function integerOperation(asm: TemplateAssembler, op: Op, kind: Kind, divisionByZero: Label): void {
  const width = widthOf(kind);
  const operation = ALU_OPERATIONS[op];
  if (op === Op.ineg || op === Op.lneg) {
    asm.unary(Unary.neg, width, Reg.rax);
    return;
  }
  if (operation !== undefined && operation !== Alu.sub) {
    asm.popValue(kind, Reg.rcx);
    asm.alu(operation, width, Reg.rax, Reg.rcx);
    return;
  }
  asm.mov(Q, Reg.rcx, Reg.rax);
  asm.popValue(kind, Reg.rax);
  if (operation === Alu.sub) asm.sub(width, Reg.rax, Reg.rcx);
  else if (op === Op.imul || op === Op.lmul) asm.op(Insn.imul, Reg.rax, Reg.rcx, width);
  else if (op === Op.lcmp) {
    asm.cmp(Q, Reg.rax, Reg.rcx);
    signOfComparison(asm, Reg.rax);
  } else if (op >= Op.ishl) asm.shiftCl(SHIFT_OPERATIONS[op] as Shift, width, Reg.rax);
  else {
    asm.test(width, Reg.rcx, Reg.rcx);
    asm.jumpIf(Cond.equal, divisionByZero);
    divide(asm, width, Reg.rax, Reg.rax, Reg.rcx, op >= Op.irem);
  }
}

function floatOperation(asm: TemplateAssembler, op: Op, kind: Kind): void {
  if (op === Op.fneg || op === Op.dneg) {
    changeSign(asm, kind, Reg.xmm0, false);
    return;
  }
  asm.move(kind, Reg.xmm1, Reg.xmm0);
  asm.popValue(kind, Reg.xmm0);
  if (op >= Op.fcmpl) orderFloats(asm, op, Reg.rax, Reg.xmm0, Reg.xmm1);
  else if (op >= Op.frem) floatRemainder(asm, kind, Reg.xmm0, Reg.xmm0, Reg.xmm1);
  else asm.op(FLOAT_OPERATIONS[op] as Insn, Reg.xmm0, Reg.xmm1);
}
