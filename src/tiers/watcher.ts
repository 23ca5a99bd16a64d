import type { CodeParts } from "../jit/code.ts";
import type { CodeBuilder } from "../jit/code-builder.ts";
import type { Listing } from "../jit/target.ts";
import type { L1Observer } from "../l1/compilation.ts";
import type { L2Observer } from "../l2/settings.ts";

/** Follows one compilation by either compiler, as the inspector does. */
export interface Watcher extends L1Observer, L2Observer {
  readonly listing: Listing;
  /** Not called if the compiler gives up. `note` is that of `-XX:+PrintCompilation`. */
  finished(builder: CodeBuilder, parts: CodeParts, note: string): void;
}
