// Calls a native method's function with the arguments in its frame.
import { BasicType } from "../../classfile/descriptor.ts";
import type { Method } from "../classes/method.ts";
import { ThreadLayout } from "../layout.ts";
import type { NativeFunction } from "../natives.ts";
import { exception } from "../objects/exceptions.ts";
import { readValue, type Value, writeSlot } from "../objects/values.ts";
import type { Runtime } from "../runtime.ts";
import type { Steps, Thread } from "../threads/thread.ts";
import { InterpretedFrame } from "./layout.ts";

/** Runs the top frame's native method. If its function is a generator, returns the steps that remain. */
export function callNative(thread: Thread): Steps | undefined {
  const { vm } = thread;
  const { arena } = vm;
  const fp = thread.topFrame;
  const method = vm.methodAt(arena.methodRecord(fp + InterpretedFrame.method));
  const { parameterTypes, returnType } = method.signature;
  const parameters: Value[] = [];
  let at = arena.pointer(fp + InterpretedFrame.locals) + 8;
  if (!method.isStatic) {
    at -= 8;
    parameters.push(arena.int(at));
  }
  for (let i = 0; i < parameterTypes.length; i++) {
    const type = parameterTypes[i];
    at -= type === BasicType.long || type === BasicType.double ? 16 : 8;
    parameters.push(readValue(arena, type, at));
  }
  vm.counts?.countNative(method);
  const result = (method.native ?? link(vm, method))(thread, ...parameters);
  if (typeof result === "object") return finish(thread, returnType, result as Steps<Value>);
  writeSlot(arena, returnType, thread.block + ThreadLayout.result, result as Value);
  return undefined;
}

function* finish(thread: Thread, type: BasicType, steps: Steps<Value>): Steps {
  writeSlot(thread.vm.arena, type, thread.block + ThreadLayout.result, yield* steps);
}

function link(vm: Runtime, method: Method): NativeFunction {
  if (method.isAbstract)
    throw exception("AbstractMethodError", `Missing implementation of resolved method 'abstract ${method.sourceName}'`);
  method.native = vm.library.findNative(method) ?? vm.nativeInterface?.findNative(method);
  if (method.native === undefined) throw exception("UnsatisfiedLinkError", `'${method.sourceName}'`);
  return method.native;
}
