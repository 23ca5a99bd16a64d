// A VM's standard streams, over Node's streams and over bytes.
import { constants, fstatSync, writeSync } from "node:fs";
import type { Readable, Writable } from "node:stream";
import { isUint8Array } from "node:util/types";
import { listen } from "../../host/node/listeners.ts";
import { SystemError, systemErrorOf } from "../../host/posix/errors.ts";
import { ByteQueue, OpenFile, Poll, WOULD_BLOCK } from "../../host/posix/open-file.ts";
import type { Scheduler } from "../../runtime/threads/scheduler.ts";
import { pause } from "../threads/pause.ts";

const S_IFIFO = 0o10000;

/** Text or bytes, of any realm. */
export const isContent = (value: unknown): value is string | Uint8Array =>
  typeof value === "string" || isUint8Array(value);

/** Input that is known in advance. */
export class FixedInput extends OpenFile {
  protected readonly queue = new ByteQueue();

  constructor(content: string | Uint8Array) {
    super();
    this.add(content);
  }

  override read(into: Uint8Array): number {
    return this.queue.take(into);
  }

  override available(): number {
    return this.queue.length;
  }

  poll(): Poll {
    return Poll.in;
  }

  protected add(content: string | Uint8Array): void {
    if (content.length > 0) this.queue.push(Buffer.from(content));
  }
}

/** Input from a Node stream, which is read only when Java asks, and is left open. */
export class StreamInput extends FixedInput {
  private end: "no" | "yes" | "failed";
  /** Stops listening to the stream. This is apart from closing, since the VM may never have opened the file. */
  readonly detach: () => void;

  constructor(private readonly stream: Readable) {
    super("");
    this.end = stream.readable ? "no" : "yes";
    this.detach = listen(stream, {
      readable: () => this.notify(),
      end: () => this.finish("yes"),
      close: () => this.finish("yes"),
      error: () => this.finish("failed"),
    });
  }

  override read(into: Uint8Array): number {
    if (this.available() > 0) return super.read(into);
    if (this.end === "failed") throw new SystemError("EIO");
    return this.end === "yes" ? 0 : WOULD_BLOCK;
  }

  override available(): number {
    while (this.queue.length === 0 && this.end === "no") {
      const chunk: unknown = this.stream.read();
      if (chunk === null) break;
      if (isContent(chunk)) this.add(chunk);
      else this.end = "failed";
    }
    return this.queue.length;
  }

  override poll(): Poll {
    return this.available() > 0 || this.end !== "no" ? Poll.in : Poll.none;
  }

  private finish(end: "yes" | "failed"): void {
    if (this.end === "no") this.end = end;
    this.notify();
  }
}

export class CapturedOutput extends OpenFile {
  private readonly chunks: Buffer[] = [];

  get text(): string {
    return Buffer.concat(this.chunks).toString();
  }

  override write(from: Uint8Array): number {
    this.chunks.push(Buffer.from(from));
    return from.length;
  }

  poll(): Poll {
    return Poll.out;
  }
}

/** Output to a Node stream, which is left open. The writing thread waits while the stream is full. */
export class StreamOutput extends OpenFile {
  /** The scheduler of the VM that writes here. */
  scheduler: Scheduler | undefined = undefined;
  readonly detach: () => void;

  constructor(private readonly stream: Writable) {
    super();
    const changed = (): void => this.notify();
    this.detach = listen(stream, { drain: changed, close: changed, error: changed });
  }

  /** A stream cannot drain during a synchronous call, so the writer does not wait then, and the stream buffers. */
  override get isFlushed(): boolean {
    return !this.stream.writable || !this.stream.writableNeedDrain || this.scheduler?.isSynchronous === true;
  }

  override write(from: Uint8Array): number {
    if (!this.stream.writable) throw new SystemError("EPIPE");
    try {
      this.stream.write(Buffer.from(from));
    } catch (error) {
      // The stream's own code has thrown. That is the stream's failure, and not the VM's.
      this.stream.destroy(error as Error);
      throw new SystemError("EIO");
    }
    return from.length;
  }

  poll(): Poll {
    return Poll.out;
  }
}

/** A worker's `process.stdout` or `process.stderr`, which its parent may have taken for itself. */
export class WorkerOutput extends StreamOutput {
  static of(fd: number): WorkerOutput | undefined {
    const { isMainThread }: typeof import("node:worker_threads") = require("node:worker_threads");
    return isMainThread ? undefined : new WorkerOutput(fd);
  }

  private constructor(private readonly fd: number) {
    super(fd === 1 ? process.stdout : process.stderr);
  }

  /** A child process inherits the real descriptor, as it would from Node's `spawn`. */
  override get hostFd(): number {
    return this.fd;
  }

  /** As with `console.log`, the writer does not wait for the parent, which may be waiting for the worker. */
  override get isFlushed(): boolean {
    return true;
  }
}

/** One of the process's own outputs that is a pipe. Like `console.log`, it waits for a slow reader on the spot. */
export class PipeOutput extends OpenFile {
  static of(fd: number): PipeOutput | undefined {
    // On Windows, `isFIFO` denies every pipe.
    const type = fstatSync(fd).mode & constants.S_IFMT;
    return type === S_IFIFO || type === constants.S_IFSOCK ? new PipeOutput(fd) : undefined;
  }

  private constructor(private readonly fd: number) {
    super();
  }

  override get hostFd(): number {
    return this.fd;
  }

  override write(from: Uint8Array): number {
    for (let done = 0; done < from.length; ) {
      try {
        done += writeSync(this.fd, from, done);
      } catch (caught) {
        if (systemErrorOf(caught)?.code !== "EAGAIN") throw caught;
        pause(1);
      }
    }
    return from.length;
  }

  poll(): Poll {
    return Poll.out;
  }
}
