// The stubs that all generated code shares: the way in from Node and out to the frame manager, and the common cases of
// dispatch, type tests and locking. Unless its comment says otherwise, a stub takes its arguments in the two scratch
// registers and changes no others.
import { Kind } from "../../../classfile/descriptor.ts";
import { type Address, KlassLayout, Mark, ObjectLayout, Region } from "../../../heap/layout.ts";
import { Label } from "../../../jit/label.ts";
import type { LinkingStubs, Listing } from "../../../jit/target.ts";
import { EntryFrame, ExitFrame, LockRecord } from "../../../runtime/frames/layout.ts";
import { MethodLayout, PairCache, SiteLayout, ThreadLayout } from "../../../runtime/layout.ts";
import { Message, messageCount } from "../../../runtime/messages.ts";
import type { Assembler } from "../assembler.ts";
import { Alu, Insn, Shift } from "../instructions.ts";
import { at, Cond, D, frame, isXmm, type Mem, Q, Reg } from "../operands.ts";
import type { Abi } from "./abi/abi.ts";
import { returnToC, savePreserved } from "./abi/c-functions.ts";
import { SENDER_SP } from "./conventions.ts";
import { savedRegisterAt } from "./frames.ts";
import { EngineGlobal } from "./globals.ts";
import { emitAllocateMatrix } from "./matrices.ts";
import { field, global, HEAP, METHOD, SCRATCH, SCRATCH2, THREAD, thread } from "./registers.ts";

export interface Stubs extends LinkingStubs {
  /** The one way into generated code: a C function whose argument is a thread's block. */
  readonly enter: Address;
  /** By `Message`: the stub that sends the message, with the scratch registers as its arguments. */
  readonly messages: readonly Address[];
  /** (class, method): puts the selected method in `METHOD`. Preserves the class. */
  readonly selectMethod: Address;
  /** (class, supertype): sets the zero flag if the class is a subtype. Preserves the class. */
  readonly isSubtype: Address;
  /** (class, pointer to a type test's cache entry): as `isSubtype`, and notes the answer in the entry. */
  readonly testAtSite: Address;
  /**
   * (class, pointer to a call's cache entry): notes the receiver's class, and that it selects `METHOD`. Preserves the
   * class.
   */
  readonly recordReceiver: Address;
  /** (object, pointer to a lock record). It may send `monitor_enter`. */
  readonly monitorEnter: Address;
  /** (object). It may send `monitor_exit`. */
  readonly monitorExit: Address;
  /**
   * (array class, number of dimensions): allocates two dimensions inline if they fit, or sends `allocate_multi_array`.
   */
  readonly allocateMultiArray: Address;
  /** (exception): jumped to in place of a return. */
  readonly throwToCaller: Address;
}

/**
 * A four-byte no-op that marks the call before it. If the callee throws, a marked call returns as usual, with the
 * exception in `ThreadLayout.caught`.
 */
export const CATCH_MARK = 0x7a401f0f;

/** The length of a direct call, such as one that sends a message. */
export const CALL_SIZE = 5;

const UNSAVED = new Set([Reg.rsp, Reg.rbp, HEAP, THREAD]);

export function generateStubs(asm: Assembler, abi: Abi, listing: Listing | undefined): Stubs {
  const stub = (name: string, emit: () => void): Address => {
    asm.align(16);
    const start = asm.position;
    listing?.note(start, `${name}:`);
    emit();
    return start;
  };
  const exit = stub("exit", () => emitExit(asm, abi));
  const messages = Array.from({ length: messageCount() }, (_, message: Message) =>
    stub(Message[message], () => {
      asm.movImm(D, thread(ThreadLayout.message), message);
      asm.jmp(exit);
    }),
  );
  const callStub = stub("call_stub", () => emitCallStub(asm, messages));
  const isSubtype = stub("is_subtype", () => emitIsSubtype(asm, messages));
  // These are entered with the class and the vtable offset.
  const fillVtable = (entry: MethodLayout): Address =>
    stub(`fill_vtable for ${MethodLayout[entry]}`, () => {
      asm.call(messages[Message.fill_vtable]);
      asm.mov(D, METHOD, SCRATCH);
      asm.jmpIndirect(field(METHOD, entry));
    });
  return {
    enter: stub("enter", () => emitEnter(asm, abi, callStub)),
    messages,
    isSubtype,
    selectMethod: stub("select_method", () =>
      probePairCache(asm, METHOD, messages[Message.select_method], () => asm.ret()),
    ),
    testAtSite: stub("test_at_site", () => emitTestAtSite(asm, isSubtype)),
    recordReceiver: stub("record_receiver", () => emitRecordReceiver(asm)),
    monitorEnter: stub("monitor_enter", () => emitMonitorEnter(asm, messages)),
    monitorExit: stub("monitor_exit", () => emitMonitorExit(asm, messages)),
    fillVtableInterpreted: fillVtable(MethodLayout.interpretedEntry),
    fillVtableCompiled: fillVtable(MethodLayout.compiledEntry),
    allocateMultiArray: stub("allocate_multi_array", () =>
      emitAllocateMatrix(asm, messages[Message.allocate_multi_array]),
    ),
    throwToCaller: stub("throw_to_caller", () => {
      asm.mov(Q, SCRATCH2, at(Reg.rsp));
      asm.cmpImm(D, at(SCRATCH2), CATCH_MARK);
      asm.jumpIf(Cond.notEqual, messages[Message.throwing_exception]);
      asm.store(D, thread(ThreadLayout.caught), SCRATCH);
      asm.ret();
    }),
    linkAdapter: stub("link_adapter", () => {
      asm.mov(D, SCRATCH, METHOD);
      asm.call(messages[Message.link_adapter]);
      asm.jmpIndirect(field(METHOD, MethodLayout.compiledEntry));
    }),
  };
}

function forEachSaved(visit: (register: Reg, slot: Mem) => void): void {
  for (let register = Reg.rax; register <= Reg.xmm15; register++)
    if (!UNSAVED.has(register)) visit(register, frame(savedRegisterAt(register)));
}

/** Builds an exit frame and returns from `enter`. */
function emitExit(asm: Assembler, { convention, stackBounds }: Abi): void {
  asm.push(Reg.rbp);
  asm.mov(Q, Reg.rbp, Reg.rsp);
  asm.addImm(Q, Reg.rsp, ExitFrame.bottom);
  forEachSaved((register, slot) => {
    if (isXmm(register)) asm.op(Insn.movsdStore, register, slot);
    else asm.store(Q, slot, register);
  });
  asm.store(D, thread(ThreadLayout.argument0), SCRATCH);
  asm.store(D, thread(ThreadLayout.argument1), SCRATCH2);
  asm.store(Q, thread(ThreadLayout.exitFrame), Reg.rbp);
  asm.mov(Q, Reg.rax, global(EngineGlobal.runningThread));
  asm.movImm(Q, at(Reg.rax), 0);
  asm.mov(Q, Reg.rsp, global(EngineGlobal.hostSp));
  stackBounds?.returnToHost(asm);
  returnToC(asm, convention);
}

function emitEnter(asm: Assembler, { convention, stackBounds }: Abi, callStub: Address): void {
  savePreserved(asm, convention);
  asm.leaCode(HEAP, 0);
  stackBounds?.leaveHost(asm);
  asm.store(Q, global(EngineGlobal.hostSp), Reg.rsp);
  asm.mov(D, THREAD, convention.integers[0]);
  asm.add(Q, THREAD, HEAP);
  asm.mov(Q, Reg.rax, global(EngineGlobal.runningThread));
  asm.store(Q, at(Reg.rax), THREAD);
  asm.mov(Q, Reg.rbp, thread(ThreadLayout.exitFrame));
  asm.lea(Q, Reg.rsp, frame(ExitFrame.bottom));
  asm.cmpImm(D, thread(ThreadLayout.message), Message.method_entry);
  asm.jumpIf(Cond.equal, callStub);
  forEachSaved((register, slot) => {
    if (isXmm(register)) asm.op(Insn.movsd, register, slot);
    else asm.mov(Q, register, register === SCRATCH ? thread(ThreadLayout.result) : slot);
  });
  asm.leave();
  asm.ret();
}

/** Builds an entry frame below the exit frame, pushes the arguments, calls the method and stores its result. */
function emitCallStub(asm: Assembler, messages: readonly Address[]): void {
  const [next, call] = [new Label(), new Label()];
  asm.pushImm(0);
  asm.push(Reg.rbp);
  asm.mov(Q, Reg.rbp, Reg.rsp);
  asm.mov(D, METHOD, thread(ThreadLayout.argument0));
  asm.push(METHOD);
  asm.extended(0x01ae, 3, frame(EntryFrame.mxcsr)); // stmxcsr
  asm.mov(D, Reg.rcx, field(METHOD, MethodLayout.parameterSlots));
  asm.lea(Q, Reg.rdx, thread(ThreadLayout.parameters));
  asm.bind(next);
  asm.addImm(D, Reg.rcx, -1);
  asm.jumpIf(Cond.sign, call);
  asm.push(at(Reg.rdx));
  asm.addImm(Q, Reg.rdx, 8);
  asm.jmp(next);
  asm.bind(call);
  asm.mov(Q, SENDER_SP, Reg.rsp);
  asm.callIndirect(field(METHOD, MethodLayout.interpretedEntry));

  asm.extended(0x01ae, 2, frame(EntryFrame.mxcsr)); // ldmxcsr
  asm.mov(D, METHOD, frame(EntryFrame.method));
  asm.mov(D, Reg.rcx, field(METHOD, MethodLayout.resultKind));
  asm.op(Insn.movdStore, Reg.xmm0, Reg.rdx, Q);
  for (const kind of [Kind.float, Kind.double]) {
    asm.cmpImm(D, Reg.rcx, kind);
    asm.cmov(Cond.equal, Q, Reg.rax, Reg.rdx);
  }
  asm.store(Q, thread(ThreadLayout.result), Reg.rax);
  asm.call(messages[Message.return_from_method]);
}

/** Finds the pair in the scratch registers, or else sends `ask`. `found` emits the return, with the value in `result`. */
function probePairCache(asm: Assembler, result: Reg, ask: Address, found: () => void): void {
  const [probe, next] = [new Label(), new Label()];
  const entry = (offset: number): Mem => field(result, Region.pairCache + offset);
  asm.imulImm(D, result, SCRATCH2, PairCache.keyFactor);
  asm.add(D, result, SCRATCH);
  asm.imulImm(D, result, result, PairCache.hashFactor);
  asm.shiftImm(Shift.shr, D, result, 32 - PairCache.indexBits);
  asm.shiftImm(Shift.shl, D, result, PairCache.entryShift);
  asm.bind(probe);
  asm.cmp(D, SCRATCH, entry(PairCache.klass));
  asm.jumpIf(Cond.notEqual, next);
  asm.cmp(D, SCRATCH2, entry(PairCache.key));
  asm.jumpIf(Cond.notEqual, next);
  asm.mov(D, result, entry(PairCache.value));
  found();
  asm.bind(next);
  asm.cmpImm(D, entry(PairCache.klass), 0);
  const isAbsent = asm.skipIf(Cond.equal);
  asm.addImm(D, result, 1 << PairCache.entryShift);
  asm.aluImm(Alu.and, D, result, (1 << (PairCache.indexBits + PairCache.entryShift)) - 1);
  asm.jmp(probe);
  asm.land(isAbsent);
  asm.mov(D, result, SCRATCH);
  asm.call(ask);
  asm.xchg(D, result, SCRATCH);
  found();
}

function emitIsSubtype(asm: Assembler, messages: readonly Address[]): void {
  asm.cmp(D, SCRATCH, SCRATCH2);
  const differs = asm.skipIf(Cond.notEqual);
  asm.ret();
  asm.land(differs);
  asm.push(Reg.rax);
  asm.mov(D, Reg.rax, field(SCRATCH2, KlassLayout.superOffset));
  asm.test(D, Reg.rax, Reg.rax);
  const isSecondary = asm.skipIf(Cond.equal);
  asm.add(D, Reg.rax, SCRATCH);
  asm.cmp(D, SCRATCH2, field(Reg.rax, 0));
  asm.pop(Reg.rax);
  asm.ret();
  asm.land(isSecondary);
  probePairCache(asm, Reg.rax, messages[Message.test_subtype], () => {
    asm.cmpImm(D, Reg.rax, 1);
    asm.pop(Reg.rax);
    asm.ret();
  });
}

function emitTestAtSite(asm: Assembler, isSubtype: Address): void {
  asm.cmp(D, SCRATCH, at(SCRATCH2, SiteLayout.otherKlass));
  const isNew = asm.skipIf(Cond.notEqual);
  asm.test(D, SCRATCH, SCRATCH);
  asm.ret();
  asm.land(isNew);
  asm.push(SCRATCH2);
  asm.mov(D, SCRATCH2, at(SCRATCH2, SiteLayout.target));
  asm.call(isSubtype);
  asm.pop(SCRATCH2);
  const fails = asm.skipIf(Cond.notEqual);
  asm.store(D, at(SCRATCH2, SiteLayout.klass), SCRATCH);
  asm.ret();
  asm.land(fails);
  asm.store(D, at(SCRATCH2, SiteLayout.otherKlass), SCRATCH);
  asm.ret();
}

function emitRecordReceiver(asm: Assembler): void {
  const site = (offset: SiteLayout): Mem => at(SCRATCH2, offset);
  asm.cmpImm(D, site(SiteLayout.klass), 0);
  const hasFirst = asm.skipIf(Cond.notEqual);
  asm.store(D, site(SiteLayout.klass), SCRATCH);
  asm.store(D, site(SiteLayout.extra), METHOD);
  asm.ret();
  asm.land(hasFirst);
  asm.cmpImm(D, site(SiteLayout.otherKlass), 0);
  const hasSecond = asm.skipIf(Cond.notEqual);
  asm.store(D, site(SiteLayout.otherKlass), SCRATCH);
  asm.land(hasSecond);
  asm.cmp(D, SCRATCH, site(SiteLayout.otherKlass));
  const isKnown = asm.skipIf(Cond.equal);
  asm.movImm8(site(SiteLayout.isMegamorphic), 1);
  asm.land(isKnown);
  asm.ret();
}

function emitMonitorEnter(asm: Assembler, messages: readonly Address[]): void {
  const [link, search] = [new Label(), new Label()];
  const mark = field(SCRATCH, ObjectLayout.mark);
  asm.push(Reg.rax);
  asm.testImm8(mark, Mark.locked);
  const isLocked = asm.skipIf(Cond.notEqual);
  asm.aluImm(Alu.or, D, mark, Mark.locked);
  asm.store(Q, at(SCRATCH2, LockRecord.object), SCRATCH);
  asm.bind(link);
  asm.mov(Q, Reg.rax, thread(ThreadLayout.lockTop));
  asm.store(Q, at(SCRATCH2, LockRecord.link), Reg.rax);
  asm.store(Q, thread(ThreadLayout.lockTop), SCRATCH2);
  asm.pop(Reg.rax);
  asm.ret();

  asm.land(isLocked);
  asm.mov(Q, Reg.rax, thread(ThreadLayout.lockTop));
  asm.bind(search);
  asm.cmp(D, SCRATCH, at(Reg.rax, LockRecord.object));
  const isOther = asm.skipIf(Cond.notEqual);
  asm.store(D, at(SCRATCH2, LockRecord.object), SCRATCH);
  asm.movImm(D, at(SCRATCH2, LockRecord.recursive), 1);
  asm.jmp(link);
  asm.land(isOther);
  asm.mov(Q, Reg.rax, at(Reg.rax, LockRecord.link));
  asm.test(Q, Reg.rax, Reg.rax);
  asm.jumpIf(Cond.notEqual, search);
  asm.pop(Reg.rax);
  asm.jmp(messages[Message.monitor_enter]);
}

/**
 * Releases the thread's newest lock inline, if that lock is on the object, is the calling frame's and has nobody to
 * wake.
 */
function emitMonitorExit(asm: Assembler, messages: readonly Address[]): void {
  const slow = messages[Message.monitor_exit];
  const mark = field(SCRATCH, ObjectLayout.mark);
  asm.mov(Q, SCRATCH2, thread(ThreadLayout.lockTop));
  asm.cmp(Q, SCRATCH2, Reg.rbp);
  asm.jumpIf(Cond.above, slow);
  asm.cmp(D, SCRATCH, at(SCRATCH2, LockRecord.object));
  asm.jumpIf(Cond.notEqual, slow);
  asm.cmpImm(D, at(SCRATCH2, LockRecord.recursive), 0);
  const isRecursive = asm.skipIf(Cond.notEqual);
  asm.testImm8(mark, Mark.contended);
  asm.jumpIf(Cond.notEqual, slow);
  asm.aluImm(Alu.and, D, mark, ~Mark.locked);
  asm.land(isRecursive);
  asm.movImm(D, at(SCRATCH2, LockRecord.object), 0);
  asm.mov(Q, SCRATCH2, at(SCRATCH2, LockRecord.link));
  asm.store(Q, thread(ThreadLayout.lockTop), SCRATCH2);
  asm.ret();
}
