// A stack as a dump shows it. A carrier's frames and those of the virtual thread on it are shown apart.
import { NULL, type Ref } from "../../../heap/layout.ts";
import { Hint, type Method } from "../../../runtime/classes/method.ts";
import type { Position } from "../../../runtime/engine.ts";
import { Frame, FrameKind, type Frames, withFrames } from "../../../runtime/frames/frames.ts";
import { LockRecord } from "../../../runtime/frames/layout.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";

/** Both lists are newest first. The references are good until the next `yield`. */
export interface StackView {
  readonly positions: Position[];
  /** `depth` is the place in `positions` of the activation that took the monitor, or -1 if C took it. */
  readonly monitors: { readonly object: Ref; readonly depth: number }[];
}

/** On HotSpot, entering a continuation and yielding leave no frame of a native method. */
export const hasFrame = (method: Method): boolean =>
  method.info !== undefined && !(method.isNative && method.owner.name === "jdk/internal/vm/Continuation");

/** Whether a virtual thread is mounted on the thread. */
export const isCarrying = (thread: Thread): boolean => thread.continuation !== 0 && thread.current !== thread.object;

/** The view of a thread's own frames, and that of the virtual thread that it carries. */
export function viewsOf(thread: Thread): { own: StackView; mounted: StackView | undefined } {
  const [first, second] = split(thread);
  return { own: second ?? first, mounted: second !== undefined && isCarrying(thread) ? first : undefined };
}

/** The monitors of all the thread's frames, with depths that count on from a virtual thread's frames to its carrier's. */
export function monitorsThroughout(thread: Thread): StackView["monitors"] {
  let newer = 0;
  return split(thread).flatMap(({ positions, monitors }) => {
    const held = monitors
      .filter(({ depth }) => depth >= 0)
      .map(({ object, depth }) => ({ object, depth: newer + depth }));
    newer += positions.length;
    return held;
  });
}

/** The view of a continuation that is not mounted, without its children. */
export function suspendedView(vm: Runtime, continuation: Ref): StackView {
  const frames = vm.continuations?.framesOf(continuation);
  return frames === undefined ? { positions: [], monitors: [] } : split(frames)[0];
}

/** As in a throwable's trace, there are no hidden frames and the depth is limited. A hidden frame's monitors go to its caller. */
export function asTrace({ options }: Runtime, view: StackView): StackView {
  const positions: Position[] = [];
  const depths = view.positions.map((position) =>
    position.method.has(Hint.hidden) ? positions.length : positions.push(position) - 1,
  );
  positions.length = Math.min(positions.length, options.maxTraceDepth || positions.length);
  const monitors = view.monitors.map(({ object, depth }) => ({ object, depth: depth < 0 ? depth : depths[depth] }));
  return { positions, monitors: monitors.filter(({ depth }) => depth < positions.length) };
}

/** A new view begins after a virtual thread's oldest frame. */
function split(frames: Frames): StackView[] {
  const { arena } = frames.vm;
  let view: StackView = { positions: [], monitors: [] };
  const views = [view];
  let record = frames.lockTop;
  const take = (depth: number): void => {
    const object = arena.ref(record + LockRecord.object);
    if (object !== NULL) view.monitors.push({ object, depth });
    record = arena.pointer(record + LockRecord.link);
  };
  withFrames(frames, () => {
    for (const frame = new Frame(frames); frame.kind !== FrameKind.none; frame.next()) {
      const { positions } = frame;
      while (record < frame.fp) {
        const holder = frame.kind === FrameKind.compiled ? frame.code.lockHolder(frame, record) : 0;
        take(
          view.positions.length + positions.slice(0, holder + 1).filter(({ method }) => hasFrame(method)).length - 1,
        );
      }
      for (const position of positions) if (hasFrame(position.method)) view.positions.push(position);
      // An empty record ends a continuation's list, and leads to the list of the stack below.
      if (frame.continuation !== 0 && record !== frames.lastLock) take(-1);
      if (frame.startsVirtualThread) {
        view = { positions: [], monitors: [] };
        views.push(view);
      }
    }
    while (record !== frames.lastLock) take(-1);
  });
  return views;
}
