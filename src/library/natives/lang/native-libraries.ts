// `System.loadLibrary`. The class library's own libraries are built in, and any other is opened through JNI.
import { NULL, type Ref } from "../../../heap/layout.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { JniVersion, type NativeInterface } from "../../../runtime/native-interface.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";

const NativeLibraryField = instanceFields("jdk/internal/loader/NativeLibraries$NativeLibraryImpl", {
  fromClass: "reference",
  handle: "long",
  jniVersion: "int",
});

/**
 * The class library's own libraries, whose files are never opened. AWT's are among them, so that classes such as
 * `Color` and `Rectangle` work: only a call of one of AWT's native methods fails.
 */
const BUILT_IN =
  "java jimage zip net nio extnet sctp management management_ext prefs rmi jaas osxkrb5 awt fontmanager javajpeg lcms mlib_image jsound syslookup";
/** A built-in library has nothing to close and no symbols. */
const BUILT_IN_LIBRARY = { handle: -1, version: JniVersion.v1_8 };
/** The built-in library behind `Linker.defaultLookup`. The JDK's own is empty too, and only depends on the C library. */
export const SYSTEM_LOOKUP = { name: "syslookup", handle: -2 };

/** Starts calling C. Undefined on an engine that cannot. */
export function nativeInterfaceOf(vm: Runtime): NativeInterface | undefined {
  vm.nativeInterface ??= vm.engine.createNativeInterface?.();
  return vm.nativeInterface;
}

export function* load(thread: Thread, library: Ref, name: Ref, isBuiltIn: boolean): Steps<boolean> {
  const { vm } = thread;
  const held = thread.handle(library);
  const text = vm.strings.text(name);
  const { handle, version } = isBuiltIn ? BUILT_IN_LIBRARY : yield* open(thread, library, text);
  vm.objects.setLong(
    held.ref,
    NativeLibraryField.handle,
    BigInt(text === SYSTEM_LOOKUP.name ? SYSTEM_LOOKUP.handle : handle),
  );
  vm.objects.setInt(held.ref, NativeLibraryField.jniVersion, version);
  return true;
}

function open(thread: Thread, library: Ref, path: string): Steps<{ handle: number; version: number }> {
  const { vm } = thread;
  const nativeInterface = nativeInterfaceOf(vm);
  if (nativeInterface === undefined)
    throw exception("UnsatisfiedLinkError", `${path}: this engine cannot load native libraries`);
  const mirror = vm.objects.getRef(library, NativeLibraryField.fromClass);
  const caller = mirror === NULL ? vm.bootClass("java/lang/Object") : vm.klassOfMirror(mirror);
  // C may keep the ids of the members of the caller's classes for good.
  for (const group of [caller.group, caller.loader.group]) if (group !== undefined) group.isPinned = true;
  return nativeInterface.load(thread, path, caller);
}

export const findEntry = (thread: Thread, library: Ref, name: Ref): bigint =>
  findSymbol(thread, thread.vm.objects.getLong(library, NativeLibraryField.handle), name);

export function findSymbol({ vm }: Thread, handle: bigint, name: Ref): bigint {
  if (Number(handle) === BUILT_IN_LIBRARY.handle) return 0n;
  if (Number(handle) === SYSTEM_LOOKUP.handle)
    return BigInt(nativeInterfaceOf(vm)?.foreign.systemSymbol(vm.strings.text(name)) ?? 0);
  return BigInt(vm.nativeInterface?.symbol(Number(handle), vm.strings.text(name)) ?? 0);
}

export const nativeLibraryNatives = [
  staticNatives("jdk/internal/loader/NativeLibraries", {
    "findBuiltinLib(Ljava/lang/String;)Ljava/lang/String;": ({ vm }, file) => {
      const fileName = vm.strings.text(file);
      const names = [...BUILT_IN.split(" "), ...vm.library.platform.builtInLibraries];
      return vm.strings.create(names.find((name) => vm.host.platform.libraryFileName(name) === fileName));
    },
  }),
];
