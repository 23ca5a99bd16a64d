// The natives of streams and mapped files that came with Java 25.
import { isRegular } from "../../../host/posix/disk-file.ts";
import { attempt } from "../../../host/posix/errors.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import { fileOf } from "../../io/descriptors.ts";

export const fileStreamNatives = [
  instanceNatives("java/io/FileInputStream", {
    "isRegularFile0(Ljava/io/FileDescriptor;)Z": ({ vm }, _, fd) => attempt(() => isRegular(fileOf(vm, fd))) ?? false,
  }),
  staticNatives("java/nio/MappedMemoryUtils", { "registerNatives()V": () => {} }),
];
