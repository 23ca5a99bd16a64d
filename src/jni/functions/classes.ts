// The functions on classes and on the VM itself.
import { BasicType, sourceMethodName } from "../../classfile/descriptor.ts";
import { NULL, type Ref } from "../../heap/layout.ts";
import { defineClass, loadClass } from "../../runtime/classes/class-loading.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import type { Method } from "../../runtime/classes/method.ts";
import { Frame } from "../../runtime/frames/frames.ts";
import { ClassField } from "../../runtime/library/fields.ts";
import { initialize } from "../../runtime/linking/initialization.ts";
import { lookUpMethod } from "../../runtime/linking/selection.ts";
import { exception } from "../../runtime/objects/exceptions.ts";
import type { Steps } from "../../runtime/threads/thread.ts";
import type { Arguments } from "../arguments.ts";
import type { Env } from "../env.ts";
import type { Define, Shared } from "../function-table.ts";
import { decodeUtf } from "../modified-utf8.ts";

/** The pointers of a `JNINativeMethod`, by index. */
enum Registration {
  name,
  descriptor,
  function,
  length,
}

export function defineClasses(define: Define, { backEnd, javaVm, libraries }: Shared): void {
  define("GetVersion", BasicType.int, ({ vm }) => vm.library.release.jniVersion);
  define("GetJavaVM", "status", ({ memory }, args) => memory.setPointer(args.pointer(), javaVm.address));
  define("FindClass", BasicType.reference, findClass);
  define("DefineClass", BasicType.reference, function* ({ vm, thread, memory }, args) {
    const [name, loader] = [args.text(), vm.loaderOf(args.object())];
    const bytes = memory.bytes(args.pointer(), Math.max(args.int(), 0)).slice();
    const definition = { name, bytes, protectionDomain: NULL, source: undefined, isHidden: false };
    return vm.mirrorOf(yield* defineClass(thread, loader, definition));
  });
  define("GetSuperclass", BasicType.reference, ({ vm }, args) => {
    const { superclass, isInterface } = args.klass();
    return superclass === undefined || isInterface ? NULL : vm.mirrorOf(superclass);
  });
  define("IsAssignableFrom", BasicType.boolean, (_, args) => args.klass().isSubtypeOf(args.klass()));
  define("GetModule", BasicType.reference, ({ vm }, args) =>
    vm.objects.getRef(vm.mirrorOf(args.klass()), ClassField.module),
  );

  define("RegisterNatives", "status", ({ memory }, args) => {
    const [klass, first, count] = [args.klass(), args.pointer(), args.int()];
    for (let i = 0; i < count; i++) {
      const pointer = (part: Registration): number =>
        memory.pointer(first + (i * Registration.length + part) * backEnd.pointerSize);
      const text = (part: Registration): string => decodeUtf(memory.string(pointer(part)));
      const method = nativeMethod(klass, text(Registration.name), text(Registration.descriptor));
      const address = pointer(Registration.function);
      if (address === 0) libraries.unbind(method);
      else libraries.bind(method, address);
    }
  });
  define("UnregisterNatives", "status", (_, args) => {
    for (const method of args.klass().methods) libraries.unbind(method);
  });
}

/** Looks in the loader of the native method's class. */
function* findClass({ vm, thread }: Env, args: Arguments): Steps<Ref> {
  const name = args.text();
  if (name === undefined) throw exception("NoClassDefFoundError", "No class name given");
  const { loader } = new Frame(thread).method.owner;
  const klass = yield* loadClass(thread, loader, name.replace(/^L(.+);$/s, "$1"));
  if (klass.bottom.file !== undefined) yield* initialize(thread, klass.bottom);
  return vm.mirrorOf(klass);
}

function nativeMethod(klass: Klass, name: string, descriptor: string): Method {
  const method = lookUpMethod(klass, name, descriptor);
  if (method?.isNative) return method;
  const qualified = `${klass.binaryName}.${name}`;
  const isWellFormed = /^\((\[*([ZBCSIJFD]|L[^;]+;))*\)(V|\[*([ZBCSIJFD]|L[^;]+;))$/.test(descriptor);
  const described = isWellFormed ? sourceMethodName(qualified, descriptor) : qualified + descriptor;
  const problem = method === undefined ? "name or signature does not match" : "is not declared as native";
  throw exception("NoSuchMethodError", `Method '${described}' ${problem}`);
}
