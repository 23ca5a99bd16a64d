// Compiles one scope: its blocks in the order of the bytecode, and the instructions that lead from one to another.
import { instructionLength, type Switch } from "../classfile/bytecode.ts";
import { BasicType, Kind, slotsOf } from "../classfile/descriptor.ts";
import { Op, type Shuffle } from "../classfile/opcodes.ts";
import type { Block } from "../classfile/type-flow.ts";
import { type BytecodeVisitor, NARROWING, visitInstruction } from "../jit/bytecodes.ts";
import { Condition, comparesWithZero, conditionOf, holds, isOrdering } from "../jit/conditions.ts";
import type { Destination } from "../jit/label.ts";
import { constantAt } from "../jit/linkage.ts";
import { Flag, isConstant } from "../jit/locations.ts";
import type { LockDepths } from "../jit/lock-depths.ts";
import { outcomeCounter } from "../jit/profile.ts";
import { SiteKind } from "../jit/sites.ts";
import { jumpBySwitch } from "../jit/switches.ts";
import { Message } from "../runtime/messages.ts";
import {
  comparison,
  conversion,
  division,
  floatOperation,
  immediateAt,
  increment,
  integerOperation,
  negation,
  shiftOperation,
} from "./arithmetic.ts";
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

export class Body implements BytecodeVisitor {
  /** For an inlined scope, the paths that have returned. Each has the result in place of the arguments. */
  readonly returns: Edge[] = [];
  private readonly bytecode: Uint8Array;
  private readonly breakpoints: readonly number[] | undefined;
  private readonly order: readonly Block[];
  /** By block id: the forward edges into each block, and the blocks that have been opened. */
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
    this.openings[block.id] = { items, address: c.emitter.position };
    const state = c.state(items.length, block.start);
    c.builder.entrance(block, state, this.locksAt(block));
    if (loop.length === 0) return;
    this.loopEnds.push(loop[loop.length - 1].end);
    c.emitter.poll(state, false);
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
      builder.listing?.note(c.emitter.position, `;; ${scope.method} @ ${bci}  ${Op[bytecode[bci]]}`);
      stack.nextInstruction();
      if (this.breakpoints?.includes(bci)) builder.send(Message.breakpoint, SiteKind.poll, c.state());
      visitInstruction(this, bytecode, bci);
      c.settings.observer?.afterInstruction(c, bci);
    }
    builder.size += this.next - block.start;
    if (c.isReachable) this.jumpTo(block.successors[0]);
  }

  constant(kind: Kind, low: number, high: number): void {
    this.c.pushConstant(kind, low, high);
  }

  loadConstant(): void {
    const bits = this.c.link(constantAt);
    if (bits !== undefined) this.c.pushConstant(bits.kind, bits.low, bits.high);
  }

  load(local: number): void {
    this.c.stack.pushCopy(this.c.scope.base + local);
  }

  store(kind: Kind, local: number): void {
    this.c.stack.popInto(this.c.scope.base + local, this.c.topSlot(kind));
  }

  increment(local: number, amount: number): void {
    increment(this.c, this.c.scope.base + local, amount);
  }

  loadElement(type: BasicType): void {
    loadElement(this.c, type);
  }

  storeElement(type: BasicType): void {
    storeElement(this.c, type);
  }

  arrayLength(): void {
    arrayLength(this.c);
  }

  shuffle(shuffle: Shuffle): void {
    this.c.stack.shuffle(shuffle[0], shuffle[1]);
  }

  integerOperation(op: Op, kind: Kind): void {
    integerOperation(this.c, op, kind);
  }

  division(op: Op, kind: Kind): void {
    division(this.c, op === Op.irem || op === Op.lrem, kind);
  }

  shift(op: Op, kind: Kind): void {
    shiftOperation(this.c, op, kind);
  }

  floatOperation(op: Op, kind: Kind): void {
    floatOperation(this.c, op, kind);
  }

  negation(_: Op, kind: Kind): void {
    negation(this.c, kind);
  }

  conversion(op: Op, from: Kind, to: Kind): void {
    conversion(this.c, op, from, to);
  }

  comparison(op: Op, kind: Kind): void {
    if (!this.compareAndBranch(op, kind)) comparison(this.c, op, kind);
  }

  branchOnZero(op: Op, kind: Kind): void {
    this.conditionalBranch(op, kind, false);
  }

  branchOnPair(op: Op, kind: Kind): void {
    this.conditionalBranch(op, kind, true);
  }

  jump(): void {
    this.jumpTo(this.block.successors[0]);
  }

  throw(): void {
    this.c.throw(this.c.useNonNull(this.c.stack.top - 1));
  }

  accessField(op: Op): void {
    accessField(this.c, op);
  }

  invoke(op: Op): void {
    invoke(this.c, op);
  }

  allocate(op: Op, lengths: number): void {
    allocate(this.c, op, lengths);
  }

  typeTest(op: Op): void {
    typeTest(this.c, op);
  }

  monitorEnter(): void {
    monitorEnter(this.c);
  }

  monitorExit(): void {
    monitorExit(this.c);
  }

  private addEdge(block: Block, edge: Edge): void {
    const edges = this.incoming[block.id];
    if (edges === undefined) this.incoming[block.id] = [edge];
    else edges.push(edge);
  }

  private jumpTo(block: Block): void {
    const { c } = this;
    const opening = this.openings[block.id];
    if (c.stack.locks !== this.locksAt(block)) c.emitter.jump(c.trap(block.start));
    else if (opening === undefined) this.addEdge(block, leave(c));
    else {
      conform(c, c.stack.items, opening.items);
      c.emitter.jump(opening.address);
    }
    c.isReachable = false;
  }

  /** Where a jump to `block` should go from here. */
  private targetFor(block: Block): Destination {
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
      c.emitter.jump(opening.address);
    });
  }

  /** Code that counts an outcome that the interpreter has never seen, and that L2 would otherwise take for impossible. */
  private counterFor(isTaken: boolean): (() => void) | undefined {
    const { c, loopEnds } = this;
    const { u8 } = c.vm.arena;
    const counter = outcomeCounter(c.scope.method, c.bci, isTaken);
    if (!c.settings.profiles || u8[counter] !== 0) return undefined;
    while (loopEnds.length > 0 && loopEnds[loopEnds.length - 1] <= c.bci) loopEnds.pop();
    const leavesLoop =
      loopEnds.length > 0 && this.block.successors[isTaken ? 0 : 1].start >= loopEnds[loopEnds.length - 1];
    // The other outcome is no longer counted, so this outcome's count must not catch up with the other's.
    const other = u8[outcomeCounter(c.scope.method, c.bci, !isTaken)];
    const limit = leavesLoop ? 1 : other === 0 ? MAX_COUNT : 1 + (other >> 2);
    return () => c.emitter.countUpTo(counter, limit);
  }

  /** Where the branch that ends the block should jump. Its operands must have been popped. */
  private takenPath(): Destination {
    const target = this.targetFor(this.block.successors[0]);
    const count = this.counterFor(true);
    return count === undefined ? target : this.c.builder.detour(target, count);
  }

  /** Ends the block, after its branch has not been taken. */
  private fallThrough(): void {
    this.counterFor(false)?.();
    this.jumpTo(this.block.successors[1]);
  }

  /** Ends the block with a branch on the top two ints, longs or references. */
  private branchOnIntegers(condition: Condition, kind: Kind): void {
    const { c } = this;
    const { emitter, stack } = c;
    const second = c.topSlot(kind);
    const first = second - slotsOf(kind);
    const constant = immediateAt(c, second, kind);
    const left = constant === undefined ? stack.use(first) : stack.operand(first);
    const right = constant ?? stack.operand(second);
    stack.popTo(first);
    if (constant === undefined) emitter.branch(kind, condition, left, right, this.takenPath());
    else emitter.branchOnConstant(kind, condition, left, constant, this.takenPath());
    this.fallThrough();
  }

  /** Ends the block with a branch on the result of `op` for the top two floats or doubles. */
  private branchOnFloats(op: Op, condition: Condition, kind: Kind): void {
    const { emitter, stack } = this.c;
    const second = this.c.topSlot(kind);
    const first = second - slotsOf(kind);
    const left = stack.use(first);
    const right = stack.use(second);
    stack.popTo(first);
    emitter.branchOnFloats(op, condition, left, right, this.takenPath());
    this.fallThrough();
  }

  /** Ends the block with a branch on the top int or reference. A slot that keeps the reference learns where it is not null. */
  private branchOnTop(condition: Condition, kind: Kind): void {
    const { emitter, stack } = this.c;
    const top = stack.top - 1;
    const value = stack.use(top);
    const owner = stack.ownerOf(top);
    stack.popTo(top);
    const learns = kind === Kind.reference && owner < top;
    const before = stack.items[owner];
    if (learns && condition === Condition.notEqual) stack.markNonNull(owner);
    emitter.branchOnZero(kind, condition, value, this.takenPath());
    if (learns) stack.items[owner] = condition === Condition.equal ? before | Flag.nonNull : before;
    this.fallThrough();
  }

  private conditionalBranch(op: Op, kind: Kind, isBinary: boolean): void {
    const { c } = this;
    const { stack } = c;
    const isNullTest = kind === Kind.reference && !isBinary;
    const condition = conditionOf(op);
    const first = stack.top - (isBinary ? 2 : 1);
    const left = isNullTest && stack.isNonNull(first) ? 1 : immediateAt(c, first, kind);
    const right = isBinary ? immediateAt(c, first + 1, kind) : 0;
    if (left !== undefined && right !== undefined) {
      const isTaken = holds(condition, left, right);
      this.counterFor(isTaken)?.();
      stack.popTo(first);
      this.jumpTo(this.block.successors[isTaken ? 0 : 1]);
    } else if (isBinary) this.branchOnIntegers(condition, kind);
    else this.branchOnTop(condition, kind);
  }

  /** If a branch follows a comparison, compiles the two as one. */
  private compareAndBranch(op: Op, kind: Kind): boolean {
    const { c, next } = this;
    if (next === this.block.end || !comparesWithZero(this.bytecode[next])) return false;
    const condition = conditionOf(this.bytecode[next]);
    if (op !== Op.lcmp && !isOrdering(condition)) return false;
    if (this.breakpoints?.includes(next)) return false;
    c.bci = next;
    this.next = this.block.end;
    if (op === Op.lcmp) this.branchOnIntegers(condition, kind);
    else this.branchOnFloats(op, condition, kind);
    return true;
  }

  switch({ keys, targets, defaultTarget }: Switch): void {
    const { c } = this;
    const value = c.stack.use(c.stack.top - 1);
    c.stack.popTo(c.stack.top - 1);
    const labels = new Map(this.block.successors.map((block) => [block.start, this.targetFor(block)]));
    const labelAt = (target: number): Destination => labels.get(target) as Destination;
    jumpBySwitch(c.emitter, value, keys, targets.map(labelAt), labelAt(defaultTarget));
    c.isReachable = false;
  }

  return(kind: Kind): void {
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
      const register = c.convention.resultRegister(kind);
      if (isConstant(item)) c.emitter.copyConstant(register, item);
      else c.emitter.copy(kind, register, stack.operand(result));
    }
    if (scope.method.isSynchronized) c.emitter.exitMonitor(0);
    c.emitter.epilogue();
    c.isReachable = false;
  }

  private narrow(type: BasicType): void {
    const { c } = this;
    const known = immediateAt(c, c.stack.top - 1, Kind.int);
    if (type === BasicType.int || known === 0 || known === 1) return;
    const narrowing = NARROWING[type];
    if (narrowing !== undefined) conversion(c, narrowing, Kind.int, Kind.int);
    else {
      c.pushConstant(Kind.int, 1);
      integerOperation(c, Op.iand, Kind.int);
    }
  }
}
