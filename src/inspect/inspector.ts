// The inspector runs a program as the VM's `Probe`. It stops the program at a breakpoint, describes the stack, records
// the next bytecodes and keeps what the compilers did. All that it finds goes into one `Report`.
import { delimiter, dirname } from "node:path";
import type { Timer } from "../host/clock.ts";
import { startTimer } from "../host/node/clock.ts";
import { isLibraryClass } from "../library/profile.ts";
import type { Method } from "../runtime/classes/method.ts";
import { Frame } from "../runtime/frames/frames.ts";
import { ThreadField } from "../runtime/library/fields.ts";
import { Message } from "../runtime/messages.ts";
import type { Probe } from "../runtime/probe.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Steps, Thread } from "../runtime/threads/thread.ts";
import { CommandError } from "../tools/command.ts";
import { launchOn } from "../vm/launch.ts";
import { type Launch, LaunchMode } from "../vm/launch-request.ts";
import { CodeViews } from "./code/code-views.ts";
import { Sources } from "./code/sources.ts";
import { absenceOf, Breakpoint, keepLocalsAlive, loadedClasses } from "./control/breakpoint.ts";
import { Recorder } from "./control/recorder.ts";
import { passTrap, runWithTraps } from "./control/traps.ts";
import type { CodeView, Recording, Report, Stop } from "./report.ts";
import type { Request } from "./request.ts";
import { describeRegisters } from "./stack/registers.ts";
import { describeStack } from "./stack/stack.ts";

/** A recording ends if its thread runs no bytecode for this many milliseconds. */
const PATIENCE = 5000;

/** A VM service whose `dispose` concludes the inspection, at a time when the VM can still load and compile. */
class LastWords {
  dispose = (): void => {};
}

/** Runs a program under a request. */
export class Session {
  private inspector: Inspector | undefined = undefined;

  constructor(private readonly request: Request) {}

  /** The main thread's work. */
  launch(thread: Thread, launch: Launch): Steps<number> {
    return launchOn(thread, launch, () => {
      const { vm } = thread;
      const inspector = new Inspector(vm, this.request, new Sources(sourcePathOf(vm, this.request, launch)));
      this.inspector = inspector;
      vm.probe = inspector;
      vm.service(LastWords).dispose = () => inspector.conclude();
    });
  }

  /** Once the VM has ended with `status`. Throws `CommandError` if the program never got to what was asked for. */
  report(status: number, stderr = ""): Report {
    const outcome = this.inspector?.outcome ?? "The program did not start";
    if (typeof outcome !== "string") return outcome;
    throw new CommandError(status === 0 ? outcome : `${outcome}. Its exit status was ${status}. ${stderr}`.trimEnd());
  }
}

function sourcePathOf({ options, surroundings }: Runtime, { sourcePath }: Request, launch: Launch): string[] {
  const script = launch.kind === "run" && launch.mode === LaunchMode.Source ? [dirname(launch.args[0])] : [];
  const classPath = options.properties.get("java.class.path")?.split(delimiter) ?? [];
  const path = [...sourcePath, ...script, ".", ...classPath, `${options.javaHome}/lib/src.zip`];
  return path.map((entry) => surroundings.resolve(entry));
}

class Inspector implements Probe {
  /** The report, or why there is none. */
  outcome: Report | string | undefined = undefined;
  private readonly breakpoint: Breakpoint | undefined;
  private readonly views: CodeViews;
  private stop: Stop | undefined = undefined;
  private code: CodeView[] | undefined = undefined;
  private recorder: Recorder | undefined = undefined;
  private watchdog: Timer | undefined = undefined;
  private ending = "The program has ended.";

  constructor(
    private readonly vm: Runtime,
    private readonly request: Request,
    private readonly sources: Sources,
  ) {
    const { stopAt, code, makesPage } = request;
    const watched = makesPage && stopAt !== undefined ? [stopAt, ...code] : code;
    this.breakpoint = stopAt && new Breakpoint(vm, stopAt);
    this.views = new CodeViews(vm, sources, (method) => watched.some((pattern) => pattern.matches(method)));
  }

  /**
   * Any of the program's methods may turn out to be a caller of the breakpoint, so each keeps its locals alive. A
   * method whose code was asked for is compiled as usual, unless it has a breakpoint itself.
   */
  breakpointsIn(method: Method): readonly number[] | undefined {
    const bcis = this.breakpoint?.bcisIn(method);
    const isLeft = isLibraryClass(method.owner) || this.request.code.some((pattern) => pattern.matches(method));
    if (bcis === undefined || (bcis.length === 0 && isLeft)) return undefined;
    keepLocalsAlive(method);
    return bcis;
  }

  run(thread: Thread): void {
    const { breakpoint } = this;
    while (this.stop === undefined) {
      runWithTraps(thread, breakpoint?.traps ?? []);
      if (thread.message === Message.deoptimize) breakpoint?.noteDeoptimization(thread);
      if (thread.message !== Message.breakpoint) return;
      if (breakpoint?.countHit(thread) && breakpoint.hits === this.request.hit) this.stopIn(thread);
      else passTrap(thread);
    }
    const { recorder } = this;
    if (recorder !== undefined && !recorder.isFull) {
      if (thread === recorder.thread) recorder.run();
      else this.runUnwatched(thread);
      if (!recorder.isFull) return;
    }
    this.halt(`The recording holds ${this.request.steps} bytecodes.`);
    // A blocked thread at a poll goes back to the scheduler, and runs no further.
    thread.message = Message.poll;
    thread.isBlocked = true;
  }

  conclude(): void {
    const { vm, request, breakpoint, stop } = this;
    this.watchdog?.close();
    const missing = request.code.find((pattern) => absenceOf(vm, pattern) !== undefined);
    if (breakpoint !== undefined && stop === undefined)
      this.outcome = `The program ended without stopping at ${breakpoint.pattern.text}: ${breakpoint.explainMiss(request.hit)}`;
    else if (missing !== undefined) this.outcome = `There is no code for ${missing.text}: ${absenceOf(vm, missing)}`;
    else {
      const recording: Recording | undefined = this.recorder?.finish(this.ending);
      const code = this.code ?? this.describeCode([]);
      this.outcome = { engine: vm.engine.description, stop, code, signatures: request.signatures, recording };
    }
  }

  private stopIn(thread: Thread): void {
    const { vm, request } = this;
    const name = vm.strings.text(vm.objects.getRef(thread.object, ThreadField.name));
    const registers = describeRegisters(thread);
    this.stop = { thread: name, hit: request.hit, registers, ...describeStack(thread, this.sources, request.frames) };
    this.code = this.describeCode(request.makesPage ? [new Frame(thread).positions[0].method] : []);
    if (!request.makesPage || request.steps === 0) return;
    const recorder = new Recorder(thread, this.sources, request.steps);
    let steps = -1;
    this.recorder = recorder;
    const watch = (): void => {
      this.watchdog = startTimer(PATIENCE / 2, watch);
      if (!vm.scheduler.threads.has(thread)) this.halt("The thread has ended.");
      else if (recorder.steps === steps && thread.isBlocked) this.halt("The thread is blocked.");
      steps = recorder.steps;
    };
    this.watchdog = startTimer(PATIENCE / 2, watch);
  }

  private runUnwatched(thread: Thread): void {
    this.vm.engine.run(thread);
    if (thread.message === Message.breakpoint) passTrap(thread);
  }

  private halt(ending: string): void {
    this.ending = ending;
    this.vm.scheduler.stop(0);
  }

  private describeCode(first: Method[]): CodeView[] {
    const named = this.request.code.flatMap((pattern) =>
      loadedClasses(this.vm, pattern).flatMap((klass) => pattern.methodsOf(klass)),
    );
    return [...new Set([...first, ...named])].map((method) => this.views.describe(method));
  }
}
