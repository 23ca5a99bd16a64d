// Which code each method has. All the ways into code start here: the entries in a method's record, which direct calls
// follow, and the entrances of the code in its history. So code that is retired here can gain no further frame.
import type { Block } from "../classfile/type-flow.ts";
import { type Code, Tier } from "../jit/code.ts";
import type { Jit } from "../jit/code-builder.ts";
import { compileL1 } from "../l1/compiler.ts";
import type { BackEnd } from "../l2/backend/back-end.ts";
import { compileL2 } from "../l2/compiler.ts";
import type { Method } from "../runtime/classes/method.ts";
import { MethodLayout } from "../runtime/layout.ts";
import type { CodeCache } from "./code-cache.ts";

export const NEVER = 2 ** 31 - 1;
/** A back edge counts for this much less than a call. */
const BACK_EDGES_PER_CALL = 8;
/** L2 stops guessing about a method once this many of the method's versions have been thrown away. */
const MAX_GUESSES = 4;
/** The wait for a method's next compilation doubles with each version thrown away, up to this many times. */
const MAX_DOUBLINGS = 12;
/** The first level at which HotSpot optimizes. */
const FULL_OPTIMIZATION = 4;

/** What has been compiled of one method. */
export class History {
  baseline: Code | undefined = undefined;
  optimized: Code | undefined = undefined;
  /** L2's code for frames that are running, by the loop at which they enter it. */
  loops: Map<Block, Code> | undefined = undefined;
  /** By tier: how many versions have been thrown away, and whether the compiler has given up. */
  readonly discarded = [0, 0, 0];
  readonly hasFailed = [false, false, false];
  /** The clock's ticks in the method's L1 code since L2 last compiled the method. */
  samples = 0;
  /** The bcis of the loops before which a check has failed. */
  failedLoops: Set<number> | undefined = undefined;
}

/** Compiles methods, keeps their entries on their best code, and throws code away. */
export class Versions {
  readonly optimizes: boolean;
  /** The calls after which the interpreter asks for code. */
  private readonly threshold: number;
  private readonly histories = new Map<Method, History>();
  private isClosed = false;

  constructor(
    private readonly jit: Jit,
    private readonly cache: CodeCache,
    /** Called for each compilation and not before, since a short run never loads L2. */
    private readonly createBackEnd: () => BackEnd,
  ) {
    const { mode, compileThreshold, stopAtLevel } = jit.vm.options;
    this.optimizes = stopAtLevel >= FULL_OPTIMIZATION;
    this.threshold = mode === "compiled" ? 0 : compileThreshold;
  }

  of(method: Method): History {
    let history = this.histories.get(method);
    if (history === undefined) {
      history = new History();
      this.histories.set(method, history);
    }
    return history;
  }

  forget(method: Method): void {
    this.histories.delete(method);
  }

  /** Nothing more is compiled. */
  close(): void {
    this.isClosed = true;
  }

  /** Sets the counters of a method that has no code. */
  startCounting(method: Method, calls = this.threshold): void {
    this.setCounter(method, MethodLayout.invocationCounter, calls);
    this.setCounter(method, MethodLayout.backedgeCounter, Math.min(NEVER, calls * BACK_EDGES_PER_CALL));
  }

  setCounter({ record }: Method, counter: MethodLayout, value: number): void {
    this.jit.vm.arena.setInt(record + counter, value);
  }

  /** The method's L1 code, which is compiled now if there is none. */
  baseline(method: Method): Code | undefined {
    const history = this.of(method);
    if (history.baseline !== undefined || !this.mayCompile(method, Tier.l1)) return history.baseline;
    const settings = { isComplete: history.discarded[Tier.l1] > 0 || this.threshold === 0, profiles: this.optimizes };
    history.baseline = this.cache.add(method, Tier.l1, "", (builder, observer) =>
      compileL1(builder, { ...settings, observer }),
    );
    history.hasFailed[Tier.l1] = history.baseline === undefined && !this.cache.isWaiting(method);
    this.updateEntry(method);
    return history.baseline;
  }

  /** The method's L2 code for calls, or for a frame that is at the header of `loop`. It is compiled now if there is none. */
  optimized(method: Method, loop?: Block): Code | undefined {
    const history = this.of(method);
    const known = loop === undefined ? history.optimized : history.loops?.get(loop);
    if (known !== undefined || !this.optimizes || !this.mayCompile(method, Tier.l2)) return known;
    const code = this.cache.add(method, Tier.l2, loop === undefined ? "" : `@ ${loop.start}`, (builder, observer) =>
      compileL2(builder, this.createBackEnd(), {
        observer,
        entry: loop ?? method.flow.blocks[0],
        replacesFrame: loop !== undefined,
        prunes: history.discarded[Tier.l2] < MAX_GUESSES,
        mayHoist: (owner, bci) => this.histories.get(owner)?.failedLoops?.has(bci) !== true,
        optimizedSize: (callee) => this.histories.get(callee)?.optimized?.length ?? 0,
      }),
    );
    history.samples = 0;
    if (code === undefined) history.hasFailed[Tier.l2] = !this.cache.isWaiting(method);
    else if (loop === undefined) history.optimized = code;
    else history.loops = (history.loops ?? new Map<Block, Code>()).set(loop, code);
    this.updateEntry(method);
    return code;
  }

  /** No new activation starts in the code. The activations that have started go on. */
  retire(code: Code): void {
    if (!code.isEntrant) return;
    const { method, tier, entrances } = code.parts;
    const history = this.of(method);
    this.cache.retire(code);
    history.discarded[tier]++;
    if (code === history.baseline) history.baseline = undefined;
    else if (code === history.optimized) history.optimized = undefined;
    else for (const loop of entrances.keys()) history.loops?.delete(loop);
    const wait = ((this.threshold >> 4) + 1) * 2 ** Math.min(MAX_DOUBLINGS, history.discarded[tier]);
    if (history.baseline === undefined) this.startCounting(method, Math.min(NEVER, wait));
    this.updateEntry(method);
  }

  /** As `retire`, but the activations that have started go on in the interpreter. */
  invalidate(code: Code): void {
    this.retire(code);
    this.cache.patch(code);
  }

  invalidateAll(): void {
    for (const code of this.cache.codes) if (code !== undefined) this.invalidate(code);
  }

  private mayCompile(method: Method, tier: Tier): boolean {
    const { directives, target } = this.jit;
    return (
      !this.of(method).hasFailed[tier] &&
      !this.isClosed &&
      directives.mayCompile(method) &&
      !target.routines.has(method)
    );
  }

  private updateEntry(method: Method): void {
    const { optimized, baseline } = this.of(method);
    const best = optimized ?? baseline;
    if (best === undefined) this.jit.entryPoints.uninstall(method);
    else this.jit.entryPoints.install(method, best.parts.start);
  }
}
