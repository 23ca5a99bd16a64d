import { SystemError } from "./errors.ts";

/** What `read` and `write` return when they can move nothing yet. */
export const WOULD_BLOCK = -2;

/** The events of `poll` and `epoll`. */
export enum Poll {
  none = 0,
  in = 0x01,
  urgent = 0x02,
  out = 0x04,
  error = 0x08,
  hangUp = 0x10,
  invalid = 0x20,
}

/** Who has to act before a wait for a file can end. In "this process" that is JavaScript, behind a socket. */
export type Counterpart = "event loop" | "this process" | "another process" | "unknown";

/**
 * What a descriptor refers to: POSIX's open file description. No method waits. A caller that has to wait adds a
 * watcher, and asks `poll` again each time that it is called.
 */
export abstract class OpenFile {
  /** Whether callers should wait, as they do without O_NONBLOCK. */
  isBlocking = true;
  /** Whether, if it is inherited, the process goes on using it after the VM has closed it. */
  isBorrowed = false;
  readonly watchers = new Set<() => void>();
  private references = 0;

  /** The process's own descriptor for it, if there is one. */
  get hostFd(): number {
    throw new SystemError("EINVAL");
  }

  /** Finding out may take a system call for each descriptor of the process's. */
  get counterpart(): Counterpart {
    return "event loop";
  }

  get isTerminal(): boolean {
    return false;
  }

  /** Whether it is the reading end of a named pipe that has had no writer yet. The watchers are not told of one. */
  get awaitsWriter(): boolean {
    return false;
  }

  get position(): number {
    throw new SystemError("ESPIPE");
  }

  /** Returns the new position. */
  seek(_position: number): number {
    throw new SystemError("ESPIPE");
  }

  /** Returns whether the terminal echoed before. */
  setEcho(_isOn: boolean): boolean {
    throw new SystemError("ENOTTY");
  }

  /** Whether all that `write` accepted has reached the kernel. */
  get isFlushed(): boolean {
    return true;
  }

  /** Returns the count, which is 0 at the end, or `WOULD_BLOCK`. */
  read(_into: Uint8Array): number {
    throw new SystemError("EBADF");
  }

  /** Returns the count, which may be short, or `WOULD_BLOCK`. */
  write(_from: Uint8Array): number {
    throw new SystemError("EBADF");
  }

  /** How many bytes can be read at once. */
  available(): number {
    return 0;
  }

  /** The events that hold now. The watchers will be called when one of those `wanted` may have come to hold. */
  abstract poll(wanted: Poll): Poll;

  /** The events that it reports to someone who wants `wanted`. */
  events(wanted: Poll): Poll {
    return this.isOpen ? this.poll(wanted) & (wanted | Poll.error | Poll.hangUp) : Poll.hangUp;
  }

  retain(): this {
    this.references++;
    return this;
  }

  release(): void {
    if (--this.references === 0) this.close();
    this.notify();
  }

  /** Closes it, whoever still holds it. */
  abandon(): void {
    while (this.isOpen) this.release();
  }

  get isOpen(): boolean {
    return this.references > 0;
  }

  notify(): void {
    for (const watcher of this.watchers) watcher();
  }

  protected close(): void {}
}

/** Bytes that wait to be read. */
export class ByteQueue {
  length = 0;
  private readonly chunks: Uint8Array[] = [];

  /** The queue keeps `chunk` itself. */
  push(chunk: Uint8Array): void {
    this.chunks.push(chunk);
    this.length += chunk.length;
  }

  take(into: Uint8Array): number {
    let count = 0;
    while (count < into.length && this.chunks.length > 0) {
      const chunk = this.chunks[0];
      const part = chunk.subarray(0, into.length - count);
      into.set(part, count);
      count += part.length;
      if (part.length === chunk.length) this.chunks.shift();
      else this.chunks[0] = chunk.subarray(part.length);
    }
    this.length -= count;
    return count;
  }
}
