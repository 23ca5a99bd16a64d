// Compiles one scope: its blocks in the order of the bytecode, and the instructions that lead from one to another.

import {
  decodeSwitch,
  ELEMENT_TYPES,
  generalOpcode,
  incrementAt,
  instructionLength,
  intConstantAt,
  localIndex,
} from "../classfile/bytecode.ts";
import { BasicType, Kind } from "../classfile/descriptor.ts";
import { Op, SHUFFLES } from "../classfile/opcodes.ts";
import type { Block } from "../classfile/type-flow.ts";
import type { Target } from "../cpu/x86/assembler.ts";
import { Alu } from "../cpu/x86/instructions.ts";
import { Cond, D, flagsFor, global, resultRegister } from "../cpu/x86/operands.ts";
import { comparesWithZero, conditionOf, holds, isOrdering } from "../jit/conditions.ts";
import { constantAt, constantOf } from "../jit/linkage.ts";
import { Flag, isConstant } from "../jit/locations.ts";
import type { LockDepths } from "../jit/lock-depths.ts";
import { outcomeCounter } from "../jit/profile.ts";
import { compareForBranch, exitMonitor, jumpBySwitch, NARROWING } from "../jit/sequences.ts";
import { SiteKind } from "../jit/sites.ts";
import { Message, ReturnAddress } from "../runtime/layout.ts";
import { compareIntegers, compileArithmetic, immediateAt, increment, popFloats } from "./arithmetic.ts";
import { invoke } from "./calls.ts";
import type { Compilation } from "./compilation.ts";
import { arrive, conform, Edge, leave, meet, needsMoves, openItems } from "./edges.ts";
import {
  accessField,
  allocate,
  arrayLength,
  loadElement,
  monitorEnter,
  monitorExit,
  storeElement,
  typeTest,
} from "./objects.ts";
import type { Item } from "./virtual-stack.ts";

/** A block that is entered from later code, or from outside. */
interface Opening {
  readonly items: readonly Item[];
  readonly address: number;
}

const MAX_COUNT = 255;

export class Body {
  /** For an inlined scope, the paths that have returned. Each has the result in place of the arguments. */
  readonly returns: Edge[] = [];
  private readonly bytecode: Uint8Array;
  private readonly breakpoints: readonly number[] | undefined;
  private readonly order: readonly Block[];
  /** Both by block id. */
  private readonly incoming: (Edge[] | undefined)[] = [];
  private readonly openings: (Opening | undefined)[] = [];
  /** The bci at which each loop that has begun ends, innermost last. */
  private readonly loopEnds: number[] = [];
  private block: Block;
  /** The bci of the next instruction to compile. */
  private next = 0;

  /** Only the root has `lockDepths`. */
  constructor(
    private readonly c: Compilation,
    private readonly lockDepths: LockDepths | undefined,
  ) {
    const { code, flow } = c.scope.method;
    this.bytecode = code.bytecode;
    this.breakpoints = c.vm.probe?.breakpointsIn(c.scope.method);
    this.block = flow.blocks[0];
    this.order = flow.blocks.length === 1 ? flow.blocks : flow.blocks.toSorted((a, b) => a.start - b.start);
    flow.computeLiveness();
  }

  compile(): void {
    const { c, order } = this;
    const loopEnds = this.lockDepths === undefined ? [] : this.findLoops();
    if (c.scope.method.hasCaught) this.addHandlers(loopEnds);
    if (loopEnds[this.block.id] === undefined) this.compileBlock(this.block);
    else this.jumpTo(this.block);
    for (let i = 0; i < order.length; i++) {
      const block = order[i];
      const edges = this.incoming[block.id];
      const loopEnd = loopEnds[block.id];
      if (loopEnd !== undefined) this.open(block, edges ?? [], order.slice(i, loopEnd));
      else if (edges === undefined) continue;
      else arrive(c, edges, meet(c, edges, block));
      this.compileBlock(block);
    }
  }

  /** By the id of the target of each backward edge, the place in the order after the last block that has one. */
  private findLoops(): (number | undefined)[] {
    const isPassed = new Uint8Array(this.order.length);
    const ends: (number | undefined)[] = new Array(this.order.length);
    for (let i = 0; i < this.order.length; i++) {
      const { id, successors } = this.order[i];
      isPassed[id] = 1;
      for (const successor of successors) if (isPassed[successor.id]) ends[successor.id] = i + 1;
    }
    return ends;
  }

  /** A handler counts as the header of a loop with no blocks. */
  private addHandlers(loopEnds: (number | undefined)[]): void {
    for (const { handlers } of this.order)
      for (const handler of handlers) if (handler !== undefined) loopEnds[handler.id] ??= 0;
  }

  /** Starts the header of `loop`. A running frame may be brought in here. */
  private open(block: Block, edges: readonly Edge[], loop: readonly Block[]): void {
    const { c } = this;
    let read = 0;
    let written = 0;
    for (const { reads, writes } of loop) {
      read |= reads;
      written |= writes;
    }
    const hasThis = !c.scope.method.isStatic && c.scope.method.flow.keepsFirstLocal;
    const items = openItems(c, block, read, written, hasThis);
    arrive(c, edges, items.slice());
    this.openings[block.id] = { items, address: c.asm.position };
    const state = c.state(items.length, block.start);
    c.builder.entrance(block, state, this.locksAt(block));
    if (loop.length === 0) return;
    this.loopEnds.push(loop[loop.length - 1].end);
    c.builder.poll(state, false);
  }

  private locksAt(block: Block): number {
    return this.lockDepths?.at(block) ?? this.c.stack.locks;
  }

  private compileBlock(block: Block): void {
    const { c, bytecode } = this;
    const { stack, builder, scope } = c;
    this.block = block;
    stack.locks = this.locksAt(block);
    for (this.next = block.start; c.isReachable && this.next < block.end; ) {
      const bci = this.next;
      c.bci = bci;
      this.next += instructionLength(bytecode, bci);
      builder.checkRoom();
      builder.listing?.note(c.asm.position, `;; ${scope.method} @ ${bci}  ${Op[bytecode[bci]]}`);
      stack.nextInstruction();
      if (this.breakpoints?.includes(bci)) builder.send(Message.breakpoint, SiteKind.poll, c.state());
      this.compileInstruction(generalOpcode(bytecode, bci), bci);
      c.settings.observer?.afterInstruction(c, bci);
    }
    builder.size += this.next - block.start;
    if (c.isReachable) this.jumpTo(block.successors[0]);
  }

  private compileInstruction(op: Op, bci: number): void {
    const { c, bytecode } = this;
    const { stack } = c;
    const { base } = c.scope;
    if (op <= Op.ldc2_w) this.constant(op, bci);
    else if (op <= Op.aload) stack.pushCopy(base + localIndex(bytecode, bci));
    else if (op <= Op.saload) loadElement(c, ELEMENT_TYPES[op - Op.iaload]);
    else if (op <= Op.astore) stack.popInto(base + localIndex(bytecode, bci), c.topSlot(op - Op.istore));
    else if (op <= Op.sastore) storeElement(c, ELEMENT_TYPES[op - Op.iastore]);
    else if (op <= Op.swap) stack.shuffle(...(SHUFFLES[op] as [number, number[]]));
    else if (op === Op.iinc) increment(c, base + localIndex(bytecode, bci), incrementAt(bytecode, bci));
    else if (op <= Op.dcmpg) {
      if (op < Op.lcmp || !this.compareAndBranch(op)) compileArithmetic(c, op);
    } else if (op <= Op.if_acmpne || op === Op.ifnull || op === Op.ifnonnull) this.conditionalBranch(op);
    else if (op === Op.jsr || op === Op.jsr_w) c.pushConstant(Kind.int, ReturnAddress.tag | this.next);
    else if (op === Op.tableswitch || op === Op.lookupswitch) this.switch(bci);
    else if (op <= Op.ret || op === Op.goto_w) this.jumpTo(this.block.successors[0]);
    else if (op <= Op.return) this.return(op - Op.ireturn);
    else if (op <= Op.putfield) accessField(c, op);
    else if (op <= Op.invokedynamic) invoke(c);
    else if (op <= Op.anewarray || op === Op.multianewarray) allocate(c, op);
    else if (op === Op.arraylength) arrayLength(c);
    else if (op === Op.athrow) c.throw(c.useNonNull(stack.top - 1));
    else if (op <= Op.instanceof) typeTest(c, op);
    else if (op === Op.monitorenter) monitorEnter(c);
    else monitorExit(c);
  }

  private constant(op: Op, bci: number): void {
    const { c } = this;
    if (op === Op.nop) return;
    if (op === Op.aconst_null) c.pushConstant(Kind.reference, 0);
    else if (op <= Op.iconst_5 || op === Op.bipush || op === Op.sipush)
      c.pushConstant(Kind.int, intConstantAt(this.bytecode, bci));
    else {
      const bits = op < Op.ldc ? constantOf(op) : c.link(constantAt);
      if (bits !== undefined) c.pushConstant(bits.kind, bits.low, bits.high);
    }
  }

  private addEdge(block: Block, edge: Edge): void {
    const edges = this.incoming[block.id];
    if (edges === undefined) this.incoming[block.id] = [edge];
    else edges.push(edge);
  }

  private jumpTo(block: Block): void {
    const { c } = this;
    const opening = this.openings[block.id];
    if (c.stack.locks !== this.locksAt(block)) c.asm.jmp(c.trap(block.start));
    else if (opening === undefined) this.addEdge(block, leave(c));
    else {
      conform(c, c.stack.items, opening.items);
      c.asm.jmp(opening.address);
    }
    c.isReachable = false;
  }

  /** Where a jump to `block` should go from here. */
  private targetFor(block: Block): Target {
    const { c } = this;
    const items = c.stack.snapshot();
    const opening = this.openings[block.id];
    if (c.stack.locks !== this.locksAt(block)) return c.trap(block.start);
    if (opening === undefined) {
      const edge = new Edge(items);
      this.addEdge(block, edge);
      return edge.label;
    }
    if (!needsMoves(items, opening.items)) return opening.address;
    return c.builder.outOfLine(() => {
      conform(c, items, opening.items);
      c.asm.jmp(opening.address);
    });
  }

  /** Code that counts an outcome, if the interpreter has never seen it: L2 would take it for impossible. */
  private counterFor(isTaken: boolean): (() => void) | undefined {
    const { c, loopEnds } = this;
    const { u8 } = c.vm.arena;
    const counter = outcomeCounter(c.scope.method, c.bci, isTaken);
    if (!c.settings.profiles || u8[counter] !== 0) return undefined;
    while (loopEnds.length > 0 && loopEnds[loopEnds.length - 1] <= c.bci) loopEnds.pop();
    const leavesLoop =
      loopEnds.length > 0 && this.block.successors[isTaken ? 0 : 1].start >= loopEnds[loopEnds.length - 1];
    // The other outcome is no longer counted, so this one must not catch up with it.
    const other = u8[outcomeCounter(c.scope.method, c.bci, !isTaken)];
    const limit = leavesLoop ? 1 : other === 0 ? MAX_COUNT : 1 + (other >> 2);
    return () => {
      c.asm.aluImm8(Alu.cmp, global(counter), limit);
      c.asm.aluImm8(Alu.adc, global(counter), 0);
    };
  }

  /** Ends the block with the flags set. `tested` is a slot whose value is not null if the flags say `notEqual`. */
  private branch(condition: Cond, tested = -1): void {
    const { c } = this;
    const { asm, stack } = c;
    const { successors } = this.block;
    const before = tested >= 0 ? stack.items[tested] : 0;
    if (tested >= 0 && condition === Cond.notEqual) stack.markNonNull(tested);
    const target = this.targetFor(successors[0]);
    const countTaken = this.counterFor(true);
    asm.jumpIf(condition, countTaken === undefined ? target : c.builder.detour(target, countTaken));
    if (tested >= 0) stack.items[tested] = condition === Cond.equal ? before | Flag.nonNull : before;
    this.counterFor(false)?.();
    this.jumpTo(successors[1]);
  }

  private conditionalBranch(op: Op): void {
    const { c } = this;
    const { asm, stack } = c;
    const isNullTest = op >= Op.ifnull;
    const condition = conditionOf(op);
    const kind = op >= Op.if_acmpeq ? Kind.reference : Kind.int;
    const isBinary = op >= Op.if_icmpeq && !isNullTest;
    const first = stack.top - (isBinary ? 2 : 1);
    const left = isNullTest && stack.isNonNull(first) ? 1 : immediateAt(c, first, kind);
    const right = isBinary ? immediateAt(c, first + 1, kind) : 0;
    if (left !== undefined && right !== undefined) {
      const isTaken = holds(condition, left, right);
      this.counterFor(isTaken)?.();
      stack.popTo(first);
      this.jumpTo(this.block.successors[isTaken ? 0 : 1]);
    } else if (isBinary) {
      compareIntegers(c, kind);
      this.branch(flagsFor(condition));
    } else {
      const value = stack.use(first);
      const owner = stack.ownerOf(first);
      asm.test(D, value, value);
      stack.popTo(first);
      this.branch(flagsFor(condition), isNullTest && owner < first ? owner : -1);
    }
  }

  /** If a branch follows a comparison, compiles the two as one. */
  private compareAndBranch(op: Op): boolean {
    const { c, next } = this;
    if (next === this.block.end || !comparesWithZero(this.bytecode[next])) return false;
    const condition = conditionOf(this.bytecode[next]);
    if (op !== Op.lcmp && !isOrdering(condition)) return false;
    if (this.breakpoints?.includes(next)) return false;
    c.bci = next;
    this.next = this.block.end;
    if (op === Op.lcmp) {
      compareIntegers(c, Kind.long);
      this.branch(flagsFor(condition));
    } else
      this.branch(compareForBranch(c.asm, op, condition, ...popFloats(c, op <= Op.fcmpg ? Kind.float : Kind.double)));
    return true;
  }

  private switch(bci: number): void {
    const { c } = this;
    const { keys, targets, defaultTarget } = decodeSwitch(this.bytecode, bci);
    const value = c.stack.use(c.stack.top - 1);
    c.stack.popTo(c.stack.top - 1);
    const labels = new Map(this.block.successors.map((block) => [block.start, this.targetFor(block)]));
    const labelAt = (target: number): Target => labels.get(target) as Target;
    jumpBySwitch(c.builder, value, keys, targets.map(labelAt), labelAt(defaultTarget));
    c.isReachable = false;
  }

  private return(kind: Kind): void {
    const { c, lockDepths } = this;
    const { stack, scope } = c;
    if (lockDepths !== undefined && stack.locks !== lockDepths.base) {
      c.trapNow();
      return;
    }
    if (kind === Kind.int) this.narrow(scope.method.signature.returnType);
    const result = c.topSlot(kind);
    if (lockDepths === undefined) {
      stack.returnTo(scope.base, result);
      this.returns.push(leave(c));
      return;
    }
    if (kind !== Kind.none) {
      const item = stack.items[result];
      if (isConstant(item)) c.loadConstant(resultRegister(kind), item);
      else c.asm.move(kind, resultRegister(kind), c.operand(result));
    }
    if (scope.method.isSynchronized) exitMonitor(c.builder, 0);
    c.builder.epilogue();
    c.isReachable = false;
  }

  private narrow(type: BasicType): void {
    const { c } = this;
    const known = immediateAt(c, c.stack.top - 1, Kind.int);
    if (type === BasicType.int || known === 0 || known === 1) return;
    if (type === BasicType.boolean) c.pushConstant(Kind.int, 1);
    compileArithmetic(c, NARROWING[type] ?? Op.iand);
  }
}
