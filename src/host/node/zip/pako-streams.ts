// pako is zlib in JavaScript. Unlike Node's own it shows all of a stream's state, and it deflates to the same bytes
// as the zlib under `java`.
import type { Z_Strategy, ZStream } from "pako";
import {
  DEFLATED,
  type Deflater,
  Flush,
  type Inflater,
  MEMORY_LEVEL,
  type Progress,
  Status,
  WINDOW_BITS,
} from "../../zlib.ts";

/** The parts of a deflater's state that its level and strategy decide. */
const TUNING = ["level", "strategy", "max_lazy_match", "good_match", "nice_match", "max_chain_length"];

abstract class PakoStream {
  protected readonly pako: typeof import("pako") = require("pako");
  protected readonly stream: ZStream = new this.pako.ZStream();

  get adler(): number {
    return this.stream.adler | 0;
  }

  end(): void {}

  protected offer(input: Uint8Array, output: Uint8Array): void {
    const { stream } = this;
    stream.input = input;
    stream.avail_in = input.length;
    stream.output = output as Uint8Array<ArrayBuffer>;
    stream.avail_out = output.length;
    stream.next_in = stream.next_out = 0;
  }

  protected progress(status: number, isHeldUp: boolean): Progress {
    const { next_in: read, next_out: written, msg } = this.stream;
    const error = status === Status.dataError ? msg : undefined;
    return { read, written, isFinished: status === Status.streamEnd, isHeldUp, error };
  }
}

export class PakoInflater extends PakoStream implements Inflater {
  constructor(isRaw: boolean) {
    super();
    this.pako.zlibInflateInit2(this.stream, isRaw ? -WINDOW_BITS : WINDOW_BITS);
  }

  inflate(input: Uint8Array, output: Uint8Array): Progress {
    this.offer(input, output);
    const status: number = this.pako.zlibInflate(this.stream, Flush.sync);
    return this.progress(status, status === Status.needDictionary);
  }

  setDictionary(dictionary: Uint8Array): boolean {
    return this.pako.zlibInflateSetDictionary(this.stream, dictionary) === Status.ok;
  }

  reset(): void {
    this.pako.zlibInflateReset(this.stream);
  }
}

export class PakoDeflater extends PakoStream implements Deflater {
  private hasBegun = false;

  constructor(level: number, strategy: number, isRaw: boolean) {
    super();
    this.initialize(this.stream, level, strategy, isRaw);
  }

  /** Whether zlib accepted the level and the strategy. */
  get isValid(): boolean {
    return this.stream.state !== null;
  }

  deflate(input: Uint8Array, output: Uint8Array, flush: Flush): Progress {
    this.offer(input, output);
    return this.progress(this.step(flush), false);
  }

  /** zlib's `deflateParams`, which pako lacks: the input so far is compressed the old way, up to a block's end. */
  retune(input: Uint8Array, output: Uint8Array, level: number, strategy: number): Progress {
    const { stream } = this;
    const { state } = stream;
    const model = new this.pako.ZStream();
    this.initialize(model, level, strategy, true);
    this.offer(input, output);
    const methodOf = (of: number): number => (of === 0 ? 0 : of < 4 ? 1 : 2);
    if (this.hasBegun && (strategy !== state.strategy || methodOf(model.state.level) !== methodOf(state.level))) {
      this.step(Flush.block);
      if (stream.avail_in !== 0 || state.strstart - state.block_start + state.lookahead !== 0)
        return this.progress(Status.ok, true);
    }
    // Storing moves the window and leaves the hash table behind.
    if (state.level === 0 && model.state.level !== 0 && state.matches !== 0) {
      state.head.fill(0);
      state.matches = 0;
    }
    for (const key of TUNING) state[key] = model.state[key];
    return this.progress(Status.ok, false);
  }

  setDictionary(dictionary: Uint8Array): boolean {
    return this.pako.zlibDeflateSetDictionary(this.stream, dictionary) === Status.ok;
  }

  reset(): void {
    this.hasBegun = false;
    this.pako.zlibDeflateReset(this.stream);
  }

  private step(flush: Flush): number {
    this.hasBegun ||= this.stream.avail_out > 0;
    return this.pako.zlibDeflate(this.stream, flush);
  }

  private initialize(stream: ZStream, level: number, strategy: number, isRaw: boolean): void {
    this.pako.zlibDeflateInit2(
      stream,
      level,
      DEFLATED,
      isRaw ? -WINDOW_BITS : WINDOW_BITS,
      MEMORY_LEVEL,
      strategy as Z_Strategy,
      true,
    );
  }
}
