// Walks a stopped thread's stack. Every frame links to its caller by a saved frame pointer and a return pc, and the
// part of the code region that the pc lies in tells the caller's kind.
import type { Address } from "../../heap/layout.ts";
import { Hint, type Method } from "../classes/method.ts";
import type { CompiledCode, Position } from "../engine.ts";
import type { Runtime } from "../runtime.ts";
import type { Stack } from "../threads/stacks.ts";
import type { Thread } from "../threads/thread.ts";
import { CodeRange, CompiledFrame, ContinuationStack, FrameLayout, InterpretedFrame, NativeFrame } from "./layout.ts";

export enum FrameKind {
  entry,
  /** The frame of a native method that TypeScript implements is an interpreted one too. */
  interpreted,
  compiled,
  /** A method that C implements. */
  native,
  /** The walk has passed the thread's first frame. */
  none,
}

/** The frames and lock records of a stopped thread, or of a suspended continuation, whose stack is never shared. */
export type Frames = Pick<Thread, "vm" | "exitFrame" | "firstExitFrame" | "lockTop" | "lastLock"> & {
  readonly stack: Stack | undefined;
};

/** A cursor over a stopped thread's frames, newest first. The collector, exceptions and stack traces all use it. */
export class Frame {
  kind = FrameKind.none;
  fp: Address = 0;
  /** The pc at which the frame resumes. */
  pc: Address = 0;
  /** If the frame has left for the frame manager, its exit frame; 0 if it is calling a method. */
  exit: Address = 0;
  private readonly vm: Runtime;

  /** The walk goes on from a mounted continuation's frames to those of the stack that it was entered from. */
  constructor(private readonly frames: Frames) {
    this.vm = frames.vm;
    if (frames.stack?.occupy() !== undefined) throw new Error("Another thread's frames were read outside `Stack.use`");
    this.moveAbove(frames.exitFrame);
  }

  /** Moves to the caller. */
  next(): void {
    if (this.kind === FrameKind.entry) this.moveAbove(this.vm.arena.pointer(this.fp + FrameLayout.savedFp));
    else this.moveToSender(this.fp, 0);
  }

  /** The method of an interpreted or native frame. */
  get method(): Method {
    const slot = this.kind === FrameKind.native ? NativeFrame.method : InterpretedFrame.method;
    return this.vm.methodAt(this.vm.arena.methodRecord(this.fp + slot));
  }

  /** The bci of an interpreted frame. */
  get bci(): number {
    return this.vm.arena.pointer(this.fp + InterpretedFrame.bcp) - this.method.bytecode;
  }

  /** The address of an interpreted frame's local. */
  local(index: number): Address {
    return this.vm.arena.pointer(this.fp + InterpretedFrame.locals) - 8 * index;
  }

  /** The address of a slot of an interpreted frame's expression stack, counted from its bottom. */
  operand(index: number): Address {
    return this.vm.arena.pointer(this.fp + InterpretedFrame.monitorTop) - 8 * (index + 1);
  }

  /** The code of a compiled frame. */
  get code(): CompiledCode {
    return this.vm.engine.compiledCode(this.vm.arena.int(this.fp + CompiledFrame.codeId));
  }

  /** The activations in the frame, innermost first. */
  get positions(): readonly Position[] {
    if (this.kind === FrameKind.compiled) return this.code.positions(this);
    if (this.kind === FrameKind.native) return [{ method: this.method, bci: 0 }];
    return this.kind === FrameKind.interpreted ? [{ method: this.method, bci: this.bci }] : [];
  }

  /** If this is the entry frame with which a continuation's stack starts, the base of that stack; otherwise 0. */
  get continuation(): Address {
    if (this.kind !== FrameKind.entry) return 0;
    const above = this.vm.arena.pointer(this.fp + FrameLayout.savedFp);
    const isOwnBase = this.frames.stack === undefined;
    return (above === this.frames.firstExitFrame ? isOwnBase : this.isBase(above)) ? above : 0;
  }

  /** Whether this frame is a virtual thread's oldest. The frames after it are the carrier's. */
  get startsVirtualThread(): boolean {
    const base = this.continuation;
    return base !== 0 && this.vm.arena.int(base + ContinuationStack.isVirtual) !== 0;
  }

  private isBase(exit: Address): boolean {
    return this.vm.arena.pointer(exit + FrameLayout.returnPc) === ContinuationStack.mark;
  }

  private moveAbove(exit: Address): void {
    if (exit === this.frames.firstExitFrame) this.kind = FrameKind.none;
    else if (this.isBase(exit)) this.moveAbove(this.vm.arena.pointer(exit + ContinuationStack.outerExit));
    else this.moveToSender(exit, exit);
  }

  private moveToSender(callee: Address, exit: Address): void {
    const { arena } = this.vm;
    const pc = arena.pointer(callee + FrameLayout.returnPc);
    this.pc = pc;
    this.fp = arena.pointer(callee + FrameLayout.savedFp);
    this.exit = exit;
    if (pc >= CodeRange.adapters) this.kind = pc >= CodeRange.compiled ? FrameKind.compiled : FrameKind.native;
    else this.kind = pc >= CodeRange.interpreter ? FrameKind.interpreted : FrameKind.entry;
  }
}

export const withFrames = ({ stack }: Frames, work: () => void): void =>
  stack === undefined ? work() : stack.use(work);

/** Gives `visit` each Java activation, newest first, until it returns false. A virtual thread's carrier is left out. */
export function walkStack(frames: Frames, visit: (method: Method, bci: number) => boolean): void {
  withFrames(frames, () => {
    for (const frame = new Frame(frames); frame.kind !== FrameKind.none; frame.next()) {
      if (frame.kind === FrameKind.interpreted) {
        if (!visit(frame.method, frame.bci)) return;
      } else if (frame.startsVirtualThread) return;
      else for (const { method, bci } of frame.positions) if (!visit(method, bci)) return;
    }
  });
}

/** The compiled code that has a frame on any stack. Frozen frames are on none. */
export function runningCode({ scheduler, continuations }: Runtime): Set<CompiledCode> {
  const running = new Set<CompiledCode>();
  for (const frames of [...scheduler.threads, ...(continuations?.stacks.suspended() ?? [])]) {
    withFrames(frames, () => {
      for (const frame = new Frame(frames); frame.kind !== FrameKind.none; frame.next())
        if (frame.kind === FrameKind.compiled) running.add(frame.code);
    });
  }
  return running;
}

/** Whether a method only passes a call on, for reflection or a method handle, and so never counts as a caller. */
export function isCallPlumbing(method: Method): boolean {
  const { owner } = method;
  if (owner.name === "java/lang/reflect/Method") return method.name === "invoke";
  for (let klass = owner.superclass; klass?.loader.isBoot; klass = klass.superclass)
    if (klass.name === "jdk/internal/reflect/MethodAccessorImpl") return true;
  return method.info === undefined || method.has(Hint.lambdaForm);
}
