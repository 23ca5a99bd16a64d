import { decodeModifiedUtf8, u2 } from "../bytes.ts";
import { Tag } from "../constant-pool.ts";
import { formatError } from "./errors.ts";

/** The major version of each release that changed the rules. */
export enum Version {
  java1 = 45,
  java1_4 = 48,
  java5 = 49,
  java6 = 50,
  java7 = 51,
  java8 = 52,
  java9 = 53,
  java11 = 55,
  java12 = 56,
  java16 = 60,
  java17 = 61,
}

/** A cursor over bytes that cannot be trusted yet, with what the format checks have learnt of them so far. */
export class FormatReader {
  at = 0;
  version = 0;
  /** Where each constant-pool entry's tag is; 0 for an index that names no entry. */
  offsets: number[] = [];
  /** One more than the highest bootstrap method that the pool names. */
  bootstrapsNeeded = 0;
  /** The attribute_length of the attribute whose header was read last. */
  attributeLength = 0;
  /** Where the contents start of attributes that have a known name, but no meaning where they stand. */
  readonly ignoredAttributes: number[] = [];
  private readonly texts = new Map<number, string>();

  constructor(
    readonly bytes: Uint8Array,
    /** For messages. */
    public className: string,
  ) {}

  fail(problem: string): never {
    throw formatError(`${problem} in class file ${this.className}`);
  }

  need(count: number): void {
    if (count > this.bytes.length - this.at) throw formatError("Truncated class file");
  }

  skip(count: number): void {
    this.need(count);
    this.at += count;
  }

  u2(): number {
    const { bytes, at } = this;
    if (at + 2 > bytes.length) this.need(2);
    this.at = at + 2;
    return (bytes[at] << 8) | bytes[at + 1];
  }

  u4(): number {
    return this.u2() * 0x10000 + this.u2();
  }

  /** Reads the length of a table, and makes sure that its rows are all there. */
  tableLength(rowSize: number): number {
    const rows = this.u2();
    this.need(rows * rowSize);
    return rows;
  }

  tag(index: number): Tag {
    const at = index < this.offsets.length ? this.offsets[index] : 0;
    return at === 0 ? Tag.Unusable : this.bytes[at];
  }

  /** Fails unless `index` names an entry with `tag`. A `%` in `problem` stands for the index. */
  expect(index: number, tag: Tag, problem: string): number {
    if (this.tag(index) !== tag) this.fail(problem.replace("%", String(index)));
    return index;
  }

  /** Reads an index, as `expect` checks it. */
  index(tag: Tag, problem: string): number {
    return this.expect(this.u2(), tag, problem);
  }

  /** As `index`, where 0 means "none". */
  optionalIndex(tag: Tag, problem: string): number {
    const index = this.u2();
    return index === 0 ? 0 : this.expect(index, tag, problem);
  }

  /** The first index that an entry holds, or the length of a Utf8. */
  first(index: number): number {
    return u2(this.bytes, this.offsets[index] + 1);
  }

  second(index: number): number {
    return u2(this.bytes, this.offsets[index] + 3);
  }

  /** Where the bytes of a Utf8 entry start. */
  textStart(index: number): number {
    return this.offsets[index] + 3;
  }

  /** The first byte of a Utf8 entry, or 0 if it is empty. */
  initial(index: number): number {
    return this.first(index) === 0 ? 0 : this.bytes[this.offsets[index] + 3];
  }

  text(index: number): string {
    let text = this.texts.get(index);
    if (text === undefined) {
      const start = this.textStart(index);
      text = decodeModifiedUtf8(this.bytes, start, start + this.first(index));
      this.texts.set(index, text);
    }
    return text;
  }

  /** Reads an attribute's header, and gives its name. */
  attributeName(problem: string): string {
    this.need(6);
    const name = this.text(this.index(Tag.Utf8, problem));
    this.attributeLength = this.u4();
    return name;
  }

  /** Skips an attribute that `ClassFile` must not find. */
  ignoreAttribute(): void {
    this.ignoredAttributes.push(this.at);
    this.skip(this.attributeLength);
  }
}
