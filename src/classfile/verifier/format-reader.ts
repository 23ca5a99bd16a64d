import { decodeModifiedUtf8, s4, u2 } from "../bytes.ts";
import { Tag } from "../constant-pool.ts";
import { type ClassRejected, formatError } from "./errors.ts";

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
  java21 = 65,
  java25 = 69,
}

export const truncated = (): ClassRejected => formatError("Truncated class file");

/** A cursor over bytes that cannot be trusted yet, with what the format checks have learnt of them so far. */
export class FormatReader {
  at = 0;
  version = 0;
  /** Each constant-pool entry's tag, and where it is. */
  tags: Tag[] = [];
  offsets: number[] = [];
  /** For each Utf8 entry, what it has passed as. Most are used many times. */
  passed: number[] = [];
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
    if (count > this.bytes.length - this.at) throw truncated();
  }

  skip(count: number): void {
    this.at += count;
    if (this.at > this.bytes.length) throw truncated();
  }

  u2(): number {
    const { bytes, at } = this;
    if (at + 2 > bytes.length) throw truncated();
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
    return this.tags[index] ?? Tag.Unusable;
  }

  /** Fails unless `index` names an entry with `tag`. A `%` in `problem` stands for the index. */
  expect(index: number, tag: Tag, problem: string): number {
    if (this.tags[index] !== tag) this.fail(problem.replace("%", String(index)));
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
    const at = this.offsets[index];
    return (this.bytes[at + 1] << 8) | this.bytes[at + 2];
  }

  second(index: number): number {
    const at = this.offsets[index];
    return (this.bytes[at + 3] << 8) | this.bytes[at + 4];
  }

  /** Where the bytes of a Utf8 entry start. */
  textStart(index: number): number {
    return this.offsets[index] + 3;
  }

  /** The first byte of a Utf8 entry, or 0 if it is empty. */
  initial(index: number): number {
    const { bytes } = this;
    const at = this.offsets[index];
    return (bytes[at + 1] | bytes[at + 2]) === 0 ? 0 : bytes[at + 3];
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
    const { bytes, at } = this;
    this.skip(6);
    this.attributeLength = s4(bytes, at + 2) >>> 0;
    return this.text(this.expect(u2(bytes, at), Tag.Utf8, problem));
  }

  /** Skips an attribute that `ClassFile` must not find. */
  ignoreAttribute(): void {
    this.ignoredAttributes.push(this.at);
    this.skip(this.attributeLength);
  }
}
