// The natives of `java.lang.Class`.
import { binaryName, packageOf } from "../../../classfile/descriptor.ts";
import { NULL, ObjectLayout, type Ref } from "../../../heap/layout.ts";
import { findClass } from "../../../runtime/classes/class-loading.ts";
import type { Klass } from "../../../runtime/classes/klass.ts";
import { ClassField } from "../../../runtime/library/fields.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { initialize } from "../../../runtime/linking/initialization.ts";
import { instanceNatives, type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { VmOptions } from "../../../runtime/options.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import {
  attributeArray,
  declaredConstructors,
  declaredFields,
  declaredMethods,
  genericSignature,
  isRecord,
  mirrorArray,
  newReflectionObject,
} from "./members.ts";
import { recordComponents } from "./record-components.ts";

const CLASS = "java/lang/Class";

const ConstantPoolField = instanceFields("jdk/internal/reflect/ConstantPool", { constantPoolOop: "reference" });

/** Whether a loader is worth asking for this internal name. `findClass` judges the names of arrays. */
const isClassName = (name: string): boolean => name[0] === "[" || !/^$|^\/|\/\/|[;[]/.test(name);

function* forName(thread: Thread, string: Ref, shouldInitialize: boolean, loader: Ref): Steps<Ref> {
  const { vm } = thread;
  const given = vm.strings.text(string);
  if (given.includes("/")) throw exception("ClassNotFoundException", given);
  const name = given.replaceAll(".", "/");
  if (!isClassName(name)) throw exception("ClassNotFoundException", name);
  const counterpart = loader === NULL ? vm.library.release.counterpartOf(vm, name) : undefined;
  const klass = yield* findClass(thread, vm.loaderOf(loader), counterpart ?? name);
  if (shouldInitialize) yield* initialize(thread, klass);
  return vm.mirrorOf(klass);
}

/** The last flag for the class decides, else that for its nearest package, else the default for its kind of loader. */
function assertionStatus({ assertions, systemAssertions }: VmOptions, klass: Klass): boolean {
  const flag = (wanted: string): boolean | undefined => assertions.findLast(({ name }) => name === wanted)?.enabled;
  let status = flag(klass.binaryName);
  let scope = klass.name;
  do {
    scope = packageOf(scope);
    status ??= flag(`${binaryName(scope)}...`);
  } while (scope.includes("/"));
  return status ?? (klass.loader.isBoot ? systemAssertions : (flag("") ?? false));
}

export const classNatives: readonly NativeTable[] = [
  staticNatives(CLASS, {
    "registerNatives()V": () => {},
    "forName0(Ljava/lang/String;ZLjava/lang/ClassLoader;Ljava/lang/Class;)Ljava/lang/Class;": forName,
    "getPrimitiveClass(Ljava/lang/String;)Ljava/lang/Class;": ({ vm }, string) => {
      const name = vm.strings.text(string);
      const klass = vm.primitiveClasses.find((primitive) => primitive?.name === name);
      if (klass === undefined) throw exception("ClassNotFoundException", name);
      return vm.mirrorOf(klass);
    },
    "desiredAssertionStatus0(Ljava/lang/Class;)Z": ({ vm }, mirror) => {
      const klass = vm.klassOfMirror(mirror);
      return klass.file !== undefined && assertionStatus(vm.options, klass);
    },
  }),
  instanceNatives(CLASS, {
    "isInstance(Ljava/lang/Object;)Z": ({ vm }, self, object) =>
      object !== NULL &&
      vm.dispatch.isSubtype(vm, vm.arena.klassRecord(object + ObjectLayout.klass), vm.klassOfMirror(self).address),
    "isAssignableFrom(Ljava/lang/Class;)Z": ({ vm }, self, other) =>
      vm.klassOfMirror(other).isSubtypeOf(vm.klassOfMirror(self)),
    "isHidden()Z": ({ vm }, self) => vm.klassOfMirror(self).isHidden,
    "isRecord0()Z": ({ vm }, self) => isRecord(vm.klassOfMirror(self)),
    "initClassName()Ljava/lang/String;": ({ vm }, self) => {
      const name = vm.strings.literal(vm.klassOfMirror(self).binaryName);
      vm.objects.setRef(self, ClassField.name, name);
      return name;
    },
    "getSuperclass()Ljava/lang/Class;": ({ vm }, self) => {
      const { superclass, isInterface } = vm.klassOfMirror(self);
      return superclass === undefined || isInterface ? NULL : vm.mirrorOf(superclass);
    },
    "getInterfaces0()[Ljava/lang/Class;": ({ vm }, self) => mirrorArray(vm, vm.klassOfMirror(self).interfaces),

    "getGenericSignature0()Ljava/lang/String;": ({ vm }, self) => genericSignature(vm, vm.klassOfMirror(self)),
    "getRawAnnotations()[B": ({ vm }, self) => attributeArray(vm, vm.klassOfMirror(self), "RuntimeVisibleAnnotations"),
    "getRawTypeAnnotations()[B": ({ vm }, self) =>
      attributeArray(vm, vm.klassOfMirror(self), "RuntimeVisibleTypeAnnotations"),
    *"getConstantPool()Ljdk/internal/reflect/ConstantPool;"(thread, self) {
      const { vm } = thread;
      const klass = vm.klassOfMirror(self);
      if (klass.file === undefined) return NULL;
      const pool = yield* newReflectionObject(thread, "jdk/internal/reflect/ConstantPool");
      vm.objects.setRef(pool, ConstantPoolField.constantPoolOop, vm.mirrorOf(klass));
      return pool;
    },

    "getDeclaredFields0(Z)[Ljava/lang/reflect/Field;": (thread, self, publicOnly) =>
      declaredFields(thread, thread.vm.klassOfMirror(self), publicOnly),
    "getDeclaredMethods0(Z)[Ljava/lang/reflect/Method;": (thread, self, publicOnly) =>
      declaredMethods(thread, thread.vm.klassOfMirror(self), publicOnly),
    "getDeclaredConstructors0(Z)[Ljava/lang/reflect/Constructor;": (thread, self, publicOnly) =>
      declaredConstructors(thread, thread.vm.klassOfMirror(self), publicOnly),
    "getRecordComponents0()[Ljava/lang/reflect/RecordComponent;": (thread, self) =>
      recordComponents(thread, thread.vm.klassOfMirror(self)),
  }),
];
