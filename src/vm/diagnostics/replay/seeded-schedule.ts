// `-XX:ScheduleSeed`: takes the place of the scheduler's loop, with every choice drawn from the seed.

import { Global } from "../../../heap/layout.ts";
import { uptime } from "../../../host/node/clock.ts";
import { waitsOutside } from "../../../library/io/descriptors.ts";
import { Message } from "../../../runtime/messages.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { type Steps, type Thread, ThreadStatus } from "../../../runtime/threads/thread.ts";
import type { Pacer, ZeroEngine } from "../../../zero/engine.ts";
import { threadDump } from "../thread-dump.ts";
import { Choices } from "./choices.ts";
import { DEADLOCK_HEADLINE } from "./headline.ts";
import { switchPoints } from "./switch-points.ts";
import { VirtualClock } from "./virtual-clock.ts";
import { lastingDeadlocks, nextDeadline, patienceWith } from "./waits.ts";

const DEADLOCK_STATUS = 3;

/** What work costs, in virtual milliseconds. Single instructions are only counted while threads compete. */
const INSTRUCTION = 0.000_01;
const MESSAGE = 0.000_1;
const POLL = 1;
/** The virtual milliseconds between two turns of Node's event loop, and between two searches for deadlocks. */
const EVENT_PERIOD = 10;
const DEADLOCK_PERIOD = 10_000;
/** The real milliseconds in which a signal that the program has sent itself arrives. */
const LAST_CHANCE = 20;

export class SeededSchedule implements Pacer {
  private readonly choices: Choices;
  private readonly clock: VirtualClock;
  private readonly isSwitchPoint = switchPoints();
  private hasBegun = false;
  private isStepping = false;
  /** The switch points that the running thread may still pass, or -1 if that is yet to be drawn. */
  private accessesLeft = -1;
  private knownDeadlocks: string[] = [];
  private isDeadlocked = false;

  constructor(
    private readonly vm: Runtime,
    engine: ZeroEngine,
  ) {
    this.choices = new Choices(vm.options.scheduleSeed);
    this.clock = new VirtualClock(BigInt(this.choices.next()) << 8n);
    vm.scheduler.clock = this.clock;
    engine.pacer = this;
  }

  /**
   * Ends the boot, during which time stands still. Its work depends on such things as whether the output is a terminal,
   * so all that it has left behind is evened out.
   */
  *begin(thread: Thread): Steps {
    const { heap, scheduler, arena } = this.vm;
    heap.collect(false, "Schedule Seed");
    while (scheduler.ready.length > 0) yield;
    arena.setInt(Global.hashSeed, this.choices.next() | 1);
    // A poll restarts the engine's count towards the next.
    thread.requestPoll();
    this.hasBegun = true;
  }

  /** Runs threads until the VM is halted, and gives its exit code. */
  async runAll(): Promise<number> {
    const { scheduler } = this.vm;
    let [eventsDue, searchDue] = [EVENT_PERIOD, DEADLOCK_PERIOD];
    while (scheduler.exitCode === undefined) {
      const now = scheduler.wakeDue();
      if (now >= searchDue) {
        searchDue = now + DEADLOCK_PERIOD;
        this.searchForDeadlocks();
      } else if (now >= eventsDue) {
        eventsDue = now + EVENT_PERIOD;
        await scheduler.pause(0);
      } else if (scheduler.ready.length === 0) await this.idle();
      else {
        const thread = this.choose();
        scheduler.runNext();
        while (waitsOutside(thread) && (await this.outwait(thread))) {
          scheduler.withdraw(thread);
          scheduler.step(thread);
        }
        if (thread.isBlocked || thread.status === ThreadStatus.terminated) this.choices.forgetMood();
      }
    }
    if (this.isDeadlocked || lastingDeadlocks(this.vm).length > 0) this.report();
    return scheduler.exitCode;
  }

  /** A thread can only make another ready through a message, so one that is alone runs at full speed until its next. */
  entering(): boolean {
    const { ready, timed } = this.vm.scheduler;
    const isAnyDue = (timed.at(-1)?.deadline ?? Infinity) < this.clock.now() + POLL;
    this.isStepping = this.hasBegun && (ready.length > 0 || isAnyDue);
    if (!this.isStepping) {
      this.choices.forgetMood();
      this.accessesLeft = -1;
    } else if (this.accessesLeft < 0) this.accessesLeft = this.choices.turnLength();
    return this.isStepping;
  }

  pollsBefore(op: number): boolean {
    this.clock.milliseconds += INSTRUCTION;
    this.accessesLeft -= this.isSwitchPoint[op];
    return this.accessesLeft < 0;
  }

  left(message: Message): void {
    if (this.hasBegun) this.clock.milliseconds += message === Message.poll && !this.isStepping ? POLL : MESSAGE;
  }

  /** Brings the thread that is to run to the front of the queue. */
  private choose(): Thread {
    const ready = this.vm.scheduler.ready.order;
    this.accessesLeft = -1;
    if (this.hasBegun && ready.length > 1) {
      // The order in which events have woken them is not the seed's.
      ready.sort((a, b) => a.id - b.id);
      ready.unshift(...ready.splice(this.choices.pick(ready), 1));
    }
    return ready[0];
  }

  /** Tells whether the thread's wait has ended before patience has. */
  private async outwait(thread: Thread): Promise<boolean> {
    await this.pauseWhile(() => thread.isBlocked, patienceWith(thread));
    return !thread.isBlocked && this.vm.scheduler.exitCode === undefined;
  }

  /** No thread is ready, so time jumps to the next deadline. It has to pass in earnest if an event could come first. */
  private async idle(): Promise<void> {
    const { clock, vm } = this;
    const { ready, threads } = vm.scheduler;
    const deadline = nextDeadline(vm);
    const isIdle = (): boolean => ready.length === 0;
    if ([...threads].some(waitsOutside)) {
      const end = lastingDeadlocks(vm).length > 0 ? Math.min(deadline, clock.now() + DEADLOCK_PERIOD) : deadline;
      await this.pauseWhile(isIdle, end - clock.now());
      if (isIdle() && end !== Infinity) clock.milliseconds = end;
    } else if (deadline !== Infinity) clock.milliseconds = deadline;
    else {
      await this.pauseWhile(isIdle, LAST_CHANCE);
      if (isIdle()) this.giveUp();
    }
  }

  private async pauseWhile(condition: () => boolean, milliseconds: number): Promise<void> {
    const { scheduler } = this.vm;
    const end = uptime() + milliseconds;
    do await scheduler.pause(Math.max(0, end - uptime()));
    while (condition() && scheduler.exitCode === undefined && uptime() < end);
  }

  /** Other threads keep the VM busy, and one of them may yet break the ring with an interrupt, so it gets some time. */
  private searchForDeadlocks(): void {
    const known = this.knownDeadlocks;
    this.knownDeadlocks = lastingDeadlocks(this.vm);
    if (this.knownDeadlocks.some((ring) => known.includes(ring))) this.giveUp();
  }

  private giveUp(): void {
    const { scheduler } = this.vm;
    this.isDeadlocked = scheduler.exitCode === undefined;
    scheduler.stop(DEADLOCK_STATUS);
  }

  private report(): void {
    const { vm } = this;
    vm.surroundings.printLine("stderr", `${DEADLOCK_HEADLINE}${vm.options.scheduleSeed}\n\n${threadDump(vm)}`);
  }
}
