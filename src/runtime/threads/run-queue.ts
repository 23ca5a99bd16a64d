import type { Thread } from "./thread.ts";

/** `Array.shift` copies a long array, so threads are taken off its front this many at a time. */
const BATCH = 1024;

/** The threads that are ready, in the order of their turns. */
export class RunQueue {
  private readonly threads: Thread[] = [];
  /** How many of `threads` have left the queue. */
  private taken = 0;

  get length(): number {
    return this.threads.length - this.taken;
  }

  /** The queue's own array, which may be changed until the next `shift`. */
  get order(): Thread[] {
    this.dropTaken();
    return this.threads;
  }

  push(thread: Thread): void {
    this.threads.push(thread);
  }

  shift(): Thread | undefined {
    if (this.threads.length < BATCH) return this.threads.shift();
    const thread = this.threads[this.taken++];
    if (this.taken === BATCH) this.dropTaken();
    return thread;
  }

  private dropTaken(): void {
    if (this.taken > 0) this.threads.splice(0, this.taken);
    this.taken = 0;
  }
}
