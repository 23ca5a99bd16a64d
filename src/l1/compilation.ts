// The state of one L1 compilation, and the checks and ways out that many instructions share.
import { type Kind, slotsOf } from "../classfile/descriptor.ts";
import type { CodeBuilder } from "../jit/code-builder.ts";
import type { Emitter } from "../jit/emitter.ts";
import type { Label } from "../jit/label.ts";
import { NO_REGISTER, type Register } from "../jit/locations.ts";
import { hasRun, runFlag } from "../jit/profile.ts";
import { Scope } from "../jit/scope.ts";
import { SiteKind, type State } from "../jit/sites.ts";
import type { Convention } from "../jit/target.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import type { Method } from "../runtime/classes/method.ts";
import { Message } from "../runtime/messages.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { VirtualStack } from "./virtual-stack.ts";

/** Someone who wants to see the virtual stack. */
export interface L1Observer {
  afterInstruction(compilation: Compilation, bci: number): void;
}

export interface L1Settings {
  /** Whether to compile instructions that have never run. Otherwise each ends its path with a trap. */
  readonly isComplete: boolean;
  /** Whether the code adds to the profile, for L2. */
  readonly profiles: boolean;
  readonly observer?: L1Observer;
}

/** Where L1 stands in a method, and what all its instructions share. */
export class Compilation {
  readonly vm: Runtime;
  readonly emitter: Emitter;
  readonly convention: Convention;
  readonly stack: VirtualStack;
  scope: Scope;
  bci = 0;
  /** False after a jump, a return, a throw or a trap. */
  isReachable = true;

  constructor(
    readonly builder: CodeBuilder,
    readonly settings: L1Settings,
    readonly lockCount: number,
    /** Compiles a callee's body in place. Its arguments start at the slot `base`. */
    readonly inline: (callee: Method, base: number) => void,
  ) {
    const { registers, frames, convention } = builder.jit.target;
    this.vm = builder.jit.vm;
    this.convention = convention;
    this.emitter = builder.emitter;
    this.stack = new VirtualStack(this.emitter, registers, frames.homeOf(lockCount, 0), frames.slotSize);
    this.scope = new Scope(builder.method);
  }

  /** The slot of the top value, which is a `kind`. */
  topSlot(kind: Kind): number {
    return this.stack.top - slotsOf(kind);
  }

  pushConstant(kind: Kind, low: number, high = 0): void {
    this.stack.push(this.builder.constant(kind, low, high));
  }

  /** The frame as it is now, up to the slot `end`. */
  state(end = this.stack.top, bci = this.bci): State {
    return this.builder.sites.describe(this.scope, bci, this.stack.items, end);
  }

  /** The frame as a handler needs it. Only the root has handlers. */
  private throwingState(): State {
    return this.state(this.scope.isCovered(this.bci) ? this.builder.method.code.maxLocals : 0);
  }

  throw(throwable: Register): void {
    this.emitter.sendWith(Message.throwing_exception, throwable, NO_REGISTER);
    this.builder.site(SiteKind.throwing, this.throwingState());
    this.isReachable = false;
  }

  /** A slow path that throws as the message says. */
  failure(message: Message, first = NO_REGISTER, second = NO_REGISTER): Label {
    const state = this.throwingState();
    return this.builder.outOfLine(() => {
      this.emitter.sendWith(message, first, second);
      this.builder.site(SiteKind.throwing, state);
    });
  }

  /** A slow path that throws because `object` is not a `klass`. */
  castFailure(object: Register, klass: Klass): Label {
    const state = this.throwingState();
    return this.builder.outOfLine(() => {
      this.emitter.sendWithClass(Message.class_cast, object, klass);
      this.builder.site(SiteKind.throwing, state);
    });
  }

  checkNonNull(slot: number): void {
    if (!this.stack.isNonNull(slot)) this.useNonNull(slot);
  }

  useNonNull(slot: number): Register {
    const { stack } = this;
    const object = stack.use(slot);
    if (!stack.isNonNull(slot)) {
      this.emitter.jumpIfNull(object, this.failure(Message.null_pointer));
      stack.markNonNull(slot);
    }
    return object;
  }

  /** A slow path that leaves an instruction to the interpreter. */
  trap(bci = this.bci): Label {
    return this.builder.trap(SiteKind.uncommon, this.state(this.stack.top, bci));
  }

  trapNow(): void {
    this.builder.send(Message.deoptimize, SiteKind.uncommon, this.state());
    this.isReachable = false;
  }

  /** What `find` links the current instruction to. If `find` gives nothing, the path has ended with a trap. */
  link<Linked>(find: (vm: Runtime, method: Method, bci: number) => Linked | undefined): Linked | undefined {
    const { vm, bci } = this;
    const { method } = this.scope;
    const isKnown = hasRun(vm, method, bci);
    const linked = isKnown || this.settings.isComplete ? find(vm, method, bci) : undefined;
    if (linked === undefined) this.trapNow();
    else if (!isKnown && this.settings.profiles) this.emitter.setFlag(runFlag(method, bci));
    return linked;
  }

  needInitialized(klass: Klass): void {
    if (!this.builder.dependencies.isInitialized(klass)) this.emitter.checkInitialized(klass, this.trap());
  }
}
