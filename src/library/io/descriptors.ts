// From Java's descriptors to open files, and the waiting that turns their non-blocking calls into blocking ones.

import { NULL, type Ref } from "../../heap/layout.ts";
import type { Pending } from "../../host/net/socket.ts";
import { DescriptorTable } from "../../host/posix/descriptor-table.ts";
import { SystemError, systemErrorOf } from "../../host/posix/errors.ts";
import { type HostPath, Open } from "../../host/posix/file-system.ts";
import { type OpenFile, Poll, WOULD_BLOCK } from "../../host/posix/open-file.ts";
import type { System, UnixCalls } from "../../host/posix/system.ts";
import { instanceFields } from "../../runtime/library/members.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { type Steps, type Thread, ThreadStatus } from "../../runtime/threads/thread.ts";

export const DescriptorField = instanceFields("java/io/FileDescriptor", { fd: "int", append: "boolean" });

export const StreamField = instanceFields(
  ["java/io/FileInputStream", "java/io/FileOutputStream", "java/io/RandomAccessFile"],
  { fd: "reference" },
);

/** How often a thread looks whether a named pipe's other end has been opened, in milliseconds. */
const OPEN_RETRY = 5;

/** The results of `sun.nio.ch.IOStatus`. */
export enum IoStatus {
  eof = -1,
  unavailable = WOULD_BLOCK,
  interrupted = -3,
  unsupportedCase = -6,
}

class Descriptors extends DescriptorTable {
  constructor(vm: Runtime) {
    super(vm.host);
  }
}

export const descriptors = (vm: Runtime): DescriptorTable => vm.service(Descriptors);
export const systemOf = (vm: Runtime): System => descriptors(vm).system;
export const hasKernel = (vm: Runtime): boolean => systemOf(vm).kernel !== undefined;

export function kernelOf(vm: Runtime): UnixCalls {
  const unix = systemOf(vm).kernel?.unix;
  if (unix === undefined) throw new SystemError("ENOTSUP");
  return unix;
}

/** The number in a `FileDescriptor`. */
export const fdOf = (vm: Runtime, descriptor: Ref): number =>
  descriptor === NULL ? -1 : vm.objects.getInt(descriptor, DescriptorField.fd);

/** The open file behind a `FileDescriptor`, which on Windows may hold a handle in place of a number. */
export function fileOf(vm: Runtime, descriptor: Ref): OpenFile {
  const file = vm.library.platform.findFile(vm, descriptor);
  if (file === undefined) throw new SystemError("EBADF");
  return file;
}

/** A thread's wait in a system call. */
export interface Wait {
  readonly files: readonly OpenFile[];
  /** Whether the thread's deadline is only that of its next look, and not one that the program has set. */
  readonly isPolling: boolean;
  /** Ends the wait, as EINTR would. */
  interrupt(): void;
}

/** A service. From the first wait on, the scheduler fetches the kernel's news between threads. */
export class Waiters {
  /** By thread id. */
  readonly waits = new Map<number, Wait>();

  constructor(vm: Runtime) {
    const { kernel } = systemOf(vm);
    if (kernel !== undefined) vm.scheduler.fetchEvents = () => kernel.deliverEvents(0);
  }
}

/** Whether a thread is blocked on a promise, a socket, a pipe or a child process. */
export const waitsOutside = (thread: Thread): boolean =>
  thread.isBlocked && (thread.vm.scheduler.awaiting.has(thread) || thread.vm.service(Waiters).waits.has(thread.id));

type Outcome = "ready" | "timeout" | "interrupted";

/** Blocks until `isReady`, which is asked again whenever one of `files` changes, or after a heeded `Thread.interrupt`. */
export function* waitUntil(
  thread: Thread,
  files: readonly OpenFile[],
  isReady: () => boolean,
  milliseconds = Number.POSITIVE_INFINITY,
  isPolling = false,
  heedsInterrupts = false,
): Steps<Outcome> {
  const { scheduler } = thread.vm;
  const { waits } = thread.vm.service(Waiters);
  let deadline = scheduler.clock.now() + milliseconds;
  const wake = (): void => scheduler.wake(thread);
  let isInterrupted = false;
  const interrupt = (): void => {
    isInterrupted = true;
    wake();
  };
  waits.set(thread.id, { files, isPolling, interrupt });
  for (const file of files) file.watchers.add(wake);
  try {
    for (let left = milliseconds; !isReady(); left = deadline - scheduler.clock.now()) {
      if (isInterrupted) return "interrupted";
      if (left < 0) return "timeout";
      yield* left === 0 ? catchUp(thread) : scheduler.block(thread, ThreadStatus.runnable, left, heedsInterrupts);
      // A virtual clock has not moved meanwhile.
      if (left === 0) deadline = Number.NEGATIVE_INFINITY;
    }
    return "ready";
  } finally {
    for (const file of files) file.watchers.delete(wake);
    waits.delete(thread.id);
  }
}

/** Waits for what the system may not announce, by looking every `interval` milliseconds. False if interrupted. */
export function* pollUntil(
  thread: Thread,
  files: readonly OpenFile[],
  isReady: () => boolean,
  interval: number,
): Steps<boolean> {
  for (;;) {
    const outcome = yield* waitUntil(thread, files, isReady, interval, true);
    if (outcome !== "timeout") return outcome === "ready";
  }
}

/** Lets Node's streams bring in all that has arrived. Waits two turns of the event loop, as the current turn may be past its polling. */
export function* catchUp(thread: Thread): Steps {
  const { scheduler, host } = thread.vm;
  if (!hasKernel(thread.vm)) yield* scheduler.await(thread, host.clock.nextTurn().then(host.clock.nextTurn));
}

/** The result of a call that Node's event loop may have to finish. */
export function* settle<Result>(thread: Thread, pending: Pending<Result>): Steps<Result> {
  return pending instanceof Promise ? yield* thread.vm.scheduler.await(thread, pending) : pending;
}

/** Waits for `event` and repeats `call`, for as long as that would block. A file that is closed meanwhile interrupts. */
export function* retry(thread: Thread, file: OpenFile, event: Poll, call: () => number): Steps<number> {
  for (;;) {
    const outcome = yield* waitUntil(thread, [file], () => file.events(event) !== Poll.none);
    if (outcome === "interrupted" || !file.isOpen) return IoStatus.interrupted;
    const result = call();
    if (result !== WOULD_BLOCK) return result;
  }
}

/** Makes a call as the kernel would: it waits if the file is in blocking mode. */
export function perform(thread: Thread, file: OpenFile, event: Poll, call: () => number): number | Steps<number> {
  const result = call();
  return result === WOULD_BLOCK && file.isBlocking ? retry(thread, file, event, call) : result;
}

/** For what Node's sockets deliver only between turns: even a file that is not in blocking mode gets a second look. */
export function* performDelivered(thread: Thread, file: OpenFile, call: () => number): Steps<number> {
  const result = call();
  if (result !== WOULD_BLOCK) return result;
  if (file.isBlocking) return yield* retry(thread, file, Poll.in, call);
  yield* catchUp(thread);
  return file.isOpen ? call() : IoStatus.interrupted;
}

/** Waits until what was written would survive the VM's exit. */
export function* flush(thread: Thread, file: OpenFile): Steps {
  yield* waitUntil(thread, [file], () => file.isFlushed || !file.isOpen);
}

/** Goes on with a result that may take steps, without making steps where it took none. */
export function andThen<Value extends number, Result>(
  first: Value | Steps<Value>,
  next: (value: Value) => Result,
): Result | Steps<Result> {
  return typeof first === "number" ? next(first) : continueWith(first, next);
}

function* continueWith<Value, Result>(first: Steps<Value>, next: (value: Value) => Result): Steps<Result> {
  return next(yield* first);
}

/** Opens a file. Each end of a named pipe waits for the other. */
export function open(thread: Thread, path: HostPath, flags: Open, mode?: number): number | Steps<number> {
  const table = descriptors(thread.vm);
  const tryOpen = (): number => {
    try {
      return table.open(path, flags, mode);
    } catch (caught) {
      if (systemErrorOf(caught)?.code === "ENXIO" && thread.vm.host.files.statIfAny(path)?.isFIFO()) return WOULD_BLOCK;
      throw caught;
    }
  };
  const fd = tryOpen();
  if (fd === WOULD_BLOCK) return keepTrying(thread, tryOpen);
  const onlyReads = (flags & (Open.writeOnly | Open.readWrite)) === 0;
  return onlyReads && table.get(fd).awaitsWriter ? awaitWriter(thread, fd) : fd;
}

function* keepTrying(thread: Thread, call: () => number): Steps<number> {
  for (;;) {
    yield* thread.vm.scheduler.block(thread, ThreadStatus.runnable, OPEN_RETRY);
    const result = call();
    if (result !== WOULD_BLOCK) return result;
  }
}

function awaitWriter(thread: Thread, fd: number): Steps<number> {
  const file = descriptors(thread.vm).get(fd);
  return keepTrying(thread, () => (file.awaitsWriter ? WOULD_BLOCK : fd));
}

/** The open file behind a descriptor that has to be of one kind. */
export function fileOfKind<File>(vm: Runtime, fd: number, kind: abstract new (...args: never[]) => File): File {
  const file = descriptors(vm).get(fd);
  if (!(file instanceof kind)) throw new SystemError("EBADF");
  return file;
}
