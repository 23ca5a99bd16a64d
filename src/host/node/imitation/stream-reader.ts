import { fstatSync, readSync } from "node:fs";
import type { Socket } from "node:net";
import type { Timer } from "../../clock.ts";
import { SystemError, systemErrorOf } from "../../posix/errors.ts";
import { ByteQueue, type OpenFile, Poll, WOULD_BLOCK } from "../../posix/open-file.ts";
import { startTimer } from "../clock.ts";

const PROBE_SIZE = 65536;
/** The shortest and the longest pause between two looks for the end of a pipe, in milliseconds. */
const END_CHECK = { first: 1, last: 128 };

interface StreamHandle {
  readonly fd: number;
  setBlocking(isBlocking: boolean): void;
}

const handleOf = (stream: Socket): StreamHandle | undefined => (stream as { _handle?: StreamHandle })._handle;

/** The non-blocking descriptor under a stream, or -1 where Node shows none. */
export const descriptorOf = (stream: Socket): number => handleOf(stream)?.fd ?? -1;

/**
 * Non-blocking reads from one of Node's streams. The stream delivers only between the scheduler's turns, so when it has
 * nothing the kernel is asked directly.
 */
export class StreamReader {
  private readonly queue = new ByteQueue();
  private hasEnded = false;
  private error: SystemError | undefined = undefined;
  /** Darwin's kqueue does not report that the last writer has left a named pipe, so only a read finds its end. */
  private readonly missesEnd: boolean;
  private endCheck: Timer | undefined = undefined;
  private pause = END_CHECK.first;

  /** A `shared` descriptor may be made blocking again by another process. */
  constructor(
    readonly stream: Socket,
    private readonly owner: OpenFile,
    private readonly readAhead: number,
    private directReads: "own" | "shared" | "never",
  ) {
    const fd = descriptorOf(stream);
    this.missesEnd = process.platform === "darwin" && fd >= 0 && fstatSync(fd).isFIFO();
    stream.pause();
    stream.on("data", (chunk: Uint8Array) => this.receive(chunk));
    stream.on("end", () => this.end());
    stream.on("error", (error) => this.end(systemErrorOf(error) ?? new SystemError("EIO")));
  }

  /** Returns whether more is welcome. */
  receive(chunk: Uint8Array): boolean {
    this.queue.push(chunk);
    this.pause = END_CHECK.first;
    // The pipe has had a writer, so from now on its end is real.
    if (this.missesEnd && this.directReads === "never") this.directReads = "own";
    const hasRoom = this.queue.length < this.readAhead;
    if (!hasRoom) this.stream.pause();
    this.owner.notify();
    return hasRoom;
  }

  end(error?: SystemError): void {
    this.hasEnded = true;
    this.error ??= error;
    this.owner.notify();
  }

  read(into: Uint8Array): number {
    this.drainStream();
    if (this.queue.length > 0) return this.queue.take(into);
    const count = this.readDirectly(into);
    if (count > 0 || !this.hasEnded) return count;
    const { error } = this;
    this.error = undefined;
    if (error !== undefined) throw error;
    return 0;
  }

  available(): number {
    this.drainStream();
    if (this.queue.length < PROBE_SIZE) {
      const probe = Buffer.allocUnsafeSlow(PROBE_SIZE);
      const count = this.readDirectly(probe);
      if (count > 0) this.queue.push(new Uint8Array(probe.subarray(0, count)));
      else if (this.directReads === "never") this.poll();
    }
    return this.queue.length;
  }

  poll(): Poll {
    if (this.error !== undefined) return Poll.in | Poll.error | Poll.hangUp;
    if (this.queue.length > 0 || this.hasEnded) return Poll.in;
    this.stream.resume();
    if (this.missesEnd && this.directReads !== "never")
      this.endCheck ??= startTimer(this.pause, () => this.lookForEnd(), false);
    return Poll.none;
  }

  /** A watcher that goes on waiting polls again, and so asks for the next look. */
  private lookForEnd(): void {
    this.endCheck = undefined;
    this.pause = Math.min(2 * this.pause, END_CHECK.last);
    if (this.owner.watchers.size === 0) return;
    this.available();
    this.owner.notify();
  }

  private drainStream(): void {
    while (this.stream.readableLength > 0 && this.stream.read() !== null);
  }

  private readDirectly(into: Uint8Array): number {
    const fd = descriptorOf(this.stream);
    if (this.hasEnded || this.directReads === "never" || fd < 0) return WOULD_BLOCK;
    try {
      if (this.directReads === "shared") handleOf(this.stream)?.setBlocking(false);
      const count = readSync(fd, into, 0, into.length, null);
      if (count === 0) this.end();
      return count;
    } catch (caught) {
      const error = systemErrorOf(caught);
      if (error === undefined) throw caught;
      if (error.code !== "EAGAIN") this.end(error);
      return WOULD_BLOCK;
    }
  }
}
