// Running code never calls the runtime. It leaves a message and up to two arguments in its thread's block, and returns
// to the frame manager.
import type { KlassRecord, MethodRecord, Ref } from "../heap/layout.ts";

/**
 * What the frame manager and an engine tell each other, through the thread block. The first five are named as in
 * HotSpot's Zero.
 */
export enum Message {
  /** To the engine: call a method through the call stub. */
  method_entry,
  /** To the engine: go on from the exit frame. */
  method_resume,
  /** Within Zero: call a method. Generated code makes its own calls. */
  call_method,
  /** A method has returned to its entry frame. */
  return_from_method,
  throwing_exception,

  /** Link the instruction at the top frame's bytecode pointer. The result is the opcode to run. */
  resolve,
  /** Run the top frame's native method. */
  call_native,
  allocate_instance,
  allocate_array,
  /** The lengths lie in the thread block's `parameters`. */
  allocate_multi_array,
  monitor_enter,
  monitor_exit,
  /** The top frame is about to return, and its locks could not all be released inline. */
  unlock_frame,
  /** The stack limit was raised to stop the thread. */
  poll,
  /** The thread calls its first JNI method, and has no `JNIEnv` yet. */
  jni_attach,
  /** C calls a JNI function, with the arguments in their registers. */
  jni_function,
  /** For the `Probe`. To an interpreter, the result is the opcode to run. */
  breakpoint,

  stack_overflow,
  null_pointer,
  division_by_zero,
  index_out_of_bounds,
  class_cast,
  array_store,

  // Leaf messages neither collect, throw nor walk the stack, so a stub with no frame may send them.
  /** A call has found its vtable entry empty. */
  fill_vtable,
  /** The pair cache lacks the selected method. */
  select_method,
  /** The pair cache lacks the answer. */
  test_subtype,
  /** Let inline allocation have a number of bytes, if that needs no collection. The result tells whether it may. */
  extend_allocation,
  /** Compiled code calls a method for the first time. */
  link_adapter,

  // `Engine.handle` answers the rest.
  invocation_counter_overflow,
  backedge_counter_overflow,
  /** Compiled code has reached a path that was left out, or has returned into code that is no longer valid. */
  deoptimize,
}

/** Messages are numbered from 0 without a gap, so that a list can hold a stub for each. */
export const messageCount = (): number => Object.keys(Message).length / 2;

/** What a message carries in `argument0` and `argument1` of the thread block. The other messages carry nothing. */
export interface MessageArguments {
  [Message.method_entry]: [method: MethodRecord];
  [Message.throwing_exception]: [exception: Ref];
  [Message.allocate_instance]: [klass: KlassRecord];
  [Message.allocate_array]: [arrayClass: KlassRecord, length: number];
  [Message.allocate_multi_array]: [arrayClass: KlassRecord, dimensions: number];
  [Message.monitor_enter]: [object: Ref, lowHalfOfLockRecordPointer: number];
  [Message.monitor_exit]: [object: Ref];
  [Message.jni_function]: [functionNumber: number];
  [Message.index_out_of_bounds]: [index: number, array: Ref];
  [Message.class_cast]: [object: Ref, klass: KlassRecord];
  [Message.array_store]: [value: Ref];
  [Message.fill_vtable]: [klass: KlassRecord, entryOffset: number];
  [Message.select_method]: [klass: KlassRecord, method: MethodRecord];
  [Message.test_subtype]: [klass: KlassRecord, supertype: KlassRecord];
  [Message.extend_allocation]: [bytes: number];
  [Message.link_adapter]: [method: MethodRecord];
}
