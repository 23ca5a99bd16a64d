// Decides when the room of retired code is taken back. No entry, entrance or direct call leads into such code. A stub
// that stops between a call and its target reads the target's entry afterwards, so only a frame can hold on to the code:
// it is dead as soon as neither a stack nor a frozen continuation has one.
import type { Range, Root } from "../heap/spaces.ts";
import type { Code } from "../jit/code.ts";
import type { ClassGroup } from "../runtime/classes/class-group.ts";
import { runningCode } from "../runtime/frames/frames.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { CodeSpace } from "./code-space.ts";
import type { CompilationLog } from "./compilation-log.ts";

/** While there is room, this much code is retired between two sweeps. Compiling it has cost far more than a sweep does. */
const BYTES_PER_SWEEP = 1024 * 1024;
/** The cache counts as full while less than this share of it is free. */
const LEAST_FREE_SHARE = 1 / 16;
/** Each time that the cache stays full, this many times more compilations are refused before the next try. */
const PATIENCE_FACTOR = 8;
const MAX_PATIENCE = PATIENCE_FACTOR ** 5;

export class Sweeper {
  private retired: Code[] = [];
  /** The size of the code that has been retired since the last sweep. */
  private unswept = 0;
  /** The size of the hole that `makeRoom` is to make, or 0 if it is not due. */
  private wanted = 0;
  private refusals = 0;
  private patience = 1;

  constructor(
    private readonly vm: Runtime,
    private readonly space: CodeSpace,
    private readonly log: CompilationLog,
    private readonly codes: readonly (Code | undefined)[],
    private readonly reclaim: (code: Code) => void,
  ) {}

  /** `code` has just been retired. */
  add(code: Code): void {
    this.retired.push(code);
    this.unswept += code.length;
  }

  /** Room for a compilation. Sweeps if that is due, or if there is no room without it. */
  findHole(needed: number): Range | undefined {
    const { space, unswept } = this;
    if (unswept >= BYTES_PER_SWEEP || (unswept > 0 && space.holeFor(needed) === undefined)) this.sweep();
    const hole = space.holeFor(needed);
    if (hole === undefined && ++this.refusals >= this.patience) this.wanted = needed;
    return hole;
  }

  get wantsRoom(): boolean {
    return this.wanted !== 0;
  }

  /** After compilations have been refused. Only a full collection finds the code of dropped classes and continuations, so objects may move. */
  makeRoom(): void {
    const needed = this.wanted;
    this.wanted = 0;
    this.refusals = 0;
    this.sweep();
    if (this.isFull(needed) && this.collectableBytes() >= needed) this.vm.heap.collect(true, "CodeCache GC Threshold");
    const isFull = this.isFull(needed);
    this.patience = isFull ? Math.min(MAX_PATIENCE, PATIENCE_FACTOR * this.patience) : 1;
    if (isFull) this.log.reportFull();
  }

  /** Every thread must be stopped where its stack can be walked. */
  sweep(): void {
    const { retired, space } = this;
    if (retired.length === 0) return;
    const running = runningCode(this.vm);
    for (const code of this.vm.continuations?.maps.frozenCode() ?? []) running.add(code);
    const dead = retired.filter((code) => !running.has(code));
    const usedBefore = space.used;
    this.retired = retired.filter((code) => running.has(code));
    this.unswept = 0;
    for (const code of dead) this.reclaim(code);
    this.freeRoots(dead);
    if (usedBefore - space.used >= LEAST_FREE_SHARE * space.capacity) this.patience = 1;
  }

  private isFull(needed: number): boolean {
    const { space } = this;
    return space.capacity - space.used < LEAST_FREE_SHARE * space.capacity || space.holeFor(needed) === undefined;
  }

  private collectableBytes(): number {
    const frozen = new Set(this.vm.continuations?.maps.frozenCode());
    const mayGo = (code: Code): boolean =>
      code.parts.method.owner.group !== undefined || (!code.isEntrant && frozen.has(code));
    return this.codes.reduce((sum, code) => sum + (code !== undefined && mayGo(code) ? code.length : 0), 0);
  }

  /** The roots of an unloadable method's code belong to its group as well, which must not free them again. */
  private freeRoots(dead: readonly Code[]): void {
    const freed = new Set<Root>();
    const groups = new Set<ClassGroup | undefined>();
    for (const { parts } of dead) {
      for (const root of parts.roots) freed.add(root);
      if (parts.roots.length > 0) groups.add(parts.method.owner.group);
    }
    for (const group of groups) group?.disown(freed);
    for (const root of freed) this.vm.heap.roots.remove(root);
  }
}
