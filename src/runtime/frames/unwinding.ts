// Delivers an exception to its handler (JVMS 2.10).
import type { Ref } from "../../heap/layout.ts";
import type { Klass } from "../classes/klass.ts";
import type { Position } from "../engine.ts";
import { classAccessError, isTrusted } from "../linking/class-resolution.ts";
import { poolOf } from "../linking/outcomes.ts";
import { exception, type JavaException } from "../objects/exceptions.ts";
import { withoutConstructor } from "../objects/throwables.ts";
import type { Runtime } from "../runtime.ts";
import type { Thread } from "../threads/thread.ts";
import { Frame, FrameKind } from "./frames.ts";
import { FrameLayout, InterpretedFrame } from "./layout.ts";

/**
 * Pops frames until one has a handler, and sends the thread there. At an entry frame, the exception goes to the
 * runtime code that made the call, or out of a continuation to the frame that entered it.
 * Throws if a frame leaves with unbalanced locks: that error replaces `thrown`.
 */
export function unwind(thread: Thread, thrown: Ref): void {
  const { vm } = thread;
  const { arena } = vm;
  const pending = { throwable: thrown };
  const frame = new Frame(thread);
  for (; frame.kind !== FrameKind.entry; frame.next()) {
    if (frame.kind === FrameKind.native && vm.nativeInterface?.foreign.stopsException(thread, frame, pending.throwable))
      return;
    const { positions } = frame;
    for (let depth = 0; depth < positions.length; depth++) {
      const handler = findHandler(thread, positions[depth], pending);
      if (handler < 0) continue;
      const { throwable } = pending;
      const { method } = positions[depth];
      method.hasCaught = true;
      thread.setResult(throwable);
      if (frame.kind === FrameKind.compiled) frame.code.enterHandler(thread, frame, depth, handler);
      else {
        arena.setPointer(frame.fp + InterpretedFrame.bcp, method.bytecode + method.code.handlers[handler].handler);
        arena.setWord(frame.fp + InterpretedFrame.lastSp, 0);
        arena.setWord(frame.operand(0), throwable);
        thread.continueAt(vm.engine.interpreterPc, frame.fp, frame.operand(0));
      }
      return;
    }
    const released = vm.monitors.releaseBelow(thread, frame.fp);
    if (released !== positions.reduce((count, { method }) => count + (method.isSynchronized ? 1 : 0), 0)) {
      // The popped frame's saved frame pointer and return pc serve as its caller's exit frame.
      thread.exitFrame = frame.fp;
      throw exception("IllegalMonitorStateException");
    }
  }
  thread.exitFrame = arena.pointer(frame.fp + FrameLayout.savedFp);
  if (thread.exitFrame === thread.continuation) {
    vm.continuations?.finish(thread);
    unwind(thread, pending.throwable);
    return;
  }
  thread.exception = pending.throwable;
  thread.inRuntime = true;
}

/**
 * The index of the handler, or -1. A catch type that the method may not access replaces the pending throwable with the
 * error of its resolution, which counts as thrown by that handler's first instruction.
 */
function findHandler(thread: Thread, { method, bci }: Position, pending: { throwable: Ref }): number {
  if (!method.hasCode) return -1;
  const { vm } = thread;
  const { owner, code } = method;
  const { handlers } = code;
  const covers = (i: number, at: number): boolean => at >= handlers[i].start && at < handlers[i].end;
  let at = bci;
  for (let i = 0; i < handlers.length; i++) {
    if (!covers(i, at)) continue;
    const { catchType, handler } = handlers[i];
    const error = catchType === 0 ? undefined : catchTypeError(vm, owner, catchType);
    if (error !== undefined) {
      pending.throwable = withoutConstructor(thread, error.className, error.message);
      at = handler;
    } else if (catchType === 0 || catches(owner, catchType, vm.klassOf(pending.throwable))) {
      // A frame can reach a handler only through an entry of the table that covers its own bci.
      return at === bci ? i : handlers.findIndex((other, j) => other.handler === handler && covers(j, bci));
    }
  }
  return -1;
}

function catchTypeError(vm: Runtime, from: Klass, catchType: number): JavaException | undefined {
  const klass = isTrusted(from) ? undefined : from.loader.classes.get(poolOf(from).text(catchType));
  return klass && classAccessError(vm, from, klass);
}

/**
 * A catch type can only match a superclass of the same name, and verification has already loaded that type. So no class is
 * loaded here, which matters when the stack or the heap is full.
 */
function catches(from: Klass, catchType: number, thrown: Klass): boolean {
  const name = poolOf(from).text(catchType);
  for (let klass: Klass | undefined = thrown; klass !== undefined; klass = klass.superclass) {
    if (klass.name === name && (from.loader.classes.get(name) ?? klass) === klass) return true;
  }
  return false;
}
