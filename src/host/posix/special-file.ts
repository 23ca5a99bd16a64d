import { closeSync, constants, openSync, readSync, type Stats, writeSync } from "node:fs";
import type { Socket } from "node:net";
import { startTimer, type Timer } from "../clock.ts";
import { systemErrorOf } from "./errors.ts";
import type { InheritedWriter } from "./inherited-writer.ts";
import { OpenFile, Poll, WOULD_BLOCK } from "./open-file.ts";
import { StreamReader } from "./stream-reader.ts";

/** Node cannot tell when a plain descriptor is ready, so a transfer is tried again after this many milliseconds. */
const RETRY = 2;
const CHUNK = 8192;

/** A terminal, another character device, or a pipe or socket that was inherited or opened by name. */
export class SpecialFile extends OpenFile {
  /** Whether, if it is inherited, the process goes on using it after the VM has closed it. */
  isBorrowed = false;
  /** `null` for a device that Node has no stream for. */
  private knownReader: StreamReader | null | undefined = undefined;
  private retry: Timer | undefined = undefined;

  /** An inherited descriptor has no known `flags`. */
  constructor(
    private readonly fd: number,
    readonly status: Stats,
    private readonly flags: number | undefined,
    private readonly writer?: InheritedWriter,
  ) {
    super();
  }

  override get hostFd(): number {
    return this.fd;
  }

  override read(into: Uint8Array): number {
    return this.reader?.read(into) ?? this.transfer(() => readSync(this.fd, into));
  }

  override write(from: Uint8Array): number {
    return this.transfer(() => this.writer?.write(from) ?? writeSync(this.fd, from));
  }

  override available(): number {
    return this.reader?.available() ?? 0;
  }

  poll(wanted: Poll): Poll {
    const ready = this.retry === undefined ? Poll.in | Poll.out : 0;
    return wanted & Poll.in && this.reader !== null ? (ready & Poll.out) | this.reader.poll() : ready;
  }

  protected override close(): void {
    const { knownReader, fd, flags } = this;
    this.retry?.close();
    this.writer?.close();
    knownReader?.stream.destroy();
    // Node leaves 0 to 2 open. Closing one has to reach the other end, and yet keep its number taken.
    if (flags === undefined) {
      if (this.isBorrowed) return;
      closeSync(fd);
      openSync("/dev/null", constants.O_RDWR);
    } else if (!knownReader) closeSync(fd);
  }

  private transfer(move: () => number): number {
    try {
      return move();
    } catch (caught) {
      if (systemErrorOf(caught)?.code !== "EAGAIN") throw caught;
      this.retry ??= startTimer(RETRY, () => {
        this.retry = undefined;
        this.notify();
      });
      return WOULD_BLOCK;
    }
  }

  private get reader(): StreamReader | null {
    if (this.knownReader === undefined) this.knownReader = this.openReader();
    return this.knownReader;
  }

  /** It reads only while a thread waits, so that it takes no input that was meant for a child process. */
  private openReader(): StreamReader | null {
    const { fd, status, flags } = this;
    const onread = {
      buffer: () => new Uint8Array(CHUNK),
      callback: (count: number, buffer: Uint8Array) => reader.receive(buffer.subarray(0, count)),
    };
    let stream: Socket;
    if (status.isCharacterDevice()) {
      const tty: typeof import("node:tty") = require("node:tty");
      if (!tty.isatty(fd)) return null;
      stream = new tty.ReadStream(fd, { onread, manualStart: true } as object);
    } else {
      const net: typeof import("node:net") = require("node:net");
      stream = new net.Socket({ fd, readable: true, writable: false, onread, manualStart: true } as object);
    }
    // A named pipe that has had no writer yet would seem to be at its end.
    const mayReadDirectly = flags === undefined && !status.isCharacterDevice();
    const reader: StreamReader = new StreamReader(stream, this, 0, mayReadDirectly ? "shared" : "never");
    return reader;
  }
}
