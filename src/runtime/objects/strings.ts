import { stringOfUnits } from "../../classfile/bytes.ts";
import { BasicType } from "../../classfile/descriptor.ts";
import { ArrayLayout, Global, NULL, type Ref } from "../../heap/layout.ts";
import type { Root } from "../../heap/spaces.ts";
import type { RefMapper } from "../../heap/tracing.ts";
import type { Klass } from "../classes/klass.ts";
import { StringField } from "../library/fields.ts";
import { Namespace } from "../namespace.ts";
import type { RuntimeState } from "../state.ts";
import { exception, nonNull } from "./exceptions.ts";

/** Half of what V8 allows, since a message may quote the text. */
const MAX_TEXT_LENGTH = 2 ** 28;

enum Coder {
  latin1,
  utf16,
}

/** Converts strings, and interns them. */
export class Strings {
  private readonly klass: Klass;
  private readonly value: number;
  private readonly coder: number;
  /** Literals stay for good. */
  readonly literals = new Namespace<Root>();
  /** Strings that only `String.intern` has seen are held weakly. */
  private readonly interned = new Map<string, number>();
  private readonly weak: Ref[] = [];
  private readonly weakTexts: string[] = [];
  /** The first `oldCount` strings of `weak` are in the old space, where a scavenge need not look. */
  private oldCount = 0;

  constructor(private readonly vm: RuntimeState) {
    this.literals.saved = vm.archive?.literals;
    this.klass = vm.bootClass("java/lang/String");
    this.value = this.klass.offsetOf(StringField.value);
    this.coder = this.klass.offsetOf(StringField.coder);
  }

  /** A new `String`; null for `undefined`. */
  create(text: string | undefined): Ref {
    if (text === undefined) return NULL;
    const { arena, heap } = this.vm;
    const { length } = text;
    let union = 0;
    for (let i = 0; i < length; i++) union |= text.charCodeAt(i);
    const coder = union > 0xff ? Coder.utf16 : Coder.latin1;
    const bytes = heap.allocateArray(arena.klassRecord(Global.primitiveArrays + 4 * BasicType.byte), length << coder);
    const units = coder === Coder.utf16 ? arena.u16 : arena.u8;
    const start = (bytes + ArrayLayout.elements) >>> coder;
    for (let i = 0; i < length; i++) units[start + i] = text.charCodeAt(i);
    const string = heap.allocate(this.klass.address, this.klass.instanceSize);
    heap.store(string + this.value, bytes);
    arena.u8[(string + this.coder) >>> 0] = coder;
    return string;
  }

  /** Throws `NullPointerException` for null. */
  text(string: Ref): string {
    const units = this.units(string);
    if (units.length > MAX_TEXT_LENGTH) throw exception("OutOfMemoryError", "String too long for the VM");
    return stringOfUnits(units);
  }

  /** A live view of a string's code units, good until the next `yield`. */
  units(string: Ref): Uint8Array | Uint16Array {
    const { arena } = this.vm;
    const bytes = arena.ref(nonNull(string) + this.value);
    const coder = arena.u8[(string + this.coder) >>> 0];
    const start = (bytes + ArrayLayout.elements) >>> coder;
    const units = coder === Coder.utf16 ? arena.u16 : arena.u8;
    return units.subarray(start, start + (arena.int(bytes + ArrayLayout.length) >>> coder));
  }

  optionalText(string: Ref): string | undefined {
    return string === NULL ? undefined : this.text(string);
  }

  /** The root that holds the interned string with this text. */
  literalRoot(text: string): Root {
    let root = this.literals.get(text);
    if (root === undefined) {
      const known = this.interned.get(text);
      root = this.vm.heap.roots.add(known === undefined ? this.create(text) : this.weak[known]);
      this.literals.set(text, root);
    }
    return root;
  }

  /** The interned string with this text. */
  literal(text: string): Ref {
    return this.vm.root(this.literalRoot(text));
  }

  intern(string: Ref): Ref {
    const text = this.text(string);
    const root = this.literals.get(text);
    if (root !== undefined) return this.vm.root(root);
    const known = this.interned.get(text);
    if (known !== undefined) return this.weak[known];
    this.interned.set(text, this.weak.length);
    this.weak.push(string);
    this.weakTexts.push(text);
    return string;
  }

  /** Makes literals of the strings that are only interned, since a snapshot has no weak table. */
  keepInterned(): void {
    for (const text of this.weakTexts) this.literalRoot(text);
  }

  sweep(survivor: RefMapper, isFull: boolean): void {
    const { weak, weakTexts } = this;
    for (let i = weak.length - 1; i >= (isFull ? 0 : this.oldCount); i--) {
      weak[i] = survivor(weak[i]);
      if (weak[i] !== NULL) continue;
      this.interned.delete(weakTexts[i]);
      const [last, lastText] = [weak.pop() as Ref, weakTexts.pop() as string];
      if (i === weak.length) continue;
      weak[i] = last;
      weakTexts[i] = lastText;
      this.interned.set(lastText, i);
    }
    if (isFull) this.oldCount = weak.length;
    while (this.oldCount < weak.length && weak[this.oldCount] >>> 2 >= this.vm.heap.spaces.oldStart) this.oldCount++;
  }
}
