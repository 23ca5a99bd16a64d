// The queues of a monitor that is contended or waited on. They are linked lists, since one may hold a great many virtual
// threads, any of which can leave it.
import type { Thread } from "./thread.ts";

/** A thread that waits for a monitor. A subclass stands for a virtual thread that has left its carrier. */
export class Entrant {
  /** Set when the entrant has been woken once and lost the race. The next release hands a thread the monitor at once. */
  hasLost = false;
  isGranted = false;
  isNotified = false;
  queue: Queue | undefined = undefined;
  previous: Entrant | undefined = undefined;
  next: Entrant | undefined = undefined;

  /** `thread` is undefined for an unmounted entrant, which gets the two calls below in place of the scheduler's. */
  constructor(readonly thread: Thread | undefined) {}

  /** The entrant now waits to enter. */
  notified(): void {}

  /** The monitor has been released, and the entrant is to try again. */
  released(): void {}
}

class Queue {
  private first: Entrant | undefined = undefined;
  private last: Entrant | undefined = undefined;

  get isEmpty(): boolean {
    return this.first === undefined;
  }

  push(entrant: Entrant): void {
    this.join(this.last, entrant);
    this.join(entrant, undefined);
    entrant.queue = this;
  }

  unshift(entrant: Entrant): void {
    this.join(entrant, this.first);
    this.join(undefined, entrant);
    entrant.queue = this;
  }

  shift(): Entrant | undefined {
    const { first } = this;
    if (first !== undefined) this.remove(first);
    return first;
  }

  remove(entrant: Entrant): void {
    this.join(entrant.previous, entrant.next);
    entrant.queue = entrant.previous = entrant.next = undefined;
  }

  private join(before: Entrant | undefined, after: Entrant | undefined): void {
    if (before === undefined) this.first = after;
    else before.next = after;
    if (after === undefined) this.last = before;
    else after.previous = before;
  }
}

export class Queues {
  /** Those that wait to enter: threads, and unmounted virtual threads. */
  readonly entering = new Queue();
  readonly unmounted = new Queue();
  /** Those in `Object.wait`. */
  readonly waiting = new Queue();

  /** Queues `entrant` to enter. */
  admit(entrant: Entrant): void {
    const queue = entrant.thread === undefined ? this.unmounted : this.entering;
    if (entrant.hasLost) queue.unshift(entrant);
    else queue.push(entrant);
  }
}
