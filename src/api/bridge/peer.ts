// The link from a JavaScript object to the Java object that it stands for.
import type { Root } from "../../heap/spaces.ts";
import { JvmClosedError } from "../errors.ts";
import { unplaced } from "../stacks.ts";
import type { Bridge } from "./bridge.ts";

/** How a VM ended. */
export interface Ending {
  readonly message: string;
  readonly exitCode?: number;
  readonly cause?: unknown;
}

/**
 * The one reference that the program's objects have to their VM: they name all else by number. Cutting the tether lets
 * the VM's memory go, whichever of those objects are kept.
 */
export class Tether {
  /** `undefined` once the VM has ended. */
  held: Bridge | undefined = undefined;
  /**
   * Set while a promise is being resolved, so that a Java object with a method called `then` is not taken for a
   * promise.
   */
  hidesThen = false;
  private ending: Ending = { message: "" };

  get bridge(): Bridge {
    if (this.held === undefined) throw this.closedError();
    return this.held;
  }

  cut(ending: Ending): void {
    if (this.held === undefined) return;
    this.held = undefined;
    this.ending = ending;
  }

  closedError(): JvmClosedError {
    const { message, exitCode, cause } = this.ending;
    return unplaced(new JvmClosedError(message, exitCode, cause === undefined ? undefined : { cause }));
  }
}

export class Peer {
  constructor(
    readonly tether: Tether,
    readonly root: Root,
    /** The id of the object's class. */
    readonly klass: number,
    /** For a class object, the id of the class that it stands for, and otherwise -1. */
    readonly represented = -1,
    /** For a promise view, what it is a view of. */
    readonly viewed: object | undefined = undefined,
  ) {}
}

class Existing {
  constructor(target: object) {
    // biome-ignore lint/correctness/noConstructorReturn: this makes the subclass add its private field to `target`.
    return target;
  }
}

/** A private field can be neither seen, copied nor forged, and a function or a proxy can have one too. */
class Stamp extends Existing {
  readonly #peer: Peer;

  constructor(target: object, peer: Peer) {
    super(target);
    this.#peer = peer;
  }

  static read(value: unknown): Peer | undefined {
    return isObject(value) && #peer in value ? value.#peer : undefined;
  }
}

export const isObject = (value: unknown): value is object =>
  typeof value === "object" ? value !== null : typeof value === "function";

export const peerOf = Stamp.read;

export const withPeer = <Target extends object>(target: Target, peer: Peer): Target =>
  new Stamp(target, peer) as object as Target;

/** A value with the Java type that `jvm.cast` gave it. */
export class Cast {
  /** Private, so that printing a cast does not walk into the VM. */
  readonly #tether: Tether;

  constructor(
    tether: Tether,
    readonly klass: number,
    /** For a primitive type or a box, the primitive `Value`. */
    readonly value: unknown,
  ) {
    this.#tether = tether;
  }

  belongsTo(tether: Tether): boolean {
    return this.#tether === tether;
  }
}
