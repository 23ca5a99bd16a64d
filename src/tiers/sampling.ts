// When L2 is worth its cost. Each tick of the clock that finds a method's L1 code running is a sample, and L2 takes a
// method once its samples add up to about the time that compiling it will take.
import type { Block } from "../classfile/type-flow.ts";
import { type Code, codeOf, Tier } from "../jit/code.ts";
import type { Site } from "../jit/sites.ts";
import type { Frame } from "../runtime/frames/frames.ts";
import type { Versions } from "./versions.ts";

/** A method needs `L2Threshold` more samples for each so many bytes that L1 has compiled of it. */
const BYTES_PER_THRESHOLD = 400;
/** The clock does not see the time that the runtime takes to reach one of L1's handlers, and L2 would save that time. */
const SAMPLES_PER_CATCH = 0.002;
/** In milliseconds. Polls that come faster are not the clock's. */
const MIN_SAMPLE_GAP = 0.5;
/** A loop gets L2 code of its own after this share of the samples that its method needed. */
const LOOP_SHARE = 0.5;

/** The blocks that start where the frame's outermost method stands. A `jsr` subroutine has one for each caller. */
const blocksAt = ({ parts }: Code, site: Site): readonly Block[] =>
  parts.method.flow.blocksAt(site.positions[site.scope.depth].bci);

/** Whether the poll at `site` is a back edge's, and not the method entry's. */
const isInLoop = (code: Code, site: Site): boolean =>
  code.parts.tier === Tier.l1 ? code.parts.entrances.has(blocksAt(code, site)[0]) : site.bci !== 0;

export class Sampling {
  private lastSample = 0;

  constructor(
    private readonly versions: Versions,
    /** `-XX:L2Threshold`. */
    private readonly threshold: number,
  ) {}

  /** Whether a poll that comes now counts as a tick of the clock. */
  takeTick(now: number): boolean {
    if (now < this.lastSample + MIN_SAMPLE_GAP) return false;
    this.lastSample = now;
    return true;
  }

  /** Credits a tick to the frame that has polled at `site`. The cursor `frame` may move on. */
  sample(frame: Frame, code: Code, site: Site): void {
    this.credit(code, 1);
    if (isInLoop(code, site)) return;
    // The time before a method's entry was its caller's, and inlining would save the call.
    frame.next();
    this.credit(codeOf(frame), 1);
  }

  /** L1's `code` has caught an exception. */
  caught(code: Code): void {
    this.credit(code, SAMPLES_PER_CATCH);
  }

  /** The loop at which a frame that has polled at `site` should move to L2: it stays in L1 while new calls do not. */
  loopToOptimize(code: Code, site: Site): Block | undefined {
    if (code.parts.tier !== Tier.l1 || !isInLoop(code, site)) return undefined;
    const blocks = blocksAt(code, site);
    const { optimized, loops } = this.versions.of(code.parts.method);
    const isWanted = loops?.has(blocks[0]) || (optimized !== undefined && this.isRipe(code, LOOP_SHARE));
    return isWanted && blocks.length === 1 ? blocks[0] : undefined;
  }

  private credit(code: Code | undefined, samples: number): void {
    if (code?.parts.tier !== Tier.l1) return;
    this.versions.of(code.parts.method).samples += samples;
    if (this.isRipe(code, 1)) this.versions.optimized(code.parts.method);
  }

  private isRipe({ parts }: Code, share: number): boolean {
    const needed = this.threshold * (1 + parts.size / BYTES_PER_THRESHOLD);
    return this.versions.of(parts.method).samples >= share * needed;
  }
}
