// Pipes. One that we make is overlapped at our end, so that an event tells when it is ready. One that is inherited, or
// opened by name, may block its caller: it is read only when it has bytes, and written here only when it has room.

import { type Counterpart, OpenFile, Poll, WOULD_BLOCK } from "../posix/open-file.ts";
import { type Win32, Win32Error } from "./api.ts";
import { Kernel32, Ntdll } from "./dlls.ts";
import { attemptWin32, Win32Code } from "./errors.ts";
import { Transfer } from "./transfer.ts";

const PIPE_ACCESS_INBOUND = 1;
const PIPE_ACCESS_OUTBOUND = 2;
const PIPE_REJECT_REMOTE_CLIENTS = 8;
const FILE_FLAG_FIRST_PIPE_INSTANCE = 0x80000;
const FILE_FLAG_OVERLAPPED = 0x40000000;
const GENERIC_READ = 0x80000000;
const GENERIC_WRITE = 0x40000000;
const FILE_READ_ATTRIBUTES = 0x80;
const FILE_WRITE_ATTRIBUTES = 0x100;
const OPEN_EXISTING = 3;
const FILE_PIPE_LOCAL_INFORMATION = 24;
const FILE_PIPE_CONNECTED_STATE = 3;

/** `FILE_PIPE_LOCAL_INFORMATION`, in 32-bit words. */
enum PipeInformation {
  writeQuotaAvailable = 7,
  namedPipeState = 8,
  size = 10,
}

/** What one of our pipes holds, and the most that one write takes. */
const CAPACITY = 65536;
/**
 * How many milliseconds the process stands still for another thread's write. Windows reports no room in a pipe whose
 * reader is waiting, so most such writes end at once.
 */
const GLANCE = 10;
/** How many of those threads may have ended without the event loop having noticed. koffi keeps memory for each. */
const MOST_UNNOTICED = 16;
const NOTHING = new Uint8Array(0);

/** A "standard" pipe may block too. The process goes on using its handle, which is therefore never closed. */
type PipeKind = "overlapped" | "blocking" | "standard";

export class PipeFile extends OpenFile {
  /** A read of no bytes, which ends when there are some. */
  private lookout: Transfer | undefined = undefined;
  /** A write that has been accepted, and has yet to end. */
  private writing: Transfer | undefined = undefined;
  private unnoticed = 0;

  constructor(
    private readonly win32: Win32,
    readonly handle: number,
    private readonly kind: PipeKind,
  ) {
    super();
  }

  override get counterpart(): Counterpart {
    return this.isOverlapped ? "another process" : "unknown";
  }

  /** Windows gives a pipe this position, and `FileInputStream.readAllBytes` asks for one. */
  override get position(): number {
    return 0;
  }

  override get isFlushed(): boolean {
    return this.writing?.isDone ?? true;
  }

  override available(): number {
    return attemptWin32(() => this.peek()) ?? 0;
  }

  override read(into: Uint8Array): number {
    const ready = this.peek();
    if (ready === undefined || into.length === 0) return 0;
    if (ready === 0) return WOULD_BLOCK;
    const reading = this.transfer(into.subarray(0, ready)).start("read");
    // Only another process's read of an overlapped handle can take the bytes first.
    return reading.endsWithin(GLANCE) ? reading.finish() : (reading.cancel() ?? WOULD_BLOCK);
  }

  override write(from: Uint8Array): number {
    if (!this.canWrite) return WOULD_BLOCK;
    // The failure of the write before is this one's.
    this.finishWriting();
    if (from.length === 0) return 0;
    const writing = this.transfer(new Uint8Array(from.subarray(0, CAPACITY)));
    this.writing = writing;
    const isDirect = this.isOverlapped || this.takesAtOnce(writing.bytes.length);
    if (isDirect) writing.start("write");
    else {
      this.unnoticed++;
      void writing.startAside("write").then(() => {
        this.unnoticed--;
        this.notify();
      });
    }
    if (writing.endsWithin(isDirect ? 0 : GLANCE)) this.finishWriting();
    this.win32.reactor.hasten();
    return writing.bytes.length;
  }

  poll(wanted: Poll): Poll {
    const input = wanted & Poll.in && this.awaitInput() ? Poll.in : Poll.none;
    return input | (wanted & Poll.out && this.canWrite ? Poll.out : Poll.none);
  }

  protected override close(): void {
    this.win32.reactor.forget(this);
    this.lookout?.cancel();
    this.writing?.cancel();
    if (this.kind !== "standard") this.win32.call(Kernel32.CloseHandle, this.handle);
  }

  private get isOverlapped(): boolean {
    return this.kind === "overlapped";
  }

  private get canWrite(): boolean {
    return this.isFlushed && this.unnoticed < MOST_UNNOTICED;
  }

  private transfer(bytes: Uint8Array): Transfer {
    return new Transfer(this.win32, this, this.handle, bytes);
  }

  private finishWriting(): void {
    const { writing } = this;
    this.writing = undefined;
    writing?.finish();
  }

  /** How many bytes wait to be read, or undefined at the end. */
  private peek(): number | undefined {
    // A handle that is not overlapped serves one call at a time.
    if (!this.isOverlapped && !this.isFlushed) return 0;
    const count = new Uint32Array(1);
    if (this.win32.call(Kernel32.PeekNamedPipe, this.handle, 0, 0, 0, count, 0)) return count[0];
    const code = this.win32.lastError();
    if (code !== Win32Code.brokenPipe) throw new Win32Error(code);
    return undefined;
  }

  /** Whether a read would give bytes, the end or an error. */
  private get isReadable(): boolean {
    return attemptWin32(() => this.peek()) !== 0;
  }

  /** Tells whether the pipe is readable, and has the watchers told later if it is not. */
  private awaitInput(): boolean {
    while (this.lookout?.isDone ?? true) {
      this.lookout?.cancel();
      this.lookout = undefined;
      if (this.isReadable) return true;
      if (!this.isOverlapped) {
        this.win32.reactor.lookAt(this, () => this.isReadable);
        break;
      }
      this.lookout = this.transfer(NOTHING).start("read");
    }
    return false;
  }

  /** Whether a write finds room, or fails at once as nobody reads. */
  private takesAtOnce(length: number): boolean {
    const facts = new Uint32Array(PipeInformation.size);
    const request = [this.handle, new BigInt64Array(2), facts, facts.byteLength, FILE_PIPE_LOCAL_INFORMATION] as const;
    if (this.win32.call(Ntdll.NtQueryInformationFile, ...request) !== 0) return false;
    const isConnected = facts[PipeInformation.namedPipeState] === FILE_PIPE_CONNECTED_STATE;
    return !isConnected || facts[PipeInformation.writeQuotaAvailable] >= length;
  }
}

/** A pipe to or from another process. `theirs` is a handle of the ordinary kind, which the caller has to close. */
export function makePipe(
  win32: Win32,
  use: "read" | "write",
  isOverlapped: boolean,
): { ours: PipeFile; theirs: number } {
  // Only a pipe with a name can be overlapped. It has one instance, so no other process can come between its ends.
  const name = `\\\\.\\pipe\\cortado-${Math.random().toString(36).slice(2)}${Math.random().toString(36).slice(2)}`;
  const [direction, access] =
    use === "read"
      ? [PIPE_ACCESS_INBOUND, GENERIC_WRITE + FILE_READ_ATTRIBUTES]
      : [PIPE_ACCESS_OUTBOUND, GENERIC_READ + FILE_WRITE_ATTRIBUTES];
  const mode = direction | FILE_FLAG_FIRST_PIPE_INSTANCE | (isOverlapped ? FILE_FLAG_OVERLAPPED : 0);
  const handle = win32.check(
    Kernel32.CreateNamedPipeW,
    name,
    mode,
    PIPE_REJECT_REMOTE_CLIENTS,
    1,
    CAPACITY,
    CAPACITY,
    0,
    0,
  );
  try {
    const theirs = win32.check(Kernel32.CreateFileW, name, access, 0, null, OPEN_EXISTING, 0, 0);
    return { ours: new PipeFile(win32, handle, isOverlapped ? "overlapped" : "blocking"), theirs };
  } catch (caught) {
    win32.call(Kernel32.CloseHandle, handle);
    throw caught;
  }
}
