// What file channels do in a way of their own on Windows.

import type { Ref } from "../../../heap/layout.ts";
import { CURRENT_PROCESS, DUPLICATE_SAME_ACCESS } from "../../../host/win32/constants.ts";
import { Kernel32 } from "../../../host/win32/dlls.ts";
import { stored } from "../../../host/win32/structures.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { ioUtil } from "../../io/channels.ts";
import { fileOf } from "../../io/descriptors.ts";
import { FILE_DISPATCHER, fileTransfers, lockWhenFree, writeBuffer, writeVector } from "../../io/file-channels.ts";
import { asIoException, reporting } from "../../io/system-errors.ts";
import { handleOf, handles } from "../handles.ts";
import { closeDescriptor } from "../io/file-descriptors.ts";
import { tryLock, unlock } from "./locks.ts";
import { sectorSize } from "./volumes.ts";

/** `BY_HANDLE_FILE_INFORMATION`, in 32-bit words. */
enum FileInformation {
  volume = 7,
  indexHigh = 11,
  indexLow = 12,
  size = 13,
}

/** The three numbers of a `FileKey`. */
export function identityOf(vm: Runtime, fd: Ref): number[] {
  const words = new Uint32Array(FileInformation.size);
  vm.host.win32.check(Kernel32.GetFileInformationByHandle, handleOf(vm, fd), words);
  return [words[FileInformation.volume], words[FileInformation.indexHigh], words[FileInformation.indexLow]];
}

function duplicate(vm: Runtime, handle: bigint): bigint {
  const source = [CURRENT_PROCESS, handle, CURRENT_PROCESS] as const;
  const copy = stored((into) =>
    vm.host.win32.check(Kernel32.DuplicateHandle, ...source, into, 0, false, DUPLICATE_SAME_ACCESS),
  );
  return BigInt(handles(vm).add(Number(copy)));
}

export const channelNatives = reporting(
  asIoException,
  ioUtil,
  fileTransfers,
  staticNatives(FILE_DISPATCHER, {
    // The last parameter says whether to append, which `fileOf` has read from the descriptor too.
    "write0(Ljava/io/FileDescriptor;JIZ)I": writeBuffer,
    "writev0(Ljava/io/FileDescriptor;JIZ)J": writeVector,
    "lock0(Ljava/io/FileDescriptor;ZJJZ)I": (thread, fd, mayWait, ...range) => {
      const { vm } = thread;
      const handle = handleOf(vm, fd);
      return lockWhenFree(thread, fileOf(vm, fd), mayWait, () => tryLock(vm, handle, ...range));
    },
    "release0(Ljava/io/FileDescriptor;JJ)V": ({ vm }, fd, ...range) => unlock(vm, handleOf(vm, fd), ...range),
    "close0(Ljava/io/FileDescriptor;)V": ({ vm }, fd) => closeDescriptor(vm, fd),
    "duplicateHandle(J)J": ({ vm }, handle) => duplicate(vm, handle),
    // The result is the size to which transfers are aligned. As `java.exe` does, it asks the working folder's volume.
    "setDirect0(Ljava/io/FileDescriptor;Ljava/nio/CharBuffer;)I": ({ vm }) => sectorSize(vm, 0n),
  }),
);
