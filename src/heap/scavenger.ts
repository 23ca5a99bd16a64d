import type { Arena } from "./arena.ts";
import type { Generations } from "./generations.ts";
import { Card, KlassLayout, NULL, type Ref, Region, Shape } from "./layout.ts";
import {
  isWeak,
  objectWords,
  processReferences,
  type ReferenceLayout,
  type RootSource,
  type Tracer,
  Word,
} from "./tracing.ts";

/** Set in the class word of an object that has been copied; the rest of the word is then the copy. */
enum Forwarded {
  tag = 1,
}

/**
 * The nursery's collector, after Cheney. Live objects in eden are copied to the empty survivor space, and those that
 * have survived once already, or do not fit, to the old space.
 */
export class Scavenger implements Tracer {
  readonly discovered: Ref[] = [];
  private readonly i32: Int32Array;
  private readonly u16: Uint16Array;
  private readonly u8: Uint8Array;
  /** The range being emptied, in bytes. */
  private low = 0;
  private high = 0;
  private edenStart = 0;
  private edenEnd = 0;
  /** The survivor space being filled, and how far it and the old space have been scanned, in words. */
  private toTop = 0;
  private toEnd = 0;
  private toScan = 0;
  private oldScan = 0;

  constructor(
    arena: Arena,
    private readonly spaces: Generations,
    private readonly references: ReferenceLayout,
  ) {
    this.i32 = arena.i32;
    this.u16 = arena.u16;
    this.u8 = arena.u8;
  }

  collect(rootsEnd: number, source: RootSource): void {
    const { spaces } = this;
    const { eden, from, to } = spaces;
    this.low = Math.min(eden.start, from.start);
    this.high = Math.max(eden.end, from.end);
    this.edenStart = eden.start;
    this.edenEnd = eden.end;
    this.toTop = this.toScan = to.start >> 2;
    this.toEnd = to.end >> 2;
    this.oldScan = spaces.oldTop;

    this.scanDirtyCards(spaces.oldTop);
    this.scanSlots(Region.roots >> 2, rootsEnd >> 2, false);
    source.visitRoots((ref) => (ref >= this.low && ref < this.high ? this.forward(ref) : ref), false);
    this.drain();
    processReferences(this.i32, this.u8, this.references, this);
    source.sweepWeakRoots((ref) => this.survivor(ref), false);

    to.top = this.toTop << 2;
    from.top = from.start;
    spaces.from = to;
    spaces.to = from;
  }

  survivor(ref: Ref): Ref {
    if (ref < this.low || ref >= this.high) return ref;
    const klass = this.i32[(ref >> 2) + Word.klass];
    return klass & Forwarded.tag ? ((klass ^ Forwarded.tag) as Ref) : NULL;
  }

  revive(ref: Ref): Ref {
    const copy = ref >= this.low && ref < this.high ? this.forward(ref) : ref;
    this.drain();
    return copy;
  }

  private forward(ref: number): Ref {
    const { i32 } = this;
    const object = ref >> 2;
    const klass = i32[object + Word.klass];
    if (klass & Forwarded.tag) return (klass ^ Forwarded.tag) as Ref;
    const words = objectWords(i32, object, klass >> 2);
    let copy = this.toTop;
    if (ref >= this.edenStart && ref < this.edenEnd && copy + words <= this.toEnd) this.toTop = copy + words;
    else copy = this.spaces.allocateOld(words);
    if (words > 64) i32.copyWithin(copy, object, object + words);
    else {
      for (let i = 0; i < words; i += 2) {
        i32[copy + i] = i32[object + i];
        i32[copy + i + 1] = i32[object + i + 1];
      }
    }
    i32[object + Word.klass] = (copy << 2) | Forwarded.tag;
    return (copy << 2) as Ref;
  }

  /** Updates one slot. An old slot that still points into the nursery keeps its card dirty. */
  private scanSlot(slot: number, isOld: boolean): void {
    let ref = this.i32[slot];
    if (ref < this.low || ref >= this.high) return;
    ref = this.forward(ref);
    this.i32[slot] = ref;
    if (isOld && ref >>> 2 < this.toEnd) this.u8[Region.cards + (slot >> Word.cardShift)] = Card.dirty;
  }

  private scanSlots(start: number, end: number, isOld: boolean): void {
    for (let slot = start; slot < end; slot++) this.scanSlot(slot, isOld);
  }

  private drain(): void {
    while (this.toScan < this.toTop || this.oldScan < this.spaces.oldTop) {
      while (this.toScan < this.toTop) this.toScan += this.scanObject(this.toScan, false);
      while (this.oldScan < this.spaces.oldTop) this.oldScan += this.scanObject(this.oldScan, true);
    }
  }

  /** Scans a copied object, and returns its size. */
  private scanObject(object: number, isOld: boolean): number {
    const { i32, u16 } = this;
    const klass = i32[object + Word.klass] >> 2;
    const shape = i32[klass + KlassLayout.shape / 4];
    if (shape === Shape.referenceArray) {
      this.scanSlots(object + Word.elements, object + Word.elements + i32[object + Word.length], isOld);
    } else if (shape !== Shape.primitiveArray) {
      for (let map = i32[klass + KlassLayout.referenceMap / 4] >> 1; u16[map] !== 0; map++)
        this.scanSlot(object + (u16[map] >> 2), isOld);
      if (shape !== Shape.instance) this.scanReferent(object, shape, isOld);
    }
    return objectWords(i32, object, klass);
  }

  private scanReferent(object: number, shape: Shape, isOld: boolean): void {
    const slot = object + (this.references.referent >> 2);
    const referent = this.i32[slot];
    if (referent < this.low || referent >= this.high) return;
    if (isWeak(this.i32, object, shape, this.references, false)) this.discovered.push((object << 2) as Ref);
    else this.scanSlot(slot, isOld);
  }

  private scanDirtyCards(oldTop: number): void {
    const { i32, u8 } = this;
    const end = Region.cards + ((oldTop - 1) >> Word.cardShift) + 1;
    for (let card = Region.cards + (this.spaces.oldStart >> Word.cardShift); card < end; card++) {
      if ((card & 3) === 0 && i32[card >> 2] === 0) card += 3;
      else if (u8[card] !== 0) {
        u8[card] = 0;
        const start = (card - Region.cards) << Word.cardShift;
        this.scanCard(start, Math.min(start + (1 << Word.cardShift), oldTop));
      }
    }
  }

  /** Scans the slots between two words of the old space. An old `Reference` holds its referent until a full collection. */
  private scanCard(start: number, end: number): void {
    const { i32, u16, spaces } = this;
    for (let object = spaces.cardObjects[(start - spaces.oldStart) >> Word.cardShift]; object < end; ) {
      const klass = i32[object + Word.klass] >> 2;
      const shape = i32[klass + KlassLayout.shape / 4];
      if (shape === Shape.referenceArray) {
        const first = object + Word.elements;
        this.scanSlots(Math.max(start, first), Math.min(end, first + i32[object + Word.length]), true);
      } else if (shape !== Shape.primitiveArray) {
        for (let map = i32[klass + KlassLayout.referenceMap / 4] >> 1; u16[map] !== 0; map++) {
          const slot = object + (u16[map] >> 2);
          if (slot >= start && slot < end) this.scanSlot(slot, true);
        }
        const referent = object + (this.references.referent >> 2);
        if (shape !== Shape.instance && referent >= start && referent < end) this.scanSlot(referent, true);
      }
      object += objectWords(i32, object, klass);
    }
  }
}
