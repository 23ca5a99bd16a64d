// What a seed decides: which thread runs next, and for how many accesses to shared memory.
import type { Thread } from "../../../runtime/threads/thread.ts";

/** No turn is longer than 2 to this power. */
const LONGEST_TURN = 10;
/** No thread is favoured over another by more than 2 to this power. */
const GREATEST_BIAS = 10;
const TURNS_PER_MOOD = 200;

/**
 * One race needs two threads in close step, and another needs one held back while the other gets far ahead. Uniform
 * choices give only the first, so the length of turns and the bias among threads are themselves drawn, as a mood.
 */
interface Mood {
  readonly turnBits: number;
  readonly biasBits: number;
  readonly weights: Map<Thread, number>;
  turnsLeft: number;
}

export class Choices {
  private state: number;
  private mood: Mood | undefined = undefined;

  constructor(seed: number) {
    this.state = scramble(seed);
  }

  /** 32 bits. */
  next(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return scramble(this.state);
  }

  /** The next choice starts a new mood. */
  forgetMood(): void {
    this.mood = undefined;
  }

  /** An index into `threads`. */
  pick(threads: readonly Thread[]): number {
    const { weights, biasBits } = this.currentMood();
    let total = 0;
    for (const thread of threads) {
      const weight = weights.get(thread) ?? 1 << this.below(biasBits + 1);
      weights.set(thread, weight);
      total += weight;
    }
    let index = -1;
    for (let left = this.below(total); left >= 0; ) left -= weights.get(threads[++index]) as number;
    return index;
  }

  /** At least 1. Each order of magnitude is as likely as any other. */
  turnLength(): number {
    const mood = this.currentMood();
    if (--mood.turnsLeft === 0) this.forgetMood();
    return 1 + this.below(1 << this.below(mood.turnBits + 1));
  }

  private currentMood(): Mood {
    this.mood ??= {
      turnBits: 1 + this.below(LONGEST_TURN),
      biasBits: this.below(2) * GREATEST_BIAS,
      weights: new Map(),
      turnsLeft: TURNS_PER_MOOD,
    };
    return this.mood;
  }

  private below(limit: number): number {
    return Math.floor((this.next() / 2 ** 32) * limit);
  }
}

/** MurmurHash3's finalizer. */
function scramble(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return (second ^ (second >>> 16)) >>> 0;
}
