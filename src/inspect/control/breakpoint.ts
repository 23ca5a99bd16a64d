// Where a program is to stop. The interpreters stop at traps (traps.ts), and the compilers ask `bcisIn` where their
// code must send `breakpoint`.
import { Op } from "../../classfile/opcodes.ts";
import type { Address } from "../../heap/layout.ts";
import type { Code } from "../../jit/code.ts";
import { SiteKind } from "../../jit/sites.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import type { Method } from "../../runtime/classes/method.ts";
import type { Position } from "../../runtime/engine.ts";
import { Frame, FrameKind } from "../../runtime/frames/frames.ts";
import { MethodKind, MethodLayout } from "../../runtime/layout.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Thread } from "../../runtime/threads/thread.ts";
import { NativeEngine } from "../../tiers/native-engine.ts";
import { instructionStarts } from "../code/instructions.ts";
import type { MethodPattern } from "../method-pattern.ts";

const NONE: readonly number[] = [];

/** The classes of the pattern's name, of which each loader may have one. */
export function loadedClasses(vm: Runtime, { className }: MethodPattern): Klass[] {
  const found = [...vm.loaders.values()].map(({ classes }) => classes.get(className));
  return [...new Set(found)].filter((klass) => klass !== undefined);
}

/** Why a pattern names no method, if it does not. */
export function absenceOf(vm: Runtime, pattern: MethodPattern): string | undefined {
  const classes = loadedClasses(vm, pattern);
  const name = pattern.className.replaceAll("/", ".");
  if (classes.length === 0)
    return `no class ${name} was loaded (a name includes its package, and $ for a nested class)`;
  if (classes.some((klass) => pattern.methodsOf(klass).length > 0)) return undefined;
  return `${name} declares no method ${pattern.name}${pattern.descriptor ?? ""}`;
}

/** One breakpoint, in each method that its pattern names. */
export class Breakpoint {
  hits = 0;
  private readonly bcis = new Map<Method, readonly number[]>();
  private armed: Method[] = [];
  private knownTraps: Address[] = [];
  /** How many of the VM's methods have been looked at. */
  private seen: number;
  /**
   * The threads whose last hit was in compiled code, and the threads that are about to repeat such a hit in the
   * interpreter.
   */
  private readonly compiledHits = new WeakMap<Thread, Position & { readonly fp: Address }>();
  private readonly repeating = new WeakSet<Thread>();

  constructor(
    private readonly vm: Runtime,
    readonly pattern: MethodPattern,
  ) {
    this.seen = vm.methods.length;
    for (const klass of loadedClasses(vm, pattern))
      for (const method of pattern.methodsOf(klass)) if (method.record !== 0) this.arm(method);
    if (this.armed.length === 0 || !(vm.engine instanceof NativeEngine)) return;
    // Any compiled code may have inlined the method, so all of it is invalidated.
    vm.engine.tiering.versions.invalidateAll();
  }

  /** The instructions at which the interpreters must stop. */
  get traps(): readonly Address[] {
    const { methods } = this.vm;
    for (; this.seen < methods.length; this.seen++) {
      const method = methods[this.seen];
      if (method !== undefined) this.arm(method);
    }
    // An unloaded method's bytecode gives its room to others, so its traps must go.
    if (this.armed.some((method) => methods[method.id] !== method)) {
      this.armed = this.armed.filter((method) => methods[method.id] === method);
      this.knownTraps = this.armed.flatMap((method) => this.trapsIn(method));
    }
    return this.knownTraps;
  }

  /** As in `jdb`, a line stands for its first instruction. */
  bcisIn(method: Method): readonly number[] {
    if (!this.pattern.matches(method) || !method.hasCode) return NONE;
    let bcis = this.bcis.get(method);
    if (bcis !== undefined) return bcis;
    const { line } = this.pattern;
    bcis = instructionStarts(method)
      .filter((bci) => line === undefined || method.lineNumber(bci) === line)
      .slice(0, 1);
    this.bcis.set(method, bcis);
    if (bcis.length > 0) keepLocalsAlive(method);
    return bcis;
  }

  /** The thread has sent `breakpoint`. Tells whether that is a new hit. */
  countHit(thread: Thread): boolean {
    const frame = new Frame(thread);
    const { method, bci } = frame.positions[0];
    if (!this.bcisIn(method).includes(bci) || this.repeating.delete(thread)) return false;
    if (frame.kind === FrameKind.compiled) this.compiledHits.set(thread, { method, bci, fp: frame.fp });
    this.hits++;
    return true;
  }

  /**
   * The thread has sent `deoptimize`. If that happens at the breakpoint's own instruction, the interpreter runs the
   * instruction again, which is no new hit.
   */
  noteDeoptimization(thread: Thread): void {
    const last = this.compiledHits.get(thread);
    if (last === undefined) return;
    const frame = new Frame(thread);
    const code = frame.code as Code;
    const site = code.parts.sites.at(
      (this.vm.engine as NativeEngine).tiering.cache.siteOfDeoptimization(code, frame.pc),
    );
    const isRepeat =
      site.kind === SiteKind.slowPath || site.kind === SiteKind.uncommon || site.kind === SiteKind.failedCheck;
    if (isRepeat && frame.fp === last.fp && site.scope.method === last.method && site.bci === last.bci)
      this.repeating.add(thread);
  }

  /** Why the program has ended with fewer hits than `wanted`. */
  explainMiss(wanted: number): string {
    const { vm, pattern, hits } = this;
    if (hits > 0) return `it was hit ${hits === 1 ? "once" : `${hits} times`}, not ${wanted}`;
    const absence = absenceOf(vm, pattern);
    if (absence !== undefined) return absence;
    const methods = loadedClasses(vm, pattern).flatMap((klass) => pattern.methodsOf(klass));
    const bodies = methods.filter(({ hasCode }) => hasCode);
    if (bodies.length === 0) return "the method has no bytecode: stop in its caller, or in a method that it calls";
    if (bodies.every((method) => this.bcisIn(method).length === 0)) {
      const lines = new Set(bodies.flatMap((method) => instructionStarts(method).map((bci) => method.lineNumber(bci))));
      if (lines.has(-1)) return "its class has no line numbers";
      return `that line has no code in ${pattern.name}, whose lines are ${[...lines].sort((a, b) => a - b).join(", ")}`;
    }
    const { engine } = vm;
    const isReplaced = engine instanceof NativeEngine && bodies.some((method) => engine.target.routines.has(method));
    return isReplaced ? "a machine-code routine stands in for the method: use -zero" : "it never ran";
  }

  private arm(method: Method): void {
    if (this.bcisIn(method).length === 0) return;
    this.armed.push(method);
    this.knownTraps.push(...this.trapsIn(method));
    // The entries of empty methods and accessors build no frame and run no bytecode, so such a method gets the usual
    // entry.
    const { arena, engine } = this.vm;
    const kind: MethodKind = arena.int(method.record + MethodLayout.kind);
    if (kind !== MethodKind.empty && kind !== MethodKind.accessor) return;
    arena.setInt(method.record + MethodLayout.kind, MethodKind.zerolocals);
    engine.methodLinked(method);
  }

  private trapsIn(method: Method): Address[] {
    // The interpreters run `aload_0` and a `getfield` as one, unless the first has a trap too.
    const mayBeFused = (bci: number): boolean =>
      method.code.bytecode[bci] === Op.getfield && instructionStarts(method).includes(bci - 1);
    return this.bcisIn(method)
      .flatMap((bci) => (mayBeFused(bci) ? [bci - 1, bci] : [bci]))
      .map((bci) => method.bytecode + bci);
  }
}

/**
 * Keeps every local alive. The compilers would forget one after its last use, where a breakpoint should still show it.
 */
export function keepLocalsAlive({ flow }: Method): void {
  flow.computeLiveness();
  for (const block of flow.blocks) block.liveIn = -1;
}
