// Linking and initializing classes (JVMS 5.4 and 5.5).
import type { ClassFile } from "../../classfile/class-file.ts";
import { BasicType } from "../../classfile/descriptor.ts";
import { ClassRejected } from "../../classfile/verifier/errors.ts";
import { verifyClass } from "../../classfile/verifier/verify.ts";
import { NULL, type Ref } from "../../heap/layout.ts";
import { setState } from "../classes/class-builder.ts";
import { findClassNow, loadClass } from "../classes/class-loading.ts";
import { ClassState, type Klass } from "../classes/klass.ts";
import { call } from "../frames/calls.ts";
import { ThreadField, ThrowableField } from "../library/fields.ts";
import { exception, JavaException } from "../objects/exceptions.ts";
import type { Runtime } from "../runtime.ts";
import { type Steps, type Thread, ThreadStatus } from "../threads/thread.ts";
import { constrainOverrides } from "./preparation.ts";
import { declaresDefaults } from "./selection.ts";

export function* linkClass(thread: Thread, klass: Klass): Steps {
  if (klass.state !== ClassState.loaded) return;
  const { vm } = thread;
  const { loader, superclass } = klass;
  if (superclass?.state === ClassState.loaded) yield* linkClass(thread, superclass);
  for (const parent of klass.interfaces) if (parent.state === ClassState.loaded) yield* linkClass(thread, parent);
  if (!klass.isMagic && (klass.needsVerification || vm.options.verify === "all")) {
    try {
      yield* verifyClass(
        klass.file as ClassFile,
        {
          self: klass,
          dialect: vm.library.release.errors.verifier,
          load: (name) => loadClass(thread, loader, name),
          loaded: (name) => findClassNow(vm, loader, name),
        },
        klass.verdict,
      );
      klass.verdict = undefined;
    } catch (error) {
      throw error instanceof ClassRejected ? exception(error.errorClass, error.message) : error;
    }
  }
  constrainOverrides(vm, klass);
  if (klass.state === ClassState.loaded) setState(vm, klass, ClassState.linked);
}

/** On return the class is initialized, or this thread is in the middle of initializing it. */
export function* initialize(thread: Thread, klass: Klass): Steps {
  if (klass.isInitialized) return;
  const { vm } = thread;
  yield* linkClass(thread, klass);
  while (klass.initializer !== undefined && klass.initializer !== thread) {
    klass.waiters ??= [];
    klass.waiters.push(thread);
    yield* vm.scheduler.block(thread, ThreadStatus.runnable);
  }
  if (klass.state === ClassState.erroneous) {
    throw exception(
      "NoClassDefFoundError",
      `Could not initialize class ${klass.binaryName}`,
      vm.root(klass.initializationError),
    );
  }
  if (klass.state !== ClassState.linked) return;

  klass.initializer = thread;
  setState(vm, klass, ClassState.initializing);
  try {
    setConstantValues(vm, klass);
    if (!klass.isInterface) {
      if (klass.superclass !== undefined) yield* initialize(thread, klass.superclass);
      yield* initializeInterfaces(thread, klass);
    }
    const initializer = klass.declaredMethod("<clinit>", "()V");
    if (initializer !== undefined) yield* call(thread, initializer, []);
  } catch (error) {
    finish(vm, klass, ClassState.erroneous);
    if (!(error instanceof JavaException)) throw error;
    if (error.ref !== NULL)
      klass.initializationError = vm.heap.roots.add(describeFailure(thread, error.ref), klass.group?.roots);
    throw vm.isException(error, "java/lang/Error")
      ? error
      : exception("ExceptionInInitializerError", undefined, (error as JavaException).ref);
  }
  finish(vm, klass, ClassState.initialized);
}

/** Initializes the superinterfaces that declare default methods, each after its own superinterfaces. */
function* initializeInterfaces(thread: Thread, klass: Klass): Steps {
  for (const parent of klass.interfaces) {
    if (parent.interfaces.length > 0) yield* initializeInterfaces(thread, parent);
    if (!parent.isInitialized && declaresDefaults(parent)) yield* initialize(thread, parent);
  }
}

function finish(vm: Runtime, klass: Klass, state: ClassState): void {
  klass.initializer = undefined;
  setState(vm, klass, state);
  for (const waiter of klass.waiters ?? []) vm.scheduler.wake(waiter);
  klass.waiters = undefined;
}

function setConstantValues(vm: Runtime, klass: Klass): void {
  const file = klass.file as ClassFile;
  const { pool } = file;
  for (const { isStatic, info, type, offset } of klass.fields) {
    const index = isStatic && info !== undefined ? file.indexAttribute("ConstantValue", info.attributes) : 0;
    if (index === 0) continue;
    if (type === BasicType.reference) vm.arena.setInt(offset, vm.strings.literal(pool.text(index)));
    else if (type === BasicType.long || type === BasicType.double)
      vm.arena.i32.set([pool.lowInt(index), pool.int(index)], offset >> 2);
    else vm.arena.setInt(offset, type === BasicType.boolean ? pool.int(index) & 1 : pool.int(index));
  }
}

/** The cause that later uses of the class report: the failure's name, message, thread and trace. */
function describeFailure({ vm, object }: Thread, failure: Ref): Ref {
  const { objects, strings } = vm;
  const detail = strings.optionalText(objects.getRef(failure, ThrowableField.detailMessage));
  const threadName = object === NULL ? "main" : strings.optionalText(objects.getRef(object, ThreadField.name));
  const message = `Exception ${vm.klassOf(failure).binaryName}${detail === undefined ? "" : `: ${detail}`} [in thread "${threadName}"]`;
  const error = objects.allocate(vm.bootClass("java/lang/ExceptionInInitializerError"));
  objects.setRef(error, ThrowableField.detailMessage, strings.create(message));
  objects.setRef(error, ThrowableField.backtrace, objects.getRef(failure, ThrowableField.backtrace));
  objects.setInt(error, ThrowableField.depth, objects.getInt(failure, ThrowableField.depth));
  return error;
}
