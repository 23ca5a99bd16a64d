// The pipes between this process and its children.
import { closeSync, constants, mkdtempSync, openSync, rmSync } from "node:fs";
import type { Socket } from "node:net";
import { tmpdir } from "node:os";
import { SystemError } from "../posix/errors.ts";
import type { Libc } from "../posix/libc.ts";
import { OpenFile, Poll } from "../posix/open-file.ts";
import { StreamReader } from "../posix/stream-reader.ts";
import { StreamWriter } from "../posix/stream-writer.ts";

const READ_AHEAD = 65536;

export type Pipe = [reading: number, writing: number];

/**
 * Real pipes, or `undefined` where none can be made. What Node calls a pipe is a socket, which a child cannot open as
 * /dev/stdout and which cannot serve two of its streams. So without a C library, named pipes are opened and removed.
 */
export function makePipes(libc: Libc | undefined, count: number): Pipe[] | undefined {
  if (libc !== undefined || count === 0) return Array.from({ length: count }, () => (libc as Libc).pipe());
  const { spawnSync }: typeof import("node:child_process") = require("node:child_process");
  let folder: string;
  try {
    folder = mkdtempSync(`${tmpdir()}/cortado-`);
  } catch {
    return undefined;
  }
  try {
    const paths = Array.from({ length: count }, (_, i) => `${folder}/${i}`);
    const env = { PATH: `/usr/bin:/bin:${process.env.PATH}` };
    if (spawnSync("mkfifo", paths, { stdio: "ignore", env }).status !== 0) return undefined;
    const { O_RDONLY, O_WRONLY, O_NONBLOCK } = constants;
    return paths.map((path) => [openSync(path, O_RDONLY | O_NONBLOCK), openSync(path, O_WRONLY)]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function streamOf(fd: number, readable: boolean): Socket {
  const net: typeof import("node:net") = require("node:net");
  return new net.Socket({ fd, readable, writable: !readable, manualStart: true } as object);
}

/** Our end of a child's output. It is left alone until it is first read, as it may be meant for another child. */
export class ChildOutput extends OpenFile {
  private knownReader: StreamReader | undefined = undefined;

  constructor(private readonly source: number | Socket) {
    super();
    if (typeof source !== "number") this.knownReader = this.reader;
  }

  override get hostFd(): number {
    if (typeof this.source !== "number") throw new SystemError("EINVAL");
    return this.source;
  }

  override read(into: Uint8Array): number {
    return this.reader.read(into);
  }

  override available(): number {
    return this.reader.available();
  }

  poll(): Poll {
    return this.reader.poll();
  }

  protected override close(): void {
    if (this.knownReader === undefined) closeSync(this.hostFd);
    else this.knownReader.stream.destroy();
  }

  private get reader(): StreamReader {
    const { source } = this;
    this.knownReader ??= new StreamReader(
      (typeof source === "number" ? streamOf(source, true) : source).unref(),
      this,
      READ_AHEAD,
      "own",
    );
    return this.knownReader;
  }
}

/** Our end of a child's input. */
export class ChildInput extends OpenFile {
  private readonly writer: StreamWriter;

  constructor(sink: number | Socket) {
    super();
    const stream = typeof sink === "number" ? streamOf(sink, false) : sink;
    // The next write finds the pipe broken.
    stream.unref().on("error", () => {});
    this.writer = new StreamWriter(stream, this);
  }

  override write(from: Uint8Array): number {
    return this.writer.write(from);
  }

  poll(): Poll {
    return this.writer.isFull ? Poll.none : Poll.out;
  }

  protected override close(): void {
    this.writer.close();
  }
}

/** Copies from one file to the other, in the background, until either fails or the first ends. */
export function pump(from: OpenFile, to: OpenFile, onEnd: () => void): () => void {
  const buffer = new Uint8Array(READ_AHEAD);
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
