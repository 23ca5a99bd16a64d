// The frame manager. It runs the engine, never the reverse: running code leaves a message and returns here.
import type { Ref } from "../../heap/layout.ts";
import { SpaceExhausted } from "../../heap/spaces.ts";
import { describePlaces } from "../classes/descriptions.ts";
import { ThreadLayout } from "../layout.ts";
import { quicken } from "../linking/quickening.ts";
import { Message } from "../messages.ts";
import { allocateArray, allocateInstance, allocateMultiArray } from "../objects/allocation.ts";
import { exception, JavaException, thrown } from "../objects/exceptions.ts";
import { materialize } from "../objects/throwables.ts";
import type { Steps, Thread } from "../threads/thread.ts";
import { Frame } from "./frames.ts";
import { FrameLayout, InterpretedFrame } from "./layout.ts";
import { callNative } from "./native-calls.ts";
import { unwind } from "./unwinding.ts";

/** Runs a thread until it blocks, gives way or ends. */
export function runThread(thread: Thread): void {
  const { stack } = thread;
  const displaced = stack.occupy();
  stack.turns++;
  try {
    takeTurn(thread);
  } finally {
    stack.turns--;
    thread.idleScavenges = 0;
    displaced?.occupy();
  }
}

function takeTurn(thread: Thread): void {
  const { vm } = thread;
  const { engine, heap } = vm;
  for (;;) {
    try {
      if (thread.inRuntime) {
        if (!advance(thread)) return;
        continue;
      }
      if (heap.wantsCollection || heap.stressed) thread.requestPoll();
      if (vm.probe === undefined) engine.run(thread);
      else vm.probe.run(thread);
      const { message } = thread;
      thread.message = Message.method_resume;
      vm.counts?.countMessage(message);
      if (message === Message.poll) {
        thread.clearPoll();
        engine.polled(thread);
        vm.safepoint();
        if (heap.wantsCollection) heap.makeRoom(0);
        thread.throwIfStopped();
        if (vm.nativeInterface?.keepsTurn(thread)) continue;
        return;
      }
      const handleCount = thread.handles.length;
      const steps = handle(thread, message);
      if (steps !== undefined) begin(thread, steps, handleCount);
    } catch (error) {
      raise(thread, error);
    }
  }
}

function begin(thread: Thread, steps: Steps, handleCount: number): void {
  thread.activations.push({ steps, handleCount });
  thread.inRuntime = true;
}

/** Takes the newest activation to its next `yield`, and tells whether the thread can go on. */
function advance(thread: Thread): boolean {
  const { activations } = thread;
  const { steps, handleCount } = activations[activations.length - 1];
  let isDone = true;
  try {
    isDone = steps.next().done === true;
  } finally {
    if (isDone) {
      activations.pop();
      if (thread.handles.length > handleCount) thread.handles.length = handleCount;
      thread.inRuntime = false;
    }
  }
  if (activations.length > 0) return !thread.inRuntime;
  thread.vm.engine.threadEnded();
  thread.vm.scheduler.retire(thread);
  return false;
}

/** Throws what TypeScript threw into the thread's top frame. Anything but a Java exception is a fault in the VM. */
function raise(thread: Thread, error: unknown): void {
  const pending = error instanceof SpaceExhausted ? exception("OutOfMemoryError", error.message) : error;
  if (!(pending instanceof JavaException) || thread.activations.length === 0) throw error;
  if (pending.ref === 0) {
    begin(thread, throwNew(thread, pending), thread.handles.length);
    return;
  }
  try {
    unwind(thread, pending.ref);
  } catch (replacement) {
    raise(thread, replacement);
  }
}

function* throwNew(thread: Thread, pending: JavaException): Steps {
  throw thrown(yield* materialize(thread, pending));
}

function* answer(thread: Thread, steps: Steps<Ref>): Steps {
  thread.setResult(yield* steps);
}

/** Acts on a message, and returns the steps that remain, if any. */
function handle(thread: Thread, message: Message): Steps | undefined {
  const { vm, block } = thread;
  const { arena } = vm;
  switch (message) {
    case Message.call_native:
      return callNative(thread);
    case Message.jni_attach:
    case Message.jni_function:
      return vm.nativeInterface?.handle(thread, message);
    case Message.resolve: {
      const fp = thread.topFrame;
      const method = vm.methodAt(arena.methodRecord(fp + InterpretedFrame.method));
      vm.counts?.countLinking(method);
      return quicken(thread, method, arena.pointer(fp + InterpretedFrame.bcp) - method.bytecode);
    }
    case Message.return_from_method:
      thread.exitFrame = arena.pointer(thread.topFrame + FrameLayout.savedFp);
      if (thread.exitFrame === thread.continuation) vm.continuations?.finish(thread);
      else thread.inRuntime = true;
      return undefined;
    case Message.throwing_exception:
      raise(thread, thrown(thread.argument(message, 0)));
      return undefined;

    case Message.allocate_instance:
      return answer(thread, allocateInstance(thread, vm.klassAt(thread.argument(message, 0))));
    case Message.allocate_array:
      return answer(
        thread,
        allocateArray(thread, vm.klassAt(thread.argument(message, 0)), thread.argument(message, 1)),
      );
    case Message.allocate_multi_array: {
      const lengths = Array.from({ length: thread.argument(message, 1) }, (_, i) =>
        arena.int(block + ThreadLayout.parameters + 8 * i),
      );
      return answer(thread, allocateMultiArray(thread, vm.klassAt(thread.argument(message, 0)), lengths));
    }

    case Message.monitor_enter: {
      const object = thread.argument(message, 0);
      const record = arena.pointer(block + ThreadLayout.argument1);
      return vm.continuations?.monitors.enter(thread, object, record)
        ? undefined
        : vm.monitors.enter(thread, object, record);
    }
    case Message.monitor_exit:
      vm.monitors.exit(thread, thread.argument(message, 0), thread.topFrame);
      return undefined;
    case Message.unlock_frame:
      unlockFrame(thread);
      return undefined;

    case Message.fill_vtable:
      thread.setResult(vm.dispatch.fillVtable(vm, thread.argument(message, 0), thread.argument(message, 1)));
      return undefined;
    case Message.select_method:
      thread.setResult(vm.dispatch.select(vm, thread.argument(message, 0), thread.argument(message, 1)));
      return undefined;
    case Message.extend_allocation:
      thread.setResult(!vm.heap.stressed && vm.heap.extendChunk(thread.argument(message, 0) >>> 0) ? 1 : 0);
      return undefined;
    case Message.test_subtype:
      thread.setResult(vm.dispatch.isSubtype(vm, thread.argument(message, 0), thread.argument(message, 1)) ? 1 : 0);
      return undefined;

    case Message.stack_overflow:
    case Message.null_pointer:
    case Message.division_by_zero:
    case Message.index_out_of_bounds:
    case Message.class_cast:
    case Message.array_store:
      raise(thread, fault(thread, message));
      return undefined;
    default:
      return vm.engine.handle(thread, message);
  }
}

/** The exception for a check that running code has failed. */
function fault(thread: Thread, message: Message): JavaException {
  const { vm } = thread;
  switch (message) {
    case Message.stack_overflow:
      return exception("StackOverflowError");
    case Message.division_by_zero:
      return exception("ArithmeticException", "/ by zero");
    case Message.index_out_of_bounds:
      return exception(
        "ArrayIndexOutOfBoundsException",
        `Index ${thread.argument(message, 0)} out of bounds for length ${vm.objects.length(thread.argument(message, 1))}`,
      );
    case Message.class_cast: {
      const [from, to] = [vm.klassOf(thread.argument(message, 0)), vm.klassAt(thread.argument(message, 1))];
      return exception(
        "ClassCastException",
        `class ${from.binaryName} cannot be cast to class ${to.binaryName} (${describePlaces(vm, from, to)})`,
      );
    }
    case Message.array_store:
      return exception("ArrayStoreException", vm.klassOf(thread.argument(message, 0)).binaryName);
    default:
      return exception("NullPointerException");
  }
}

/** A returning frame must hold the lock of its synchronized method and no other. */
function unlockFrame(thread: Thread): void {
  const frame = new Frame(thread);
  const released = thread.vm.monitors.releaseBelow(thread, frame.fp);
  if (released === (frame.positions.at(-1)?.method.isSynchronized ? 1 : 0)) return;
  // The caller gets the exception. This frame's saved frame pointer and return pc serve as the caller's exit frame.
  thread.exitFrame = frame.fp;
  throw exception("IllegalMonitorStateException");
}
