// Closing a shared arena. The library has already marked its session as closed, so no new access gets past the check.
// But another thread may have stopped between its check and its access, and the memory must last until that is done.
import { Kind, slotsOf } from "../../../classfile/descriptor.ts";
import type { Ref } from "../../../heap/layout.ts";
import type { Method } from "../../../runtime/classes/method.ts";
import { Frame, FrameKind } from "../../../runtime/frames/frames.ts";
import { type Steps, type Thread, ThreadStatus } from "../../../runtime/threads/thread.ts";
import { SCOPED_MEMORY_ACCESS } from "../../natives/unsafe/threads.ts";

/** Marks a method that checks its sessions, accesses their memory, and keeps the sessions in its locals until the end. */
const SCOPED = "Ljdk/internal/misc/ScopedMemoryAccess$Scoped;";

const isScoped = ({ owner, file, info }: Method): boolean =>
  owner.name === SCOPED_MEMORY_ACCESS && info !== undefined && file.annotationTypes(info.attributes).includes(SCOPED);

function objectArguments({ vm }: Thread, frame: Frame): Ref[] {
  const objects: Ref[] = [];
  let local = 0;
  for (const kind of frame.method.argumentKinds) {
    if (kind === Kind.reference) objects.push(vm.arena.ref(frame.local(local)));
    local += slotsOf(kind);
  }
  return objects;
}

function isAccessing(thread: Thread, session: Ref): boolean {
  for (const frame = new Frame(thread); frame.kind !== FrameKind.none; frame.next()) {
    for (const [depth, { method }] of frame.positions.entries()) {
      if (!isScoped(method)) continue;
      const isCompiled = frame.kind === FrameKind.compiled;
      const objects = isCompiled ? frame.code.objectsInLocals(frame, depth) : objectArguments(thread, frame);
      if (objects.includes(session)) return true;
    }
  }
  return false;
}

/** A scoped method never parks, so a virtual thread that is inside one is among its carrier's frames. */
export function* outwaitAccesses(thread: Thread, session: Ref): Steps {
  const { scheduler } = thread.vm;
  const held = thread.handle(session);
  for (const other of [...scheduler.threads]) {
    while (other !== thread && scheduler.threads.has(other) && other.stack.use(() => isAccessing(other, held.ref)))
      yield* scheduler.block(thread, ThreadStatus.runnable, 0);
  }
}
