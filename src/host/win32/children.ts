// Starts child processes.

import type { OpenFile } from "../posix/open-file.ts";
import type { Win32 } from "./api.ts";
import { CURRENT_PROCESS, DUPLICATE_SAME_ACCESS, STARTF_USESTDHANDLES } from "./constants.ts";
import { Kernel32 } from "./dlls.ts";
import { standardHandle } from "./handle-file.ts";
import { makePipe, type PipeFile } from "./pipes.ts";
import { ProcessFile } from "./processes.ts";

const CREATE_UNICODE_ENVIRONMENT = 0x400;
const EXTENDED_STARTUPINFO_PRESENT = 0x80000;
const CREATE_NO_WINDOW = 0x8000000;
const PROC_THREAD_ATTRIBUTE_HANDLE_LIST = 0x20002;
/** Room enough for a list of one attribute. */
const ATTRIBUTES_SIZE = 256;

/** `STARTUPINFOEXW`, in 64-bit words. The flags are the upper half of theirs. */
enum StartupInfo {
  length = 0,
  flags = 7,
  standardHandles = 10,
  attributes = 13,
  size = 14,
}

/** `PROCESS_INFORMATION`, in 64-bit words. */
enum ProcessInformation {
  process = 0,
  thread = 1,
  size = 3,
}

export interface WindowsCommand {
  readonly line: string;
  /** Each `NAME=value` ends in a zero, as the whole does. Undefined for the process's own. */
  readonly environment: string | undefined;
  readonly folder: string | undefined;
  /**
   * The child's input, output and error: a handle, a file that has none, or `undefined` to ask for a pipe. With only
   * two, errors go to the output.
   */
  readonly streams: readonly (number | OpenFile | undefined)[];
  /** Whether our end of the output's pipe may become another child's input, for which it must not be overlapped. */
  readonly passesOutputOn: boolean;
}

/** An inheritable copy. A process without a standard stream has 0 for it, and its child then has too. */
function copyForChild(win32: Win32, handle: number): number {
  const copy = new BigInt64Array(1);
  win32.call(Kernel32.DuplicateHandle, CURRENT_PROCESS, handle, CURRENT_PROCESS, copy, 0, true, DUPLICATE_SAME_ACCESS);
  return Number(copy[0]);
}

/** A child that shares none of our streams gets a console of its own, and no window for it. */
function sharesConsole(win32: Win32, { streams }: WindowsCommand): boolean {
  const isOurs = streams.some((stream, fd) => stream === standardHandle(win32, fd));
  return isOurs && win32.call(Kernel32.GetConsoleWindow) !== 0;
}

/** The child inherits `handles` as its standard streams, and no other. Returns the process's handle. */
function createProcess(win32: Win32, command: WindowsCommand, handles: readonly number[]): number {
  const inherited = BigInt64Array.from(handles.filter(Boolean), BigInt);
  const attributes = new Uint8Array(ATTRIBUTES_SIZE);
  win32.check(Kernel32.InitializeProcThreadAttributeList, attributes, 1, 0, BigUint64Array.of(BigInt(ATTRIBUTES_SIZE)));
  try {
    const list = [PROC_THREAD_ATTRIBUTE_HANDLE_LIST, inherited, inherited.byteLength] as const;
    if (inherited.length > 0) win32.check(Kernel32.UpdateProcThreadAttribute, attributes, 0, ...list, 0, 0);
    const startup = new BigInt64Array(StartupInfo.size);
    startup[StartupInfo.length] = BigInt(startup.byteLength);
    startup[StartupInfo.flags] = BigInt(STARTF_USESTDHANDLES) << 32n;
    startup.set([handles[0], handles[1], handles[2] ?? handles[1]].map(BigInt), StartupInfo.standardHandles);
    startup[StartupInfo.attributes] = BigInt(win32.addressOf(attributes));
    const flags =
      CREATE_UNICODE_ENVIRONMENT |
      EXTENDED_STARTUPINFO_PRESENT |
      (sharesConsole(win32, command) ? 0 : CREATE_NO_WINDOW);
    const line = Buffer.from(`${command.line}\0`, "utf16le");
    const environment = command.environment === undefined ? null : Buffer.from(command.environment, "utf16le");
    const result = new BigInt64Array(ProcessInformation.size);
    const folder = command.folder ?? null;
    const inherits = inherited.length > 0;
    win32.check(Kernel32.CreateProcessW, null, line, 0, 0, inherits, flags, environment, folder, startup, result);
    win32.call(Kernel32.CloseHandle, Number(result[ProcessInformation.thread]));
    return Number(result[ProcessInformation.process]);
  } finally {
    win32.call(Kernel32.DeleteProcThreadAttributeList, attributes);
    // The list has pointed into this array, which had to live until now.
    inherited.fill(0n);
  }
}

/** The child is retained once. `ends` are ours of all its pipes, also of those that are copied and so not among its `pipes`. */
export function startChild(win32: Win32, command: WindowsCommand): { child: ProcessFile; ends: PipeFile[] } {
  const theirs: number[] = [];
  const ours: (PipeFile | undefined)[] = [];
  try {
    for (const [fd, stream] of command.streams.entries()) {
      if (typeof stream === "number") {
        theirs.push(copyForChild(win32, stream));
        ours.push(undefined);
        continue;
      }
      const pipe = makePipe(win32, fd === 0 ? "write" : "read", fd !== 1 || !command.passesOutputOn);
      ours.push(pipe.ours);
      theirs.push(copyForChild(win32, pipe.theirs));
      win32.call(Kernel32.CloseHandle, pipe.theirs);
    }
    const child = new ProcessFile(win32, createProcess(win32, command, theirs)).retain();
    const copied = command.streams.map((stream) => (typeof stream === "number" ? undefined : stream));
    // The copying of input stops when the child ends, of which the child's watchers have to hear.
    if (copied[0] !== undefined) win32.reactor.watchHandle(child, child.handle);
    const ends = ours.splice(0);
    return { child: child.connect(copied, ends), ends: ends.filter((end) => end !== undefined) };
  } finally {
    for (const handle of theirs) if (handle !== 0) win32.call(Kernel32.CloseHandle, handle);
    for (const pipe of ours) pipe?.retain().release();
  }
}
