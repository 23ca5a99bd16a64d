// The templates that link instructions and that call methods.
import { Kind } from "../../../../classfile/descriptor.ts";
import { OPCODE_COUNT, Op } from "../../../../classfile/opcodes.ts";
import { KlassLayout, Region } from "../../../../heap/layout.ts";
import { Label } from "../../../../jit/label.ts";
import { InterpretedFrame } from "../../../../runtime/frames/layout.ts";
import { MethodLayout, SiteLayout, ThreadLayout } from "../../../../runtime/layout.ts";
import { FastOp } from "../../../../runtime/linking/fast-opcodes.ts";
import { Message } from "../../../../runtime/messages.ts";
import { Insn, Shift } from "../../instructions.ts";
import { at, Cond, D, frame, indexed, type Mem, Q, Reg } from "../../operands.ts";
import { BCP, SENDER_SP } from "../conventions.ts";
import { field, HEAP, METHOD, SCRATCH, SCRATCH2, thread } from "../registers.ts";
import { OPCODE, TABLE_SHIFT, type TemplateAssembler } from "./template-assembler.ts";

type Site = (offset: number) => Mem;

/** Must come last: every opcode that still lacks a template is one that has to be linked. */
export function generateLinkingTemplates(asm: TemplateAssembler): void {
  const resolve = new Label();
  const runAnswerTo = (message: Message): void => {
    asm.callRuntime(message);
    asm.mov(D, OPCODE, SCRATCH);
    asm.dispatchOpcode(Kind.none);
  };
  asm.branching(FastOp.breakpoint, Kind.none, () => runAnswerTo(Message.breakpoint));
  asm.branching(Op.getfield, Kind.none, () => {
    asm.bind(resolve);
    runAnswerTo(Message.resolve);
  });
  // An instruction stays unlinked while its class is being initialized. The initializing thread runs the site's
  // `guardedOpcode` without a message, and any other sends `resolve`.
  asm.branching(Op.getstatic, Kind.none, () => {
    const site = asm.site();
    asm.mov(D, Reg.rax, site(SiteLayout.klass));
    asm.jumpIfNull(Reg.rax, resolve);
    asm.mov(D, Reg.rax, field(Reg.rax, KlassLayout.initializer));
    asm.cmp(D, Reg.rax, thread(ThreadLayout.self));
    asm.jumpIf(Cond.notEqual, resolve);
    asm.op(Insn.movzxb, OPCODE, site(SiteLayout.guardedOpcode));
    asm.dispatchOpcode(Kind.none);
  });
  for (const op of [Op.putstatic, Op.invokestatic, Op.new]) asm.alias(op, Op.getstatic);
  for (let op = 0; op < OPCODE_COUNT; op++) if (asm.tables[256 * Kind.none + op] === 0) asm.alias(op, Op.getfield);
}

export function generateCallTemplates(asm: TemplateAssembler): void {
  const invoke = (op: FastOp, length: number, findMethod: (site: Site) => void): void =>
    asm.branching(op, Kind.none, () => {
      findMethod(asm.site());
      asm.saveBcp();
      asm.store(Q, frame(InterpretedFrame.lastSp), Reg.rsp);
      asm.mov(Q, SENDER_SP, Reg.rsp);
      asm.callIndirect(field(METHOD, MethodLayout.interpretedEntry));
      returnEntry(asm, length);
    });
  const loadReceiver = (site: Site): void => {
    asm.op(Insn.movzxb, Reg.rax, site(SiteLayout.argumentSlots));
    asm.mov(D, Reg.rax, indexed(Reg.rsp, Reg.rax, 3, -8));
    asm.jumpIfNull(Reg.rax, asm.nullPointer);
  };
  const record = (site: Site): void => {
    asm.lea(Q, SCRATCH2, site(0));
    asm.call(asm.stubs.recordReceiver);
  };
  const direct = (site: Site): void => asm.mov(D, METHOD, site(SiteLayout.target));
  const checked = (site: Site): void => {
    loadReceiver(site);
    direct(site);
  };
  const search = (site: Site): void => {
    loadReceiver(site);
    asm.loadKlass(SCRATCH, Reg.rax);
    asm.mov(D, METHOD, site(SiteLayout.extra));
    asm.cmp(D, SCRATCH, site(SiteLayout.klass));
    const isCached = asm.skipIf(Cond.equal);
    asm.mov(D, SCRATCH2, site(SiteLayout.target));
    asm.call(asm.stubs.selectMethod);
    record(site);
    asm.land(isCached);
  };
  const pushAppendix = (site: Site): void => {
    asm.mov(D, Reg.rax, site(SiteLayout.extra));
    asm.test(D, Reg.rax, Reg.rax);
    const hasNone = asm.skipIf(Cond.equal);
    asm.mov(D, Reg.rax, field(Reg.rax, 0));
    asm.push(Reg.rax);
    asm.land(hasNone);
  };

  invoke(FastOp.invokestatic, 3, direct);
  invoke(FastOp.invokedirect, 3, checked);
  invoke(FastOp.invokeinterface_direct, 5, checked);
  invoke(FastOp.invokevirtual_by_search, 3, search);
  invoke(FastOp.invokeinterface, 5, search);
  invoke(FastOp.invokevirtual, 3, (site) => {
    loadReceiver(site);
    asm.loadKlass(SCRATCH, Reg.rax);
    if (asm.profiles) {
      asm.cmp(D, SCRATCH, site(SiteLayout.klass));
      const isKnown = asm.skipIf(Cond.equal);
      record(site);
      asm.land(isKnown);
    }
    asm.mov(D, SCRATCH2, site(SiteLayout.target));
    asm.lea(Q, METHOD, field(SCRATCH2, 0));
    asm.mov(D, METHOD, indexed(METHOD, SCRATCH, 0));
  });
  invoke(FastOp.invokehandle, 3, (site) => {
    pushAppendix(site);
    checked(site);
  });
  invoke(FastOp.invokedynamic, 5, (site) => {
    pushAppendix(site);
    direct(site);
  });
}

/** Pops the arguments, and dispatches with the result cached. */
function returnEntry(asm: TemplateAssembler, length: number): void {
  asm.restoreFrame();
  const site = asm.site();
  asm.op(Insn.movzxb, Reg.rsi, site(SiteLayout.argumentSlots));
  asm.op(Insn.movzxb, Reg.rdi, site(SiteLayout.resultKind));
  asm.lea(Q, Reg.rsp, indexed(Reg.rsp, Reg.rsi, 3));
  asm.shiftImm(Shift.shl, D, Reg.rdi, TABLE_SHIFT);
  asm.add(Q, Reg.rdi, HEAP);
  asm.op(Insn.movzxb, OPCODE, at(BCP, length));
  asm.addImm(Q, BCP, length);
  asm.jmpIndirect(indexed(Reg.rdi, OPCODE, 3, Region.dispatchTables));
}
