// TCP and Unix-domain sockets.
import { existsSync, renameSync, statSync } from "node:fs";
import type { Server, SocketConnectOpts, Socket as Stream } from "node:net";
import { dirname } from "node:path";
import { getSystemErrorName } from "node:util";
import { type Endpoint, Family, wildcardOf } from "../../net/addresses.ts";
import { checkSocketPath, SocketOption, type SocketPath, SocketType } from "../../net/socket.ts";
import { attempt, SystemError, succeeds, systemErrorOf } from "../../posix/errors.ts";
import { Poll, WOULD_BLOCK } from "../../posix/open-file.ts";
import { endpointOf, hostOf } from "../net/endpoints.ts";
import { NodeSocket } from "./socket.ts";
import { descriptorOf, StreamReader } from "./stream-reader.ts";
import { StreamWriter } from "./stream-writer.ts";

const READ_AHEAD = 65536;

/** libuv's socket. Node's public classes cannot bind without also listening or connecting. */
interface Handle {
  readonly fd: number;
  /** These two return a status of libuv's. Only TCP has them. */
  getsockname?(into: Name): number;
  getpeername?(into: Name): number;
  close(): void;
}

interface Name {
  address: string;
  port: number;
}

type Net = typeof import("node:net") & {
  _createServerHandle(address: string | null, port: number, type: number, fd?: number): Handle | number;
};

const net = (): Net => require("node:net");

/** libuv's statuses are negative, and numbered by the host. */
const errorOfStatus = (status: number): SystemError | undefined =>
  systemErrorOf({ code: getSystemErrorName(status), errno: status });

function createHandle(...parameters: Parameters<Net["_createServerHandle"]>): Handle {
  const handle = net()._createServerHandle(...parameters);
  if (typeof handle === "number") throw errorOfStatus(handle);
  return handle;
}

export class StreamSocket extends NodeSocket {
  private state: "idle" | "listening" | "connecting" | "connected" | "failed" = "idle";
  /** From binding until Node's server or stream takes it over. */
  private handle: Handle | undefined = undefined;
  private server: Server | undefined = undefined;
  /** Node accepts connections as they come. */
  private readonly accepted: StreamSocket[] = [];
  private stream: Stream | undefined = undefined;
  private reader: StreamReader | undefined = undefined;
  private writer: StreamWriter | undefined = undefined;
  /** The file that binding made. */
  private file: string | undefined = undefined;
  /** Node forgets these when a connection ends. */
  private localEndpoint: Endpoint | undefined = undefined;
  private remoteEndpoint: Endpoint | undefined = undefined;

  /** Takes over a stream socket that the process inherited. It is either connected or listening. */
  static async adopt(fd: number): Promise<StreamSocket> {
    const handle = createHandle(null, 0, 0, fd);
    const name = { address: "", port: 0 };
    handle.getsockname?.(name);
    const family = name.address === "" ? Family.unix : name.address.includes(":") ? Family.ipv6 : Family.ipv4;
    const socket = new StreamSocket(family, SocketType.stream);
    socket.keep(handle);
    if (handle.getpeername?.(name)) await socket.listen(0);
    else socket.establish(socket.createStream());
    return socket;
  }

  override get hostFd(): number {
    return this.fd >= 0 ? this.fd : super.hostFd;
  }

  get isConnected(): boolean {
    return this.state === "connected";
  }

  private get isConnecting(): boolean {
    return this.state === "connecting";
  }

  get local(): Endpoint {
    return this.localEndpoint ?? wildcardOf(this.family);
  }

  get remote(): Endpoint {
    if (this.remoteEndpoint === undefined) throw new SystemError("ENOTCONN");
    return this.remoteEndpoint;
  }

  bind(address: Endpoint | SocketPath): undefined {
    const { family } = this;
    if (this.handle !== undefined || this.state !== "idle") throw new SystemError("EINVAL");
    if (!("name" in address)) {
      this.keep(createHandle(hostOf(address, family), address.port, family === Family.ipv6 ? 6 : 4));
      return;
    }
    checkSocketPath(address);
    const file = `${address.file}`;
    // libuv would report a missing folder as EACCES.
    statSync(dirname(file));
    this.keep(createHandle(file, -1, -1));
    this.path = address.name;
    this.file = file;
  }

  override async listen(backlog: number): Promise<undefined> {
    if (this.state === "listening") return;
    if (this.state !== "idle") throw new SystemError("EINVAL");
    if (this.handle === undefined) this.bind(this.local);
    const server = net().createServer({ allowHalfOpen: true, pauseOnConnect: true }, (stream) => {
      const socket = new StreamSocket(this.family, this.type);
      socket.path = this.path;
      for (const [option, value] of this.options) socket.options.set(option, value);
      socket.establish(stream.unref());
      this.accepted.push(socket);
      this.notify();
    });
    this.server = server.unref();
    this.state = "listening";
    await new Promise<void>((resolve, reject) => {
      server.on("error", reject).on("close", resolve).listen(this.handle, backlog, resolve);
    });
  }

  override accept(): StreamSocket | undefined {
    if (this.state !== "listening") throw new SystemError("EINVAL");
    return this.accepted.shift();
  }

  connect(target: Endpoint | SocketPath): boolean {
    if (this.state !== "idle") throw new SystemError(this.isConnecting ? "EALREADY" : "EISCONN");
    if ("name" in target) checkSocketPath(target);
    const options: SocketConnectOpts =
      "name" in target ? { path: `${target.file}` } : { host: hostOf(target, this.family), port: target.port };
    const stream = this.createStream();
    this.stream = stream;
    this.state = "connecting";
    stream.on("error", (error) => {
      if (!this.isConnecting) return;
      this.state = "failed";
      this.error = systemErrorOf(error) ?? new SystemError("EIO");
      this.notify();
    });
    stream.connect(options, () => this.establish(stream)).unref();
    return false;
  }

  override read(into: Uint8Array): number {
    return this.reader?.read(into) ?? this.unconnected("ENOTCONN");
  }

  override write(from: Uint8Array): number {
    return this.writer?.write(from) ?? this.unconnected("EPIPE");
  }

  override available(): number {
    return this.reader?.available() ?? 0;
  }

  override shutDown(half: "input" | "output"): void {
    if (half === "input") this.reader?.end();
    else this.writer?.shutDown();
  }

  poll(): Poll {
    switch (this.state) {
      case "connected":
        return (this.reader as StreamReader).poll() | (this.writer?.isFull ? Poll.none : Poll.out);
      case "listening":
        return this.accepted.length > 0 ? Poll.in : Poll.none;
      case "connecting":
        return Poll.none;
      case "failed":
        return Poll.in | Poll.out | Poll.error | Poll.hangUp;
      case "idle":
        return Poll.out | Poll.hangUp;
    }
  }

  private get fd(): number {
    return this.stream === undefined ? (this.handle?.fd ?? -1) : descriptorOf(this.stream);
  }

  protected configure(option: SocketOption, value: number): void {
    const stream = this.isConnected ? this.stream : undefined;
    if (option === SocketOption.noDelay) stream?.setNoDelay(value !== 0);
    else if (option === SocketOption.keepAlive)
      stream?.setKeepAlive(value !== 0, 1000 * this.getOption(SocketOption.keepIdle));
  }

  protected override close(): void {
    const { file, stream, server, writer } = this;
    // libuv removes the file of a socket that it bound, where Java leaves that to the program.
    const aside = `${file}.${process.pid}~`;
    const isAside = file !== undefined && existsSync(file) && succeeds(() => renameSync(file, aside));
    const isAbortive = this.options.get(SocketOption.linger) === 0 && this.family !== Family.unix;
    if (server?.listening) server.close();
    else if (stream === undefined) this.handle?.close();
    else if (writer === undefined || stream.destroyed) stream.destroy();
    else if (isAbortive && !stream.writableEnded) stream.resetAndDestroy();
    else writer.close();
    if (isAside) attempt(() => renameSync(aside, file));
    for (const socket of this.accepted.splice(0)) socket.close();
  }

  private keep(handle: Handle): void {
    const name = { address: "", port: 0 };
    // This is when libuv admits that the address was in use.
    const status = handle.getsockname?.(name);
    if (status) {
      handle.close();
      throw errorOfStatus(status);
    }
    this.handle = handle;
    if (status === 0) this.localEndpoint = endpointOf(name.address, name.port);
  }

  private createStream(): Stream {
    const { handle } = this;
    this.handle = undefined;
    return new (net().Socket)({ handle, allowHalfOpen: true, manualStart: true } as object);
  }

  private establish(stream: Stream): void {
    const { localAddress, remoteAddress } = stream;
    this.stream = stream;
    this.state = "connected";
    this.reader = new StreamReader(stream, this, READ_AHEAD, "own");
    this.writer = new StreamWriter(stream, this);
    if (localAddress !== undefined) this.localEndpoint = endpointOf(localAddress, stream.localPort);
    // A peer that has reset the connection already has no name.
    if (this.family !== Family.unix)
      this.remoteEndpoint = remoteAddress ? endpointOf(remoteAddress, stream.remotePort) : wildcardOf(this.family);
    this.applyOptions();
    this.notify();
  }

  private unconnected(code: "ENOTCONN" | "EPIPE"): number {
    if (this.isConnecting) return WOULD_BLOCK;
    this.checkError();
    throw new SystemError(code);
  }
}
