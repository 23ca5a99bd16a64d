// From Java 21 on, `main` may be an instance method, and may have no parameter. The launcher's helper says which.
import { Acc } from "../../classfile/access.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import { call } from "../../runtime/frames/calls.ts";
import { lookUpMethod, selectMethod } from "../../runtime/linking/selection.ts";
import { allocateInstance } from "../../runtime/objects/allocation.ts";
import { exception } from "../../runtime/objects/exceptions.ts";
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
  // The helper has looked by reflection, which can pass over a method that this lookup finds first.
  const main = lookUpMethod(mainClass, "main", form.takesArguments ? "([Ljava/lang/String;)V" : "()V");
  if (main?.isStatic !== form.isStatic) throw exception("NoSuchMethodError", "main");
  const parameters = (): number[] => (form.takesArguments ? [vm.objects.stringArrayOf(args)] : []);
  if (form.isStatic) return yield* call(thread, main, parameters());
  if (mainClass.flags & Acc.ABSTRACT) throw exception("InstantiationException", mainClass.binaryName);
  const instance = thread.handle(yield* allocateInstance(thread, mainClass));
  yield* call(thread, mainClass.method("<init>", "()V"), [instance.ref]);
  return yield* call(thread, selectMethod(vm, mainClass, main), [instance.ref, ...parameters()]);
}
