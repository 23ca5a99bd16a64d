// The pipes between this process and its children.
import { closeSync, constants, mkdtempSync, openSync, rmSync } from "node:fs";
import type { Socket } from "node:net";
import { tmpdir } from "node:os";
import { SystemError } from "../../posix/errors.ts";
import { OpenFile, Poll } from "../../posix/open-file.ts";
import { StreamReader } from "./stream-reader.ts";
import { StreamWriter } from "./stream-writer.ts";

const READ_AHEAD = 65536;

export type Pipe = [reading: number, writing: number];

/**
 * Real pipes, or `undefined` where none can be made. What Node calls a pipe is a socket, which a child cannot open as
 * /dev/stdout and which cannot serve two of its streams. So named pipes are opened and removed.
 */
export function makePipes(count: number): Pipe[] | undefined {
  if (count === 0) return [];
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

function streamOf(fd: number): Socket {
  const net: typeof import("node:net") = require("node:net");
  return new net.Socket({ fd, readable: true, writable: false, manualStart: true } as object);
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
      (typeof source === "number" ? streamOf(source) : source).unref(),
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

  constructor(stream: Socket) {
    super();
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
