// Walks a stopped thread's stack, and has each frame described, slot by slot, by the module for its kind.
import { COMPILED, layOutArguments } from "../../cpu/x86/x64/conventions.ts";
import type { Address } from "../../heap/layout.ts";
import type { Code } from "../../jit/code.ts";
import { Frame, FrameKind } from "../../runtime/frames/frames.ts";
import { EntryFrame, FrameLayout, InterpretedFrame } from "../../runtime/frames/layout.ts";
import type { Thread } from "../../runtime/threads/thread.ts";
import type { Sources } from "../code/sources.ts";
import type { FrameView, StackView } from "../report.ts";
import { describeCompiled } from "./compiled-frame.ts";
import { describeInterpreted } from "./interpreted-frame.ts";
import { WORD } from "./slots.ts";
import { calleeOfEntry, describeAdapter, describeEntry, describeNative } from "./stub-frames.ts";

/** The top `limit` frames of a stopped thread. */
export function describeStack(thread: Thread, sources: Sources, limit: number): StackView {
  const frames: FrameView[] = [];
  for (const frame of framesOf(thread, sources)) {
    if (frames.length === limit) return { frames, isCut: true };
    frames.push(frame);
  }
  return { frames, isCut: false };
}

function* framesOf(thread: Thread, sources: Sources): Generator<FrameView> {
  /** `views` has one entry for each of the frame's positions. */
  const withSource = ({ positions }: Frame, views: FrameView[]): FrameView[] =>
    positions.map(({ method, bci }, i) => ({
      ...views[i],
      sourceText: method.hasCode ? sources.lineAt(method, bci)?.text : undefined,
    }));
  // The lowest address that newer frames do not own.
  let low: Address = 0;
  for (const frame = new Frame(thread); frame.kind !== FrameKind.none; ) {
    const { kind, fp, exit } = frame;
    if (exit !== 0) low = exit + FrameLayout.senderSp;
    if (kind === FrameKind.entry || kind === FrameKind.interpreted) {
      if (kind === FrameKind.entry) yield describeEntry(thread, frame, low);
      else {
        yield* withSource(frame, [describeInterpreted(thread, frame, low)]);
        low = frame.local(-1);
      }
      frame.next();
      continue;
    }
    const method = kind === FrameKind.native ? frame.method : (frame.code as Code).parts.method;
    yield* kind === FrameKind.native
      ? [describeNative(thread, frame)]
      : withSource(frame, describeCompiled(thread, frame));
    low = fp + FrameLayout.senderSp;
    frame.next();
    // An adapter has no frame. Only i2c leaves anything behind: a gap below the caller's stack pointer.
    const { stackBytes } = layOutArguments(COMPILED, method.argumentKinds);
    if (stackBytes > 0 && low + stackBytes <= interpretedStackPointer(thread, frame)) {
      yield describeAdapter(thread, fp, method);
      low += stackBytes;
    }
  }
}

/** The stack pointer of a frame that is calling in the interpreted convention. */
function interpretedStackPointer(thread: Thread, frame: Frame): Address {
  if (frame.kind === FrameKind.interpreted) return thread.vm.arena.pointer(frame.fp + InterpretedFrame.lastSp);
  if (frame.kind !== FrameKind.entry) return Number.NEGATIVE_INFINITY;
  return frame.fp + EntryFrame.method - WORD * calleeOfEntry(thread, frame).argumentSlots;
}
