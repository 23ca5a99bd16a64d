// `java.io.FileDescriptor` on Windows, where that of a file holds a handle.

import type { Ref } from "../../../heap/layout.ts";
import { Open } from "../../../host/posix/file-system.ts";
import { INVALID_HANDLE_VALUE } from "../../../host/win32/constants.ts";
import { Kernel32 } from "../../../host/win32/dlls.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Thread } from "../../../runtime/threads/thread.ts";
import { DescriptorField, descriptors, fdOf, StreamField } from "../../io/descriptors.ts";
import { asNotFound } from "../../io/file-streams.ts";
import { asIoException, reporting, translate } from "../../io/system-errors.ts";
import { HandleField, handleOf, handleOfStream, handles } from "../handles.ts";
import { Access, Creation, Disposition, Sharing } from "./creation.ts";
import { systemPath } from "./paths.ts";

/** Others may read and write a stream's file, but not delete or rename it. */
export function openStream(thread: Thread, stream: Ref, path: string, flags: Open): undefined {
  const { vm } = thread;
  const access = flags & Open.writeOnly ? Access.write : flags & Open.readWrite ? Access.readWrite : Access.read;
  const ifMissing = flags & Open.create ? Disposition.openAlways : Disposition.openExisting;
  const disposition = flags & Open.truncate ? Disposition.createAlways : ifMissing;
  const creation = Creation.normal + (flags & (Open.sync | Open.dataSync) ? Creation.writeThrough : 0);
  try {
    const name = systemPath(vm, path);
    const handle = vm.host.win32.check(
      Kernel32.CreateFileW,
      name,
      access,
      Sharing.readWrite,
      null,
      disposition,
      creation,
      0,
    );
    const descriptor = vm.objects.getRef(stream, StreamField.fd);
    vm.objects.setLong(descriptor, HandleField.handle, BigInt(handles(vm).add(handle)));
    vm.objects.setBoolean(descriptor, DescriptorField.append, (flags & Open.append) !== 0);
  } catch (caught) {
    throw translate(asNotFound(path), thread, caught);
  }
}

function close(vm: Runtime, fd: number, handle: number): void {
  if (fd !== -1) descriptors(vm).close(fd);
  else if (handle !== INVALID_HANDLE_VALUE) handles(vm).close(handle);
}

export const closeDescriptor = (vm: Runtime, descriptor: Ref): void =>
  close(vm, fdOf(vm, descriptor), handleOf(vm, descriptor));

export const fileDescriptorNatives = reporting(
  asIoException,
  staticNatives("java/io/FileDescriptor", {
    "getHandle(I)J": ({ vm }, fd) => BigInt(handleOfStream(vm, fd)),
    "getAppend(I)Z": () => false,
  }),
  instanceNatives("java/io/FileDescriptor", {
    "close0()V": ({ vm }, self) => {
      const [fd, handle] = [fdOf(vm, self), handleOf(vm, self)];
      vm.objects.setInt(self, DescriptorField.fd, -1);
      vm.objects.setLong(self, HandleField.handle, BigInt(INVALID_HANDLE_VALUE));
      close(vm, fd, handle);
    },
  }),
  staticNatives("java/io/FileCleanable", {
    "cleanupClose0(IJ)V": ({ vm }, fd, handle) => close(vm, fd, Number(handle)),
  }),
);
