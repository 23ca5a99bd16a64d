import { callSpecial } from "../../../runtime/frames/library-calls.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { DEFAULT_STACK_SIZE } from "../../../runtime/threads/scheduler.ts";
import { type Steps, type Thread, ThreadStatus } from "../../../runtime/threads/thread.ts";
import { ignoringExceptions, ThreadMethod, Threads } from "./threads.ts";

/** What HotSpot gives its own such threads. */
const PRIORITY = 9;

/** Objects may move before a job runs, so a job must not capture a raw reference. */
type Job = (thread: Thread) => Steps<unknown>;

/** A daemon on which the VM tells the library of events, in order. What a job throws is dropped. */
export class ServiceThread {
  private readonly jobs: Job[] = [];
  private readonly thread: Thread;
  private isIdle = false;

  constructor(
    private readonly vm: Runtime,
    name: string,
  ) {
    this.thread = vm.scheduler.spawn(vm, DEFAULT_STACK_SIZE, (thread) => this.serve(thread, name));
  }

  post(job: Job): void {
    this.jobs.push(job);
    if (this.isIdle) this.vm.scheduler.wake(this.thread);
  }

  private *serve(thread: Thread, name: string): Steps {
    const { vm } = this;
    yield* ignoringExceptions(vm.library.release.threads.attach(thread, name, vm.service(Threads).systemGroup, true));
    yield* ignoringExceptions(callSpecial(thread, thread.object, ThreadMethod.setPriority, PRIORITY));
    for (;;) {
      thread.handles.length = 0;
      const job = this.jobs.shift();
      this.isIdle = job === undefined;
      if (job === undefined) yield* vm.scheduler.block(thread, ThreadStatus.runnable);
      else yield* ignoringExceptions(job(thread));
    }
  }
}
