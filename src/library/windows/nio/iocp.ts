// `Iocp`, the group of all asynchronous channels, and the operations of asynchronous file channels.

import { Win32Error } from "../../../host/win32/api.ts";
import { Kernel32 } from "../../../host/win32/dlls.ts";
import { Win32Code } from "../../../host/win32/errors.ts";
import { walkStack } from "../../../runtime/frames/frames.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { IoStatus } from "../../io/descriptors.ts";
import { asIoException, reporting } from "../../io/system-errors.ts";
import { messageOf } from "../errors.ts";
import { CompletionPorts, Overlapped } from "./completion-ports.ts";
import { beginLock } from "./locks.ts";

const StatusField = instanceFields("sun/nio/ch/Iocp$CompletionStatus", {
  error: "int",
  bytesTransferred: "int",
  completionKey: "int",
  overlapped: "long",
});

const IOCP = "sun/nio/ch/Iocp";
const FILE_CHANNEL = "sun/nio/ch/WindowsAsynchronousFileChannelImpl";

/** A number does not say whether it is a file's handle or a socket's descriptor. The channel that calls `Iocp` does. */
function kindOfCaller(thread: Thread): "file" | "socket" {
  let caller = IOCP;
  walkStack(thread, ({ owner }) => {
    caller = owner.name;
    return caller === IOCP;
  });
  return caller === FILE_CHANNEL ? "file" : "socket";
}

/** Returns whether the operation has ended already. */
function start(
  vm: Runtime,
  handle: bigint,
  position: bigint,
  name: bigint,
  begin: (state: Buffer) => boolean,
): boolean {
  const { port, key } = vm.service(CompletionPorts).associationOf("file", handle);
  return port.start(Number(handle), key, name, (state) => {
    state.writeBigInt64LE(position, Overlapped.position);
    return begin(state);
  });
}

/** The result comes from the port, even if it is known at once. */
const transfer =
  (target: typeof Kernel32.ReadFile) =>
  ({ vm }: Thread, handle: bigint, at: bigint, length: number, position: bigint, name: bigint): IoStatus => {
    try {
      start(vm, handle, position, name, (state) => vm.host.win32.call(target, handle, at, length, null, state));
      return IoStatus.unavailable;
    } catch (caught) {
      if (caught instanceof Win32Error && caught.code === Win32Code.handleEof) return IoStatus.eof;
      throw caught;
    }
  };

export const iocpNatives = reporting(
  asIoException,
  staticNatives(IOCP, {
    "initIDs()V": () => {},
    "createIoCompletionPort(JJII)J": (thread, handle, existing, key) =>
      thread.vm.service(CompletionPorts).createOrAssociate(kindOfCaller(thread), handle, existing, key),
    "close0(J)V": ({ vm }, port) => void vm.service(CompletionPorts).close(port),
    *"getQueuedCompletionStatus(JLsun/nio/ch/Iocp$CompletionStatus;)V"(thread, port, into) {
      const { vm } = thread;
      const status = thread.handle(into);
      const { error, count, key, overlapped } = yield* vm.service(CompletionPorts).get(port).take(thread);
      vm.objects.setInt(status.ref, StatusField.error, error);
      vm.objects.setInt(status.ref, StatusField.bytesTransferred, count);
      vm.objects.setInt(status.ref, StatusField.completionKey, key);
      vm.objects.setLong(status.ref, StatusField.overlapped, overlapped);
    },
    "postQueuedCompletionStatus(JI)V": ({ vm }, port, key) =>
      vm.service(CompletionPorts).get(port).post({ key, overlapped: 0n, count: 0, error: 0 }),
    "getErrorMessage(I)Ljava/lang/String;": ({ vm }, code) => vm.strings.create(messageOf(vm, code)),
  }),
  staticNatives(FILE_CHANNEL, {
    "readFile(JJIJJ)I": transfer(Kernel32.ReadFile),
    "writeFile(JJIJJ)I": transfer(Kernel32.WriteFile),
    "lockFile(JJJZJ)I": ({ vm }, handle, position, length, isShared, name) => {
      const begin = (state: Buffer) => beginLock(vm, Number(handle), length, isShared, true, state);
      return start(vm, handle, position, name, begin) ? 0 : IoStatus.unavailable;
    },
  }),
);
