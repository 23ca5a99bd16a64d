import { listenForSignal, raiseSignal, signalName, signalNumber } from "../../host/signals.ts";
import { callStatic } from "../../runtime/library-calls.ts";
import { staticNatives } from "../../runtime/natives.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { ServiceThread } from "./service-thread.ts";

const SIGNAL = "jdk/internal/misc/Signal";
/** The signals that no process can handle, and those that the VM or Node keeps. */
const RESERVED = ["KILL", "STOP", "QUIT", "FPE", "ILL", "SEGV", "BUS"];

/** How the library names what a signal does. */
enum Handler {
  refused = -1,
  default = 0,
  ignore = 1,
  java = 2,
}

/** Passes the process's signals to the library, on a thread that starts with the first of them. */
export class Signals {
  private readonly handlers = new Map<number, { handler: Handler; remove(): void }>();
  private dispatcher: ServiceThread | undefined = undefined;

  constructor(private readonly vm: Runtime) {}

  /** Each signal that does not have its default handler, as `install` takes it. */
  get installed(): [number, Handler][] {
    return Array.from(this.handlers, ([number, { handler }]) => [number, handler]);
  }

  /** Returns the previous handler. */
  install(number: number, handler: Handler): Handler {
    const name = signalName(number);
    if (name === undefined || RESERVED.includes(name)) return Handler.refused;
    const previous = this.handlers.get(number);
    if (handler === Handler.default) this.handlers.delete(number);
    else {
      const remove = this.listen(name, handler === Handler.java ? () => this.deliver(number) : () => {});
      this.handlers.set(number, { handler, remove });
    }
    previous?.remove();
    return previous?.handler ?? Handler.default;
  }

  /** An embedded VM's signals stay inside it, and one that it does not handle ends it alone. */
  raise(number: number): void {
    const handler = this.handlers.get(number)?.handler;
    if (!this.vm.surroundings.isEmbedded) raiseSignal(number);
    else if (handler === Handler.java) this.deliver(number);
    else if (handler === undefined) this.vm.scheduler.exitCode ??= 128 + number;
  }

  dispose(): void {
    for (const { remove } of this.handlers.values()) remove();
  }

  private listen(name: string, listener: () => void): () => void {
    return this.vm.surroundings.isEmbedded ? () => {} : listenForSignal(name, listener);
  }

  private deliver(number: number): void {
    this.dispatcher ??= new ServiceThread(this.vm, "Signal Dispatcher");
    this.dispatcher.post((thread) => callStatic(thread, SIGNAL, "dispatch(I)V", number));
  }
}

export const signalNatives = [
  staticNatives(SIGNAL, {
    "findSignal0(Ljava/lang/String;)I": ({ vm }, name) => signalNumber(vm.strings.text(name)),
    "handle0(IJ)J": ({ vm }, number, handler) => BigInt(vm.service(Signals).install(number, Number(handler))),
    "raise0(I)V": ({ vm }, number) => vm.service(Signals).raise(number),
  }),
];
