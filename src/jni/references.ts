// The references that C holds. Each is the arena offset of a slot that holds a `Ref`, so the collector can move the
// object. The region in which the slot lies tells the reference's kind.
import type { Arena } from "../heap/arena.ts";
import { type Address, NULL, type Ref, Region } from "../heap/layout.ts";
import { type Root, SpaceExhausted } from "../heap/spaces.ts";
import type { RefMapper } from "../heap/tracing.ts";
import { NativeFrame } from "../runtime/frames/layout.ts";
import { visitSlot } from "../runtime/frames/stack-roots.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { STACK_SLACK, type Thread } from "../runtime/threads/thread.ts";
import { EnvLayout } from "./layout.ts";

/** A `jobject`, unsigned. 0 is null. */
export type Reference = Address;

/** `jobjectRefType`. */
export enum ReferenceKind {
  invalid,
  local,
  global,
  weak,
}

export function referenceKind(reference: Reference): ReferenceKind {
  if (reference < Region.roots) return ReferenceKind.invalid;
  if (reference < Region.cards) return ReferenceKind.global;
  return reference < Region.heap ? ReferenceKind.weak : ReferenceKind.local;
}

/** A global reference is a root, and a weak one a slot among the records. */
export class GlobalReferences {
  private readonly weak = new Set<Reference>();
  private readonly freeWeak: Reference[] = [];

  constructor(private readonly vm: Runtime) {
    vm.weakTables.push(this);
  }

  add(object: Ref): Reference {
    return object === NULL ? 0 : this.vm.heap.roots.add(object);
  }

  /** Deleting a reference twice must not free its root twice. */
  delete(reference: Reference): void {
    const { vm } = this;
    if (referenceKind(reference) === ReferenceKind.global && vm.root(reference as Root) !== NULL)
      vm.heap.roots.remove(reference as Root);
  }

  addWeak(object: Ref): Reference {
    if (object === NULL) return 0;
    const slot = this.freeWeak.pop() ?? this.vm.metadata.allocate(4);
    this.vm.arena.setInt(slot, object);
    this.weak.add(slot);
    return slot;
  }

  deleteWeak(reference: Reference): void {
    if (!this.weak.delete(reference)) return;
    this.vm.arena.setInt(reference, NULL);
    this.freeWeak.push(reference);
  }

  sweep(survivor: RefMapper): void {
    const { arena } = this.vm;
    for (const slot of this.weak) if (arena.ref(slot) !== NULL) visitSlot(arena, slot, survivor);
  }
}

enum Slot {
  /** Null in a deleted slot, and in a mark: the slot that starts a pushed frame. */
  object = 0,
  /** The slot's own index, or in a mark the base of the frame before. */
  link = 4,
  size = 8,
}
const CHUNK_SHIFT = 9;

/**
 * A thread's local references: a stack of slots, in chunks that never move. A native method's wrapper pops its
 * references by putting `localCount` and `localBase` back.
 */
export class LocalReferences {
  private readonly arena: Arena;
  private readonly chunks: Address[] = [];
  /** The indices of deleted slots. A wrapper may have popped any of them since, so each is checked before its reuse. */
  private readonly deleted: number[] = [];

  constructor(
    private readonly thread: Thread,
    private readonly env: Address,
  ) {
    this.arena = thread.vm.arena;
  }

  add(object: Ref): Reference {
    if (object === NULL) return 0;
    const slot = this.reuse() || this.push();
    this.arena.setInt(slot + Slot.object, object);
    return slot;
  }

  delete(reference: Reference): void {
    if (referenceKind(reference) !== ReferenceKind.local) return;
    const { arena, thread } = this;
    arena.setInt(reference + Slot.object, NULL);
    const isArgument =
      reference >= (thread.overflowLimit - STACK_SLACK) >>> 0 &&
      reference < (thread.continuation || thread.stack.top) >>> 0;
    if (!isArgument) this.deleted.push(arena.int(reference + Slot.link));
  }

  pushFrame(): void {
    const mark = this.push();
    this.arena.setInt(mark + Slot.object, NULL);
    this.arena.setInt(mark + Slot.link, this.base);
    this.arena.setInt(this.env + EnvLayout.localBase, this.count);
  }

  /** Does nothing if the running native method has pushed no frame. */
  popFrame(): void {
    const { arena, base } = this;
    if (base === arena.int(this.thread.topFrame + NativeFrame.localCount)) return;
    arena.setInt(this.env + EnvLayout.localCount, base - 1);
    arena.setInt(this.env + EnvLayout.localBase, arena.int(this.slot(base - 1) + Slot.link));
  }

  visit(visit: RefMapper): void {
    for (let index = this.count - 1; index >= 0; index--) visitSlot(this.arena, this.slot(index) + Slot.object, visit);
  }

  dispose(): void {
    for (const chunk of this.chunks) this.thread.vm.offHeap.free(chunk);
  }

  private get count(): number {
    return this.arena.int(this.env + EnvLayout.localCount);
  }

  private get base(): number {
    return this.arena.int(this.env + EnvLayout.localBase);
  }

  private slot(index: number): Address {
    return this.chunks[index >> CHUNK_SHIFT] + Slot.size * (index & ((1 << CHUNK_SHIFT) - 1));
  }

  /** A deleted slot of the newest frame, or 0. */
  private reuse(): Address {
    const { deleted } = this;
    while (deleted.length > 0 && deleted[deleted.length - 1] >= this.base) {
      const index = deleted.pop() as number;
      if (index >= this.count || this.arena.ref(this.slot(index) + Slot.object) !== NULL) continue;
      this.arena.setInt(this.slot(index) + Slot.link, index);
      return this.slot(index);
    }
    return 0;
  }

  private push(): Address {
    const index = this.count;
    if (index >> CHUNK_SHIFT === this.chunks.length) {
      const chunk = this.thread.vm.offHeap.allocate(Slot.size << CHUNK_SHIFT);
      if (chunk === 0) throw new SpaceExhausted("no memory for JNI local references");
      this.chunks.push(chunk);
    }
    this.arena.setInt(this.env + EnvLayout.localCount, index + 1);
    this.arena.setInt(this.slot(index) + Slot.link, index);
    return this.slot(index);
  }
}
