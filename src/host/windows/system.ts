// One VM's way to Windows's files, pipes, sockets and children.
import type { Host } from "../host.ts";
import type { Family } from "../net/addresses.ts";
import type { Socket, SocketType } from "../net/socket.ts";
import { NodeSystem } from "../node/imitation/system.ts";
import type { Child, Command } from "../posix/children.ts";
import { SystemError } from "../posix/errors.ts";
import type { Epoll } from "../posix/event-files.ts";
import type { FileStatus, Open } from "../posix/file-system.ts";
import { PipeEnd } from "../posix/memory-pipe.ts";
import type { OpenFile } from "../posix/open-file.ts";
import type { System } from "../posix/system.ts";
import type { Win32 } from "../win32/api.ts";
import { HandleFile, standardHandle } from "../win32/handle-file.ts";
import type { Win32System } from "../win32/system.ts";

/** For the calls that only the Unix build of the library makes. */
function unsupported(): never {
  throw new SystemError("ENOTSUP");
}

export class WindowsSystem implements Win32System {
  readonly kernel = undefined;
  readonly inotify = unsupported;
  readonly setLock = unsupported;
  readonly setTimes = unsupported;
  readonly mapOver = unsupported;
  readonly syncMapping = unsupported;
  private readonly win32: Win32;
  private readonly imitation: System;

  constructor(host: Host) {
    this.win32 = host.win32;
    this.imitation = new NodeSystem(host);
  }

  /** The library opens its files by handle, so `hostFd` is that of a standard stream. */
  fileFor(hostFd: number, status: FileStatus, flags: Open | undefined): OpenFile {
    if (hostFd === 0 && !status.isFile()) return this.imitation.fileFor(hostFd, status, flags);
    return new HandleFile(this.win32, standardHandle(this.win32, hostFd), true);
  }

  fileForHandle(handle: number): OpenFile {
    return new HandleFile(this.win32, handle);
  }

  pipe(): [OpenFile, OpenFile] {
    return PipeEnd.pair();
  }

  startChild(command: Command): Child | Promise<never> {
    return this.imitation.startChild(command);
  }

  eventCounter(): OpenFile {
    return this.imitation.eventCounter();
  }

  epoll(): Epoll {
    return this.imitation.epoll();
  }

  socket(family: Family, type: SocketType): Socket {
    return this.imitation.socket(family, type);
  }

  adoptSocket(): undefined {
    return undefined;
  }

  dispose(): void {}
}
