// Reads a ZIP file, for the code that cannot ask the class library to do it.

export enum ZipSignature {
  Header = 0x04034b50,
  Entry = 0x02014b50,
  End = 0x06054b50,
  End64 = 0x06064b50,
  Locator64 = 0x07064b50,
}

/** Offsets in the record that ends a ZIP file. */
export enum ZipEnd {
  countOnDisk = 8,
  count = 10,
  directorySize = 12,
  directoryOffset = 16,
  commentLength = 20,
  comment = 22,
}

/** Offsets in the record that stands before it where a number has outgrown its field. A locator lies between the two. */
enum End64 {
  directorySize = 40,
  directoryOffset = 48,
  size = 56,
}

/** Offsets in an entry of the directory. */
export enum ZipEntry {
  versionNeeded = 6,
  method = 10,
  date = 14,
  crc = 16,
  compressedSize = 20,
  size = 24,
  nameLength = 28,
  extraLength = 30,
  commentLength = 32,
  headerOffset = 42,
  name = 46,
}

/** Offsets in the header before an entry's data. */
export enum ZipHeader {
  versionNeeded = 4,
  nameLength = 26,
  extraLength = 28,
  name = 30,
}

export const LOCATOR_64_SIZE = 20;
export const LONGEST_COMMENT = 0xffff;
const STORED = 0;
/** Deflated data gives its first bytes within this many, which hold the longest table of codes. */
const DEFLATE_LEAD = 512;
const EXTRA_64 = 1;
const OUTGROWN = 0xffffffff;

/** The bytes of a ZIP file. A `Buffer` is one. */
interface ZipSource {
  readonly length: number;
  subarray(start: number, end: number): Buffer;
}

/** Every method throws an `Error` if the archive is damaged. */
export class ZipArchive {
  private readonly directory: Buffer;
  /** Where each entry is in the directory. */
  private readonly entries = new Map<string, number>();
  /** Offsets count from the start of the archive, which need not be the start of the file. */
  private readonly origin: number;

  constructor(private readonly zip: ZipSource) {
    const tailStart = Math.max(0, zip.length - (End64.size + LOCATOR_64_SIZE + ZipEnd.comment + LONGEST_COMMENT));
    const tail = zip.subarray(tailStart, zip.length);
    let end = tail.lastIndexOf("PK\x05\x06");
    if (end < 0) throw new Error("it is not a ZIP file");
    let size = tail.readUInt32LE(end + ZipEnd.directorySize);
    let offset = tail.readUInt32LE(end + ZipEnd.directoryOffset);
    const end64 = end - LOCATOR_64_SIZE - End64.size;
    if (end64 >= 0 && tail.readUInt32LE(end64) === ZipSignature.End64) {
      end = end64;
      size = Number(tail.readBigUInt64LE(end + End64.directorySize));
      offset = Number(tail.readBigUInt64LE(end + End64.directoryOffset));
    }
    const start = tailStart + end - size;
    if (start < 0) throw new Error("its directory is damaged");
    this.origin = start - offset;
    const directory = zip.subarray(start, start + size);
    this.directory = directory;
    for (let at = 0; at < size; ) {
      if (directory.readUInt32LE(at) !== ZipSignature.Entry) throw new Error("its directory is damaged");
      const nameEnd = at + ZipEntry.name + directory.readUInt16LE(at + ZipEntry.nameLength);
      this.entries.set(directory.toString("utf8", at + ZipEntry.name, nameEnd), at);
      at =
        nameEnd +
        directory.readUInt16LE(at + ZipEntry.extraLength) +
        directory.readUInt16LE(at + ZipEntry.commentLength);
    }
  }

  /** A folder's name ends with a slash. */
  names(): string[] {
    return [...this.entries.keys()];
  }

  /** With `wanted`, which must be small, the result may end after that many bytes. */
  read(name: string, wanted?: number): Buffer | undefined {
    const data = this.locate(name);
    if (data === undefined) return undefined;
    const { start, length, isStored } = data;
    const bytes = this.zip.subarray(
      start,
      start + Math.min(length, wanted === undefined ? length : wanted + DEFLATE_LEAD),
    );
    if (isStored) return bytes;
    const { inflateRawSync, constants }: typeof import("node:zlib") = require("node:zlib");
    return inflateRawSync(bytes, wanted === undefined ? {} : { finishFlush: constants.Z_SYNC_FLUSH });
  }

  /** An entry that is a ZIP file itself. One that is stored is read in place. */
  open(name: string): ZipArchive | undefined {
    const data = this.locate(name);
    if (data === undefined) return undefined;
    const { start, length, isStored } = data;
    const subarray = (from: number, to: number): Buffer => this.zip.subarray(start + from, start + to);
    return new ZipArchive(isStored ? { length, subarray } : (this.read(name) as Buffer));
  }

  private locate(name: string): { start: number; length: number; isStored: boolean } | undefined {
    const entry = this.entries.get(name);
    if (entry === undefined) return undefined;
    const [, length, headerOffset] = this.extentOf(entry);
    const at = this.origin + headerOffset;
    if (at < 0) throw new Error("its directory is damaged");
    const header = this.zip.subarray(at, at + ZipHeader.name);
    const start =
      at + ZipHeader.name + header.readUInt16LE(ZipHeader.nameLength) + header.readUInt16LE(ZipHeader.extraLength);
    return { start, length, isStored: this.directory.readUInt16LE(entry + ZipEntry.method) === STORED };
  }

  /** An entry's size, compressed size and offset. Zip64 moves any that is too large to an extra field, in that order. */
  private extentOf(entry: number): number[] {
    const { directory } = this;
    const fields = [ZipEntry.size, ZipEntry.compressedSize, ZipEntry.headerOffset];
    const values = fields.map((field) => directory.readUInt32LE(entry + field));
    if (!values.includes(OUTGROWN)) return values;
    let extra = entry + ZipEntry.name + directory.readUInt16LE(entry + ZipEntry.nameLength);
    while (directory.readUInt16LE(extra) !== EXTRA_64) extra += 4 + directory.readUInt16LE(extra + 2);
    let taken = 0;
    return values.map((value) =>
      value === OUTGROWN ? Number(directory.readBigUInt64LE(extra + 4 + 8 * taken++)) : value,
    );
  }
}
