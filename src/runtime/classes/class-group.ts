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
  /** The classes' methods that have records. */
  readonly methods: Method[] = [];
  /** These roots keep their objects alive only while something keeps the group alive. */
  readonly roots: Root[] = [];
  /** The group's ranges of the metadata space and of the bytecode space, as a start and an end in turn. */
  readonly metadata: Address[] = [];
  readonly bytecode: Address[] = [];
  /** Roughly the bytes that the group's classes take in the arena and in JavaScript's heap. */
  weight = 0;
  /** Set if the group must stay even when the program cannot reach it. */
  isPinned = false;
  /** During a full collection: whether the group has been reached, and until then the objects that its roots held. */
  isLive = true;
  held: number[] = [];

  /** A hidden class's group has no loader of its own. */
  constructor(readonly loader?: Loader) {}

  /** Gives up roots that are being freed ahead of the group. This must not be called during a collection. */
  disown(freed: ReadonlySet<Root>): void {
    const { roots } = this;
    let kept = 0;
    for (const root of roots) if (!freed.has(root)) roots[kept++] = root;
    roots.length = kept;
  }
}
