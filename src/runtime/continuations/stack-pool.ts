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
const SMALL_FRAMES = 8 * 1024;

export class StackPool {
  /** The offsets of a chunk's fields. */
  readonly stackField: number;
  private readonly frozenField: number;
  private readonly all: SuspendedStack[] = [];
  private readonly byBase = new Map<Address, SuspendedStack>();
  private readonly free: SuspendedStack[] = [];
  /** Holds a copy of frozen frames while they are looked at. */
  private viewer: SuspendedStack | undefined = undefined;
  private readonly size: number;
  private readonly usualCount: number;
  /** Goes round `all`, so that a busy continuation loses its stack only once in each round. */
  private hand = 0;

  constructor(
    private readonly vm: Runtime,
    private readonly freezer: Freezer,
  ) {
    const { available } = vm.offHeap;
    const wanted = Math.min(vm.options.threadStackSize || DEFAULT_STACK_SIZE, LARGEST_SHARE * available);
    this.size = alignUp(Math.max(wanted, 4 * STACK_SLACK), PAGE);
    this.usualCount = Math.min(USUAL_COUNT, Math.ceil((USUAL_SHARE * available) / this.size));
    this.stackField = vm.objects.offsetOf(ChunkField.stack);
    this.frozenField = vm.objects.offsetOf(ChunkField.frozen);
  }

  /** The base of a stack that has the chunk's frames, if the chunk has any. */
  provide(chunk: Ref): Address {
    const { arena } = this.vm;
    const held = arena.int(chunk + this.stackField);
    if (held !== 0) return held;
    const stack = this.free.pop() ?? this.takeOver() ?? this.add();
    const { base } = stack;
    const frozen = arena.ref(chunk + this.frozenField);
    arena.setInt(chunk + this.stackField, base);
    arena.setInt(base + ContinuationStack.chunk, chunk);
    if (frozen === NULL) {
      arena.setPointer(base + ContinuationStack.innerExit, base);
      arena.setPointer(base + ContinuationStack.innerLock, stack.lastLock);
      arena.setInt(base + ContinuationStack.hasRegisters, 0);
    } else {
      this.freezer.thaw(frozen, stack);
      this.freezer.clear(frozen);
    }
    return base;
  }

  /** Takes back the stack of a continuation that has ended. */
  release(base: Address): void {
    const { all, vm } = this;
    const stack = this.byBase.get(base) as SuspendedStack;
    this.disown(stack);
    vm.arena.setInt(base + ContinuationStack.criticalSections, 0);
    vm.arena.setInt(base + ContinuationStack.nativeTies, 0);
    if (all.length <= this.usualCount || this.free.length === 0) this.free.push(stack);
    else {
      all.splice(all.indexOf(stack), 1);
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
    if (frozen === NULL) return undefined;
    this.viewer ??= this.allocate();
    this.freezer.thaw(frozen, this.viewer);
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

  /** Frames on a stack are roots. Frozen, they die with their continuation. */
  vacateAll(): void {
    for (const stack of this.suspended()) if (this.vacate(stack)) this.free.push(stack);
  }

  private takeOver(): SuspendedStack | undefined {
    const { all } = this;
    if (all.length < this.usualCount) return undefined;
    for (let tries = all.length; tries > 0; tries--) {
      this.hand = this.hand + 1 < all.length ? this.hand + 1 : 0;
      const stack = all[this.hand];
      if (!stack.isMounted && this.vacate(stack)) return stack;
    }
    return undefined;
  }

  /** Freezes the stack's frames, and tells whether the heap had room for them. */
  private vacate(stack: SuspendedStack): boolean {
    const { arena, heap } = this.vm;
    const { chunk, base } = stack;
    // The references and the keepers take no more than the frames do.
    const most = 2 * (base - stack.exitFrame);
    if (heap.isNearlyExhausted || (most > SMALL_FRAMES && heap.used + most > heap.maxSize)) return false;
    heap.store(chunk + this.frozenField, this.freezer.freeze(stack, arena.ref(chunk + this.frozenField)));
    this.disown(stack);
    return true;
  }

  private disown({ base, chunk }: SuspendedStack): void {
    this.vm.arena.setInt(chunk + this.stackField, 0);
    this.vm.arena.setInt(base + ContinuationStack.chunk, NULL);
  }

  private add(): SuspendedStack {
    const stack = this.allocate();
    this.all.push(stack);
    this.byBase.set(stack.base, stack);
    return stack;
  }

  private allocate(): SuspendedStack {
    const { vm, size } = this;
    const memory = vm.offHeap.allocate(size + 2 * PAGE, PAGE);
    if (memory === 0) throw new SpaceExhausted("unable to allocate a stack for a continuation");
    const base = memory + size + 2 * PAGE - FrameLayout.senderSp - ((this.all.length * STAGGER) % PAGE);
    return new SuspendedStack(vm, memory, base | 0, size);
  }
}
