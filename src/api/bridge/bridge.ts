// The bridge joins one VM to the JavaScript around it. Java's objects and classes appear as wrappers, JavaScript's
// values enter Java as stand-ins, and calls are converted both ways. This module holds the parts that do so, and ends
// the VM.
import type { Root } from "../../heap/spaces.ts";
import { listen } from "../../host/node/listeners.ts";
import { ignoringExceptions } from "../../library/natives/lang/threads.ts";
import type { Loader } from "../../runtime/classes/loader.ts";
import { callStatic } from "../../runtime/frames/library-calls.ts";
import { ShutdownMethod } from "../../runtime/library/methods.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";
import { describeFailure } from "../../vm/failures.ts";
import { ABORTED } from "../embedding/embedded-vm.ts";
import { type Loan, Synchronous, type SynchronousHost } from "../threads/synchronous.ts";
import type { Workers } from "../threads/workers.ts";
import { Callbacks } from "./callbacks.ts";
import { Calls } from "./calls.ts";
import { Classes } from "./classes.ts";
import { Faces } from "./faces.ts";
import { Failures } from "./failures.ts";
import { Fields } from "./fields.ts";
import { Fitting } from "./fitting.ts";
import { Futures } from "./futures.ts";
import { Contracts } from "./interfaces.ts";
import type { Ending, Tether } from "./peer.ts";
import { Promises } from "./promises.ts";
import { StandInTable } from "./references.ts";
import { ToJava } from "./to-java.ts";

export interface BridgeParts {
  readonly vm: Runtime;
  readonly tether: Tether;
  /** The application's class loader. */
  readonly loader: Loader;
  readonly workers: Workers;
  readonly main: Loan;
  readonly signal: AbortSignal | undefined;
}

export class Bridge implements SynchronousHost {
  readonly vm: Runtime;
  readonly tether: Tether;
  readonly workers: Workers;
  readonly sync: Synchronous;
  readonly classes: Classes;
  readonly faces: Faces;
  readonly standIns: StandInTable;
  readonly promises: Promises;
  readonly contracts = new Contracts();
  readonly fitting = new Fitting(this);
  readonly toJava = new ToJava(this);
  readonly calls = new Calls(this);
  readonly fields = new Fields(this);
  readonly callbacks = new Callbacks(this);
  readonly failures = new Failures(this);
  readonly futures = new Futures(this);
  private readonly signal: AbortSignal | undefined;
  private readonly stopListening: () => void;
  private isClosing = false;

  constructor({ vm, tether, loader, workers, main, signal }: BridgeParts) {
    this.vm = vm;
    this.tether = tether;
    this.workers = workers;
    this.signal = signal;
    this.sync = new Synchronous(vm, this, main);
    this.classes = new Classes(vm, this.sync, loader);
    this.faces = new Faces(this);
    this.standIns = new StandInTable(vm);
    this.promises = new Promises(tether, vm.scheduler);
    vm.scheduler.keepsProcessAlive = () => this.isClosing || this.promises.isAnyPending || workers.isJavaBusy;
    tether.held = this;
    this.stopListening = listen(process, { exit: this.closeAtExit });
  }

  /** Starts the shutdown hooks, and halts the VM after them. */
  close(): void {
    if (this.isClosing) return;
    this.isClosing = true;
    if (!this.workers.submit((thread) => this.shutDown(thread))) this.vm.scheduler.stop(0);
  }

  spawnLender(name: string, onLoan: (loan: Loan) => void): Thread {
    return this.workers.spawnLender(name, onLoan);
  }

  errorOf(throwable: Root): unknown {
    try {
      return this.failures.errorIn(throwable);
    } finally {
      this.vm.heap.roots.remove(throwable);
    }
  }

  ended(fault?: unknown): Error {
    const { tether } = this;
    if (tether.held !== undefined) {
      tether.cut(this.endingOf(fault));
      this.vm.scheduler.stop(1);
      this.promises.rejectAll();
      this.stopListening();
    }
    return tether.closedError();
  }

  private endingOf(fault: unknown): Ending {
    const { exitCode } = this.vm.scheduler;
    if (fault !== undefined) return { message: `The VM has failed. ${describeFailure(fault)}` };
    if (exitCode === ABORTED && this.signal?.aborted)
      return { message: "The VM was aborted", cause: this.signal.reason };
    if (this.isClosing && exitCode === 0) return { message: "The VM is closed" };
    return { message: `The VM has exited with status ${exitCode}`, exitCode };
  }

  private *shutDown(thread: Thread): Steps {
    yield* ignoringExceptions(runHooks(thread));
    yield* this.vm.scheduler.halt(thread, 0);
  }

  /** A program that never closes its VM still gets its shutdown hooks, which databases count on. */
  private readonly closeAtExit = (): void => {
    try {
      if (!this.isClosing) this.sync.run("A shutdown hook", runHooks);
    } catch {
      // The event loop will not turn again, and there is nobody left to tell.
    }
    this.isClosing = true;
    this.vm.scheduler.stop(0);
    this.tether.cut(this.endingOf(undefined));
    // A worker would otherwise leave the VM's thread behind.
    this.vm.close();
  };
}

const runHooks = (thread: Thread): Steps => callStatic(thread, ShutdownMethod.shutdown);
