// The natives of `java.io` and `sun.nio.fs` on Unix that later releases rename, change or drop.

import { NULL } from "../../../heap/layout.ts";
import { DiskFile } from "../../../host/posix/disk-file.ts";
import { attempt, SystemError, succeeds, systemErrorOf } from "../../../host/posix/errors.ts";
import { Open } from "../../../host/posix/file-system.ts";
import { Poll } from "../../../host/posix/open-file.ts";
import type { FileTimes } from "../../../host/posix/system.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { descriptors, systemOf } from "../../io/descriptors.ts";
import { writeRest } from "../../io/file-streams.ts";
import { asIoException, reporting } from "../../io/system-errors.ts";
import { fromPointer, nativeBytes } from "../../natives/native-memory.ts";
import { pathOf } from "../../unix/io/unix-file-system.ts";
import {
  asUnixException,
  capabilities,
  cPath,
  fillAttributes,
  hostFd,
  Streams,
  streamAt,
  transfer,
} from "../../unix/io/unix-native-dispatcher.ts";

const WRITE_BITS = 0o222;

const changeMode = ({ host: { files } }: Runtime, path: string, change: (mode: number) => number): boolean =>
  succeeds(() => files.chmod(path, change(Number(files.stat(path).mode) & 0o7777)));

const ioNatives = reporting(
  asIoException,
  instanceNatives("java/io/UnixFileSystem", {
    // Java's bits for reading, writing and executing are those of `access` and of a mode.
    "checkAccess(Ljava/io/File;I)Z": ({ vm }, _, file, access) =>
      succeeds(() => vm.host.files.access(pathOf(vm, file), access)),
    "setPermission(Ljava/io/File;IZZ)Z": ({ vm }, _, file, access, enable, ownerOnly) => {
      const bits = access * (ownerOnly ? 0o100 : 0o111);
      return changeMode(vm, pathOf(vm, file), (mode) => (enable ? mode | bits : mode & ~bits));
    },
    "setReadOnly(Ljava/io/File;)Z": ({ vm }, _, file) => changeMode(vm, pathOf(vm, file), (mode) => mode & ~WRITE_BITS),
    "getLastModifiedTime(Ljava/io/File;)J": ({ vm }, _, file) => vm.host.files.modifiedTime(pathOf(vm, file)) ?? 0n,
    "setLastModifiedTime(Ljava/io/File;J)Z": ({ vm }, _, file, time) => {
      const path = pathOf(vm, file);
      return succeeds(() => {
        const times = { accessed: vm.host.files.stat(path).atimeNs, modified: time * 1_000_000n };
        systemOf(vm).setTimes(path, times, true);
      });
    },
    "getLength(Ljava/io/File;)J": ({ vm }, _, file) => BigInt(vm.host.files.statIfAny(pathOf(vm, file))?.size ?? 0),
    "createFileExclusively(Ljava/lang/String;)Z": ({ vm }, _, path) => {
      try {
        descriptors(vm).close(
          descriptors(vm).open(vm.strings.text(path), Open.readWrite | Open.create | Open.exclusive),
        );
        return true;
      } catch (caught) {
        if (systemErrorOf(caught)?.code === "EEXIST") return false;
        throw caught;
      }
    },
    "list(Ljava/io/File;)[Ljava/lang/String;": ({ vm }, _, file) => {
      const names = attempt(() => vm.host.files.listNames(pathOf(vm, file)));
      return names === undefined ? NULL : vm.objects.stringArrayOf(names);
    },
    "createDirectory(Ljava/io/File;)Z": ({ vm }, _, file) => succeeds(() => vm.host.files.mkdir(pathOf(vm, file))),
    "getSpace(Ljava/io/File;I)J": ({ vm }, _, file, kind) => {
      const store = attempt(() => vm.host.files.statfs(pathOf(vm, file)));
      return store === undefined ? 0n : store.bsize * [store.blocks, store.bfree, store.bavail][kind];
    },
  }),
);

const COPY_CHUNK = 1 << 20;

const ofMicroseconds = (accessed: bigint, modified: bigint): FileTimes => ({
  accessed: 1000n * accessed,
  modified: 1000n * modified,
});

/** Copies the rest of one open file to another, until the word at `cancelFlag`, if there is one, is set. */
export function* copyContents(thread: Thread, to: number, from: number, cancelFlag: bigint): Steps {
  const { vm } = thread;
  const source = descriptors(vm).get(from);
  const buffer = new Uint8Array(Math.min(COPY_CHUNK, (source instanceof DiskFile && source.size) || COPY_CHUNK));
  for (;;) {
    const read = transfer(thread, from, Poll.in, buffer);
    const count = typeof read === "number" ? read : yield* read;
    if (count === 0) return;
    if (cancelFlag !== 0n && vm.arena.int(fromPointer(vm, cancelFlag, 4)) !== 0) throw new SystemError("ECANCELED");
    yield* writeRest(thread, descriptors(vm).get(to), buffer.subarray(0, count));
  }
}

const copyFile = staticNatives("sun/nio/fs/UnixCopyFile", { "transfer(IIJ)V": copyContents });

enum Capability {
  futimes = 1 << 2,
  futimens = 1 << 3,
  lutimes = 1 << 4,
  xattr = 1 << 5,
}

const dispatcher = staticNatives("sun/nio/fs/UnixNativeDispatcher", {
  "init()I": (thread) =>
    capabilities(thread, Capability.xattr, Capability.futimes | Capability.futimens | Capability.lutimes),
  "read(IJI)I": (thread, fd, at, length) => transfer(thread, fd, Poll.in, nativeBytes(thread.vm, at, length)),
  "write(IJI)I": (thread, fd, at, length) => transfer(thread, fd, Poll.out, nativeBytes(thread.vm, at, length)),
  "stat0(JLsun/nio/fs/UnixFileAttributes;)V": ({ vm }, path, into) =>
    fillAttributes(vm, into, vm.host.files.stat(cPath(vm, path))),
  "fstat(ILsun/nio/fs/UnixFileAttributes;)V": ({ vm }, fd, into) =>
    fillAttributes(vm, into, vm.host.files.fstat(hostFd(vm, fd))),
  "stat1(J)I": ({ vm }, path) => vm.host.files.statIfAny(cPath(vm, path))?.mode ?? 0,
  "exists0(J)Z": ({ vm }, path) => vm.host.files.exists(cPath(vm, path)),
  "access0(JI)V": ({ vm }, path, mode) => vm.host.files.access(cPath(vm, path), mode),
  "fchown(III)V": ({ vm }, fd, user, group) => vm.host.files.fchown(hostFd(vm, fd), user >>> 0, group >>> 0),
  "fchmod(II)V": ({ vm }, fd, mode) => vm.host.files.fchmod(hostFd(vm, fd), mode),
  "utimes0(JJJ)V": ({ vm }, path, ...times) => systemOf(vm).setTimes(cPath(vm, path), ofMicroseconds(...times), true),
  "lutimes0(JJJ)V": ({ vm }, path, ...times) => systemOf(vm).setTimes(cPath(vm, path), ofMicroseconds(...times), false),
  "futimes(IJJ)V": ({ vm }, fd, ...times) => systemOf(vm).setTimes(hostFd(vm, fd), ofMicroseconds(...times), true),
  "futimens(IJJ)V": ({ vm }, fd, accessed, modified) =>
    systemOf(vm).setTimes(hostFd(vm, fd), { accessed, modified }, true),
  "readdir(J)[B": ({ vm }, pointer) => {
    const name = streamAt(vm.service(Streams).folders, pointer).names.pop();
    return name === undefined ? NULL : vm.objects.byteArrayOf(name);
  },
});

export const fileNatives = [...ioNatives, ...reporting(asUnixException, dispatcher, copyFile)];
