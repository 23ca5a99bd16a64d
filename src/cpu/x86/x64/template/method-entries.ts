// The interpreter's entry for each kind of method. METHOD holds the record, and the arguments lie above the return pc.
import { Kind } from "../../../../classfile/descriptor.ts";
import type { Address } from "../../../../heap/layout.ts";
import { Label } from "../../../../jit/label.ts";
import { InterpretedFrame, LockRecord } from "../../../../runtime/frames/layout.ts";
import { MethodKind, MethodLayout, ThreadLayout } from "../../../../runtime/layout.ts";
import { FastOp } from "../../../../runtime/linking/fast-opcodes.ts";
import { Message } from "../../../../runtime/messages.ts";
import { Alu, Insn } from "../../instructions.ts";
import { at, Cond, D, frame, indexed, type Mem, Q, Reg } from "../../operands.ts";
import { emitLinker } from "../adapters.ts";
import { BCP, LOCALS, SENDER_SP } from "../conventions.ts";
import { field, METHOD, SCRATCH, SCRATCH2, thread } from "../registers.ts";
import { removeActivation, returnToSender } from "./control-templates.ts";
import type { TemplateAssembler } from "./template-assembler.ts";

const record = (offset: MethodLayout): Mem => field(METHOD, offset);

/** By `MethodKind`. */
export function generateMethodEntries(asm: TemplateAssembler): Address[] {
  const entries: Address[] = [];
  const entry = (kind: MethodKind, emit: () => void): void => {
    entries[kind] = asm.name(`method entry ${MethodKind[kind]}`);
    emit();
  };
  entry(MethodKind.zerolocals, () => bytecodeEntry(asm, false));
  entry(MethodKind.zerolocals_synchronized, () => bytecodeEntry(asm, true));
  entry(MethodKind.native, () => nativeEntry(asm, false));
  entry(MethodKind.native_synchronized, () => nativeEntry(asm, true));

  const withFrame = entries[MethodKind.zerolocals];
  const returnUnlessHot = (): void => {
    if (asm.profiles) {
      asm.addImm(D, record(MethodLayout.invocationCounter), -1);
      asm.jumpIf(Cond.sign, withFrame);
    }
    returnToSender(asm);
  };
  entry(MethodKind.empty, returnUnlessHot);
  // A routine stands in for `Object`'s constructor and has no slow path, so this kind needs no entry of its own.
  entries[MethodKind.object_init] = entries[MethodKind.empty];
  entry(MethodKind.accessor, () => {
    asm.mov(Q, Reg.rcx, record(MethodLayout.bytecode));
    asm.aluImm8(Alu.cmp, at(Reg.rcx), FastOp.aload_0_getfield_32);
    asm.jumpIf(Cond.notEqual, withFrame);
    asm.op(Insn.movzxw, Reg.rax, at(Reg.rcx, 2));
    asm.add(D, Reg.rax, at(Reg.rsp, 8));
    asm.mov(D, Reg.rax, field(Reg.rax, 0));
    asm.reinterpret(Kind.float, Reg.xmm0, Reg.rax);
    returnUnlessHot();
  });
  entry(MethodKind.bit_cast, () => {
    asm.mov(D, Reg.rax, at(Reg.rsp, 8));
    asm.cmpImm(D, record(MethodLayout.parameterSlots), 1);
    const isNarrow = asm.skipIf(Cond.equal);
    asm.mov(Q, Reg.rax, at(Reg.rsp, 8));
    asm.land(isNarrow);
    asm.reinterpret(Kind.double, Reg.xmm0, Reg.rax);
    returnToSender(asm);
  });
  const { invoke_basic, link_to_direct, link_to_dispatch, link_to_native } = MethodKind;
  for (const kind of [invoke_basic, link_to_direct, link_to_dispatch, link_to_native]) {
    entry(kind, () => {
      asm.mov(D, Reg.rcx, record(MethodLayout.parameterSlots));
      asm.mov(D, Reg.rcx, indexed(Reg.rsp, Reg.rcx, 3));
      if (kind !== MethodKind.invoke_basic) {
        asm.pop(Reg.rax);
        asm.pop(Reg.rdx);
        asm.push(Reg.rax);
      }
      emitLinker(asm, kind, Reg.rcx, Reg.rdx, MethodLayout.interpretedEntry);
    });
  }
  return entries;
}

/** Tests the stack, zeroes the other locals, and pushes the fixed part of an `InterpretedFrame` in its order. */
function buildFrame(asm: TemplateAssembler): void {
  const zero = new Label();
  asm.mov(D, Reg.rcx, record(MethodLayout.frameSize));
  asm.add(Q, Reg.rcx, thread(ThreadLayout.overflowLimit));
  asm.cmp(Q, Reg.rsp, Reg.rcx);
  asm.jumpIf(Cond.below, asm.stubs.messages[Message.stack_overflow]);
  asm.mov(D, Reg.rcx, record(MethodLayout.parameterSlots));
  asm.lea(Q, LOCALS, indexed(Reg.rsp, Reg.rcx, 3));
  asm.mov(D, Reg.rcx, record(MethodLayout.extraLocals));
  asm.test(D, Reg.rcx, Reg.rcx);
  const hasNone = asm.skipIf(Cond.equal);
  asm.pop(Reg.rax);
  asm.bind(zero);
  asm.pushImm(0);
  asm.addImm(D, Reg.rcx, -1);
  asm.jumpIf(Cond.notEqual, zero);
  asm.push(Reg.rax);
  asm.land(hasNone);

  asm.push(Reg.rbp);
  asm.mov(Q, Reg.rbp, Reg.rsp);
  asm.push(SENDER_SP);
  asm.pushImm(0);
  asm.push(METHOD);
  asm.mov(D, Reg.rax, record(MethodLayout.mirror));
  asm.mov(D, Reg.rax, field(Reg.rax, 0));
  asm.push(Reg.rax);
  asm.pushImm(0);
  asm.push(record(MethodLayout.cache));
  asm.push(LOCALS);
  asm.mov(Q, BCP, record(MethodLayout.bytecode));
  asm.push(BCP);
  asm.lea(Q, Reg.rax, frame(InterpretedFrame.monitorTop));
  asm.push(Reg.rax);
}

function lockMethod(asm: TemplateAssembler): void {
  asm.mov(D, SCRATCH, frame(InterpretedFrame.mirror));
  asm.cmpImm(D, record(MethodLayout.isStatic), 0);
  asm.cmov(Cond.equal, D, SCRATCH, at(LOCALS));
  for (let pushed = 0; pushed < LockRecord.size; pushed += 8) asm.pushImm(0);
  asm.store(Q, frame(InterpretedFrame.monitorTop), Reg.rsp);
  asm.mov(Q, SCRATCH2, Reg.rsp);
  asm.call(asm.stubs.monitorEnter);
}

function bytecodeEntry(asm: TemplateAssembler, isSynchronized: boolean): void {
  const [isHot, counted] = [new Label(), new Label()];
  buildFrame(asm);
  if (asm.profiles) {
    asm.addImm(D, record(MethodLayout.invocationCounter), -1);
    asm.jumpIf(Cond.sign, isHot);
  }
  asm.bind(counted);
  if (isSynchronized) lockMethod(asm);
  asm.comparePoll();
  asm.jumpIf(Cond.belowOrEqual, asm.poll);
  asm.dispatch(Kind.none, 0);
  asm.bind(isHot);
  asm.send(Message.invocation_counter_overflow);
  asm.jmp(counted);
}

function nativeEntry(asm: TemplateAssembler, isSynchronized: boolean): void {
  buildFrame(asm);
  if (isSynchronized) lockMethod(asm);
  asm.send(Message.call_native);
  asm.mov(Q, Reg.rax, SCRATCH);
  asm.reinterpret(Kind.double, Reg.xmm0, SCRATCH);
  removeActivation(asm);
}
