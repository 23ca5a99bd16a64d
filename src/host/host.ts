// The seam between a VM and the machine that it runs on. `vm/` chooses a host, and the floors below know only this.
import type { Surroundings } from "./surroundings.ts";

/** One VM's host. */
export interface Host {
  readonly surroundings: Surroundings;
}
