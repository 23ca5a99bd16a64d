// I/O completion ports, for `Iocp` and `WindowsWatchService`. Nothing can wait for a port of the system's without
// stopping its thread, so the queue is kept here. Each overlapped operation on a port signals that port's one event.

import { type Counterpart, OpenFile, Poll } from "../../../host/posix/open-file.ts";
import { type Win32, Win32Error } from "../../../host/win32/api.ts";
import { INVALID_HANDLE_VALUE, STATUS_PENDING } from "../../../host/win32/constants.ts";
import { Kernel32, Ntdll } from "../../../host/win32/dlls.ts";
import { Win32Code } from "../../../host/win32/errors.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";
import { waitUntil } from "../../io/descriptors.ts";

/** `OVERLAPPED`. */
export enum Overlapped {
  status = 0,
  count = 8,
  position = 16,
  event = 24,
  size = 32,
}

/** How long a port that closes waits for a cancelled operation to let go of its memory, in milliseconds. */
const CANCEL_WAIT = 1000;

export interface Completion {
  readonly key: number;
  /** The address by which Java knows the operation, or 0. */
  readonly overlapped: bigint;
  readonly count: number;
  /** Win32's code, or 0. */
  readonly error: number;
}

/** The port to which a file or a socket reports, and the key that it reports with. */
export interface Association {
  readonly port: CompletionPort;
  readonly key: number;
}

interface Operation extends Pick<Completion, "key" | "overlapped"> {
  readonly handle: number;
  /** The `OVERLAPPED` that the system writes to. Java's own serves only as a name. */
  readonly state: Buffer;
}

const isRunning = ({ state }: Operation): boolean => state.readInt32LE(Overlapped.status) === STATUS_PENDING;

export class CompletionPort extends OpenFile {
  /** Java takes this event for the port's handle. */
  readonly event: number;
  private readonly queue: Completion[] = [];
  private readonly operations = new Set<Operation>();

  constructor(private readonly win32: Win32) {
    super();
    this.event = win32.check(Kernel32.CreateEventW, null, true, false, null);
  }

  override get counterpart(): Counterpart {
    return "unknown";
  }

  post(completion: Completion): void {
    this.queue.push(completion);
    this.notify();
  }

  /**
   * Starts an operation on a `HANDLE` or `SOCKET`: `begin` makes the call with the `OVERLAPPED` that it is given, and says whether
   * the call succeeded. Returns whether the operation has ended already. Either way a completion follows, unless this throws.
   */
  start(handle: number, key: number, overlapped: bigint, begin: (state: Buffer) => boolean): boolean {
    const operation = { handle, key, overlapped, state: Buffer.from(new ArrayBuffer(Overlapped.size)) };
    operation.state.writeInt32LE(STATUS_PENDING, Overlapped.status);
    operation.state.writeBigInt64LE(BigInt(this.event), Overlapped.event);
    const error = begin(operation.state) ? 0 : this.win32.lastError();
    const hasFailed = error !== 0 && error !== Win32Code.ioPending;
    // `ReadDirectoryChangesW` succeeds by starting, so only the status tells whether an operation has ended.
    const hasEnded = error === 0 && !isRunning(operation);
    if (hasEnded) this.finish(operation);
    else if (!hasFailed) this.operations.add(operation);
    // The call has reset the event, which another operation may just have set.
    this.notify();
    if (hasFailed) throw new Win32Error(error);
    return hasEnded;
  }

  /** `GetQueuedCompletionStatus`. */
  *take(thread: Thread): Steps<Completion> {
    try {
      const isReady = (): boolean => this.events(Poll.in) !== Poll.none;
      while (!isReady()) yield* waitUntil(thread, [this], isReady);
      const completion = this.queue.shift();
      if (completion === undefined) throw new Win32Error(Win32Code.abandonedWait);
      return completion;
    } finally {
      if (this.queue.length > 0 || this.operations.size > 0) this.notify();
    }
  }

  /** Waits until the system has finished with the memory of a handle's operations. */
  *settle(thread: Thread, handle: number): Steps {
    yield* waitUntil(thread, [this], () => {
      this.collect();
      return ![...this.operations].some((operation) => operation.handle === handle);
    });
  }

  poll(): Poll {
    if (this.queue.length === 0) this.collect();
    return this.queue.length > 0 ? Poll.in : Poll.none;
  }

  /** Wakes one thread of a pool. That thread wakes the next, if it leaves work behind. */
  override notify(): void {
    if (this.isOpen) this.watchers.values().next().value?.();
    else super.notify();
  }

  protected override close(): void {
    const { win32, event } = this;
    for (const { handle, state } of this.operations) win32.call(Kernel32.CancelIoEx, handle, state);
    do win32.call(Kernel32.ResetEvent, event);
    while ([...this.operations].some(isRunning) && win32.call(Kernel32.WaitForSingleObject, event, CANCEL_WAIT) === 0);
    win32.reactor.forget(this);
    win32.call(Kernel32.CloseHandle, event);
    this.queue.length = 0;
  }

  /** Queues the operations that have ended, and has the reactor tell of the next. */
  private collect(): void {
    if (this.operations.size === 0) return;
    this.win32.call(Kernel32.ResetEvent, this.event);
    for (const operation of this.operations) if (!isRunning(operation)) this.finish(operation);
    if (this.operations.size > 0) this.win32.reactor.watchHandle(this, this.event);
  }

  private finish(operation: Operation): void {
    const { key, overlapped, state } = operation;
    const status = state.readInt32LE(Overlapped.status);
    const error = status < 0 ? this.win32.call(Ntdll.RtlNtStatusToDosError, status) : 0;
    this.operations.delete(operation);
    this.queue.push({ key, overlapped, count: state.readInt32LE(Overlapped.count), error });
  }
}

/** A service. */
export class CompletionPorts {
  private readonly ports = new Map<number, CompletionPort>();
  /** A file goes by its handle and a socket by its descriptor, and the two kinds of number overlap. */
  private readonly associations = { file: new Map<number, Association>(), socket: new Map<number, Association>() };

  constructor(private readonly vm: Runtime) {}

  /** `CreateIoCompletionPort`: makes a port, or associates a file or a socket with `existing`. */
  createOrAssociate(kind: "file" | "socket", handle: bigint, existing: bigint, key: number): bigint {
    const port = existing === 0n ? new CompletionPort(this.vm.host.win32).retain() : this.get(existing);
    this.ports.set(port.event, port);
    if (Number(handle) !== INVALID_HANDLE_VALUE) this.associations[kind].set(Number(handle), { port, key });
    return BigInt(port.event);
  }

  get(handle: bigint): CompletionPort {
    const port = this.ports.get(Number(handle));
    if (port === undefined) throw new Win32Error(Win32Code.invalidHandle);
    return port;
  }

  associationOf(kind: "file" | "socket", handle: bigint): Association {
    const association = this.associations[kind].get(Number(handle));
    if (association === undefined || !association.port.isOpen) throw new Win32Error(Win32Code.invalidParameter);
    return association;
  }

  /** Returns whether `handle` was a port's. */
  close(handle: bigint): boolean {
    this.ports.get(Number(handle))?.release();
    return this.ports.delete(Number(handle));
  }

  dispose(): void {
    for (const port of this.ports.values()) port.release();
  }
}
