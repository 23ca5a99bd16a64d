// Calls from JavaScript to Java's methods and constructors.
import type { Ref } from "../../heap/layout.ts";
import type { Root } from "../../heap/spaces.ts";
import { inMicrotask } from "../../host/node/clock.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import type { Method } from "../../runtime/classes/method.ts";
import { call } from "../../runtime/frames/calls.ts";
import { initializeAndCall, protect } from "../../runtime/frames/library-calls.ts";
import { initialize } from "../../runtime/linking/initialization.ts";
import { allocateInstance } from "../../runtime/objects/allocation.ts";
import type { Value } from "../../runtime/objects/values.ts";
import type { Steps, Thread } from "../../runtime/threads/thread.ts";
import { type CallSite, refusal } from "../stacks.ts";
import type { Job } from "../threads/synchronous.ts";
import type { Bridge } from "./bridge.ts";
import type { Choice, Overloads } from "./overloads.ts";
import { peerOf } from "./peer.ts";
import { toJavaScript } from "./to-javascript.ts";
import { copyFromJava, elementTypeOf } from "./typed-arrays.ts";

/** One call, from its converted arguments to its result. */
class Invocation implements Job<Value> {
  /** The receiver first. A root stands for each reference. */
  private readonly values: Value[];
  private count = 0;
  /** The indexes of the roots among `values`. */
  private references: number[] | undefined = undefined;
  /** The typed arrays that were passed, which get back what Java has written. */
  private arrays: Map<ArrayBufferView, Root> | undefined = undefined;
  private readonly method: Method;

  constructor(
    private readonly bridge: Bridge,
    private readonly choice: Choice,
    /** The receiver's root, or 0 if there is no receiver. */
    private readonly receiver: Root,
  ) {
    this.method = choice.method;
    this.values = new Array(choice.types.length + (receiver === 0 ? 0 : 1));
  }

  prepare(args: readonly unknown[]): void {
    const { vm, toJava } = this.bridge;
    const { types, isVariable } = this.choice;
    if (this.receiver !== 0) this.hold(vm.root(this.receiver));
    const fixed = isVariable ? types.length - 1 : types.length;
    for (let i = 0; i < fixed; i++) {
      const value = args[i];
      if (types[i].isPrimitive) this.values[this.count++] = toJava.convert(value, types[i]);
      else if (elementTypeOf(value) === undefined) this.hold(toJava.convert(value, types[i]) as Ref);
      else this.lend(value as ArrayBufferView, types[i]);
    }
    if (isVariable) this.hold(toJava.arrayOf(types[fixed].element ?? types[fixed], args.slice(fixed)));
  }

  start(thread: Thread): Steps<Value> {
    const { method, references } = this;
    const values = references === undefined ? this.values : this.values.slice();
    if (references !== undefined) for (const i of references) values[i] = thread.vm.root(values[i] as Root);
    if (method.name === "<init>") return instantiate(thread, method, values);
    return method.isStatic && !method.owner.isInitialized
      ? initializeAndCall(thread, method, values)
      : call(thread, method, values);
  }

  /** `new` has to give an object, so a string or a box that it makes stays in Java. */
  resultOf(value: Value): unknown {
    const { bridge, method } = this;
    if (method.name === "<init>") return bridge.faces.wrap(value as Ref);
    return toJavaScript(bridge, method.signature.returnType, value);
  }

  finish(): void {
    if (this.references === undefined) return;
    const { vm } = this.bridge;
    if (this.arrays !== undefined) for (const [array, root] of this.arrays) copyFromJava(vm, vm.root(root), array);
    for (const i of this.references) vm.heap.roots.remove(this.values[i] as Root);
  }

  private hold(ref: Ref): Root {
    const root = this.bridge.vm.heap.roots.add(ref);
    this.references ??= [];
    this.references.push(this.count);
    this.values[this.count++] = root;
    return root;
  }

  /** An array that is passed twice is one array to Java too. */
  private lend(array: ArrayBufferView, type: Klass): void {
    const { vm, toJava } = this.bridge;
    this.arrays ??= new Map();
    const earlier = this.arrays.get(array);
    this.arrays.set(array, this.hold(earlier === undefined ? (toJava.convert(array, type) as Ref) : vm.root(earlier)));
  }
}

function* instantiate(thread: Thread, init: Method, parameters: readonly Value[]): Steps<Ref> {
  const current = protect(thread, init, parameters);
  yield* initialize(thread, init.owner);
  const object = thread.handle(yield* allocateInstance(thread, init.owner));
  yield* call(thread, init, [object.ref, ...current()]);
  return object.ref;
}

export class Calls {
  /** A function that JavaScript holds names its overloads by their index here. */
  private readonly targets: Overloads[] = [];

  constructor(private readonly bridge: Bridge) {}

  register(overloads: Overloads): number {
    return this.targets.push(overloads) - 1;
  }

  /** `self` is `undefined` for a static method or a constructor. */
  invoke(target: number, self: object | undefined, args: readonly unknown[]): unknown {
    const overloads = this.targets[target];
    const invocation = this.prepare(overloads, self, args);
    try {
      return invocation.resultOf(this.bridge.sync.perform(overloads, invocation));
    } finally {
      invocation.finish();
    }
  }

  invokeAsync(target: number, self: object | undefined, args: readonly unknown[], site: CallSite): Promise<unknown> {
    const { bridge } = this;
    const { promise, resolve, reject } = bridge.promises.create(site);
    const submit = (): void => {
      try {
        const invocation = this.prepare(this.targets[target], self, args);
        bridge.workers.submit(function* (thread) {
          try {
            resolve(invocation.resultOf(yield* invocation.start(thread)));
          } catch (error) {
            reject(yield* bridge.failures.errorOf(thread, error));
          }
          invocation.finish();
        });
      } catch (error) {
        reject(error);
      }
    };
    if (bridge.sync.isInStream) inMicrotask(submit);
    else submit();
    return promise;
  }

  private prepare(overloads: Overloads, self: object | undefined, args: readonly unknown[]): Invocation {
    const { bridge } = this;
    bridge.sync.checkUsable();
    const peer = self === undefined ? undefined : peerOf(self);
    if (self !== undefined && (peer?.tether !== bridge.tether || peer.klass !== overloads.klass.id))
      throw refusal(`${overloads} was called without its object. Bind it, or take it from jvm.method.`);
    const invocation = new Invocation(bridge, overloads.choose(args), peer?.root ?? 0);
    try {
      invocation.prepare(args);
    } catch (error) {
      invocation.finish();
      throw error;
    }
    return invocation;
  }
}
