// Answers each event that may change a frame's tier. Counters send the interpreter to L1, the clock's samples send L1 to
// L2, and traps send either back. `Sampling` and `Traps` decide, `Versions` compiles, and transfers.ts moves the frame.
import type { Block } from "../classfile/type-flow.ts";
import { type Code, codeOf, Tier } from "../jit/code.ts";
import type { Jit } from "../jit/code-builder.ts";
import { readCompiled, readInterpreted, restartCall, writeInterpreted } from "../jit/frame-contents.ts";
import type { Site } from "../jit/sites.ts";
import type { BackEnd } from "../l2/backend/back-end.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import type { Method } from "../runtime/classes/method.ts";
import { Frame, FrameKind } from "../runtime/frames/frames.ts";
import { blockOf } from "../runtime/frames/stack-roots.ts";
import { MethodLayout } from "../runtime/layout.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Thread } from "../runtime/threads/thread.ts";
import { CodeCache } from "./code-cache.ts";
import { Sampling } from "./sampling.ts";
import { catchInCode, enterCode, leaveCode, readAtHandler } from "./transfers.ts";
import { Traps } from "./traps.ts";
import { NEVER, Versions } from "./versions.ts";

/** How many back edges a frame that has left its code runs before it goes back. */
const BACK_EDGES_TO_RETURN = 100;
/** The same if the code cache had no room, or if the frame's locks did not fit the code: another frame's may. */
const BACK_EDGES_TO_RETRY = 100_000;
/** How many calls a method waits for room in the code cache before it asks again. */
const CALLS_TO_RETRY = 10_000;
/** Under stress, a deep stack is walked less often. Otherwise a recursion would take time in the square of its depth. */
const FRAMES_PER_SKIPPED_POLL = 128;

export class Tiering {
  readonly cache: CodeCache;
  readonly versions: Versions;
  private readonly vm: Runtime;
  private readonly sampling: Sampling;
  private readonly traps: Traps;
  private polls = 0;

  constructor(
    private readonly jit: Jit,
    createBackEnd: () => BackEnd,
  ) {
    const { vm } = jit;
    this.vm = vm;
    this.cache = new CodeCache(jit, (thread, frame, depth, handler) =>
      this.enterHandler(thread, frame, depth, handler),
    );
    this.versions = new Versions(jit, this.cache, createBackEnd);
    this.sampling = new Sampling(this.versions, vm.options.optimizeThreshold);
    this.traps = new Traps(vm.arena, this.versions);
  }

  /** The interpreter has counted enough calls of the top frame's method. */
  calledOften(thread: Thread): void {
    const frame = new Frame(thread);
    const { method } = frame;
    const code = this.firstCode(method, undefined);
    const wait = code === undefined && this.cache.isWaiting(method) ? CALLS_TO_RETRY : NEVER;
    this.versions.setCounter(method, MethodLayout.invocationCounter, wait);
    if (code !== undefined) restartCall(thread, this.jit.target, frame);
  }

  /** The interpreter has counted enough back edges. */
  loopedOften(thread: Thread): void {
    const frame = new Frame(thread);
    const { method } = frame;
    const block = blockOf(this.vm.arena, frame);
    const code = this.firstCode(method, block);
    const hasEntered = code !== undefined && enterCode(thread, code, block, readInterpreted(thread, frame, block));
    const isHopeless = code === undefined && !this.cache.isWaiting(method);
    const wait = hasEntered ? BACK_EDGES_TO_RETURN : isHopeless ? NEVER : BACK_EDGES_TO_RETRY;
    this.versions.setCounter(method, MethodLayout.backedgeCounter, wait);
  }

  /** The thread has stopped at a poll. `isSample` if the clock has found it in generated code. Objects may move. */
  polled(thread: Thread, isSample: boolean): void {
    const { deoptimizeEvery } = this.vm.options;
    const { sweeper } = this.cache;
    if (deoptimizeEvery !== 0 && ++this.polls >= deoptimizeEvery) this.invalidateFrames(thread);
    else if (isSample && this.versions.optimizes) this.ticked(thread);
    if (sweeper.wantsRoom) sweeper.makeRoom();
  }

  classDefined(klass: Klass): void {
    for (const code of this.jit.hierarchy.admit(klass)) this.versions.invalidate(code);
  }

  classesUnloaded(classes: readonly Klass[], methods: readonly Method[]): void {
    for (const code of this.cache.unload(classes)) this.versions.invalidate(code);
    for (const method of methods) this.versions.forget(method);
    this.jit.hierarchy.forget(classes);
    this.cache.sweeper.sweep();
  }

  /** The top frame has reached a trap, or has come back into patched code. */
  deoptimize(thread: Thread): void {
    const frame = new Frame(thread);
    const code = codeOf(frame) as Code;
    const site = code.parts.sites.at(this.cache.siteOfDeoptimization(code, frame.pc));
    leaveCode(thread, frame, code, site);
    this.traps.deoptimized(code, site);
  }

  private firstCode(method: Method, loop: Block | undefined): Code | undefined {
    const { versions } = this;
    return (
      (this.vm.options.optimizeThreshold === 0 ? versions.optimized(method, loop) : undefined) ??
      versions.baseline(method)
    );
  }

  /** A tick either moves a running loop to L2, or counts as a sample. */
  private ticked(thread: Thread): void {
    const frame = new Frame(thread);
    const code = codeOf(frame);
    if (code === undefined || !this.sampling.takeTick(thread.vm.host.clock.uptime())) return;
    const site = code.parts.sites.at(frame.pc);
    if (!this.optimizeLoop(thread, frame, code, site)) this.sampling.sample(frame, code, site);
  }

  /** False if the frame is in no loop that has, or now gets, L2 code of its own. */
  private optimizeLoop(thread: Thread, frame: Frame, code: Code, site: Site): boolean {
    const loop = this.sampling.loopToOptimize(code, site);
    const replacement = loop && this.versions.optimized(code.parts.method, loop);
    if (loop === undefined || replacement === undefined) return false;
    if (!code.isPatched) enterCode(thread, replacement, loop, readCompiled(thread, frame, code.parts, site));
    return true;
  }

  /** For `-XX:DeoptimizeALotInterval`, which also reclaims code as early as it can. */
  private invalidateFrames(thread: Thread): void {
    let depth = 0;
    for (const frame = new Frame(thread); frame.kind !== FrameKind.none; frame.next(), depth++) {
      const code = codeOf(frame);
      if (code !== undefined) this.versions.invalidate(code);
    }
    this.polls = -Math.floor(depth / FRAMES_PER_SKIPPED_POLL);
    this.cache.sweeper.sweep();
  }

  /** Handlers are compiled once their method has caught something. L1's are entrances, and L2's follow its calls. */
  private enterHandler(thread: Thread, frame: Frame, depth: number, handler: number): void {
    const code = codeOf(frame) as Code;
    if (catchInCode(thread, frame, code)) return;
    const contents = readAtHandler(thread, frame, code, depth, handler);
    const { scope, bci } = contents;
    const blocks = scope.method.flow.blocksAt(bci);
    const baseline = scope.depth === 0 && blocks.length === 1 ? this.versions.of(scope.method).baseline : undefined;
    const hasEntered = baseline !== undefined && enterCode(thread, baseline, blocks[0], contents);
    if (!hasEntered) writeInterpreted(thread, this.jit.target.interpreter, contents);
    if (hasEntered && code.parts.tier === Tier.l1) this.sampling.caught(code);
    else this.traps.count(code);
  }
}
