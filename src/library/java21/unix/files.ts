// The natives of `java.io` and `sun.nio.fs` on Unix that came or changed with Java 21.
import { systemErrorOf } from "../../../host/posix/errors.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import { fileNatives as earlier } from "../../java17/unix/files.ts";
import { moved, withSuffix } from "../../renaming.ts";
import { cPath, fillAttributes } from "../../unix/io/unix-native-dispatcher.ts";

const DISPATCHER = "sun/nio/fs/UnixNativeDispatcher";

/** The `errno` of a call that fails, and otherwise 0. */
function errnoOf(call: () => void): number {
  try {
    call();
    return 0;
  } catch (caught) {
    const error = systemErrorOf(caught);
    if (error === undefined) throw caught;
    return error.errno;
  }
}

export const fileNatives = [
  withSuffix(earlier, "java/io/FileDescriptor", "sync"),
  withSuffix(earlier, "java/io/RandomAccessFile", "length readBytes setLength writeBytes"),
  withSuffix(
    earlier,
    "java/io/UnixFileSystem",
    "checkAccess createDirectory createFileExclusively getLastModifiedTime getLength getSpace list setLastModifiedTime setPermission setReadOnly",
  ),
  moved(earlier, "java/io/Console", "jdk/internal/io/JdkConsoleImpl", "echo"),
  withSuffix(earlier, DISPATCHER, "fchmod fchown fstat futimens futimes read readdir write"),
  staticNatives(DISPATCHER, {
    "stat0(JLsun/nio/fs/UnixFileAttributes;)I": ({ vm }, path, into) =>
      errnoOf(() => fillAttributes(vm, into, vm.host.files.stat(cPath(vm, path)))),
    "access0(JI)I": ({ vm }, path, mode) => errnoOf(() => vm.host.files.access(cPath(vm, path), mode)),
  }),
];
