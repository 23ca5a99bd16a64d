// The natives of `Class` that came with Java 21, and the classes through which its reflection calls.
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import { invoke, newInstance } from "../../natives/reflect/accessors.ts";

export const reflectionNatives = [
  instanceNatives("java/lang/Class", {
    "getClassAccessFlagsRaw0()I": ({ vm }, self) => vm.klassOfMirror(self).flags,
    "getClassFileVersion0()I": ({ vm }, self) => {
      const { file } = vm.klassOfMirror(self);
      return file === undefined ? vm.library.release.classFileVersion : (file.minorVersion << 16) | file.majorVersion;
    },
  }),
  staticNatives("jdk/internal/reflect/DirectMethodHandleAccessor$NativeAccessor", {
    "invoke0(Ljava/lang/reflect/Method;Ljava/lang/Object;[Ljava/lang/Object;)Ljava/lang/Object;": invoke,
  }),
  staticNatives("jdk/internal/reflect/DirectConstructorHandleAccessor$NativeAccessor", {
    "newInstance0(Ljava/lang/reflect/Constructor;[Ljava/lang/Object;)Ljava/lang/Object;": newInstance,
  }),
];
