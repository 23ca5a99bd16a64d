// Reads the little of a 64-bit ELF file that choosing how to open it takes.
import { closeSync, fstatSync, openSync, readSync } from "node:fs";

enum Header {
  sections = 0x28,
  sectionCount = 0x3c,
  size = 0x40,
}

enum Section {
  type = 4,
  offset = 0x18,
  length = 0x20,
  /** In a symbol table's header, the index of the section that holds the names. */
  link = 0x28,
  size = 0x40,
}

/** The magic number, the 64-bit class and the little-endian encoding. */
const IDENTITY = "\x7fELF\x02\x01";
const SHT_DYNSYM = 11;
/** A symbol's entry starts with the offset of its name. */
const SYMBOL_SIZE = 24;

/** The names that a shared object exports or imports. A file that cannot be read has none: `dlopen` will say why. */
export function dynamicSymbols(path: string): string[] {
  let fd: number | undefined;
  try {
    fd = openSync(path, "r");
    return readSymbols(fd);
  } catch {
    return [];
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

function readSymbols(fd: number): string[] {
  const { size } = fstatSync(fd);
  const read = (position: bigint, length: number): Buffer => {
    const bytes = Buffer.alloc(Math.min(length, size));
    return bytes.subarray(0, readSync(fd, bytes, 0, bytes.length, position));
  };
  const header = read(0n, Header.size);
  if (!header.toString("latin1").startsWith(IDENTITY)) return [];
  const table = read(header.readBigUInt64LE(Header.sections), Section.size * header.readUInt16LE(Header.sectionCount));
  const contents = (section: number): Buffer =>
    read(table.readBigUInt64LE(section + Section.offset), Number(table.readBigUInt64LE(section + Section.length)));

  const names: string[] = [];
  for (let section = 0; section < table.length; section += Section.size) {
    if (table.readUInt32LE(section + Section.type) !== SHT_DYNSYM) continue;
    const symbols = contents(section);
    const strings = contents(Section.size * table.readUInt32LE(section + Section.link));
    for (let symbol = SYMBOL_SIZE; symbol < symbols.length; symbol += SYMBOL_SIZE) {
      const start = symbols.readUInt32LE(symbol);
      names.push(strings.toString("latin1", start, strings.indexOf(0, start)));
    }
  }
  return names;
}
