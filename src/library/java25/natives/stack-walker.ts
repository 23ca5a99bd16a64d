// `StackWalker` as Java 25 has it: a frame is a `ClassFrameInfo`, which holds a class or a `ResolvedMethodName`, and a
// batch is told by its number of frames.

import type { MethodRecord, Ref } from "../../../heap/layout.ts";
import { Hint, type Method } from "../../../runtime/classes/method.ts";
import type { Position } from "../../../runtime/engine.ts";
import { ResolvedMethodField } from "../../../runtime/library/fields.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { newWalk } from "../../java21/natives/stack-walker.ts";
import { MemberFlag, methodFlags } from "../../natives/invoke/member-names.ts";
import { fillElement } from "../../natives/lang/stack-traces.ts";
import { doStackWalk, Mode, openWalk, WALKER, type Walk } from "../../natives/lang/stack-walks.ts";

const FRAME_INFO = "java/lang/StackFrameInfo";
const RESOLVED_METHOD = "java/lang/invoke/ResolvedMethodName";

const ClassInfoField = instanceFields("java/lang/ClassFrameInfo", { classOrMemberName: "reference", flags: "int" });
const FrameInfoField = instanceFields(FRAME_INFO, { name: "reference", type: "reference", bci: "int" });
const HoldingField = instanceFields(RESOLVED_METHOD, { vmholder: "reference" });

/** The bits of `ClassFrameInfo.flags` that describe the method. The others are the library's. */
const MEMBER_INFO_FLAGS = 0xffffff;

function newResolvedMethod(vm: Runtime, method: Method): Ref {
  const resolved = vm.objects.allocate(vm.bootClass(RESOLVED_METHOD));
  vm.objects.setInt(resolved, ResolvedMethodField.vmtarget, vm.recordOf(method));
  vm.objects.setRef(resolved, HoldingField.vmholder, vm.mirrorOf(method.owner));
  return resolved;
}

function methodOf(vm: Runtime, info: Ref): Method {
  const resolved = vm.objects.getRef(info, ClassInfoField.classOrMemberName);
  return vm.methodAt(vm.objects.getInt(resolved, ResolvedMethodField.vmtarget) as MethodRecord);
}

function fillFrameInfo(vm: Runtime, info: Ref, mode: number, { method, bci }: Position): void {
  const { objects } = vm;
  const kept = objects.getInt(info, ClassInfoField.flags) & ~MEMBER_INFO_FLAGS;
  const hidden = method.has(Hint.hidden) ? MemberFlag.hidden : 0;
  objects.setInt(info, ClassInfoField.flags, kept | hidden | methodFlags(method));
  if (mode & Mode.CLASS_INFO_ONLY) objects.setRef(info, ClassInfoField.classOrMemberName, vm.mirrorOf(method.owner));
  else {
    objects.setRef(info, ClassInfoField.classOrMemberName, newResolvedMethod(vm, method));
    objects.setInt(info, FrameInfoField.bci, method.hasCode ? bci : 0);
  }
}

/** Fills the elements of `frames` from `start` up to `size`, as far as the walk goes, and returns their number. */
function fillBatch(vm: Runtime, walk: Walk, size: number, start: number, frames: Ref): number {
  const { objects } = vm;
  const end = walk.take(start, Math.min(size, objects.length(frames)), (position, index) =>
    fillFrameInfo(vm, objects.element(frames, index), walk.mode, position),
  );
  return end - start;
}

function expand({ vm }: Thread, info: Ref): void {
  const { name, descriptor } = methodOf(vm, info);
  const { objects, strings } = vm;
  objects.setRef(info, FrameInfoField.name, strings.literal(name));
  // The library replaces the descriptor with a `MethodType`, and only asks for a frame that has neither name nor type.
  objects.setRef(info, FrameInfoField.type, strings.create(descriptor));
}

export const stackWalkerNatives = [
  instanceNatives(WALKER, {
    "callStackWalk(IILjdk/internal/vm/ContinuationScope;Ljdk/internal/vm/Continuation;II[Ljava/lang/Object;)Ljava/lang/Object;":
      (thread, self, mode, skip, scope, continuation, size, start, frames) => {
        const walk = newWalk(thread, mode, scope, continuation);
        walk.skip(skip);
        const count = fillBatch(thread.vm, walk, size, start, frames);
        return doStackWalk(thread, self, walk, skip, count, start, start + count);
      },
    "fetchStackFrames(IJIII[Ljava/lang/Object;)I": ({ vm }, _, _mode, anchor, _lastCount, size, start, frames) =>
      fillBatch(vm, openWalk(vm, anchor), size, start, frames),
  }),
  instanceNatives(FRAME_INFO, { "expandStackFrameInfo()V": expand }),
  staticNatives("java/lang/StackTraceElement", {
    "initStackTraceElement(Ljava/lang/StackTraceElement;Ljava/lang/StackFrameInfo;)V": ({ vm }, element, info) => {
      fillElement(vm, element, { method: methodOf(vm, info), bci: vm.objects.getInt(info, FrameInfoField.bci) });
    },
  }),
];
