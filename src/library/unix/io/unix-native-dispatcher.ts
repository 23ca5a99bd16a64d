// The system calls behind java.nio.file. Paths arrive as C strings in off-heap memory.

import type { Ref } from "../../../heap/layout.ts";
import { SystemError, strerror } from "../../../host/posix/errors.ts";
import type { ExactStatus, HostPath } from "../../../host/posix/file-system.ts";
import { Poll, WOULD_BLOCK } from "../../../host/posix/open-file.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { initialize } from "../../../runtime/linking/initialization.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import { thrown } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { andThen, descriptors, hasKernel, kernelOf, open, perform } from "../../io/descriptors.ts";
import { type Report, reporting } from "../../io/system-errors.ts";
import { fromPointer, nativeBytes } from "../../natives/native-memory.ts";
import { OpenFlags, UNIX_CONSTANTS } from "./open-flags.ts";

const UnixExceptionField = instanceFields("sun/nio/fs/UnixException", { errno: "int" });

const AttributesField = instanceFields("sun/nio/fs/UnixFileAttributes", {
  st_mode: "int",
  st_ino: "long",
  st_dev: "long",
  st_rdev: "long",
  st_nlink: "int",
  st_uid: "int",
  st_gid: "int",
  st_size: "long",
  st_atime_sec: "long",
  st_atime_nsec: "long",
  st_mtime_sec: "long",
  st_mtime_nsec: "long",
  st_ctime_sec: "long",
  st_ctime_nsec: "long",
  st_birthtime_sec: "long",
  st_birthtime_nsec: "long",
});

const StoreField = instanceFields("sun/nio/fs/UnixFileStoreAttributes", {
  f_frsize: "long",
  f_blocks: "long",
  f_bfree: "long",
  f_bavail: "long",
});

/** In the order of a mount table's columns. */
const MountField = instanceFields("sun/nio/fs/UnixMountEntry", {
  name: "reference",
  dir: "reference",
  fstype: "reference",
  opts: "reference",
});

/** The bits of `init`'s result that all releases share. */
enum Capability {
  openat = 1 << 1,
  birthtime = 1 << 16,
}

export enum At {
  workingFolder = -100,
  symlinkNoFollow = 0x100,
  removeDirectory = 0x200,
}

const BILLION = 1_000_000_000n;

/** A `UnixException` has no stack trace and its constructor only stores the number, so no Java has to run. */
export const asUnixException: Report = ({ errno }, { vm }) => {
  const throwable = vm.objects.allocate(vm.bootClass("sun/nio/fs/UnixException"));
  vm.objects.setInt(throwable, UnixExceptionField.errno, errno);
  return thrown(throwable);
};

/** What C's `DIR` and `FILE` pointers stand for. */
export class Streams {
  readonly folders = new Map<bigint, { names: Uint8Array[]; fd: number | undefined }>();
  readonly mountTables = new Map<bigint, { lines: string[]; next: number }>();
  private last = 0n;

  add<Stream>(streams: Map<bigint, Stream>, stream: Stream): bigint {
    streams.set(++this.last, stream);
    return this.last;
  }
}

export function streamAt<Stream>(streams: Map<bigint, Stream>, pointer: bigint): Stream {
  const stream = streams.get(pointer);
  if (stream === undefined) throw new SystemError("EBADF");
  return stream;
}

function cString(vm: Runtime, pointer: bigint): Buffer {
  const { u8 } = vm.arena;
  const start = fromPointer(vm, pointer);
  let end = start;
  while (u8[end] !== 0) end++;
  return Buffer.from(u8.subarray(start, end));
}

export const cPath = (vm: Runtime, pointer: bigint): Buffer => vm.surroundings.resolve(cString(vm, pointer));

export const hostFd = (vm: Runtime, fd: number): number => descriptors(vm).get(fd).hostFd;
export const pathAt = (vm: Runtime, fd: number, name: bigint): Buffer =>
  fd === At.workingFolder ? cPath(vm, name) : vm.host.files.pathAt(hostFd(vm, fd), cString(vm, name));
export const statusAt = (vm: Runtime, fd: number, name: bigint, flags: number): ExactStatus =>
  vm.host.files[flags & At.symlinkNoFollow ? "lstat" : "stat"](pathAt(vm, fd, name));
const textArray = (vm: Runtime, text: string): Ref => vm.objects.byteArrayOf(Buffer.from(text));

export function fillAttributes({ objects }: Runtime, attributes: Ref, status: ExactStatus): void {
  for (const name of ["mode", "nlink", "uid", "gid"] as const)
    objects.setInt(attributes, AttributesField[`st_${name}`], Number(status[name]));
  for (const name of ["ino", "dev", "rdev", "size"] as const)
    objects.setLong(attributes, AttributesField[`st_${name}`], status[name]);
  for (const name of ["atime", "mtime", "ctime", "birthtime"] as const) {
    const time = status[`${name}Ns`];
    const nanoseconds = ((time % BILLION) + BILLION) % BILLION;
    objects.setLong(attributes, AttributesField[`st_${name}_sec`], (time - nanoseconds) / BILLION);
    objects.setLong(attributes, AttributesField[`st_${name}_nsec`], nanoseconds);
  }
}

const openByLibraryFlags = (thread: Thread, path: Buffer, flags: number, mode: number): number | Steps<number> =>
  open(thread, path, thread.vm.service(OpenFlags).forHost(flags), mode);

function openFolder(vm: Runtime, path: HostPath, fd?: number): bigint {
  const streams = vm.service(Streams);
  return streams.add(streams.folders, { names: vm.host.files.listRawNames(path).reverse(), fd });
}

export function transfer(thread: Thread, fd: number, event: Poll, bytes: Uint8Array): number | Steps<number> {
  const file = descriptors(thread.vm).get(fd);
  const call = () => (event === Poll.in ? file.read(bytes) : file.write(bytes));
  return andThen(perform(thread, file, event, call), (count) => {
    if (count < 0) throw new SystemError(count === WOULD_BLOCK ? "EAGAIN" : "EINTR");
    return count;
  });
}

function accountName(vm: Runtime, database: "passwd" | "group", wanted: number): Ref {
  const account = vm.host.files.accounts(database).find(({ id }) => (id | 0) === wanted);
  if (account === undefined) throw new SystemError("ENOENT");
  return textArray(vm, account.name);
}

function accountId(vm: Runtime, database: "passwd" | "group", pointer: bigint): number {
  const wanted = cString(vm, pointer).toString();
  return (vm.host.files.accounts(database).find(({ name }) => name === wanted)?.id ?? -1) | 0;
}

/** The result of `init`. `xattr` is the release's bit for extended attributes, and `others` those that always hold. */
export function* capabilities(thread: Thread, xattr: number, others: number): Steps<number> {
  const { vm } = thread;
  yield* initialize(thread, vm.bootClass(UNIX_CONSTANTS));
  const openat = vm.host.files.hasDescriptorPaths ? Capability.openat : 0;
  return (hasKernel(vm) ? xattr : 0) | openat | Capability.birthtime | others;
}

const dispatcher = staticNatives("sun/nio/fs/UnixNativeDispatcher", {
  "getcwd()[B": ({ vm }) => textArray(vm, vm.surroundings.workingFolder),
  "strerror(I)[B": ({ vm }, errno) => textArray(vm, strerror(errno)),

  "open0(JII)I": (thread, path, flags, mode) => openByLibraryFlags(thread, cPath(thread.vm, path), flags, mode),
  "openat0(IJII)I": (thread, fd, name, flags, mode) =>
    openByLibraryFlags(thread, pathAt(thread.vm, fd, name), flags, mode),
  "dup(I)I": ({ vm }, fd) => descriptors(vm).add(descriptors(vm).get(fd)),
  "close0(I)V": ({ vm }, fd) => descriptors(vm).close(fd),

  "link0(JJ)V": ({ vm }, existing, path) => vm.host.files.link(cPath(vm, existing), cPath(vm, path)),
  "symlink0(JJ)V": ({ vm }, target, path) => vm.host.files.symlink(cString(vm, target), cPath(vm, path)),
  "readlink0(J)[B": ({ vm }, path) => vm.objects.byteArrayOf(vm.host.files.readlink(cPath(vm, path))),
  "realpath0(J)[B": ({ vm }, path) => vm.objects.byteArrayOf(vm.host.files.realpath(cPath(vm, path))),
  "unlink0(J)V": ({ vm }, path) => vm.host.files.unlink(cPath(vm, path)),
  "unlinkat0(IJI)V": ({ vm }, fd, name, flags) =>
    vm.host.files[flags & At.removeDirectory ? "rmdir" : "unlink"](pathAt(vm, fd, name)),
  "rename0(JJ)V": ({ vm }, from, to) => vm.host.files.rename(cPath(vm, from), cPath(vm, to)),
  "renameat0(IJIJ)V": ({ vm }, fromFd, from, toFd, to) =>
    vm.host.files.rename(pathAt(vm, fromFd, from), pathAt(vm, toFd, to)),
  "mkdir0(JI)V": ({ vm }, path, mode) => vm.host.files.mkdir(cPath(vm, path), mode),
  "rmdir0(J)V": ({ vm }, path) => vm.host.files.rmdir(cPath(vm, path)),

  "lstat0(JLsun/nio/fs/UnixFileAttributes;)V": ({ vm }, path, into) =>
    fillAttributes(vm, into, vm.host.files.lstat(cPath(vm, path))),
  "fstatat0(IJILsun/nio/fs/UnixFileAttributes;)V": ({ vm }, fd, name, flags, into) =>
    fillAttributes(vm, into, statusAt(vm, fd, name, flags)),
  "statvfs0(JLsun/nio/fs/UnixFileStoreAttributes;)V": ({ vm }, path, into) => {
    const store = vm.host.files.statfs(cPath(vm, path));
    vm.objects.setLong(into, StoreField.f_frsize, store.bsize);
    for (const name of ["blocks", "bfree", "bavail"] as const)
      vm.objects.setLong(into, StoreField[`f_${name}`], store[name]);
  },

  "chown0(JII)V": ({ vm }, path, user, group) => vm.host.files.chown(cPath(vm, path), user >>> 0, group >>> 0),
  "lchown0(JII)V": ({ vm }, path, user, group) => vm.host.files.lchown(cPath(vm, path), user >>> 0, group >>> 0),
  "chmod0(JI)V": ({ vm }, path, mode) => vm.host.files.chmod(cPath(vm, path), mode),

  "mknod0(JIJ)V": ({ vm }, path, mode, device) => kernelOf(vm).makeNode(cPath(vm, path), mode, device),
  "fgetxattr0(IJJI)I": ({ vm }, fd, name, value, length) =>
    kernelOf(vm).getAttribute(hostFd(vm, fd), cString(vm, name), nativeBytes(vm, value, length)),
  "fsetxattr0(IJJI)V": ({ vm }, fd, name, value, length) =>
    kernelOf(vm).setAttribute(hostFd(vm, fd), cString(vm, name), nativeBytes(vm, value, length)),
  "fremovexattr0(IJ)V": ({ vm }, fd, name) => kernelOf(vm).removeAttribute(hostFd(vm, fd), cString(vm, name)),
  "flistxattr(IJI)I": ({ vm }, fd, list, size) =>
    kernelOf(vm).listAttributes(hostFd(vm, fd), nativeBytes(vm, list, size)),

  "opendir0(J)J": ({ vm }, path) => openFolder(vm, cPath(vm, path)),
  "fdopendir(I)J": ({ vm }, fd) => openFolder(vm, vm.host.files.pathAt(hostFd(vm, fd), Buffer.from(".")), fd),
  "closedir(J)V": ({ vm }, pointer) => {
    const { folders } = vm.service(Streams);
    const { fd } = streamAt(folders, pointer);
    folders.delete(pointer);
    if (fd !== undefined) descriptors(vm).close(fd);
  },

  "getpwuid(I)[B": ({ vm }, id) => accountName(vm, "passwd", id),
  "getgrgid(I)[B": ({ vm }, id) => accountName(vm, "group", id),
  "getpwnam0(J)I": ({ vm }, name) => accountId(vm, "passwd", name),
  "getgrnam0(J)I": ({ vm }, name) => accountId(vm, "group", name),

  "rewind(J)V": ({ vm }, pointer) => {
    streamAt(vm.service(Streams).mountTables, pointer).next = 0;
  },
  "getlinelen(J)I": ({ vm }, pointer) => {
    const table = streamAt(vm.service(Streams).mountTables, pointer);
    return table.next < table.lines.length ? table.lines[table.next++].length + 1 : -1;
  },
});

const mountTables = staticNatives("sun/nio/fs/LinuxNativeDispatcher", {
  "init()V": () => {},
  "setmntent0(JJ)J": ({ vm }, path) => {
    const text = vm.host.files.readSystemFile(cPath(vm, path));
    if (text === undefined) throw new SystemError("ENOENT");
    const streams = vm.service(Streams);
    return streams.add(streams.mountTables, { lines: text.split("\n").filter((line) => /^[^#]/.test(line)), next: 0 });
  },
  "getmntent0(JLsun/nio/fs/UnixMountEntry;JI)I": ({ vm }, pointer, entry) => {
    const table = streamAt(vm.service(Streams).mountTables, pointer);
    if (table.next === table.lines.length) return -1;
    const columns = table.lines[table.next++].split(/[ \t]+/);
    Object.values(MountField).forEach((field, i) => {
      const text = (columns[i] ?? "").replace(/\\([0-7]{3})/g, (_, code) => String.fromCharCode(Number(`0o${code}`)));
      vm.objects.setRef(entry, field, vm.objects.byteArrayOf(Uint8Array.from(text, (byte) => byte.charCodeAt(0))));
    });
    return 0;
  },
  "endmntent(J)V": ({ vm }, pointer) => void vm.service(Streams).mountTables.delete(pointer),
});

export const unixDispatcherNatives = reporting(asUnixException, dispatcher, mountTables);
