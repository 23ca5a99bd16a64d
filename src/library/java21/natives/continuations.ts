// The natives of `Continuation` and `VirtualThread`. On the native engine, routines do the common cases of most.
import { Continuations } from "../../../runtime/continuations/continuations.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { instanceNatives, type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { THREAD } from "../../natives/lang/threads.ts";

export const VIRTUAL_THREAD = "java/lang/VirtualThread";

export const CarrierField = instanceFields(THREAD, { cont: "reference" });

export function continuationsOf(vm: Runtime): Continuations {
  vm.continuations ??= new Continuations(vm);
  return vm.continuations;
}

export const continuationNatives = (): NativeTable[] => [
  staticNatives("jdk/internal/vm/Continuation", {
    "registerNatives()V": () => {},
    "enterSpecial(Ljdk/internal/vm/Continuation;ZZ)V": (thread, continuation, _isContinue, isVirtual) =>
      continuationsOf(thread.vm).enter(thread, continuation, isVirtual),
    "doYield()I": (thread) => continuationsOf(thread.vm).yield(thread),
    "isPinned0(Ljdk/internal/vm/ContinuationScope;)I": (thread, scope) =>
      continuationsOf(thread.vm).isPinned(thread, thread.vm.objects.getRef(thread.object, CarrierField.cont), scope),
    "pin()V": (thread) => thread.vm.continuations?.changeCriticalSections(thread, 1),
    "unpin()V": (thread) => thread.vm.continuations?.changeCriticalSections(thread, -1),
  }),
  staticNatives(VIRTUAL_THREAD, { "registerNatives()V": () => {} }),
  // There is no JVM TI agent to tell.
  instanceNatives(VIRTUAL_THREAD, {
    "notifyJvmtiStart()V": () => {},
    "notifyJvmtiEnd()V": () => {},
    "notifyJvmtiMount(Z)V": () => {},
    "notifyJvmtiUnmount(Z)V": () => {},
    "notifyJvmtiHideFrames(Z)V": () => {},
  }),
];
