// `Process`. The library writes the command line, and holds a handle of each child.

import { NULL, type Ref } from "../../../heap/layout.ts";
import { attempt } from "../../../host/posix/errors.ts";
import { type OpenFile, Poll } from "../../../host/posix/open-file.ts";
import { Win32Error } from "../../../host/win32/api.ts";
import { startChild } from "../../../host/win32/children.ts";
import { INVALID_HANDLE_VALUE } from "../../../host/win32/constants.ts";
import { Kernel32 } from "../../../host/win32/dlls.ts";
import { standardHandle } from "../../../host/win32/handle-file.ts";
import type { PipeFile } from "../../../host/win32/pipes.ts";
import { DESTROYED, exitCodeOf, ProcessFile, STILL_ACTIVE } from "../../../host/win32/processes.ts";
import { walkStack } from "../../../runtime/frames/frames.ts";
import { ThreadField } from "../../../runtime/library/fields.ts";
import { type NativeTable, staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { descriptors, waitUntil } from "../../io/descriptors.ts";
import { asIoException, ioException, translate } from "../../io/system-errors.ts";
import { longs } from "../../natives/arrays.ts";
import { Win32Failure } from "../errors.ts";
import { handleOfStream, handles } from "../handles.ts";
import { Access, Creation, Disposition, Sharing } from "../io/creation.ts";
import { systemPath } from "../io/paths.ts";
import { environmentBlock } from "./environment.ts";
import { lineFor } from "./programs.ts";

/** How far below `create` the caller of `ProcessBuilder.start` is, at most. */
const DEEPEST_START = 8;

class Children {
  /** The processes that the library holds or waits for, by their handles. */
  readonly byHandle = new Map<number, ProcessFile>();
  /** The pipes that are being copied to or from an embedded VM's streams. */
  copied: OpenFile[] = [];

  close(handle: number): boolean {
    this.byHandle.get(handle)?.release();
    return this.byHandle.delete(handle);
  }

  dispose(): void {
    for (const file of [...this.copied, ...this.byHandle.values()]) file.abandon();
  }
}

const childOf = (vm: Runtime, handle: bigint): ProcessFile =>
  vm.service(Children).byHandle.get(Number(handle)) as ProcessFile;

/** An embedded VM's standard stream may stand for one of the process's, or have no handle at all. */
function streamFor(vm: Runtime, handle: number, fd: number): number | OpenFile | undefined {
  if (handle === INVALID_HANDLE_VALUE) return undefined;
  if (vm.surroundings.standardStream(fd) === undefined || handle !== handleOfStream(vm, fd)) return handle;
  const file = descriptors(vm).get(fd);
  const hostFd = attempt(() => file.hostFd);
  return hostFd === undefined ? file : standardHandle(vm.host.win32, hostFd);
}

/** Nothing but its caller tells that a child is a stage of a pipeline. */
function startsPipeline(thread: Thread): boolean {
  let isFound = false;
  let depth = 0;
  walkStack(thread, (method) => {
    isFound = `${method}` === "java.lang.ProcessBuilder::startPipeline";
    return !isFound && ++depth < DEEPEST_START;
  });
  return isFound;
}

/** In `array`, -1 asks for a pipe. Afterwards it holds our ends of those, and -1 for the rest. */
function create(thread: Thread, line: Ref, environment: Ref, folder: Ref, array: Ref, mergesErrors: boolean): bigint {
  const { vm } = thread;
  const { strings, surroundings } = vm;
  const children = vm.service(Children);
  const ownFolder = surroundings.isEmbedded ? surroundings.workingFolder : undefined;
  const streams = Array.from(longs(vm, array), (handle, fd) => streamFor(vm, Number(handle), fd));
  try {
    const { child, ends } = startChild(vm.host.win32, {
      line: lineFor(vm, strings.text(line)),
      environment: strings.optionalText(environment) ?? (surroundings.isEmbedded ? environmentBlock(vm) : undefined),
      folder: folder === NULL ? ownFolder : surroundings.resolve(strings.text(folder)),
      streams: mergesErrors ? streams.slice(0, 2) : streams,
      passesOutputOn: startsPipeline(thread),
    });
    children.byHandle.set(child.handle, child);
    children.copied = [...children.copied, ...ends].filter((end) => end.isOpen);
    const pipes = streams.map((_, fd) => child.pipes[fd] as PipeFile | undefined);
    longs(vm, array).set(
      pipes.map((pipe) => BigInt(pipe === undefined ? INVALID_HANDLE_VALUE : handles(vm).add(pipe.handle, pipe))),
    );
    return BigInt(child.handle);
  } catch (caught) {
    if (!(caught instanceof Win32Error)) throw caught;
    throw ioException(`CreateProcess error=${caught.code}, ${new Win32Failure(vm, caught.code).message}`);
  }
}

/** With this access alone, each of the child's writes goes to the file's end. */
function openForAppending(thread: Thread, name: Ref): bigint {
  const { vm } = thread;
  const path = vm.strings.text(name);
  const how = [Access.append, Sharing.readWrite, null, Disposition.openAlways, Creation.normal, 0] as const;
  try {
    return BigInt(handles(vm).add(vm.host.win32.check(Kernel32.CreateFileW, systemPath(vm, path), ...how)));
  } catch (caught) {
    throw translate(asIoException, thread, caught);
  }
}

/** An interrupt ends the wait if `isInterruptible`. The library looks at the flag itself, and clears it. */
function* waitFor(thread: Thread, child: ProcessFile, milliseconds: number, isInterruptible: boolean): Steps {
  const { vm } = thread;
  const isInterrupted = (): boolean => isInterruptible && vm.objects.getBoolean(thread.object, ThreadField.interrupted);
  const isOver = (): boolean => isInterrupted() || child.events(Poll.in) !== Poll.none;
  yield* waitUntil(thread, [child], isOver, milliseconds, false, isInterruptible);
  // Output that is being copied to an embedded VM's stream arrives before the program learns of the end.
  vm.host.win32.reactor.deliver(0);
}

/** For `onExit`. On Windows any process can be waited for. */
function* waitForExit(thread: Thread, pid: bigint): Steps<number> {
  const { vm } = thread;
  const process = ProcessFile.open(vm.host.win32, Number(pid))?.retain();
  if (process === undefined) return -1;
  const children = vm.service(Children);
  children.byHandle.set(process.handle, process);
  try {
    while (process.exitCode === undefined) yield* waitFor(thread, process, Number.POSITIVE_INFINITY, false);
    return process.exitCode;
  } finally {
    children.close(process.handle);
  }
}

export const childNatives = (): NativeTable[] => [
  staticNatives("java/lang/ProcessImpl", {
    "create(Ljava/lang/String;Ljava/lang/String;Ljava/lang/String;[JZ)J": create,
    "openForAtomicAppend(Ljava/lang/String;)J": openForAppending,
    "getStillActive()I": () => STILL_ACTIVE,
    "getProcessId0(J)I": ({ vm }, handle) => childOf(vm, handle).pid,
    "getExitCodeProcess(J)I": ({ vm }, handle) => exitCodeOf(vm.host.win32, Number(handle)),
    "isProcessAlive(J)Z": ({ vm }, handle) => exitCodeOf(vm.host.win32, Number(handle)) === STILL_ACTIVE,
    "waitForInterruptibly(J)V": (thread, handle) =>
      waitFor(thread, childOf(thread.vm, handle), Number.POSITIVE_INFINITY, true),
    "waitForTimeoutInterruptibly(JJ)V": (thread, handle, milliseconds) =>
      waitFor(thread, childOf(thread.vm, handle), Number(milliseconds), true),
    "terminateProcess(J)V": ({ vm }, handle) =>
      void vm.host.win32.call(Kernel32.TerminateProcess, Number(handle), DESTROYED),
    "closeHandle(J)Z": ({ vm }, handle) => vm.service(Children).close(Number(handle)),
  }),
  staticNatives("java/lang/ProcessHandleImpl", { "waitForProcessExit0(JZ)I": waitForExit }),
];
