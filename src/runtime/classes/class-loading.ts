// Loads and defines classes (JVMS 5.3). The boot loader reads the image and runs no Java code. Any other loader is a
// Java object, which the VM asks for a class by name, and which comes back with the bytes to define.
import { ClassFile } from "../../classfile/class-file.ts";
import { BasicType, basicTypeOf, binaryName, packageOf } from "../../classfile/descriptor.ts";
import { ClassRejected } from "../../classfile/verifier/errors.ts";
import { checkFormat } from "../../classfile/verifier/format.ts";
import type { Verdict } from "../../classfile/verifier/verify.ts";
import { NULL, type Ref } from "../../heap/layout.ts";
import { call } from "../frames/calls.ts";
import { libraryMethod } from "../frames/library-calls.ts";
import { instanceMethods } from "../library/members.ts";
import { exception, type JavaException } from "../objects/exceptions.ts";
import type { Runtime } from "../runtime.ts";
import type { RuntimeState } from "../state.ts";
import type { Steps, Thread } from "../threads/thread.ts";
import { arrayClassOf, buildClass } from "./class-builder.ts";
import { describeAncestry, describeKind, describeLoader } from "./descriptions.ts";
import { checkInheritance, checkSupertypeKind } from "./inheritance.ts";
import type { Klass } from "./klass.ts";
import type { Loader } from "./loader.ts";

const LoaderMethod = instanceMethods("java/lang/ClassLoader", { loadClass: "(Ljava/lang/String;)Ljava/lang/Class;" });

export const MAX_DIMENSIONS = 255;

/** Loads a class of the boot loader. That runs no Java code. */
export function findBootClass(vm: RuntimeState, name: string): Klass | undefined {
  const loader = vm.bootLoader;
  const known = loader.classes.get(name);
  if (known !== undefined) return known;
  const module = loader.moduleOf(packageOf(name)).name;
  const path = `${name}.class`;
  const patch = vm.bootSearch?.find(module, path)?.bytes;
  const bytes = patch ?? (module === undefined ? undefined : vm.image.find(module, path));
  if (bytes === undefined) return undefined;
  const file = parse(vm, bytes, name, patch !== undefined);
  if (file.name !== name) throw exception("NoClassDefFoundError", `${name} (wrong name: ${file.name})`);
  const supertypes = supertypeNames(file).map((parent) => vm.bootClass(parent));
  const klass = buildClass(vm, loader, file, supertypes);
  loader.classes.set(name, klass);
  if (vm.options.verboseClass) logLoad(vm, klass, patch === undefined ? `jrt:/${module}` : "boot class path");
  return klass;
}

/** The class that `loader` gives for `name`, if finding it takes no Java code. Array names are accepted. */
export function findClassNow(vm: Runtime, loader: Loader, name: string): Klass | undefined {
  const known = loader.classes.get(name);
  if (known !== undefined) return known;
  if (name[0] === "[") {
    const element = name.lastIndexOf("[") < MAX_DIMENSIONS ? findTypeNow(vm, loader, name.slice(1)) : undefined;
    return element === undefined || element.type === BasicType.void ? undefined : arrayClassOf(vm, element);
  }
  if (loader.isBoot) return findBootClass(vm, name);
  // The built-in loaders pass any package of a boot module straight to the boot loader.
  if (loader.role === "user" || !vm.bootLoader.packages.has(packageOf(name))) return undefined;
  const klass = findBootClass(vm, name);
  if (klass !== undefined) record(vm, loader, klass);
  return klass;
}

function findTypeNow(vm: Runtime, loader: Loader, descriptor: string): Klass | undefined {
  if (descriptor[0] === "[") return findClassNow(vm, loader, descriptor);
  if (descriptor.length === 1) return vm.primitiveClasses[basicTypeOf(descriptor)];
  return /^L[^[].*;$/s.test(descriptor) ? findClassNow(vm, loader, descriptor.slice(1, -1)) : undefined;
}

/** As `Class.forName` without initialization: a missing class is a `ClassNotFoundException`. */
export function* findClass(thread: Thread, loader: Loader, name: string): Steps<Klass> {
  const { vm } = thread;
  const known = findClassNow(vm, loader, name);
  if (known !== undefined) return known;
  const wanted = name[0] === "[" ? /^\[+L([^[].*);$/s.exec(name)?.[1] : name;
  if (wanted !== undefined && !loader.isBoot && !loader.classes.has(wanted)) {
    const object = vm.root(loader.object);
    const loadClass = libraryMethod(vm, LoaderMethod.loadClass);
    const selected = vm.methodAt(vm.dispatch.select(vm, vm.klassOf(object).address, vm.recordOf(loadClass)));
    const mirror = yield* call<Ref>(thread, selected, [object, vm.strings.create(binaryName(wanted))]);
    const klass = mirror === NULL ? undefined : vm.klassOfMirror(mirror);
    if (klass?.name === wanted && !klass.isPrimitive && !loader.classes.has(wanted)) record(vm, loader, klass);
  }
  const klass = findClassNow(vm, loader, name);
  if (klass === undefined) throw exception("ClassNotFoundException", name);
  return klass;
}

/** Loads a class for the VM: a missing one is a `NoClassDefFoundError`. */
export function* loadClass(thread: Thread, loader: Loader, name: string): Steps<Klass> {
  try {
    return yield* findClass(thread, loader, name);
  } catch (error) {
    if (!thread.vm.isException(error, "java/lang/ClassNotFoundException")) throw error;
    throw exception("NoClassDefFoundError", name, error.ref);
  }
}

/** The class, array class or primitive type that a field descriptor, or "V", names. */
export function* loadType(thread: Thread, loader: Loader, descriptor: string): Steps<Klass> {
  if (descriptor.length === 1) return thread.vm.primitiveClasses[basicTypeOf(descriptor)];
  const name = descriptor[0] === "L" ? descriptor.slice(1, -1) : descriptor;
  return findClassNow(thread.vm, loader, name) ?? (yield* loadClass(thread, loader, name));
}

/** Hears what it takes to tell the user that the program has failed for want of another release. */
export interface ClassVersionWatcher {
  /** A class file's version was refused, with this message. */
  rejected(message: string): void;
  /** A thread has ended with an exception, or the VM with a status other than 0. */
  failed(): void;
}

/** Remembers from one run to the next which class files have been found sound. */
export interface Verdicts {
  /** The key of a class file's verdict. Undefined where remembering would cost more than it saves. */
  keyOf(bytes: Uint8Array): string | undefined;
  find(key: string): Verdict | undefined;
  /** Starts the verdict of a class file that has just passed the format checks. */
  add(key: string): Verdict;
}

export interface Definition {
  /** The internal name that the class must have, if the caller gave one. */
  readonly name: string | undefined;
  /** The VM keeps the bytes, so the caller must pass a copy. */
  readonly bytes: Uint8Array;
  readonly protectionDomain: Ref;
  readonly source: string | undefined;
  readonly isHidden: boolean;
  /** For a hidden class that may be unloaded before its loader. */
  readonly isWeak?: boolean;
}

export function* defineClass(thread: Thread, loader: Loader, definition: Definition): Steps<Klass> {
  const { vm, defining } = thread;
  const { isHidden } = definition;
  const protectionDomain = thread.handle(definition.protectionDomain);
  if (!loader.isBoot && !vm.unloader.makeRoom()) throw exception("OutOfMemoryError", "Metaspace");
  const isChecked = vm.options.verify === "all" || !(loader.isBoot || isFromImage(vm, loader, definition));
  // Classes that are generated as the program runs have no source, and may never come again.
  const key =
    isChecked && !isHidden && definition.source !== undefined ? vm.verdicts?.keyOf(definition.bytes) : undefined;
  let verdict = key === undefined ? undefined : vm.verdicts?.find(key);
  const file = parse(vm, definition.bytes, isHidden ? undefined : definition.name, isChecked && verdict === undefined);
  if (key !== undefined && file.isVerbatim) verdict ??= vm.verdicts?.add(key);
  const name = definition.name ?? file.name;
  if (name !== file.name && !isHidden) throw exception("NoClassDefFoundError", `${name} (wrong name: ${file.name})`);
  if (!loader.isTrusted && name.startsWith("java/"))
    throw exception("SecurityException", `Prohibited package name: ${binaryName(packageOf(name))}`);
  if (defining.some((entry) => entry.loader === loader && entry.name === name))
    throw exception("ClassCircularityError", name);

  const supertypes: Klass[] = [];
  defining.push({ loader, name });
  try {
    // Loaders can observe the order, and HotSpot loads the interfaces before the superclass.
    const names = supertypeNames(file);
    for (const parent of [...names.slice(1), ...names.slice(0, 1)]) {
      if (parent === name && !isHidden) throw exception("ClassCircularityError", name);
      const supertype = findClassNow(vm, loader, parent) ?? (yield* loadClass(thread, loader, parent));
      if (isChecked) checkSupertypeKind(vm, file, supertype, supertypes.length === names.length - 1);
      supertypes.push(supertype);
    }
    supertypes.unshift(...supertypes.splice(-1));
  } finally {
    defining.pop();
  }
  const earlier = isHidden ? undefined : loader.classes.get(name);
  if (earlier?.loader === loader) throw duplicate(vm, earlier);
  // The boot loader's hidden classes implement method handles. Call sites use them without a reference, so they stay.
  const group = definition.isWeak && !loader.isBoot ? vm.unloader.createGroup() : loader.group;
  if (group !== undefined) vm.unloader.weigh(group, file.bytes.length);
  const klass = buildClass(vm, loader, file, supertypes, isHidden ? name : undefined, group);
  // Nothing else keeps a weak class alive until the caller has its mirror.
  if (definition.isWeak) thread.handle(vm.mirrorOf(klass));
  if (isChecked) checkInheritance(vm, klass, supertypes);
  // `earlier` came from another loader through this one. HotSpot then describes the new class in its message.
  if (earlier !== undefined) throw duplicate(vm, klass);
  klass.needsVerification = isChecked && vm.options.verify !== "none";
  klass.verdict = verdict;
  if (protectionDomain.ref !== NULL) {
    klass.protectionDomain = vm.heap.roots.add(protectionDomain.ref, group?.roots);
    vm.library.release.completeMirror(vm, klass);
  }
  if (!isHidden) record(vm, loader, klass);
  if (vm.options.verboseClass) logLoad(vm, klass, definition.source ?? "__JVM_DefineClass__");
  return klass;
}

function duplicate(vm: Runtime, klass: Klass): JavaException {
  const message = `attempted duplicate ${describeKind(klass)} definition for ${klass.binaryName}. (${describeAncestry(vm, klass)})`;
  return exception("LinkageError", `loader ${describeLoader(vm, klass.loader)} ${message}`);
}

/** The other built-in loaders define some of the library's modules, which are as sound as the boot loader's. */
function isFromImage(vm: Runtime, loader: Loader, { name, source, isHidden }: Definition): boolean {
  if (loader.role === "user" || isHidden || name === undefined || vm.bootSearch !== undefined) return false;
  return source?.startsWith("jrt:/") === true && loader.moduleOf(packageOf(name)).location === source;
}

function parse(vm: RuntimeState, bytes: Uint8Array, name: string | undefined, isChecked: boolean): ClassFile {
  try {
    return isChecked
      ? checkFormat(bytes, name, vm.options.enablePreview, vm.library.release.classFileVersion)
      : new ClassFile(bytes);
  } catch (error) {
    if (!(error instanceof ClassRejected)) throw error;
    if (error.errorClass.endsWith("/UnsupportedClassVersionError")) vm.classVersions?.rejected(error.message);
    throw exception(error.errorClass, error.message);
  }
}

/** The superclass, then the interfaces. */
const supertypeNames = (file: ClassFile): string[] =>
  file.superName === undefined ? [] : [file.superName, ...file.interfaceNames];

function record(vm: Runtime, loader: Loader, klass: Klass): void {
  const other = vm.constraints.conflict(loader, klass);
  if (other !== undefined) {
    throw exception(
      "LinkageError",
      `loader constraint violation: loader ${describeLoader(vm, loader)} wants to load ${describeKind(klass)} ${klass.binaryName}. ` +
        `A different ${describeKind(other)} with the same name was previously loaded by ${describeLoader(vm, other.loader)}. (${describeAncestry(vm, other)})`,
    );
  }
  loader.classes.set(klass.name, klass);
  if (loader.group === undefined && klass.group !== undefined) klass.group.isPinned = true;
}

function logLoad(vm: RuntimeState, klass: Klass, source: string): void {
  vm.log(`[${vm.uptime}][info][class,load] ${klass.binaryName} source: ${source}`);
}
