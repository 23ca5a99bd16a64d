import type { Ref } from "../../heap/layout.ts";
import { libraryFileName } from "../../host/platform.ts";
import { exception } from "../../runtime/exceptions.ts";
import { staticNatives } from "../../runtime/natives.ts";
import type { Thread } from "../../runtime/thread.ts";

/**
 * The class library's own libraries, whose files are never opened. AWT's are among them, so that classes such as
 * `Color` and `Rectangle` work: only a call of one of AWT's native methods fails.
 */
const BUILT_IN =
  "java jimage zip net nio extnet management management_ext prefs rmi jaas awt fontmanager javajpeg lcms mlib_image jsound";
const JNI_VERSION_1_8 = 0x10008;
const BUILT_IN_HANDLE = -1n;

function load({ vm }: Thread, library: Ref, name: Ref, isBuiltIn: boolean): boolean {
  if (!isBuiltIn)
    throw exception("UnsatisfiedLinkError", `${vm.strings.text(name)}: this engine cannot load native libraries`);
  vm.objects.setLong(library, "handle", BUILT_IN_HANDLE);
  vm.objects.setInt(library, "jniVersion", JNI_VERSION_1_8);
  return true;
}

export const nativeLibraryNatives = [
  staticNatives("jdk/internal/loader/NativeLibraries", {
    "findBuiltinLib(Ljava/lang/String;)Ljava/lang/String;": ({ vm }, file) => {
      const fileName = vm.strings.text(file);
      return vm.strings.create(BUILT_IN.split(" ").find((name) => libraryFileName(name) === fileName));
    },
    "load(Ljdk/internal/loader/NativeLibraries$NativeLibraryImpl;Ljava/lang/String;ZZZ)Z": load,
    // As early updates of the library declare it.
    "load(Ljdk/internal/loader/NativeLibraries$NativeLibraryImpl;Ljava/lang/String;ZZ)Z": load,
    // A built-in library has nothing to close, and no symbols.
    "unload(Ljava/lang/String;ZZJ)V": () => {},
    "findEntry0(Ljdk/internal/loader/NativeLibraries$NativeLibraryImpl;Ljava/lang/String;)J": () => 0n,
  }),
];
