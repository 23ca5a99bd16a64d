import { writeSync } from "node:fs";
import type { Socket } from "node:net";
import { SystemError, systemErrorOf } from "../../posix/errors.ts";
import { type OpenFile, WOULD_BLOCK } from "../../posix/open-file.ts";
import { startTimer } from "../clock.ts";
import { descriptorOf } from "./stream-reader.ts";

/** In milliseconds. */
const RETRY = 2;
const LINGER = 60_000;

/**
 * Non-blocking writes to the descriptor under one of Node's streams. They go straight to the kernel, so a write that
 * is complete survives the VM's exit. Node tells of room only by finishing a write of its own, so when the kernel is
 * full the stream gets one byte to wait with, though never a write's last.
 */
export class StreamWriter {
  isFull = false;
  private isShut = false;

  constructor(
    private readonly stream: Socket,
    private readonly owner: OpenFile,
  ) {}

  write(from: Uint8Array): number {
    const fd = descriptorOf(this.stream);
    if (this.isShut || fd < 0) throw new SystemError("EPIPE");
    if (from.length === 0) return 0;
    if (this.isFull) return WOULD_BLOCK;
    let count = 0;
    try {
      count = writeSync(fd, from);
    } catch (caught) {
      if (systemErrorOf(caught)?.code !== "EAGAIN") throw caught;
    }
    if (count === from.length) return count;
    this.isFull = true;
    const onRoom = (): void => {
      this.isFull = false;
      this.owner.notify();
    };
    if (count < from.length - 1) this.stream.write(Uint8Array.of(from[count++]), onRoom);
    else startTimer(RETRY, onRoom, false);
    return count || WOULD_BLOCK;
  }

  /** Lets the reader see the end. */
  shutDown(): void {
    this.isShut = true;
    this.stream.end();
  }

  /** Closes the descriptor, once a byte that waits has gone. */
  close(): void {
    const { stream } = this;
    if (stream.writableLength === 0) stream.destroy();
    else stream.setTimeout(LINGER, () => stream.destroy()).destroySoon();
  }
}
