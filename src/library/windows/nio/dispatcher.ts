// `WindowsNativeDispatcher`: files and their attributes, names and links.

import type { Ref } from "../../../heap/layout.ts";
import { Win32Error } from "../../../host/win32/api.ts";
import { INVALID_FILE_ATTRIBUTES } from "../../../host/win32/constants.ts";
import { Kernel32 } from "../../../host/win32/dlls.ts";
import { attemptWin32, Win32Code } from "../../../host/win32/errors.ts";
import { stored } from "../../../host/win32/structures.ts";
import { fetchText } from "../../../host/win32/text.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { reporting } from "../../io/system-errors.ts";
import { nativeBytes } from "../../natives/native-memory.ts";
import { messageOf } from "../errors.ts";
import { handles } from "../handles.ts";
import { CompletionPorts } from "./completion-ports.ts";
import { asWindowsException, cover, DISPATCHER, tolerate } from "./covers.ts";
import { searchNatives } from "./searches.ts";

const FSCTL_GET_REPARSE_POINT = 0x900a8;
const FSCTL_SET_SPARSE = 0x900c4;
const GET_FILE_EX_INFO_STANDARD = 0;
const SYMBOLIC_LINK_FLAG_ALLOW_UNPRIVILEGED_CREATE = 2;

/** The `SECURITY_ATTRIBUTES` for a descriptor, or for none. */
const securedBy = (descriptor: bigint): BigInt64Array | null =>
  descriptor === 0n ? null : BigInt64Array.of(24n, descriptor, 0n);

function control(vm: Runtime, handle: bigint, code: number, into: bigint, size: number): void {
  vm.host.win32.check(Kernel32.DeviceIoControl, handle, code, null, 0, into, size, new Int32Array(1), null);
}

function copy({ vm }: Thread, from: bigint, to: bigint, flags: number): void {
  vm.host.win32.check(Kernel32.CopyFileExW, from, to, null, null, null, flags);
}

/** Another Java thread may cancel this copy, so another of the system's threads has to make it. */
function* copyInterruptibly(thread: Thread, from: bigint, to: bigint, flags: number, cancelAt: bigint): Steps {
  const { vm } = thread;
  const isCancelled = nativeBytes(vm, cancelAt, 4);
  const copying = vm.host.win32.callAside(Kernel32.CopyFileExW, from, to, null, null, isCancelled, flags);
  if ((yield* vm.scheduler.await(thread, copying)) !== 0) return;
  if (isCancelled.some(Boolean)) throw new Win32Error(Win32Code.requestAborted);
  // The error has stayed with the other thread, so the failure has to be repeated on this one.
  copy(thread, from, to, flags);
}

/** In Developer Mode a link needs no privilege. Windows before 2017 refuses the flag that asks for this. */
function createSymbolicLink({ vm }: Thread, link: bigint, target: bigint, flags: number): void {
  // The result is a `BOOLEAN`, of one byte.
  const create = (all: number): boolean =>
    (vm.host.win32.call(Kernel32.CreateSymbolicLinkW, link, target, all) & 0xff) !== 0;
  if (create(flags | SYMBOLIC_LINK_FLAG_ALLOW_UNPRIVILEGED_CREATE)) return;
  tolerate(vm, Win32Code.invalidParameter);
  if (!create(flags)) throw new Win32Error(vm.host.win32.lastError());
}

const fetchString = (vm: Runtime, fill: (into: Buffer, room: number) => number): Ref =>
  vm.strings.create(fetchText(vm.host.win32, fill));

/** Java 21 has renamed these. */
export const handleAttributes = reporting(
  asWindowsException,
  staticNatives(DISPATCHER, {
    "GetFileInformationByHandle(JJ)V": cover(Kernel32.GetFileInformationByHandle),
    // A time of -1 stays as it is.
    "SetFileTime(JJJJ)V": ({ vm }, handle, ...times) => {
      const [created, accessed, modified] = times.map((time) => (time === -1n ? null : BigInt64Array.of(time)));
      vm.host.win32.check(Kernel32.SetFileTime, handle, created, accessed, modified);
    },
  }),
);

const files = staticNatives(DISPATCHER, {
  "initIDs()V": () => {},
  "FormatMessage(I)Ljava/lang/String;": ({ vm }, code) => vm.strings.create(messageOf(vm, code)),

  "CreateFile0(JIIJII)J": ({ vm }, path, access, sharing, descriptor, ...creation) => {
    const handle = vm.host.win32.check(
      Kernel32.CreateFileW,
      path,
      access,
      sharing,
      securedBy(descriptor),
      ...creation,
      0,
    );
    return BigInt(handles(vm).add(handle));
  },
  "CloseHandle(J)V": ({ vm }, handle) => {
    if (!vm.service(CompletionPorts).close(handle)) attemptWin32(() => handles(vm).close(Number(handle)));
  },
  "CreateDirectory0(JJ)V": ({ vm }, path, descriptor) =>
    void vm.host.win32.check(Kernel32.CreateDirectoryW, path, securedBy(descriptor)),
  "RemoveDirectory0(J)V": cover(Kernel32.RemoveDirectoryW),
  "DeleteFile0(J)V": cover(Kernel32.DeleteFileW),
  "MoveFileEx0(JJI)V": cover(Kernel32.MoveFileExW),
  "CopyFileEx0(JJIJ)V": (thread, from, to, flags, cancelAt) =>
    cancelAt === 0n ? copy(thread, from, to, flags) : copyInterruptibly(thread, from, to, flags, cancelAt),

  "GetFileAttributes0(J)I": ({ vm }, path) => {
    const attributes = vm.host.win32.call(Kernel32.GetFileAttributesW, path);
    if (attributes === INVALID_FILE_ATTRIBUTES) throw new Win32Error(vm.host.win32.lastError());
    return attributes;
  },
  "GetFileAttributesEx0(JJ)V": ({ vm }, path, into) =>
    void vm.host.win32.check(Kernel32.GetFileAttributesExW, path, GET_FILE_EX_INFO_STANDARD, into),
  "SetFileAttributes0(JI)V": cover(Kernel32.SetFileAttributesW),
  "GetFileSizeEx(J)J": ({ vm }, handle) => stored((size) => vm.host.win32.check(Kernel32.GetFileSizeEx, handle, size)),
  "SetEndOfFile(J)V": cover(Kernel32.SetEndOfFile),
  "DeviceIoControlSetSparse(J)V": ({ vm }, handle) => control(vm, handle, FSCTL_SET_SPARSE, 0n, 0),

  "CreateHardLink0(JJ)V": ({ vm }, link, target) =>
    void vm.host.win32.check(Kernel32.CreateHardLinkW, link, target, null),
  "CreateSymbolicLink0(JJI)V": createSymbolicLink,
  "DeviceIoControlGetReparsePoint(JJI)V": ({ vm }, handle, into, size) =>
    control(vm, handle, FSCTL_GET_REPARSE_POINT, into, size),
  "GetFullPathName0(J)Ljava/lang/String;": ({ vm }, path) =>
    fetchString(vm, (into, room) => vm.host.win32.call(Kernel32.GetFullPathNameW, path, room, into, null)),
  "GetFinalPathNameByHandle(J)Ljava/lang/String;": ({ vm }, handle) =>
    fetchString(vm, (into, room) => vm.host.win32.call(Kernel32.GetFinalPathNameByHandleW, handle, into, room, 0)),
});

export const dispatcherNatives = reporting(asWindowsException, files, searchNatives);
