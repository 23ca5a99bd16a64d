// When a frame changes tiers. Counters send the interpreter to L1, the clock's samples send L1 to L2, and traps send
// either back.
import { Kind } from "../classfile/descriptor.ts";
import { Op } from "../classfile/opcodes.ts";
import type { Block } from "../classfile/type-flow.ts";
import { CATCH_MARK } from "../cpu/x86/x64/stubs.ts";
import type { Interpreter } from "../cpu/x86/x64/template/interpreter.ts";
import { uptime } from "../host/clock.ts";
import { Code, Tier } from "../jit/code.ts";
import type { Jit } from "../jit/code-builder.ts";
import {
  completeInstruction,
  type FrameContents,
  readCompiled,
  readInterpreted,
  restartCall,
  writeCompiled,
  writeInterpreted,
} from "../jit/frame-contents.ts";
import { lockRecordAt } from "../jit/locations.ts";
import { runFlag } from "../jit/profile.ts";
import type { Scope } from "../jit/scope.ts";
import { type Site, SiteKind } from "../jit/sites.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import type { Method } from "../runtime/classes/method.ts";
import { Frame, FrameKind } from "../runtime/frames/frames.ts";
import { blockOf } from "../runtime/frames/stack-roots.ts";
import { MethodLayout, ThreadLayout } from "../runtime/layout.ts";
import { hasSite } from "../runtime/linking/rewriter.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Thread } from "../runtime/threads/thread.ts";
import { CodeCache } from "./code-cache.ts";
import { NEVER, Versions } from "./versions.ts";

/** How many back edges a frame that has left its code runs before it goes back. */
const BACK_EDGES_TO_RETURN = 100;
/** The same after a frame's locks have not fitted the code. They will not fit next time, but another frame's may. */
const BACK_EDGES_TO_RETRY = 100_000;
/** A trap costs about as much as compiling this many bytes, so code is replaced once its traps have cost as much as that would. */
const BYTES_PER_TRAP = 8;
const MIN_TRAPS = 16;
/** A frame that falls out of an optimized loop waits for the next tick to get back, which costs this many traps. */
const TRAPS_PER_LOOP_EXIT = 20;
const MAX_RECOMPILATIONS = 8;
/** A method needs `L2Threshold` more samples for each so many bytes that L1 has compiled of it. */
const BYTES_PER_THRESHOLD = 400;

/** The clock does not see the time that the runtime takes to reach one of L1's handlers, and L2 would save it. */
const SAMPLES_PER_CATCH = 0.002;

/** In milliseconds. Polls that come faster are not the clock's. */
const MIN_SAMPLE_GAP = 0.5;

const codeOf = (frame: Frame): Code | undefined =>
  frame.kind === FrameKind.compiled && frame.code instanceof Code ? frame.code : undefined;

export class Tiering {
  readonly cache: CodeCache;
  readonly versions: Versions;
  private readonly vm: Runtime;
  private polls = 0;
  private lastSample = 0;

  constructor(
    private readonly jit: Jit,
    private readonly interpreter: Interpreter,
  ) {
    this.vm = jit.vm;
    this.cache = new CodeCache(jit, (thread, frame, depth, handler) =>
      this.enterHandler(thread, frame, depth, handler),
    );
    this.versions = new Versions(jit, this.cache);
  }

  /** The interpreter has counted enough calls of the top frame's method. */
  calledOften(thread: Thread): void {
    const frame = new Frame(thread);
    const { method } = frame;
    const code = this.firstCode(method, undefined);
    this.versions.setCounter(method, MethodLayout.invocationCounter, NEVER);
    if (code !== undefined) restartCall(thread, frame);
  }

  /** The interpreter has counted enough back edges. */
  loopedOften(thread: Thread): void {
    const frame = new Frame(thread);
    const { method } = frame;
    const block = blockOf(this.vm.arena, frame);
    const code = this.firstCode(method, block);
    const hasEntered = code !== undefined && this.enter(thread, code, block, readInterpreted(thread, frame, block));
    const wait = hasEntered ? BACK_EDGES_TO_RETURN : code === undefined ? NEVER : BACK_EDGES_TO_RETRY;
    this.versions.setCounter(method, MethodLayout.backedgeCounter, wait);
  }

  /** The thread has stopped at a poll. `isSample` if the clock has found it in generated code. */
  polled(thread: Thread, isSample: boolean): void {
    const { deoptimizeEvery } = this.vm.options;
    if (deoptimizeEvery !== 0 && ++this.polls % deoptimizeEvery === 0) {
      for (const frame = new Frame(thread); frame.kind !== FrameKind.none; frame.next()) {
        const code = codeOf(frame);
        if (code !== undefined) this.versions.invalidate(code);
      }
    } else if (isSample && this.versions.optimizes) this.sample(thread);
  }

  classDefined(klass: Klass): void {
    for (const code of this.jit.hierarchy.admit(klass)) this.versions.invalidate(code);
  }

  classesUnloaded(classes: readonly Klass[], methods: readonly Method[]): void {
    for (const code of this.cache.unload(classes, methods)) this.versions.invalidate(code);
    for (const method of methods) this.versions.forget(method);
    this.jit.entryPoints.forget(methods);
    this.jit.hierarchy.forget(classes);
  }

  /** The top frame has reached a trap, or has come back into patched code. */
  deoptimize(thread: Thread): void {
    const frame = new Frame(thread);
    const code = codeOf(frame) as Code;
    const site = code.parts.sites.at(this.cache.siteOfDeoptimization(code, frame.pc));
    const contents = readCompiled(thread, frame, code.parts, site);
    completeInstruction(this.vm.arena, frame, site, contents);
    writeInterpreted(thread, this.interpreter, contents);
    if (site.kind === SiteKind.uncommon || site.kind === SiteKind.failedHoisting) this.noteTrap(code, site);
  }

  private firstCode(method: Method, loop: Block | undefined): Code | undefined {
    const { versions } = this;
    return (
      (this.vm.options.optimizeThreshold === 0 ? versions.optimized(method, loop) : undefined) ??
      versions.baseline(method)
    );
  }

  private sample(thread: Thread): void {
    const frame = new Frame(thread);
    const code = codeOf(frame);
    const now = uptime();
    if (code === undefined || now < this.lastSample + MIN_SAMPLE_GAP) return;
    this.lastSample = now;
    const { parts } = code;
    const site = parts.sites.at(frame.pc);
    const blocks = parts.method.flow.blocksAt(site.positions[site.scope.depth].bci);
    const isInLoop = parts.tier === Tier.l1 ? parts.entrances.has(blocks[0]) : site.bci !== 0;
    if (isInLoop && blocks.length === 1 && parts.tier === Tier.l1) {
      const { optimized, loops } = this.versions.of(parts.method);
      // A frame that stays in L1 when new calls no longer do is worth replacing.
      const isWanted = loops?.has(blocks[0]) || (optimized !== undefined && this.isRipe(code, 2));
      const replacement = isWanted ? this.versions.optimized(parts.method, blocks[0]) : undefined;
      if (replacement !== undefined) {
        if (!code.isPatched) this.enter(thread, replacement, blocks[0], readCompiled(thread, frame, parts, site));
        return;
      }
    }
    this.credit(code);
    if (isInLoop) return;
    // The time before a method's entry was its caller's, and inlining would save the call.
    frame.next();
    this.credit(codeOf(frame));
  }

  private credit(code: Code | undefined, samples = 1): void {
    if (code?.parts.tier !== Tier.l1) return;
    this.versions.of(code.parts.method).samples += samples;
    if (this.isRipe(code, 1)) this.versions.optimized(code.parts.method);
  }

  private isRipe({ parts }: Code, eagerness: number): boolean {
    const needed = this.vm.options.optimizeThreshold * (1 + parts.size / BYTES_PER_THRESHOLD);
    return this.versions.of(parts.method).samples * eagerness >= needed;
  }

  private noteTrap(code: Code, { scope, bci, kind }: Site): void {
    const { method } = scope;
    const op = method.code.bytecode[bci];
    if (kind === SiteKind.failedHoisting) {
      const history = this.versions.of(method);
      history.failedLoops = (history.failedLoops ?? new Set<number>()).add(bci);
    } else if (op === Op.ldc || hasSite(op)) {
      // The interpreter may run it without linking it.
      this.vm.arena.u8[runFlag(method, bci)] = 1;
    }
    this.countTrap(code);
  }

  private countTrap(code: Code): void {
    const { method, size, tier, entrances } = code.parts;
    const discarded = this.versions.of(method).discarded[tier];
    code.traps += tier === Tier.l2 && entrances.size > 0 ? TRAPS_PER_LOOP_EXIT : 1;
    if (code.traps > (MIN_TRAPS + size / BYTES_PER_TRAP) * 2 ** discarded && discarded < MAX_RECOMPILATIONS)
      this.versions.retire(code);
  }

  /** Handlers are compiled once their method has caught something. L1's are entrances, and L2's follow its calls. */
  private enterHandler(thread: Thread, frame: Frame, depth: number, handler: number): void {
    const code = codeOf(frame) as Code;
    const { arena } = this.vm;
    const exception = arena.int(thread.block + ThreadLayout.result);
    if (arena.view.getInt32(frame.pc, true) === CATCH_MARK) {
      arena.setInt(thread.block + ThreadLayout.caught, exception);
      thread.continueAt(frame.pc, frame.fp, frame.fp - code.parts.frameSize);
      return;
    }
    const site = code.parts.sites.at(frame.pc);
    let { scope } = site;
    for (let left = depth; left > 0; left--) {
      this.vm.monitors.releaseBelow(thread, frame.fp + lockRecordAt(scope.lockBase - 1));
      scope = scope.caller as Scope;
    }
    const { method } = scope;
    const contents = readCompiled(thread, frame, code.parts, site);
    contents.scope = scope;
    contents.bci = method.code.handlers[handler].handler;
    contents.slots.length = scope.stackBase;
    contents.slots.push({ kind: Kind.reference, low: exception, high: 0 });
    const blocks = method.flow.blocksAt(contents.bci);
    const baseline = scope.depth === 0 && blocks.length === 1 ? this.versions.of(method).baseline : undefined;
    const hasEntered = baseline !== undefined && this.enter(thread, baseline, blocks[0], contents);
    if (!hasEntered) writeInterpreted(thread, this.interpreter, contents);
    if (!hasEntered || code.parts.tier === Tier.l2) this.countTrap(code);
    else this.credit(code, SAMPLES_PER_CATCH);
  }

  /** Moves the top frame into `code` at `block`, if it can be entered there. */
  private enter(thread: Thread, { parts }: Code, block: Block, contents: FrameContents): boolean {
    const entrance = parts.entrances.get(block);
    if (entrance?.locks !== contents.locks.length) return false;
    writeCompiled(thread, parts, entrance, contents);
    return true;
  }
}
