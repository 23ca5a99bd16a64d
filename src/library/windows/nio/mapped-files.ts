// Mapped files. Each is a view of the system's own on either engine, so other processes share its pages.

import { NULL, type Ref } from "../../../heap/layout.ts";
import { seekable } from "../../../host/posix/disk-file.ts";
import { Win32Error } from "../../../host/win32/api.ts";
import { Kernel32 } from "../../../host/win32/dlls.ts";
import { attemptWin32, Win32Code } from "../../../host/win32/errors.ts";
import { HandleFile } from "../../../host/win32/handle-file.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { fileOf } from "../../io/descriptors.ts";
import { asIoException, reporting } from "../../io/system-errors.ts";
import { handleOf } from "../handles.ts";
import { Access, Creation, Disposition, Sharing } from "../io/creation.ts";
import { systemPath } from "../io/paths.ts";
import { halves, tolerate } from "./covers.ts";
import { OwnedHandles } from "./owned.ts";

/** By `FileChannelImpl`'s numbers: a mapping's `PAGE_...`, and its view's `FILE_MAP_...`. */
const MODES = [
  { protection: 0x02, access: 0x4 },
  { protection: 0x04, access: 0x2 },
  { protection: 0x08, access: 0x1 },
];
const READ_ONLY = 0;

/** A view starts at a multiple of this, on every Windows. */
export const ALLOCATION_GRANULARITY = 0x10000n;

/** A flush fails while the system is writing the same pages itself. */
const FLUSH_ATTEMPTS = 3;

function mapView(vm: Runtime, file: number, mode: number, position: bigint, length: bigint): bigint {
  const { win32 } = vm.host;
  const { protection, access } = MODES[mode];
  const [end, start] = [halves(position + length), halves(position)];
  const mapping = win32.check(Kernel32.CreateFileMappingW, file, null, protection, end.high, end.low, null);
  try {
    const view = win32.call(Kernel32.MapViewOfFile, mapping, access, start.high, start.low, length);
    if (view !== 0) return vm.service(OwnedHandles).keep(view, Kernel32.UnmapViewOfFile);
    tolerate(vm, Win32Code.notEnoughMemory);
    // The library answers this with a collection, which may unmap others, and tries again.
    throw exception("OutOfMemoryError", "Map failed");
  } finally {
    win32.call(Kernel32.CloseHandle, mapping);
  }
}

export const map = ({ vm }: Thread, fd: Ref, mode: number, position: bigint, length: bigint): bigint =>
  mapView(vm, handleOf(vm, fd), mode, position, length);

export function unmap({ vm }: Thread, view: bigint): number {
  vm.service(OwnedHandles).forget(view);
  vm.host.win32.check(Kernel32.UnmapViewOfFile, view);
  return 0;
}

function flushView({ host: { win32 } }: Runtime, start: bigint, length: bigint): void {
  for (let attempts = 1; !win32.call(Kernel32.FlushViewOfFile, start, length); attempts++) {
    const code = win32.lastError();
    if (code !== Win32Code.lockViolation || attempts === FLUSH_ATTEMPTS) throw new Win32Error(code);
  }
}

function mapWhole(vm: Runtime, path: string): [view: bigint, size: number] {
  const { win32 } = vm.host;
  const how = [Access.read, Sharing.all, null, Disposition.openExisting, Creation.normal, 0] as const;
  const file = new HandleFile(win32, win32.check(Kernel32.CreateFileW, systemPath(vm, path), ...how)).retain();
  try {
    const { size } = file;
    return [mapView(vm, file.handle, READ_ONLY, 0n, BigInt(size)), size];
  } finally {
    file.release();
  }
}

export const mappedFileNatives = reporting(
  asIoException,
  staticNatives("java/nio/MappedMemoryUtils", {
    // These three are hints, by their specification, and `java.exe` has the same answers.
    "isLoaded0(JJJ)Z": () => false,
    "load0(JJ)V": () => {},
    "unload0(JJ)V": () => {},
    "force0(Ljava/io/FileDescriptor;JJ)V": ({ vm }, fd, start, length) => {
      flushView(vm, start, length);
      if (fd !== NULL) seekable(fileOf(vm, fd)).sync(true);
    },
  }),
  staticNatives("jdk/internal/jimage/NativeImageBuffer", {
    // On null the library opens the image as a channel, and reports what is wrong with it.
    "getNativeMap(Ljava/lang/String;)Ljava/nio/ByteBuffer;": (thread, path) => {
      const { vm } = thread;
      const whole = attemptWin32(() => mapWhole(vm, vm.strings.text(path)));
      return whole === undefined ? NULL : vm.library.release.newDirectBuffer(thread, ...whole);
    },
  }),
);
