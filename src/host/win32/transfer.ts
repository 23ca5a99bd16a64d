// One read or write that may take any time. On a handle that was opened for overlapped use, Windows itself returns at
// once. Any other handle blocks its caller, so there another thread makes the call. Either way an event tells of the end.

import { type Win32, Win32Error } from "./api.ts";
import { STATUS_PENDING } from "./constants.ts";
import { Kernel32, Ntdll } from "./dlls.ts";
import type { Sleeper } from "./reactor.ts";

/** How many milliseconds another thread may need to begin its call, which cannot be cancelled sooner. */
const LONGEST_START = 500;

/** `IO_STATUS_BLOCK`, in 32-bit words. */
enum StatusBlock {
  status = 0,
  count = 2,
  size = 4,
}

/** What Windows may still write to, and the collector must not free. */
const unfinished = new Set<Transfer>();
let isExitWatched = false;

/** The process may exit without closing its VMs, as when JavaScript calls `process.exit`. */
function cancelAtExit(): void {
  if (isExitWatched) return;
  isExitWatched = true;
  process.once("exit", () => {
    for (const transfer of unfinished) transfer.cancel();
  });
}

export class Transfer {
  private readonly block = new Int32Array(new ArrayBuffer(Int32Array.BYTES_PER_ELEMENT * StatusBlock.size));
  /** 0 once it is closed. */
  private event: number;
  private hasReturned = false;
  private isDropped = false;

  /** `owner` is notified at the end, if it has asked by `isDone`. `bytes` is the transfer's own until then. */
  constructor(
    private readonly win32: Win32,
    private readonly owner: Sleeper,
    private readonly handle: number,
    readonly bytes: Uint8Array,
  ) {
    this.event = win32.check(Kernel32.CreateEventW, null, true, false, null);
    this.block[StatusBlock.status] = STATUS_PENDING;
    unfinished.add(this);
  }

  /** For a handle that is overlapped, or is known to be ready. */
  start(direction: "read" | "write"): this {
    this.returned(this.win32.call(functionFor(direction), ...this.parameters));
    return this;
  }

  /** The promise is kept when the other thread is free again, which only Node's event loop finds out. */
  async startAside(direction: "read" | "write"): Promise<void> {
    cancelAtExit();
    this.returned(await this.win32.startAside(functionFor(direction), ...this.parameters));
    this.owner.notify();
  }

  /** Stops the whole process for at most `milliseconds`. */
  endsWithin(milliseconds: number): boolean {
    if (this.hasReturned && !this.isPending) return true;
    const isSet = this.win32.call(Kernel32.WaitForSingleObject, this.event, milliseconds) === 0;
    return isSet && (this.hasReturned || !this.isPending);
  }

  get isDone(): boolean {
    if (this.endsWithin(0)) return true;
    // The event of a failed call may be set before the other thread has brought the error.
    if (!this.win32.reactor.isSignalled(this.event)) this.win32.reactor.watchHandle(this.watcher, this.event);
    else if (this.endsWithin(0)) return true;
    return false;
  }

  /** The count of a transfer that is done. It throws the error of one that has failed. */
  finish(): number {
    const status = this.block[StatusBlock.status];
    this.drop();
    // A warning, such as that a message is longer than the buffer, comes with a count.
    const isError = status >>> 30 === 3;
    if (isError) throw new Win32Error(this.win32.call(Ntdll.RtlNtStatusToDosError, status));
    return this.block[StatusBlock.count];
  }

  /** Gives the count if the transfer has succeeded after all. Node cannot exit while one of its threads is in a call. */
  cancel(): number | undefined {
    if (this.isDropped) return undefined;
    for (let waited = 0; waited < LONGEST_START && !this.endsWithin(Math.sign(waited)); waited++)
      if (this.win32.call(Kernel32.CancelIoEx, this.handle, this.block)) break;
    if (this.hasReturned) this.endsWithin(LONGEST_START);
    this.drop();
    return this.block[StatusBlock.status] === 0 ? this.block[StatusBlock.count] : undefined;
  }

  private readonly watcher: Sleeper = { notify: () => this.owner.notify() };

  private get isPending(): boolean {
    return this.block[StatusBlock.status] === STATUS_PENDING;
  }

  private get parameters() {
    return [this.handle, this.event, 0, 0, this.block, this.bytes, this.bytes.length, 0, 0] as const;
  }

  /** A call that fails at once may fill in nothing. */
  private returned(status: number): void {
    this.hasReturned = true;
    if (status !== STATUS_PENDING) this.block[StatusBlock.status] = status;
    if (this.isDropped) this.drop();
  }

  private drop(): void {
    this.isDropped = true;
    this.win32.reactor.forget(this.watcher);
    if (!this.hasReturned || this.event === 0) return;
    if (this.endsWithin(0)) unfinished.delete(this);
    this.win32.call(Kernel32.CloseHandle, this.event);
    this.event = 0;
  }
}

/** Unlike `ReadFile` and `WriteFile`, these return their error, and a thread's last error would be lost with the thread. */
const functionFor = (direction: "read" | "write") => (direction === "read" ? Ntdll.NtReadFile : Ntdll.NtWriteFile);
