// Steps a thread through its next bytecodes in the interpreter, and keeps its stack at each.
import { isInvoke } from "../../classfile/bytecode.ts";
import { sourceName } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import type { Address } from "../../heap/layout.ts";
import type { Method } from "../../runtime/classes/method.ts";
import { Frame, FrameKind, walkStack } from "../../runtime/frames/frames.ts";
import { Message } from "../../runtime/messages.ts";
import type { Thread } from "../../runtime/threads/thread.ts";
import { NativeEngine } from "../../tiers/native-engine.ts";
import { instructionStarts, instructionText } from "../code/instructions.ts";
import type { Sources } from "../code/sources.ts";
import { nameOf } from "../method-pattern.ts";
import type { Moment, Recording } from "../report.ts";
import { describeStack } from "../stack/stack.ts";
import { describeObject } from "../stack/values.ts";
import { passTrap, runWithTraps } from "./traps.ts";

const FRAMES_PER_MOMENT = 8;
/** The messages after which the runtime's calls into Java are the program's own. */
const LEADS_ON = [Message.call_native, Message.jni_function, Message.return_from_method];
const SKIPPED = "(the Java code that this takes is not recorded)";

export class Recorder {
  /** How many bytecodes have been recorded. */
  steps = 0;
  private readonly moments: Moment[] = [];
  private readonly methods = new Map<Method, number>();
  private readonly trapsByMethod = new Map<Method, Address[]>();
  /**
   * A trap for every instruction of the methods on the stack. A poll stops the thread at the entry of each new method.
   */
  private traps: Address[] = [];
  private last: { readonly op: Op; readonly fp: Address } | undefined = undefined;
  /**
   * While the runtime acts on a message: how many activations the thread had before. Java code above those is not
   * recorded.
   */
  private skipsAbove: number | undefined = undefined;

  /** The thread has just sent `breakpoint`. */
  constructor(
    readonly thread: Thread,
    private readonly sources: Sources,
    private readonly limit: number,
  ) {
    const { engine } = thread.vm;
    if (engine instanceof NativeEngine) {
      const { versions } = engine.tiering;
      versions.close();
      versions.invalidateAll();
    }
    this.step();
  }

  get isFull(): boolean {
    return this.steps >= this.limit;
  }

  /** Runs the thread until it has a message for the frame manager, or until the recording is full. */
  run(): void {
    const { thread } = this;
    const { engine, heap } = thread.vm;
    if (this.skipsAbove !== undefined && thread.activations.length > this.skipsAbove) {
      this.noteSkipping();
      engine.run(thread);
      if (thread.message === Message.breakpoint) passTrap(thread);
      return;
    }
    this.skipsAbove = undefined;
    while (!this.isFull) {
      thread.requestPoll();
      runWithTraps(thread, this.traps);
      thread.clearPoll();
      if (thread.message === Message.breakpoint) this.step();
      else if (thread.message === Message.poll) {
        this.setTraps();
        if (heap.wantsCollection) return;
        thread.message = Message.method_resume;
      } else {
        this.noteMessage();
        return;
      }
    }
  }

  finish(ending: string): Recording {
    const methods = [...this.methods.keys()].map((method) => this.sources.describe(method));
    return { methods, moments: this.moments, ending };
  }

  private step(): void {
    const { thread, last } = this;
    const frame = new Frame(thread);
    const { method, bci } = frame.positions[0];
    if (!this.methods.has(method)) this.methods.set(method, this.methods.size);
    const moment = {
      method: this.methods.get(method) as number,
      bci,
      stack: describeStack(thread, this.sources, FRAMES_PER_MOMENT),
    };
    // Zero's own frame manager builds and pops frames without leaving the engine.
    if (last !== undefined && last.fp !== frame.fp && !(thread.vm.engine instanceof NativeEngine)) {
      if (isInvoke(last.op) && frame.fp < last.fp)
        this.addMessage(Message.call_method, `build a frame for ${nameOf(method)}`);
      else if (last.op >= Op.ireturn && last.op <= Op.return && frame.fp > last.fp)
        this.addMessage(Message.return_from_method, "pop the frame");
    }
    this.moments.push({ kind: "bytecode", title: instructionText(method, bci), detail: nameOf(method), ...moment });
    this.last = { op: method.code.bytecode[bci], fp: frame.fp };
    // Compiled code is about to deoptimize, and the interpreter will stop at the same instruction.
    if (frame.kind === FrameKind.interpreted) this.steps++;
    this.setTraps();
    passTrap(thread);
  }

  private setTraps(): void {
    const methods = new Set<Method>();
    walkStack(this.thread, (method) => methods.add(method).size > 0);
    this.traps = [...methods].flatMap((method) => {
      const traps =
        this.trapsByMethod.get(method) ??
        (method.hasCode ? instructionStarts(method) : []).map((bci) => method.bytecode + bci);
      this.trapsByMethod.set(method, traps);
      return traps;
    });
  }

  private noteMessage(): void {
    const { thread } = this;
    const { message } = thread;
    if (message === Message.invocation_counter_overflow || message === Message.backedge_counter_overflow) return;
    // Class loaders, bootstrap methods and the constructors of exceptions would fill any recording.
    if (!LEADS_ON.includes(message)) this.skipsAbove = thread.activations.length;
    // After most messages the stack is halfway through an instruction.
    const stack = message === Message.call_native ? describeStack(thread, this.sources, FRAMES_PER_MOMENT) : undefined;
    this.addMessage(message, this.explain(message), stack);
  }

  private addMessage(message: Message, detail: string, stack?: Moment["stack"]): void {
    const previous = this.moments[this.moments.length - 1];
    this.moments.push({
      ...previous,
      kind: "message",
      title: Message[message],
      detail,
      stack: stack ?? previous.stack,
    });
  }

  private noteSkipping(): void {
    const last = this.moments.length - 1;
    const { detail } = this.moments[last];
    if (!detail.endsWith(SKIPPED))
      this.moments[last] = { ...this.moments[last], detail: `${detail} ${SKIPPED}`.trim() };
  }

  private explain(message: Message): string {
    const { thread } = this;
    const { vm } = thread;
    switch (message) {
      case Message.resolve:
        return "link the instruction";
      case Message.call_native:
        return `run ${nameOf(new Frame(thread).method)}`;
      case Message.allocate_instance:
      case Message.allocate_array:
      case Message.allocate_multi_array:
        return `make a ${sourceName(vm.klassAt(thread.argument(message, 0)).descriptor)}`;
      case Message.throwing_exception:
        return `find a handler for ${describeObject(vm, thread.argument(message, 0))}`;
      case Message.null_pointer:
      case Message.division_by_zero:
      case Message.index_out_of_bounds:
      case Message.class_cast:
      case Message.array_store:
      case Message.stack_overflow:
        return "make the exception and find its handler";
      case Message.deoptimize:
        return "turn the compiled frame into interpreted ones, which can be stepped";
      case Message.return_from_method:
        return "the call stub hands the result to the runtime";
      default:
        return "";
    }
  }
}
