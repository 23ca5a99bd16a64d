// The natives of `java.io` and `sun.nio.fs` on Unix that came or changed with Java 21.
import { errnoOf } from "../../../host/posix/errors.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import { reporting } from "../../io/system-errors.ts";
import { copyContents, fileNatives as earlier } from "../../java17/unix/files.ts";
import { withSuffix } from "../../renaming.ts";
import { asUnixException, cPath, fillAttributes } from "../../unix/io/unix-native-dispatcher.ts";

export const DISPATCHER = "sun/nio/fs/UnixNativeDispatcher";

export const fileNatives = [
  withSuffix(
    earlier,
    "java/io/UnixFileSystem",
    "checkAccess createDirectory createFileExclusively getLastModifiedTime getLength getSpace list setLastModifiedTime setPermission setReadOnly",
  ),
  withSuffix(earlier, DISPATCHER, "fchmod fchown fstat futimens futimes read readdir write"),
  staticNatives(DISPATCHER, {
    "stat0(JLsun/nio/fs/UnixFileAttributes;)I": ({ vm }, path, into) =>
      errnoOf(() => fillAttributes(vm, into, vm.host.files.stat(cPath(vm, path)))),
    "access0(JI)I": ({ vm }, path, mode) => errnoOf(() => vm.host.files.access(cPath(vm, path), mode)),
  }),
  ...reporting(
    asUnixException,
    staticNatives("sun/nio/fs/UnixFileSystem", {
      "bufferedCopy0(IIJIJ)V": (thread, to, from, _buffer, _size, cancelFlag) =>
        copyContents(thread, to, from, cancelFlag),
    }),
    staticNatives("sun/nio/fs/LinuxNativeDispatcher", {
      *"directCopy0(IIJ)I"(thread, to, from, cancelFlag) {
        yield* copyContents(thread, to, from, cancelFlag);
        return 0;
      },
      // The advice is a hint, and the library ignores the result.
      "posix_fadvise(IJJI)I": () => 0,
    }),
  ),
];
