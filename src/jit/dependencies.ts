// All that one compiled method has taken from its VM: the addresses in its instructions and sites, and the facts that it
// was compiled on. A compiler gets each through a call that records it, so the table is complete.
import type { Address, KlassRecord, MethodRecord } from "../heap/layout.ts";
import type { Root } from "../heap/spaces.ts";
import type { Field } from "../runtime/classes/field.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import type { Method } from "../runtime/classes/method.ts";
import type { CacheEntry } from "../runtime/layout.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Assumption } from "./hierarchy.ts";

/** How code uses a subject. Each is a bit, since one subject may have several uses. */
export enum Use {
  /** The method that was compiled, or one that was inlined into it. */
  body = 1 << 0,

  // The address of each of these is embedded.
  klass = 1 << 1,
  method = 1 << 2,
  staticField = 1 << 3,
  /** The root of the class's `Class` object. */
  mirror = 1 << 4,
  /** The root of any reference constant. */
  root = 1 << 5,
  /** An entry in a body's constant-pool cache. */
  cacheEntry = 1 << 6,
  /** A byte of a body's profile. */
  counter = 1 << 7,

  // These facts hold for as long as the VM has the class.
  /** The class is used without a check of its state. */
  initialized = 1 << 8,
  /** The value of a final or `@Stable` field stands in place of a load. */
  folded = 1 << 9,
}

interface Subjects {
  [Use.body]: Method;
  [Use.klass]: Klass;
  [Use.method]: Method;
  [Use.staticField]: Field;
  [Use.mirror]: Klass;
  [Use.root]: Root;
  [Use.cacheEntry]: CacheEntry;
  [Use.counter]: Address;
  [Use.initialized]: Klass;
  [Use.folded]: Field;
}

interface DirectCall {
  readonly target: Method;
  /** Where the instruction ends. */
  readonly end: Address;
}

export class Dependencies {
  /** These two change while the code lives: a call follows its target's code, and a new class may break an assumption. */
  readonly calls: DirectCall[] = [];
  readonly assumptions: Assumption[] = [];
  private readonly uses = new Map<Subjects[Use], number>();

  constructor(private readonly vm: Runtime) {}

  add<U extends Use>(use: U, subject: Subjects[U]): void {
    this.uses.set(subject, (this.uses.get(subject) ?? 0) | use);
  }

  klass(klass: Klass): KlassRecord {
    this.add(Use.klass, klass);
    return klass.address;
  }

  method(method: Method): MethodRecord {
    this.add(Use.method, method);
    return this.vm.recordOf(method);
  }

  staticField(field: Field): Address {
    this.add(Use.staticField, field);
    return field.offset;
  }

  mirror(klass: Klass): Root {
    this.add(Use.mirror, klass);
    return klass.mirror;
  }

  cacheEntry(entry: CacheEntry): CacheEntry {
    this.add(Use.cacheEntry, entry);
    return entry;
  }

  counter(counter: Address): Address {
    this.add(Use.counter, counter);
    return counter;
  }

  /** Whether the code may leave out the class's initialization check. */
  isInitialized(klass: Klass): boolean {
    if (!klass.isInitialized) return false;
    this.add(Use.initialized, klass);
    return true;
  }

  list<U extends Use>(use: U): Subjects[U][] {
    const subjects: Subjects[U][] = [];
    for (const [subject, uses] of this.uses) if (uses & use) subjects.push(subject as Subjects[U]);
    return subjects;
  }

  /** Whether the table names one of `classes` or a member of one. Its bare addresses last as long as the classes that it names. */
  involves(classes: ReadonlySet<Klass>): boolean {
    for (const subject of this.uses.keys())
      if (typeof subject !== "number" && classes.has("owner" in subject ? subject.owner : subject)) return true;
    return this.assumptions.some(({ context }) => classes.has(context));
  }
}
