// Zero, the portable engine, interprets bytecode in TypeScript. It builds the same frames in the arena as the template
// interpreter, so the runtime treats both alike. This file enters and leaves methods; `interpreter.ts` runs their
// bodies.
import { type Kind, slotsOf } from "../classfile/descriptor.ts";
import { type Address, KlassLayout, type KlassRecord, type MethodRecord, ObjectLayout } from "../heap/layout.ts";
import type { Method } from "../runtime/classes/method.ts";
import { type HandleLayout, handleLayoutOf } from "../runtime/classes/method-records.ts";
import type { CompiledCode, Engine, SavedEngine } from "../runtime/engine.ts";
import { CodeRange, EntryFrame, ExitFrame, FrameLayout } from "../runtime/frames/layout.ts";
import { isLinkerKind, MethodKind, MethodLayout, ThreadLayout } from "../runtime/layout.ts";
import { Message } from "../runtime/messages.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Thread } from "../runtime/threads/thread.ts";
import { createInterpreter } from "./interpreter.ts";
import { freeLockRecord, tryLock, tryUnlock } from "./locks.ts";
import { Block, Registers, Resume, Slot } from "./state.ts";

/** The calls and back edges between two polls: about a millisecond's worth. */
const POLL_BUDGET = 20_000;

/** Decides where threads switch, and counts their work. */
export interface Pacer {
  /**
   * Called as a thread starts to run. If the result is true, `pollsBefore` is asked before each instruction, which is
   * slow.
   */
  entering(): boolean;
  pollsBefore(op: number): boolean;
  left(message: Message): void;
}

/** The portable engine: Zero's call stub and its frame manager, which builds and pops the interpreter's frames. */
export class ZeroEngine implements Engine {
  readonly description = "interpreted mode, zero";
  readonly interpreterPc: Address = Resume.dispatch;
  pacer: Pacer | undefined = undefined;
  private readonly i32: Int32Array;
  private readonly registers = new Registers();
  private readonly interpret: () => Message;
  private step: (() => Message) | undefined = undefined;
  private handles: HandleLayout | undefined = undefined;
  /** The running thread's stack limit, in words. */
  private stackLimit = 0;

  constructor(private readonly vm: Runtime) {
    this.i32 = vm.arena.i32;
    this.interpret = createInterpreter(vm, this.registers);
  }

  run(thread: Thread): void {
    const { registers, pacer } = this;
    const isStepping = pacer?.entering() === true;
    registers.block = thread.block >>> 2;
    this.stackLimit = thread.overflowLimit >>> 2;
    if (this.vm.arena.int(thread.block + ThreadLayout.stackLimit + 4) === -1) registers.budget = 0;
    let message =
      thread.message === Message.method_entry ? this.callStub(thread.exitFrame) : this.resume(thread.exitFrame);
    for (;;) {
      if (message === Message.method_resume) message = isStepping ? this.stepOrPoll(pacer) : this.interpret();
      if (message === Message.call_method) message = this.enter(registers.callee);
      else if (message === Message.return_from_method && registers.resume !== Resume.inCallStub)
        message = this.unlockAndPop();
      else if (message !== Message.method_resume) break;
    }
    if (message === Message.poll) registers.budget = POLL_BUDGET;
    thread.continueAt(registers.resume, registers.fp << 2, registers.sp << 2);
    thread.message = message;
    pacer?.left(message);
  }

  methodLinked(method: Method): void {
    const { arena, library } = this.vm;
    if (library.release.prefersNative(method)) arena.setInt(method.record + MethodLayout.kind, MethodKind.native);
  }

  classDefined(): void {}

  classesUnloaded(): void {}

  polled(): void {}

  threadEnded(): void {}

  handle(_thread: Thread, message: Message): never {
    throw new Error(`Zero does not send ${Message[message]}`);
  }

  compiledCode(): CompiledCode {
    throw new Error("Zero has no compiled code");
  }

  clearPages(): void {}

  save(): SavedEngine {
    return { code: [], state: undefined };
  }

  close(): void {}

  private stepOrPoll(pacer: Pacer): Message {
    const { i32, registers, vm } = this;
    // The pacer was already asked about an instruction that has just been linked.
    if (registers.opcode === 0 && pacer.pollsBefore(vm.arena.u8[i32[registers.fp + Slot.bcp]]))
      return this.leave(Message.poll, Resume.dispatch);
    this.step ??= createInterpreter(vm, registers, true);
    return this.step();
  }

  /** Builds an entry frame below the exit frame, pushes the arguments, and asks for the call. */
  private callStub(exit: Address): Message {
    const { i32, registers } = this;
    const method = i32[registers.block + Block.argument0] as MethodRecord;
    const fp = (exit + ExitFrame.bottom - FrameLayout.senderSp) >>> 2;
    i32[fp + Slot.savedFp] = exit;
    let sp = fp + EntryFrame.method / 4;
    i32[sp] = method;
    for (
      let i = 0, from = registers.block + Block.parameters;
      i < i32[(method + MethodLayout.parameterSlots) >> 2];
      i++, from += 2
    ) {
      sp -= 2;
      i32[sp] = i32[from];
      i32[sp + 1] = i32[from + 1];
    }
    registers.fp = fp;
    registers.sp = sp;
    registers.callee = method;
    registers.resume = Resume.inCallStub;
    return Message.call_method;
  }

  /** Picks a frame up where a message to the runtime left it. */
  private resume(exit: Address): Message {
    const { i32, registers } = this;
    const pc = i32[(exit >>> 2) + Slot.returnPc];
    const fp = i32[(exit >>> 2) + Slot.savedFp] >>> 2;
    const result = registers.block + Block.result;
    registers.fp = fp;
    registers.sp = (exit + FrameLayout.senderSp) >>> 2;
    i32[fp + Slot.bcp] += pc & Resume.advance;
    switch (pc & ~Resume.advance) {
      case Resume.resolved:
        registers.opcode = i32[result];
        return Message.method_resume;
      case Resume.withResult:
        registers.sp -= 2;
        i32[registers.sp] = i32[result];
        return Message.method_resume;
      case Resume.callNative:
        return this.leave(Message.call_native, Resume.returnFromNative);
      case Resume.returnFromNative:
        registers.resultSlots = slotsOf(i32[(i32[fp + Slot.method] + MethodLayout.resultKind) >> 2] as Kind);
        registers.sp -= 2;
        i32[registers.sp] = i32[result];
        i32[registers.sp + 1] = i32[result + 1];
        return this.unlockAndPop();
      case Resume.unlocked:
        return this.pop();
      default:
        return Message.method_resume;
    }
  }

  private leave(message: Message, resume: Resume): Message {
    this.registers.resume = resume;
    return message;
  }

  /** The method entries. The arguments are at the top of the caller's stack, and become the callee's first locals. */
  private enter(method: MethodRecord): Message {
    const { i32, registers } = this;
    const record = method >> 2;
    const kind: MethodKind = i32[record + MethodLayout.kind / 4];
    const senderSp = registers.sp;
    const locals = senderSp + 2 * i32[record + MethodLayout.parameterSlots / 4] - 2;
    // Nearly every call is to a `zerolocals` method, which one test settles.
    if (kind !== MethodKind.zerolocals && isLinkerKind(kind)) return this.link(kind, locals);
    if (kind === MethodKind.object_init) {
      const registrar = i32[
        (i32[(i32[locals] + ObjectLayout.klass) >>> 2] + KlassLayout.registrar) >> 2
      ] as MethodRecord;
      if (registrar !== 0) return this.enter(registrar);
    }
    if (senderSp - (i32[record + MethodLayout.frameSize / 4] >> 2) < this.stackLimit) return Message.stack_overflow;

    const fp = senderSp - 2 * i32[record + MethodLayout.extraLocals / 4] - FrameLayout.senderSp / 4;
    const mirror = i32[i32[record + MethodLayout.mirror / 4] >> 2];
    i32[fp + Slot.returnPc] = registers.resume;
    i32[fp + Slot.savedFp] = registers.fp << 2;
    i32[fp + Slot.senderSp] = senderSp << 2;
    i32[fp + Slot.lastSp] = 0;
    i32[fp + Slot.method] = method;
    i32[fp + Slot.mirror] = mirror;
    i32[fp + Slot.methodData] = 0;
    i32[fp + Slot.cache] = i32[record + MethodLayout.cache / 4];
    i32[fp + Slot.locals] = locals << 2;
    i32[fp + Slot.bcp] = i32[record + MethodLayout.bytecode / 4];
    i32[fp + Slot.monitorTop] = (fp + Slot.monitorTop) << 2;
    registers.fp = fp;
    registers.sp = fp + Slot.monitorTop;

    if (kind === MethodKind.zerolocals_synchronized || kind === MethodKind.native_synchronized) {
      const lock = i32[record + MethodLayout.isStatic / 4] ? mirror : i32[locals];
      const resume = kind === MethodKind.native_synchronized ? Resume.callNative : Resume.dispatch;
      if (!tryLock(i32, registers.block, lock, freeLockRecord(i32, registers)))
        return this.leave(Message.monitor_enter, resume);
    }
    if (kind === MethodKind.native || kind === MethodKind.native_synchronized)
      return this.leave(Message.call_native, Resume.returnFromNative);
    if (kind === MethodKind.bit_cast) {
      registers.resultSlots = i32[record + MethodLayout.parameterSlots / 4];
      registers.sp = senderSp;
      return this.pop();
    }
    return --registers.budget < 0 ? this.leave(Message.poll, Resume.dispatch) : Message.method_resume;
  }

  /** The method-handle entries have no frame. They find the real target and call it with the same arguments. */
  private link(kind: MethodKind, firstArgument: number): Message {
    const { i32, registers, vm } = this;
    this.handles ??= handleLayoutOf(vm);
    const { form, vmentry, vmtarget } = this.handles;
    const receiver = i32[firstArgument];
    if (kind === MethodKind.invoke_basic) {
      if (receiver === 0) return Message.null_pointer;
      registers.callee = i32[(i32[(i32[(receiver + form) >>> 2] + vmentry) >>> 2] + vmtarget) >>> 2] as MethodRecord;
      return Message.call_method;
    }
    const target = i32[(i32[registers.sp] + vmtarget) >>> 2] as MethodRecord;
    registers.sp += 2;
    if (receiver === 0 && i32[(target + MethodLayout.isStatic) >> 2] === 0) return Message.null_pointer;
    registers.callee =
      kind === MethodKind.link_to_direct
        ? target
        : vm.dispatch.select(vm, i32[(receiver + ObjectLayout.klass) >>> 2] as KlassRecord, target);
    return Message.call_method;
  }

  private unlockAndPop(): Message {
    const { i32, registers } = this;
    const { fp, block } = registers;
    if (i32[fp + Slot.monitorTop] >>> 2 === fp + Slot.monitorTop) return this.pop();
    const kind = i32[(i32[fp + Slot.method] + MethodLayout.kind) >> 2];
    const newest = i32[block + Block.lockTop] >>> 2;
    const isSynchronized = kind === MethodKind.zerolocals_synchronized || kind === MethodKind.native_synchronized;
    const isBalanced = isSynchronized
      ? newest === fp + Slot.firstLock && tryUnlock(i32, block, i32[newest], fp)
      : newest > fp;
    return isBalanced ? this.pop() : this.leave(Message.unlock_frame, Resume.unlocked);
  }

  /** Pops the frame and its arguments, and gives the result to the caller. */
  private pop(): Message {
    const { i32, registers } = this;
    const { fp, resultSlots } = registers;
    const low = i32[registers.sp];
    const high = i32[registers.sp + 1];
    const pc = i32[fp + Slot.returnPc];
    const caller = i32[fp + Slot.savedFp] >>> 2;
    const sp = (i32[fp + Slot.locals] >>> 2) + 2 - 2 * resultSlots;
    registers.fp = caller;
    registers.sp = sp;
    if (pc === CodeRange.callStub) {
      i32[registers.block + Block.result] = low;
      i32[registers.block + Block.result + 1] = high;
      return this.leave(Message.return_from_method, Resume.inCallStub);
    }
    if (resultSlots !== 0) {
      i32[sp] = low;
      i32[sp + 1] = high;
    }
    i32[caller + Slot.bcp] += pc & Resume.advance;
    return Message.method_resume;
  }
}
