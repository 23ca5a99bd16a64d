// The life of a thread, from the moment that it gets a `java.lang.Thread` to the moment that it can be joined.
import { LARGEST_ARENA, NULL, type Ref } from "../../../heap/layout.ts";
import { type Root, SpaceExhausted } from "../../../heap/spaces.ts";
import { callSpecial } from "../../../runtime/frames/library-calls.ts";
import { ThreadField } from "../../../runtime/library/fields.ts";
import { instanceMethods } from "../../../runtime/library/members.ts";
import { exception, JavaException } from "../../../runtime/objects/exceptions.ts";
import { materialize } from "../../../runtime/objects/throwables.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { DEFAULT_STACK_SIZE } from "../../../runtime/threads/scheduler.ts";
import { type Steps, type Thread, ThreadStatus } from "../../../runtime/threads/thread.ts";

export const THREAD = "java/lang/Thread";

export const ThreadMethod = instanceMethods(THREAD, {
  run: "()V",
  exit: "()V",
  setPriority: "(I)V",
  dispatchUncaughtException: "(Ljava/lang/Throwable;)V",
});

const MAX_STACK_SIZE = 2 ** 30;
/** What a large `-Xss` leaves for other uses, in the largest arena. */
const ROOM_TO_SPARE = 330 * 2 ** 20;
/** However large `-Xss` is, a pool of threads gets stacks of like sizes. */
const LARGE_STACKS_TO_SPARE = 16;
const LEAST_CUT_SIZE = 2 * DEFAULT_STACK_SIZE;

/** The threads that are alive, as Java sees them. */
export class Threads {
  /** By `Thread.id`. */
  readonly alive = new Map<number, Thread>();
  readonly systemGroup: Root;
  readonly mainGroup: Root;
  startedCount = 0;
  peakCount = 0;
  private readonly nonDaemons = new Set<Thread>();
  private waiter: Thread | undefined = undefined;

  constructor(private readonly vm: Runtime) {
    this.systemGroup = vm.namedRoot("systemGroup");
    this.mainGroup = vm.namedRoot("mainGroup");
  }

  add(thread: Thread, object: Ref): void {
    const { vm } = this;
    const { objects } = vm;
    const { threads } = vm.library.release;
    thread.object = object;
    objects.setLong(object, ThreadField.eetop, BigInt(thread.id));
    threads.setStatus(vm, object, ThreadStatus.runnable);
    this.alive.set(thread.id, thread);
    if (!threads.isDaemon(vm, object)) this.nonDaemons.add(thread);
    this.startedCount++;
    this.peakCount = Math.max(this.peakCount, this.alive.size);
  }

  remove(thread: Thread): void {
    const { library, objects, scheduler } = this.vm;
    objects.setLong(thread.object, ThreadField.eetop, 0n);
    library.release.threads.setStatus(this.vm, thread.object, ThreadStatus.terminated);
    this.alive.delete(thread.id);
    this.nonDaemons.delete(thread);
    if (this.waiter !== undefined && this.nonDaemons.size <= 1) scheduler.wake(this.waiter);
  }

  /** Blocks until all other threads are daemons. */
  *awaitLast(thread: Thread): Steps {
    while (this.nonDaemons.size > (this.nonDaemons.has(thread) ? 1 : 0)) {
      this.waiter = thread;
      yield* this.vm.scheduler.block(thread, ThreadStatus.runnable);
      this.waiter = undefined;
    }
  }
}

/** The thread of a `java.lang.Thread`, unless it has not started or has ended. */
export const threadOf = (vm: Runtime, object: Ref): Thread | undefined =>
  vm.service(Threads).alive.get(vm.arena.int(vm.objects.fieldAddress(object, ThreadField.eetop)));

/** As room runs out, a large `-Xss` is cut, though never below twice the default. */
function defaultStackSize({ options, arena, offHeap: { available } }: Runtime): number {
  const plenty = available - (ROOM_TO_SPARE * arena.size) / LARGEST_ARENA;
  const share = Math.max(plenty / LARGE_STACKS_TO_SPARE, LEAST_CUT_SIZE);
  return Math.min(options.threadStackSize || DEFAULT_STACK_SIZE, share);
}

/** `Thread.start`. */
export function start(vm: Runtime, object: Ref): void {
  const wanted = Math.min(vm.library.release.threads.stackSizeOf(vm, object), MAX_STACK_SIZE);
  const thread = vm.scheduler.spawn(vm, wanted > 0 ? wanted : defaultStackSize(vm), live, true);
  vm.service(Threads).add(thread, object);
}

function* live(thread: Thread): Steps {
  yield* reportingUncaught(thread, thread.vm.library.release.threads.run(thread));
  yield* detach(thread);
}

/** Ends a thread as Java sees it: the thread leaves its group, and callers of `join` go on. */
export function* detach(thread: Thread): Steps {
  const { vm } = thread;
  yield* ignoringExceptions(callSpecial(thread, thread.object, ThreadMethod.exit));
  yield* vm.monitors.synchronized(thread, thread.object, function* () {
    vm.service(Threads).remove(thread);
    vm.monitors.notify(thread, thread.object, true);
  });
  thread.object = NULL;
}

/** Runs `steps`, gives what they throw to the thread's handler of uncaught exceptions, and tells whether they returned. */
export function* reportingUncaught(thread: Thread, steps: Steps): Steps<boolean> {
  const uncaught = yield* ignoringExceptions(steps);
  if (uncaught === undefined) return true;
  const { vm } = thread;
  const second = yield* ignoringExceptions(dispatchUncaught(thread, uncaught));
  vm.classVersions?.failed();
  if (second !== undefined) {
    const name = vm.strings.text(vm.objects.getRef(thread.object, ThreadField.name));
    const { binaryName } = vm.exceptionClass(second);
    vm.surroundings.printLine(
      "stderr",
      `\nException: ${binaryName} thrown from the UncaughtExceptionHandler in thread "${name}"`,
    );
  }
  return false;
}

function* dispatchUncaught(thread: Thread, uncaught: JavaException): Steps {
  const throwable = yield* materialize(thread, uncaught);
  yield* callSpecial(thread, thread.object, ThreadMethod.dispatchUncaughtException, throwable);
}

/** Runs `steps` where no Java frame is left to catch anything, and returns what they throw. */
export function* ignoringExceptions(steps: Steps<unknown>): Steps<JavaException | undefined> {
  try {
    yield* steps;
    return undefined;
  } catch (error) {
    if (error instanceof SpaceExhausted) return exception("OutOfMemoryError", error.message);
    if (error instanceof JavaException) return error;
    throw error;
  }
}

/** Throws what ends a sleep or a wait early, if there is anything: `Thread.stop`'s throwable, or an interrupt. */
export function checkInterrupt(thread: Thread, message?: string): void {
  const { objects } = thread.vm;
  thread.throwIfStopped();
  if (!objects.getBoolean(thread.object, ThreadField.interrupted)) return;
  objects.setBoolean(thread.object, ThreadField.interrupted, false);
  throw exception("InterruptedException", message);
}
