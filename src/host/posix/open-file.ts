import { SystemError } from "./errors.ts";

/** What `read` and `write` return when they can move nothing yet. */
export const WOULD_BLOCK = -2;

/** The events of `poll` and `epoll`. */
export enum Poll {
  none = 0,
  in = 0x01,
  out = 0x04,
  error = 0x08,
  hangUp = 0x10,
  invalid = 0x20,
}

/**
 * What a descriptor refers to: POSIX's open file description. No method waits. A caller that has to wait adds a
 * watcher, and asks `poll` again each time that it is called.
 */
export abstract class OpenFile {
  /** Whether callers should wait, as they do without O_NONBLOCK. */
  isBlocking = true;
  readonly watchers = new Set<() => void>();
  private references = 0;

  /** The process's own descriptor for it, if there is one. */
  get hostFd(): number {
    throw new SystemError("EINVAL");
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
