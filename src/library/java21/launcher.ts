// From Java 21 on, `main` may be an instance method, and may have no parameter. The launcher's helper says which.
import type { Klass } from "../../runtime/classes/klass.ts";
import type { Method } from "../../runtime/classes/method.ts";
import { call } from "../../runtime/frames/calls.ts";
import { lookUpMethod, selectMethod } from "../../runtime/linking/selection.ts";
import { allocateInstance } from "../../runtime/objects/allocation.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";

export const LAUNCHER_HELPER = "sun/launcher/LauncherHelper";

export interface MainForm {
  readonly isStatic: boolean;
  readonly takesArguments: boolean;
}

export function* callMainOfForm(
  thread: Thread,
  mainClass: Klass,
  args: readonly string[],
  form: MainForm,
): Steps<unknown> {
  const { vm } = thread;
  const main = lookUpMethod(mainClass, "main", form.takesArguments ? "([Ljava/lang/String;)V" : "()V") as Method;
  const parameters = (): number[] => (form.takesArguments ? [vm.objects.stringArrayOf(args)] : []);
  if (form.isStatic) return yield* call(thread, main, parameters());
  const instance = thread.handle(yield* allocateInstance(thread, mainClass));
  yield* call(thread, mainClass.method("<init>", "()V"), [instance.ref]);
  return yield* call(thread, selectMethod(vm, mainClass, main), [instance.ref, ...parameters()]);
}
