// Verification by type inference (JVMS 4.10.2), for classes without stack maps: states flow along the code until
// they stop changing.
import {
  branchTarget,
  decodeSwitch,
  generalOpcode,
  instructionLength,
  isConditionalBranch,
  localIndex,
} from "../bytecode.ts";
import type { Code, MemberInfo } from "../class-file.ts";
import { Op } from "../opcodes.ts";
import { Mark, OldCode } from "./inference-code.ts";
import { Flag, State } from "./inference-state.ts";
import { Stepper } from "./inference-step.ts";
import type { TypeLattice } from "./inference-types.ts";
import { initialLocals } from "./method.ts";
import { isTwoSlots, PUSHED, secondHalf, Type } from "./types.ts";

const FALLS_OFF = "Falling off the end of the code";

export class MethodInference {
  private readonly old: OldCode;
  private readonly stepper: Stepper;
  /** The state at the start of each block that has been reached, by bci. Each `jsr` and `ret` starts a block. */
  private readonly states = new Map<number, State>();
  /** The blocks whose state has changed since they last ran to their end. */
  private readonly isPending: Uint8Array;
  /** The `ret` that returns to each `jsr`. */
  private readonly returns = new Map<number, number>();
  /** How far the current sweep over the code has come; -1 before the first. */
  private position = -1;

  constructor(
    private readonly lattice: TypeLattice,
    method: MemberInfo,
    private readonly code: Code,
  ) {
    const locals = initialLocals(lattice.types, method);
    const entry = new State(locals, [], [], locals[0] === Type.uninitializedThis ? Flag.needsConstructor : 0);
    this.old = new OldCode(lattice, method, code);
    this.stepper = new Stepper(lattice, this.old, entry);
    this.isPending = new Uint8Array(code.bytecode.length);
    this.flowTo(0, entry);
  }

  /** After `ClassNeeded`, another call takes up the work at the start of the block that was interrupted. */
  run(): void {
    const { isPending } = this;
    if (this.position < 0) this.old.checkExceptionTable();
    for (;;) {
      let start = isPending.indexOf(1, Math.max(this.position, 0));
      if (start < 0) start = isPending.indexOf(1);
      if (start < 0) return;
      this.position = start;
      isPending[start] = 0;
      try {
        this.position = this.runBlock(start);
      } catch (interruption) {
        isPending[start] = 1;
        throw interruption;
      }
    }
  }

  private flowTo(bci: number, state: State, stack: Type[] = state.stack): void {
    if (bci === this.code.bytecode.length) this.old.fail(FALLS_OFF);
    const present = this.states.get(bci);
    if (present === undefined) this.states.set(bci, state.copy(stack.slice()));
    else if (!present.absorb(state, stack, this.lattice, this.old)) return;
    this.isPending[bci] = 1;
  }

  private flowToHandlers(bci: number, state: State): void {
    const { handlers } = this.code;
    const { types } = this.lattice;
    for (let i = 0; i < handlers.length; i++) {
      const { start, end, handler, catchType } = handlers[i];
      if (bci >= start && bci < end)
        this.flowTo(handler, state, [catchType === 0 ? types.throwable : types.ofClass(catchType)]);
    }
  }

  /** Gives the bci after the block. */
  private runBlock(start: number): number {
    const { bytecode } = this.code;
    const state = (this.states.get(start) as State).copy();
    this.stepper.state = state;
    for (let bci = start; ; ) {
      const op = generalOpcode(bytecode, bci);
      const next = bci + instructionLength(bytecode, bci);
      if (op === Op.jsr || op === Op.jsr_w || op === Op.ret) {
        if (bci !== start) {
          this.flowTo(bci, state);
          return bci;
        }
        if (op === Op.ret) this.leaveSubroutine(bci, state);
        else this.enterSubroutine(bci, state);
        return next;
      }
      this.execute(op, bci, state);
      if (op === Op.tableswitch || op === Op.lookupswitch) {
        const { targets, defaultTarget } = decodeSwitch(bytecode, bci);
        this.flowTo(defaultTarget, state);
        for (const target of targets) this.flowTo(target, state);
        return next;
      }
      if ((op >= Op.ireturn && op <= Op.return) || op === Op.athrow) return next;
      const isGoto = op === Op.goto || op === Op.goto_w;
      const branches = isGoto || isConditionalBranch(op);
      if (branches || this.old.marks[next] & Mark.target || next === bytecode.length) {
        if (!isGoto) this.flowTo(next, state);
        if (branches) this.flowTo(branchTarget(bytecode, bci), state);
        return next;
      }
      bci = next;
    }
  }

  /** Handlers see the locals as they were before the instruction. */
  private execute(op: Op, bci: number, state: State): void {
    const { stepper } = this;
    const isStore = op >= Op.istore && op <= Op.astore;
    const operand = isStore ? stepper.popStored(op) : stepper.step(op, bci);
    this.flowToHandlers(bci, state);
    if (isStore) {
      const index = localIndex(this.code.bytecode, bci);
      state.setLocal(index, operand);
      if (isTwoSlots(operand)) state.setLocal(index + 1, secondHalf(operand));
    } else if ((op >= Op.iload && op <= Op.aload) || op === Op.iinc) {
      const index = localIndex(this.code.bytecode, bci);
      state.use(index);
      if (isTwoSlots(PUSHED[op])) state.use(index + 1);
    } else if (op === Op.new) state.replaceLocals(Type.uninitialized + bci, Type.top);
    else if (operand !== Type.top) this.initialize(bci, state, operand);
  }

  /** A constructor has run on `receiver`. It may also have thrown when its work was all but done. */
  private initialize(bci: number, state: State, receiver: Type): void {
    const type = this.stepper.initializedType(receiver);
    const { stack, flags } = state;
    const isThis = receiver === Type.uninitializedThis;
    for (let slot = 0; slot < stack.length; slot++) if (stack[slot] === receiver) stack[slot] = type;
    state.replaceLocals(receiver, type);
    if (isThis) state.flags |= Flag.cannotReturn;
    this.flowToHandlers(bci, state);
    state.flags = isThis ? flags & ~Flag.needsConstructor : flags;
  }

  private enterSubroutine(bci: number, state: State): void {
    const start = branchTarget(this.code.bytecode, bci);
    if (state.subroutines.some((open) => open.start === start)) this.old.fail("Recursive call to jsr entry");
    this.stepper.push(Type.returnAddress + start);
    // The locals that the subroutine leaves alone come from here, so its return must be worked out again.
    const ret = this.returns.get(bci);
    if (ret !== undefined) this.isPending[ret] = 1;
    state.forgetNewObjects();
    this.flowToHandlers(bci, state);
    state.subroutines = [...state.subroutines, { start, used: 0n }];
    this.flowTo(start, state);
  }

  private leaveSubroutine(bci: number, state: State): void {
    const { bytecode } = this.code;
    const index = localIndex(bytecode, bci);
    const start = this.stepper.local(index, Type.returnAddress) - Type.returnAddress;
    state.forgetNewObjects();
    this.flowToHandlers(bci, state);
    state.use(index);
    for (const jsr of this.old.callers.get(start) ?? []) {
      const next = jsr + instructionLength(bytecode, jsr);
      if (next === bytecode.length) this.old.fail(FALLS_OFF);
      if ((this.returns.get(jsr) ?? bci) !== bci) this.old.fail("Multiple returns to single jsr");
      this.returns.set(jsr, bci);
      const caller = this.states.get(jsr);
      if (caller === undefined) continue;
      const depth = state.subroutines.findLastIndex((open) => open.start === start);
      if (depth < 0) this.old.fail("Illegal return from subroutine");
      this.flowTo(next, state.returnedTo(caller, depth));
    }
  }
}
