// Lets a virtual thread leave its carrier while it waits to enter a monitor, or is in `Object.wait`. The VM sets the
// thread's state and unmounts it as a yield would. The library does the rest, and runs the thread again when its timeout
// expires, when it is interrupted, or when the unblocker thread has taken it from the VM's list.
import { type Address, NULL, type Ref } from "../../heap/layout.ts";
import type { Root } from "../../heap/spaces.ts";
import { Frame, FrameKind } from "../frames/frames.ts";
import { ContinuationStack } from "../frames/layout.ts";
import { ChunkField, ThreadField, VirtualState } from "../library/fields.ts";
import { instanceFields } from "../library/members.ts";
import { exception } from "../objects/exceptions.ts";
import type { Runtime } from "../runtime.ts";
import { Entrant } from "../threads/monitor-queues.ts";
import { type Steps, type Thread, ThreadStatus } from "../threads/thread.ts";
import type { Continuations } from "./continuations.ts";

const VirtualField = instanceFields("java/lang/VirtualThread", {
  state: "int",
  notified: "boolean",
  timeout: "long",
  onWaitingList: "boolean",
  next: "reference",
});

class VirtualEntrant extends Entrant {
  constructor(
    private readonly monitors: VirtualMonitors,
    readonly virtualThread: Root,
    readonly object: Root,
    /** Where the lock record to fill is, from the stack's base; 0 in `Object.wait`, which leaves the records filled. */
    readonly record: number,
  ) {
    super(undefined);
  }

  override notified(): void {
    this.monitors.notify(this.virtualThread);
  }

  override released(): void {
    this.monitors.unblock(this.virtualThread);
  }
}

export class VirtualMonitors {
  /** By the `wait` of their chunks, which is the root of their thread. */
  private readonly entrants = new Map<number, VirtualEntrant>();
  /** The virtual threads for the unblocker thread, linked by their `next`. */
  private readonly toUnblock: Root;
  private unblocker: Thread | undefined = undefined;

  constructor(
    private readonly vm: Runtime,
    private readonly continuations: Continuations,
  ) {
    this.toUnblock = vm.heap.roots.add(NULL);
  }

  /** Unmounts the thread's virtual thread until it can lock `object`, if it must wait and may leave. Tells whether it has. */
  enter(thread: Thread, object: Ref, record: Address): boolean {
    const { monitors, objects } = this.vm;
    if (!this.mayUnmount(thread) || !monitors.isLocked(object) || monitors.holds(thread, object)) return false;
    // A JNI wrapper has local references by the time that it takes its method's lock.
    if (new Frame(thread).kind === FrameKind.native) return false;
    monitors.tryAcquire(this.leave(thread, object, record - thread.continuation), object);
    objects.setInt(thread.current, VirtualField.state, VirtualState.BLOCKING);
    return true;
  }

  mayUnmount(thread: Thread): boolean {
    const { arena, library, objects } = this.vm;
    const { continuation, current } = thread;
    return (
      !library.release.pinsOnMonitors &&
      continuation !== 0 &&
      arena.int(continuation + ContinuationStack.isVirtual) !== 0 &&
      current !== thread.object &&
      objects.getInt(current, VirtualField.state) === VirtualState.RUNNING &&
      this.continuations.canYield(thread)
    );
  }

  /** `Object.wait` for a thread that owns the monitor and `mayUnmount`, with 0 for no timeout. */
  wait(thread: Thread, object: Ref, milliseconds: bigint): void {
    const { monitors, objects } = this.vm;
    const { current } = thread;
    monitors.startWaiting(this.leave(thread, object, 0), object);
    objects.setBoolean(current, VirtualField.notified, false);
    objects.setLong(current, VirtualField.timeout, milliseconds);
    objects.setInt(current, VirtualField.state, milliseconds > 0n ? VirtualState.TIMED_WAITING : VirtualState.WAITING);
  }

  /** Mounts a virtual thread that has left for a monitor, if it gets the monitor now. Otherwise it blocks again. */
  resume(thread: Thread, chunk: Ref): void {
    const { vm, continuations } = this;
    const { monitors, objects } = vm;
    const entrant = this.entrants.get(objects.getInt(chunk, ChunkField.wait)) as VirtualEntrant;
    const object = vm.root(entrant.object);
    // Finding a stack may fail, and so comes before the monitor is taken.
    if (!monitors.isLocked(object)) continuations.stacks.provide(chunk);
    entrant.hasLost = true;
    if (!monitors.tryAcquire(entrant, object)) {
      objects.setInt(thread.current, VirtualField.state, VirtualState.BLOCKING);
      return;
    }
    objects.setInt(chunk, ChunkField.wait, 0);
    this.entrants.delete(entrant.virtualThread);
    vm.heap.roots.remove(entrant.virtualThread);
    vm.heap.roots.remove(entrant.object);
    continuations.resume(thread, chunk, true);
    if (entrant.record !== 0) monitors.link(thread, object, thread.continuation + entrant.record, false);
    // A thread that has used up a notification must return normally (JLS 17.2.4). The library clears the interrupt.
    else if (!entrant.isNotified && objects.getBoolean(thread.current, ThreadField.interrupted))
      throw exception("InterruptedException");
  }

  /** The object whose monitor an unmounted continuation waits on or waits to enter, or null. */
  blockerOf(chunk: Ref): Ref {
    return this.vm.root(this.entrants.get(this.vm.objects.getInt(chunk, ChunkField.wait))?.object ?? 0);
  }

  notify(root: Root): void {
    const { objects } = this.vm;
    const virtualThread = this.vm.root(root);
    const state = objects.getInt(virtualThread, VirtualField.state);
    objects.setBoolean(virtualThread, VirtualField.notified, true);
    if (state === VirtualState.WAIT || state === VirtualState.TIMED_WAIT)
      objects.setInt(virtualThread, VirtualField.state, VirtualState.BLOCKED);
  }

  unblock(root: Root): void {
    const { vm } = this;
    const { objects } = vm;
    const virtualThread = vm.root(root);
    if (objects.getBoolean(virtualThread, VirtualField.onWaitingList)) return;
    objects.setBoolean(virtualThread, VirtualField.onWaitingList, true);
    objects.setRef(virtualThread, VirtualField.next, vm.root(this.toUnblock));
    vm.arena.setInt(this.toUnblock, virtualThread);
    if (this.unblocker !== undefined) vm.scheduler.wake(this.unblocker);
  }

  /** `takeVirtualThreadListToUnblock`. */
  *takeListToUnblock(thread: Thread): Steps<Ref> {
    const { vm, toUnblock } = this;
    this.unblocker = thread;
    while (vm.root(toUnblock) === NULL) yield* vm.scheduler.block(thread, ThreadStatus.runnable);
    this.unblocker = undefined;
    const list = vm.root(toUnblock);
    vm.arena.setInt(toUnblock, NULL);
    return list;
  }

  private leave(thread: Thread, object: Ref, record: number): VirtualEntrant {
    const { heap, objects } = this.vm;
    const entrant = new VirtualEntrant(this, heap.roots.add(thread.current), heap.roots.add(object), record);
    this.entrants.set(entrant.virtualThread, entrant);
    objects.setInt(this.continuations.suspend(thread, record !== 0), ChunkField.wait, entrant.virtualThread);
    return entrant;
  }
}
