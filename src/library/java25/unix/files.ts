// The natives of `java.io` and `sun.nio.fs` on Unix that came or changed with Java 25.
import type { Ref } from "../../../heap/layout.ts";
import { errnoOf } from "../../../host/posix/errors.ts";
import type { ExactStatus } from "../../../host/posix/file-system.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { systemOf } from "../../io/descriptors.ts";
import { reporting } from "../../io/system-errors.ts";
import { DISPATCHER } from "../../java21/unix/files.ts";
import {
  At,
  asUnixException,
  capabilities,
  cPath,
  fillAttributes,
  hostFd,
  pathAt,
  statusAt,
} from "../../unix/io/unix-native-dispatcher.ts";

const BirthField = instanceFields("sun/nio/fs/UnixFileAttributes", { birthtime_available: "boolean" });

const SUPPORTS_XATTR = 1 << 3;

/** Each file now says whether its file system has kept the time of its birth. */
function fill(vm: Runtime, attributes: Ref, status: ExactStatus): void {
  fillAttributes(vm, attributes, status);
  vm.objects.setBoolean(attributes, BirthField.birthtime_available, status.birthtimeNs !== 0n);
}

export const fileNatives = [
  ...reporting(
    asUnixException,
    staticNatives(DISPATCHER, {
      "init()I": (thread) => capabilities(thread, SUPPORTS_XATTR, 0),
      "stat0(JLsun/nio/fs/UnixFileAttributes;)I": ({ vm }, path, into) =>
        errnoOf(() => fill(vm, into, vm.host.files.stat(cPath(vm, path)))),
      "lstat0(JLsun/nio/fs/UnixFileAttributes;)V": ({ vm }, path, into) =>
        fill(vm, into, vm.host.files.lstat(cPath(vm, path))),
      "fstat0(ILsun/nio/fs/UnixFileAttributes;)V": ({ vm }, fd, into) =>
        fill(vm, into, vm.host.files.fstat(hostFd(vm, fd))),
      "fstatat0(IJILsun/nio/fs/UnixFileAttributes;)V": ({ vm }, fd, name, flags, into) =>
        fill(vm, into, statusAt(vm, fd, name, flags)),
      "utimensat0(IJJJI)V": ({ vm }, fd, name, accessed, modified, flags) =>
        systemOf(vm).setTimes(pathAt(vm, fd, name), { accessed, modified }, !(flags & At.symlinkNoFollow)),
      // Linux cannot change the mode of a link itself, so the library passes `fchmodat` no flag.
      "fchmodatNoFollowSupported0()Z": () => false,
      "fchmodat0(IJII)V": ({ vm }, fd, name, mode) => vm.host.files.chmod(pathAt(vm, fd, name), mode),
    }),
  ),
];
