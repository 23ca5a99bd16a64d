import { SystemError } from "../posix/errors.ts";
import { OpenFile } from "../posix/open-file.ts";
import type { Endpoint, Family } from "./addresses.ts";

/** Linux's numbers: the level in the high byte, and the name in the low one. */
export enum SocketOption {
  typeOfService = 0x0001,
  timeToLive4 = 0x0002,
  mtuDiscovery4 = 0x000a,
  multicastInterface4 = 0x0020,
  multicastTtl4 = 0x0021,
  multicastLoop4 = 0x0022,
  multicastAll4 = 0x0031,
  reuseAddress = 0x0102,
  type = 0x0103,
  error = 0x0104,
  broadcast = 0x0106,
  sendBuffer = 0x0107,
  receiveBuffer = 0x0108,
  keepAlive = 0x0109,
  urgentInline = 0x010a,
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
  mtuDiscovery6 = 0x2917,
  ipv6Only = 0x291a,
  multicastAll6 = 0x291d,
  trafficClass6 = 0x2943,
  // Only Windows has these.
  exclusiveAddress = 0xff01,
  dontFragment4 = 0xff02,
  dontFragment6 = 0xff03,
}

export enum SocketType {
  stream = 1,
  datagram = 2,
}

/** Where a Unix-domain socket lives. */
export interface SocketPath {
  /** As the program named it. */
  readonly name: Uint8Array;
  /** Where this process finds it. */
  readonly file: Buffer;
}

export interface Arrival {
  readonly length: number;
  readonly sender: Endpoint;
}

export interface Membership {
  readonly group: Uint8Array;
  /** An address for IPv4, and an index for IPv6. */
  readonly via: Uint8Array | number;
  readonly source: Uint8Array | undefined;
}

export type MembershipChange = "join" | "drop" | "block" | "unblock";

/** A call that only Node's event loop can finish gives a promise. */
export type Pending<Result = undefined> = Result | Promise<Result>;

/** The size of `sun_path`, less its terminator and one byte that Java spares. Darwin's and the BSDs' are the shorter. */
const MAX_PATH = process.platform === "linux" || process.platform === "win32" ? 106 : 102;

export function checkSocketPath({ file }: SocketPath): void {
  if (file.length > MAX_PATH) throw new SystemError("ENAMETOOLONG");
}

function unsupported(): never {
  throw new SystemError("ENOTSUP");
}

/** A socket of any family and type. The calls that its type lacks fail with ENOTSUP. */
export abstract class Socket extends OpenFile {
  /** Where a Unix-domain socket is bound, and where its peer is. Either may have no name. */
  path: Uint8Array = new Uint8Array(0);
  peerPath: Uint8Array = this.path;

  constructor(
    readonly family: Family,
    readonly type: SocketType,
  ) {
    super();
  }

  abstract get isConnected(): boolean;
  abstract get local(): Endpoint;
  abstract get remote(): Endpoint;
  abstract bind(address: Endpoint | SocketPath): Pending;
  /** Tells whether that is done. If not, the socket is ready for output once it has succeeded or failed. */
  abstract connect(target: Endpoint | SocketPath): Pending<boolean>;
  /** Throws the pending error, SO_ERROR, once. */
  abstract checkError(): void;
  /** A linger of -1 is off, and a buffer's size is what a program can fill. */
  abstract getOption(option: SocketOption): number;
  abstract setOption(option: SocketOption, value: number): void;

  listen(_backlog: number): Pending {
    unsupported();
  }

  /** The oldest connection that waits. */
  accept(): Socket | undefined {
    unsupported();
  }

  shutDown(_half: "input" | "output"): void {
    unsupported();
  }

  /** Returns 1 or `WOULD_BLOCK`. */
  sendUrgent(_byte: number): number {
    unsupported();
  }

  /** Throws away the urgent data that waits, and tells whether there was any. */
  discardUrgent(): boolean {
    unsupported();
  }

  peerCredentials(): { user: number; group: number } {
    unsupported();
  }

  /** Sends a datagram, and returns its size or `WOULD_BLOCK`. A connected socket needs no `target`. */
  send(_bytes: Uint8Array, _target?: Endpoint): Pending<number> {
    unsupported();
  }

  /** Takes the oldest datagram. What does not fit is lost. */
  receive(_into: Uint8Array): Arrival | undefined {
    unsupported();
  }

  disconnect(): void {
    unsupported();
  }

  changeMembership(_change: MembershipChange, _membership: Membership): void {
    unsupported();
  }
}
