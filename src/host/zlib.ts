// zlib's streams, a synchronous step at a time.

/** What one step did. */
export interface Progress {
  readonly read: number;
  readonly written: number;
  readonly isFinished: boolean;
  /** Inflation needs a dictionary, or deflation has not yet taken its new parameters. */
  readonly isHeldUp: boolean;
  /** zlib's words for what is wrong with the input. */
  readonly error?: string;
}

export interface ZlibStream {
  readonly adler: number;
  /** Returns whether the stream accepts it. */
  setDictionary(dictionary: Uint8Array): boolean;
  reset(): void;
  end(): void;
}

export interface Inflater extends ZlibStream {
  inflate(input: Uint8Array, output: Uint8Array): Progress;
}

export interface Deflater extends ZlibStream {
  deflate(input: Uint8Array, output: Uint8Array, flush: Flush): Progress;
  /** zlib's `deflateParams`. */
  retune(input: Uint8Array, output: Uint8Array, level: number, strategy: number): Progress;
}

/** A raw stream has no header and no checksum. */
export interface Zlib {
  createInflater(isRaw: boolean): Inflater;
  /** Undefined if zlib refuses the level or the strategy. */
  createDeflater(level: number, strategy: number, isRaw: boolean): Deflater | undefined;
}

export interface Crc {
  updateByte(crc: number, byte: number): number;
  update(crc: number, bytes: Uint8Array): number;
}

export const WINDOW_BITS = 15;
export const MEMORY_LEVEL = 8;
export const DEFLATED = 8;

export enum Flush {
  none = 0,
  sync = 2,
  finish = 4,
  block = 5,
}

export enum Status {
  ok = 0,
  streamEnd = 1,
  needDictionary = 2,
  dataError = -3,
  bufferError = -5,
}
