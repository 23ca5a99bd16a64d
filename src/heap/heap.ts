// Objects are born in eden by bumping a pointer. A scavenge copies the nursery's survivors, and a full collection
// compacts everything into the old space. This module decides when each runs, and how the spaces grow.
import type { Host } from "../host/host.ts";
import type { Arena } from "./arena.ts";
import { type HeapContainer, heapBudget, LEAST_EDEN, largestEdenIn } from "./budget.ts";
import { Compactor } from "./compactor.ts";
import { Generations, RESERVE } from "./generations.ts";
import {
  type Address,
  ArrayLayout,
  alignUp,
  Card,
  Global,
  KlassLayout,
  Mark,
  ObjectLayout,
  type Ref,
  Region,
} from "./layout.ts";
import { Scavenger } from "./scavenger.ts";
import { RootTable, SpaceExhausted } from "./spaces.ts";
import { type Collection, HeapStatistics, type SpaceSizes } from "./statistics.ts";
import { objectWords, type ReferenceLayout, type RootSource } from "./tracing.ts";

const MB = 1024 * 1024;
/** Eden is zeroed this much at a time, so that new objects are still in the processor's cache. */
const CHUNK = 128 * 1024;
/** The first touch of a page is slow, so eden starts small and grows only if collecting it costs more. */
const FIRST_EDEN = 8 * MB;
const FIRST_OLD_LIMIT = 96 * MB;
/** A growing heap leaves this much for the system to commit, so that the error can be thrown and Node can go on. */
const SPARE_COMMIT = 32 * MB;

/** The runtime, as the heap sees it. */
export interface HeapClient extends RootSource {
  /** The client may still allocate. */
  beforeFullCollection(): void;
  collected(collection: Collection): void;
  /** Gives whole pages back to the system, which leaves them zero, and tells whether it could. */
  releasePages(at: Address, length: number): boolean;
}

/** What a heap keeps outside the arena, just after a full collection. */
export interface SavedHeap {
  readonly oldTop: number;
  readonly rootsTop: Address;
  readonly references: ReferenceLayout;
}

/** The Java heap: allocation, the write barrier, and the policy of when to collect. */
export class Heap {
  readonly roots: RootTable;
  readonly spaces: Generations;
  readonly references: ReferenceLayout;
  readonly statistics = new HeapStatistics();
  /** Set when TypeScript has allocated past the point at which running code would have collected. */
  wantsCollection = false;
  /** The stress mode: no allocation is inline, and emptied memory is overwritten, so that a stale reference fails at once. */
  stressed = false;
  private client: HeapClient | undefined = undefined;
  private readonly scavenger: Scavenger;
  private readonly compactor: Compactor;
  private readonly i32: Int32Array;
  private edenSize: number;
  private edenLimit: number;
  /** A full collection runs when the old space outgrows this. */
  private oldLimit: number;
  /** The old space is still zero above this word. */
  private oldTouched: number;
  /** How much may be in use: `maxSize`, or less once a container or the system has no more room. */
  private ceiling: number;
  /** What the last full collection left in use. */
  private live = 0;
  /** Whether a container is so full that eden has to be small. */
  private isCramped = false;

  constructor(
    readonly arena: Arena,
    readonly maxSize: number,
    private readonly host: Host,
    private readonly container?: HeapContainer,
  ) {
    this.i32 = arena.i32;
    this.roots = new RootTable(arena);
    this.spaces = new Generations(maxSize, container && largestEdenIn(container));
    this.references = { referent: 0, next: 0, discovered: 0, pendingList: this.roots.add(0 as Ref) };
    this.scavenger = new Scavenger(arena, this.spaces, this.references);
    this.compactor = new Compactor(arena, this.spaces, this.references, container !== undefined);
    this.edenSize = Math.min(FIRST_EDEN, this.spaces.eden.end - this.spaces.eden.start);
    this.edenLimit = 0;
    this.oldLimit = Math.min(FIRST_OLD_LIMIT, maxSize);
    this.oldTouched = this.spaces.oldTop;
    this.ceiling = maxSize;
    this.fitContainer(() => false);
    this.emptyEden();
    arena.setInt(Global.hashSeed, 0x2545f491);
  }

  /** Names who knows the roots. Until then the heap allocates, but cannot collect. */
  serve(client: HeapClient): void {
    this.client = client;
  }

  save(): SavedHeap {
    return { oldTop: this.spaces.oldTop, rootsTop: this.roots.top, references: this.references };
  }

  /** The arena already holds the roots and the old space. */
  restore({ oldTop, rootsTop, references }: SavedHeap, cardObjects: Int32Array): void {
    this.spaces.oldTop = this.oldTouched = oldTop;
    this.spaces.cardObjects.set(cardObjects);
    this.roots.top = rootsTop;
    Object.assign(this.references, references);
    this.emptyEden();
  }

  /** The first address after the heap. */
  get end(): Address {
    return this.spaces.oldEnd * 4;
  }

  get used(): number {
    const { eden, from, oldUsed } = this.spaces;
    return this.arena.int(Global.allocationTop) - eden.start + from.top - from.start + oldUsed;
  }

  get usedBySpace(): SpaceSizes {
    const { eden, from, oldUsed } = this.spaces;
    return { eden: this.arena.int(Global.allocationTop) - eden.start, survivor: from.top - from.start, old: oldUsed };
  }

  /** How much each space may hold before it next grows. */
  get capacityBySpace(): SpaceSizes {
    return { eden: this.edenSize, survivor: this.spaces.from.end - this.spaces.from.start, old: this.oldLimit };
  }

  /** How much may be in use before the heap next grows. */
  get capacity(): number {
    return Math.min(this.maxSize, Math.max(this.used, this.oldLimit + this.edenSize));
  }

  /** Whether even TypeScript's reserve is running out. */
  get isNearlyExhausted(): boolean {
    return this.spaces.oldUsed > this.maxSize + RESERVE - MB;
  }

  /** A zeroed object of `size` bytes, a multiple of 8. This never collects, so it leaves raw references valid. */
  allocate(klass: Address, size: number): Ref {
    const { i32 } = this;
    let object = i32[Global.allocationTop >> 2];
    if (size <= i32[Global.allocationEnd >> 2] - object || this.extendChunk(size))
      i32[Global.allocationTop >> 2] = object + size;
    else object = this.allocateOld(size);
    i32[(object + ObjectLayout.klass) >>> 2] = klass;
    return object as Ref;
  }

  allocateArray(klass: Address, length: number): Ref {
    const array = this.allocate(klass, this.arraySize(klass, length));
    this.i32[(array + ArrayLayout.length) >>> 2] = length;
    return array;
  }

  arraySize(klass: Address, length: number): number {
    return alignUp(ArrayLayout.elements + length * (1 << this.arena.int(klass + KlassLayout.size)), 8);
  }

  sizeOf(object: Ref): number {
    return 4 * objectWords(this.i32, object >>> 2, this.arena.int(object + ObjectLayout.klass) >> 2);
  }

  /** Visits every object, whether or not it is still reachable. */
  forEachObject(visit: (object: Ref) => void): void {
    const { eden, from, oldStart, oldTop } = this.spaces;
    const ranges = [
      [eden.start, this.arena.int(Global.allocationTop)],
      [from.start, from.top],
      [4 * oldStart, 4 * oldTop],
    ];
    for (const [start, end] of ranges) {
      for (let at = start; at < end; at += this.sizeOf((at | 0) as Ref)) visit((at | 0) as Ref);
    }
  }

  /** Collects as needed so that `size` more bytes fit, and tells whether they do. Objects may move. */
  makeRoom(size: number): boolean {
    const { spaces } = this;
    if (this.arena.int(Global.pins) > 0) return spaces.oldUsed + size <= this.maxSize;
    const large = this.isLarge(size);
    if (!this.wantsCollection) {
      if (large ? this.fitsOld(size) : size <= this.edenLimit - this.arena.int(Global.allocationTop)) return true;
    }
    if (size > this.maxSize) return false;
    const wanted = large ? size : 0;
    if (spaces.oldUsed + wanted <= this.oldLimit) {
      this.collect(false, "Allocation Failure");
      // Garbage in the old space of a nearly full heap takes eden's room, and makes scavenges ever more frequent.
      const usefulEden = Math.min(this.edenSize, this.ceiling - this.live) / 2;
      if (this.fitsOld(wanted) && this.free >= Math.max(size, usefulEden)) return true;
    }
    this.collect(true, "Allocation Failure");
    const fits = (): boolean => size <= this.free && this.commitOld(wanted, SPARE_COMMIT);
    if (!fits()) this.collect(true, "Last Resort", true);
    if (!fits()) return false;
    this.oldLimit = Math.min(this.maxSize, this.oldLimit + wanted);
    return true;
  }

  collect(full: boolean, cause: string, clearSoft = false): void {
    const { spaces, client } = this;
    if (client === undefined || this.arena.int(Global.pins) > 0) return;
    if (full) client.beforeFullCollection();
    const { eden, from } = spaces;
    const start = this.host.clock.uptime();
    const usedBefore = this.used;
    const before = this.usedBySpace;
    if (full) {
      this.compactor.collect(this.roots.top, client, clearSoft);
      this.live = spaces.oldUsed;
      this.oldLimit = Math.min(this.maxSize, Math.max(FIRST_OLD_LIMIT, 2 * this.live));
      const kept = 4 * spaces.oldStart + Math.max(this.live, this.oldLimit + this.edenSize);
      this.arena.decommit(kept, this.end - kept);
    } else {
      this.scavenger.collect(this.roots.top, client);
      const copied = spaces.oldUsed - before.old + spaces.from.top - spaces.from.start;
      if (copied > this.edenSize / 8 && !this.isCramped)
        this.edenSize = Math.min(2 * this.edenSize, eden.end - eden.start);
    }
    if (this.stressed) {
      this.arena.fill(eden.start, before.eden, 0xfe);
      this.arena.fill(from.start, before.survivor, 0xfe);
    }
    this.oldTouched = Math.max(this.oldTouched, spaces.oldTop);
    this.wantsCollection = false;
    this.ceiling = this.maxSize;
    this.fitContainer((at, length) => client.releasePages(at, length));
    this.emptyEden();
    const milliseconds = this.host.clock.uptime() - start;
    const collection = { full, cause, usedBefore, before, after: this.usedBySpace, start, milliseconds };
    this.statistics.record(collection);
    client.collected(collection);
  }

  /** Stores a reference at any address, with the write barrier. */
  store(at: Address, value: Ref): void {
    this.i32[at >>> 2] = value;
    this.arena.u8[Region.cards + (at >>> Card.shift)] = Card.dirty;
  }

  /** The write barrier for references that were copied in bulk. */
  dirtyCards(at: Address, length: number): void {
    const last = (at + length - 1) >>> Card.shift;
    for (let card = at >>> Card.shift; card <= last; card++) this.arena.u8[Region.cards + card] = Card.dirty;
  }

  identityHash(object: Ref): number {
    const { i32 } = this;
    const mark = (object + ObjectLayout.mark) >>> 2;
    while (i32[mark] >>> Mark.hashShift === 0) {
      // Marsaglia's xorshift.
      let seed = i32[Global.hashSeed >> 2];
      seed ^= seed << 13;
      seed ^= seed >>> 17;
      seed ^= seed << 5;
      i32[Global.hashSeed >> 2] = seed;
      i32[mark] |= seed << Mark.hashShift;
    }
    return i32[mark] >>> Mark.hashShift;
  }

  /** The nursery counts too, so that live objects never outgrow the heap's size. */
  private get free(): number {
    return this.ceiling - this.used;
  }

  private fitsOld(size: number): boolean {
    return this.spaces.oldUsed + size <= this.oldLimit && size <= this.free && this.commitOld(size, SPARE_COMMIT);
  }

  /** Commits an eden of `edenBytes`, `oldBytes` more of the old space, and all that a collection could then copy to. */
  private commit(edenBytes: number, oldBytes: number, spare: number): boolean {
    const { arena } = this;
    const { eden, from, to, oldTop } = this.spaces;
    const young = edenBytes + from.top - from.start;
    return (
      arena.commit(4 * oldTop, oldBytes + young, false, spare) &&
      arena.commit(eden.start, edenBytes, false, spare) &&
      arena.commit(to.start, Math.min(young, to.end - to.start), false, spare)
    );
  }

  private commitOld(size: number, spare: number): boolean {
    return this.commit(this.edenLimit - this.spaces.eden.start, size, spare);
  }

  /** Collects sooner, and gives pages back, as the process nears its container's limit. */
  private fitContainer(release: HeapClient["releasePages"]): void {
    const { container, spaces, live } = this;
    if (container === undefined) return;
    const { target, most } = heapBudget(container, 4 * (this.oldTouched - spaces.oldStart), this.host.resources);
    this.ceiling = Math.min(this.maxSize, most);
    const { start, end } = spaces.eden;
    this.isCramped = live + 2 * (end - start) > target;
    if (this.isCramped && this.edenSize > LEAST_EDEN) {
      this.edenSize = LEAST_EDEN;
      release(start + LEAST_EDEN, end - start - LEAST_EDEN);
    }
    // A scavenge may move all of eden and a survivor space into the old space.
    const wanted = target - this.edenSize - (spaces.from.top - spaces.from.start);
    // A full collection costs in proportion to the live objects, and has to be worth that.
    this.oldLimit = Math.min(this.oldLimit, Math.max(wanted, live + Math.max(this.edenSize, live >>> 4)));
    const kept = alignUp(4 * spaces.oldStart + Math.max(spaces.oldUsed, target), MB);
    const spare = Math.min(alignUp(4 * this.oldTouched, MB), this.end) - kept;
    if (spare > this.edenSize && release(kept, spare)) this.oldTouched = kept / 4;
  }

  private isLarge(size: number): boolean {
    return size > this.edenSize / 4;
  }

  /** Zeroes more of eden for inline allocation, and tells whether `size` bytes now fit. */
  extendChunk(size: number): boolean {
    const { arena } = this;
    const needed = arena.int(Global.allocationTop) + size;
    if (needed > this.edenLimit || this.isLarge(size)) return false;
    const end = arena.int(Global.allocationEnd);
    const newEnd = Math.min(this.edenLimit, needed + (this.stressed ? 0 : CHUNK));
    arena.clear(end, newEnd);
    arena.setInt(Global.allocationEnd, newEnd);
    return true;
  }

  private allocateOld(size: number): number {
    const { spaces } = this;
    if (spaces.oldUsed + size > this.maxSize + RESERVE || !this.commitOld(size, 0))
      throw new SpaceExhausted("Java heap space");
    const object = spaces.allocateOld(size / 4);
    this.arena.clear(4 * object, 4 * Math.min(spaces.oldTop, this.oldTouched));
    this.oldTouched = Math.max(this.oldTouched, spaces.oldTop);
    if (!this.isLarge(size) || spaces.oldUsed > this.oldLimit) this.wantsCollection = true;
    // What the old space takes of a nearly full heap, eden loses.
    const edenEnd = this.arena.int(Global.allocationTop) + Math.max(this.free, CHUNK);
    this.edenLimit = Math.max(this.arena.int(Global.allocationEnd), Math.min(this.edenLimit, edenEnd) & ~7);
    return object << 2;
  }

  private emptyEden(): void {
    const { eden, oldEnd, oldTop } = this.spaces;
    this.arena.setInt(Global.allocationTop, eden.start);
    this.arena.setInt(Global.allocationEnd, eden.start);
    // A program that has filled the heap still gets a little room, in which to handle the error.
    const least = Math.min(CHUNK, Math.max(0, (oldEnd - oldTop) * 4 - MB));
    let size = Math.min(this.edenSize, Math.max(this.free, least));
    // Where the system has no more memory to commit, the heap is full until the next collection.
    while (size > 0 && !this.commit(size, 0, SPARE_COMMIT)) {
      size = size >= 2 * CHUNK ? size >> 1 : 0;
      this.ceiling = Math.min(this.ceiling, this.used + size);
    }
    if (size === 0 && this.commit(least, 0, 0)) size = least;
    this.edenLimit = eden.start + (size & ~7);
  }
}
