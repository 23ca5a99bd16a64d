// Inflates the raw streams of JAR entries with Node's own zlib, which is at full speed while JavaScript is still cold.

import { Flush, type Inflater, type Progress, Status } from "../../zlib.ts";
import { PakoInflater } from "./pako-streams.ts";

const SCRATCH_SIZE = 32 * 1024;
const WINDOW_SIZE = 32 * 1024;
const NOTHING = new Uint8Array(0);

/** What lies under a stream of `node:zlib`. Its public methods cannot take a synchronous step. */
interface NodeStream {
  _handle: {
    writeSync(
      flush: Flush,
      input: Uint8Array,
      inputOffset: number,
      inputLength: number,
      output: Uint8Array,
      outputOffset: number,
      outputLength: number,
    ): void;
    onerror(message: string, status: Status): void;
    reset(): void;
  };
  /** After a step that did not fail, the room left in the output and the bytes left in the input. */
  _writeState: Uint32Array;
  close(): void;
}

export function createInflater(isRaw: boolean): Inflater {
  if (isRaw) {
    const zlib: typeof import("node:zlib") = require("node:zlib");
    const stream = zlib.createInflateRaw({ chunkSize: zlib.constants.Z_MIN_CHUNK }) as unknown as Partial<NodeStream>;
    if (stream._handle?.writeSync !== undefined && stream._writeState !== undefined)
      return new RawInflater(stream as NodeStream);
  }
  return new PakoInflater(isRaw);
}

class RawInflater implements Inflater {
  /** A raw stream has no checksum. */
  readonly adler = 0;
  /** Node's zlib scribbles beyond what it produces, so it never gets the caller's buffer. */
  private readonly scratch = Buffer.allocUnsafeSlow(SCRATCH_SIZE);
  /** A byte that came out while looking for the end, or -1. */
  private heldByte = -1;
  private status = Status.ok;
  private message = "";

  constructor(private readonly stream: NodeStream) {
    stream._handle.onerror = (message, status) => {
      this.message = message;
      this.status = status;
    };
  }

  inflate(input: Uint8Array, output: Uint8Array): Progress {
    const { scratch } = this;
    const left = this.stream._writeState;
    let read = 0;
    let written = 0;
    if (this.heldByte >= 0) {
      if (output.length === 0) return { read, written, isFinished: false, isHeldUp: false };
      output[written++] = this.heldByte;
      this.heldByte = -1;
    }
    do {
      const room = Math.min(output.length - written, SCRATCH_SIZE);
      if (!this.step(Flush.sync, input, read, room))
        return { read, written, isFinished: false, isHeldUp: false, error: this.message };
      output.set(new Uint8Array(scratch.buffer, 0, room - left[0]), written);
      written += room - left[0];
      read = input.length - left[1];
    } while (left[0] === 0 && written < output.length);
    // Only at the end does zlib stop with both input and room to spare.
    const isFinished = (left[0] > 0 && left[1] > 0) || this.isAtEnd();
    return { read, written, isFinished, isHeldUp: false };
  }

  /** A dictionary is earlier output that nobody sees, and is set between blocks. So it goes in as a stored block. */
  setDictionary(dictionary: Uint8Array): boolean {
    const tail = dictionary.subarray(-WINDOW_SIZE);
    const block = new Uint8Array(5 + tail.length);
    block.set([0, tail.length, tail.length >> 8, ~tail.length, ~tail.length >> 8]);
    block.set(tail, 5);
    return this.step(Flush.sync, block, 0, SCRATCH_SIZE);
  }

  reset(): void {
    this.heldByte = -1;
    this.stream._handle.reset();
  }

  end(): void {
    this.stream.close();
  }

  /** Node does not tell when a stream ends, but it does complain, harmlessly, if asked to finish one too early. */
  private isAtEnd(): boolean {
    if (!this.step(Flush.finish, NOTHING, 0, 1)) return false;
    if (this.stream._writeState[0] === 0) this.heldByte = this.scratch[0];
    return this.heldByte < 0;
  }

  private step(flush: Flush, input: Uint8Array, offset: number, room: number): boolean {
    this.status = Status.ok;
    this.stream._handle.writeSync(flush, input, offset, input.length - offset, this.scratch, 0, room);
    return this.status === Status.ok;
  }
}
