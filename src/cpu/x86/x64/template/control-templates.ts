// The templates for branches, switches, subroutines, `wide`, returns and `athrow`.
import { KIND_OPCODES, returnOpcode } from "../../../../classfile/bytecode.ts";
import { BasicType, Kind, VALUE_KINDS } from "../../../../classfile/descriptor.ts";
import { Op } from "../../../../classfile/opcodes.ts";
import { conditionOf } from "../../../../jit/conditions.ts";
import { Label } from "../../../../jit/label.ts";
import { InterpretedFrame, LockRecord, ReturnAddress } from "../../../../runtime/frames/layout.ts";
import { BranchProfile, MethodKind, MethodLayout, ThreadLayout } from "../../../../runtime/layout.ts";
import { Message } from "../../../../runtime/messages.ts";
import { Alu, Insn, Shift } from "../../instructions.ts";
import { at, Cond, D, flagsFor, frame, indexed, type Mem, negate, Q, Reg } from "../../operands.ts";
import { BCP, SENDER_SP } from "../conventions.ts";
import { field, resultRegister, SCRATCH, thread } from "../registers.ts";
import type { TemplateAssembler } from "./template-assembler.ts";

/** A taken branch's distance. */
const OFFSET = Reg.rdx;

export function generateControlTemplates(asm: TemplateAssembler): void {
  const backEdge = new Label();
  const jump = (): void => {
    asm.add(Q, BCP, OFFSET);
    if (asm.profiles) {
      asm.test(D, OFFSET, OFFSET);
      asm.jumpIf(Cond.lessOrEqual, backEdge);
    } else {
      asm.comparePoll();
      asm.jumpIf(Cond.belowOrEqual, asm.poll);
    }
    asm.dispatch(Kind.none, 0);
  };
  branches(asm, jump);
  switches(asm, jump);
  wide(asm);
  returns(asm);

  asm.name("back edge");
  asm.bind(backEdge);
  asm.loadMethod(Reg.rcx);
  asm.addImm(D, field(Reg.rcx, MethodLayout.backedgeCounter), -1);
  const isCold = asm.skipIf(Cond.noSign);
  asm.callRuntime(Message.backedge_counter_overflow);
  asm.land(isCold);
  asm.comparePoll();
  asm.jumpIf(Cond.belowOrEqual, asm.poll);
  asm.dispatch(Kind.none, 0);
}

function countOutcome(asm: TemplateAssembler, outcome: BranchProfile, halve: Label): void {
  if (!asm.profiles) return;
  asm.aluImm8(Alu.add, at(BCP, outcome), 1);
  const fits = asm.skipIf(Cond.notEqual);
  asm.movImm8(at(BCP, outcome), 0xff);
  asm.call(halve);
  asm.land(fits);
}

function branches(asm: TemplateAssembler, jump: () => void): void {
  const halve = new Label();
  const shortJump = (): void => {
    asm.op(Insn.movsxw, OFFSET, at(BCP, 1), Q);
    jump();
  };
  const longJump = (): void => {
    asm.op(Insn.movsxd, OFFSET, at(BCP, 1), Q);
    jump();
  };
  for (let op = Op.ifeq; op <= Op.if_icmple; op++) {
    asm.branching(op, Kind.int, () => {
      const notTaken = new Label();
      if (op < Op.if_icmpeq) asm.test(D, Reg.rax, Reg.rax);
      else {
        asm.pop(Reg.rcx);
        asm.cmp(D, Reg.rcx, Reg.rax);
      }
      asm.jumpIf(negate(flagsFor(conditionOf(op))), notTaken);
      countOutcome(asm, BranchProfile.taken, halve);
      shortJump();
      asm.bind(notTaken);
      countOutcome(asm, BranchProfile.notTaken, halve);
      asm.dispatch(Kind.none, 3);
    });
  }
  asm.alias(Op.ifnull, Op.ifeq);
  asm.alias(Op.ifnonnull, Op.ifne);
  asm.alias(Op.if_acmpeq, Op.if_icmpeq);
  asm.alias(Op.if_acmpne, Op.if_icmpne);
  asm.branching(Op.goto, Kind.none, shortJump);
  asm.branching(Op.goto_w, Kind.none, longJump);
  for (const [op, length, go] of [[Op.jsr, 3, shortJump] as const, [Op.jsr_w, 5, longJump] as const]) {
    asm.branching(op, Kind.none, () => {
      asm.loadMethod(Reg.rcx);
      asm.lea(D, Reg.rax, at(BCP, length + ReturnAddress.tag));
      asm.sub(D, Reg.rax, field(Reg.rcx, MethodLayout.bytecode));
      asm.push(Reg.rax);
      go();
    });
  }
  asm.branching(Op.ret, Kind.none, () => returnFromSubroutine(asm, asm.localOperand(Kind.int)));

  asm.name("halve branch counts");
  asm.bind(halve);
  for (const outcome of [BranchProfile.taken, BranchProfile.notTaken]) {
    asm.op(Insn.movzxb, Reg.rcx, at(BCP, outcome));
    asm.addImm(D, Reg.rcx, 1);
    asm.shiftImm(Shift.shr, D, Reg.rcx, 1);
    asm.store8(at(BCP, outcome), Reg.rcx);
  }
  asm.ret();
}

/** `ret` clears the local that held its return address, since `TypeFlow` takes that local for unset from here on. */
function returnFromSubroutine(asm: TemplateAssembler, local: Mem): void {
  asm.loadMethod(Reg.rcx);
  asm.op(Insn.movzxw, BCP, local);
  asm.movImm(D, local, 0);
  asm.add(Q, BCP, field(Reg.rcx, MethodLayout.bytecode));
  asm.dispatch(Kind.none, 0);
}

function switches(asm: TemplateAssembler, jump: () => void): void {
  const table = Reg.rsi;
  const findTable = (): void => {
    asm.lea(Q, table, at(BCP, 4));
    asm.aluImm(Alu.and, Q, table, -4);
    asm.op(Insn.movsxd, OFFSET, at(table), Q);
  };
  asm.branching(Op.tableswitch, Kind.int, () => {
    findTable();
    asm.mov(D, Reg.rcx, at(table, 8));
    asm.sub(D, Reg.rcx, at(table, 4));
    asm.sub(D, Reg.rax, at(table, 4));
    asm.cmp(D, Reg.rax, Reg.rcx);
    const isDefault = asm.skipIf(Cond.above);
    asm.op(Insn.movsxd, OFFSET, indexed(table, Reg.rax, 2, 12), Q);
    asm.land(isDefault);
    jump();
  });
  asm.branching(Op.lookupswitch, Kind.int, () => {
    const [low, high, middle] = [Reg.rcx, Reg.rdi, Reg.r8];
    const [search, found, done] = [new Label(), new Label(), new Label()];
    findTable();
    asm.zero(low);
    asm.mov(D, high, at(table, 4));
    asm.bind(search);
    asm.cmp(D, low, high);
    asm.jumpIf(Cond.greaterOrEqual, done);
    asm.lea(D, middle, indexed(low, high, 0));
    asm.shiftImm(Shift.shr, D, middle, 1);
    asm.lea(D, Reg.r9, at(middle, 1));
    asm.cmp(D, Reg.rax, indexed(table, middle, 3, 8));
    asm.jumpIf(Cond.equal, found);
    asm.cmov(Cond.less, D, high, middle);
    asm.cmov(Cond.greater, D, low, Reg.r9);
    asm.jmp(search);
    asm.bind(found);
    asm.op(Insn.movsxd, OFFSET, indexed(table, middle, 3, 12), Q);
    asm.bind(done);
    jump();
  });
}

function wide(asm: TemplateAssembler): void {
  const modifying = (op: Op, body: () => void): void => {
    asm.aluImm8(Alu.cmp, at(BCP, 1), op);
    const isOther = asm.skipIf(Cond.notEqual);
    body();
    asm.land(isOther);
  };
  asm.branching(Op.wide, Kind.none, () => {
    for (const kind of VALUE_KINDS) {
      modifying(KIND_OPCODES[kind].load, () => {
        asm.move(kind, resultRegister(kind), asm.localOperand(kind, true));
        asm.dispatch(kind, 4);
      });
      modifying(KIND_OPCODES[kind].store, () => {
        asm.popValue(kind, resultRegister(kind));
        asm.save(kind, asm.localOperand(kind, true), resultRegister(kind));
        asm.dispatch(Kind.none, 4);
      });
    }
    modifying(Op.ret, () => returnFromSubroutine(asm, asm.localOperand(Kind.int, true)));
    asm.op(Insn.movsxw, Reg.rax, at(BCP, 4));
    asm.aluTo(Alu.add, D, asm.localOperand(Kind.int, true), Reg.rax);
    asm.dispatch(Kind.none, 6);
  });
}

/** Returns to the caller with its stack pointer as it was, once the frame is gone. */
export function returnToSender(asm: TemplateAssembler): void {
  asm.pop(Reg.rcx);
  asm.mov(Q, Reg.rsp, SENDER_SP);
  asm.push(Reg.rcx);
  asm.ret();
}

/** Releases the frame's locks and pops it. The result stays in its register. */
export function removeActivation(asm: TemplateAssembler): void {
  const [pop, hasLocks, unbalanced] = [new Label(), new Label(), new Label()];
  const firstRecord = frame(InterpretedFrame.monitorTop - LockRecord.size);
  asm.lea(Q, Reg.rcx, frame(InterpretedFrame.monitorTop));
  asm.cmp(Q, Reg.rcx, frame(InterpretedFrame.monitorTop));
  asm.jumpIf(Cond.notEqual, hasLocks);
  asm.bind(pop);
  asm.mov(Q, SENDER_SP, frame(InterpretedFrame.senderSp));
  asm.leave();
  returnToSender(asm);

  asm.bind(hasLocks);
  asm.loadMethod(Reg.rcx);
  asm.mov(D, Reg.rcx, field(Reg.rcx, MethodLayout.kind));
  asm.aluImm(Alu.or, D, Reg.rcx, MethodKind.native_synchronized ^ MethodKind.zerolocals_synchronized);
  asm.cmpImm(D, Reg.rcx, MethodKind.native_synchronized);
  const isSynchronized = asm.skipIf(Cond.equal);
  asm.cmp(Q, Reg.rbp, thread(ThreadLayout.lockTop));
  asm.jumpIf(Cond.below, pop);
  asm.bind(unbalanced);
  asm.callRuntime(Message.unlock_frame);
  asm.jmp(pop);
  asm.land(isSynchronized);
  asm.lea(Q, Reg.rcx, firstRecord);
  asm.cmp(Q, Reg.rcx, thread(ThreadLayout.lockTop));
  asm.jumpIf(Cond.notEqual, unbalanced);
  asm.mov(D, SCRATCH, firstRecord);
  asm.call(asm.stubs.monitorExit);
  asm.jmp(pop);
}

function returns(asm: TemplateAssembler): void {
  asm.branching(Op.ireturn, Kind.int, () => {
    const done = new Label();
    const type = field(Reg.rcx, MethodLayout.resultType);
    asm.loadMethod(Reg.rcx);
    asm.cmpImm(D, type, BasicType.int);
    asm.jumpIf(Cond.equal, done);
    for (const narrow of [BasicType.boolean, BasicType.byte, BasicType.char, BasicType.short]) {
      if (narrow === BasicType.boolean) {
        asm.mov(D, Reg.rdx, Reg.rax);
        asm.aluImm(Alu.and, D, Reg.rdx, 1);
      } else asm.load(narrow, Reg.rdx, Reg.rax);
      asm.cmpImm(D, type, narrow);
      asm.cmov(Cond.equal, D, Reg.rax, Reg.rdx);
    }
    asm.bind(done);
    removeActivation(asm);
  });
  for (const kind of [Kind.long, Kind.float, Kind.double, Kind.reference, Kind.none])
    asm.branching(returnOpcode(kind), kind, () => removeActivation(asm));
  asm.branching(Op.athrow, Kind.reference, () => {
    asm.jumpIfNull(Reg.rax, asm.nullPointer);
    asm.mov(D, SCRATCH, Reg.rax);
    asm.callRuntime(Message.throwing_exception);
  });
}
