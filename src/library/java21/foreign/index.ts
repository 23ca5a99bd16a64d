// The natives of the foreign function and memory API. They are not in the start-up bundle.
import { instanceFields } from "../../../runtime/library/members.ts";
import { instanceNatives, type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import { nativeInterfaceOf, SYSTEM_LOOKUP } from "../../natives/lang/native-libraries.ts";
import { SCOPED_MEMORY_ACCESS } from "../../natives/unsafe/threads.ts";
import { outwaitAccesses } from "./arenas.ts";
import { linkerNatives } from "./linker.ts";

const RawLibraryField = instanceFields("jdk/internal/loader/RawNativeLibraries$RawNativeLibraryImpl", {
  handle: "long",
});

export const foreignNatives = (): NativeTable[] => [
  ...linkerNatives(),
  staticNatives("jdk/internal/loader/RawNativeLibraries", {
    "load0(Ljdk/internal/loader/RawNativeLibraries$RawNativeLibraryImpl;Ljava/lang/String;)Z": (
      { vm },
      library,
      file,
    ) => {
      const name = vm.strings.text(file);
      const linker = nativeInterfaceOf(vm)?.foreign;
      if (linker === undefined)
        throw exception(
          "IllegalArgumentException",
          `Cannot open library: ${name}: this engine cannot load native libraries`,
        );
      const isSystemLookup = name
        .replaceAll("\\", "/")
        .endsWith(`/${vm.host.platform.libraryFileName(SYSTEM_LOOKUP.name)}`);
      const handle = isSystemLookup ? SYSTEM_LOOKUP.handle : linker.open(name);
      vm.objects.setLong(library, RawLibraryField.handle, BigInt(handle));
      return handle !== 0;
    },
    "unload0(Ljava/lang/String;J)V": ({ vm }, _name, handle) => {
      if (Number(handle) !== SYSTEM_LOOKUP.handle) vm.nativeInterface?.foreign.close(Number(handle));
    },
  }),
  instanceNatives(SCOPED_MEMORY_ACCESS, {
    *"closeScope0(Ljdk/internal/foreign/MemorySessionImpl;)Z"(thread, _, session) {
      yield* outwaitAccesses(thread, session);
      return true;
    },
  }),
];
