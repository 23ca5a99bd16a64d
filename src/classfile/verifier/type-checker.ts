// Verification by type checking (JVMS 4.10.1): one pass over each method, with a stack map to say what holds where
// paths join. Where code has several faults, the order of the tests gives the one that HotSpot reports.
import { branchTarget, decodeSwitch, generalOpcode, instructionLength, localIndex } from "../bytecode.ts";
import { u2 } from "../bytes.ts";
import type { Code, MemberInfo } from "../class-file.ts";
import { FIXED_LENGTH, Op, SHUFFLES } from "../opcodes.ts";
import type { Assumptions } from "./assumptions.ts";
import { MAX_CODE_LENGTH } from "./format-members.ts";
import { Version } from "./format-reader.ts";
import { BAD_OPERAND, Frame } from "./frame.ts";
import { checkedLength, hasZeroPadding, initialLocals, isAscending, primitiveArray } from "./method.ts";
import { PoolInstructions } from "./pool-instructions.ts";
import { type DeclaredFrame, readStackMap } from "./stack-map.ts";
import { isSecondHalf, isTwoSlots, POPPED, PUSHED, SHUFFLE_GROUPS, Type, type TypeTable } from "./types.ts";

/** What `starts` holds at an instruction. */
enum Start {
  plain = 1,
  tryBlock = 2,
}

export class TypeChecker {
  private readonly frame: Frame;
  private readonly poolInstructions: PoolInstructions;
  /** The operand stack on entry to a handler. */
  private readonly caught: Type[] = [Type.top];
  private declared: readonly DeclaredFrame[] = [];
  /** What the current method returns; `top` for void. */
  private result = Type.top;

  constructor(
    private readonly types: TypeTable,
    private readonly assumptions: Assumptions,
  ) {
    this.frame = new Frame(types, assumptions);
    this.poolInstructions = new PoolInstructions(this.frame, assumptions);
  }

  checkMethod(method: MemberInfo, code: Code): void {
    const { frame, types } = this;
    const { bytecode } = code;
    const locals = initialLocals(types, method);
    frame.enter(method, code, locals);
    this.result = types.ofMethodDescriptor(method.descriptorIndex).result;
    const starts = this.findInstructions(bytecode);
    const hasHandlers = code.handlers.length > 0;
    if (hasHandlers) this.checkExceptionTable(code, starts);
    this.checkVariableRanges(code, starts);
    const declared = readStackMap(frame, code, locals, starts);
    this.declared = declared;

    let nextDeclared = 0;
    let isReached = true;
    for (let bci = 0; bci < bytecode.length; bci += FIXED_LENGTH[bytecode[bci]] || instructionLength(bytecode, bci)) {
      frame.bci = bci;
      if (nextDeclared < declared.length && declared[nextDeclared].bci === bci) {
        const target = declared[nextDeclared++];
        if (isReached) frame.expectMatch(target, frame.stack, frame.depth, "Instruction type does not match stack map");
        frame.become(target);
      } else if (!isReached) frame.fail("Expecting a stack map frame");
      const op = generalOpcode(bytecode, bci);
      if (!hasHandlers) {
        isReached = this.checkInstruction(op, code, bci);
        continue;
      }
      // A handler sees the locals from before a store, and those from both before and after a constructor call.
      const isStore = op >= Op.istore && op <= Op.astore;
      if (starts[bci] === Start.tryBlock) frame.hasNewLocals = true;
      if (isStore && frame.hasNewLocals) this.checkHandlers(code);
      isReached = this.checkInstruction(op, code, bci);
      if (!isStore && frame.hasNewLocals) this.checkHandlers(code);
    }
    frame.bci = bytecode.length;
    if (isReached) frame.fail("Control flow falls through code end");
  }

  private findInstructions(bytecode: Uint8Array): Uint8Array {
    const starts = new Uint8Array(bytecode.length);
    for (let bci = 0, length = 0; bci < bytecode.length; bci += length) {
      length = FIXED_LENGTH[bytecode[bci]] || checkedLength(bytecode, bci);
      if (length === 0 || bci + length > bytecode.length) {
        this.frame.bci = bci;
        this.frame.fail("Bad instruction");
      }
      starts[bci] = Start.plain;
    }
    return starts;
  }

  private checkExceptionTable({ handlers }: Code, starts: Uint8Array): void {
    const { frame, types } = this;
    for (const { start, end, handler, catchType } of handlers) {
      if (!starts[start]) frame.failFormat(`Illegal exception table start_pc ${start}`);
      if (end < starts.length && !starts[end]) frame.failFormat(`Illegal exception table end_pc ${end}`);
      if (!starts[handler]) frame.failFormat(`Illegal exception table handler_pc ${handler}`);
      starts[start] = Start.tryBlock;
      if (catchType === 0) continue;
      frame.bci = frame.subject = handler;
      const problem = "Catch type is not a subclass of Throwable in exception handler %";
      const caught = types.ofClass(catchType);
      // Every catch type gets loaded, so that catching needs no loader when the heap or the stack is full.
      if (caught === types.throwable) this.assumptions.preload(caught, frame);
      frame.expectAssignable(caught, types.throwable, problem);
    }
    frame.bci = 0;
  }

  private checkVariableRanges(code: Code, starts: Uint8Array): void {
    const { file } = this.types;
    const { bytes } = file;
    const tables = file.findAttributes("LocalVariableTable", code.attributes);
    for (let i = 0; i < tables.length; i++) {
      for (let left = u2(bytes, tables[i]), at = tables[i] + 2; left > 0; left--, at += 10) {
        const start = u2(bytes, at);
        const length = u2(bytes, at + 2);
        if (!starts[start]) this.frame.failFormat(`Illegal local variable table start_pc ${start}`);
        if (start + length < starts.length && !starts[start + length])
          this.frame.failFormat(`Illegal local variable table length ${length}`);
      }
    }
  }

  private checkHandlers({ handlers, maxStack }: Code): void {
    const { frame, types, caught } = this;
    frame.hasNewLocals = false;
    for (let i = 0; i < handlers.length; i++) {
      const { start, end, handler, catchType } = handlers[i];
      if (frame.bci < start || frame.bci >= end) continue;
      if (maxStack === 0) frame.fail("Operand stack overflow");
      caught[0] = catchType === 0 ? types.throwable : types.ofClass(catchType);
      frame.expectMatch(this.declaredAt(handler), caught, 1, "Stack map does not match the one at exception handler %");
    }
  }

  private declaredAt(bci: number): DeclaredFrame {
    const { declared } = this;
    for (let low = 0, high = declared.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (declared[middle].bci === bci) return declared[middle];
      if (declared[middle].bci < bci) low = middle + 1;
      else high = middle;
    }
    return this.frame.fail(`Expecting a stackmap frame at branch target ${bci | 0}`);
  }

  private checkJump(target: number): void {
    const { frame } = this;
    const offset = target - frame.bci;
    if ((offset > MAX_CODE_LENGTH || offset < -MAX_CODE_LENGTH) && this.types.dialect.limitsBranchOffsets)
      frame.fail(`Illegal target of jump or branch (bci ${frame.bci} + offset ${offset})`);
    frame.expectMatch(
      this.declaredAt(target),
      frame.stack,
      frame.depth,
      "Inconsistent stackmap frames at branch target %",
    );
  }

  /** Applies one instruction to the frame. Gives whether control can go on to the next. */
  private checkInstruction(op: Op, code: Code, bci: number): boolean {
    const { frame, types } = this;
    const { bytecode } = code;
    if (op < Op.pop) {
      if (op >= Op.iastore) this.checkArrayStore(op);
      else if (op >= Op.istore) {
        frame.store(
          localIndex(bytecode, bci),
          op === Op.astore ? frame.popReference() : frame.popOperand(POPPED[op][0]),
        );
      } else if (op >= Op.iaload) this.checkArrayLoad(op);
      else if (op >= Op.iload) frame.push(frame.local(localIndex(bytecode, bci), PUSHED[op]));
      else if (op >= Op.ldc) this.poolInstructions.checkConstant(op, bytecode, bci);
      else if (op !== Op.nop) frame.push(op === Op.aconst_null ? Type.null : PUSHED[op]);
      return true;
    }
    switch (op) {
      case Op.getstatic:
      case Op.putstatic:
      case Op.getfield:
      case Op.putfield:
        this.poolInstructions.checkFieldAccess(op, u2(bytecode, bci + 1));
        return true;
      case Op.invokevirtual:
      case Op.invokespecial:
      case Op.invokestatic:
      case Op.invokeinterface:
      case Op.invokedynamic:
        if (this.poolInstructions.checkCall(op, bytecode, bci)) this.checkConstruction(code, u2(bytecode, bci + 1));
        return true;
      case Op.new:
      case Op.anewarray:
      case Op.checkcast:
      case Op.instanceof:
      case Op.multianewarray:
        this.poolInstructions.checkClassUse(op, bytecode, bci);
        return true;
      case Op.newarray: {
        const array = primitiveArray(types, bytecode[bci + 1]);
        if (array === Type.top) frame.fail("Illegal newarray instruction");
        frame.pop(Type.int);
        frame.push(array);
        return true;
      }
      case Op.arraylength: {
        const array = frame.popReference();
        if (array !== Type.null && !types.isArray(array)) frame.fail(`${BAD_OPERAND} in arraylength`);
        frame.push(Type.int);
        return true;
      }
      case Op.iinc:
        frame.local(localIndex(bytecode, bci), Type.int);
        return true;
      case Op.tableswitch:
      case Op.lookupswitch:
        this.checkSwitch(bytecode, bci);
        return false;
      case Op.athrow:
        frame.pop(types.throwable);
        return false;
      case Op.ireturn:
      case Op.lreturn:
      case Op.freturn:
      case Op.dreturn:
      case Op.areturn:
      case Op.return:
        this.checkReturn(op);
        return false;
      case Op.jsr:
      case Op.jsr_w:
      case Op.ret:
        return frame.fail(bytecode[bci] === Op.wide ? "Bad wide instruction" : `Bad instruction: ${op.toString(16)}`);
    }
    if (op <= Op.swap) {
      this.checkShuffle(op, code.maxStack);
      return true;
    }
    // What is left does just what the opcode table says.
    const popped = POPPED[op];
    for (let i = 0; i < popped.length; i++) {
      if (popped[i] === Type.object) frame.popReference();
      else frame.popOperand(popped[i]);
    }
    if (PUSHED[op] !== Type.top) frame.push(PUSHED[op]);
    else if (op !== Op.monitorenter && op !== Op.monitorexit) this.checkJump(branchTarget(bytecode, bci));
    return op !== Op.goto && op !== Op.goto_w;
  }

  private popArray(op: Op): Type {
    this.frame.pop(Type.int);
    const array = this.frame.popReference();
    if (!this.types.suitsArrayAccess(array, op)) this.frame.fail(`${BAD_OPERAND} in ${Op[op]}`);
    return array;
  }

  private checkArrayLoad(op: Op): void {
    const array = this.popArray(op);
    this.frame.push(op !== Op.aaload ? PUSHED[op] : array === Type.null ? Type.null : this.types.componentOf(array));
  }

  private checkArrayStore(op: Op): void {
    this.frame.popOperand(POPPED[op][0]);
    this.popArray(op);
  }

  private checkShuffle(op: Op, maxStack: number): void {
    const { frame } = this;
    const { stack } = frame;
    const groups = SHUFFLE_GROUPS[op - Op.pop];
    for (let i = 0; i < groups.length; i++) {
      const upper = frame.popSlot();
      if (groups[i] === 1) {
        if (!isOneSlotValue(upper)) frame.fail(BAD_OPERAND);
      } else if (upper === Type.top || isTwoSlots(upper)) frame.fail(`${BAD_OPERAND} in ${Op[op]}`);
      else if (!(isSecondHalf(upper) ? isTwoSlots : isOneSlotValue)(frame.popSlot())) frame.fail(BAD_OPERAND);
    }
    const shuffle = SHUFFLES[op] as readonly [number, readonly number[]];
    const order = shuffle[1];
    const base = frame.depth;
    if (base + order.length > maxStack) frame.fail("Operand stack overflow");
    if (op === Op.dup) stack[base + 1] = stack[base];
    else if (order.length > 0) {
      const popped = stack.slice(base, base + shuffle[0]);
      for (let i = 0; i < order.length; i++) stack[base + i] = popped[order[i]];
    }
    frame.depth = base + order.length;
  }

  private checkSwitch(bytecode: Uint8Array, bci: number): void {
    const { frame } = this;
    if (this.types.file.majorVersion < Version.java7 && !hasZeroPadding(bytecode, bci))
      frame.fail("Nonzero padding byte in lookupswitch or tableswitch");
    frame.pop(Type.int);
    const { keys, targets, defaultTarget } = decodeSwitch(bytecode, bci);
    if (!isAscending(keys)) frame.fail("Bad lookupswitch instruction");
    this.checkJump(defaultTarget);
    for (const target of targets) this.checkJump(target);
  }

  private checkReturn(op: Op): void {
    const { frame, result } = this;
    if (op === Op.return) {
      if (result !== Type.top) frame.fail("Method expects a return value");
      if (frame.isThisUninitialized && this.types.file.pool.utf8(frame.method.nameIndex) === "<init>")
        frame.fail("Constructor must call super() or this() before return");
      return;
    }
    const type = op === Op.areturn ? frame.popReference() : frame.pop(POPPED[op][0]);
    if (result === Type.top) frame.fail("Method does not expect a return value");
    frame.expectAssignable(type, result, "Bad return type");
  }

  /** The receiver of a call of the constructor `index`, whose arguments have been popped. */
  private checkConstruction(code: Code, index: number): void {
    const { frame } = this;
    const receiver = frame.popReference();
    const type = this.poolInstructions.constructedType(receiver, index, code.bytecode);
    const isThis = receiver === Type.uninitializedThis;
    const hasHandlers = code.handlers.length > 0;
    if (hasHandlers) {
      if (isThis && this.types.dialect.tracesConstructorHandlers && canReturnAfterThrow(code, frame.bci))
        frame.fail("Bad <init> method call from after the start of a try block");
      this.checkHandlers(code);
    }
    frame.initialize(receiver, type);
    if (!isThis) return;
    if (hasHandlers) {
      // If the call throws, the object stays unusable, so handlers must say that `this` is uninitialized.
      frame.isThisUninitialized = true;
      this.checkHandlers(code);
    }
    frame.isThisUninitialized = false;
  }
}

const isOneSlotValue = (type: Type): boolean => type !== Type.top && !isTwoSlots(type) && !isSecondHalf(type);

/** Whether a return, or the edge of the code, can be reached from a handler that covers `thrower`. The code on the way is not checked yet. */
function canReturnAfterThrow({ bytecode, handlers }: Code, thrower: number): boolean {
  const handlersOf = (bci: number): number[] =>
    handlers.filter(({ start, end }) => bci >= start && bci < end).map(({ handler }) => handler);
  const reached = new Set(handlersOf(thrower));
  for (const bci of reached) {
    if (bci < 0 || bci >= bytecode.length) return true;
    const op = bytecode[bci];
    const length = checkedLength(bytecode, bci);
    if (op >= Op.ireturn && op <= Op.return) return true;
    if (length === 0 || bci + length > bytecode.length) continue;
    for (const handler of handlersOf(bci)) reached.add(handler);
    if (op === Op.tableswitch || op === Op.lookupswitch) {
      const { targets, defaultTarget } = decodeSwitch(bytecode, bci);
      for (const target of targets) reached.add(target);
      reached.add(defaultTarget);
      continue;
    }
    if ((op >= Op.ifeq && op <= Op.goto) || (op >= Op.ifnull && op <= Op.goto_w))
      reached.add(branchTarget(bytecode, bci));
    if (op !== Op.goto && op !== Op.goto_w && op !== Op.athrow) reached.add(bci + length);
  }
  return false;
}
