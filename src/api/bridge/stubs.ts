// The functions and properties that the program touches. Each is made by a function of its own, so that it closes over
// its tether and a number, and over nothing of the VM.
import { CallSite, placed, refusal } from "../stacks.ts";
import type { Bridge } from "./bridge.ts";
import { isObject, type Peer, peerOf, type Tether } from "./peer.ts";

export type Stub = (...args: unknown[]) => unknown;

/** Takes the place of a receiver that is no object, so that the call is refused. */
const NOBODY = {};

/** A public function that does `action` with the bridge. */
export function entry<Args extends unknown[], Result>(
  tether: Tether,
  action: (bridge: Bridge, ...args: Args) => Result,
): (...args: Args) => Result {
  return function stub(...args) {
    try {
      return action(tether.bridge, ...args);
    } catch (error) {
      throw placed(error, stub);
    }
  };
}

function start(tether: Tether, target: number, self: object | undefined, args: unknown[], stub: Stub): unknown {
  const site = new CallSite(stub);
  return tether.held?.calls.invokeAsync(target, self, args, site) ?? Promise.reject(site.place(tether.closedError()));
}

/** A static method or a constructor, or with `self` a method that is bound to its object. */
export function boundStub(tether: Tether, target: number, isAsync: boolean, self?: object): Stub {
  const stub: Stub = (...args) => {
    if (isAsync) return start(tether, target, self, args, stub);
    try {
      return tether.bridge.calls.invoke(target, self, args);
    } catch (error) {
      throw placed(error, stub);
    }
  };
  return stub;
}

export function methodStub(tether: Tether, target: number, isAsync: boolean): Stub {
  return function stub(this: unknown, ...args) {
    const self = isObject(this) ? this : NOBODY;
    if (isAsync) return start(tether, target, self, args, stub);
    try {
      return tether.bridge.calls.invoke(target, self, args);
    } catch (error) {
      throw placed(error, stub);
    }
  };
}

/**
 * A method that several classes share. `targets` go by the receiver's class id. Any other receiver goes to `refuser`,
 * which may be any of the targets, and is refused there.
 */
export function sharedMethodStub(
  tether: Tether,
  targets: ReadonlyMap<number | undefined, number>,
  refuser: number,
): Stub {
  return function stub(this: unknown, ...args) {
    try {
      const target = targets.get(peerOf(this)?.klass) ?? refuser;
      return tether.bridge.calls.invoke(target, isObject(this) ? this : NOBODY, args);
    } catch (error) {
      throw placed(error, stub);
    }
  };
}

export function classStub(tether: Tether, target: number, isAsync: boolean, name: string): Stub {
  return function stub(...args): unknown {
    try {
      if (new.target === undefined) throw refusal(`${name} is a class: call it with new`);
      if (new.target !== stub) throw refusal(`JavaScript cannot extend ${name}. It can implement interfaces.`);
      return isAsync
        ? start(tether, target, undefined, args, stub)
        : tether.bridge.calls.invoke(target, undefined, args);
    } catch (error) {
      throw placed(error, stub);
    }
  };
}

export function fieldStub(tether: Tether, field: number): PropertyDescriptor {
  function get(this: object): unknown {
    try {
      return tether.bridge.fields.get(field, this);
    } catch (error) {
      throw placed(error, get);
    }
  }
  function set(this: object, value: unknown): void {
    try {
      tether.bridge.fields.set(field, this, value);
    } catch (error) {
      throw placed(error, set);
    }
  }
  return { get, set, enumerable: true };
}

export const mirrorStub = (tether: Tether, klass: number): PropertyDescriptor => ({
  get: entry(tether, ({ vm, faces }) => faces.wrap(vm.mirrorOf(vm.klassById(klass)))),
});

export const nestedStub = (tether: Tether, outer: number, descriptor: string): PropertyDescriptor => ({
  get: entry(tether, ({ vm, faces, classes }) => {
    const klass = classes.typeIn(vm.klassById(outer), descriptor);
    return klass === classes.missing ? undefined : faces.classObject(klass);
  }),
});

export const instanceTest = (tether: Tether, klass: number): ((value: unknown) => boolean) =>
  entry(tether, ({ vm, classes }, value) => {
    const peer = peerOf(value);
    const own =
      typeof value === "string" ? classes.string : peer?.tether === tether ? vm.klassById(peer.klass) : undefined;
    return own?.isSubtypeOf(vm.klassById(klass)) === true;
  });

export const constantStub =
  (text: string): Stub =>
  () =>
    text;

/** For a Java method that happens to be called `then`. */
export const thenStub = (tether: Tether, method: Stub): PropertyDescriptor => ({
  get: () => (tether.hidesThen ? undefined : method),
});

const indexOf = (key: string | symbol): number | undefined =>
  typeof key === "string" && /^(0|-?[1-9]\d*)$/.test(key) ? Number(key) : undefined;

function own(array: object): Peer {
  return peerOf(array) as Peer;
}

/** Gives an array that stays in Java its elements. */
export const ARRAY_HANDLER: ProxyHandler<object> = {
  get(array, key, receiver) {
    const index = indexOf(key);
    const peer = own(array);
    if (index !== undefined) return peer.tether.bridge.fields.element(peer, index);
    return key === "length" ? peer.tether.bridge.fields.length(peer) : Reflect.get(array, key, receiver);
  },
  set(array, key, value) {
    const index = indexOf(key);
    const peer = own(array);
    if (index !== undefined) peer.tether.bridge.fields.setElement(peer, index, value);
    return index !== undefined;
  },
  has(array, key) {
    const index = indexOf(key);
    const peer = own(array);
    if (index === undefined) return key === "length" || key in array;
    return index >= 0 && index < peer.tether.bridge.fields.length(peer);
  },
};
