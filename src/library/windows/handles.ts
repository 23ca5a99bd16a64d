// The open files behind the handles that the library holds. A socket has a number from the `DescriptorTable` instead.

import { NULL, type Ref } from "../../heap/layout.ts";
import type { OpenFile } from "../../host/posix/open-file.ts";
import { INVALID_HANDLE_VALUE } from "../../host/win32/constants.ts";
import { Kernel32 } from "../../host/win32/dlls.ts";
import { attemptWin32 } from "../../host/win32/errors.ts";
import { HandleFile, standardHandle } from "../../host/win32/handle-file.ts";
import type { Win32System } from "../../host/win32/system.ts";
import { instanceFields } from "../../runtime/library/members.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { DescriptorField, descriptors, fdOf, systemOf } from "../io/descriptors.ts";

export const HandleField = instanceFields("java/io/FileDescriptor", { handle: "long" });

/** Stands for the handle of an embedding's standard input, and the next two for its other streams. No real handle is as large. */
const EMBEDDED_STREAMS = 2 ** 30;

/** A service. A handle that may have been given to `get` has to be closed through `close`. */
class Handles {
  /** Undefined until the handle is first used as a file. */
  private readonly files = new Map<number, OpenFile | undefined>();
  private readonly system: Win32System;

  constructor(private readonly vm: Runtime) {
    this.system = systemOf(vm) as Win32System;
  }

  /** Makes a handle the VM's, to be closed with it at the latest. `file` is for one that `fileForHandle` should not judge. */
  add(handle: number, file?: OpenFile): number {
    this.files.set(handle, file?.retain());
    return handle;
  }

  get(handle: number): OpenFile {
    let file = this.files.get(handle);
    if (file === undefined) {
      file = this.system.fileForHandle(handle).retain();
      this.files.set(handle, file);
    }
    return file;
  }

  /** A thread that waits for the file keeps it open until its call ends. */
  close(handle: number): void {
    const file = this.files.get(handle);
    this.files.delete(handle);
    if (file === undefined) this.vm.host.win32.check(Kernel32.CloseHandle, handle);
    else file.release();
  }

  dispose(): void {
    for (const handle of this.files.keys()) attemptWin32(() => this.close(handle));
  }
}

export const handles = (vm: Runtime): Handles => vm.service(Handles);

/** The handle in a `FileDescriptor`, or `INVALID_HANDLE_VALUE`. */
export const handleOf = (vm: Runtime, descriptor: Ref): number =>
  descriptor === NULL ? INVALID_HANDLE_VALUE : Number(vm.objects.getLong(descriptor, HandleField.handle));

/** What `FileDescriptor.in`, `out` and `err` hold besides their numbers. */
export const handleOfStream = (vm: Runtime, fd: number): number =>
  vm.surroundings.standardStream(fd) === undefined ? standardHandle(vm.host.win32, fd) : EMBEDDED_STREAMS + 4 * fd;

/** A standard stream has both a number and a handle, and goes by its number. */
export function findFile(vm: Runtime, descriptor: Ref): OpenFile | undefined {
  const fd = fdOf(vm, descriptor);
  if (fd !== -1) return descriptors(vm).get(fd);
  const handle = handleOf(vm, descriptor);
  if (handle === INVALID_HANDLE_VALUE) return undefined;
  const file = handles(vm).get(handle);
  if (file instanceof HandleFile) file.appends = vm.objects.getBoolean(descriptor, DescriptorField.append);
  return file;
}
