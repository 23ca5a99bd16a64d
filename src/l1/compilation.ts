import { type Kind, slotsOf } from "../classfile/descriptor.ts";
import type { Label } from "../cpu/x86/assembler.ts";
import {
  D,
  frame,
  global,
  type Mem,
  type Operand,
  Reg,
  registerPools,
  SCRATCH,
  SCRATCH2,
} from "../cpu/x86/operands.ts";
import type { MacroAssembler } from "../cpu/x86/x64/macros.ts";
import type { CodeBuilder } from "../jit/code-builder.ts";
import { homeOf, isConstant } from "../jit/locations.ts";
import { hasRun, runFlag } from "../jit/profile.ts";
import { Scope } from "../jit/scope.ts";
import { checkInitialized } from "../jit/sequences.ts";
import { SiteKind, type State } from "../jit/sites.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import type { Method } from "../runtime/classes/method.ts";
import { Message } from "../runtime/messages.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { hasRegister, type Item, type Mover, VirtualStack } from "./virtual-stack.ts";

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
export class Compilation implements Mover {
  readonly vm: Runtime;
  readonly asm: MacroAssembler;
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
    this.vm = builder.jit.vm;
    this.asm = builder.asm;
    this.stack = new VirtualStack(registerPools(this.vm.options.registerLimit), this);
    this.scope = new Scope(builder.method);
  }

  home(slot: number): Mem {
    return frame(homeOf(this.lockCount, slot));
  }

  load(kind: Kind, to: Reg, slot: number): void {
    this.asm.move(kind, to, this.home(slot));
  }

  spill(kind: Kind, slot: number, from: Reg): void {
    this.asm.save(kind, this.home(slot), from);
  }

  copy(kind: Kind, to: Reg, from: Reg): void {
    this.asm.move(kind, to, from);
  }

  loadConstant(to: Reg, constant: Item): void {
    this.builder.loadConstant(to, constant);
  }

  /** The slot of the top value, if that is a `kind`. */
  topSlot(kind: Kind): number {
    return this.stack.top - slotsOf(kind);
  }

  /** A slot's value, left in memory if that is where it is. */
  operand(slot: number): Operand {
    const item = this.stack.resolve(slot);
    return hasRegister(item) || isConstant(item) ? this.stack.use(slot) : this.home(this.stack.ownerOf(slot));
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

  throw(throwable: Reg): void {
    this.asm.mov(D, SCRATCH, throwable);
    this.builder.send(Message.throwing_exception, SiteKind.throwing, this.throwingState());
    this.isReachable = false;
  }

  /** A slow path that throws as the message says. */
  failure(message: Message, setArguments?: () => void): Label {
    const state = this.throwingState();
    return this.builder.outOfLine(() => {
      setArguments?.();
      this.builder.send(message, SiteKind.throwing, state);
    });
  }

  /** The same, with registers as the arguments. */
  failureWith(message: Message, first: Reg, second = Reg.none): Label {
    return this.failure(message, () => {
      this.asm.mov(D, SCRATCH, first);
      if (second !== Reg.none) this.asm.mov(D, SCRATCH2, second);
    });
  }

  checkNonNull(slot: number): void {
    if (!this.stack.isNonNull(slot)) this.useNonNull(slot);
  }

  useNonNull(slot: number): Reg {
    const { stack } = this;
    const object = stack.use(slot);
    if (!stack.isNonNull(slot)) {
      this.asm.jumpIfNull(object, this.failure(Message.null_pointer));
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

  /** What `find` links the current instruction to. If that is nothing, the path has ended with a trap. */
  link<Linked>(find: (vm: Runtime, method: Method, bci: number) => Linked | undefined): Linked | undefined {
    const { vm, bci } = this;
    const { method } = this.scope;
    const isKnown = hasRun(vm, method, bci);
    const linked = isKnown || this.settings.isComplete ? find(vm, method, bci) : undefined;
    if (linked === undefined) this.trapNow();
    else if (!isKnown && this.settings.profiles) this.asm.movImm8(global(runFlag(method, bci)), 1);
    return linked;
  }

  needInitialized(klass: Klass): void {
    if (!klass.isInitialized) checkInitialized(this.asm, klass, this.trap());
  }
}
