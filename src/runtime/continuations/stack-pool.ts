// The stacks that continuations run on. A suspended continuation keeps its stack until another needs it, and only then
// are its frames frozen. So the few that are busy switch without copying, however deep they are, and the many that are
// parked cost only their frames' size.
import { type Address, alignUp, NULL, type Ref } from "../../heap/layout.ts";
import { SpaceExhausted } from "../../heap/spaces.ts";
import type { RefMapper } from "../../heap/tracing.ts";
import { ContinuationStack, FrameLayout } from "../frames/layout.ts";
import { visitSlot, visitStack } from "../frames/stack-roots.ts";
import { ChunkField } from "../library/fields.ts";
import type { Runtime } from "../runtime.ts";
import { DEFAULT_STACK_SIZE } from "../threads/scheduler.ts";
import { STACK_SLACK } from "../threads/thread.ts";
import type { Freezer } from "./freezer.ts";
import { Frozen, PoolGlobal } from "./layout.ts";
import { SuspendedStack } from "./suspended-stack.ts";

const PAGE = 4096;
/** Beyond this many stacks, a new one is made only if no continuation can give its stack up. */
const USUAL_COUNT = 64;
/** The most of the free off-heap room that the usual stacks take together, and that one takes. */
const USUAL_SHARE = 1 / 16;
const LARGEST_SHARE = 1 / 8;
/** Stacks start at different places in a page, so that their busy ends do not compete for the same cache lines. */
const STAGGER = 11 * 64;
/** Frames up to this size may be frozen into the heap's reserve. */
const SMALL_FRAMES = 16 * 1024;

function noRoom(): never {
  throw new SpaceExhausted("unable to allocate a stack for a continuation");
}

export class StackPool {
  /** The offsets of a chunk's fields. */
  private readonly stackField: number;
  private readonly frozenField: number;
  /** In the order of the ring. `PoolGlobal.hand` goes round, so that a busy continuation loses its stack only once a round. */
  private readonly all: SuspendedStack[] = [];
  private readonly byBase = new Map<Address, SuspendedStack>();
  /** Holds a copy of frozen frames while they are looked at. */
  private viewer: SuspendedStack | undefined = undefined;
  private readonly size: number;
  private readonly usualCount: number;

  constructor(
    private readonly vm: Runtime,
    private readonly freezer: Freezer,
  ) {
    const { available } = vm.offHeap;
    const wanted = Math.min(vm.options.threadStackSize || DEFAULT_STACK_SIZE, LARGEST_SHARE * available);
    this.size = alignUp(Math.max(wanted, 4 * STACK_SLACK), PAGE);
    this.usualCount = Math.min(USUAL_COUNT, 1 + Math.floor((USUAL_SHARE * available) / this.size));
    this.stackField = vm.objects.offsetOf(ChunkField.stack);
    this.frozenField = vm.objects.offsetOf(ChunkField.frozen);
  }

  /** The base of a stack that has the chunk's frames, if the chunk has any. */
  provide(chunk: Ref): Address {
    const { arena } = this.vm;
    const held = arena.int(chunk + this.stackField);
    if (held !== 0) return held;
    const stack = this.takeFree() ?? this.takeOver() ?? this.add() ?? this.stopGrowing();
    const { base } = stack;
    const frozen = arena.ref(chunk + this.frozenField);
    arena.setInt(chunk + this.stackField, base);
    arena.setInt(base + ContinuationStack.chunk, chunk);
    if (frozen === NULL) {
      arena.setPointer(base + ContinuationStack.innerExit, base);
      arena.setPointer(base + ContinuationStack.innerLock, stack.lastLock);
      arena.setInt(base + ContinuationStack.hasRegisters, 0);
    } else this.freezer.thaw(frozen, stack, false);
    return base;
  }

  /** Takes back the stack of a continuation that has ended. */
  release(base: Address): void {
    const { all, vm } = this;
    const stack = this.byBase.get(base) as SuspendedStack;
    this.disown(stack);
    vm.arena.setInt(base + ContinuationStack.criticalSections, 0);
    vm.arena.setInt(base + ContinuationStack.nativeTies, 0);
    if (all.length <= this.usualCount || vm.arena.int(PoolGlobal.free) === 0) this.addFree(stack);
    else {
      const next = vm.arena.int(base + ContinuationStack.next);
      const index = all.indexOf(stack);
      vm.arena.setInt((all.at(index - 1) as SuspendedStack).base + ContinuationStack.next, next);
      if (vm.arena.int(PoolGlobal.hand) === base) vm.arena.setInt(PoolGlobal.hand, next);
      all.splice(index, 1);
      this.byBase.delete(base);
      vm.offHeap.free(stack.memory);
    }
  }

  /** The frames of a suspended continuation, for reading. They are good until the next `yield` or the next call. */
  view(chunk: Ref): SuspendedStack | undefined {
    const { arena } = this.vm;
    const stack = this.byBase.get(arena.int(chunk + this.stackField));
    if (stack !== undefined) return stack.isMounted ? undefined : stack;
    const frozen = arena.ref(chunk + this.frozenField);
    if (frozen === NULL || arena.ref(frozen + Frozen.map) === NULL) return undefined;
    this.viewer ??= this.allocate() ?? noRoom();
    this.freezer.thaw(frozen, this.viewer, true);
    return this.viewer;
  }

  suspended(): SuspendedStack[] {
    return this.all.filter((stack) => stack.chunk !== NULL && !stack.isMounted);
  }

  /** A mounted continuation's frames are visited with its thread's. */
  visitRoots(visit: RefMapper): void {
    for (const stack of this.suspended()) visitStack(stack, visit);
    for (const { base } of this.all) visitSlot(this.vm.arena, base + ContinuationStack.chunk, visit);
  }

  vacateAll(): void {
    for (const stack of this.suspended()) if (this.vacate(stack)) this.addFree(stack);
  }

  private addFree({ base }: SuspendedStack): void {
    const { arena } = this.vm;
    arena.setInt(base + ContinuationStack.nextFree, arena.int(PoolGlobal.free));
    arena.setInt(PoolGlobal.free, base);
  }

  private takeFree(): SuspendedStack | undefined {
    const { arena } = this.vm;
    const base = arena.int(PoolGlobal.free);
    if (base === 0) return undefined;
    arena.setInt(PoolGlobal.free, arena.int(base + ContinuationStack.nextFree));
    return this.byBase.get(base);
  }

  private takeOver(): SuspendedStack | undefined {
    const { arena } = this.vm;
    if (arena.int(PoolGlobal.hand) === 0) return undefined;
    for (let tries = this.all.length; tries > 0; tries--) {
      const stack = this.byBase.get(arena.int(PoolGlobal.hand)) as SuspendedStack;
      arena.setInt(PoolGlobal.hand, arena.int(stack.base + ContinuationStack.next));
      if (!stack.isMounted && this.vacate(stack)) return stack;
    }
    return undefined;
  }

  /** Freezes the stack's frames, and tells whether the heap had room for them. */
  private vacate(stack: SuspendedStack): boolean {
    const { arena, heap } = this.vm;
    const { chunk, base } = stack;
    // The references and a new map take no more than three times the frames' room.
    const most = 4 * (base - stack.exitFrame);
    if (heap.isNearlyExhausted || (most > SMALL_FRAMES && heap.used + most > heap.maxSize)) return false;
    heap.store(chunk + this.frozenField, this.freezer.freeze(stack, arena.ref(chunk + this.frozenField)));
    this.disown(stack);
    return true;
  }

  private disown({ base, chunk }: SuspendedStack): void {
    this.vm.arena.setInt(chunk + this.stackField, 0);
    this.vm.arena.setInt(base + ContinuationStack.chunk, NULL);
  }

  /** The arena has no room for the usual number of stacks, so those that there are must do. */
  private stopGrowing(): SuspendedStack {
    this.vm.arena.setInt(PoolGlobal.hand, this.all[0]?.base ?? 0);
    return this.takeOver() ?? noRoom();
  }

  private add(): SuspendedStack | undefined {
    const { all } = this;
    const { arena } = this.vm;
    const stack = this.allocate();
    if (stack === undefined) return undefined;
    arena.setInt((all.at(-1) ?? stack).base + ContinuationStack.next, stack.base);
    all.push(stack);
    arena.setInt(stack.base + ContinuationStack.next, all[0].base);
    if (all.length === this.usualCount) arena.setInt(PoolGlobal.hand, all[0].base);
    this.byBase.set(stack.base, stack);
    return stack;
  }

  private allocate(): SuspendedStack | undefined {
    const { vm, size } = this;
    const memory = vm.offHeap.allocate(size + 2 * PAGE, PAGE);
    if (memory === 0) return undefined;
    const base = memory + size + 2 * PAGE - FrameLayout.senderSp - ((this.all.length * STAGGER) % PAGE);
    return new SuspendedStack(vm, memory, base | 0, size);
  }
}
