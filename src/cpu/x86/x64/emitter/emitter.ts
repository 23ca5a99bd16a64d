// The whole x86-64 emitter. This last layer adds frames, calls and messages.
import type { Kind } from "../../../../classfile/descriptor.ts";
import { type Address, type MethodRecord, Region } from "../../../../heap/layout.ts";
import { Tier } from "../../../../jit/code.ts";
import type { Emitter } from "../../../../jit/emitter.ts";
import { Label } from "../../../../jit/label.ts";
import type { Call } from "../../../../jit/linkage.ts";
import type { Location, Place } from "../../../../jit/locations.ts";
import { SiteKind, type State } from "../../../../jit/sites.ts";
import type { Klass } from "../../../../runtime/classes/klass.ts";
import type { Method } from "../../../../runtime/classes/method.ts";
import { CompiledFrame, FrameLayout } from "../../../../runtime/frames/layout.ts";
import { type CacheEntry, MethodLayout, PairCache, SiteLayout, ThreadLayout } from "../../../../runtime/layout.ts";
import { Message } from "../../../../runtime/messages.ts";
import { Shift } from "../../instructions.ts";
import { at, Cond, D, frame, type Mem, Q, Reg } from "../../operands.ts";
import { COMPILED } from "../conventions.ts";
import { field, global, METHOD, SCRATCH, SCRATCH2, thread } from "../registers.ts";
import { CALL_SIZE, CATCH_MARK } from "../stubs.ts";
import { ObjectEmitter } from "./objects.ts";

/** Stands in for a frame's size until that is known. It is too large for the short form of the instruction. */
const UNKNOWN_SIZE = 0x1000;

export class X64Emitter extends ObjectEmitter implements Emitter {
  /** The end of the instruction that makes room for the frame, or 0 in code that has no prologue. */
  private frameSizeEnd: Address = 0;

  prologue(): void {
    this.push(Reg.rbp);
    this.mov(Q, Reg.rbp, Reg.rsp);
    this.pushImm(this.builder.id);
    this.addImm(Q, Reg.rsp, -UNKNOWN_SIZE);
    this.frameSizeEnd = this.position;
  }

  receiveArgument(kind: Kind, to: Place, stackOffset: number): void {
    this.move(kind, to < 0 ? SCRATCH : to, frame(FrameLayout.senderSp + stackOffset));
    if (to < 0) this.save(kind, frame(to), SCRATCH);
  }

  checkStack(): void {
    const overflow = this.builder.outOfLine(() => {
      this.leave();
      this.jmp(this.stubs.messages[Message.stack_overflow]);
    });
    this.cmp(Q, Reg.rsp, thread(ThreadLayout.overflowLimit));
    this.jumpIf(Cond.belowOrEqual, overflow);
  }

  poll(state: State, checksStack: boolean): void {
    const { builder } = this;
    const resume = new Label();
    const stop = builder.detour(resume, () => {
      if (checksStack) this.checkStack();
      builder.send(Message.poll, SiteKind.poll, state);
    });
    this.comparePoll(checksStack);
    this.jumpIf(Cond.belowOrEqual, stop);
    this.bind(resume);
  }

  epilogue(): void {
    this.leave();
    this.ret();
  }

  finishFrame(size: number): void {
    if (this.frameSizeEnd !== 0) this.patchInt(this.frameSizeEnd, -size - CompiledFrame.codeId);
  }

  padForPatch(): void {
    for (let i = 0; i < CALL_SIZE; i += 2) this.ud2();
  }

  passArgument(kind: Kind, stackOffset: number, from: Place): void {
    if (from < 0) this.move(kind, SCRATCH, frame(from));
    this.save(kind, at(Reg.rsp, stackOffset), from < 0 ? SCRATCH : from);
  }

  passConstant(stackOffset: number, constant: Location): void {
    this.saveConstant(at(Reg.rsp, stackOffset), constant);
  }

  callDirectly(target: Method): void {
    const entry = this.builder.jit.entryPoints.compiledEntry(target);
    this.movImm(D, METHOD, this.dependencies.method(target));
    this.call(entry);
    this.dependencies.calls.push({ target, end: this.position });
  }

  /** An interface call's cache entry serves as its inline cache, until the call has met too many classes. */
  dispatch({ resolved, usesVtable, entry }: Call, profiles: boolean): void {
    const { jit, tier } = this.builder;
    const hasCache = entry !== 0 && jit.vm.arena.u8[entry + SiteLayout.isMegamorphic] === 0;
    this.loadKlass(SCRATCH, COMPILED.integers[0]);
    if (usesVtable) {
      if (hasCache && profiles) {
        this.cmp(D, SCRATCH, global(this.dependencies.cacheEntry(entry) + SiteLayout.klass));
        const isKnown = this.skipIf(Cond.equal);
        this.recordReceiver(entry);
        this.land(isKnown);
      }
      this.movImm(D, SCRATCH2, resolved.vtableOffset);
      this.mov(D, METHOD, field(SCRATCH, resolved.vtableOffset));
    } else {
      const record = this.dependencies.method(resolved);
      if (hasCache) {
        this.mov(D, METHOD, global(this.dependencies.cacheEntry(entry) + SiteLayout.extra));
        this.cmp(D, SCRATCH, global(this.dependencies.cacheEntry(entry) + SiteLayout.klass));
        const isCached = this.skipIf(Cond.equal);
        this.selectMethod(record);
        this.recordReceiver(entry);
        this.land(isCached);
      } else if (tier === Tier.l2) this.selectMethodInline(record);
      else this.selectMethod(record);
    }
    this.callIndirect(field(METHOD, MethodLayout.compiledEntry));
  }

  private recordReceiver(entry: CacheEntry): void {
    this.lea(Q, SCRATCH2, global(this.dependencies.cacheEntry(entry)));
    this.call(this.stubs.recordReceiver);
  }

  /** Puts in `METHOD` what the class in the first scratch register selects for the interface method at `record`. */
  private selectMethod(record: MethodRecord): void {
    this.movImm(D, SCRATCH2, record);
    this.call(this.stubs.selectMethod);
  }

  /** As `selectMethod`, with no call if the pair cache has the answer where its hash says. */
  private selectMethodInline(record: MethodRecord): void {
    const done = new Label();
    const search = this.builder.detour(done, () => this.selectMethod(record));
    const entry = (offset: PairCache): Mem => field(METHOD, Region.pairCache + offset);
    this.imulImm(D, METHOD, SCRATCH, PairCache.hashFactor);
    this.addImm(D, METHOD, Math.imul(Math.imul(record, PairCache.keyFactor), PairCache.hashFactor));
    this.shiftImm(Shift.shr, D, METHOD, 32 - PairCache.indexBits);
    this.shiftImm(Shift.shl, D, METHOD, PairCache.entryShift);
    this.cmp(D, SCRATCH, entry(PairCache.klass));
    this.jumpIf(Cond.notEqual, search);
    this.cmpImm(D, entry(PairCache.key), record);
    this.jumpIf(Cond.notEqual, search);
    this.mov(D, METHOD, entry(PairCache.value));
    this.bind(done);
  }

  /** Follows a call's site. The call then comes back even if it throws, with the exception in `ThreadLayout.caught`. */
  markCatch(): void {
    this.int(CATCH_MARK);
  }

  sendWith(message: Message, first: Reg, second: Reg): void {
    if (first !== Reg.none) this.mov(D, SCRATCH, first);
    if (second !== Reg.none) this.mov(D, SCRATCH2, second);
    this.send(message);
  }

  sendWithClass(message: Message, object: Reg, klass: Klass): void {
    this.mov(D, SCRATCH, object);
    this.movImm(D, SCRATCH2, this.dependencies.klass(klass));
    this.send(message);
  }
}
