import { Socket, SocketOption } from "../../net/socket.ts";
import { attempt, type SystemError } from "../../posix/errors.ts";

/** Linux's. */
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
 * until then. Only those that Node has a method for reach the kernel.
 */
export abstract class NodeSocket extends Socket {
  protected readonly options = new Map<SocketOption, number>();
  protected error: SystemError | undefined = undefined;

  /** Sets an option through Node, if it can. */
  protected abstract configure(option: SocketOption, value: number): void;

  setOption(option: SocketOption, value: number): void {
    this.configure(option, value);
    this.options.set(option, value);
  }

  getOption(option: SocketOption): number {
    return this.options.get(option) ?? defaultOf(option);
  }

  checkError(): void {
    const { error } = this;
    this.error = undefined;
    if (error !== undefined) throw error;
  }

  /** Called when the kernel's socket has come to be. An option that it refuses is past reporting. */
  protected applyOptions(): void {
    for (const [option, value] of this.options) attempt(() => this.configure(option, value));
  }
}
