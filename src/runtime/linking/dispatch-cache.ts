import type { Arena } from "../../heap/arena.ts";
import { type Address, KlassLayout, type KlassRecord, type MethodRecord, Region } from "../../heap/layout.ts";
import type { Klass } from "../classes/klass.ts";
import { PairCache } from "../layout.ts";
import type { Runtime } from "../runtime.ts";
import { selectMethod } from "./selection.ts";

enum Size {
  bytes = 1 << (PairCache.indexBits + PairCache.entryShift),
  maxEntries = 1 << (PairCache.indexBits - 1),
}

/**
 * Answers what running code asks about classes, and leaves the answers where generated code finds them: in vtables,
 * and in the pair cache, which stands in for itables and lists of secondary supertypes. Both fill on demand, so
 * defining a class never has to match its methods against those that it inherits.
 */
export class DispatchCache {
  constructor(
    private readonly arena: Arena,
    /** How many pairs the pair cache holds. */
    public entries: number,
  ) {}

  fillVtable(vm: Runtime, klass: KlassRecord, offset: number): MethodRecord {
    const receiver = vm.klassAt(klass);
    const index = (offset - KlassLayout.vtable) / 4;
    let owner = receiver;
    while (index < owner.vtableStart) owner = owner.superclass as Klass;
    const record = vm.recordOf(selectMethod(vm, receiver, owner.methodAt(index - owner.vtableStart)));
    vm.arena.setInt(klass + offset, record);
    return record;
  }

  /** The record of the method that a call of `method` selects for `klass`. */
  select(vm: Runtime, klass: KlassRecord, method: MethodRecord): MethodRecord {
    const entry = this.probe(klass, method);
    if (vm.arena.int(entry + PairCache.klass) !== 0) return vm.arena.methodRecord(entry + PairCache.value);
    return this.remember(klass, method, vm.recordOf(selectMethod(vm, vm.klassAt(klass), vm.methodAt(method))));
  }

  isSubtype(vm: Runtime, klass: KlassRecord, supertype: KlassRecord): boolean {
    const { arena } = this;
    if (klass === supertype) return true;
    const offset = arena.int(supertype + KlassLayout.superOffset);
    if (offset !== 0) return arena.int(klass + offset) === supertype;
    const entry = this.probe(klass, supertype);
    if (arena.int(entry + PairCache.klass) !== 0) return arena.int(entry + PairCache.value) !== 0;
    return this.remember(klass, supertype, vm.klassAt(klass).isSubtypeOf(vm.klassAt(supertype)) ? 1 : 0) !== 0;
  }

  /** Empties the pair cache. */
  clear(): void {
    this.arena.clear(Region.pairCache, Region.pairCache + Size.bytes);
    this.entries = 0;
  }

  /** The entry that holds the pair, or the empty one where it belongs. */
  private probe(klass: KlassRecord, key: KlassRecord | MethodRecord): Address {
    const { arena } = this;
    const hash = Math.imul(klass + Math.imul(key, PairCache.keyFactor), PairCache.hashFactor);
    for (let at = (hash >>> (32 - PairCache.indexBits)) << PairCache.entryShift; ; at += 1 << PairCache.entryShift) {
      const entry = Region.pairCache + (at & (Size.bytes - 1));
      const held = arena.int(entry + PairCache.klass);
      if (held === 0 || (held === klass && arena.int(entry + PairCache.key) === key)) return entry;
    }
  }

  private remember<Answer extends number>(klass: KlassRecord, key: KlassRecord | MethodRecord, value: Answer): Answer {
    const { arena } = this;
    if (this.entries === Size.maxEntries) this.clear();
    this.entries++;
    const entry = this.probe(klass, key);
    arena.setInt(entry + PairCache.klass, klass);
    arena.setInt(entry + PairCache.key, key);
    arena.setInt(entry + PairCache.value, value);
    return value;
  }
}
