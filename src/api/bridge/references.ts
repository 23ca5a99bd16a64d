// The references between the two heaps. Each side holds an object for just as long as the other side holds its stand-in.
import { NULL, type Ref, Region } from "../../heap/layout.ts";
import type { Root } from "../../heap/spaces.ts";
import type { RefMapper } from "../../heap/tracing.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { collectJavaScriptGarbage } from "../garbage.ts";
import { ID_FIELD } from "../threads/native-class.ts";

/**
 * How many wrappers may be made between two of JavaScript's collections, and how many stand-ins between two of Java's.
 */
const WRAPPER_ALLOWANCE = 1 << 18;
const STAND_IN_ALLOWANCE = 1 << 10;
/** Each wrapper takes a root, and the VM needs the last quarter of the roots for itself. */
const MAX_WRAPPERS = ((Region.cards - Region.roots) / 4) * 0.75;

interface Wrapped {
  readonly root: Root;
  readonly wrapper: WeakRef<object>;
  /** The next entry whose object has the same identity hash. */
  next: Wrapped | undefined;
}

/** The Java objects that JavaScript holds. Each has one wrapper, so `===` is Java's `==`. */
export class WrapperTable {
  private readonly byHash = new Map<number, Wrapped>();
  private count = 0;
  private limit = WRAPPER_ALLOWANCE;
  /** Tells of each of JavaScript's full collections, by watching an object that is dead at birth. */
  private readonly collections = new FinalizationRegistry<undefined>(() => {
    this.sweep();
    this.collections.register({}, undefined);
  });

  constructor(private readonly vm: Runtime) {
    this.collections.register({}, undefined);
    const { heap } = vm;
    // V8 cannot tell that a few small wrappers hold a full Java heap.
    vm.collectionListeners.push(({ full }) => {
      if (full && heap.used > heap.maxSize / 4 && this.count > 0) this.collect();
    });
  }

  find(ref: Ref): object | undefined {
    for (let entry = this.byHash.get(this.vm.heap.identityHash(ref)); entry !== undefined; entry = entry.next) {
      const wrapper = this.vm.root(entry.root) === ref ? entry.wrapper.deref() : undefined;
      if (wrapper !== undefined) return wrapper;
    }
    return undefined;
  }

  /** Holds `ref` in a root for as long as the wrapper that `make` gives for that root lives. */
  add(ref: Ref, make: (root: Root) => object): object {
    if (this.count >= this.limit) this.collect();
    if (this.count >= MAX_WRAPPERS)
      throw new RangeError(`JavaScript cannot hold more than ${MAX_WRAPPERS} Java objects`);
    this.count++;
    const { heap } = this.vm;
    const hash = heap.identityHash(ref);
    const root = heap.roots.add(ref);
    const wrapper = make(root);
    this.byHash.set(hash, { root, wrapper: new WeakRef(wrapper), next: this.byHash.get(hash) });
    return wrapper;
  }

  private collect(): void {
    collectJavaScriptGarbage();
    this.sweep();
  }

  private sweep(): void {
    for (const [hash, first] of this.byHash) {
      let live: Wrapped | undefined;
      for (let entry: Wrapped | undefined = first, next: Wrapped | undefined; entry !== undefined; entry = next) {
        next = entry.next;
        if (entry.wrapper.deref() === undefined) {
          this.vm.heap.roots.remove(entry.root);
          this.count--;
        } else {
          entry.next = live;
          live = entry;
        }
      }
      if (live === undefined) this.byHash.delete(hash);
      else if (live !== first) this.byHash.set(hash, live);
    }
    this.limit = Math.min(2 * this.count + WRAPPER_ALLOWANCE, MAX_WRAPPERS);
  }
}

export interface StandIn {
  /** The Java object, or null once Java has dropped it. */
  ref: Ref;
  readonly value: unknown;
}

/** The JavaScript values that Java holds, each through an instance of a native class. */
export class StandInTable {
  private readonly byId = new Map<number, StandIn>();
  private lastId = 0;
  private limit = STAND_IN_ALLOWANCE;
  private fullLimit = 8 * STAND_IN_ALLOWANCE;

  constructor(private readonly vm: Runtime) {
    vm.weakTables.push(this);
  }

  /**
   * Collects Java's heap once there are too many stand-ins, since its collector cannot tell how much they hold. Objects
   * may move.
   */
  makeRoom(): void {
    if (this.byId.size < this.limit) return;
    const isFull = this.byId.size >= this.fullLimit;
    this.vm.heap.collect(isFull, "JavaScript References");
    if (isFull) this.fullLimit = 4 * this.byId.size + 8 * STAND_IN_ALLOWANCE;
  }

  add(ref: Ref, value: unknown): StandIn {
    // 0 is for instances that Java made itself, by deserializing.
    do this.lastId = (this.lastId + 1) | 0;
    while (this.lastId === 0 || this.byId.has(this.lastId));
    const standIn = { ref, value };
    this.byId.set(this.lastId, standIn);
    this.vm.objects.setInt(ref, ID_FIELD, this.lastId);
    return standIn;
  }

  /** `idOffset` is the offset of the id field in the object's class. */
  find(ref: Ref, idOffset: number): StandIn | undefined {
    return this.byId.get(this.vm.arena.int(ref + idOffset));
  }

  sweep(survivor: RefMapper): void {
    for (const [id, standIn] of this.byId) {
      standIn.ref = survivor(standIn.ref);
      if (standIn.ref === NULL) this.byId.delete(id);
    }
    this.limit = 2 * this.byId.size + STAND_IN_ALLOWANCE;
  }
}
