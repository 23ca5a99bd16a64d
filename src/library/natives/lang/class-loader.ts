// The natives of `ClassLoader`: defining classes, finding loaded ones, and the settings for assertions.
import { BasicType } from "../../../classfile/descriptor.ts";
import { NULL, type Ref } from "../../../heap/layout.ts";
import { defineClass, findBootClass } from "../../../runtime/classes/class-loading.ts";
import type { Klass } from "../../../runtime/classes/klass.ts";
import { construct } from "../../../runtime/frames/library-calls.ts";
import { BufferField, ClassField } from "../../../runtime/library/fields.ts";
import { type InstanceField, instanceFields, libraryConstructor } from "../../../runtime/library/members.ts";
import { initialize, linkClass } from "../../../runtime/linking/initialization.ts";
import { nestHostOf } from "../../../runtime/linking/nests.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { nativeBytes } from "../native-memory.ts";

const NEW_DIRECTIVES = libraryConstructor("java/lang/AssertionStatusDirectives", "()V");

const DirectivesField = instanceFields("java/lang/AssertionStatusDirectives", {
  classes: "reference",
  classEnabled: "reference",
  packages: "reference",
  packageEnabled: "reference",
  deflt: "boolean",
});

/** The flags of `defineClass0`. */
enum Lookup {
  NESTMATE_CLASS = 1,
  HIDDEN_CLASS = 2,
  STRONG_LOADER_LINK = 4,
}

const internalName = (vm: Runtime, name: Ref): string | undefined =>
  vm.strings.optionalText(name)?.replaceAll(".", "/");

const mirrorOrNull = (vm: Runtime, klass: Klass | undefined): Ref => (klass === undefined ? NULL : vm.mirrorOf(klass));

export function copyOfRange(vm: Runtime, array: Ref, offset: number, length: number): Uint8Array {
  const bytes = vm.objects.bytes(array);
  if (length < 0) throw exception("ArrayIndexOutOfBoundsException");
  if (offset < 0 || offset + length > bytes.length) {
    const region = `Array region ${offset}..${offset + length}`;
    throw exception("ArrayIndexOutOfBoundsException", `${region} out of bounds for length ${bytes.length}`);
  }
  return bytes.slice(offset, offset + length);
}

export function* define(
  thread: Thread,
  loader: Ref,
  name: Ref,
  bytes: Uint8Array,
  protectionDomain: Ref,
  source: Ref,
): Steps<Ref> {
  const { vm } = thread;
  const klass = yield* defineClass(thread, vm.loaderOf(loader), {
    name: internalName(vm, name),
    bytes,
    protectionDomain,
    source: vm.strings.optionalText(source),
    isHidden: false,
  });
  return vm.mirrorOf(klass);
}

/** What `Lookup.defineClass` and `Lookup.defineHiddenClass` come to. */
function* defineThroughLookup(
  thread: Thread,
  loader: Ref,
  lookupMirror: Ref,
  name: Ref,
  array: Ref,
  offset: number,
  length: number,
  protectionDomain: Ref,
  initializes: boolean,
  flags: number,
  classData: Ref,
): Steps<Ref> {
  const { vm } = thread;
  const lookup = vm.klassOfMirror(lookupMirror);
  const data = thread.handle(classData);
  const isHidden = (flags & Lookup.HIDDEN_CLASS) !== 0;
  const klass = yield* defineClass(thread, vm.loaderOf(loader), {
    name: internalName(vm, name),
    bytes: copyOfRange(vm, array, offset, length),
    protectionDomain,
    source: lookup.binaryName,
    isHidden,
    isWeak: isHidden && (flags & Lookup.STRONG_LOADER_LINK) === 0,
  });
  if (isHidden) {
    if (flags & Lookup.NESTMATE_CLASS) klass.nestHost = yield* nestHostOf(thread, lookup);
    vm.objects.setRef(vm.mirrorOf(klass), ClassField.classData, data.ref);
  }
  yield* initializes ? initialize(thread, klass) : linkClass(thread, klass);
  return vm.mirrorOf(klass);
}

/** `-ea` and `-da`, for a loader that is about to change its own settings. */
function* retrieveDirectives(thread: Thread): Steps<Ref> {
  const { objects, options } = thread.vm;
  const directives = yield* construct(thread, NEW_DIRECTIVES);
  const fill = (
    names: InstanceField<"reference">,
    switches: InstanceField<"reference">,
    settings: typeof options.assertions,
  ): void => {
    const enabled = objects.newPrimitiveArray(BasicType.boolean, settings.length);
    objects.bytes(enabled).set(settings.map((setting) => Number(setting.enabled)));
    objects.setRef(directives, switches, enabled);
    objects.setRef(directives, names, objects.stringArrayOf(settings.map(({ name }) => name.replace(/\.\.\.$/, ""))));
  };
  const named = options.assertions.filter(({ name }) => name !== "");
  fill(
    DirectivesField.classes,
    DirectivesField.classEnabled,
    named.filter(({ name }) => !name.endsWith("...")),
  );
  fill(
    DirectivesField.packages,
    DirectivesField.packageEnabled,
    named.filter(({ name }) => name.endsWith("...")),
  );
  objects.setBoolean(
    directives,
    DirectivesField.deflt,
    options.assertions.findLast(({ name }) => name === "")?.enabled ?? false,
  );
  return directives;
}

export const classLoaderNatives = [
  staticNatives("java/lang/ClassLoader", {
    "registerNatives()V": () => {},
    "defineClass0(Ljava/lang/ClassLoader;Ljava/lang/Class;Ljava/lang/String;[BIILjava/security/ProtectionDomain;ZILjava/lang/Object;)Ljava/lang/Class;":
      defineThroughLookup,
    "defineClass1(Ljava/lang/ClassLoader;Ljava/lang/String;[BIILjava/security/ProtectionDomain;Ljava/lang/String;)Ljava/lang/Class;":
      (thread, loader, name, array, offset, length, domain, source) =>
        define(thread, loader, name, copyOfRange(thread.vm, array, offset, length), domain, source),
    "defineClass2(Ljava/lang/ClassLoader;Ljava/lang/String;Ljava/nio/ByteBuffer;IILjava/security/ProtectionDomain;Ljava/lang/String;)Ljava/lang/Class;":
      (thread, loader, name, buffer, offset, length, domain, source) => {
        const start = thread.vm.objects.getLong(buffer, BufferField.address) + BigInt(offset);
        return define(thread, loader, name, nativeBytes(thread.vm, start, length).slice(), domain, source);
      },
    "findBootstrapClass(Ljava/lang/String;)Ljava/lang/Class;": ({ vm }, name) =>
      name === NULL ? NULL : mirrorOrNull(vm, findBootClass(vm, internalName(vm, name) as string)),
    "retrieveDirectives()Ljava/lang/AssertionStatusDirectives;": retrieveDirectives,
  }),
  instanceNatives("java/lang/ClassLoader", {
    "findLoadedClass0(Ljava/lang/String;)Ljava/lang/Class;": ({ vm }, self, name) =>
      mirrorOrNull(vm, vm.loaderOf(self).classes.get(internalName(vm, name) ?? "")),
  }),
];
