// Threads' stacks. The arena has room for about a thousand, so beyond that threads take turns in one area of it. A
// stack always has the same addresses, and only its frames in use are copied out and back: no pointer is ever adjusted.
import type { Arena } from "../../heap/arena.ts";
import { type Address, alignUp } from "../../heap/layout.ts";
import type { RangeSpace } from "../../heap/spaces.ts";
import { ContinuationStack, ExitFrame, LockRecord } from "../frames/layout.ts";
import { ThreadLayout } from "../layout.ts";

const MIN_STACK_SIZE = 128 * 1024;
const GRAIN = 4096;
/** A block lies at an odd multiple of this, since a poll needs the low byte of its address not to be 0. */
const BLOCK_OFFSET = 16;
/** The most of the free room that one stack gets. Programs ask for huge stacks, which on HotSpot cost only address space. */
const LARGEST_STACK_SHARE = 3 / 4;
/** A stack joins an area of at most this many times its size, so that a small thread does not keep a huge area taken. */
const LOOSEST_FIT = 4;
/** An area is committed whole. Where that is charged for, threads start to share once the areas take this much. */
const MOST_CHARGED = 128 * 1024 * 1024;

/** A part of the arena that holds one of its tenants' stacks at a time. */
class Area {
  tenants = 0;
  occupant: Stack | undefined = undefined;

  constructor(
    readonly start: Address,
    readonly size: number,
  ) {}
}

/** A thread's stack and its block. The block is always in the arena. Stack addresses are negative, as signed integers. */
export class Stack {
  /** The first address above the stack. */
  readonly top: Address;
  /** How many of the thread's turns have begun and not ended. JavaScript that Java has called can begin another. */
  turns = 0;
  /** What lies just below `top`, while another stack has the area. At first, that is the record that ends the list of locks. */
  private image = new Uint8Array(LockRecord.size);
  private length: number = LockRecord.size;

  constructor(
    private readonly arena: Arena,
    readonly block: Address,
    readonly area: Area,
    readonly size: number,
  ) {
    this.top = (area.start + area.size) | 0;
    area.tenants++;
    if (area.occupant === undefined) this.occupy();
  }

  /** Runs `work` with the frames in the arena. Every look at the frames of a thread other than the running one needs this. */
  use<Result>(work: () => Result): Result {
    const displaced = this.occupy();
    try {
      return work();
    } finally {
      displaced?.occupy();
    }
  }

  /** Puts the frames in the arena. Returns the stack that made way, if its thread is in a turn and so needs it back. */
  occupy(): Stack | undefined {
    const { area } = this;
    const { occupant } = area;
    if (occupant === this) return undefined;
    occupant?.vacate();
    this.arena.u8.set(this.image.subarray(0, this.length), (this.top - this.length) >>> 0);
    area.occupant = this;
    return occupant !== undefined && occupant.turns > 0 ? occupant : undefined;
  }

  private vacate(): void {
    const { arena } = this;
    let exit = arena.pointer(this.block + ThreadLayout.exitFrame);
    // A continuation has a stack of its own, and the thread's ends where the outermost was entered.
    for (let base = arena.int(this.block + ThreadLayout.continuation); base !== 0; ) {
      exit = arena.pointer(base + ContinuationStack.outerExit);
      base = arena.int(base + ContinuationStack.outer);
    }
    const bottom = exit + ExitFrame.bottom;
    const length = this.top - bottom;
    if (this.image.length < length || this.image.length > 4 * length) this.image = new Uint8Array(1.25 * length);
    this.image.set(arena.bytes(bottom, length));
    this.length = length;
  }
}

/** Hands out stacks. Those that may be shared take at most half of the room that nothing else has taken. */
export class Stacks {
  /** The areas that more threads may join, the one that was joined longest ago first. */
  private readonly open = new Set<Area>();
  private openBytes = 0;

  constructor(
    private readonly arena: Arena,
    private readonly space: RangeSpace,
  ) {}

  /** Undefined if there is no room. A thread that JavaScript or C drives between its turns may not share. */
  allocate(wanted: number, mayShare: boolean): Stack | undefined {
    const { space } = this;
    const room = space.allocate(BLOCK_OFFSET + ThreadLayout.size, 2 * BLOCK_OFFSET);
    if (room === 0) return undefined;
    const whole = stackSize(wanted);
    const fitting = Math.min(whole, stackSize(LARGEST_STACK_SHARE * space.available));
    const most = Math.min(
      space.available - fitting,
      this.arena.chargesCommit ? MOST_CHARGED : Number.POSITIVE_INFINITY,
    );
    const hasPlenty = most >= this.openBytes + fitting;
    let area: Area | undefined;
    if (mayShare && !hasPlenty) area = this.join(whole, LOOSEST_FIT * whole) ?? this.join(fitting, whole);
    area ??=
      this.newArea(fitting, mayShare) ?? (mayShare ? this.join(MIN_STACK_SIZE, Number.POSITIVE_INFINITY) : undefined);
    if (area !== undefined) return new Stack(this.arena, (room + BLOCK_OFFSET) | 0, area, Math.min(whole, area.size));
    space.free(room);
    return undefined;
  }

  free(stack: Stack): void {
    const { area } = stack;
    this.space.free((stack.block >>> 0) - BLOCK_OFFSET);
    if (area.occupant === stack) area.occupant = undefined;
    if (--area.tenants > 0) return;
    if (this.open.delete(area)) this.openBytes -= area.size;
    this.space.free(area.start);
  }

  private newArea(size: number, isOpen: boolean): Area | undefined {
    const start = this.space.allocate(size);
    if (start === 0) return undefined;
    const area = new Area(start, size);
    if (!isOpen) return area;
    this.open.add(area);
    this.openBytes += size;
    return area;
  }

  /** Areas are joined in rotation, so that threads that start together seldom displace one another. */
  private join(least: number, most: number): Area | undefined {
    for (const area of this.open) {
      if (area.size < least || area.size > most) continue;
      this.open.delete(area);
      this.open.add(area);
      return area;
    }
    return undefined;
  }
}

const stackSize = (wanted: number): number => alignUp(Math.max(wanted, MIN_STACK_SIZE), GRAIN);
