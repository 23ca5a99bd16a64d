// A constant-pool entry resolves once, and every later attempt has the same outcome, a failure included (JVMS 5.4.3).
// `Klass.resolved` holds the outcomes, by the entry's index or by a call site's key.
import type { ClassFile } from "../../classfile/class-file.ts";
import { type ConstantPool, Tag } from "../../classfile/constant-pool.ts";
import { NULL, type Ref } from "../../heap/layout.ts";
import type { Root } from "../../heap/spaces.ts";
import type { Klass } from "../classes/klass.ts";
import { ThrowableField } from "../library/fields.ts";
import { exception, type JavaException, thrown } from "../objects/exceptions.ts";
import { materialize } from "../objects/throwables.ts";
import type { Runtime } from "../runtime.ts";
import type { Steps, Thread } from "../threads/thread.ts";

export const poolOf = (klass: Klass): ConstantPool => (klass.file as ClassFile).pool;

/** A throwable's class and message, which are all that HotSpot keeps of a failed resolution's error and its cause. */
class Remembered {
  private readonly className: string;
  private readonly message: string | undefined;
  /** Only a throwable of a program's own class is kept as the same object. */
  private readonly original: Root;

  constructor(vm: Runtime, { group }: Klass, error: JavaException, defaultMessage?: string) {
    const klass = vm.exceptionClass(error);
    this.className = klass.name;
    this.message = messageOf(vm, error) ?? defaultMessage;
    this.original = klass.loader.isBoot ? 0 : vm.heap.roots.add(error.ref, group?.roots);
  }

  recall(vm: Runtime, cause: Ref = NULL): JavaException {
    return this.original === 0 ? exception(this.className, this.message, cause) : thrown(vm.root(this.original));
  }
}

export const messageOf = (vm: Runtime, { ref, message }: JavaException): string | undefined =>
  ref === NULL ? message : vm.strings.optionalText(vm.objects.getRef(ref, ThrowableField.detailMessage));

/** A `LinkageError` from resolving an entry. Each later attempt fails in the same way. */
class Failure {
  private readonly error: Remembered;
  private readonly cause: Remembered | undefined;

  constructor(vm: Runtime, from: Klass, key: number, error: JavaException) {
    const pool = poolOf(from);
    // A key beyond the pool is a call site's, and HotSpot keeps no cause for a call site's failure.
    const isEntry = key < pool.count;
    const cause = error.ref === NULL ? error.cause : vm.objects.getRef(error.ref, ThrowableField.cause);
    this.error = new Remembered(vm, from, error, isEntry ? entryName(pool, key) : undefined);
    this.cause = isEntry && cause !== NULL && cause !== error.ref ? new Remembered(vm, from, thrown(cause)) : undefined;
  }

  *repeat(thread: Thread): Steps<JavaException> {
    const { vm } = thread;
    return this.error.recall(vm, this.cause === undefined ? NULL : yield* materialize(thread, this.cause.recall(vm)));
  }
}

function entryName(pool: ConstantPool, index: number): string {
  const tag = pool.tag(index);
  if (tag === Tag.MethodHandle) return pool.memberName(pool.methodHandle(index).member);
  return tag === Tag.Dynamic ? pool.memberName(index) : pool.text(index);
}

/** Runs `resolve` unless `key` has an outcome. When threads race, the first outcome stands for all. */
export function* resolveOnce<Outcome extends object | Root>(
  thread: Thread,
  from: Klass,
  key: number,
  resolve: () => Steps<Outcome>,
): Steps<Outcome> {
  const { vm } = thread;
  const { resolved } = from;
  if (!resolved.has(key)) {
    try {
      const outcome = yield* resolve();
      if (!resolved.has(key)) resolved.set(key, outcome);
    } catch (error) {
      if (!vm.isException(error, "java/lang/LinkageError")) throw error;
      if (!resolved.has(key)) {
        resolved.set(key, new Failure(vm, from, key, error));
        throw error;
      }
    }
  }
  const outcome = resolved.get(key);
  if (outcome instanceof Failure) throw yield* outcome.repeat(thread);
  return outcome as Outcome;
}
