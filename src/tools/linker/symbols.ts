// `lib/ct.sym` is a ZIP of the API of each earlier release, for `javac --release`. Its entries are small and much alike,
// so it takes a quarter of the room in a tarball if they are left for the tarball to compress.

import { Crc32 } from "../../host/node/zip/crc32.ts";
import { ZipArchive, ZipEnd, ZipEntry, ZipHeader, ZipSignature } from "../../host/node/zip/zip-archive.ts";

const VERSION_1_0 = 10;
const FIRST_OF_JANUARY_1980 = 0x21;
const MOST_ENTRIES = 0xfffe;

export function repackSymbols(original: Buffer): Buffer {
  const archive = new ZipArchive(original);
  // A name starts with the releases that it belongs to, and this order puts the versions of a class together.
  const key = (name: string): string => name.replace(/^([^/]*)\/(.*)/s, "$2 $1");
  const names = archive.names().sort((a, b) => (key(a) < key(b) ? -1 : 1));
  if (names.length > MOST_ENTRIES) return original;

  const crc = new Crc32();
  const contents: Buffer[] = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const text of names) {
    const [name, data] = [Buffer.from(text), archive.read(text) as Buffer];
    const entry = record(ZipSignature.Entry, ZipEntry.name);
    entry.writeUInt16LE(VERSION_1_0, ZipEntry.versionNeeded);
    entry.writeUInt16LE(FIRST_OF_JANUARY_1980, ZipEntry.date);
    entry.writeInt32LE(crc.update(0, data), ZipEntry.crc);
    entry.writeUInt32LE(data.length, ZipEntry.compressedSize);
    entry.writeUInt32LE(data.length, ZipEntry.size);
    entry.writeUInt16LE(name.length, ZipEntry.nameLength);
    entry.writeUInt32LE(offset, ZipEntry.headerOffset);
    const header = record(ZipSignature.Header, ZipHeader.name);
    entry.copy(header, ZipHeader.versionNeeded, ZipEntry.versionNeeded, ZipEntry.commentLength);
    contents.push(header, name, data);
    directory.push(entry, name);
    offset += header.length + name.length + data.length;
  }
  const entries = Buffer.concat(directory);
  const end = record(ZipSignature.End, ZipEnd.comment);
  end.writeUInt16LE(names.length, ZipEnd.countOnDisk);
  end.writeUInt16LE(names.length, ZipEnd.count);
  end.writeUInt32LE(entries.length, ZipEnd.directorySize);
  end.writeUInt32LE(offset, ZipEnd.directoryOffset);
  return Buffer.concat([...contents, entries, end]);
}

function record(signature: ZipSignature, size: number): Buffer {
  const bytes = Buffer.alloc(size);
  bytes.writeUInt32LE(signature);
  return bytes;
}
