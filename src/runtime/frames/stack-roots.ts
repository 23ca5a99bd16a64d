// Finds the references that a stopped thread holds.
import { argumentSlots, isInvoke } from "../../classfile/bytecode.ts";
import { Kind, slotsOf } from "../../classfile/descriptor.ts";
import { type Block, RETURN_ADDRESS, type SlotTypes } from "../../classfile/type-flow.ts";
import type { Arena } from "../../heap/arena.ts";
import type { Address } from "../../heap/layout.ts";
import type { RefMapper } from "../../heap/tracing.ts";
import type { Method } from "../classes/method.ts";
import { ThreadLayout } from "../layout.ts";
import type { Thread } from "../threads/thread.ts";
import { Frame, FrameKind, type Frames } from "./frames.ts";
import { FrameLayout, InterpretedFrame, LockRecord, NativeFrame, ReturnAddress } from "./layout.ts";

/** An object is in the old space once it has survived this many scavenges. */
const TENURE = 2;

export function visitThread(thread: Thread, visit: RefMapper, isFull: boolean): void {
  const { arena } = thread.vm;
  visitSlot(arena, thread.block + ThreadLayout.object, visit);
  visitSlot(arena, thread.block + ThreadLayout.current, visit);
  thread.scopedValueCache = visit(thread.scopedValueCache);
  thread.exception = visit(thread.exception);
  thread.blocker.ref = visit(thread.blocker.ref);
  for (const handle of thread.handles) handle.ref = visit(handle.ref);
  // The frames of a thread that has long been waiting hold nothing that a scavenge moves.
  if (isFull || thread.stack.turns > 0 || thread.idleScavenges++ < TENURE)
    thread.stack.use(() => visitStack(thread, visit));
}

/** The order depends only on the frames, and not on where they lie or what they refer to. */
export function visitStack(frames: Frames, visit: RefMapper): void {
  const { arena } = frames.vm;
  for (let lock = frames.lockTop; lock !== frames.lastLock; lock = arena.pointer(lock + LockRecord.link)) {
    visitSlot(arena, lock + LockRecord.object, visit);
  }
  for (const frame = new Frame(frames); frame.kind !== FrameKind.none; frame.next()) {
    if (frame.kind === FrameKind.interpreted) visitInterpreted(arena, frame, visit);
    else if (frame.kind === FrameKind.compiled) frame.code.visitReferences(frame, visit);
    else if (frame.kind === FrameKind.native) visitNative(arena, frame, visit);
  }
}

export function visitSlot(arena: Arena, at: Address, visit: RefMapper): void {
  arena.setInt(at, visit(arena.ref(at)));
}

function visitNative(arena: Arena, { fp, method }: Frame, visit: RefMapper): void {
  const count = method.argumentKinds.filter((kind) => kind === Kind.reference).length + (method.isStatic ? 1 : 0);
  for (let i = 0; i < count; i++) visitSlot(arena, fp + NativeFrame.references - 8 * i, visit);
}

function visitInterpreted(arena: Arena, frame: Frame, visit: RefMapper): void {
  const { method } = frame;
  visitSlot(arena, frame.fp + InterpretedFrame.mirror, visit);
  if (!method.hasCode) {
    let local = 0;
    for (const kind of method.argumentKinds) {
      if (kind === Kind.reference) visitSlot(arena, frame.local(local), visit);
      local += slotsOf(kind);
    }
    return;
  }
  const { maxLocals } = method.code;
  for (const slot of referenceSlots(arena, frame, method)) {
    const at = slot < maxLocals ? frame.local(slot) : frame.operand(slot - maxLocals);
    // An instruction may have popped some of its operands before it sent its message.
    if (frame.exit === 0 || at >= frame.exit + FrameLayout.senderSp) visitSlot(arena, at, visit);
  }
}

function referenceSlots(arena: Arena, frame: Frame, method: Method): number[] {
  const { bci } = frame;
  const isCalling = frame.exit === 0;
  const key = 2 * bci + (isCalling ? 1 : 0);
  method.referenceMaps ??= new Map();
  let slots = method.referenceMaps.get(key);
  if (slots !== undefined) return slots;

  const { bytecode } = method.code;
  const types = method.flow.typesAt(blockOf(arena, frame), bci);
  // The arguments of a call belong to the callee.
  const end =
    types.length - (isCalling && isInvoke(bytecode[bci]) ? argumentSlots(method.file.pool, bytecode, bci) : 0);
  slots = [];
  for (let slot = 0; slot < end; slot++) if (types[slot] === Kind.reference) slots.push(slot);
  if (method.flow.blocksAt(bci).length === 1) method.referenceMaps.set(key, slots);
  return slots;
}

/**
 * The block that an interpreted frame is in. A subroutine has blocks for each caller, and the frame's return addresses
 * tell them apart.
 */
export function blockOf(arena: Arena, frame: Frame): Block {
  const { method, bci } = frame;
  const blocks = method.flow.blocksAt(bci);
  if (blocks.length === 1) return blocks[0];
  const { maxLocals } = method.code;
  const agreement = (types: SlotTypes): number =>
    types.reduce((count, type, slot) => {
      if (type < RETURN_ADDRESS) return count;
      const held = arena.int(slot < maxLocals ? frame.local(slot) : frame.operand(slot - maxLocals));
      return held === (ReturnAddress.tag | (type - RETURN_ADDRESS)) ? count + 1 : Number.NEGATIVE_INFINITY;
    }, 0);
  const scores = blocks.map((block) => agreement(method.flow.typesAt(block, bci)));
  return blocks[scores.indexOf(Math.max(...scores))];
}
