// Calls from Java to JavaScript: functions and objects as implementations of interfaces.
import { Acc } from "../../classfile/access.ts";
import { BasicType } from "../../classfile/descriptor.ts";
import type { Ref } from "../../heap/layout.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import type { Method } from "../../runtime/classes/method.ts";
import { exception, thrown } from "../../runtime/objects/exceptions.ts";
import type { Value } from "../../runtime/objects/values.ts";
import type { Handle, Steps, Thread } from "../../runtime/threads/thread.ts";
import { refusal } from "../stacks.ts";
import { defineNativeClass, ID_FIELD } from "../threads/native-class.ts";
import type { Bridge } from "./bridge.ts";
import { nameOf } from "./classes.ts";
import { Fit, isPromise } from "./fitting.ts";
import { isObject, peerOf } from "./peer.ts";
import type { StandIn } from "./references.ts";
import { toJavaScript } from "./to-javascript.ts";
import { copyToJava } from "./typed-arrays.ts";

/** A method that JavaScript implements. */
interface Implemented {
  readonly method: Method;
  resultType: Klass | undefined;
}

/** How a stretch of JavaScript ended. */
type Ending = { error: unknown } | { promise: Promise<unknown> } | { result: Value | Handle };

export class Callbacks {
  /** The native classes that have been defined, by their interfaces and methods. */
  private readonly classes = new Map<string, Klass>();
  /** A listener that is passed again, to be removed, must be the same object to Java. */
  private readonly known = new WeakMap<object, Map<string, StandIn>>();
  private defined = 0;

  constructor(private readonly bridge: Bridge) {}

  /** `jvm.implement`. */
  implement(interfaces: readonly Klass[], value: unknown): object {
    const { contracts, faces, fitting } = this.bridge;
    if (!isObject(value) || peerOf(value) !== undefined)
      throw refusal(`An implementation must be a JavaScript object or function, not ${fitting.describe(value)}`);
    for (const klass of interfaces) {
      if (!klass.isInterface) throw refusal(`${nameOf(klass)} is not an interface`);
      const { abstractMethods, functionMethod } = contracts.of(klass);
      if (typeof value === "function" && functionMethod === undefined && abstractMethods.length > 0)
        throw refusal(`${nameOf(klass)} has several methods, so it takes an object and not a function`);
    }
    return faces.wrap(this.standInFor(value, [...new Set(interfaces)]));
  }

  /** The Java object for a value. Objects may move. */
  standInFor(value: object, interfaces: readonly Klass[]): Ref {
    const { vm, standIns, toJava, sync } = this.bridge;
    sync.checkUsable();
    const key = interfaces.map(({ id }) => id).join();
    const byInterfaces = this.known.get(value) ?? new Map<string, StandIn>();
    const earlier = byInterfaces.get(key)?.ref;
    if (earlier) return earlier;
    const klass = this.classFor(value, interfaces, key);
    standIns.makeRoom();
    toJava.makeRoom(klass.instanceSize);
    const standIn = standIns.add(vm.objects.allocate(klass), value);
    this.known.set(value, byInterfaces.set(key, standIn));
    return standIn.ref;
  }

  private classFor(value: object, interfaces: readonly Klass[], interfaceKey: string): Klass {
    const { classes, contracts, sync } = this.bridge;
    const provided = interfaces.flatMap((klass) => contracts.of(klass).providedBy(value));
    const key = `${interfaceKey} ${typeof value} ${provided.map(({ name }) => name)}`;
    const known = this.classes.get(key);
    if (known !== undefined) return known;
    const distinct = new Map(provided.map((method) => [method.name + method.descriptor, method]));
    const methods = [...distinct.values()].map((method) => {
      const implemented: Implemented = { method, resultType: undefined };
      const native = (thread: Thread, ...values: Value[]): Steps<Value> => this.callBack(thread, implemented, values);
      return { name: method.name, descriptor: method.descriptor, flags: Acc.PUBLIC, native };
    });
    // As for a proxy class: the loader must see every interface, and one that is not public fixes the package.
    const home = interfaces.find(({ flags }) => (flags & Acc.PUBLIC) === 0);
    const { loader } = home ?? interfaces.find((klass) => klass.loader.role === "user") ?? classes;
    const prefix = home === undefined ? "cortado/" : home.name.slice(0, home.name.lastIndexOf("/") + 1);
    const definition = {
      name: `${prefix}JavaScript$${++this.defined}`,
      superName: classes.object.name,
      interfaceNames: interfaces.map(({ name }) => name),
      methods,
    };
    const klass = sync.run("Implementing an interface", (thread) => defineNativeClass(thread, loader, definition));
    this.classes.set(key, klass);
    return klass;
  }

  /** `values` start with the receiver. */
  private *callBack(thread: Thread, implemented: Implemented, values: Value[]): Steps<Value> {
    const { vm, sync, standIns, failures } = this.bridge;
    const self = values[0] as Ref;
    const standIn = standIns.find(self, vm.klassOf(self).offsetOf(ID_FIELD));
    if (standIn === undefined) throw exception("IllegalStateException", "This copy stands for no JavaScript object");
    const { name, signature } = implemented.method;
    const { parameterTypes } = signature;
    const held = parameterTypes.map((type, i) =>
      type === BasicType.reference ? thread.handle(values[i + 1] as Ref) : values[i + 1],
    );
    let args: unknown[] = [];
    let proceed = (): unknown => {
      args = held.map((value, i) => toJavaScript(this.bridge, parameterTypes[i], current(value)));
      const target = standIn.value as object;
      return typeof target === "function" ? target(...args) : Reflect.apply(Reflect.get(target, name), target, args);
    };
    for (;;) {
      if (!sync.mayEnter) yield* sync.awaitTurn(thread);
      const ending = yield* sync.enter(thread, () => this.attempt(thread, implemented, proceed));
      if ("promise" in ending) {
        const wait = vm.scheduler.await(thread, ending.promise.then(returning, throwing));
        proceed = yield* vm.library.release.compensating(thread, wait);
        continue;
      }
      // A primitive array came as a copy, which the callback may have filled.
      for (const [i, copy] of args.entries())
        if (ArrayBuffer.isView(copy) || Array.isArray(copy)) copyToJava(vm, copy, current(held[i]) as Ref);
      if ("error" in ending) throw thrown(yield* failures.throwableFor(thread, ending.error));
      return current(ending.result);
    }
  }

  private attempt(thread: Thread, implemented: Implemented, proceed: () => unknown): Ending {
    const { classes, fitting, toJava } = this.bridge;
    const { method } = implemented;
    try {
      const result = proceed();
      if (method.signature.returnType === BasicType.void)
        return isPromise(result) ? { promise: result } : { result: 0 };
      implemented.resultType ??= classes.typeIn(method.owner, method.signature.result);
      const type = implemented.resultType;
      if (isPromise(result) && fitting.fit(result, type) === Fit.none) return { promise: result };
      const role = { toString: () => `The result of ${nameOf(method.owner)}.${method.name}` };
      const converted = toJava.checked(result, type, role);
      return { result: type.isPrimitive ? converted : thread.handle(converted as Ref) };
    } catch (error) {
      return { error };
    }
  }
}

const current = (value: Value | Handle): Value => (typeof value === "object" ? value.ref : value);

const returning = (value: unknown) => (): unknown => value;

const throwing = (error: unknown) => (): unknown => {
  throw error;
};
