// A pipe whose two ends are both in this VM, and which so needs no kernel.
import { SystemError } from "./errors.ts";
import { ByteQueue, OpenFile, Poll, WOULD_BLOCK } from "./open-file.ts";

const CAPACITY = 65536;

/** One of two connected ends. Each can read what the other writes. */
export class PipeEnd extends OpenFile {
  private readonly queue = new ByteQueue();
  private peer: PipeEnd = this;

  static pair(): [PipeEnd, PipeEnd] {
    const [one, other] = [new PipeEnd(), new PipeEnd()];
    one.peer = other;
    other.peer = one;
    return [one, other];
  }

  override read(into: Uint8Array): number {
    if (this.queue.length === 0) return this.peer.isOpen ? WOULD_BLOCK : 0;
    const count = this.queue.take(into);
    this.peer.notify();
    return count;
  }

  override write(from: Uint8Array): number {
    const { peer } = this;
    if (!peer.isOpen) throw new SystemError("EPIPE");
    const count = Math.min(from.length, CAPACITY - peer.queue.length);
    if (count === 0) return from.length === 0 ? 0 : WOULD_BLOCK;
    peer.queue.push(new Uint8Array(from.subarray(0, count)));
    peer.notify();
    return count;
  }

  override available(): number {
    return this.queue.length;
  }

  poll(): Poll {
    if (!this.peer.isOpen) return Poll.in | Poll.out | Poll.hangUp;
    return (this.queue.length > 0 ? Poll.in : Poll.none) | (this.peer.queue.length < CAPACITY ? Poll.out : Poll.none);
  }

  protected override close(): void {
    this.peer.notify();
  }
}
