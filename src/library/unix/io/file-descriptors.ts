// `java.io.FileDescriptor` on Unix, where each has a number from the VM's table.
import type { Ref } from "../../../heap/layout.ts";
import { DiskFile } from "../../../host/posix/disk-file.ts";
import { SystemError } from "../../../host/posix/errors.ts";
import { Open } from "../../../host/posix/file-system.ts";
import type { OpenFile } from "../../../host/posix/open-file.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { andThen, DescriptorField, descriptors, fdOf, open, StreamField } from "../../io/descriptors.ts";
import { asNotFound } from "../../io/file-streams.ts";
import { asIoException, guardSteps, reporting, translate } from "../../io/system-errors.ts";

export function findFile(vm: Runtime, descriptor: Ref): OpenFile | undefined {
  const fd = fdOf(vm, descriptor);
  return fd === -1 ? undefined : descriptors(vm).get(fd);
}

export function openStream(thread: Thread, stream: Ref, name: string, flags: Open): undefined | Steps<undefined> {
  const { vm } = thread;
  const path = name.replace(/(?<=.)\/+$/, "");
  const descriptor = { ref: vm.objects.getRef(stream, StreamField.fd) };
  const notFound = asNotFound(path);
  const attach = (fd: number): undefined => {
    const file = descriptors(vm).get(fd);
    if (file instanceof DiskFile && file.status.isDirectory()) {
      descriptors(vm).close(fd);
      throw new SystemError("EISDIR");
    }
    vm.objects.setInt(descriptor.ref, DescriptorField.fd, fd);
    vm.objects.setBoolean(descriptor.ref, DescriptorField.append, (flags & Open.append) !== 0);
  };
  try {
    const result = andThen(open(thread, vm.surroundings.resolve(path), flags), attach);
    if (result === undefined) return undefined;
    thread.handles.push(descriptor);
    return guardSteps(notFound, thread, result);
  } catch (caught) {
    throw translate(notFound, thread, caught);
  }
}

function closeDescriptor(vm: Runtime, descriptor: Ref): void {
  const fd = fdOf(vm, descriptor);
  if (fd === -1) return;
  vm.objects.setInt(descriptor, DescriptorField.fd, -1);
  const table = descriptors(vm);
  table.close(fd);
  if (fd > 2) return;
  // A standard stream's number stays taken.
  const nothing = table.open(vm.host.files.nullDevice, Open.readWrite);
  table.replace(fd, table.get(nothing));
  table.close(nothing);
}

export const fileDescriptorNatives = [
  staticNatives("java/io/FileDescriptor", {
    // Only Windows has handles.
    "getHandle(I)J": () => -1n,
    // The library asks only about the standard streams, and the kernel itself appends to those where it should.
    "getAppend(I)Z": () => false,
  }),
  ...reporting(
    asIoException,
    instanceNatives("java/io/FileDescriptor", {
      "close0()V": ({ vm }, self) => closeDescriptor(vm, self),
    }),
    staticNatives("java/io/FileCleanable", {
      "cleanupClose0(IJ)V": ({ vm }, fd) => (fd === -1 ? undefined : descriptors(vm).close(fd)),
    }),
  ),
];
