// Translates one scope's bytecode: its blocks in order, and the instructions that lead from one to another.
import { instructionLength, type Switch } from "../../classfile/bytecode.ts";
import { type BasicType, isWide, Kind, slotsOf } from "../../classfile/descriptor.ts";
import { Op, type Shuffle } from "../../classfile/opcodes.ts";
import { type BytecodeVisitor, visitInstruction } from "../../jit/bytecodes.ts";
import { Condition, comparesWithZero, conditionOf, holds, isOrdering, negate } from "../../jit/conditions.ts";
import { constantAt } from "../../jit/linkage.ts";
import { SiteKind } from "../../jit/sites.ts";
import type { Node } from "../ir/nodes.ts";
import { comparing, Opcode } from "../ir/opcodes.ts";
import { decide, isNull } from "../ir/simplify.ts";
import { invoke } from "./calls.ts";
import { dispatchThrows } from "./exceptions.ts";
import { type Step, takenShare } from "./flow.ts";
import { closeLoop, forgetDeadLocals, merge, type OpenLoop, openLoop } from "./merges.ts";
import {
  accessField,
  allocate,
  exitMonitor,
  lengthOf,
  loadElement,
  monitorInstruction,
  storeElement,
  typeTest,
} from "./objects.ts";
import { type Exits, Path, type Translation } from "./translation.ts";

/** The share of an outcome that has never been seen, and is compiled all the same. */
const LEAST_SHARE = 0.002;

export class Parser implements BytecodeVisitor, Exits {
  readonly returns: Path[] = [];
  readonly escapes: Path[] = [];
  private readonly bytecode: Uint8Array;
  /** Both by the index of a step. */
  private readonly incoming: (Path[] | undefined)[] = [];
  private readonly loops: (OpenLoop | undefined)[] = [];
  /** The bci of the next instruction. */
  private next = 0;

  constructor(private readonly t: Translation) {
    this.bytecode = t.method.code.bytecode;
  }

  parse(steps: readonly Step[]): void {
    const { t } = this;
    this.incoming[0] = [t.path];
    for (const step of steps) {
      const paths = this.incoming[step.index];
      if (paths === undefined) continue;
      for (const path of paths) forgetDeadLocals(path, step.block, t.method.code.maxLocals);
      // Keeping the paths to a lone `ireturn` apart lets a caller branch on each constant that is returned.
      const onlyReturns = this.bytecode[step.block.start] === Op.ireturn && t.scope.depth > 0;
      for (const path of onlyReturns ? paths : [merge(t.graph, paths)]) this.parseStep(step, path);
    }
  }

  private parseStep(step: Step, path: Path): void {
    const { t, bytecode } = this;
    const { start, end } = step.block;
    t.startStep(step, path);
    if (step.body !== undefined) this.loops[step.index] = openLoop(t, step);
    for (this.next = start; t.isReachable && this.next < end; ) {
      const bci = this.next;
      t.startInstruction(bci);
      t.unit.settings.observer?.parsing(t.scope, bci, t.graph);
      if (t.breakpoints?.includes(bci)) t.emit(Opcode.breakpoint, Kind.none, []).state = t.state;
      this.next += instructionLength(bytecode, bci);
      visitInstruction(this, bytecode, bci);
    }
    t.unit.builder.size += this.next - start;
    if (t.isReachable) this.goTo(0, t.path);
  }

  private goTo(successor: number, path: Path): void {
    this.reach(this.t.step.successors[successor], path);
  }

  private reach({ index }: Step, path: Path): void {
    const loop = this.loops[index];
    this.t.isReachable = false;
    if (loop !== undefined) closeLoop(this.t.graph, loop, path);
    else if (this.incoming[index] === undefined) this.incoming[index] = [path];
    else this.incoming[index].push(path);
  }

  constant(kind: Kind, low: number, high: number): void {
    this.t.path.push(this.t.graph.constant(kind, low, high));
  }

  loadConstant(): void {
    const bits = this.t.link(constantAt);
    if (bits !== undefined) this.constant(bits.kind, bits.low, bits.high);
  }

  load(local: number): void {
    this.t.path.push(this.t.path.slots[local] as Node);
  }

  store(kind: Kind, local: number): void {
    const { path } = this.t;
    const { slots } = path;
    const value = path.pop();
    if (local > 0 && isWide(slots[local - 1]?.kind ?? Kind.none)) slots[local - 1] = undefined;
    if (isWide(kind)) slots[local + 1] = undefined;
    slots[local] = value;
  }

  increment(local: number, amount: number): void {
    const { t } = this;
    const { slots } = t.path;
    slots[local] = t.arithmetic(Op.iadd, Kind.int, [slots[local] as Node, t.graph.int(amount)]);
  }

  loadElement(type: BasicType): void {
    loadElement(this.t, type);
  }

  storeElement(type: BasicType): void {
    storeElement(this.t, type);
  }

  arrayLength(): void {
    const { t } = this;
    const { slots } = t.path;
    slots[slots.length - 1] = lengthOf(t, t.nonNull(t.peek(1)));
  }

  shuffle([count, order]: Shuffle): void {
    const { slots } = this.t.path;
    const popped = slots.splice(-count);
    for (const i of order) slots.push(popped[i]);
  }

  integerOperation(op: Op, kind: Kind): void {
    this.combine(op, kind, this.t.path.pop());
  }

  division(op: Op, kind: Kind): void {
    const { t } = this;
    const divisor = t.guard(Condition.notEqual, t.peek(slotsOf(kind)), t.graph.constant(kind, 0));
    t.path.pop();
    this.combine(op, kind, divisor);
  }

  shift(op: Op, kind: Kind): void {
    this.combine(op, kind, this.t.path.pop());
  }

  floatOperation(op: Op, kind: Kind): void {
    this.combine(op, kind, this.t.path.pop());
  }

  negation(op: Op, kind: Kind): void {
    this.conversion(op, kind, kind);
  }

  conversion(op: Op, _: Kind, to: Kind): void {
    const { t } = this;
    t.path.push(t.arithmetic(op, to, [t.path.pop()]));
  }

  comparison(op: Op, kind: Kind): void {
    if (!this.compareAndBranch(op, kind)) this.combine(op, Kind.int, this.t.path.pop());
  }

  /** Replaces the top value with the result of an operation on it and `right`. */
  private combine(op: Op, result: Kind, right: Node): void {
    const { t } = this;
    t.path.push(t.arithmetic(op, result, [t.path.pop(), right]));
  }

  accessField(op: Op): void {
    accessField(this.t, op);
  }

  invoke(op: Op): void {
    this.afterCall(invoke(this.t, op));
  }

  allocate(op: Op, lengths: number): void {
    allocate(this.t, op, lengths);
  }

  typeTest(op: Op): void {
    typeTest(this.t, op);
  }

  monitorEnter(): void {
    monitorInstruction(this.t, Op.monitorenter);
  }

  monitorExit(): void {
    monitorInstruction(this.t, Op.monitorexit);
  }

  jump(): void {
    this.goTo(0, this.t.path);
  }

  throw(): void {
    const { t } = this;
    const exception = t.nonNull(t.peek(1));
    t.throws.push({ path: t.path, exception });
    this.afterCall([]);
  }

  /** A path that has returned a constant skips a test of the result. */
  private afterCall(returned: readonly Path[]): void {
    const { t, next } = this;
    dispatchThrows(t, this.escapes, (handler, path) => this.reach(handler, path));
    const op = this.bytecode[next];
    const isTested = returned.length > 1 && next < t.step.block.end && comparesWithZero(op);
    const rest = returned.filter((path) => {
      const result = isTested && !t.breakpoints?.includes(next) ? path.slots.at(-1) : undefined;
      if (!result?.isConstant) return true;
      path.pop();
      this.goTo(holds(conditionOf(op), result.detail.low, 0) ? 0 : 1, path);
      return false;
    });
    if (rest.length === 0) t.isReachable = false;
    else t.goOn(merge(t.graph, rest));
  }

  branchOnZero(_: Op, kind: Kind): void {
    const { t } = this;
    this.branch(t.bci, t.peek(1), t.graph.constant(kind, 0), 1);
  }

  branchOnPair(): void {
    const { t } = this;
    this.branch(t.bci, t.peek(2), t.peek(1), 2);
  }

  /** If a branch follows a comparison, translates the two as one. */
  private compareAndBranch(op: Op, kind: Kind): boolean {
    const { t, next } = this;
    const following = this.bytecode[next];
    if (next === t.step.block.end || !comparesWithZero(following)) return false;
    if (t.breakpoints?.includes(next)) return false;
    if (op !== Op.lcmp && !isOrdering(conditionOf(following))) return false;
    const size = slotsOf(kind);
    this.next = t.step.block.end;
    this.branch(next, t.peek(2 * size), t.peek(size), 2 * size, op === Op.lcmp ? undefined : op);
    return true;
  }

  /** Ends the block with the branch at `bci`. An outcome that has never been seen becomes a guard. */
  private branch(bci: number, left: Node, right: Node, operandSlots: number, floatOrder?: Op): void {
    const { t } = this;
    const { path, graph } = t;
    const node = graph.node(
      Opcode.branch,
      Kind.none,
      [left, right],
      comparing(conditionOf(this.bytecode[bci]), floatOrder),
    );
    const outcome = decide(node);
    const { condition } = node.detail;
    const share = takenShare(t.vm.arena, t.method, bci);
    if (outcome !== undefined) {
      t.drop(operandSlots);
      this.goTo(outcome ? 0 : 1, path);
    } else if (t.unit.settings.prunes && (share === 0 || share === 1)) {
      const seen = share === 0 ? comparing(negate(condition), floatOrder) : node.detail;
      const guard = node.become(Opcode.guard, node.inputs, seen).knowAs(node.inputs[0]);
      guard.kind = guard.inputs[0].kind;
      t.check(guard, SiteKind.uncommon);
      t.drop(operandSlots);
      this.learnFrom(guard, seen.condition, path);
      this.goTo(1 - share, path);
    } else {
      const taken = Math.min(Math.max(share, LEAST_SHARE), 1 - LEAST_SHARE);
      path.block.append(node);
      t.drop(operandSlots);
      [path.fork(graph, taken), path.fork(graph, 1 - taken)].forEach((arm, i) => {
        this.learnFrom(node, i === 0 ? condition : negate(condition), arm);
        this.goTo(i, arm);
      });
    }
  }

  /** `condition` holds of the inputs of `test` on `path`. */
  private learnFrom(test: Node, condition: Condition, path: Path): void {
    const [left, right] = test.inputs;
    const reason = test.op === Opcode.guard ? test : undefined;
    if (condition !== Condition.notEqual || !right.isConstant || right.detail.low !== 0) return;
    if (isNull(right)) this.t.refine(path, left, undefined, reason);
    else if (left.op === Opcode.instanceOf) this.t.refine(path, left.inputs[0], left.detail.klass, reason);
  }

  switch({ keys, targets, defaultTarget }: Switch): void {
    const { t } = this;
    const { path } = t;
    const starts = t.step.block.successors.map(({ start }) => start);
    const key = path.pop();
    if (key.isConstant || starts.length === 1) {
      const target = key.isConstant ? targets[keys.indexOf(key.detail.low)] : undefined;
      this.goTo(starts.indexOf(target ?? defaultTarget), path);
      return;
    }
    const arms = [...new Set([defaultTarget, ...targets])];
    t.emit(Opcode.switch, Kind.none, [key], { keys, successors: targets.map((target) => arms.indexOf(target)) });
    for (const target of arms) this.goTo(starts.indexOf(target), path.fork(t.graph, 1 / arms.length));
  }

  return(kind: Kind): void {
    const { t } = this;
    const { path, method, scope } = t;
    if (path.locks !== scope.lockBase + (method.isSynchronized ? 1 : 0)) {
      t.trap();
      return;
    }
    const results = kind === Kind.none ? [] : [t.narrow(method.signature.returnType, path.pop())];
    if (method.isSynchronized) exitMonitor(t);
    if (scope.depth === 0) t.end(Opcode.return, results);
    else {
      const returned = new Path(path.block, [], path.locks);
      for (const result of results) returned.push(result);
      this.returns.push(returned);
      t.isReachable = false;
    }
  }
}
