// Waiting on Windows, where no call may block: a file asks the reactor to call its watchers later.
import { type Counterpart, OpenFile, Poll } from "../posix/open-file.ts";

/** What the reactor wakes. An `OpenFile` is one. */
export interface Sleeper {
  notify(): void;
}

/**
 * Each request is served once, and asking again before that changes nothing. So `OpenFile.poll` asks whenever it finds
 * nothing ready. The requests keep no process alive.
 */
export interface Reactor {
  /** Notifies `sleeper` when `handle` is signalled. The handle has to stay so, as a process or a manual-reset event does. */
  watchHandle(sleeper: Sleeper, handle: number): void;
  /**
   * For what Windows cannot announce, such as an anonymous pipe or a completion port: notifies `sleeper` once `isReady`,
   * which is asked less and less often, and must not throw.
   */
  lookAt(sleeper: Sleeper, isReady: () => boolean): void;
  /** Has all those looks taken now, and often again: this VM has done something that may have made one of them ready. */
  hasten(): void;
  /** Ends a sleeper's requests. It has to be called before a watched handle is closed. */
  forget(sleeper: Sleeper): void;
  isSignalled(handle: number): boolean;
  /** `KernelCalls.deliverEvents`. */
  deliver(milliseconds: number): void;
  dispose(): void;
}

/** Ready for input once a handle is signalled. Closing it leaves the handle open. */
export class Waitable extends OpenFile {
  constructor(
    private readonly reactor: Reactor,
    private readonly handle: number,
  ) {
    super();
  }

  override get counterpart(): Counterpart {
    return "unknown";
  }

  poll(): Poll {
    if (this.reactor.isSignalled(this.handle)) return Poll.in;
    this.reactor.watchHandle(this, this.handle);
    return Poll.none;
  }

  protected override close(): void {
    this.reactor.forget(this);
  }
}
