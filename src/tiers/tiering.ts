// When to compile a method, with which compiler, and when to throw its code away.
import { isConditionalBranch } from "../classfile/bytecode.ts";
import { Kind } from "../classfile/descriptor.ts";
import { Op } from "../classfile/opcodes.ts";
import type { Block } from "../classfile/type-flow.ts";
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
import { compileL1 } from "../l1/compiler.ts";
import { Frame, FrameKind } from "../runtime/frames.ts";
import type { Klass } from "../runtime/klass.ts";
import { MethodLayout, ThreadLayout } from "../runtime/layout.ts";
import type { Method } from "../runtime/method.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { blockOf } from "../runtime/stack-roots.ts";
import type { Thread } from "../runtime/thread.ts";
import type { Interpreter } from "../template/interpreter.ts";
import { CodeCache } from "./code-cache.ts";

const NEVER = 2 ** 31 - 1;
/** A back edge counts for this much less than a call. */
const BACK_EDGES_PER_CALL = 8;
/** How many back edges a frame that has left its code runs before it goes back. */
const BACK_EDGES_TO_RETURN = 100;
/** A trap costs about as much as compiling this many bytes, so code is replaced once its traps have cost as much as that would. */
const BYTES_PER_TRAP = 8;
const MIN_TRAPS = 16;
const MAX_RECOMPILATIONS = 8;

/** What has been compiled of one method. */
class Versions {
  l1: Code | undefined = undefined;
  l1Count = 0;
  /** Set if L1 has given up on it. */
  staysInterpreted = false;
}

export class Tiering {
  readonly cache: CodeCache;
  private readonly vm: Runtime;
  private readonly versions = new Map<Method, Versions>();
  private polls = 0;

  constructor(
    private readonly jit: Jit,
    private readonly interpreter: Interpreter,
  ) {
    this.vm = jit.vm;
    this.cache = new CodeCache(jit, (thread, frame, depth, handler) =>
      this.enterHandler(thread, frame, depth, handler),
    );
  }

  /** The interpreter has counted enough calls of the top frame's method. */
  calledOften(thread: Thread): void {
    const frame = new Frame(thread);
    const { method } = frame;
    const isCompiled = this.baselineOf(method) !== undefined;
    this.setCounter(method, MethodLayout.invocationCounter, NEVER);
    if (isCompiled) restartCall(thread, frame);
  }

  /** The interpreter has counted enough back edges. */
  loopedOften(thread: Thread): void {
    const frame = new Frame(thread);
    const { method } = frame;
    const code = this.baselineOf(method);
    this.setCounter(method, MethodLayout.backedgeCounter, code === undefined ? NEVER : BACK_EDGES_TO_RETURN);
    if (code === undefined) return;
    const block = blockOf(this.vm.arena, frame);
    if (block.start === frame.bci) this.enter(thread, code, block, readInterpreted(thread, frame, block));
  }

  polled(thread: Thread): void {
    const { deoptimizeEvery } = this.vm.options;
    if (deoptimizeEvery === 0 || ++this.polls % deoptimizeEvery !== 0) return;
    for (const frame = new Frame(thread); frame.kind !== FrameKind.none; frame.next()) {
      const code = frame.kind === FrameKind.compiled ? this.codeOf(frame) : undefined;
      if (code !== undefined) this.invalidate(code);
    }
  }

  classDefined(klass: Klass): void {
    for (const code of this.jit.hierarchy.admit(klass)) this.invalidate(code);
  }

  classesUnloaded(classes: readonly Klass[], methods: readonly Method[]): void {
    for (const code of this.cache.unload(classes, methods)) this.invalidate(code);
    for (const method of methods) this.versions.delete(method);
    this.jit.entryPoints.forget(methods);
    this.jit.hierarchy.forget(classes);
  }

  /** The top frame has reached a trap, or has come back into patched code. */
  deoptimize(thread: Thread): void {
    const frame = new Frame(thread);
    const code = this.codeOf(frame) as Code;
    const site = code.parts.sites.at(this.cache.siteOfDeoptimization(code, frame.pc));
    const contents = readCompiled(thread, frame, code.parts, site);
    completeInstruction(this.vm.arena, frame, site, contents);
    writeInterpreted(thread, this.interpreter, contents);
    if (site.kind === SiteKind.uncommon) this.noteTrap(code, site);
  }

  /** Sets the counters of a method that has no code. */
  startCounting(method: Method, calls = this.threshold): void {
    this.setCounter(method, MethodLayout.invocationCounter, calls);
    this.setCounter(method, MethodLayout.backedgeCounter, Math.min(NEVER, calls * BACK_EDGES_PER_CALL));
  }

  private get threshold(): number {
    const { mode, compileThreshold } = this.vm.options;
    return mode === "compiled" ? 0 : compileThreshold;
  }

  private noteTrap(code: Code, { scope, bci }: Site): void {
    const op = scope.method.code.bytecode[bci];
    // The interpreter may run it without linking it.
    if (!isConditionalBranch(op) && (op >= Op.getstatic || (op >= Op.ldc && op <= Op.ldc2_w)))
      this.vm.arena.u8[runFlag(scope.method, bci)] = 1;
    this.countTrap(code);
  }

  private countTrap(code: Code): void {
    const { method, size } = code.parts;
    const { l1Count } = this.versionsOf(method);
    const limit = (MIN_TRAPS + size / BYTES_PER_TRAP) * 2 ** (l1Count - 1);
    if (++code.traps > limit && l1Count <= MAX_RECOMPILATIONS) this.retire(code);
  }

  private enterHandler(thread: Thread, frame: Frame, depth: number, handler: number): void {
    const code = this.codeOf(frame) as Code;
    const site = code.parts.sites.at(frame.pc);
    let scope = site.scope;
    for (let left = depth; left > 0; left--) {
      this.vm.monitors.releaseBelow(thread, frame.fp + lockRecordAt(scope.lockBase - 1));
      scope = scope.caller as Scope;
    }
    const { method } = scope;
    const contents = readCompiled(thread, frame, code.parts, site);
    contents.scope = scope;
    contents.bci = method.code.handlers[handler].handler;
    contents.slots.length = scope.stackBase;
    contents.slots.push({ kind: Kind.reference, low: this.vm.arena.int(thread.block + ThreadLayout.result), high: 0 });
    const blocks = method.flow.blocksAt(contents.bci);
    if (scope.depth === 0 && blocks.length === 1 && !code.isPatched && this.enter(thread, code, blocks[0], contents))
      return;
    writeInterpreted(thread, this.interpreter, contents);
    this.countTrap(code);
  }

  /** Moves the top frame into `code` at `block`, if it can be entered there. */
  private enter(thread: Thread, { parts }: Code, block: Block, contents: FrameContents): boolean {
    const entrance = parts.entrances.get(block);
    if (entrance?.locks !== contents.locks.length) return false;
    writeCompiled(thread, parts, entrance, contents);
    return true;
  }

  /** The method's L1 code, which is compiled now if there is none. */
  private baselineOf(method: Method): Code | undefined {
    const { jit, cache } = this;
    const versions = this.versionsOf(method);
    if (versions.l1 !== undefined || versions.staysInterpreted) return versions.l1;
    const settings = { isComplete: versions.l1Count++ > 0 || this.threshold === 0, profiles: false };
    if (!cache.isFull && jit.directives.mayCompile(method) && !jit.entryPoints.routines.has(method))
      versions.l1 = cache.add(method, Tier.l1, "", (builder) => compileL1(builder, settings));
    if (versions.l1 === undefined) versions.staysInterpreted = true;
    else jit.entryPoints.install(method, versions.l1.parts.start);
    return versions.l1;
  }

  /** No new activation starts in the code. Those that have started go on. */
  private retire(code: Code): void {
    if (!code.isEntrant) return;
    const { method } = code.parts;
    code.isEntrant = false;
    this.cache.report(code.parts, "made not entrant");
    this.versionsOf(method).l1 = undefined;
    this.jit.entryPoints.uninstall(method);
    this.startCounting(method, this.threshold >> 3);
  }

  private invalidate(code: Code): void {
    this.retire(code);
    this.cache.patch(code);
  }

  private codeOf(frame: Frame): Code | undefined {
    const { code } = frame;
    return code instanceof Code ? code : undefined;
  }

  private versionsOf(method: Method): Versions {
    let versions = this.versions.get(method);
    if (versions === undefined) {
      versions = new Versions();
      this.versions.set(method, versions);
    }
    return versions;
  }

  private setCounter({ record }: Method, counter: MethodLayout, value: number): void {
    this.vm.arena.setInt(record + counter, value);
  }
}
