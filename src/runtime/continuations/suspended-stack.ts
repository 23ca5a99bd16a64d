// A continuation's stack while no thread is on it, and the two moves that put a thread on it and take the thread off.
// Each target may have routines that make the same moves without a message.
import type { Address, Ref } from "../../heap/layout.ts";
import type { Frames } from "../frames/frames.ts";
import { ContinuationStack, ExitFrame, FrameLayout, LockRecord } from "../frames/layout.ts";
import { ThreadLayout } from "../layout.ts";
import type { Runtime } from "../runtime.ts";
import { STACK_SLACK, type Thread } from "../threads/thread.ts";

export class SuspendedStack implements Frames {
  readonly stack = undefined;
  readonly firstExitFrame: Address;
  readonly lastLock: Address;

  /** The stack takes the `size` bytes below `base`, of the block at `memory`. */
  constructor(
    readonly vm: Runtime,
    readonly memory: Address,
    readonly base: Address,
    size: number,
  ) {
    const { arena } = vm;
    this.firstExitFrame = base;
    this.lastLock = base + ContinuationStack.lastLock;
    arena.fill(base + ExitFrame.bottom, -ExitFrame.bottom, 0);
    arena.setPointer(base + FrameLayout.returnPc, ContinuationStack.mark);
    arena.setPointer(base + ContinuationStack.limit, base - size + STACK_SLACK);
  }

  get exitFrame(): Address {
    return this.vm.arena.pointer(this.base + ContinuationStack.innerExit);
  }

  get lockTop(): Address {
    return this.vm.arena.pointer(this.base + ContinuationStack.innerLock);
  }

  get chunk(): Ref {
    return this.vm.arena.ref(this.base + ContinuationStack.chunk);
  }

  get isMounted(): boolean {
    return this.vm.arena.int(this.base + ContinuationStack.isMounted) !== 0;
  }
}

/** Makes the thread go on in the continuation whose stack is at `base`. */
export function mount(thread: Thread, base: Address): void {
  const { vm, block } = thread;
  const { arena } = vm;
  arena.copyWord(base + ContinuationStack.outerExit, block + ThreadLayout.exitFrame);
  arena.copyWord(base + ContinuationStack.outerLimit, block + ThreadLayout.overflowLimit);
  arena.copyWord(base + ContinuationStack.lastLock + LockRecord.link, block + ThreadLayout.lockTop);
  arena.setInt(base + ContinuationStack.outer, thread.continuation);
  arena.setInt(base + ContinuationStack.isMounted, 1);
  arena.setInt(block + ThreadLayout.continuation, base);
  arena.copyWord(block + ThreadLayout.exitFrame, base + ContinuationStack.innerExit);
  arena.copyWord(block + ThreadLayout.lockTop, base + ContinuationStack.innerLock);
  takeLimit(thread, base + ContinuationStack.limit);
}

/** Leaves the innermost continuation as it is, and makes the thread return from `enterSpecial`. */
export function unmount(thread: Thread): void {
  const { vm, block, continuation: base } = thread;
  const { arena } = vm;
  arena.copyWord(base + ContinuationStack.innerExit, block + ThreadLayout.exitFrame);
  arena.copyWord(base + ContinuationStack.innerLock, block + ThreadLayout.lockTop);
  arena.setInt(base + ContinuationStack.isMounted, 0);
  arena.setInt(block + ThreadLayout.continuation, arena.int(base + ContinuationStack.outer));
  arena.copyWord(block + ThreadLayout.exitFrame, base + ContinuationStack.outerExit);
  arena.copyWord(block + ThreadLayout.lockTop, base + ContinuationStack.lastLock + LockRecord.link);
  takeLimit(thread, base + ContinuationStack.outerLimit);
}

/** A request for a poll stays in force. */
function takeLimit(thread: Thread, from: Address): void {
  const { arena } = thread.vm;
  arena.copyWord(thread.block + ThreadLayout.overflowLimit, from);
  if (arena.int(thread.block + ThreadLayout.stackLimit + 4) !== -1) thread.clearPoll();
}
