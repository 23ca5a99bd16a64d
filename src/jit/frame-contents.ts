// Moves a thread's top frame from one tier to another: read it into a form that belongs to none, and write that back.
// Deoptimization, on-stack replacement and compiled handlers all work this way. No collection can come between the read and the write.
import { constantIndex, instructionLength } from "../classfile/bytecode.ts";
import { BasicType, isWide, Kind, kindOf, sizeOf } from "../classfile/descriptor.ts";
import { type Block, RETURN_ADDRESS } from "../classfile/type-flow.ts";
import type { Arena } from "../heap/arena.ts";
import type { Address, Ref } from "../heap/layout.ts";
import type { Frame } from "../runtime/frames/frames.ts";
import { CompiledFrame, FrameLayout, InterpretedFrame, LockRecord } from "../runtime/frames/layout.ts";
import { MethodLayout } from "../runtime/layout.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Thread } from "../runtime/threads/thread.ts";
import type { CodeParts, Entrance } from "./code.ts";
import { Flag, kindAt, type Location, payloadOf, Where, whereOf } from "./locations.ts";
import { Scope } from "./scope.ts";
import { type Site, SiteKind } from "./sites.ts";
import type { FrameGeometry, Interpreter, Target } from "./target.ts";

export interface Bits {
  readonly kind: Kind;
  readonly low: number;
  readonly high: number;
}

export interface FrameContents {
  scope: Scope;
  /** The instruction to run next. */
  bci: number;
  /** A long or double is in the first of its two slots. */
  readonly slots: Bits[];
  /** Oldest first. */
  readonly locks: readonly { readonly object: Ref; readonly recursive: number }[];
  readonly olderLock: Address;
  readonly returnPc: Address;
  readonly savedFp: Address;
  /** The stack pointer that the caller must find after a return. */
  readonly senderSp: Address;
}

const NOTHING: Bits = { kind: Kind.none, low: 0, high: 0 };

/** The address of a register or spill slot of a stopped frame. */
export const addressIn = (
  frames: FrameGeometry,
  { exit, fp }: Pick<Frame, "exit" | "fp">,
  location: Location,
): Address =>
  whereOf(location) === Where.register ? exit + frames.savedRegisterAt(payloadOf(location)) : fp + payloadOf(location);

const readBits = (arena: Arena, kind: Kind, at: Address): Bits =>
  kind === Kind.none ? NOTHING : { kind, low: arena.int(at), high: isWide(kind) ? arena.int(at + 4) : 0 };

function writeBits(arena: Arena, at: Address, { low, high }: Bits): void {
  arena.setInt(at, low);
  arena.setInt(at + 4, high);
}

function contentsOf(
  thread: Thread,
  fp: Address,
  senderSp: Address,
  scope: Scope,
  bci: number,
  slots: Bits[],
): FrameContents {
  const { arena } = thread.vm;
  const locks = [];
  let record = thread.lockTop;
  for (; record < fp; record = arena.pointer(record + LockRecord.link))
    locks.unshift({
      object: arena.ref(record + LockRecord.object),
      recursive: arena.int(record + LockRecord.recursive),
    });
  const returnPc = arena.pointer(fp + FrameLayout.returnPc);
  const savedFp = arena.pointer(fp + FrameLayout.savedFp);
  return { scope, bci, slots, locks, olderLock: record, returnPc, savedFp, senderSp };
}

/** The frame must be at the start of `block`. */
export function readInterpreted(thread: Thread, frame: Frame, block: Block): FrameContents {
  const { arena } = thread.vm;
  const { method, fp } = frame;
  const { maxLocals } = method.code;
  const slots = block.entry.map((type, slot) => {
    const kind = type >= RETURN_ADDRESS ? Kind.int : type;
    const lower = isWide(kind) ? slot + 1 : slot;
    return readBits(arena, kind, slot < maxLocals ? frame.local(lower) : frame.operand(lower - maxLocals));
  });
  return contentsOf(thread, fp, arena.pointer(fp + InterpretedFrame.senderSp), new Scope(method), block.start, slots);
}

/** The values that a frame has at its site. Objects that were replaced by their fields are allocated now. */
export function valuesAt(vm: Runtime, frame: Frame, { constants, lockCount, target }: CodeParts, site: Site): Bits[] {
  const { arena, heap } = vm;
  const { frames } = target;
  const objects = site.objects.map(({ klass, length }) =>
    length < 0 ? vm.objects.allocate(vm.klassAt(klass)) : heap.allocateArray(klass, length),
  );
  const slots: Bits[] = [];
  const read = (location: Location): Bits => {
    const kind = kindAt(location);
    const payload = payloadOf(location);
    switch (whereOf(location)) {
      case Where.nowhere:
        return readBits(arena, kind, frame.fp + frames.homeOf(lockCount, slots.length));
      case Where.small:
        return { kind, low: payload, high: isWide(kind) ? payload >> 31 : 0 };
      case Where.pooled:
        if (kind === Kind.reference) return readBits(arena, kind, constants[payload]);
        return { kind, low: constants[payload], high: isWide(kind) ? constants[payload + 1] : 0 };
      case Where.alias:
        return slots[payload];
      case Where.virtual:
        return { kind, low: objects[payload], high: 0 };
      default:
        return readBits(arena, kind, addressIn(frames, frame, location));
    }
  };
  site.objects.forEach(({ fields }, i) => {
    for (const { offset, type, value } of fields) writeField(vm, objects[i] + offset, type, read(value));
  });
  for (const location of site.values) slots.push(read(location));
  return slots;
}

function writeField({ arena, heap }: Runtime, at: Address, type: BasicType, { low, high }: Bits): void {
  if (type === BasicType.reference) heap.store(at, low as Ref);
  else for (let i = 0; i < sizeOf(type); i++) arena.u8[(at + i) >>> 0] = (i < 4 ? low : high) >> (8 * (i & 3));
}

/** Reads a compiled frame that has stopped at `site`. */
export function readCompiled(thread: Thread, frame: Frame, code: CodeParts, site: Site): FrameContents {
  const slots = valuesAt(thread.vm, frame, code, site);
  return contentsOf(thread, frame.fp, frame.fp + FrameLayout.senderSp, site.scope, site.bci, slots);
}

/** If the frame has come back from its site's instruction, moves `contents` past the instruction, with its result. */
export function completeInstruction(
  arena: Arena,
  { frames, convention }: Target,
  frame: Frame,
  site: Site,
  contents: FrameContents,
): void {
  if (site.kind !== SiteKind.call && site.kind !== SiteKind.allocation) return;
  const { code, file } = site.scope.method;
  const isCall = site.kind === SiteKind.call;
  const kind = isCall ? kindOf(file.pool.signature(constantIndex(code.bytecode, site.bci)).returnType) : Kind.reference;
  const register = isCall ? convention.resultRegister(kind) : convention.messageResult;
  const result = readBits(arena, kind, frame.exit + frames.savedRegisterAt(register));
  if (kind !== Kind.none) contents.slots.push(result);
  if (isWide(kind)) contents.slots.push(NOTHING);
  contents.bci += instructionLength(code.bytecode, site.bci);
}

function linkLock(thread: Thread, record: Address, { object, recursive }: FrameContents["locks"][number]): void {
  const { arena } = thread.vm;
  arena.setInt(record + LockRecord.object, object);
  arena.setInt(record + LockRecord.recursive, recursive);
  arena.setPointer(record + LockRecord.link, thread.lockTop);
  thread.lockTop = record;
}

/** Builds an interpreted frame for each scope, and sends the thread to the innermost. */
export function writeInterpreted(thread: Thread, interpreter: Interpreter, contents: FrameContents): void {
  const { vm } = thread;
  const { arena } = vm;
  const { slots, locks } = contents;
  const scopes: Scope[] = [];
  for (let scope: Scope | undefined = contents.scope; scope !== undefined; scope = scope.caller) scopes.unshift(scope);
  let { senderSp: sp, savedFp: fp, returnPc } = contents;
  const pushSlots = (from: number, to: number): void => {
    for (let slot = from; slot < to; slot++) {
      const isSecondHalf = slot > from && isWide(slots[slot - 1].kind);
      sp -= 8;
      writeBits(arena, sp, isSecondHalf ? slots[slot - 1] : slots[slot]);
    }
  };
  thread.lockTop = contents.olderLock;
  scopes.forEach(({ method, base, stackBase, lockBase }, depth) => {
    const callee: Scope | undefined = scopes[depth + 1];
    const bci = callee?.callerBci ?? contents.bci;
    const senderSp = sp;
    pushSlots(base, stackBase);
    const own = sp - FrameLayout.senderSp;
    arena.setPointer(own + FrameLayout.returnPc, returnPc);
    arena.setPointer(own + FrameLayout.savedFp, fp);
    fp = own;
    arena.setPointer(fp + InterpretedFrame.senderSp, senderSp);
    arena.setWord(fp + InterpretedFrame.lastSp, 0);
    arena.setWord(fp + InterpretedFrame.method, method.record);
    arena.setWord(fp + InterpretedFrame.mirror, vm.mirrorOf(method.owner));
    arena.setWord(fp + InterpretedFrame.methodData, 0);
    arena.setPointer(fp + InterpretedFrame.cache, method.cache);
    arena.setPointer(fp + InterpretedFrame.locals, senderSp - 8);
    arena.setPointer(fp + InterpretedFrame.bcp, method.bytecode + bci);
    sp = fp + InterpretedFrame.monitorTop;
    for (const lock of locks.slice(lockBase, callee?.lockBase)) {
      sp -= LockRecord.size;
      linkLock(thread, sp, lock);
    }
    arena.setPointer(fp + InterpretedFrame.monitorTop, sp);
    pushSlots(stackBase, callee?.base ?? slots.length);
    if (callee === undefined) return;
    arena.setPointer(fp + InterpretedFrame.lastSp, sp);
    returnPc = interpreter.deoptimizedReturns[instructionLength(method.code.bytecode, bci)][callee.method.resultKind];
  });
  thread.continueAt(interpreter.resume, fp, sp);
}

/** Builds a compiled frame, and sends the thread to the entrance. */
export function writeCompiled(thread: Thread, code: CodeParts, entrance: Entrance, contents: FrameContents): void {
  const { arena } = thread.vm;
  const { frames } = code.target;
  const fp = contents.senderSp - FrameLayout.senderSp;
  arena.setPointer(fp + FrameLayout.returnPc, contents.returnPc);
  arena.setPointer(fp + FrameLayout.savedFp, contents.savedFp);
  arena.setWord(fp + CompiledFrame.codeId, code.id);
  thread.lockTop = contents.olderLock;
  for (let i = 0; i < contents.locks.length; i++) linkLock(thread, fp + frames.lockRecordAt(i), contents.locks[i]);
  thread.continueAt(entrance.pc, fp, fp - code.frameSize);
  const frame = { fp, exit: thread.exitFrame };
  entrance.decoded ??= code.sites.description(entrance.state);
  entrance.decoded.values.forEach((location, slot) => {
    const where = whereOf(location);
    const value = contents.slots[slot];
    if (location & Flag.atHome) writeBits(arena, fp + frames.homeOf(code.lockCount, slot), value);
    if (where === Where.register || where === Where.spilled)
      writeBits(arena, addressIn(frames, frame, location), value);
  });
}

/** Takes back an interpreted frame that has run nothing yet, and calls its method again, at its current entry. */
export function restartCall(thread: Thread, target: Target, frame: Frame): void {
  const { arena } = thread.vm;
  const { method, fp } = frame;
  const senderSp = arena.pointer(fp + InterpretedFrame.senderSp);
  const savedFp = arena.pointer(fp + FrameLayout.savedFp);
  const sp = frame.local(method.argumentSlots);
  arena.copyWord(sp, fp + FrameLayout.returnPc);
  thread.continueAt(arena.pointer(method.record + MethodLayout.interpretedEntry), savedFp, sp);
  target.prepareInterpretedCall(thread.exitFrame, method, senderSp);
}
