// The JavaScript objects that stand for Java's objects and classes, and their promise views.
import type { Ref } from "../../heap/layout.ts";
import type { Root } from "../../heap/spaces.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import { refusal } from "../stacks.ts";
import { appearanceOf, INSPECT, makeComparable } from "./appearance.ts";
import type { Bridge } from "./bridge.ts";
import { nameOf } from "./classes.ts";
import { Overloads } from "./overloads.ts";
import { Peer, peerOf, withPeer } from "./peer.ts";
import { ARRAY_PROTOCOL, PROTOCOLS, VIEW_PROTOCOLS } from "./protocols.ts";
import { WrapperTable } from "./references.ts";
import * as stubs from "./stubs.ts";

const define = (target: object, key: PropertyKey, descriptor: PropertyDescriptor): unknown =>
  // Java may name a member `prototype`, which a function cannot have twice.
  Reflect.defineProperty(target, key, { configurable: true, ...descriptor });

function memoized<Result>(make: (klass: Klass) => Result): (klass: Klass) => Result {
  const known = new Map<Klass, Result>();
  return (klass) => {
    let result = known.get(klass);
    if (result === undefined) {
      result = make(klass);
      known.set(klass, result);
    }
    return result;
  };
}

export class Faces {
  readonly classObject = memoized((klass) => this.makeClassObject(klass, false));
  private readonly classView = memoized((klass) => this.makeClassObject(klass, true));
  private readonly prototypeOf = memoized((klass) => this.makePrototype(klass, false));
  private readonly viewPrototypeOf = memoized((klass) => this.makePrototype(klass, true));
  /** The targets of `jvm.method`, by class, kind and signature. */
  private readonly chosen = new Map<string, number>();
  /** All classes share one `size`, since Jest and Vitest take iterables for unequal if that property differs. */
  private sizeStub: stubs.Stub | undefined = undefined;
  private readonly sizeTargets = new Map<number | undefined, number>();
  private readonly wrappers: WrapperTable;

  constructor(private readonly bridge: Bridge) {
    this.wrappers = new WrapperTable(bridge.vm);
  }

  /** The one wrapper of an object. */
  wrap(ref: Ref): object {
    return this.wrappers.find(ref) ?? this.wrappers.add(ref, (root) => this.makeWrapper(root));
  }

  viewOf(target: unknown): object {
    const { vm, tether } = this.bridge;
    const peer = this.ownPeer(target);
    if (peer.viewed !== undefined) return target as object;
    if (peer.represented >= 0) return this.classView(vm.klassById(peer.represented));
    const view = makeComparable(Object.create(this.viewPrototypeOf(vm.klassById(peer.klass))), false);
    return Object.preventExtensions(withPeer(view, new Peer(tether, peer.root, peer.klass, -1, target as object)));
  }

  /** `signature` is a name, with or without a list of parameters. */
  method(target: unknown, signature: string): stubs.Stub {
    const { vm, tether, calls } = this.bridge;
    const peer = this.ownPeer(target);
    const isStatic = peer.represented >= 0;
    const klass = vm.klassById(isStatic ? peer.represented : peer.klass);
    const key = `${klass.id} ${isStatic} ${signature}`;
    const id = this.chosen.get(key) ?? calls.register(this.overloadsOf(klass, isStatic, signature));
    this.chosen.set(key, id);
    return stubs.boundStub(tether, id, peer.viewed !== undefined, isStatic ? undefined : (target as object));
  }

  ownPeer(value: unknown): Peer {
    const peer = peerOf(value);
    if (peer?.tether === this.bridge.tether) return peer;
    throw refusal(`Expected a Java object or class, not ${this.bridge.fitting.describe(value)}`);
  }

  private overloadsOf(klass: Klass, isStatic: boolean, signature: string): Overloads {
    const { classes } = this.bridge;
    const [, name, parameters] = /^([^()]+)(?:\(([^()]*)\))?$/.exec(signature.replace(/\s/g, "")) ?? [];
    if (name === undefined) throw refusal(`${JSON.stringify(signature)} is not a signature, such as "remove(int)"`);
    const isConstructor = isStatic && name === "new";
    const methods = isConstructor
      ? classes.constructorsOf(klass)
      : classes.membersOf(klass, isStatic).methods.get(name);
    if (methods === undefined)
      throw refusal(`${nameOf(klass)} has no public ${isStatic ? "static" : "instance"} method ${name}`);
    const overloads = new Overloads(this.bridge, klass, isConstructor ? "<init>" : name, methods);
    return parameters === undefined ? overloads : overloads.only(parameters === "" ? [] : parameters.split(","));
  }

  /** A wrapper takes no new properties: they would be lost with it, and most would be misspelt fields. */
  private makeWrapper(root: Root): object {
    const { vm, tether } = this.bridge;
    const klass = vm.klassOf(vm.root(root));
    const peer = new Peer(tether, root, klass.id);
    const isArray = klass.element !== undefined;
    const wrapper = withPeer(makeComparable(Object.create(this.prototypeOf(klass)), isArray), peer);
    Object.preventExtensions(wrapper);
    return isArray ? withPeer(new Proxy(wrapper, stubs.ARRAY_HANDLER), peer) : wrapper;
  }

  private makePrototype(klass: Klass, isAsync: boolean): object {
    const { vm } = this.bridge;
    const prototype = {};
    for (const [name, protocol] of Object.entries(isAsync ? VIEW_PROTOCOLS : PROTOCOLS))
      if (klass.isSubtypeOf(vm.bootClass(name))) Object.assign(prototype, protocol);
    if (klass.element !== undefined && !isAsync) Object.assign(prototype, ARRAY_PROTOCOL);
    const appearance = appearanceOf(vm, klass, isAsync);
    for (const key of Reflect.ownKeys(appearance)) define(prototype, key, { value: appearance[key] });
    this.addMembers(prototype, klass, false, isAsync);
    return prototype;
  }

  private makeClassObject(klass: Klass, isAsync: boolean): object {
    const { vm, tether, classes, calls } = this.bridge;
    const name = nameOf(klass);
    const constructors = calls.register(new Overloads(this.bridge, klass, "<init>", classes.constructorsOf(klass)));
    const object = stubs.classStub(tether, constructors, isAsync, name);
    const title = stubs.constantStub(`[${isAsync ? "async " : ""}class ${name}]`);
    define(object, "name", { value: name });
    define(object, INSPECT, { value: title });
    define(object, Symbol.toPrimitive, { value: title });
    define(object, Symbol.hasInstance, { value: stubs.instanceTest(tether, klass.id) });
    for (const [simpleName, descriptor] of isAsync ? [] : classes.nestedIn(klass))
      define(object, simpleName, stubs.nestedStub(tether, klass.id, descriptor));
    this.addMembers(object, klass, true, isAsync);
    define(object, "class", stubs.mirrorStub(tether, klass.id));
    const viewed = isAsync ? this.classObject(klass) : undefined;
    const peer = new Peer(tether, klass.mirror, vm.klassOf(vm.mirrorOf(klass)).id, klass.id, viewed);
    return Object.preventExtensions(withPeer(object, peer));
  }

  /** A method hides a field of its name. */
  private addMembers(target: object, klass: Klass, isStatic: boolean, isAsync: boolean): void {
    const { tether, classes, calls, fields } = this.bridge;
    const members = classes.membersOf(klass, isStatic);
    for (const [name, field] of members.fields) define(target, name, stubs.fieldStub(tether, fields.register(field)));
    for (const [name, methods] of members.methods) {
      const id = calls.register(new Overloads(this.bridge, klass, name, methods));
      const stub = isStatic ? stubs.boundStub(tether, id, isAsync) : this.methodStub(klass, name, id, isAsync);
      define(stub, "name", { value: name });
      define(target, name, name === "then" ? stubs.thenStub(tether, stub) : { value: stub, enumerable: isStatic });
    }
  }

  private methodStub(klass: Klass, name: string, id: number, isAsync: boolean): stubs.Stub {
    if (name !== "size" || isAsync) return stubs.methodStub(this.bridge.tether, id, isAsync);
    this.sizeTargets.set(klass.id, id);
    this.sizeStub ??= stubs.sharedMethodStub(this.bridge.tether, this.sizeTargets, id);
    return this.sizeStub;
  }
}
