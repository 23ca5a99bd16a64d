import { Crc32 } from "./crc32.ts";
import { ZipEnd, ZipEntry, ZipHeader, ZipSignature } from "./zip-archive.ts";

const DEFLATED = 8;
const VERSION_NEEDED = 20;
/** The first of January 1980. */
const EPOCH = 0x21;

/** A small ZIP file of deflated entries, whose names are ASCII. */
export function writeZip(files: Readonly<Record<string, Uint8Array>>): Buffer {
  const { deflateRawSync }: typeof import("node:zlib") = require("node:zlib");
  const body: Buffer[] = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const [name, bytes] of Object.entries(files)) {
    const data = deflateRawSync(bytes);
    const entry = Buffer.alloc(ZipEntry.name + name.length);
    entry.writeUInt32LE(ZipSignature.Entry);
    entry.writeUInt16LE(VERSION_NEEDED, ZipEntry.versionNeeded);
    entry.writeUInt16LE(DEFLATED, ZipEntry.method);
    entry.writeUInt16LE(EPOCH, ZipEntry.date);
    entry.writeInt32LE(new Crc32().update(0, bytes), ZipEntry.crc);
    entry.writeUInt32LE(data.length, ZipEntry.compressedSize);
    entry.writeUInt32LE(bytes.length, ZipEntry.size);
    entry.writeUInt16LE(name.length, ZipEntry.nameLength);
    entry.writeUInt32LE(offset, ZipEntry.headerOffset);
    entry.write(name, ZipEntry.name);
    const header = Buffer.alloc(ZipHeader.name + name.length);
    header.writeUInt32LE(ZipSignature.Header);
    entry.copy(header, ZipHeader.versionNeeded, ZipEntry.versionNeeded, ZipEntry.commentLength);
    header.write(name, ZipHeader.name);
    body.push(header, data);
    directory.push(entry);
    offset += header.length + data.length;
  }
  const listing = Buffer.concat(directory);
  const end = Buffer.alloc(ZipEnd.comment);
  end.writeUInt32LE(ZipSignature.End);
  for (const field of [ZipEnd.countOnDisk, ZipEnd.count]) end.writeUInt16LE(directory.length, field);
  end.writeUInt32LE(listing.length, ZipEnd.directorySize);
  end.writeUInt32LE(offset, ZipEnd.directoryOffset);
  return Buffer.concat([...body, listing, end]);
}
