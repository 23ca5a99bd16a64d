// The small routines of `Thread` and `VirtualThread` that came with virtual threads.
import { ThreadLayout } from "../../../../runtime/layout.ts";
import { D, Reg } from "../../operands.ts";
import { thread } from "../registers.ts";
import type { Emitter, RoutineTable } from "./routine.ts";

const doNothing: Emitter = (asm) => asm.ret();

const get =
  (offset: ThreadLayout): Emitter =>
  (asm) => {
    asm.mov(D, Reg.rax, thread(offset));
    asm.ret();
  };

const setToLastArgument =
  (offset: ThreadLayout): Emitter =>
  (asm, { args }) => {
    asm.store(D, thread(offset), args[args.length - 1]);
    asm.ret();
  };

export const virtualThreadRoutines = (): RoutineTable => ({
  "notifyJvmtiStart()V": doNothing,
  "notifyJvmtiEnd()V": doNothing,
  "notifyJvmtiMount(Z)V": doNothing,
  "notifyJvmtiUnmount(Z)V": doNothing,
  "notifyJvmtiHideFrames(Z)V": doNothing,
  "notifyJvmtiDisableSuspend(Z)V": doNothing,
});

/** Of `Thread`. */
export const carrierRoutines = (): RoutineTable => ({
  "currentCarrierThread()Ljava/lang/Thread;": get(ThreadLayout.object),
  "setCurrentThread(Ljava/lang/Thread;)V": setToLastArgument(ThreadLayout.current),
  "scopedValueCache()[Ljava/lang/Object;": get(ThreadLayout.scopedValueCache),
  "setScopedValueCache([Ljava/lang/Object;)V": setToLastArgument(ThreadLayout.scopedValueCache),
  "ensureMaterializedForStackWalk(Ljava/lang/Object;)V": doNothing,
});
