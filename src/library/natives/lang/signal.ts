// `jdk.internal.misc.Signal`. The library keeps the Java handlers, and the VM passes it each signal's number.
import { callStatic } from "../../../runtime/frames/library-calls.ts";
import { staticMethods } from "../../../runtime/library/members.ts";
import { staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { systemOf } from "../../io/descriptors.ts";
import { ServiceThread } from "./service-thread.ts";

const SIGNAL = "jdk/internal/misc/Signal";

const SignalMethod = staticMethods(SIGNAL, { dispatch: "(I)V" });

/** The signals that run the shutdown hooks. */
const SHUTDOWN = ["HUP", "INT", "TERM"];
/** The signals of a failed write, which `java` and Node both survive unless the program says otherwise. */
const SURVIVED = ["PIPE", "XFSZ"];

/** How the library names what a signal does. */
enum Handler {
  refused = -1,
  default = 0,
  ignore = 1,
  java = 2,
  /** Stands for the address of the VM's own handler, which does nothing. */
  vm = 3,
}

/** Passes the process's signals to the library, on a thread that starts with the first of them. */
export class Signals {
  private readonly handlers = new Map<number, { handler: Handler; remove(): void }>();
  private dispatcher: ServiceThread | undefined = undefined;

  constructor(private readonly vm: Runtime) {
    if (vm.surroundings.isEmbedded) return;
    // On this signal, Node would start its debugger.
    vm.host.signals.reset("USR1");
    // Node has undone `nohup`.
    const hangUp = vm.host.signals.numberOf("HUP");
    if (systemOf(vm).kernel?.unix?.wasSignalIgnored(hangUp)) this.change(hangUp, "HUP", Handler.ignore);
  }

  /** The number and the handler of each signal whose handler has been set. */
  get installed(): [number, Handler][] {
    return Array.from(this.handlers, ([number, { handler }]) => [number, handler]);
  }

  /** Returns the previous handler. */
  install(number: number, handler: Handler): Handler {
    const name = this.vm.host.signals.nameOf(number);
    const { reserved, dumpsThreads, isIgnoringFinal } = this.vm.host.signals.rules;
    if (name === undefined || reserved.includes(name)) return Handler.refused;
    if (name === dumpsThreads && !this.vm.options.reduceSignalUsage) return Handler.refused;
    const previous = this.handlerOf(number);
    if (SHUTDOWN.includes(name)) {
      if (this.vm.options.reduceSignalUsage && !this.vm.surroundings.isEmbedded) return Handler.refused;
      if (previous === Handler.ignore && isIgnoringFinal) return previous;
    }
    if (handler !== previous) this.change(number, name, handler);
    return previous;
  }

  /** An embedded VM's signals never reach the process. A signal without a handler ends only that VM. */
  raise(number: number): void {
    const handler = this.handlerOf(number);
    if (!this.vm.surroundings.isEmbedded) this.vm.host.signals.raise(number);
    else if (handler === Handler.java) this.deliver(number);
    else if (handler === Handler.default) this.vm.scheduler.exitCode ??= 128 + number;
  }

  dispose(): void {
    for (const { remove } of this.handlers.values()) remove();
  }

  private handlerOf(number: number): Handler {
    const initial = SURVIVED.includes(this.vm.host.signals.nameOf(number) ?? "") ? Handler.vm : Handler.default;
    return this.handlers.get(number)?.handler ?? initial;
  }

  private change(number: number, name: string, handler: Handler): void {
    this.handlers.get(number)?.remove();
    let remove = (): void => {};
    if (!this.vm.surroundings.isEmbedded) {
      const unix = systemOf(this.vm).kernel?.unix;
      const { signals } = this.vm.host;
      if (handler === Handler.default) signals.reset(name);
      else if (handler === Handler.ignore && unix !== undefined) unix.ignoreSignal(number);
      else remove = signals.listen(name, handler === Handler.java ? () => this.deliver(number) : () => {});
    }
    this.handlers.set(number, { handler, remove });
  }

  private deliver(number: number): void {
    this.dispatcher ??= new ServiceThread(this.vm, "Signal Dispatcher");
    this.dispatcher.post((thread) => callStatic(thread, SignalMethod.dispatch, number));
  }
}

export const signalNatives = [
  staticNatives(SIGNAL, {
    "findSignal0(Ljava/lang/String;)I": ({ vm }, name) => vm.host.signals.numberOf(vm.strings.text(name)),
    "handle0(IJ)J": ({ vm }, number, handler) => BigInt(vm.service(Signals).install(number, Number(handler))),
    "raise0(I)V": ({ vm }, number) => vm.service(Signals).raise(number),
  }),
];
