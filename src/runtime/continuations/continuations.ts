// What `jdk.internal.vm.Continuation` asks of the VM. Entering a continuation and yielding from it both switch the thread
// to another stack; docs/frames.md has the design.
import { type Address, NULL, type Ref } from "../../heap/layout.ts";
import type { Method } from "../classes/method.ts";
import type { Frames } from "../frames/frames.ts";
import { ContinuationStack, ExitFrame, LockRecord } from "../frames/layout.ts";
import { libraryMethod } from "../frames/library-calls.ts";
import { ThreadLayout } from "../layout.ts";
import { ChunkField, ContinuationField } from "../library/fields.ts";
import { staticMethods } from "../library/members.ts";
import { Message } from "../messages.ts";
import { exception } from "../objects/exceptions.ts";
import type { Runtime } from "../runtime.ts";
import type { Thread } from "../threads/thread.ts";
import { FrameMaps } from "./frame-maps.ts";
import { Freezer } from "./freezer.ts";
import { StackPool } from "./stack-pool.ts";
import { mount, unmount } from "./suspended-stack.ts";
import { VirtualMonitors } from "./virtual-monitors.ts";

const ContinuationMethod = staticMethods("jdk/internal/vm/Continuation", {
  enter: "(Ljdk/internal/vm/Continuation;Z)V",
});

/** Why a continuation cannot yield, as `Continuation.pinnedReason` takes it. */
enum Pinned {
  not = 0,
  criticalSection = 2,
  native = 3,
  monitor = 4,
}

export class Continuations {
  readonly maps: FrameMaps;
  readonly stacks: StackPool;
  readonly monitors: VirtualMonitors;
  private readonly body: Method;
  /** The offsets of fields. */
  private readonly tail: number;
  private readonly sp: number;
  private readonly wait: number;

  constructor(private readonly vm: Runtime) {
    this.maps = new FrameMaps(vm);
    this.stacks = new StackPool(vm, new Freezer(vm, this.maps));
    this.monitors = new VirtualMonitors(vm, this);
    this.body = libraryMethod(vm, ContinuationMethod.enter);
    this.tail = vm.objects.offsetOf(ContinuationField.tail);
    this.sp = vm.objects.offsetOf(ChunkField.sp);
    this.wait = vm.objects.offsetOf(ChunkField.wait);
  }

  /** `enterSpecial`: the thread goes on in the continuation, and the call returns when that yields or ends. */
  enter(thread: Thread, continuation: Ref, isVirtual: boolean): void {
    const { arena } = this.vm;
    const chunk = arena.ref(continuation + this.tail);
    if (chunk === NULL) this.start(thread, continuation, isVirtual);
    else if (arena.int(chunk + this.wait) === 0) this.resume(thread, chunk, isVirtual);
    else this.monitors.resume(thread, chunk);
  }

  /** `doYield`. The continuation gets 0 from the call when it goes on. */
  yield(thread: Thread): number {
    const reason = this.pinnedReason(thread.continuation, thread.lockTop);
    if (reason === Pinned.not) this.suspend(thread, false);
    return reason;
  }

  /** `isPinned0`: why the continuations up to the innermost of `scope` could not all yield. `innermost` is mounted. */
  isPinned(thread: Thread, innermost: Ref, scope: Ref): number {
    const { arena, objects } = this.vm;
    let [continuation, base, lockTop] = [innermost, thread.continuation, thread.lockTop];
    while (base !== 0) {
      const reason = this.pinnedReason(base, lockTop);
      if (reason !== Pinned.not || objects.getRef(continuation, ContinuationField.scope) === scope) return reason;
      continuation = objects.getRef(continuation, ContinuationField.parent);
      lockTop = arena.pointer(base + ContinuationStack.lastLock + LockRecord.link);
      base = arena.int(base + ContinuationStack.outer);
    }
    return Pinned.not;
  }

  /** `pin` and `unpin`, which do nothing outside a continuation. */
  changeCriticalSections({ continuation }: Thread, change: 1 | -1): void {
    if (continuation === 0) return;
    const { arena } = this.vm;
    const count = arena.int(continuation + ContinuationStack.criticalSections) + change;
    if (count < 0) throw exception("IllegalStateException", "pin underflow");
    arena.setInt(continuation + ContinuationStack.criticalSections, count);
  }

  /** The innermost continuation's first method has returned or thrown. */
  finish(thread: Thread): void {
    const base = thread.continuation;
    unmount(thread);
    this.stacks.release(base);
  }

  /**
   * The frames of a continuation that has started and is not mounted, for `Frame` and `walkStack`; otherwise undefined.
   * They are good until the next `yield` or the next call. A continuation's `child` has frames of its own, which are newer.
   */
  framesOf(continuation: Ref): Frames | undefined {
    const chunk = this.vm.arena.ref(continuation + this.tail);
    return chunk === NULL ? undefined : this.stacks.view(chunk);
  }

  /** Frames on a stack are roots. Frozen, they die with their continuation. */
  beforeFullCollection(): void {
    this.stacks.vacateAll();
    this.maps.forget();
  }

  canYield(thread: Thread): boolean {
    return this.pinnedReason(thread.continuation, thread.lockTop) === Pinned.not;
  }

  /** Unmounts the innermost continuation, and returns its chunk. `hasRegisters` unless its top frame is in a call. */
  suspend(thread: Thread, hasRegisters: boolean): Ref {
    const { arena } = this.vm;
    const base = thread.continuation;
    const chunk = arena.ref(base + ContinuationStack.chunk);
    arena.setInt(base + ContinuationStack.hasRegisters, hasRegisters ? 1 : 0);
    arena.setInt(chunk + this.sp, 1);
    unmount(thread);
    return chunk;
  }

  resume(thread: Thread, chunk: Ref, isVirtual: boolean): void {
    const { arena } = this.vm;
    const base = this.stacks.provide(chunk);
    arena.setInt(chunk + this.sp, 0);
    arena.setInt(base + ContinuationStack.isVirtual, isVirtual ? 1 : 0);
    mount(thread, base);
    thread.setResult(0);
    if (arena.int(base + ContinuationStack.hasRegisters) === 0 && thread.exitFrame !== base) {
      // Whichever register takes `doYield`'s result must hold 0.
      const end = thread.exitFrame >>> 3;
      for (let register = end + ExitFrame.bottom / 8; register < end; register++) arena.f64[register] = 0;
    }
    arena.setInt(base + ContinuationStack.hasRegisters, 0);
  }

  private start(thread: Thread, continuation: Ref, isVirtual: boolean): void {
    const { vm } = this;
    const { arena } = vm;
    const record = vm.recordOf(this.body);
    const chunk = vm.objects.allocate(vm.bootClass(ChunkField.sp.owner as string));
    this.resume(thread, chunk, isVirtual);
    vm.heap.store(continuation + this.tail, chunk);
    arena.setWord(thread.block + ThreadLayout.parameters, continuation);
    arena.setWord(thread.block + ThreadLayout.parameters + 8, 0);
    arena.setInt(thread.block + ThreadLayout.argument0, record);
    thread.message = Message.method_entry;
  }

  private pinnedReason(base: Address, lockTop: Address): Pinned {
    const { arena, library } = this.vm;
    if (arena.int(base + ContinuationStack.criticalSections) !== 0) return Pinned.criticalSection;
    if (library.release.pinsOnMonitors && lockTop !== base + ContinuationStack.lastLock) return Pinned.monitor;
    return arena.int(base + ContinuationStack.nativeTies) === 0 ? Pinned.not : Pinned.native;
  }
}
