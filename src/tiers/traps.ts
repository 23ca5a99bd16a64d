// When code that traps is worth replacing. Each trap teaches the next compilation something, and the code stays in use
// until its traps have cost as much as that compilation would.
import { Op } from "../classfile/opcodes.ts";
import type { Arena } from "../heap/arena.ts";
import { type Code, Tier } from "../jit/code.ts";
import { runFlag } from "../jit/profile.ts";
import { type Site, SiteKind } from "../jit/sites.ts";
import { hasSite } from "../runtime/linking/rewriter.ts";
import type { Versions } from "./versions.ts";

/** A trap costs about as much as compiling this many bytes. */
const BYTES_PER_TRAP = 8;
const MIN_TRAPS = 16;
/** A frame that falls out of an optimized loop waits for the next tick to get back, which costs this many traps. */
const TRAPS_PER_LOOP_EXIT = 20;
const MAX_RECOMPILATIONS = 8;

export class Traps {
  constructor(
    private readonly arena: Arena,
    private readonly versions: Versions,
  ) {}

  /** A frame has left `code` at a site. Counts that as a trap if another compilation could avoid it. */
  deoptimized(code: Code, { scope, bci, kind }: Site): void {
    const { method } = scope;
    if (kind === SiteKind.failedHoisting) {
      const history = this.versions.of(method);
      history.failedLoops = (history.failedLoops ?? new Set<number>()).add(bci);
    } else if (kind === SiteKind.uncommon) {
      const op = method.code.bytecode[bci];
      // The interpreter may run the instruction without linking it, which would leave no trace in the profile.
      if (op === Op.ldc || hasSite(op)) this.arena.u8[runFlag(method, bci)] = 1;
    } else return;
    this.count(code);
  }

  /** The allowance doubles with each version that has been thrown away. */
  count(code: Code): void {
    const { method, size, tier, entrances } = code.parts;
    const discarded = this.versions.of(method).discarded[tier];
    code.traps += tier === Tier.l2 && entrances.size > 0 ? TRAPS_PER_LOOP_EXIT : 1;
    if (code.traps > (MIN_TRAPS + size / BYTES_PER_TRAP) * 2 ** discarded && discarded < MAX_RECOMPILATIONS)
      this.versions.retire(code);
  }
}
