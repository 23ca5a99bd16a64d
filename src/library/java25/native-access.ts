// From Java 24 on, binding a JNI method needs native access, as a restricted method of the foreign API does.
import type { Method } from "../../runtime/classes/method.ts";
import { callStatic } from "../../runtime/frames/library-calls.ts";
import { staticMethods } from "../../runtime/library/members.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";

const ReflectionMethod = staticMethods("jdk/internal/reflect/Reflection", {
  ensureNativeAccess: "(Ljava/lang/Class;Ljava/lang/Class;Ljava/lang/String;Z)V",
});

/** Makes the check of `ClassLoader.findNative`. */
export function checkNativeAccess(thread: Thread, { owner, name }: Method): Steps | undefined {
  if (owner.loader.isBoot) return undefined;
  const { vm } = thread;
  const mirror = vm.mirrorOf(owner);
  return callStatic(thread, ReflectionMethod.ensureNativeAccess, mirror, mirror, vm.strings.create(name), true);
}
