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
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";

export const WALKER = "java/lang/StackStreamFactory$AbstractStackWalker";

const WalkerMethod = instanceMethods(WALKER, { doStackWalk: "(JIIII)Ljava/lang/Object;" });

export enum Mode {
  CLASS_INFO_ONLY = 0x2,
  GET_CALLER_CLASS = 0x4,
  SHOW_HIDDEN_FRAMES = 0x20,
}

export type Walk = Iterator<Position, void>;

/** The walks in progress, by the anchor that Java holds. */
class Walks {
  readonly open = new Map<bigint, Walk>();
  lastAnchor = 0n;
}

const isWalker = ({ loader, name, superclass }: Klass): boolean =>
  loader.isBoot && (name === "java/lang/StackWalker" || name === WALKER || superclass?.name === WALKER);

/** Lazy, as most walks stop near the top. */
export function* newWalk(thread: Thread, mode: number, skip: number): Walk {
  let isInWalker = true;
  let toSkip = skip;
  for (const frame = new Frame(thread); frame.kind !== FrameKind.none; frame.next()) {
    for (const position of frame.positions) {
      const { method } = position;
      isInWalker &&= isWalker(method.owner);
      if (isInWalker || method.info === undefined) continue;
      if ((mode & Mode.SHOW_HIDDEN_FRAMES || !method.has(Hint.hidden)) && toSkip-- <= 0) yield position;
    }
  }
}

/** Gives `fill` the walk's next positions, for the indices from `start` up to `limit`, and returns where they end. */
export function takeBatch(
  walk: Walk,
  start: number,
  limit: number,
  fill: (position: Position, index: number) => void,
): number {
  for (let index = start; index < limit; index++) {
    const { done, value: position } = walk.next();
    if (done) return index;
    fill(position, index);
  }
  return limit;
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
