import { closeSync } from "node:fs";
import { attempt, SystemError } from "../posix/errors.ts";
import type { Libc } from "../posix/libc.ts";
import { OpenFile } from "../posix/open-file.ts";
import { type Endpoint, encodeEndpoint, Family } from "./addresses.ts";

/** Linux's numbers: the level in the high byte, and the name in the low one. */
export enum SocketOption {
  typeOfService = 0x0001,
  timeToLive4 = 0x0002,
  multicastInterface4 = 0x0020,
  multicastTtl4 = 0x0021,
  multicastLoop4 = 0x0022,
  multicastAll4 = 0x0031,
  reuseAddress = 0x0102,
  broadcast = 0x0106,
  sendBuffer = 0x0107,
  receiveBuffer = 0x0108,
  keepAlive = 0x0109,
  linger = 0x010d,
  peerCredentials = 0x0111,
  incomingNapiId = 0x0138,
  noDelay = 0x0601,
  keepIdle = 0x0604,
  keepInterval = 0x0605,
  keepCount = 0x0606,
  quickAck = 0x060c,
  hops6 = 0x2910,
  multicastInterface6 = 0x2911,
  multicastHops6 = 0x2912,
  multicastLoop6 = 0x2913,
  ipv6Only = 0x291a,
}

export enum SocketType {
  stream = 1,
  datagram = 2,
}

const SOCK_CLOEXEC = 0x80000;

/** Linux's, for when the kernel cannot be asked. */
function defaultOf(option: SocketOption): number {
  switch (option) {
    case SocketOption.sendBuffer:
    case SocketOption.receiveBuffer:
      return 106496;
    case SocketOption.linger:
      return -1;
    case SocketOption.keepIdle:
      return 7200;
    case SocketOption.keepInterval:
      return 75;
    case SocketOption.keepCount:
      return 9;
    case SocketOption.quickAck:
    case SocketOption.multicastTtl4:
    case SocketOption.multicastLoop4:
    case SocketOption.multicastHops6:
    case SocketOption.multicastLoop6:
      return 1;
    default:
      return 0;
  }
}

/**
 * A socket over one of Node's. Node makes the kernel's socket only when it binds or connects, so options wait here
 * until then. With a C library they all reach the kernel; without one, only those that Node has a method for.
 */
export abstract class Socket extends OpenFile {
  protected readonly options = new Map<SocketOption, number>();
  /** SO_ERROR. */
  protected error: SystemError | undefined = undefined;

  constructor(
    readonly family: Family,
    protected readonly libc: Libc | undefined,
  ) {
    super();
  }

  abstract get local(): Endpoint;
  abstract get remote(): Endpoint;
  abstract bind(endpoint: Endpoint): Promise<void> | undefined;

  /** The kernel's socket, or -1 if there is none or Node hides it. */
  protected abstract get fd(): number;

  /** Sets an option through Node, if it can. */
  protected abstract configure(option: SocketOption, value: number): void;

  setOption(option: SocketOption, value: number): void {
    if (this.libc !== undefined && this.fd >= 0) setKernelOption(this.libc, this.fd, option, value);
    else this.configure(option, value);
    this.options.set(option, value);
  }

  getOption(option: SocketOption): number {
    const known = this.options.get(option);
    if (known !== undefined) return known;
    if (this.libc === undefined || this.fd < 0) return defaultOf(option);
    const [value, seconds] = this.kernelOption(option);
    if (option === SocketOption.linger) return value === 0 ? -1 : seconds;
    // Linux doubles a buffer's size, to have room for its own records.
    return option === SocketOption.sendBuffer || option === SocketOption.receiveBuffer ? value >> 1 : value;
  }

  kernelOption(option: SocketOption): Int32Array {
    if (this.libc === undefined) throw new SystemError("ENOTSUP");
    const value = new Int32Array(3);
    const parameters = [this.fd, option >> 8, option & 0xff, value, Int32Array.of(value.byteLength)];
    this.libc.call("int getsockopt(int, int, int, void *, void *)", ...parameters);
    return value;
  }

  /** Throws the pending error, once. */
  checkError(): void {
    const { error } = this;
    this.error = undefined;
    if (error !== undefined) throw error;
  }

  /** Called when the kernel's socket has come to be. An option that it refuses is past reporting. */
  protected applyOptions(): void {
    for (const [option, value] of this.options) attempt(() => this.setOption(option, value));
  }

  /** A bound descriptor for Node to adopt, since some options only count if they are set before binding. */
  protected bindInKernel(libc: Libc, type: SocketType, endpoint: Endpoint): number {
    const address = encodeEndpoint(endpoint, this.family);
    const fd = libc.call("int socket(int, int, int)", this.family, type | SOCK_CLOEXEC, 0);
    try {
      if (this.family === Family.ipv6) setKernelOption(libc, fd, SocketOption.ipv6Only, 0);
      for (const [option, value] of this.options) attempt(() => setKernelOption(libc, fd, option, value));
      libc.call("int bind(int, void *, int)", fd, address, address.length);
      return fd;
    } catch (caught) {
      closeSync(fd);
      throw caught;
    }
  }
}

function setKernelOption(libc: Libc, fd: number, option: SocketOption, value: number): void {
  const words = option === SocketOption.linger ? Int32Array.of(Number(value >= 0), value) : Int32Array.of(value);
  libc.call("int setsockopt(int, int, int, void *, int)", fd, option >> 8, option & 0xff, words, words.byteLength);
}
