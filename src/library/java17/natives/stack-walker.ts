// `StackWalker` takes frames in batches, while the frames that it walks wait below it.
import type { Ref } from "../../../heap/layout.ts";
import type { Klass } from "../../../runtime/classes/klass.ts";
import { Hint, type Method } from "../../../runtime/classes/method.ts";
import type { Position } from "../../../runtime/engine.ts";
import { Frame, FrameKind } from "../../../runtime/frames/frames.ts";
import { callSpecial } from "../../../runtime/frames/library-calls.ts";
import { instanceFields, instanceMethods } from "../../../runtime/library/members.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { linkToMethod, memberOf } from "../../natives/invoke/member-names.ts";
import { fillElement } from "../../natives/lang/stack-traces.ts";

const WALKER = "java/lang/StackStreamFactory$AbstractStackWalker";

const FrameInfoField = instanceFields("java/lang/StackFrameInfo", { memberName: "reference", bci: "int" });

const WalkerMethod = instanceMethods(WALKER, { doStackWalk: "(JIIII)Ljava/lang/Object;" });

enum Mode {
  FILL_CLASS_REFS_ONLY = 0x2,
  GET_CALLER_CLASS = 0x4,
  SHOW_HIDDEN_FRAMES = 0x20,
}

type Walk = Iterator<Position, void>;

/** The walks in progress, by the anchor that Java holds. */
class Walks {
  readonly open = new Map<bigint, Walk>();
  lastAnchor = 0n;
}

const isWalker = ({ loader, name, superclass }: Klass): boolean =>
  loader.isBoot && (name === "java/lang/StackWalker" || name === WALKER || superclass?.name === WALKER);

/** Lazy, as most walks stop near the top. */
function* positions(thread: Thread, mode: number): Walk {
  let isInWalker = true;
  for (const frame = new Frame(thread); frame.kind !== FrameKind.none; frame.next()) {
    for (const position of frame.positions) {
      const { method } = position;
      isInWalker &&= isWalker(method.owner);
      if (isInWalker || method.info === undefined) continue;
      if (mode & Mode.SHOW_HIDDEN_FRAMES || !method.has(Hint.hidden)) yield position;
    }
  }
}

/** Fills up to `count` elements of `frames` from `start` on, and returns where they end. */
function fillBatch(vm: Runtime, walk: Walk, mode: number, count: number, start: number, frames: Ref): number {
  const { objects } = vm;
  const limit = Math.min(start + count, objects.length(frames));
  for (let index = start; index < limit; index++) {
    const { done, value: position } = walk.next();
    if (done) return index;
    const { method } = position;
    if (mode & Mode.GET_CALLER_CLASS && index === start && method.has(Hint.callerSensitive)) {
      const name = `${method.owner.binaryName}.${method.name}${method.descriptor}`;
      throw exception(
        "UnsupportedOperationException",
        `StackWalker::getCallerClass called from @CallerSensitive ${name} method`,
      );
    }
    if (mode & Mode.FILL_CLASS_REFS_ONLY) objects.setElement(frames, index, vm.mirrorOf(method.owner));
    else fillFrameInfo(vm, objects.element(frames, index), position);
  }
  return limit;
}

function fillFrameInfo(vm: Runtime, info: Ref, { method, bci }: Position): void {
  linkToMethod(vm, vm.objects.getRef(info, FrameInfoField.memberName), method);
  vm.objects.setInt(info, FrameInfoField.bci, method.hasCode ? bci : 0);
}

function* callStackWalk(
  thread: Thread,
  self: Ref,
  mode: bigint,
  skip: number,
  count: number,
  start: number,
  frames: Ref,
): Steps<Ref> {
  const { vm } = thread;
  const walks = vm.service(Walks);
  const walk = positions(thread, Number(mode));
  for (let i = 0; i < skip; i++) walk.next();
  const end = fillBatch(vm, walk, Number(mode), count, start, frames);
  const anchor = ++walks.lastAnchor;
  walks.open.set(anchor, walk);
  try {
    return yield* callSpecial(thread, self, WalkerMethod.doStackWalk, anchor, skip, count, start, end);
  } finally {
    walks.open.delete(anchor);
  }
}

export const stackWalkerNatives = [
  staticNatives("java/lang/StackStreamFactory", { "checkStackWalkModes()Z": () => true }),
  instanceNatives(WALKER, {
    "callStackWalk(JIII[Ljava/lang/Object;)Ljava/lang/Object;": callStackWalk,
    "fetchStackFrames(JJII[Ljava/lang/Object;)I": ({ vm }, _, mode, anchor, count, start, frames) => {
      const walk = vm.service(Walks).open.get(anchor);
      if (walk === undefined) throw exception("InternalError", "doStackWalk: corrupted buffers");
      return fillBatch(vm, walk, Number(mode), count, start, frames);
    },
  }),
  staticNatives("java/lang/StackTraceElement", {
    "initStackTraceElement(Ljava/lang/StackTraceElement;Ljava/lang/StackFrameInfo;)V": ({ vm }, element, info) => {
      const method = memberOf(vm, vm.objects.getRef(info, FrameInfoField.memberName)) as Method;
      fillElement(vm, element, { method, bci: vm.objects.getInt(info, FrameInfoField.bci) });
    },
  }),
];
