// The system calls that Node lacks, or has only behind its event loop. `linux/` makes them of the kernel itself, and
// `node/imitation/` imitates them on every other host.

import type { Family } from "../net/addresses.ts";
import type { Resolver } from "../net/network.ts";
import type { Socket, SocketType } from "../net/socket.ts";
import type { Child, Command } from "./children.ts";
import type { DiskFile } from "./disk-file.ts";
import type { Epoll, Inotify } from "./event-files.ts";
import type { FileStatus, HostPath, Open } from "./file-system.ts";
import type { OpenFile } from "./open-file.ts";

/** With Linux's numbers. */
export enum LockType {
  shared,
  exclusive,
  none,
}

export type MapMode = "read" | "shared" | "private";

/** Since 1970, in nanoseconds. */
export interface FileTimes {
  readonly accessed: bigint;
  readonly modified: bigint;
}

/** What Node cannot imitate. */
export interface KernelCalls {
  /** Tells the watchers of the files that have become ready, waiting up to `milliseconds` for the first. */
  deliverEvents(milliseconds: number): void;
  /** Unlike Node's, this resolver needs no event loop, and stops the process while it works. */
  readonly resolver: Resolver;
  /** Undefined on Windows. */
  readonly unix: UnixCalls | undefined;
}

/** Those of a kernel's calls that only Unix has. */
export interface UnixCalls {
  /** Child processes will ignore the signal too. */
  ignoreSignal(number: number): void;
  /** Whether the process was started with the signal ignored. It has to be asked before the signal is handled. */
  wasSignalIgnored(number: number): boolean;
  makeNode(path: Uint8Array, mode: number, device: bigint): void;
  getAttribute(fd: number, name: Uint8Array, into: Uint8Array): number;
  setAttribute(fd: number, name: Uint8Array, value: Uint8Array): void;
  removeAttribute(fd: number, name: Uint8Array): void;
  listAttributes(fd: number, into: Uint8Array): number;
}

/** One VM's way to the operating system. No method waits for another process. */
export interface System {
  /** Without these, the news of sockets and pipes arrives only when Node's event loop turns. */
  readonly kernel: KernelCalls | undefined;

  /** Takes over a descriptor that `FileSystem.open` has given, or one inherited, which has no `flags`. */
  fileFor(hostFd: number, status: FileStatus, flags: Open | undefined): OpenFile;
  /** The reading end, then the writing end. */
  pipe(): [OpenFile, OpenFile];
  /** Linux's eventfd. */
  eventCounter(): OpenFile;
  epoll(): Epoll;
  inotify(): Inotify;
  socket(family: Family, type: SocketType): Socket;
  /** An inherited descriptor as a socket, if it is one. */
  adoptSocket(file: OpenFile): Socket | Promise<Socket> | undefined;
  /** Node tells the reason for some failures only later. The child does not keep this process alive. */
  startChild(command: Command): Child | Promise<never>;

  /** Sets a POSIX record lock, unless another process is in the way. A `length` of 0 reaches to any end. */
  setLock(file: DiskFile, type: LockType, start: bigint, length: bigint): boolean;
  /** `target` is a path or one of the process's descriptors. */
  setTimes(target: HostPath | number, times: FileTimes, followsLinks: boolean): void;
  /** Makes `memory`, which is whole pages, show a part of a file. The result undoes that. */
  mapOver(memory: Uint8Array, file: DiskFile, position: number, mode: MapMode): () => void;
  /** Brings the changes in a part of a mapping to the disk. */
  syncMapping(memory: Uint8Array): void;

  dispose(): void;
}
