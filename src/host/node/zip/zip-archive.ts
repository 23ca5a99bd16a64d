// Reads a ZIP file that is in memory, for the code that cannot ask the class library to do it.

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
const STORED = 0;
const EXTRA_64 = 1;
const OUTGROWN = 0xffffffff;

/** Every method throws an `Error` if the archive is damaged. */
export class ZipArchive {
  /** Where each entry is in the directory. */
  private readonly entries = new Map<string, number>();
  /** Offsets count from the start of the archive, which need not be the start of the file. */
  private readonly origin: number;

  constructor(private readonly zip: Buffer) {
    let end = zip.lastIndexOf("PK\x05\x06");
    if (end < 0) throw new Error("it is not a ZIP file");
    let size = zip.readUInt32LE(end + ZipEnd.directorySize);
    let offset = zip.readUInt32LE(end + ZipEnd.directoryOffset);
    const end64 = end - LOCATOR_64_SIZE - End64.size;
    if (end64 >= 0 && zip.readUInt32LE(end64) === ZipSignature.End64) {
      end = end64;
      size = Number(zip.readBigUInt64LE(end + End64.directorySize));
      offset = Number(zip.readBigUInt64LE(end + End64.directoryOffset));
    }
    this.origin = end - size - offset;
    for (let at = end - size; at < end; ) {
      if (at < 0 || zip.readUInt32LE(at) !== ZipSignature.Entry) throw new Error("its directory is damaged");
      const nameEnd = at + ZipEntry.name + zip.readUInt16LE(at + ZipEntry.nameLength);
      this.entries.set(zip.toString("utf8", at + ZipEntry.name, nameEnd), at);
      at = nameEnd + zip.readUInt16LE(at + ZipEntry.extraLength) + zip.readUInt16LE(at + ZipEntry.commentLength);
    }
  }

  /** A folder's name ends with a slash. */
  names(): string[] {
    return [...this.entries.keys()];
  }

  read(name: string): Buffer | undefined {
    const { zip } = this;
    const entry = this.entries.get(name);
    if (entry === undefined) return undefined;
    const [, compressedSize, headerOffset] = this.extentOf(entry);
    const header = this.origin + headerOffset;
    const nameEnd = header + ZipHeader.name + zip.readUInt16LE(header + ZipHeader.nameLength);
    const start = nameEnd + zip.readUInt16LE(header + ZipHeader.extraLength);
    const data = zip.subarray(start, start + compressedSize);
    if (zip.readUInt16LE(entry + ZipEntry.method) === STORED) return data;
    return (require("node:zlib") as typeof import("node:zlib")).inflateRawSync(data);
  }

  /** An entry's size, compressed size and offset. Zip64 moves any that is too large to an extra field, in that order. */
  private extentOf(entry: number): number[] {
    const { zip } = this;
    const fields = [ZipEntry.size, ZipEntry.compressedSize, ZipEntry.headerOffset];
    const values = fields.map((field) => zip.readUInt32LE(entry + field));
    if (!values.includes(OUTGROWN)) return values;
    let extra = entry + ZipEntry.name + zip.readUInt16LE(entry + ZipEntry.nameLength);
    while (zip.readUInt16LE(extra) !== EXTRA_64) extra += 4 + zip.readUInt16LE(extra + 2);
    let taken = 0;
    return values.map((value) => (value === OUTGROWN ? Number(zip.readBigUInt64LE(extra + 4 + 8 * taken++)) : value));
  }
}
