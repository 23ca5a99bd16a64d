import { closeSync, readSync, writeSync } from "node:fs";
import type { Socket } from "node:net";
import type { Timer } from "../../clock.ts";
import { SystemError, systemErrorOf } from "../../posix/errors.ts";
import type { FileStatus, Open } from "../../posix/file-system.ts";
import { OpenFile, Poll, WOULD_BLOCK } from "../../posix/open-file.ts";
import { startTimer } from "../clock.ts";
import { closeStandardStream } from "../files.ts";
import { StreamReader } from "./stream-reader.ts";

/** Node cannot tell when a plain descriptor is ready, so a transfer is tried again after this many milliseconds. */
const RETRY = 2;
const CHUNK = 8192;

/** A terminal, another character device, or a pipe or socket that was inherited or opened by name. */
export class SpecialFile extends OpenFile {
  /** `null` for a device that Node has no stream for. */
  private knownReader: StreamReader | null | undefined = undefined;
  private retry: Timer | undefined = undefined;

  /** An inherited descriptor has no known `flags`. */
  constructor(
    private readonly fd: number,
    readonly status: FileStatus,
    private readonly flags: Open | undefined,
  ) {
    super();
  }

  override get hostFd(): number {
    return this.fd;
  }

  override get isTerminal(): boolean {
    return this.status.isCharacterDevice() && (require("node:tty") as typeof import("node:tty")).isatty(this.fd);
  }

  /** Devices such as /dev/null stay at 0. */
  override get position(): number {
    return this.status.isCharacterDevice() && !this.isTerminal ? 0 : super.position;
  }

  override seek(): number {
    return this.position;
  }

  /** Node can only switch line editing off as well, so `stty` does it. */
  override setEcho(isOn: boolean): boolean {
    const { spawnSync }: typeof import("node:child_process") = require("node:child_process");
    const stty = (argument: string): string => {
      const { status, stdout } = spawnSync("stty", [argument], { stdio: [this.fd, "pipe", "ignore"] });
      if (status !== 0) throw new SystemError("ENOTTY");
      return stdout.toString();
    };
    const wasOn = !/\s-echo\s/.test(stty("-a"));
    stty(isOn ? "echo" : "-echo");
    return wasOn;
  }

  override read(into: Uint8Array): number {
    return this.reader?.read(into) ?? this.transfer(() => readSync(this.fd, into));
  }

  override write(from: Uint8Array): number {
    return this.transfer(() => writeSync(this.fd, from));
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
    knownReader?.stream.destroy();
    if (flags === undefined) {
      if (!this.isBorrowed) closeStandardStream(fd);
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

  /** The reader runs only while a thread waits, so it takes no input that was meant for a child process. */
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
