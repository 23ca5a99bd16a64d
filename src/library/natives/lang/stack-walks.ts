// `StackWalker` takes frames in batches, while the frames that it walks wait below it. Releases differ in how a batch
// is asked for, and in what stands for a frame.

import type { Ref } from "../../../heap/layout.ts";
import type { Klass } from "../../../runtime/classes/klass.ts";
import { Hint } from "../../../runtime/classes/method.ts";
import type { Position } from "../../../runtime/engine.ts";
import { Frame, FrameKind } from "../../../runtime/frames/frames.ts";
import { callSpecial } from "../../../runtime/frames/library-calls.ts";
import { instanceMethods } from "../../../runtime/library/members.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Handle, Steps, Thread } from "../../../runtime/threads/thread.ts";
import { hasFrame, monitorsThroughout, suspendedView } from "./stack-views.ts";

export const WALKER = "java/lang/StackStreamFactory$AbstractStackWalker";

const WalkerMethod = instanceMethods(WALKER, { doStackWalk: "(JIIII)Ljava/lang/Object;" });

export enum Mode {
  CLASS_INFO_ONLY = 0x2,
  GET_CALLER_CLASS = 0x4,
  SHOW_HIDDEN_FRAMES = 0x20,
  FILL_LIVE_STACK_FRAMES = 0x100,
}

/** The library walks live frames only to report a pinned thread's monitors, so locals and operands are not given. */
export interface WalkedPosition extends Position {
  readonly monitors?: readonly Handle[];
}

/** The walks in progress, by the anchor that Java holds. */
class Walks {
  readonly open = new Map<bigint, Walk>();
  lastAnchor = 0n;
}

const isWalker = ({ loader, name, superclass }: Klass): boolean =>
  loader.isBoot && (name === "java/lang/StackWalker" || name === WALKER || superclass?.name === WALKER);

/** Lazy, as most walks stop near the top. The walk ends with the oldest frame of the `continuations`th continuation. */
function* ownPositions(thread: Thread, continuations: number, isLive: boolean): Generator<WalkedPosition, void> {
  const held = isLive
    ? monitorsThroughout(thread).map(({ object, depth }) => ({ depth, handle: thread.handle(object) }))
    : [];
  let depth = -1;
  let isInWalker = true;
  let left = continuations;
  for (const frame = new Frame(thread); frame.kind !== FrameKind.none; frame.next()) {
    if (frame.continuation !== 0 && --left === 0) return;
    for (const position of frame.positions) {
      isInWalker &&= isWalker(position.method.owner);
      if (!hasFrame(position.method)) continue;
      depth++;
      if (isInWalker) continue;
      yield isLive
        ? { ...position, monitors: held.flatMap((one) => (one.depth === depth ? one.handle : [])) }
        : position;
    }
  }
}

export class Walk {
  private positions: Iterator<WalkedPosition, void>;

  /** Walks the thread's own stack, which may be cut off after some of the continuations that are mounted on it. */
  constructor(
    private readonly thread: Thread,
    readonly mode: number,
    continuations = Number.POSITIVE_INFINITY,
  ) {
    this.positions = ownPositions(thread, continuations, (mode & Mode.FILL_LIVE_STACK_FRAMES) !== 0);
  }

  /** Goes on with the frames of a continuation that is not mounted. The library moves from a child to its parent. */
  enter(continuation: Ref): void {
    this.positions = suspendedView(this.thread.vm, continuation).positions.values();
  }

  /** Gives `fill` the next positions, for the indices from `start` up to `limit`, and returns where they end. */
  take(start: number, limit: number, fill: (position: WalkedPosition, index: number) => void): number {
    let index = start;
    while (index < limit) {
      const { done, value: position } = this.positions.next();
      if (done) break;
      if (this.mode & Mode.SHOW_HIDDEN_FRAMES || !position.method.has(Hint.hidden)) fill(position, index++);
    }
    return index;
  }

  skip(count: number): void {
    this.take(0, count, () => {});
  }
}

/** Calls the walker back with its first batch. Until that call ends, `openWalk` finds the walk. */
export function* doStackWalk(
  thread: Thread,
  walker: Ref,
  walk: Walk,
  ...batch: [skip: number, count: number, start: number, end: number]
): Steps<Ref> {
  const walks = thread.vm.service(Walks);
  const anchor = ++walks.lastAnchor;
  walks.open.set(anchor, walk);
  try {
    return yield* callSpecial(thread, walker, WalkerMethod.doStackWalk, anchor, ...batch);
  } finally {
    walks.open.delete(anchor);
  }
}

export function openWalk(vm: Runtime, anchor: bigint): Walk {
  const walk = vm.service(Walks).open.get(anchor);
  if (walk === undefined) throw exception("InternalError", "doStackWalk: corrupted buffers");
  return walk;
}
