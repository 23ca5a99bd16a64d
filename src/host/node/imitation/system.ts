// POSIX as far as Node's own calls can imitate it, for the hosts whose kernel is out of reach. Descriptors of sockets
// and pipes are Node's streams here, so their news arrives only when the event loop turns.

import { futimesSync, lutimesSync, utimesSync } from "node:fs";
import type { Host } from "../../host.ts";
import type { Family } from "../../net/addresses.ts";
import { type Socket, SocketType } from "../../net/socket.ts";
import type { DiskFile } from "../../posix/disk-file.ts";
import type { Epoll, Inotify } from "../../posix/event-files.ts";
import type { FileStatus, HostPath, Open } from "../../posix/file-system.ts";
import { PipeEnd } from "../../posix/memory-pipe.ts";
import type { OpenFile } from "../../posix/open-file.ts";
import type { FileTimes, MapMode, System } from "../../posix/system.ts";
import { startChild } from "./children.ts";
import { DatagramSocket } from "./datagram-socket.ts";
import { NodeDiskFile } from "./disk-file.ts";
import { EventCounter, NodeEpoll } from "./epoll.ts";
import { FileCopies } from "./file-copies.ts";
import { respectListedLocks } from "./file-locks.ts";
import { NodeInotify, type Observer, observeEvents } from "./inotify.ts";
import { SpecialFile } from "./special-file.ts";
import { StreamSocket } from "./stream-socket.ts";

const BILLION = 1_000_000_000n;

/**
 * Node takes a time in seconds, as a double, and rounds it toward zero: to a microsecond before Node 22, and then to a
 * nanosecond. So this is the nearest double that is no closer to zero. Only a string may be negative.
 */
function secondsOf(nanoseconds: bigint): string {
  const size = nanoseconds < 0n ? -nanoseconds : nanoseconds;
  const [whole, rest] = [Number(size / BILLION), Number(size % BILLION)];
  const nearest = whole + rest / 1e9;
  const seconds = (nearest - whole) * 1e9 < rest ? nearest * (1 + Number.EPSILON) : nearest;
  return `${nanoseconds < 0n ? -seconds : seconds}`;
}

export class NodeSystem implements System {
  readonly kernel = undefined;
  readonly startChild = startChild;
  private readonly copies = new FileCopies();

  constructor(
    private readonly host: Pick<Host, "network">,
    readonly setLock: System["setLock"] = respectListedLocks,
    private readonly observe: Observer = observeEvents,
  ) {}

  fileFor(hostFd: number, status: FileStatus, flags: Open | undefined): OpenFile {
    const mayWait = status.isFIFO() || status.isSocket() || status.isCharacterDevice();
    return mayWait ? new SpecialFile(hostFd, status, flags) : new NodeDiskFile(hostFd, status, flags, this.copies);
  }

  pipe(): [OpenFile, OpenFile] {
    return PipeEnd.pair();
  }

  eventCounter(): OpenFile {
    return new EventCounter();
  }

  epoll(): Epoll {
    return new NodeEpoll();
  }

  inotify(): Inotify {
    return new NodeInotify(this.observe);
  }

  socket(family: Family, type: SocketType): Socket {
    return type === SocketType.stream ? new StreamSocket(family, type) : new DatagramSocket(family, this.host.network);
  }

  adoptSocket(file: OpenFile): Promise<Socket> | undefined {
    return file instanceof SpecialFile && file.status.isSocket() ? StreamSocket.adopt(file.hostFd) : undefined;
  }

  setTimes(target: HostPath | number, { accessed, modified }: FileTimes, followsLinks: boolean): void {
    const times = [secondsOf(accessed), secondsOf(modified)] as const;
    if (typeof target === "number") futimesSync(target, ...times);
    else (followsLinks ? utimesSync : lutimesSync)(target, ...times);
  }

  mapOver(memory: Uint8Array, file: DiskFile, position: number, mode: MapMode): () => void {
    return this.copies.add(file, position, memory, mode);
  }

  syncMapping(memory: Uint8Array): void {
    this.copies.sync(memory);
  }

  dispose(): void {}
}
