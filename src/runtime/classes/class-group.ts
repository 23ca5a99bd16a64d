import type { Address } from "../../heap/layout.ts";
import type { Root } from "../../heap/spaces.ts";
import type { Klass } from "./klass.ts";
import type { Loader } from "./loader.ts";
import type { Method } from "./method.ts";

/**
 * Classes that are unloaded together, and all that they own outside the heap: those of one of a program's loaders, or a
 * hidden class that its loader does not keep. What belongs to no group stays for good.
 */
export class ClassGroup {
  readonly classes: Klass[] = [];
  /** Those that have records. */
  readonly methods: Method[] = [];
  /** They keep their objects alive only while something keeps the group alive. */
  readonly roots: Root[] = [];
  /** Starts and ends in turn. */
  readonly metadata: Address[] = [];
  readonly bytecode: Address[] = [];
  /** Roughly the bytes that its classes take in the arena and in JavaScript's heap. */
  weight = 0;
  /** Set if it must stay whether or not the program can reach it. */
  isPinned = false;
  /** During a full collection: whether it has been reached, and until then what its roots held. */
  isLive = true;
  held: number[] = [];

  /** A hidden class's group has no loader of its own. */
  constructor(readonly loader?: Loader) {}

  /** Gives up those of its roots that are being freed before it is. Not during a collection. */
  disown(freed: ReadonlySet<Root>): void {
    const { roots } = this;
    let kept = 0;
    for (const root of roots) if (!freed.has(root)) roots[kept++] = root;
    roots.length = kept;
  }
}
