// Writes a console program for x86-64 Windows in the PE format, with one section of code and one of data. The code is
// position-independent, so there are no relocations, and its only imports are from kernel32.dll.
import { Assembler } from "../assembler.ts";

const SECTION_ALIGNMENT = 0x1000;
const FILE_ALIGNMENT = 0x200;
/** The sections' addresses, from the image's base. Execution starts at the first byte of the code. */
const CODE = 0x1000;
export const DATA = 0x2000;

const DOS_HEADER_SIZE = 0x40;
const OPTIONAL_HEADER_SIZE = 240;
const IMPORT_DESCRIPTOR_SIZE = 20;
const IMAGE_FILE_MACHINE_AMD64 = 0x8664;
const IMAGE_FILE_EXECUTABLE_IMAGE = 0x2;
const IMAGE_FILE_LARGE_ADDRESS_AWARE = 0x20;
const IMAGE_NT_OPTIONAL_HDR64_MAGIC = 0x20b;
const IMAGE_SUBSYSTEM_WINDOWS_CUI = 3;
/** HIGH_ENTROPY_VA, DYNAMIC_BASE, NX_COMPAT and TERMINAL_SERVER_AWARE. */
const DLL_CHARACTERISTICS = 0x8160;
/** CNT_CODE, MEM_EXECUTE and MEM_READ; CNT_INITIALIZED_DATA, MEM_READ and MEM_WRITE. */
const CODE_CHARACTERISTICS = 0x60000020;
const DATA_CHARACTERISTICS = 0xc0000040;
const DIRECTORY_COUNT = 16;
const IMAGE_DIRECTORY_ENTRY_IMPORT = 1;
const IMAGE_DIRECTORY_ENTRY_IAT = 12;

const roundUp = (size: number, alignment: number): number => Math.ceil(size / alignment) * alignment;
const padded = (bytes: Uint8Array, alignment: number): Buffer =>
  Buffer.concat([bytes], roundUp(bytes.length, alignment));

/** Little-endian fields, of `size` bytes each. */
const fields = (size: 2 | 4 | 8, ...values: number[]): Buffer =>
  Buffer.concat(
    values.map((value) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, Math.min(size, 6));
      return bytes;
    }),
  );

/** A program under construction. Places in the data section are offsets from `DATA`. */
export class Executable<Import extends string> {
  private readonly code = new Uint8Array(DATA);
  readonly asm = new Assembler(this.code, CODE);
  /** The import address table comes first, and is filled in last. */
  private readonly data: Buffer[];
  private readonly importDirectory: number;
  private dataSize: number;

  constructor(private readonly imports: readonly Import[]) {
    this.dataSize = 8 * (imports.length + 1);
    this.data = [Buffer.alloc(0)];
    const noHint = "\0\0";
    const names = imports.map((name) => DATA + this.constant(Buffer.from(`${noHint}${name}\0`)));
    const table = fields(8, ...names, 0);
    this.data[0] = table;
    const [lookupTable, library] = [this.constant(table), this.constant(Buffer.from("KERNEL32.dll\0"))];
    const descriptor = fields(4, DATA + lookupTable, 0, 0, DATA + library, DATA);
    this.importDirectory = this.constant(Buffer.concat([descriptor], 2 * IMPORT_DESCRIPTOR_SIZE));
  }

  /** Where the loader puts the function's address. */
  slotOf(name: Import): number {
    return 8 * this.imports.indexOf(name);
  }

  constant(bytes: Uint8Array): number {
    const offset = this.dataSize;
    const part = padded(bytes, 8);
    this.data.push(part);
    this.dataSize += part.length;
    return offset;
  }

  /** The file. In memory the data section has `extent` bytes, of which those after the constants start as zeroes. */
  finish(extent: number): Buffer {
    const code = padded(this.code.subarray(CODE, this.asm.position), FILE_ALIGNMENT);
    const data = padded(Buffer.concat(this.data), FILE_ALIGNMENT);
    const directories = Buffer.alloc(8 * DIRECTORY_COUNT);
    fields(4, DATA + this.importDirectory, 2 * IMPORT_DESCRIPTOR_SIZE).copy(
      directories,
      8 * IMAGE_DIRECTORY_ENTRY_IMPORT,
    );
    fields(4, DATA, this.data[0].length).copy(directories, 8 * IMAGE_DIRECTORY_ENTRY_IAT);
    const section = (
      name: string,
      size: number,
      address: number,
      bytes: Buffer,
      position: number,
      flags: number,
    ): Buffer =>
      Buffer.concat([padded(Buffer.from(name), 8), fields(4, size, address, bytes.length, position, 0, 0, 0, flags)]);
    const headers = Buffer.concat([
      padded(Buffer.from("MZ"), DOS_HEADER_SIZE - 4),
      fields(4, DOS_HEADER_SIZE),
      Buffer.from("PE\0\0"),
      // IMAGE_FILE_HEADER: two sections, and neither a time nor symbols.
      fields(2, IMAGE_FILE_MACHINE_AMD64, 2),
      fields(4, 0, 0, 0),
      fields(2, OPTIONAL_HEADER_SIZE, IMAGE_FILE_EXECUTABLE_IMAGE | IMAGE_FILE_LARGE_ADDRESS_AWARE),
      // IMAGE_OPTIONAL_HEADER64: the linker's version, the sizes of code and data, the entry and the start of the code.
      fields(2, IMAGE_NT_OPTIONAL_HDR64_MAGIC, 0),
      fields(4, code.length, data.length, 0, CODE, CODE),
      // The preferred base.
      fields(8, 0x1_4000_0000),
      fields(4, SECTION_ALIGNMENT, FILE_ALIGNMENT),
      // The versions of the system, the image and the subsystem.
      fields(2, 6, 0, 0, 0, 6, 0),
      // A reserved field, the sizes of the image and the headers, and no checksum.
      fields(4, 0, DATA + roundUp(extent, SECTION_ALIGNMENT), FILE_ALIGNMENT, 0),
      fields(2, IMAGE_SUBSYSTEM_WINDOWS_CUI, DLL_CHARACTERISTICS),
      // What to reserve and to commit, for the stack and for the heap.
      fields(8, 0x100000, 0x1000, 0x100000, 0x1000),
      fields(4, 0, DIRECTORY_COUNT),
      directories,
      section(".text", this.asm.position - CODE, CODE, code, FILE_ALIGNMENT, CODE_CHARACTERISTICS),
      section(".data", extent, DATA, data, FILE_ALIGNMENT + code.length, DATA_CHARACTERISTICS),
    ]);
    return Buffer.concat([padded(headers, FILE_ALIGNMENT), code, data]);
  }
}
