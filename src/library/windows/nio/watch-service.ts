// The overlapped reads of folders' changes, and their completion port, behind `WindowsWatchService`.
import { Kernel32 } from "../../../host/win32/dlls.ts";
import { instanceFields } from "../../../runtime/library/members.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import { handles } from "../handles.ts";
import { CompletionPorts } from "./completion-ports.ts";
import { cover, DISPATCHER } from "./covers.ts";

const StatusField = instanceFields(`${DISPATCHER}$CompletionStatus`, {
  error: "int",
  bytesTransferred: "int",
  completionKey: "long",
});

export const watchServiceNatives = staticNatives(DISPATCHER, {
  "CreateEvent(ZZ)J": ({ vm }, isManual, isSet) => {
    const event = vm.host.win32.check(Kernel32.CreateEventW, null, isManual, isSet, null);
    return BigInt(handles(vm).add(event));
  },
  "CreateIoCompletionPort(JJJ)J": ({ vm }, folder, existing, key) =>
    vm.service(CompletionPorts).createOrAssociate("file", folder, existing, Number(key)),
  *"GetQueuedCompletionStatus0(JLsun/nio/fs/WindowsNativeDispatcher$CompletionStatus;)V"(thread, port, into) {
    const { vm } = thread;
    const status = thread.handle(into);
    const { error, count, key } = yield* vm.service(CompletionPorts).get(port).take(thread);
    vm.objects.setInt(status.ref, StatusField.error, error);
    vm.objects.setInt(status.ref, StatusField.bytesTransferred, count);
    vm.objects.setLong(status.ref, StatusField.completionKey, BigInt(key));
  },
  "PostQueuedCompletionStatus(JJ)V": ({ vm }, port, key) =>
    vm
      .service(CompletionPorts)
      .get(port)
      .post({ key: Number(key), overlapped: 0n, count: 0, error: 0 }),
  "ReadDirectoryChangesW(JJIZIJJ)V": ({ vm }, folder, into, size, isDeep, filter, countAt, name) => {
    const { port, key } = vm.service(CompletionPorts).associationOf("file", folder);
    port.start(Number(folder), key, name, (state) =>
      vm.host.win32.call(Kernel32.ReadDirectoryChangesW, folder, into, size, isDeep, filter, countAt, state, null),
    );
  },
  "CancelIo(J)V": cover(Kernel32.CancelIo),
  // The library calls this after `CancelIo`, only to know when it may free the buffer. The outcome goes to the port.
  *"GetOverlappedResult(JJ)I"(thread, folder) {
    yield* thread.vm.service(CompletionPorts).associationOf("file", folder).port.settle(thread, Number(folder));
    return 0;
  },
});
