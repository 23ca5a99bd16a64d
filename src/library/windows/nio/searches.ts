// Listing a folder's entries, and a file's streams.

import { NULL, type Ref } from "../../../heap/layout.ts";
import { INVALID_HANDLE_VALUE } from "../../../host/win32/constants.ts";
import { Kernel32 } from "../../../host/win32/dlls.ts";
import { Win32Code } from "../../../host/win32/errors.ts";
import { textIn } from "../../../host/win32/text.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { nativeBytes } from "../../natives/native-memory.ts";
import { DISPATCHER, tolerate } from "./covers.ts";
import { OwnedHandles } from "./owned.ts";

const FirstFileField = instanceFields(`${DISPATCHER}$FirstFile`, {
  handle: "long",
  name: "reference",
  attributes: "int",
});
const FirstStreamField = instanceFields(`${DISPATCHER}$FirstStream`, { handle: "long", name: "reference" });

/** `WIN32_FIND_DATAW`. */
enum FindData {
  attributes = 0,
  name = 44,
  size = 592,
}

/** `WIN32_FIND_STREAM_DATA`. */
enum StreamData {
  name = 8,
  size = 600,
}

const FIND_STREAM_INFO_STANDARD = 0;

function findDataAt(vm: Runtime, pointer: bigint): Buffer {
  const { buffer, byteOffset, length } = nativeBytes(vm, pointer, FindData.size);
  return Buffer.from(buffer, byteOffset, length);
}

function findFirst({ vm }: Thread, pattern: bigint, data: Uint8Array): bigint {
  return vm.service(OwnedHandles).keep(vm.host.win32.check(Kernel32.FindFirstFileW, pattern, data), Kernel32.FindClose);
}

export function findNextFile({ vm }: Thread, search: bigint, at: bigint): Ref {
  const data = findDataAt(vm, at);
  if (vm.host.win32.call(Kernel32.FindNextFileW, search, data)) return vm.strings.create(textIn(data, FindData.name));
  tolerate(vm, Win32Code.noMoreFiles);
  return NULL;
}

export function findNextStream({ vm }: Thread, search: bigint): Ref {
  const data = Buffer.alloc(StreamData.size);
  if (vm.host.win32.call(Kernel32.FindNextStreamW, search, data))
    return vm.strings.create(textIn(data, StreamData.name));
  tolerate(vm, Win32Code.handleEof);
  return NULL;
}

export const searchNatives = staticNatives(DISPATCHER, {
  "FindFirstFile0(JLsun/nio/fs/WindowsNativeDispatcher$FirstFile;)V": (thread, pattern, into) => {
    const { objects, strings } = thread.vm;
    const data = Buffer.alloc(FindData.size);
    objects.setLong(into, FirstFileField.handle, findFirst(thread, pattern, data));
    objects.setRef(into, FirstFileField.name, strings.create(textIn(data, FindData.name)));
    objects.setInt(into, FirstFileField.attributes, data.readInt32LE(FindData.attributes));
  },
  "FindFirstFile1(JJ)J": (thread, pattern, at) => findFirst(thread, pattern, findDataAt(thread.vm, at)),
  "FindFirstStream0(JLsun/nio/fs/WindowsNativeDispatcher$FirstStream;)V": ({ vm }, path, into) => {
    const data = Buffer.alloc(StreamData.size);
    const search = vm.host.win32.call(Kernel32.FindFirstStreamW, path, FIND_STREAM_INFO_STANDARD, data, 0);
    if (search === INVALID_HANDLE_VALUE) tolerate(vm, Win32Code.handleEof);
    else vm.service(OwnedHandles).keep(search, Kernel32.FindClose);
    vm.objects.setLong(into, FirstStreamField.handle, BigInt(search));
    vm.objects.setRef(into, FirstStreamField.name, vm.strings.create(textIn(data, StreamData.name)));
  },
  "FindClose(J)V": ({ vm }, search) => {
    vm.service(OwnedHandles).forget(search);
    vm.host.win32.check(Kernel32.FindClose, search);
  },
});
