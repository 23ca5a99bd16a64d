// What the two collectors share. They count in 4-byte words, which stay small integers across the whole arena.
import { ArrayLayout, Card, KlassLayout, type Ref, Region, Shape, type Watch } from "./layout.ts";
import type { Root } from "./spaces.ts";

export enum Word {
  klass = 1,
  length = ArrayLayout.length / 4,
  elements = ArrayLayout.elements / 4,
  cardShift = Card.shift - 2,
}

export type RefMapper = (ref: Ref) => Ref;

/** Follows what a full collection reaches, to learn which classes are still in use. */
export interface ClassTracer {
  /** Comes before all marking, and tells whether any class could be unloaded. `mark` keeps an object alive. */
  begin(mark: (ref: Ref) => void): boolean;
  /** For each live object whose class has any bit of `Watch`. It has not moved yet. */
  reached(object: Ref, watch: Watch): void;
}

/** The references that the runtime holds outside the root table. */
export interface RootSource {
  readonly unloader: ClassTracer;
  /**
   * Replaces each strong reference by what `visit` gives for it, visiting each place exactly once. Unless `isFull`,
   * references to the old space may be left out.
   */
  visitRoots(visit: RefMapper, isFull: boolean): void;
  /** As `visitRoots`, for weak references; `survivor` gives null for an object that died. */
  sweepWeakRoots(survivor: RefMapper, isFull: boolean): void;
}

/** Where `java.lang.ref.Reference` keeps its fields, and the root of the list that its handler thread drains. */
export interface ReferenceLayout {
  referent: number;
  next: number;
  discovered: number;
  pendingList: Root;
}

/** The size in words of the object at word `object`, whose class record is at word `klass`. */
export function objectWords(i32: Int32Array, object: number, klass: number): number {
  const shape = i32[klass + KlassLayout.shape / 4];
  const size = i32[klass + KlassLayout.size / 4];
  if (shape !== Shape.primitiveArray && shape !== Shape.referenceArray) return size >> 2;
  const pairs = (i32[object + Word.length] + (7 >> size)) >>> (3 - size);
  return Word.elements + 2 * pairs;
}

/** What reference processing needs from the collector that found the references. */
export interface Tracer {
  /** The `Reference` objects whose referents were not traced. */
  readonly discovered: Ref[];
  /** Where `ref` lives on, or null if nothing has reached it. */
  survivor(ref: Ref): Ref;
  /** Keeps `ref` and all that it reaches alive. */
  revive(ref: Ref): Ref;
}

/** Clears or updates the discovered references, strongest kind first, and queues those whose referents died. */
export function processReferences(i32: Int32Array, u8: Uint8Array, layout: ReferenceLayout, tracer: Tracer): void {
  const load = (object: Ref, offset: number): Ref => i32[(object + offset) >>> 2] as Ref;
  const store = (object: Ref, offset: number, value: number): void => {
    i32[(object + offset) >>> 2] = value;
    u8[Region.cards + ((object + offset) >>> Card.shift)] = Card.dirty;
  };
  const enqueue = (reference: Ref): void => {
    store(reference, layout.discovered, i32[layout.pendingList >>> 2]);
    i32[layout.pendingList >>> 2] = reference;
  };
  const clearIfDead = (reference: Ref): void => {
    const referent = tracer.survivor(load(reference, layout.referent));
    store(reference, layout.referent, referent);
    if (referent === 0) enqueue(reference);
  };
  const phantoms: Ref[] = [];
  // Reviving an object for its finalizer can discover further references.
  while (tracer.discovered.length > 0) {
    const finals: Ref[] = [];
    for (const reference of tracer.discovered.splice(0)) {
      const shape = i32[(i32[(reference >>> 2) + Word.klass] + KlassLayout.shape) >>> 2];
      if (shape === Shape.phantomReference) phantoms.push(reference);
      else if (shape === Shape.finalReference) finals.push(reference);
      else clearIfDead(reference);
    }
    // A final reference that points to itself is no longer active.
    for (const reference of finals) {
      if (tracer.survivor(load(reference, layout.referent)) !== 0) continue;
      store(reference, layout.next, reference);
      enqueue(reference);
    }
    for (const reference of finals) store(reference, layout.referent, tracer.revive(load(reference, layout.referent)));
  }
  phantoms.forEach(clearIfDead);
}

/** Whether a `Reference` at word `object` holds its referent weakly in this collection. */
export function isWeak(
  i32: Int32Array,
  object: number,
  shape: Shape,
  layout: ReferenceLayout,
  clearSoft: boolean,
): boolean {
  if (shape === Shape.finalReference) return i32[object + (layout.next >> 2)] === 0;
  return clearSoft || shape !== Shape.softReference;
}
