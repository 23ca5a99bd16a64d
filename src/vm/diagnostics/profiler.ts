// The sampling profiler. It stands between the frame manager and the engine, and so sees where each stretch of time goes.
import { NULL } from "../../heap/layout.ts";
import { uptime } from "../../host/node/clock.ts";
import { Hint } from "../../runtime/classes/method.ts";
import { runThread } from "../../runtime/frames/frame-manager.ts";
import { walkStack } from "../../runtime/frames/frames.ts";
import { FrameLayout } from "../../runtime/frames/layout.ts";
import { ThreadField } from "../../runtime/library/fields.ts";
import { Message } from "../../runtime/messages.ts";
import type { Probe } from "../../runtime/probe.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { type Thread, ThreadStatus } from "../../runtime/threads/thread.ts";
import { CallTree, type Entry } from "./call-tree.ts";
import { writeReport } from "./report-file.ts";

/** The milliseconds of the runtime's work, or of idling, that make a sample. */
const INTERVAL = 1;
const MAX_DEPTH = 1024;

const ACTIVITIES: Partial<Record<Message, string>> = {
  [Message.resolve]: "(linking)",
  [Message.invocation_counter_overflow]: "(compiler)",
  [Message.backedge_counter_overflow]: "(compiler)",
  [Message.link_adapter]: "(compiler)",
  // Only the compiling of what the poll found hot takes any time there.
  [Message.poll]: "(compiler)",
  [Message.deoptimize]: "(deoptimization)",
  [Message.throwing_exception]: "(unwinding)",
};

/** The milliseconds that a thread has used, and that no sample holds yet. */
class Debts {
  java = 0;
  runtime = 0;
  /** The runtime's work that ended where the stack could not be walked. */
  readonly deferred: [activity: string, milliseconds: number][] = [];
}

export class Profiler implements Probe {
  private readonly tree = new CallTree();
  private readonly path: string;
  private readonly debts = new WeakMap<Thread, Debts>();
  private idle = 0;
  private leftOver = 0;
  /** Up to when time has been accounted for. */
  private time = uptime();
  /** The last message of the running thread, and the pc that sent it. */
  private message = Message.method_entry;
  private pc = 0;

  constructor(private readonly vm: Runtime) {
    this.path = vm.surroundings.resolve(vm.options.cpuProfile);
    // A bad path should not come to light only after a long run.
    writeReport("CPU profile", this.path, "", "a");
    vm.probe = this;
    vm.collectionListeners.push(({ milliseconds }) => {
      this.tree.add(["(garbage collector)"], milliseconds);
      this.time += milliseconds;
    });
  }

  /** Gives a thread its turn. */
  runThread(thread: Thread): void {
    this.idle += this.lap();
    if (this.idle >= INTERVAL) {
      this.tree.add(["(idle)"], this.idle);
      this.idle = 0;
    }
    this.message = Message.method_entry;
    runThread(thread);
    if (thread.status !== ThreadStatus.terminated) this.chargeRuntime(thread);
    else this.forget(thread);
  }

  run(thread: Thread): void {
    const debts = this.chargeRuntime(thread);
    this.vm.engine.run(thread);
    debts.java += this.lap();
    this.message = thread.message;
    this.pc = this.pcOf(thread);
    // A thread that blocks often may never see a tick, so it is also sampled as it calls a native method.
    const isDue = this.message === Message.call_native && debts.java >= 4 * INTERVAL;
    // Polls also come for other reasons than a tick, and a sample at each would fill the memory.
    const isSample =
      isDue || (this.message === Message.poll && (debts.java >= INTERVAL / 2 || debts.deferred.length > 0));
    if (!isSample) return;
    const stack = stackOf(thread, isDue);
    for (const [activity, milliseconds] of debts.deferred.splice(0)) this.tree.add([activity, ...stack], milliseconds);
    this.tree.add(stack, debts.java);
    debts.java = 0;
    this.lap();
  }

  breakpointsIn(): readonly number[] {
    return [];
  }

  write(): void {
    writeReport("CPU profile", this.path, JSON.stringify(this.tree), "w");
  }

  private chargeRuntime(thread: Thread): Debts {
    let debts = this.debts.get(thread);
    if (debts === undefined) {
      debts = new Debts();
      this.debts.set(thread, debts);
    }
    debts.runtime += this.lap();
    if (debts.runtime < INTERVAL) return debts;
    const { message } = this;
    const activity = ACTIVITIES[message] ?? "(runtime)";
    // An exception or a new tier leaves a thread between sites, and a stub that sends a message may have no frame.
    const isWalkable =
      (message === Message.call_native || message === Message.resolve) && this.pcOf(thread) === this.pc;
    if (isWalkable)
      this.tree.add([...(message === Message.resolve ? [activity] : []), ...stackOf(thread)], debts.runtime);
    else {
      debts.deferred.push([activity, debts.runtime]);
      // A seeded run's polls are part of its schedule.
      if (this.vm.options.scheduleSeed < 0 && message !== Message.poll) thread.requestPoll();
    }
    debts.runtime = 0;
    this.lap();
    return debts;
  }

  /** Many short threads may each end with less than a sample, so what they leave is pooled. */
  private forget(thread: Thread): void {
    const { java, runtime, deferred } = this.debts.get(thread) ?? new Debts();
    this.leftOver += deferred.reduce((sum, [, milliseconds]) => sum + milliseconds, java + runtime + this.lap());
    if (this.leftOver < INTERVAL) return;
    this.tree.add(["(program)"], this.leftOver);
    this.leftOver = 0;
  }

  private pcOf({ exitFrame }: Thread): number {
    return this.vm.arena.pointer(exitFrame + FrameLayout.returnPc);
  }

  /** The milliseconds since the last call. */
  private lap(): number {
    const start = this.time;
    this.time = uptime();
    return Math.max(0, this.time - start);
  }
}

/** The frames that a stack trace would show, and then the thread. */
function stackOf(thread: Thread, skipsTop = false): Entry[] {
  const { objects, strings } = thread.vm;
  const stack: Entry[] = [];
  let depth = 0;
  walkStack(thread, (method, bci) => {
    if ((depth++ > 0 || !skipsTop) && !method.has(Hint.hidden)) stack.push({ method, bci });
    return stack.length < MAX_DEPTH;
  });
  if (stack.length === MAX_DEPTH) stack.push("(deeper frames)");
  const name =
    thread.object === NULL ? undefined : strings.optionalText(objects.getRef(thread.object, ThreadField.name));
  stack.push(name === undefined ? "(program)" : `Thread "${name}"`);
  return stack;
}
