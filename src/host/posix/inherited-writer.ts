import { closeSync, constants, openSync, type Stats, writeSync } from "node:fs";
import { attempt, systemErrorOf } from "./errors.ts";
import type { Libc } from "./libc.ts";
import { Poll } from "./open-file.ts";

/** This much fits in an empty pipe, so a short run never pays for more care. */
const CAREFREE_BYTES = 32 * 1024;
/** In milliseconds. A reader that keeps up makes room far sooner than a timer would find out. */
const PATIENCE = 2;
const MSG_DONTWAIT = 0x40;

/**
 * Writes to an inherited pipe or socket, and fails with EAGAIN if it stays full. Making the descriptor itself
 * non-blocking would surprise the processes that share it. With no C library, a write blocks the process.
 */
export class InheritedWriter {
  private written = 0;
  /** Whether patience has run out since the last write that got through. */
  private isStuck = false;
  /** The same pipe, opened again as non-blocking; or the inherited descriptor, where that is refused. */
  private twin: number | undefined = undefined;

  constructor(
    private readonly fd: number,
    private readonly status: Stats,
    private readonly libc: () => Libc | undefined,
  ) {}

  write(bytes: Uint8Array): number {
    this.written += bytes.length;
    const libc = this.written > CAREFREE_BYTES ? this.libc() : undefined;
    if (libc === undefined) return writeSync(this.fd, bytes);
    try {
      return this.writeWithoutBlocking(libc, bytes);
    } catch (caught) {
      if (systemErrorOf(caught)?.code !== "EAGAIN" || this.isStuck) throw caught;
      this.isStuck = true;
      attempt(() => libc.call("int poll(void *, size_t, int)", Int32Array.of(this.fd, Poll.out), 1, PATIENCE));
      return this.writeWithoutBlocking(libc, bytes);
    }
  }

  close(): void {
    if (this.twin !== undefined && this.twin !== this.fd) closeSync(this.twin);
  }

  private writeWithoutBlocking(libc: Libc, bytes: Uint8Array): number {
    const count = this.status.isSocket()
      ? libc.call("long send(int, void *, size_t, int)", this.fd, bytes, bytes.length, MSG_DONTWAIT)
      : writeSync(this.openTwin(), bytes);
    this.isStuck = false;
    return count;
  }

  private openTwin(): number {
    const { fd } = this;
    this.twin ??= attempt(() => openSync(`/proc/self/fd/${fd}`, constants.O_WRONLY | constants.O_NONBLOCK)) ?? fd;
    return this.twin;
  }
}
