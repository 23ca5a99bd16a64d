// The system's zlib, where it has one. It is what `java` uses, it needs no warming up, and it works in place.
import { type Koffi, loadKoffi } from "../node/koffi.ts";
import {
  DEFLATED,
  type Deflater,
  Flush,
  type Inflater,
  MEMORY_LEVEL,
  type Progress,
  Status,
  WINDOW_BITS,
} from "../zlib.ts";

/** `z_stream` with 64-bit pointers and longs, in 32-bit words. */
enum Field {
  nextIn = 0,
  availableIn = 2,
  nextOut = 6,
  availableOut = 8,
  message = 12,
  adler = 24,
  words = 28,
}

/** zlib checks only the major version, and the size of the structure. */
const VERSION = "1";

export class SystemZlib {
  private readonly functions = new Map<string, (...parameters: unknown[]) => number>();
  private buffer: ArrayBufferLike | undefined = undefined;
  private bufferAddress = 0;

  private constructor(
    readonly koffi: Koffi,
    private readonly library: ReturnType<Koffi["load"]>,
  ) {}

  /** Undefined where koffi, glibc or the library is missing. */
  static open(): SystemZlib | undefined {
    try {
      const koffi = loadKoffi();
      // Node exports another zlib under the same names. Only glibc can keep the two apart, and only it has this.
      koffi.load(null).func("const char *gnu_get_libc_version()");
      return new SystemZlib(koffi, koffi.load("libz.so.1", { deep: true }));
    } catch {
      return undefined;
    }
  }

  createInflater(isRaw: boolean): Inflater | undefined {
    const stream = new SystemInflater(this, "inflate");
    return stream.begin("int, const char *, int", isRaw ? -WINDOW_BITS : WINDOW_BITS) ? stream : undefined;
  }

  /** Undefined if zlib refuses the level or the strategy. */
  createDeflater(level: number, strategy: number, isRaw: boolean): Deflater | undefined {
    const stream = new SystemDeflater(this, "deflate");
    const settings = [level, DEFLATED, isRaw ? -WINDOW_BITS : WINDOW_BITS, MEMORY_LEVEL, strategy];
    return stream.begin("int, int, int, int, int, const char *, int", ...settings) ? stream : undefined;
  }

  /** A function whose first parameter is a stream. */
  function(name: string, otherParameters: string): (...parameters: unknown[]) => Status {
    let target = this.functions.get(name);
    if (target === undefined) {
      target = this.library.func(`int ${name}(uintptr_t${otherParameters && `, ${otherParameters}`})`);
      this.functions.set(name, target);
    }
    return target;
  }

  /** Nearly every view is of the arena. */
  addressOf({ buffer, byteOffset }: ArrayBufferView): number {
    if (buffer !== this.buffer) {
      this.buffer = buffer;
      this.bufferAddress = Number(this.koffi.address(new Uint8Array(buffer, 0, 1)));
    }
    return this.bufferAddress + byteOffset;
  }
}

class SystemStream {
  /** An explicit buffer lies outside V8's heap, and so never moves. */
  private readonly fields = new Int32Array(new ArrayBuffer(4 * Field.words));
  protected readonly address: number;

  constructor(
    protected readonly zlib: SystemZlib,
    private readonly kind: "inflate" | "deflate",
  ) {
    this.address = zlib.addressOf(this.fields);
  }

  get adler(): number {
    return this.fields[Field.adler];
  }

  begin(types: string, ...settings: number[]): boolean {
    return (
      this.zlib.function(`${this.kind}Init2_`, types)(this.address, ...settings, VERSION, 4 * Field.words) === Status.ok
    );
  }

  setDictionary(dictionary: Uint8Array): boolean {
    const set = this.zlib.function(`${this.kind}SetDictionary`, "uintptr_t, uint32_t");
    return set(this.address, this.pointerTo(dictionary), dictionary.length) === Status.ok;
  }

  reset(): void {
    this.zlib.function(`${this.kind}Reset`, "")(this.address);
  }

  end(): void {
    this.zlib.function(`${this.kind}End`, "")(this.address);
  }

  protected offer(input: Uint8Array, output: Uint8Array): void {
    this.setBuffer(Field.nextIn, Field.availableIn, input);
    this.setBuffer(Field.nextOut, Field.availableOut, output);
  }

  protected progress(input: Uint8Array, output: Uint8Array, status: Status, isHeldUp: boolean): Progress {
    return {
      read: input.length - this.fields[Field.availableIn],
      written: output.length - this.fields[Field.availableOut],
      isFinished: status === Status.streamEnd,
      isHeldUp,
      error:
        status === Status.dataError
          ? (this.zlib.koffi.decode(this.fields, 4 * Field.message, "const char *") ?? "")
          : undefined,
    };
  }

  private setBuffer(next: Field, available: Field, bytes: Uint8Array): void {
    const pointer = this.pointerTo(bytes);
    this.fields[next] = pointer;
    this.fields[next + 1] = pointer / 2 ** 32;
    this.fields[available] = bytes.length;
  }

  /** zlib refuses a null pointer even to no bytes. */
  private pointerTo(bytes: Uint8Array): number {
    return bytes.length === 0 ? this.address : this.zlib.addressOf(bytes);
  }
}

class SystemInflater extends SystemStream implements Inflater {
  inflate(input: Uint8Array, output: Uint8Array): Progress {
    this.offer(input, output);
    const status = this.zlib.function("inflate", "int")(this.address, Flush.sync);
    return this.progress(input, output, status, status === Status.needDictionary);
  }
}

class SystemDeflater extends SystemStream implements Deflater {
  deflate(input: Uint8Array, output: Uint8Array, flush: Flush): Progress {
    this.offer(input, output);
    return this.progress(input, output, this.zlib.function("deflate", "int")(this.address, flush), false);
  }

  retune(input: Uint8Array, output: Uint8Array, level: number, strategy: number): Progress {
    this.offer(input, output);
    const status = this.zlib.function("deflateParams", "int, int")(this.address, level, strategy);
    return this.progress(input, output, status, status === Status.bufferError);
  }
}
