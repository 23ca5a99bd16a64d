// Moves a thread's top frame from one tier to another. Nothing here decides when: that is the policy's job.
import { Kind } from "../classfile/descriptor.ts";
import type { Block } from "../classfile/type-flow.ts";
import type { Code } from "../jit/code.ts";
import {
  completeInstruction,
  type FrameContents,
  readCompiled,
  writeCompiled,
  writeInterpreted,
} from "../jit/frame-contents.ts";
import type { Scope } from "../jit/scope.ts";
import type { Site } from "../jit/sites.ts";
import type { Frame } from "../runtime/frames/frames.ts";
import { ThreadLayout } from "../runtime/layout.ts";
import type { Thread } from "../runtime/threads/thread.ts";

/** On-stack replacement: the top frame goes on in `code` at `block`. False if `code` has no entrance there that fits. */
export function enterCode(thread: Thread, { parts }: Code, block: Block, contents: FrameContents): boolean {
  const entrance = parts.entrances.get(block);
  if (entrance?.locks !== contents.locks.length) return false;
  writeCompiled(thread, parts, entrance, contents);
  return true;
}

/** Deoptimization: the top frame, which has stopped at `site`, goes on in the interpreter. */
export function leaveCode(thread: Thread, frame: Frame, { parts }: Code, site: Site): void {
  const contents = readCompiled(thread, frame, parts, site);
  completeInstruction(thread.vm.arena, parts.target, frame, site, contents);
  writeInterpreted(thread, parts.target.interpreter, contents);
}

/** Gives the thrown exception to the handlers that L2 has compiled after the frame's call. False if there are none. */
export function catchInCode(thread: Thread, frame: Frame, { parts }: Code): boolean {
  const { arena } = thread.vm;
  if (!parts.target.hasCatchMark(frame.pc)) return false;
  arena.setInt(thread.block + ThreadLayout.caught, arena.int(thread.block + ThreadLayout.result));
  thread.continueAt(frame.pc, frame.fp, frame.fp - parts.frameSize);
  return true;
}

/** Pops `depth` inlined methods off the frame, and reads what is left as it is at the start of `handler`. */
export function readAtHandler(
  thread: Thread,
  frame: Frame,
  { parts }: Code,
  depth: number,
  handler: number,
): FrameContents {
  const { arena, monitors } = thread.vm;
  const exception = arena.int(thread.block + ThreadLayout.result);
  const site = parts.sites.at(frame.pc);
  let { scope } = site;
  for (let left = depth; left > 0; left--) {
    monitors.releaseBelow(thread, frame.fp + parts.target.frames.lockRecordAt(scope.lockBase - 1));
    scope = scope.caller as Scope;
  }
  const contents = readCompiled(thread, frame, parts, site);
  contents.scope = scope;
  contents.bci = scope.method.code.handlers[handler].handler;
  contents.slots.length = scope.stackBase;
  contents.slots.push({ kind: Kind.reference, low: exception, high: 0 });
  return contents;
}
