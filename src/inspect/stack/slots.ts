// The slots that several kinds of frame have.
import type { Arena } from "../../heap/arena.ts";
import type { Address } from "../../heap/layout.ts";
import type { Method } from "../../runtime/classes/method.ts";
import { CodeRange, FrameLayout, LockRecord } from "../../runtime/frames/layout.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Thread } from "../../runtime/threads/thread.ts";
import { lineAt, placeOf } from "../debug-info.ts";
import { nameOf } from "../method-pattern.ts";
import type { FrameView, SlotView } from "../report.ts";
import { type Decoded, describeObject } from "./values.ts";

export const WORD = 8;

export const hex = (value: number | bigint, digits: number): string => value.toString(16).padStart(digits, "0");
/** The address in the process; on the portable engine, in the arena. */
const addressText = ({ base }: Arena, at: Address): string => hex(base + (at >>> 0), base === 0 ? 8 : 12);
export const bitsText = ({ i64 }: Arena, at: Address): string => hex(BigInt.asUintN(64, i64[at >>> 3]), 16);
export const signed = (offset: number): string => (offset > 0 ? `+${offset}` : `${offset}`);

export function codeRangeOf(pc: Address): string {
  if (pc >= CodeRange.adapters) return pc >= CodeRange.compiled ? "compiled code" : "a JNI wrapper";
  return pc >= CodeRange.interpreter ? "the interpreter" : "the call stub";
}

export function javaFrame(
  kind: FrameView["kind"],
  method: Method,
  bci: number,
  slots: SlotView[],
  note = "",
): FrameView {
  const place = method.hasCode
    ? { bci, line: lineAt(method, bci), source: placeOf(method, bci) }
    : { bci: null, line: null, source: "" };
  return { kind, method: nameOf(method), ...place, slots, note };
}

/** Gathers the slots of the frame at `fp`. */
export class Slots {
  readonly vm: Runtime;
  private readonly list: SlotView[] = [];

  constructor(
    private readonly thread: Thread,
    private readonly fp: Address,
  ) {
    this.vm = thread.vm;
  }

  /** The slots that have no place in the frame come first, then the others by address. */
  get sorted(): SlotView[] {
    const rank = ({ offset }: SlotView): number => offset ?? -Number.MAX_SAFE_INTEGER;
    return this.list.toSorted((a, b) => rank(a) - rank(b));
  }

  add(
    offset: number | null,
    group: SlotView["group"],
    role: string,
    value: Decoded,
    { name = null, note = "" }: Partial<Pick<SlotView, "name" | "note">> = {},
  ): void {
    const { arena } = this.vm;
    const address = offset === null ? "" : addressText(arena, this.fp + offset);
    const bits = offset === null ? "" : bitsText(arena, this.fp + offset);
    this.list.push({ offset, role, name, value, group, address, bits, note });
  }

  fixed(offset: number, role: string, value: Decoded): void {
    this.add(offset, "fixed", role, value);
  }

  /** A pointer into the stack, which is shown as a distance from the frame pointer. */
  stackPointer(offset: number, role: string): void {
    const { arena } = this.vm;
    const distance = arena.pointer(this.fp + offset) - this.fp;
    this.fixed(offset, role, arena.int(this.fp + offset) === 0 ? 0 : `fp${signed(distance)}`);
  }

  /** The two slots that chain a frame to its caller. */
  links(): void {
    const pc = this.vm.arena.pointer(this.fp + FrameLayout.returnPc);
    this.stackPointer(FrameLayout.savedFp, "saved frame pointer");
    this.fixed(FrameLayout.returnPc, "return pc", `into ${codeRangeOf(pc)}`);
  }

  /**
   * Adds a lock record. One that is not in the thread's list shows as free, since the collector does not update its
   * object.
   */
  monitor(offset: number, index: number): void {
    const { thread, vm } = this;
    const { arena } = vm;
    const record = this.fp + offset;
    let held = thread.lockTop;
    while (held !== thread.lastLock && held !== record) held = arena.pointer(held + LockRecord.link);
    const isHeld = held === record;
    const object = isHeld ? describeObject(vm, arena.ref(record + LockRecord.object)) : "free";
    const note = isHeld && arena.int(record + LockRecord.recursive) !== 0 ? "entered again" : "";
    const older = arena.pointer(record + LockRecord.link);
    const link = !isHeld ? "free" : older === thread.lastLock ? "no older lock" : `fp${signed(older - this.fp)}`;
    this.add(offset + LockRecord.object, "monitor", `monitor ${index}`, object, { note });
    this.add(offset + LockRecord.link, "monitor", `monitor ${index} link`, link);
  }
}
