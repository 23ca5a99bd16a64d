// The natives of `java.io` and `sun.nio.fs` on Unix that came or changed with Java 25.
import { attempt } from "../../../host/posix/errors.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import { fileOf } from "../../unix/io/descriptors.ts";

const FILE_TYPE = 0o170000;
const REGULAR = 0o100000;

export const fileNatives = [
  instanceNatives("java/io/FileInputStream", {
    "isRegularFile0(Ljava/io/FileDescriptor;)Z": ({ vm }, _, fd) =>
      (Number(attempt(() => vm.host.files.fstat(fileOf(vm, fd).hostFd).mode) ?? 0) & FILE_TYPE) === REGULAR,
  }),
  staticNatives("sun/nio/fs/UnixNativeDispatcher", { "fchmodatNoFollowSupported0()Z": () => false }),
];
