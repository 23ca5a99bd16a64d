// The console. It echoes and edits a line only while a read waits, so another thread reads for us.

import { ByteQueue, type Counterpart, OpenFile, Poll, WOULD_BLOCK } from "../posix/open-file.ts";
import { type Win32, Win32Error } from "./api.ts";
import { Kernel32 } from "./dlls.ts";
import { Win32Code } from "./errors.ts";
import { Transfer } from "./transfer.ts";

const ENABLE_ECHO_INPUT = 4;
const KEY_EVENT = 1;
const RETURN = 13;

/** `INPUT_RECORD` for a key, in 16-bit words. */
enum InputRecord {
  eventType = 0,
  keyDown = 2,
  unicodeChar = 7,
  size = 10,
}

export const isConsole = (win32: Win32, handle: number): boolean =>
  win32.call(Kernel32.GetConsoleMode, handle, new Uint32Array(1));

export class ConsoleFile extends OpenFile {
  private reading: Transfer | undefined = undefined;
  /** What one reader's call has brought, and another with a smaller buffer has left. */
  private readonly rest = new ByteQueue();

  constructor(
    private readonly win32: Win32,
    readonly handle: number,
    private readonly isStandard: boolean,
  ) {
    super();
  }

  override get counterpart(): Counterpart {
    return "another process";
  }

  override get isTerminal(): boolean {
    return true;
  }

  override setEcho(isOn: boolean): boolean {
    const mode = new Uint32Array(1);
    this.win32.check(Kernel32.GetConsoleMode, this.handle, mode);
    this.win32.check(
      Kernel32.SetConsoleMode,
      this.handle,
      isOn ? mode[0] | ENABLE_ECHO_INPUT : mode[0] & ~ENABLE_ECHO_INPUT,
    );
    return (mode[0] & ENABLE_ECHO_INPUT) !== 0;
  }

  /** The keys that have been pressed, up to the last Return. */
  override available(): number {
    const count = new Uint32Array(1);
    if (!this.win32.call(Kernel32.GetNumberOfConsoleInputEvents, this.handle, count) || count[0] === 0)
      return this.rest.length;
    const records = new Uint16Array(count[0] * InputRecord.size);
    this.win32.check(Kernel32.PeekConsoleInputW, this.handle, records, count[0], count);
    const keys: number[] = [];
    for (let at = 0; at < count[0] * InputRecord.size; at += InputRecord.size)
      if (records[at + InputRecord.eventType] === KEY_EVENT && records[at + InputRecord.keyDown] !== 0)
        keys.push(records[at + InputRecord.unicodeChar]);
    return this.rest.length + keys.lastIndexOf(RETURN) + 1;
  }

  override read(into: Uint8Array): number {
    if (this.rest.length > 0 || into.length === 0) return this.rest.take(into);
    if (this.reading === undefined) {
      this.reading = new Transfer(this.win32, this, this.handle, new Uint8Array(into.length));
      void this.reading.startAside("read");
    }
    const { reading } = this;
    if (!reading.isDone) return WOULD_BLOCK;
    this.reading = undefined;
    try {
      const count = reading.finish();
      if (count > 0) this.rest.push(reading.bytes.subarray(0, count));
    } catch (caught) {
      // Ctrl-C ends a read, and `java.exe` takes that for the end of the input.
      if (!(caught instanceof Win32Error) || caught.code !== Win32Code.operationAborted) throw caught;
    }
    return this.rest.take(into);
  }

  override write(from: Uint8Array): number {
    const count = new Uint32Array(1);
    this.win32.check(Kernel32.WriteFile, this.handle, from, from.length, count, null);
    return count[0];
  }

  /** With no read under way it counts as ready, so that a waiting thread begins one. */
  poll(): Poll {
    return (this.reading?.isDone ?? true) ? Poll.in | Poll.out : Poll.out;
  }

  protected override close(): void {
    this.reading?.cancel();
    if (!this.isStandard) this.win32.call(Kernel32.CloseHandle, this.handle);
  }
}
