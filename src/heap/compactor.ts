import type { Arena } from "./arena.ts";
import type { Generations } from "./generations.ts";
import { Global, KlassLayout, NULL, type Ref, Region, Shape } from "./layout.ts";
import {
  type ClassTracer,
  isWeak,
  objectWords,
  processReferences,
  type ReferenceLayout,
  type RootSource,
  type Tracer,
  Word,
} from "./tracing.ts";

enum Bitmap {
  firstWord = Region.heap / 4,
  /** One bit stands for two words, so one 32-bit block for 64. */
  blockShift = 6,
}

const blockOf = (word: number): number => (word - Bitmap.firstWord) >> Bitmap.blockShift;

function popcount(bits: number): number {
  const pairs = bits - ((bits >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/**
 * The full collector. It marks every live word in a bitmap, and then slides the old space's objects down and the
 * nursery's in after them. An object's new place is a count of the bits before it, so one pass both moves and updates.
 */
export class Compactor implements Tracer {
  readonly discovered: Ref[] = [];
  private readonly i32: Int32Array;
  private readonly u16: Uint16Array;
  private bitmap = new Int32Array(0);
  /** For each block of the bitmap, the word to which its first live word moves. */
  private destinations = new Int32Array(0);
  private stack = new Int32Array(4096);
  private depth = 0;
  private clearSoft = false;
  private classTracer: ClassTracer | undefined = undefined;

  constructor(
    private readonly arena: Arena,
    private readonly spaces: Generations,
    private readonly references: ReferenceLayout,
    /** V8 frees dropped tables only at its own next collection, and a container has no room for several sets. */
    private readonly keepsTables: boolean,
  ) {
    this.i32 = arena.i32;
    this.u16 = arena.u16;
  }

  collect(rootsEnd: number, source: RootSource, clearSoft: boolean): void {
    const { i32, spaces } = this;
    const { oldStart, oldTop } = spaces;
    const { eden, from } = spaces;
    const blocks = blockOf(oldTop) + 1;
    // In words, and in the order in which their objects are to lie. Each starts at a block's start.
    const used = [
      [oldStart, oldTop],
      [from.start >> 2, from.top >> 2],
      [eden.start >> 2, i32[Global.allocationTop >> 2] >> 2],
    ];
    if (this.bitmap.length < blocks) {
      const length = this.keepsTables ? blockOf(spaces.oldEnd) + 1 : blocks;
      this.bitmap = new Int32Array(length);
      this.destinations = new Int32Array(length);
    }
    this.clearSoft = clearSoft;
    this.classTracer = source.unloader.begin((ref) => this.mark(ref)) ? source.unloader : undefined;

    for (let slot = Region.roots >> 2; slot < rootsEnd >> 2; slot++) this.mark(i32[slot]);
    source.visitRoots((ref) => this.revive(ref), true);
    this.drain();
    processReferences(i32, this.arena.u8, this.references, this);

    let destination = oldStart;
    for (const [start, end] of used) destination = this.plan(blockOf(start), blockOf(end - 1) + 1, destination);
    this.updateSlots(Region.roots >> 2, rootsEnd >> 2);
    source.visitRoots((ref) => this.forward(ref), true);
    source.sweepWeakRoots((ref) => this.forward(this.survivor(ref)), true);
    spaces.oldTop = oldStart;
    for (const [start, end] of used) this.slide(start, end);

    this.arena.u8.fill(0, Region.cards + (oldStart >> Word.cardShift), Region.cards + (oldTop >> Word.cardShift) + 1);
    spaces.from.top = spaces.from.start;
    if (this.keepsTables) this.bitmap.fill(0, 0, blocks);
    else this.bitmap = this.destinations = new Int32Array(0);
  }

  survivor(ref: Ref): Ref {
    const bit = ((ref >>> 2) - Bitmap.firstWord) >> 1;
    return bit < 0 || this.bitmap[bit >> 5] & (1 << bit) ? ref : NULL;
  }

  revive(ref: Ref): Ref {
    this.mark(ref);
    this.drain();
    return ref;
  }

  private mark(ref: number): void {
    const bit = ((ref >>> 2) - Bitmap.firstWord) >> 1;
    if (bit < 0 || this.bitmap[bit >> 5] & (1 << bit)) return;
    this.bitmap[bit >> 5] |= 1 << bit;
    if (this.depth === this.stack.length) {
      const grown = new Int32Array(this.depth * 2);
      grown.set(this.stack);
      this.stack = grown;
    }
    this.stack[this.depth++] = ref >>> 2;
  }

  private drain(): void {
    const { i32, u16, references, classTracer } = this;
    while (this.depth > 0) {
      const object = this.stack[--this.depth];
      const klass = i32[object + Word.klass] >> 2;
      const shape = i32[klass + KlassLayout.shape / 4];
      this.markWords(object, objectWords(i32, object, klass));
      if (classTracer !== undefined && i32[klass + KlassLayout.watch / 4] !== 0)
        classTracer.reached((object << 2) as Ref, i32[klass + KlassLayout.watch / 4]);
      if (shape === Shape.referenceArray) {
        const first = object + Word.elements;
        for (let slot = first + i32[object + Word.length] - 1; slot >= first; slot--) this.mark(i32[slot]);
      } else if (shape !== Shape.primitiveArray) {
        for (let map = i32[klass + KlassLayout.referenceMap / 4] >> 1; u16[map] !== 0; map++)
          this.mark(i32[object + (u16[map] >> 2)]);
        const referent = shape === Shape.instance ? 0 : i32[object + (references.referent >> 2)];
        if (referent === 0) continue;
        if (isWeak(i32, object, shape, references, this.clearSoft)) this.discovered.push((object << 2) as Ref);
        else this.mark(referent);
      }
    }
  }

  private markWords(object: number, words: number): void {
    const { bitmap } = this;
    const first = (object - Bitmap.firstWord) >> 1;
    const last = first + (words >> 1) - 1;
    let bits = -1 << first;
    for (let block = first >> 5; block < last >> 5; block++, bits = -1) bitmap[block] |= bits;
    bitmap[last >> 5] |= bits & (-1 >>> (31 - (last & 31)));
  }

  /** Gives the blocks from `first` to `end` their destinations, and returns the word after the last. */
  private plan(first: number, end: number, start: number): number {
    let destination = start;
    for (let block = first; block < end; block++) {
      if (this.bitmap[block] === 0) continue;
      this.destinations[block] = destination;
      destination += 2 * popcount(this.bitmap[block]);
    }
    return destination;
  }

  private forward(ref: number): Ref {
    const bit = ((ref >>> 2) - Bitmap.firstWord) >> 1;
    if (bit < 0) return ref as Ref;
    return ((this.destinations[bit >> 5] + 2 * popcount(this.bitmap[bit >> 5] & ~(-1 << bit))) << 2) as Ref;
  }

  private updateSlots(start: number, end: number): void {
    for (let slot = start; slot < end; slot++) this.i32[slot] = this.forward(this.i32[slot]);
  }

  private slide(start: number, end: number): void {
    const { i32, u16, bitmap } = this;
    for (let object = start; object < end; ) {
      const bit = (object - Bitmap.firstWord) >> 1;
      const ahead = bitmap[bit >> 5] >>> bit;
      if ((ahead & 1) === 0) {
        object += 2 * (ahead === 0 ? 32 - (bit & 31) : 31 - Math.clz32(ahead & -ahead));
        continue;
      }
      const klass = i32[object + Word.klass] >> 2;
      const shape = i32[klass + KlassLayout.shape / 4];
      const words = objectWords(i32, object, klass);
      if (shape === Shape.referenceArray) {
        this.updateSlots(object + Word.elements, object + Word.elements + i32[object + Word.length]);
      } else if (shape !== Shape.primitiveArray) {
        for (let map = i32[klass + KlassLayout.referenceMap / 4] >> 1; u16[map] !== 0; map++) {
          const slot = object + (u16[map] >> 2);
          i32[slot] = this.forward(i32[slot]);
        }
        const referent = object + (this.references.referent >> 2);
        if (shape !== Shape.instance) i32[referent] = this.forward(i32[referent]);
      }
      const copy = this.spaces.allocateOld(words);
      if (copy !== object && words > 64) i32.copyWithin(copy, object, object + words);
      else if (copy !== object) for (let i = 0; i < words; i++) i32[copy + i] = i32[object + i];
      object += words;
    }
  }
}
