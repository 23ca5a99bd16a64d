// Translates one scope's bytecode: its blocks in order, and the instructions that lead from one to another.
import {
  CONVERSION_KINDS,
  decodeSwitch,
  ELEMENT_TYPES,
  generalOpcode,
  incrementAt,
  instructionLength,
  intConstantAt,
  localIndex,
} from "../../classfile/bytecode.ts";
import { isFloating, isWide, Kind, slotsOf } from "../../classfile/descriptor.ts";
import { Op, SHUFFLES } from "../../classfile/opcodes.ts";
import { Condition, conditionOf, holds, isOrdering, negate } from "../../jit/conditions.ts";
import { constantAt, constantOf } from "../../jit/linkage.ts";
import { SiteKind } from "../../jit/sites.ts";
import { ReturnAddress } from "../../runtime/layout.ts";
import { type Node, Opcode } from "../ir/nodes.ts";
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

export class Parser implements Exits {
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
      // Keeping these apart lets a caller branch on each constant that is returned.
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
      this.parseInstruction(generalOpcode(bytecode, bci), bci);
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

  private parseInstruction(op: Op, bci: number): void {
    const { t, bytecode } = this;
    const { path, graph } = t;
    if (op <= Op.ldc2_w) this.constant(op, bci);
    else if (op <= Op.aload) path.push(path.slots[localIndex(bytecode, bci)] as Node);
    else if (op <= Op.saload) loadElement(t, ELEMENT_TYPES[op - Op.iaload]);
    else if (op <= Op.astore) this.store(localIndex(bytecode, bci), path.pop());
    else if (op <= Op.sastore) storeElement(t, ELEMENT_TYPES[op - Op.iastore]);
    else if (op <= Op.swap) {
      const [count, order] = SHUFFLES[op] as [number, number[]];
      const popped = path.slots.splice(-count);
      for (const i of order) path.slots.push(popped[i]);
    } else if (op === Op.iinc) {
      const local = localIndex(bytecode, bci);
      path.slots[local] = t.arithmetic(Op.iadd, Kind.int, [
        path.slots[local] as Node,
        graph.int(incrementAt(bytecode, bci)),
      ]);
    } else if (op <= Op.dcmpg) {
      if (op < Op.lcmp || !this.compareAndBranch(op)) this.arithmetic(op);
    } else if (op <= Op.if_acmpne || op === Op.ifnull || op === Op.ifnonnull) this.conditionalBranch(op);
    else if (op === Op.jsr || op === Op.jsr_w) path.push(graph.int(ReturnAddress.tag | this.next));
    else if (op === Op.tableswitch || op === Op.lookupswitch) this.switch(bci);
    else if (op <= Op.ret || op === Op.goto_w) this.goTo(0, path);
    else if (op <= Op.return) this.return(op - Op.ireturn);
    else if (op <= Op.putfield) accessField(t, op);
    else if (op <= Op.invokedynamic) this.afterCall(invoke(t, op));
    else if (op <= Op.anewarray || op === Op.multianewarray) allocate(t, op);
    else if (op === Op.arraylength) path.slots[path.slots.length - 1] = lengthOf(t, t.nonNull(t.peek(1)));
    else if (op === Op.athrow) this.throw(t.nonNull(t.peek(1)));
    else if (op <= Op.instanceof) typeTest(t, op);
    else monitorInstruction(t, op);
  }

  private constant(op: Op, bci: number): void {
    const { path, graph } = this.t;
    if (op === Op.nop) return;
    if (op === Op.aconst_null) path.push(graph.constant(Kind.reference, 0));
    else if (op <= Op.iconst_5 || op === Op.bipush || op === Op.sipush)
      path.push(graph.int(intConstantAt(this.bytecode, bci)));
    else {
      const bits = op < Op.ldc ? constantOf(op) : this.t.link(constantAt);
      if (bits !== undefined) path.push(graph.constant(bits.kind, bits.low, bits.high));
    }
  }

  private store(local: number, value: Node): void {
    const { slots } = this.t.path;
    if (local > 0 && isWide(slots[local - 1]?.kind ?? Kind.none)) slots[local - 1] = undefined;
    if (isWide(value.kind)) slots[local + 1] = undefined;
    slots[local] = value;
  }

  private arithmetic(op: Op): void {
    const { t } = this;
    const { path } = t;
    const isUnary = (op >= Op.ineg && op <= Op.dneg) || (op >= Op.i2l && op <= Op.i2s);
    const divides = op >= Op.idiv && op <= Op.lrem && !isFloating(op & 3);
    const divisor = divides
      ? t.guard(Condition.notEqual, t.peek(slotsOf(op & 3)), t.graph.constant(op & 3, 0))
      : undefined;
    const last = path.pop();
    const inputs = isUnary ? [last] : [path.pop(), divisor ?? last];
    const kind = op >= Op.lcmp ? Kind.int : op >= Op.i2l ? CONVERSION_KINDS[op - Op.i2l][1] : inputs[0].kind;
    path.push(t.arithmetic(op, kind, inputs));
  }

  private throw(exception: Node): void {
    this.t.throws.push({ path: this.t.path, exception });
    this.afterCall([]);
  }

  /** A path that has returned a constant skips a test of the result. */
  private afterCall(returned: readonly Path[]): void {
    const { t, next } = this;
    dispatchThrows(t, this.escapes, (handler, path) => this.reach(handler, path));
    const op = this.bytecode[next];
    const isTested = returned.length > 1 && next < t.step.block.end && op >= Op.ifeq && op <= Op.ifle;
    const rest = returned.filter((path) => {
      if (!isTested || t.breakpoints?.includes(next) || !path.slots.at(-1)?.isConstant) return true;
      this.goTo(holds(conditionOf(op), path.pop().value, 0) ? 0 : 1, path);
      return false;
    });
    if (rest.length === 0) t.isReachable = false;
    else t.goOn(merge(t.graph, rest));
  }

  private conditionalBranch(op: Op): void {
    const { t } = this;
    const isBinary = op >= Op.if_icmpeq && op <= Op.if_acmpne;
    const left = t.peek(isBinary ? 2 : 1);
    this.branch(t.bci, left, isBinary ? t.peek(1) : t.graph.constant(left.kind, 0), isBinary ? 2 : 1, Op.nop);
  }

  /** If a branch follows a comparison, translates the two as one. */
  private compareAndBranch(op: Op): boolean {
    const { t, next } = this;
    const following = this.bytecode[next];
    if (next === t.step.block.end || following < Op.ifeq || following > Op.ifle) return false;
    if (t.breakpoints?.includes(next)) return false;
    if (op !== Op.lcmp && !isOrdering(conditionOf(following))) return false;
    const size = op === Op.fcmpl || op === Op.fcmpg ? 1 : 2;
    this.next = t.step.block.end;
    this.branch(next, t.peek(2 * size), t.peek(size), 2 * size, op === Op.lcmp ? Op.nop : op);
    return true;
  }

  /** Ends the block with the branch at `bci`. An outcome that has never been seen becomes a guard. */
  private branch(bci: number, left: Node, right: Node, operandSlots: number, floatComparison: Op): void {
    const { t } = this;
    const { path, graph } = t;
    const node = graph.node(Opcode.branch, Kind.none, [left, right]);
    node.condition = conditionOf(this.bytecode[bci]);
    node.bytecode = floatComparison;
    const outcome = decide(node);
    const share = takenShare(t.vm.arena, t.method, bci);
    if (outcome !== undefined) {
      t.drop(operandSlots);
      this.goTo(outcome ? 0 : 1, path);
    } else if (t.unit.settings.prunes && (share === 0 || share === 1)) {
      node.op = Opcode.guard;
      node.kind = node.inputs[0].kind;
      if (share === 0) node.condition = negate(node.condition);
      t.check(node.knowAs(node.inputs[0]), SiteKind.uncommon);
      t.drop(operandSlots);
      this.learnFrom(node, node.condition, path);
      this.goTo(1 - share, path);
    } else {
      const taken = Math.min(Math.max(share, LEAST_SHARE), 1 - LEAST_SHARE);
      path.block.append(node);
      t.drop(operandSlots);
      [path.fork(graph, taken), path.fork(graph, 1 - taken)].forEach((arm, i) => {
        this.learnFrom(node, i === 0 ? node.condition : negate(node.condition), arm);
        this.goTo(i, arm);
      });
    }
  }

  /** `condition` holds of the inputs of `test` on `path`. */
  private learnFrom(test: Node, condition: Condition, path: Path): void {
    const [left, right] = test.inputs;
    const reason = test.op === Opcode.guard ? test : undefined;
    if (condition !== Condition.notEqual || !right.isConstant || right.value !== 0) return;
    if (isNull(right)) this.t.refine(path, left, undefined, reason);
    else if (left.op === Opcode.instanceOf) this.t.refine(path, left.inputs[0], left.klass, reason);
  }

  private switch(bci: number): void {
    const { t } = this;
    const { path } = t;
    const { keys, targets, defaultTarget } = decodeSwitch(this.bytecode, bci);
    const starts = t.step.block.successors.map(({ start }) => start);
    const key = path.pop();
    if (key.isConstant || starts.length === 1) {
      this.goTo(starts.indexOf(targets[keys.indexOf(key.value)] ?? defaultTarget), path);
      return;
    }
    const arms = [...new Set([defaultTarget, ...targets])];
    t.end(Opcode.switch, [key]).cases = { keys, successors: targets.map((target) => arms.indexOf(target)) };
    for (const target of arms) this.goTo(starts.indexOf(target), path.fork(t.graph, 1 / arms.length));
  }

  private return(kind: Kind): void {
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
