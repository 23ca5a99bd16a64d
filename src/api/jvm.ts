// `createJvm`: a VM whose main thread runs no program, but waits to be borrowed by JavaScript's calls. The `Jvm` object
// is a thin face over the bridge (bridge/bridge.ts).
import type { Ref } from "../heap/layout.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import { callStatic } from "../runtime/frames/library-calls.ts";
import { staticMethods } from "../runtime/library/members.ts";
import { type Steps, type Thread, ThreadStatus } from "../runtime/threads/thread.ts";
import { Bridge } from "./bridge/bridge.ts";
import { nameOf } from "./bridge/classes.ts";
import { peerOf, Tether } from "./bridge/peer.ts";
import { ASYNC_DISPOSE } from "./bridge/protocols.ts";
import { entry } from "./bridge/stubs.ts";
import { ABORTED, runEmbedded } from "./embedding/embedded-vm.ts";
import { checkOptions, JVM_CHECKS } from "./embedding/option-checks.ts";
import type { JvmOptions } from "./options.ts";
import { CallSite, refusal } from "./stacks.ts";
import { Workers } from "./threads/workers.ts";
import type { Jvm } from "./types.ts";

const ClassLoaderMethod = staticMethods("java/lang/ClassLoader", { getSystemClassLoader: "()Ljava/lang/ClassLoader;" });

/**
 * Starts a VM inside this process, whose classes and objects JavaScript can then use. Java code runs with the rights of
 * the process: this is no sandbox.
 */
export async function createJvm(options: JvmOptions = {}): Promise<Jvm> {
  checkOptions(options, JVM_CHECKS);
  const tether = new Tether();
  return new Promise((resolve, reject) => {
    const exited: Promise<number> = runEmbedded(options, {
      entry: createJvm,
      program: [],
      streams: [],
      main: (thread) => serve(thread, tether, options.signal, () => resolve(jvmOf(tether, exited))),
      ended: (fault) => tether.held?.ended(fault),
    }).then(
      (exitCode) => {
        reject(new Error(`The VM exited with status ${exitCode} while starting. Its output says why.`));
        return exitCode;
      },
      (error) => {
        reject(error);
        return options.signal?.aborted ? ABORTED : 1;
      },
    );
  });
}

/** The main thread's work. */
function* serve(thread: Thread, tether: Tether, signal: AbortSignal | undefined, onReady: () => void): Steps<number> {
  const { vm } = thread;
  const loader = vm.loaderOf(yield* callStatic(thread, ClassLoaderMethod.getSystemClassLoader));
  const workers = new Workers(vm, loader);
  vm.heap.stressed = vm.options.collectEvery > 0;
  yield* workers.serveOnMain(thread, (main) => {
    new Bridge({ vm, tether, loader, workers, main, signal });
    vm.scheduler.endTurn();
    onReady();
  });
  for (;;) yield* vm.scheduler.block(thread, ThreadStatus.waiting);
}

function jvmOf(tether: Tether, exited: Promise<number>): Jvm {
  const close = async (): Promise<void> => {
    tether.held?.close();
    await exited;
  };
  const promise = (stage: unknown): Promise<unknown> => {
    const site = new CallSite(promise);
    return tether.held?.futures.toPromise(stage, site) ?? Promise.reject(site.place(tether.closedError()));
  };
  const jvm: Record<Extract<keyof Jvm, string> | symbol, unknown> = {
    type: entry(tether, classObjectOf),
    async: entry(tether, ({ faces }, target) => faces.viewOf(target)),
    method: entry(tether, ({ faces }, target, signature) => faces.method(target, String(signature))),
    cast: entry(tether, (bridge, value, type) => bridge.toJava.cast(value, classOf(bridge, type))),
    implement: entry(tether, (bridge, types, value) => {
      const interfaces = [types].flat().map((type) => classOf(bridge, type));
      return bridge.callbacks.implement(interfaces, value);
    }),
    newArray: entry(tether, (bridge, type, content) =>
      bridge.faces.wrap(newArray(bridge, classOf(bridge, type), content)),
    ),
    promise,
    exited,
    close,
    [ASYNC_DISPOSE]: close,
  };
  return jvm as unknown as Jvm;
}

/** Takes a name, a class object or a `java.lang.Class`. */
function classOf({ vm, tether, classes, fitting }: Bridge, type: unknown): Klass {
  if (typeof type === "string") return classes.named(type);
  const peer = peerOf(type);
  if (peer?.tether !== tether || vm.klassById(peer.klass) !== vm.classClass)
    throw refusal(`Expected a class or its name, not ${fitting.describe(type)}`);
  const klass = vm.klassOfMirror(vm.root(peer.root));
  if (klass === classes.missing) throw refusal("void has no values");
  return klass;
}

function classObjectOf(bridge: Bridge, type: unknown): object {
  const klass = classOf(bridge, type);
  if (bridge.classes.isVisible(klass)) return bridge.faces.classObject(klass);
  throw refusal(`${nameOf(klass)} is not public, or the module ${klass.module.name} does not export it`);
}

function newArray({ toJava, fitting }: Bridge, element: Klass, content: unknown): Ref {
  if (typeof content === "number" && content >= 0 && (content | 0) === content)
    return toJava.newArray(element, content);
  if (typeof content === "object" && content !== null && "length" in content && Symbol.iterator in content)
    return toJava.arrayOf(element, content as ArrayLike<unknown>);
  throw refusal(`Expected a length or an array, not ${fitting.describe(content)}`);
}
