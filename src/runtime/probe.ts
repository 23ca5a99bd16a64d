import type { Method } from "./classes/method.ts";
import type { Thread } from "./threads/thread.ts";

/** A tool that stops threads at instructions of its choice. */
export interface Probe {
  /** Takes the place of `Engine.run`, and answers each `breakpoint` message itself. */
  run(thread: Thread): void;
  /**
   * The bcis before which compiled code must send `breakpoint`. A method that gets a list, even an empty one, keeps its
   * locals after their last use.
   */
  breakpointsIn(method: Method): readonly number[] | undefined;
}
