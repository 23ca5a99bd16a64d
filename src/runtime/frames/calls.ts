// Calls from the runtime into Java. Each goes through the call stub and suspends its caller.
import { BasicType } from "../../classfile/descriptor.ts";
import { NULL } from "../../heap/layout.ts";
import type { Method } from "../classes/method.ts";
import { ThreadLayout } from "../layout.ts";
import { Message } from "../messages.ts";
import { exception, thrown } from "../objects/exceptions.ts";
import { readValue, type Value, writeSlot } from "../objects/values.ts";
import type { Steps, Thread } from "../threads/thread.ts";

/**
 * Calls exactly `method`, whose class is initialized or being initialized. The receiver comes first in `args`.
 * What Java throws comes out as a `JavaException`.
 */
export function* call<Result extends Value = number>(
  thread: Thread,
  method: Method,
  args: readonly Value[],
): Steps<Result> {
  const { vm, block } = thread;
  const { arena } = vm;
  if (!thread.hasStackRoom) throw exception("StackOverflowError");
  const { parameterTypes, returnType } = method.signature;
  let at = block + ThreadLayout.parameters;
  let next = 0;
  if (!method.isStatic) {
    arena.setWord(at, args[next++] as number);
    at += 8;
  }
  for (const type of parameterTypes) {
    // A long or double lies in the second of its two slots.
    if (type === BasicType.long || type === BasicType.double) at += 8;
    writeSlot(arena, type, at, args[next++]);
    at += 8;
  }
  arena.setInt(block + ThreadLayout.argument0, vm.recordOf(method));
  thread.message = Message.method_entry;
  thread.inRuntime = false;
  thread.tieContinuation(1);
  yield;
  thread.tieContinuation(-1);
  const throwable = thread.exception;
  thread.exception = NULL;
  if (throwable !== NULL) throw thrown(throwable);
  return readValue(arena, returnType, block + ThreadLayout.result) as Result;
}
