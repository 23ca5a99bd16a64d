// `StackWalker` as Java 17 and 21 have it: a frame is a class or has a `MemberName`, and a batch is told by its end.
import type { Ref } from "../../../heap/layout.ts";
import { Hint, type Method } from "../../../runtime/classes/method.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { linkToMethod, memberOf } from "../../natives/invoke/member-names.ts";
import { fillElement } from "../../natives/lang/stack-traces.ts";
import { doStackWalk, Mode, openWalk, WALKER, Walk, type WalkedPosition } from "../../natives/lang/stack-walks.ts";

const FrameInfoField = instanceFields("java/lang/StackFrameInfo", { memberName: "reference", bci: "int" });
const LiveInfoField = instanceFields("java/lang/LiveStackFrameInfo", { monitors: "reference" });

/** Fills up to `count` elements of `frames` from `start` on, and returns where they end. */
function fillBatch(vm: Runtime, walk: Walk, count: number, start: number, frames: Ref): number {
  const { objects } = vm;
  const { mode } = walk;
  return walk.take(start, Math.min(start + count, objects.length(frames)), (position, index) => {
    const { method } = position;
    if (mode & Mode.GET_CALLER_CLASS && index === start && method.has(Hint.callerSensitive)) {
      const name = `${method.owner.binaryName}.${method.name}${method.descriptor}`;
      throw exception(
        "UnsupportedOperationException",
        `StackWalker::getCallerClass called from @CallerSensitive ${name} method`,
      );
    }
    if (mode & Mode.CLASS_INFO_ONLY) objects.setElement(frames, index, vm.mirrorOf(method.owner));
    else fillFrameInfo(vm, objects.element(frames, index), position);
  });
}

function fillFrameInfo(vm: Runtime, info: Ref, { method, bci, monitors }: WalkedPosition): void {
  linkToMethod(vm, vm.objects.getRef(info, FrameInfoField.memberName), method);
  vm.objects.setInt(info, FrameInfoField.bci, method.hasCode ? bci : 0);
  if (monitors === undefined) return;
  const objects = monitors.map(({ ref }) => ref);
  vm.objects.setRef(info, LiveInfoField.monitors, vm.objects.arrayOf(vm.bootClass("java/lang/Object"), objects));
}

export function callStackWalk(
  thread: Thread,
  self: Ref,
  walk: Walk,
  skip: number,
  count: number,
  start: number,
  frames: Ref,
): Steps<Ref> {
  walk.skip(skip);
  const end = fillBatch(thread.vm, walk, count, start, frames);
  return doStackWalk(thread, self, walk, skip, count, start, end);
}

export const stackWalkerNatives = [
  staticNatives("java/lang/StackStreamFactory", { "checkStackWalkModes()Z": () => true }),
  instanceNatives(WALKER, {
    "callStackWalk(JIII[Ljava/lang/Object;)Ljava/lang/Object;": (thread, self, mode, ...batch) =>
      callStackWalk(thread, self, new Walk(thread, Number(mode)), ...batch),
    "fetchStackFrames(JJII[Ljava/lang/Object;)I": ({ vm }, _, _mode, anchor, count, start, frames) =>
      fillBatch(vm, openWalk(vm, anchor), count, start, frames),
  }),
  staticNatives("java/lang/StackTraceElement", {
    "initStackTraceElement(Ljava/lang/StackTraceElement;Ljava/lang/StackFrameInfo;)V": ({ vm }, element, info) => {
      const method = memberOf(vm, vm.objects.getRef(info, FrameInfoField.memberName)) as Method;
      fillElement(vm, element, { method, bci: vm.objects.getInt(info, FrameInfoField.bci) });
    },
  }),
];
