// The Java threads that belong to JavaScript: those that it borrows for synchronous calls, and those that make its
// asynchronous ones.

import { Acc } from "../../classfile/access.ts";
import type { Root } from "../../heap/spaces.ts";
import { waitsOutside } from "../../library/io/descriptors.ts";
import { detach, ignoringExceptions, Threads } from "../../library/natives/lang/threads.ts";
import type { Loader } from "../../runtime/classes/loader.ts";
import type { Method } from "../../runtime/classes/method.ts";
import { call } from "../../runtime/frames/calls.ts";
import { ThreadField } from "../../runtime/library/fields.ts";
import { JavaException } from "../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { DEFAULT_STACK_SIZE } from "../../runtime/threads/scheduler.ts";
import { type Steps, type Thread, ThreadStatus } from "../../runtime/threads/thread.ts";
import { defineNativeClass } from "./native-class.ts";
import { Loan, type Task } from "./synchronous.ts";
import { isWorthWaitingFor } from "./waiting.ts";

/** The class that Java sees as the caller. */
export const CALLER = "cortado/JavaScript";
const MAX_IDLE = 4;

export class Workers {
  /** The one method of `CALLER`, which is in the application's loader. */
  private caller: Method | undefined = undefined;
  /** Each of these threads, and what it does in `caller`. */
  private readonly duties = new Map<Thread, Task<void>>();
  private readonly queue = new Set<Task<void>>();
  private readonly idle: Thread[] = [];
  /** Whether a worker is on its way to the queue. */
  private isSummoned = false;
  private started = 0;

  constructor(
    private readonly vm: Runtime,
    private readonly loader: Loader,
  ) {}

  /** The main thread's work. It ends only if an abandoned call has made JavaScript borrow another thread. */
  *serveOnMain(thread: Thread, onLoan: (loan: Loan) => void): Steps {
    const native = (current: Thread): Steps => (this.duties.get(current) as Task<void>)(current);
    const klass = yield* defineNativeClass(thread, this.loader, {
      name: CALLER,
      superName: "java/lang/Object",
      interfaceNames: [],
      methods: [{ name: "call", descriptor: "()V", flags: Acc.PRIVATE | Acc.STATIC, native }],
    });
    this.caller = klass.methods[0];
    this.duties.set(thread, lending(onLoan));
    yield* this.serve(thread);
  }

  spawnLender(name: string, onLoan: (loan: Loan) => void): Thread {
    return this.spawn(name, lending(onLoan));
  }

  /**
   * Runs a task on a thread of its own, and tells whether a thread was free. The task must handle Java's exceptions.
   */
  submit(task: Task<void>): boolean {
    this.queue.add(task);
    this.summon();
    return this.isSummoned;
  }

  /** Whether a thread that Java started, and that is no daemon, may have more to do. */
  get isJavaBusy(): boolean {
    const { scheduler, library } = this.vm;
    const alive = [...this.vm.service(Threads).alive.values()];
    if (alive.every((thread) => this.duties.has(thread) || library.release.threads.isDaemon(this.vm, thread.object)))
      return false;
    return scheduler.ready.length > 0 || alive.some(waitsOutside) || scheduler.timed.some(isWorthWaitingFor);
  }

  /** Wakes or starts one worker, which in turn summons the next. So a burst of short tasks needs few threads. */
  private summon(): void {
    if (this.isSummoned) return;
    const worker = this.idle.pop();
    try {
      if (worker === undefined) this.spawn(`JavaScript-async-${++this.started}`, (thread) => this.work(thread));
      else this.vm.scheduler.wake(worker);
      this.isSummoned = true;
    } catch (error) {
      // There is no room for another thread, so the task waits for one that is busy.
      if (!(error instanceof JavaException)) throw error;
    }
  }

  private *work(thread: Thread): Steps {
    const handleCount = thread.handles.length;
    for (;;) {
      this.isSummoned = false;
      for (const task of this.queue) {
        this.queue.delete(task);
        if (this.queue.size > 0) this.summon();
        yield* task(thread);
        thread.handles.length = handleCount;
        this.vm.objects.setBoolean(thread.object, ThreadField.interrupted, false);
      }
      if (this.idle.length === MAX_IDLE) return;
      this.idle.push(thread);
      while (this.idle.includes(thread)) yield* this.vm.scheduler.block(thread, ThreadStatus.waiting);
    }
  }

  private spawn(name: string, duty: Task<void>): Thread {
    const { scheduler, options } = this.vm;
    const thread = scheduler.spawn(this.vm, options.threadStackSize || DEFAULT_STACK_SIZE, (self) =>
      this.live(self, name),
    );
    this.duties.set(thread, duty);
    return thread;
  }

  private *live(thread: Thread, name: string): Steps {
    // With a full heap `enlist` fails. The thread serves all the same, and its task will meet the full heap by itself.
    yield* ignoringExceptions(this.enlist(thread, name, this.vm.service(Threads).mainGroup));
    yield* this.serve(thread);
  }

  /** Gives the thread its `java.lang.Thread`. That is no daemon, or the threads that it starts would be daemons too. */
  private *enlist(thread: Thread, name: string, group: Root): Steps {
    const { vm } = this;
    const { threads } = vm.library.release;
    yield* threads.attach(thread, name, group, false);
    vm.objects.setRef(thread.object, ThreadField.contextClassLoader, vm.root(this.loader.object));
    yield* threads.addToGroup(thread, vm.root(group));
  }

  private *serve(thread: Thread): Steps {
    // `Thread.stop` may throw the thread out of `caller` before its duty has begun, so the call is repeated.
    while ((yield* ignoringExceptions(call(thread, this.caller as Method, []))) !== undefined);
    yield* detach(thread);
    this.duties.delete(thread);
  }
}

const lending = (onLoan: (loan: Loan) => void): Task<void> =>
  function* (thread) {
    thread.isLent = true;
    onLoan(new Loan(thread));
    yield;
  };
