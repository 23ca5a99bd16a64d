// The promises that wait for a VM. They keep the process alive, and none outlives the VM.
import type { Scheduler } from "../../runtime/threads/scheduler.ts";
import type { CallSite } from "../stacks.ts";
import type { Tether } from "./peer.ts";

export interface Pending {
  readonly promise: Promise<unknown>;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

export class Promises {
  private readonly pending = new Set<Pending>();

  constructor(
    private readonly tether: Tether,
    private readonly scheduler: Scheduler,
  ) {}

  get isAnyPending(): boolean {
    return this.pending.size > 0;
  }

  /** If the promise is rejected, the error gets the stack of `site`. */
  create(site: CallSite): Pending {
    let settlers: Omit<Pending, "promise">;
    const promise = new Promise((resolve, reject) => {
      settlers = { resolve, reject };
    });
    const pending: Pending = {
      promise,
      resolve: (value) => {
        this.tether.hidesThen = true;
        settlers.resolve(value);
        this.tether.hidesThen = false;
        this.forget(pending);
      },
      reject: (error) => {
        settlers.reject(site.place(error));
        this.forget(pending);
      },
    };
    this.pending.add(pending);
    this.scheduler.reconsiderIdling();
    return pending;
  }

  rejectAll(): void {
    for (const pending of this.pending) pending.reject(this.tether.closedError());
  }

  private forget(pending: Pending): void {
    this.pending.delete(pending);
    this.scheduler.endTurn();
  }
}
