// `System.loadLibrary`, whose natives lost their flag for JNI when the foreign API got a loader of its own.
// `load` thereby has the descriptor that early updates of Java 17 gave it.
import { staticNatives } from "../../../runtime/natives.ts";
import { findSymbol } from "../../natives/lang/native-libraries.ts";

export const nativeLibraryNatives = [
  staticNatives("jdk/internal/loader/NativeLibraries", {
    "unload(Ljava/lang/String;ZJ)V": (thread, _name, _isBuiltIn, handle) =>
      thread.vm.nativeInterface?.unload(thread, Number(handle)),
  }),
  staticNatives("jdk/internal/loader/NativeLibrary", { "findEntry0(JLjava/lang/String;)J": findSymbol }),
];
