// From Java's descriptors to open files, and the waiting that turns their non-blocking calls into blocking ones.
import { NULL, type Ref } from "../../heap/layout.ts";
import { nextTurn } from "../../host/clock.ts";
import { DescriptorTable } from "../../host/posix/descriptor-table.ts";
import { SystemError, systemErrorOf } from "../../host/posix/errors.ts";
import { type HostPath, statIfAny } from "../../host/posix/file-system.ts";
import { Libc } from "../../host/posix/libc.ts";
import { type OpenFile, Poll, WOULD_BLOCK } from "../../host/posix/open-file.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { type Steps, type Thread, ThreadStatus } from "../../runtime/thread.ts";

/** How often a writer looks whether a named pipe has got a reader, in milliseconds. */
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
    super(vm.surroundings, () => libcOf(vm));
  }
}

export const descriptors = (vm: Runtime): DescriptorTable => vm.service(Descriptors);

/** The number in a `FileDescriptor`. */
export const fdOf = (vm: Runtime, descriptor: Ref): number =>
  descriptor === NULL ? -1 : vm.objects.getInt(descriptor, "fd");

export const fileOf = (vm: Runtime, descriptor: Ref): OpenFile => descriptors(vm).get(fdOf(vm, descriptor));

/** The threads that wait in a system call, by id. `NativeThread.signal` ends such a wait, as EINTR would. */
export class Waiters {
  readonly interrupters = new Map<number, () => void>();
}

/** Blocks until `isReady`, which is asked again whenever one of `files` changes. */
export function* waitUntil(
  thread: Thread,
  files: readonly OpenFile[],
  isReady: () => boolean,
  milliseconds = Number.POSITIVE_INFINITY,
): Steps<"ready" | "timeout" | "interrupted"> {
  const { scheduler } = thread.vm;
  const { interrupters } = thread.vm.service(Waiters);
  let deadline = scheduler.clock.now() + milliseconds;
  const wake = (): void => scheduler.wake(thread);
  let isInterrupted = false;
  interrupters.set(thread.id, () => {
    isInterrupted = true;
    wake();
  });
  for (const file of files) file.watchers.add(wake);
  try {
    for (let left = milliseconds; !isReady(); left = deadline - scheduler.clock.now()) {
      if (isInterrupted) return "interrupted";
      if (left < 0) return "timeout";
      yield* left === 0 ? catchUp(thread) : scheduler.block(thread, ThreadStatus.runnable, left);
      // A virtual clock has not moved meanwhile.
      if (left === 0) deadline = Number.NEGATIVE_INFINITY;
    }
    return "ready";
  } finally {
    for (const file of files) file.watchers.delete(wake);
    interrupters.delete(thread.id);
  }
}

/** Lets the event loop bring in all that has arrived. It takes two turns, as this one may be past its polling. */
export const catchUp = (thread: Thread): Steps => thread.vm.scheduler.await(thread, nextTurn().then(nextTurn));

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

/** For what Node delivers only between turns: even a file that is not in blocking mode gets a second look. */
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

/** Opens a file. Only the writer of a named pipe has to wait, until there is a reader. */
export function open(thread: Thread, path: HostPath, flags: number, mode?: number): number | Steps<number> {
  const tryOpen = (): number => {
    try {
      return descriptors(thread.vm).open(path, flags, mode);
    } catch (caught) {
      if (systemErrorOf(caught)?.code === "ENXIO" && statIfAny(path)?.isFIFO()) return WOULD_BLOCK;
      throw caught;
    }
  };
  const fd = tryOpen();
  return fd === WOULD_BLOCK ? keepTrying(thread, tryOpen) : fd;
}

function* keepTrying(thread: Thread, call: () => number): Steps<number> {
  for (;;) {
    yield* thread.vm.scheduler.block(thread, ThreadStatus.runnable, OPEN_RETRY);
    const result = call();
    if (result !== WOULD_BLOCK) return result;
  }
}

/** A VM on the portable engine does without the C library. */
export const hasLibc = (vm: Runtime): boolean => vm.arena.base !== 0;
export const libcOf = (vm: Runtime): Libc | undefined => (hasLibc(vm) ? vm.service(Libc) : undefined);

/** The open file behind a descriptor that has to be of one kind. */
export function fileOfKind<File>(vm: Runtime, fd: number, kind: abstract new (...args: never[]) => File): File {
  const file = descriptors(vm).get(fd);
  if (!(file instanceof kind)) throw new SystemError("EBADF");
  return file;
}
