// Delivers an exception to its handler (JVMS 2.10).
import type { Ref } from "../heap/layout.ts";
import type { Position } from "./engine.ts";
import { exception } from "./exceptions.ts";
import { Frame, FrameKind } from "./frames.ts";
import type { Klass } from "./klass.ts";
import { FrameLayout, InterpretedFrame } from "./layout.ts";
import { poolOf } from "./resolution.ts";
import type { Thread } from "./thread.ts";

/**
 * Pops frames until one has a handler, and sends the thread there. At an entry frame, the exception goes to the
 * runtime code that made the call. Throws if a frame leaves with unbalanced locks: that error replaces `throwable`.
 */
export function unwind(thread: Thread, throwable: Ref): void {
  const { vm } = thread;
  const { arena } = vm;
  const klass = vm.klassOf(throwable);
  const frame = new Frame(thread);
  for (; frame.kind !== FrameKind.entry; frame.next()) {
    const { positions } = frame;
    for (let depth = 0; depth < positions.length; depth++) {
      const handler = findHandler(positions[depth], klass);
      if (handler < 0) continue;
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
      // The popped frame's own links make an exit frame for its caller.
      thread.exitFrame = frame.fp;
      throw exception("IllegalMonitorStateException");
    }
  }
  thread.exitFrame = arena.pointer(frame.fp + FrameLayout.savedFp);
  thread.exception = throwable;
  thread.inRuntime = true;
}

function findHandler({ method, bci }: Position, klass: Klass): number {
  if (!method.hasCode) return -1;
  const { handlers } = method.code;
  for (let i = 0; i < handlers.length; i++) {
    const { start, end, catchType } = handlers[i];
    if (bci >= start && bci < end && (catchType === 0 || catches(method.owner, catchType, klass))) return i;
  }
  return -1;
}

/**
 * A catch type can only match a superclass of the same name, and verification has already loaded it. So no class is
 * loaded here, which matters when the stack or the heap is full.
 */
function catches(from: Klass, catchType: number, thrown: Klass): boolean {
  const name = poolOf(from).text(catchType);
  for (let klass: Klass | undefined = thrown; klass !== undefined; klass = klass.superclass) {
    if (klass.name === name && (from.loader.classes.get(name) ?? klass) === klass) return true;
  }
  return false;
}
