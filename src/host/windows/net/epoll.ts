import { NodeEpoll } from "../../node/imitation/epoll.ts";
import type { ReadyFile } from "../../posix/event-files.ts";
import type { Reactor } from "../../win32/reactor.ts";

/** An epoll over files that the reactor watches. It fetches their news first, so that a selection that does not wait is up to date. */
export class ReactorEpoll extends NodeEpoll {
  constructor(private readonly reactor: Reactor) {
    super();
  }

  override collect(limit: number): ReadyFile[] {
    this.reactor.deliver(0);
    return super.collect(limit);
  }
}
