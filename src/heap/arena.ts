// A VM's memory is one buffer, with a typed view for each primitive. TypeScript and generated code both reach it by
// offset, so the two engines share one heap. `layout.ts` divides it into regions.
import type { Reservation } from "../host/reservation.ts";
import { type Address, type KlassRecord, type MethodRecord, type Ref, Region } from "./layout.ts";

declare const WebAssembly: {
  Memory: new (limits: { initial: number; maximum: number; shared: boolean }) => { buffer: ArrayBufferLike };
};

type Growable = new (length: number, options: { maxByteLength: number }) => ArrayBufferLike;

const WASM_PAGE = 65536;
/** Vector instructions read a little way to either side of their data, so that much more is kept committed. */
const MARGIN = 256;
/** C zeroes shared memory six times as fast as V8 does, which repays the call from this many bytes on. */
const LEAST_FOR_C = 4096;

/** Takes an address in the process. */
type Zeroer = (address: number, length: number) => void;

/**
 * V8 puts 6 GiB of guard pages around WebAssembly's memory. Where the address space is limited, or WebAssembly is off, a
 * buffer does without them. Generated code needs whole pages, and a shared buffer gets those only if it could grow.
 */
function reserve(size: number, isShared: boolean): ArrayBufferLike | undefined {
  const pages = size / WASM_PAGE;
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: isShared }).buffer;
  } catch {
    try {
      return isShared ? new (SharedArrayBuffer as Growable)(size, { maxByteLength: size }) : new ArrayBuffer(size);
    } catch {
      return undefined;
    }
  }
}

/**
 * The one block of memory that holds everything which running Java code reads. Untouched pages cost nothing: where the
 * system would charge for them, the arena is only reserved, and each of its allocators commits what it hands out.
 */
export class Arena {
  readonly u8: Uint8Array;
  readonly i8: Int8Array;
  readonly u16: Uint16Array;
  readonly i16: Int16Array;
  readonly i32: Int32Array;
  readonly i64: BigInt64Array;
  readonly f32: Float32Array;
  readonly f64: Float64Array;
  /** For unaligned access; pass `true` for little-endian. */
  readonly view: DataView;
  /** The arena's address in the process. It stays 0 on the portable engine. */
  base = 0;
  /** What Java's off-heap pointers count from: `base`, or on any engine the address of a reserved arena. */
  origin: number;
  private baseLow = 0;
  private zero: Zeroer | undefined = undefined;

  /**
   * Undefined if the process has no room for `size` bytes, a multiple of 64 KiB.
   *
   * V8 answers 4 GiB of ordinary memory with two full collections of its own heap, and does not count shared memory.
   * But it copies and fills shared memory slowly, which only an engine that does those things itself can afford.
   */
  static reserve(size: number, isShared: boolean): Arena | undefined {
    const buffer = reserve(size, isShared);
    return buffer && new Arena(buffer, size);
  }

  /** Undefined if the system will not commit even the regions that no allocator looks after. */
  static within(reservation: Reservation): Arena | undefined {
    const arena = new Arena(reservation.buffer, reservation.buffer.byteLength, reservation);
    const isUsable = arena.commit(0, Region.roots) && arena.commit(Region.cards, Region.metadata - Region.cards);
    return isUsable ? arena : undefined;
  }

  private constructor(
    buffer: ArrayBufferLike,
    readonly size: number,
    private readonly reservation?: Reservation,
  ) {
    this.origin = reservation?.address ?? 0;
    // A view with a length of its own stays fast over a buffer that could grow.
    this.u8 = new Uint8Array(buffer, 0, size);
    this.i8 = new Int8Array(buffer, 0, size);
    this.u16 = new Uint16Array(buffer, 0, size / 2);
    this.i16 = new Int16Array(buffer, 0, size / 2);
    this.i32 = new Int32Array(buffer, 0, size / 4);
    this.i64 = new BigInt64Array(buffer, 0, size / 8);
    this.f32 = new Float32Array(buffer, 0, size / 4);
    this.f64 = new Float64Array(buffer, 0, size / 8);
    this.view = new DataView(buffer, 0, size);
  }

  placeAt(base: number, zero: Zeroer): void {
    this.zero = zero;
    this.origin = this.base = base;
    this.baseLow = base | 0;
  }

  /** Whether even untouched pages cost memory, once they are committed. */
  get chargesCommit(): boolean {
    return this.reservation !== undefined;
  }

  /** Makes bytes usable, and tells whether the system had the memory, with `spare` bytes left over. */
  commit(at: Address, length: number, isCode = false, spare = 0): boolean {
    if (this.reservation === undefined) return true;
    const start = at >>> 0;
    return this.reservation.commit(
      Math.max(0, start - MARGIN),
      Math.min(this.size, start + length + MARGIN),
      isCode,
      spare,
    );
  }

  /** The bytes may not be touched until they are committed again. */
  decommit(at: Address, length: number): void {
    this.reservation?.decommit((at >>> 0) + MARGIN, (at >>> 0) + length - MARGIN);
  }

  int(at: Address): number {
    return this.i32[at >>> 2];
  }

  setInt(at: Address, value: number): void {
    this.i32[at >>> 2] = value;
  }

  ref(at: Address): Ref {
    return this.i32[at >>> 2] as Ref;
  }

  klassRecord(at: Address): KlassRecord {
    return this.i32[at >>> 2] as KlassRecord;
  }

  methodRecord(at: Address): MethodRecord {
    return this.i32[at >>> 2] as MethodRecord;
  }

  /** Fills an 8-byte slot with a zero-extended int or reference. */
  setWord(at: Address, value: number): void {
    this.i32[at >>> 2] = value;
    this.i32[(at >>> 2) + 1] = 0;
  }

  copyWord(to: Address, from: Address): void {
    this.i32[to >>> 2] = this.i32[from >>> 2];
    this.i32[(to >>> 2) + 1] = this.i32[(from >>> 2) + 1];
  }

  /** Reads a machine pointer into the arena, such as a saved frame pointer or a return pc, as a signed address. */
  pointer(at: Address): Address {
    return (this.i32[at >>> 2] - this.baseLow) | 0;
  }

  setPointer(at: Address, target: Address): void {
    const pointer = this.base + (target >>> 0);
    this.i32[at >>> 2] = pointer;
    this.i32[(at >>> 2) + 1] = pointer / 2 ** 32;
  }

  bytes(at: Address, length: number): Uint8Array {
    return this.u8.subarray(at >>> 0, (at >>> 0) + length);
  }

  /** Copies bytes as `memmove` does. */
  move(to: Address, from: Address, length: number): void {
    this.u8.copyWithin(to >>> 0, from >>> 0, (from >>> 0) + length);
  }

  /** Zeroes from one multiple of 8 to another. */
  clear(start: Address, end: Address): void {
    const length = (end >>> 0) - (start >>> 0);
    if (length < LEAST_FOR_C || this.zero === undefined) this.f64.fill(0, start >>> 3, end >>> 3);
    else this.zero(this.base + (start >>> 0), length);
  }

  fill(at: Address, length: number, value: number): void {
    this.u8.fill(value, at >>> 0, (at >>> 0) + length);
  }
}
