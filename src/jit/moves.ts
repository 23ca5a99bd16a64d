// Moves that must happen as if all at once, as on an edge between blocks or before a call.
import type { Kind } from "../classfile/descriptor.ts";
import type { Emitter } from "./emitter.ts";
import type { Place } from "./locations.ts";

/** Each move has a destination of its own. */
export class ParallelMoves {
  private readonly kinds: Kind[] = [];
  private readonly targets: Place[] = [];
  private readonly sources: Place[] = [];
  private count = 0;

  add(kind: Kind, to: Place, from: Place): void {
    if (to === from) return;
    this.kinds[this.count] = kind;
    this.targets[this.count] = to;
    this.sources[this.count++] = from;
  }

  /** Emits the moves, and forgets them. */
  emit(emitter: Pick<Emitter, "copy" | "setAside">): void {
    const { kinds, targets, sources } = this;
    while (this.count > 0) {
      const before = this.count;
      for (let i = this.count - 1; i >= 0; i--) {
        if (this.isRead(targets[i])) continue;
        emitter.copy(kinds[i], targets[i], sources[i]);
        const last = --this.count;
        kinds[i] = kinds[last];
        targets[i] = targets[last];
        sources[i] = sources[last];
      }
      // If only cycles are left, each place is read once, and setting one value aside opens its cycle.
      if (this.count === before) sources[0] = emitter.setAside(kinds[0], sources[0]);
    }
  }

  private isRead(place: Place): boolean {
    for (let i = 0; i < this.count; i++) if (this.sources[i] === place) return true;
    return false;
  }
}
