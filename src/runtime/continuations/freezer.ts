// Copies a suspended continuation's frames into the heap, and back onto any stack. `layout.ts` has the frozen form. A
// target's routine for `enterSpecial` may do the same without a message, where the map is known and the arrays exist.
import { BasicType } from "../../classfile/descriptor.ts";
import { type Address, ArrayLayout, NULL, type Ref } from "../../heap/layout.ts";
import { arrayClassOf } from "../classes/class-builder.ts";
import { ContinuationStack, ExitFrame } from "../frames/layout.ts";
import type { Runtime } from "../runtime.ts";
import type { FrameMaps } from "./frame-maps.ts";
import { FrameMap, Frozen, MapTable } from "./layout.ts";
import type { SuspendedStack } from "./suspended-stack.ts";

/** The arrays of the last freeze serve again, unless they are this many times too long. */
const MOST_WASTE = 4;
/** Up to this many words, a loop copies faster than a call does. */
const SHORT_COPY = 64;

export class Freezer {
  private readonly intArray: Address;
  private readonly objectArray: Address;

  constructor(
    private readonly vm: Runtime,
    private readonly maps: FrameMaps,
  ) {
    this.intArray = arrayClassOf(vm, vm.primitiveClasses[BasicType.int]).address;
    this.objectArray = arrayClassOf(vm, vm.bootClass("java/lang/Object")).address;
  }

  /** Returns the frozen form of the stack's frames. `old` is an earlier one that may be written over, or null. */
  freeze(stack: SuspendedStack, old: Ref): Ref {
    const { arena, heap } = this.vm;
    const { i32 } = arena;
    const { base } = stack;
    const map = this.maps.mapOf(stack);
    const table = arena.ref(map + FrameMap.table);
    const size = arena.int(table + MapTable.size);
    const length = arena.int(table + MapTable.frozenLength);
    const bytes = this.arrayFor(old === NULL ? NULL : arena.ref(old + Frozen.bytes), this.intArray, size >> 2);
    const frozen = this.arrayFor(old, this.objectArray, length);
    this.copy(bytes + ArrayLayout.elements, base + ContinuationStack.entryFrame - size, size);
    arena.setInt(frozen + Frozen.bytes, bytes);
    arena.setInt(frozen + Frozen.map, map);
    const references = (table + arena.int(table + MapTable.references)) >>> 2;
    for (let i = references, to = (frozen + Frozen.references) >>> 2; i32[i] !== 0; i++)
      i32[to++] = i32[(base + i32[i]) >>> 2];
    heap.dirtyCards(frozen + ArrayLayout.elements, 4 * length);
    return frozen;
  }

  /** Puts the frames on an empty stack. Unless `isCopy`, the frozen form lets go of all that they refer to. */
  thaw(frozen: Ref, stack: SuspendedStack, isCopy: boolean): void {
    const { arena } = this.vm;
    const { i32 } = arena;
    const { base } = stack;
    const table = arena.ref(arena.ref(frozen + Frozen.map) + FrameMap.table);
    const size = arena.int(table + MapTable.size);
    const low = base + ContinuationStack.entryFrame - size;
    this.copy(low, arena.ref(frozen + Frozen.bytes) + ArrayLayout.elements, size);
    let i = (table + MapTable.pointers) >>> 2;
    for (; i32[i] !== 0; i += 2) arena.setPointer(base + i32[i], base + i32[i + 1]);
    for (let from = (frozen + Frozen.references) >>> 2; i32[++i] !== 0; from++) {
      i32[(base + i32[i]) >>> 2] = i32[from];
      if (!isCopy) i32[from] = NULL;
    }
    if (!isCopy) arena.setInt(frozen + Frozen.map, NULL);
    arena.setInt(base + ContinuationStack.hasRegisters, low <= stack.exitFrame + ExitFrame.bottom ? 1 : 0);
  }

  private arrayFor(old: Ref, arrayClass: Address, length: number): Ref {
    const room = old === NULL ? 0 : this.vm.objects.length(old);
    return room >= length && room <= MOST_WASTE * length ? old : this.vm.heap.allocateArray(arrayClass, length);
  }

  private copy(to: Address, from: Address, size: number): void {
    const { i32 } = this.vm.arena;
    const target = to >>> 2;
    const source = from >>> 2;
    const words = size >> 2;
    if (words > SHORT_COPY) i32.copyWithin(target, source, source + words);
    else for (let i = 0; i < words; i++) i32[target + i] = i32[source + i];
  }
}
