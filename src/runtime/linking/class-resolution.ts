// Resolves references to classes (JVMS 5.4.3.1). `resolveClassNow` runs no Java code, so the compilers can use it too;
// `resolveClass` may call a class loader.
import { Acc } from "../../classfile/access.ts";
import type { ClassFile } from "../../classfile/class-file.ts";
import { findClassNow, loadClass } from "../classes/class-loading.ts";
import { describePlaces } from "../classes/descriptions.ts";
import { Klass } from "../classes/klass.ts";
import { exception, type JavaException } from "../objects/exceptions.ts";
import type { Runtime } from "../runtime.ts";
import type { Steps, Thread } from "../threads/thread.ts";
import { canAccessClass, describeModuleBarrier } from "./access.ts";
import { poolOf, resolveOnce } from "./outcomes.ts";

/** The library's own references are known to be sound. */
export const isTrusted = (from: Klass): boolean => from.loader.isBoot;

/** The class that entry `index` names, if resolving it takes no Java code and succeeds. */
export function resolveClassNow(vm: Runtime, from: Klass, index: number): Klass | undefined {
  const known = from.resolved.get(index);
  if (known !== undefined) return known instanceof Klass ? known : undefined;
  const file = from.file as ClassFile;
  const name = file.pool.text(index);
  const klass = name === file.name ? from : findClassNow(vm, from.loader, name);
  if (klass === undefined || !(isTrusted(from) || canAccessClass(from, klass))) return undefined;
  from.resolved.set(index, klass);
  return klass;
}

export function* resolveClass(thread: Thread, from: Klass, index: number): Steps<Klass> {
  return (
    resolveClassNow(thread.vm, from, index) ??
    (yield* resolveOnce(thread, from, index, function* () {
      const klass = yield* loadClass(thread, from.loader, poolOf(from).text(index));
      checkClassAccess(thread.vm, from, klass);
      return klass;
    }))
  );
}

/** Why `from` may not refer to `klass`, if it may not. */
export function classAccessError(vm: Runtime, from: Klass, klass: Klass): JavaException | undefined {
  if (isTrusted(from) || canAccessClass(from, klass)) return undefined;
  const { bottom } = klass;
  return exception(
    "IllegalAccessError",
    bottom.flags & Acc.PUBLIC
      ? describeModuleBarrier(vm, from, bottom)
      : `failed to access class ${bottom.binaryName} from class ${from.binaryName} (${describePlaces(vm, bottom, from)})`,
  );
}

export function checkClassAccess(vm: Runtime, from: Klass, klass: Klass): void {
  const error = classAccessError(vm, from, klass);
  if (error !== undefined) throw error;
}
