// One VM's way to Windows's files, pipes, sockets and children.

import type { Host } from "../host.ts";
import type { Family } from "../net/addresses.ts";
import type { Socket, SocketType } from "../net/socket.ts";
import { NodeSystem } from "../node/imitation/system.ts";
import { SystemError } from "../posix/errors.ts";
import type { Epoll } from "../posix/event-files.ts";
import { PipeEnd } from "../posix/memory-pipe.ts";
import type { OpenFile } from "../posix/open-file.ts";
import type { KernelCalls, System } from "../posix/system.ts";
import type { Win32 } from "../win32/api.ts";
import { ConsoleFile, isConsole } from "../win32/console.ts";
import { Kernel32 } from "../win32/dlls.ts";
import { FileType, HandleFile, standardHandle } from "../win32/handle-file.ts";
import { PipeFile } from "../win32/pipes.ts";
import type { Win32System } from "../win32/system.ts";
import { ReactorEpoll } from "./net/epoll.ts";
import { WinsockResolver } from "./net/resolver.ts";
import { WinsockSockets } from "./net/socket.ts";

/** For the calls that only the Unix build of the library makes. */
function unsupported(): never {
  throw new SystemError("ENOTSUP");
}

const kernelCalls = (win32: Win32): KernelCalls => ({
  deliverEvents: (milliseconds) => win32.reactor.deliver(milliseconds),
  get resolver() {
    return new WinsockResolver(win32, true);
  },
  unix: undefined,
});

export class WindowsSystem implements Win32System {
  readonly kernel: KernelCalls;
  readonly inotify = unsupported;
  readonly startChild = unsupported;
  readonly setLock = unsupported;
  readonly setTimes = unsupported;
  readonly mapOver = unsupported;
  readonly syncMapping = unsupported;
  private readonly win32: Win32;
  private readonly imitation: System;
  private sockets: WinsockSockets | undefined = undefined;

  constructor(host: Host) {
    this.win32 = host.win32;
    this.imitation = new NodeSystem(host);
    this.kernel = kernelCalls(host.win32);
  }

  /** The library opens its files by handle, so `hostFd` is that of a standard stream. */
  fileFor(hostFd: number): OpenFile {
    return this.fileForHandle(standardHandle(this.win32, hostFd), true);
  }

  fileForHandle(handle: number, isStandard = false): OpenFile {
    const { win32 } = this;
    const type = win32.call(Kernel32.GetFileType, handle);
    if (type === FileType.pipe) return new PipeFile(win32, handle, isStandard ? "standard" : "blocking");
    if (type === FileType.character && isConsole(win32, handle)) return new ConsoleFile(win32, handle, isStandard);
    return new HandleFile(win32, handle, isStandard);
  }

  pipe(): [OpenFile, OpenFile] {
    return PipeEnd.pair();
  }

  eventCounter(): OpenFile {
    return this.imitation.eventCounter();
  }

  epoll(): Epoll {
    return new ReactorEpoll(this.win32.reactor);
  }

  socket(family: Family, type: SocketType): Socket {
    this.sockets ??= new WinsockSockets(this.win32);
    return this.sockets.create(family, type);
  }

  adoptSocket(): undefined {
    return undefined;
  }

  dispose(): void {
    this.win32.reactor.dispose();
  }
}
