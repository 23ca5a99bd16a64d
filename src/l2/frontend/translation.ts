// The state of translating one method, inlined or not: the current path and instruction, and the ways to add nodes there.
import { BasicType, isWide, Kind } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import { TRACKED_LOCALS } from "../../classfile/type-flow.ts";
import { NARROWING } from "../../jit/bytecodes.ts";
import type { CodeBuilder, Jit } from "../../jit/code-builder.ts";
import { Condition } from "../../jit/conditions.ts";
import { hasRun } from "../../jit/profile.ts";
import type { Scope } from "../../jit/scope.ts";
import { SiteKind } from "../../jit/sites.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import type { Method } from "../../runtime/classes/method.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import type { Capabilities } from "../capabilities.ts";
import type { Graph } from "../ir/graph.ts";
import { type Block, FrameState, type Node } from "../ir/nodes.ts";
import { comparing, type Details, Opcode, type PlainOpcode } from "../ir/opcodes.ts";
import { simplify } from "../ir/simplify.ts";
import type { L2Settings } from "../settings.ts";
import { liveLocals, type Step } from "./flow.ts";

/** Control that has reached the end of a block that is still open, with the scope's locals and operands there. */
export class Path {
  constructor(
    public block: Block,
    readonly slots: (Node | undefined)[],
    /** How many locks the frame holds. */
    public locks: number,
  ) {}

  push(value: Node): void {
    this.slots.push(value);
    if (isWide(value.kind)) this.slots.push(undefined);
  }

  pop(): Node {
    return this.slots.pop() ?? (this.slots.pop() as Node);
  }

  /** A path that goes on from this one's branch, and has this share of its runs. */
  fork(graph: Graph, share: number): Path {
    const block = graph.newBlock(this.block.frequency * share);
    this.block.addSuccessor(block);
    return new Path(block, this.slots.slice(), this.locks);
  }
}

/** The paths that leave an inlined scope. Each has the result, if any, or the exception as its slots. */
export interface Exits {
  readonly returns: Path[];
  readonly escapes: Path[];
}

/** The compilation that a graph is for, which keeps the graph's roots and dependencies. None of this concerns machine code. */
export interface GraphOwner
  extends Pick<CodeBuilder, "method" | "roots" | "dependencies" | "size" | "onlyTarget" | "mayConstructFinalizable"> {
  readonly jit: Pick<Jit, "vm" | "directives">;
}

/** What all scopes of one compilation share. */
export interface Unit {
  /** The part of `builder.size` that the budgets for inlining do not count. */
  rebate: number;
  readonly graph: Graph;
  readonly builder: GraphOwner;
  readonly capabilities: Capabilities;
  readonly settings: L2Settings;
  /** Translates a callee from `path`, whose slots are its arguments. */
  inline(scope: Scope, caller: FrameState, path: Path): Exits;
}

/** Where the translation of one scope stands, and what all its instructions share. */
export class Translation {
  readonly graph: Graph;
  readonly vm: Runtime;
  readonly method: Method;
  readonly breakpoints: readonly number[] | undefined;
  /** False after a jump, a return, a throw or a trap. */
  isReachable = true;
  bci = 0;
  /** The paths on which the current instruction throws. */
  readonly throws: { readonly path: Path; readonly exception: Node }[] = [];
  private live: number[] | undefined = undefined;
  private knownState: FrameState | undefined = undefined;

  constructor(
    readonly unit: Unit,
    readonly scope: Scope,
    private readonly caller: FrameState | undefined,
    public step: Step,
    public path: Path,
  ) {
    this.graph = unit.graph;
    this.vm = unit.graph.vm;
    this.method = scope.method;
    this.breakpoints = this.vm.probe?.breakpointsIn(this.method);
  }

  startStep(step: Step, path: Path): void {
    this.step = step;
    this.live = undefined;
    this.goOn(path);
    this.startInstruction(step.block.start);
  }

  goOn(path: Path): void {
    this.path = path;
    this.isReachable = true;
  }

  startInstruction(bci: number): void {
    this.bci = bci;
    this.knownState = undefined;
  }

  /** The state before the current instruction. Ask for it before popping any operand. */
  get state(): FrameState {
    this.knownState ??= this.stateUpTo(this.path.slots.length);
    return this.knownState;
  }

  /** The current slots below `end`. */
  stateUpTo(end: number, bci = this.bci): FrameState {
    const { block } = this.step;
    const { maxLocals, bytecode } = this.method.code;
    this.live ??= liveLocals(bytecode, block);
    // The interpreter tells the copies of a subroutine apart by their return addresses, dead or not.
    const live =
      this.method.flow.hasSubroutines || this.breakpoints !== undefined ? -1 : this.live[this.bci - block.start];
    const values = this.path.slots.slice(0, end);
    for (let slot = 0; slot < end; slot++) {
      const isDead = slot < maxLocals && slot < TRACKED_LOCALS && (live & (1 << slot)) === 0;
      values[slot] = isDead ? undefined : values[slot]?.origin;
    }
    return new FrameState(this.scope, bci, values, this.caller);
  }

  /** The operand that starts `slots` below the top. */
  peek(slots: number): Node {
    return this.path.slots[this.path.slots.length - slots] as Node;
  }

  drop(slots: number): void {
    this.path.slots.length -= slots;
  }

  /** Appends a node, unless a simpler one has its value. */
  add(node: Node): Node {
    const simpler = simplify(this.graph, node);
    return simpler === node ? this.path.block.append(node) : simpler;
  }

  emit<O extends PlainOpcode>(op: O, kind: Kind, inputs: Node[]): Node<O>;
  emit<O extends Opcode>(op: O, kind: Kind, inputs: Node[], detail: Details[O]): Node<O>;
  emit(op: Opcode, kind: Kind, inputs: Node[], detail?: Details[Opcode]): Node {
    return this.path.block.append(this.graph.node(op, kind, inputs, detail));
  }

  arithmetic(op: Op, kind: Kind, inputs: Node[]): Node {
    return this.add(this.graph.arithmetic(op, kind, inputs));
  }

  /** An int as a field, element or result of that type holds it. */
  narrow(type: BasicType, value: Node): Node {
    if (type === BasicType.boolean) return this.arithmetic(Op.iand, Kind.int, [value, this.graph.int(1)]);
    const op = NARROWING[type];
    return op === undefined ? value : this.arithmetic(op, Kind.int, [value]);
  }

  /** Appends a check that can fail, with the current state. */
  check(node: Node, reason: SiteKind): Node {
    const checked = this.add(node);
    if (checked !== node) return checked;
    node.state = this.state;
    node.reason = reason;
    return node;
  }

  /** Gives `left`, once `condition` holds of it and `right`. */
  guard(condition: Condition, left: Node, right: Node): Node {
    const node = this.graph.node(Opcode.guard, left.kind, [left, right], comparing(condition)).knowAs(left);
    return this.check(node, SiteKind.failedCheck);
  }

  nonNull(object: Node): Node {
    if (object.isNonNull) return object;
    const checked = this.guard(Condition.notEqual, object, this.graph.constant(Kind.reference, 0));
    checked.isNonNull = true;
    return this.learn(checked);
  }

  /** Puts a better known node in place of the others with its value. */
  learn(refined: Node, { slots }: Path = this.path): Node {
    const { origin } = refined;
    for (let slot = 0; slot < slots.length; slot++)
      if (slots[slot] === origin || slots[slot] === refined.inputs[0]) slots[slot] = refined;
    return refined;
  }

  /** Notes that on `path`, `object` is not null and is a `type`. A branch has shown that, or else the check `reason`. */
  refine(path: Path, object: Node, type: Klass | undefined, reason?: Node): Node {
    const node = this.graph
      .node(Opcode.refine, Kind.reference, reason === undefined ? [object] : [object, reason])
      .knowAs(object);
    node.isNonNull = true;
    if (type !== undefined && !object.isExact && !object.type?.isSubtypeOf(type)) node.type = type;
    return this.learn(path.block.append(node), path);
  }

  needInitialized(klass: Klass): void {
    if (this.graph.dependencies.isInitialized(klass)) return;
    this.check(this.graph.node(Opcode.checkInitialized, Kind.none, [], klass), SiteKind.uncommon);
  }

  /** Leaves the current instruction to the interpreter. */
  trap(): void {
    this.end(Opcode.trap, []).state = this.state;
  }

  /** Ends the path with a node that leaves the method. */
  end(op: Opcode.return | Opcode.unwind | Opcode.throw | Opcode.trap, inputs: Node[]): Node {
    this.isReachable = false;
    return this.emit(op, Kind.none, inputs);
  }

  /** What `find` links the current instruction to. If `find` gives nothing, the path ends with a trap. */
  link<Linked>(find: (vm: Runtime, method: Method, bci: number) => Linked | undefined): Linked | undefined {
    const { vm, method, bci } = this;
    const linked = !this.unit.settings.prunes || hasRun(vm, method, bci) ? find(vm, method, bci) : undefined;
    if (linked === undefined) this.trap();
    return linked;
  }
}
