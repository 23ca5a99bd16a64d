// What starting a child process means on any host.
import { OpenFile, Poll } from "./open-file.ts";

/** What a shell adds to the number of the signal that ended a process. */
export const SIGNALLED = 0x80;
const PUMP_CHUNK = 65536;

/** A command's words are bytes, which need not be text. */
export interface Command {
  readonly program: Buffer;
  readonly args: readonly Buffer[];
  /** Each entry is `NAME=value`. */
  readonly environment: readonly Buffer[];
  /** Undefined for the process's own. */
  readonly folder: Buffer | undefined;
  /** Where to look for the program: the parent's PATH, and not the child's. */
  readonly searchPath: string | undefined;
  /** The child's input, output and error. `undefined` asks for a pipe. With only two, errors go to the output. */
  readonly streams: readonly (OpenFile | undefined)[];
}

/** A child process, as a file that is ready for input once the child has ended. */
export abstract class Child extends OpenFile {
  /** Our ends of the pipes that were asked for. */
  pipes: readonly (OpenFile | undefined)[] = [];

  constructor(readonly pid: number) {
    super();
  }

  /** Undefined while it runs. */
  abstract get exitCode(): number | undefined;

  /** How often to ask for `exitCode`, in milliseconds, where the system does not tell the watchers. */
  get checkInterval(): number {
    return Number.POSITIVE_INFINITY;
  }

  /**
   * Takes our ends of the child's pipes. A stream of the command's that is no descriptor of the process's has had a
   * pipe put in its place, and is copied to or from that.
   */
  connect(streams: Command["streams"], ends: readonly (OpenFile | undefined)[]): this {
    this.pipes = ends.map((end, fd) => {
      const stream = streams[fd];
      if (end === undefined || stream === undefined) return end;
      const release = (): void => {
        end.release();
        stream.release();
      };
      end.retain();
      stream.retain();
      if (fd > 0) pump(end, stream, release);
      else {
        const stop = pump(stream, end, release);
        this.watchers.add(() => this.exitCode !== undefined && stop());
      }
      return undefined;
    });
    return this;
  }
}

/** Copies from one file to the other, in the background, until either fails or the first ends. The result stops it. */
function pump(from: OpenFile, to: OpenFile, onEnd: () => void): () => void {
  const buffer = new Uint8Array(PUMP_CHUNK);
  let pending = buffer.subarray(0, 0);
  let isBusy = false;
  const stop = (): void => {
    if (from.watchers.delete(advance) && to.watchers.delete(advance)) onEnd();
  };
  const advance = (): void => {
    if (isBusy) return;
    isBusy = true;
    try {
      while (from.isOpen && to.isOpen) {
        if (pending.length === 0) {
          const count = from.read(buffer);
          if (count === 0) break;
          if (count > 0) pending = buffer.subarray(0, count);
          else if (from.events(Poll.in) === Poll.none) return;
        } else {
          const count = to.write(pending);
          if (count >= 0) pending = pending.subarray(count);
          else if (to.events(Poll.out) === Poll.none) return;
        }
      }
      stop();
    } catch {
      stop();
    } finally {
      isBusy = false;
    }
  };
  from.watchers.add(advance);
  to.watchers.add(advance);
  advance();
  return stop;
}
