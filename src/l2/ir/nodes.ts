// L2's intermediate representation: static single assignment, in blocks that fix the order of their nodes. A node's
// opcode decides the type of its detail, so a test of `op` is what lets code read `detail`.
import type { BasicType, Kind } from "../../classfile/descriptor.ts";
import type { Scope } from "../../jit/scope.ts";
import { SiteKind } from "../../jit/sites.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import { type Details, EFFECTS, Effect, Opcode } from "./opcodes.ts";

/** What the interpreter needs to go on at `bci`. */
export class FrameState {
  /** For passes that visit each state once. */
  mark = 0;

  constructor(
    readonly scope: Scope,
    readonly bci: number,
    /** The scope's locals and operands. A dead slot has no node, and nor has the second slot of a long or double. */
    readonly values: (Node | undefined)[],
    readonly caller: FrameState | undefined,
  ) {}
}

/** What an object that was never allocated holds at some node. */
export interface VirtualState {
  readonly allocation: Node<Opcode.newInstance | Opcode.newArray>;
  readonly length: number;
  readonly places: readonly { readonly offset: number; readonly type: BasicType }[];
  readonly values: Node[];
}

/** A node with one of these opcodes. */
export type Node<O extends Opcode = Opcode> = { [Each in O]: NodeOf<Each> }[O];

export type Constant = Node<Opcode.constant>;

/** One class serves every opcode, so that all nodes have one shape. */
export class NodeOf<O extends Opcode> {
  block: Block | undefined = undefined;
  /** Set once another node stands for this one. `Graph.resolve` then updates the uses. */
  replacement: Node | undefined = undefined;
  /** For a node that can deoptimize or stop: the frame there, and the objects in it that were never allocated. */
  state: FrameState | undefined = undefined;
  virtuals: VirtualState[] | undefined = undefined;
  /** What deoptimizing here counts as. */
  reason = SiteKind.failedCheck;

  /** What is known of a reference. */
  type: Klass | undefined = undefined;
  isExact = false;
  isNonNull = false;

  constructor(
    readonly id: number,
    readonly op: O,
    public kind: Kind,
    public inputs: Node[],
    public detail: Details[O],
  ) {}

  /** Typed so that a test narrows the node. */
  get isConstant(): O extends Opcode.constant ? true : false {
    return (this.op === Opcode.constant) as this["isConstant"];
  }

  /** The node that first had this value. */
  get origin(): Node {
    let node = this as Node;
    while (EFFECTS[node.op] & Effect.refines) node = node.inputs[0];
    return node;
  }

  /** Takes over what is known of another reference. */
  knowAs({ type, isExact, isNonNull }: Node): this {
    this.type = type;
    this.isExact = isExact;
    this.isNonNull = isNonNull;
    return this;
  }

  /** Turns the node into one of another opcode, which keeps its place and its uses. */
  become<Other extends Opcode>(op: Other, inputs: Node[], detail: Details[Other]): NodeOf<Other> {
    const node = this as { op: Opcode; detail: unknown };
    node.op = op;
    node.detail = detail;
    this.inputs = inputs;
    return node as NodeOf<Other>;
  }
}

export class Loop {
  parent: Loop | undefined = undefined;
  /** In the graph's order, those of inner loops too. */
  readonly blocks: Block[] = [];
  isInnermost = true;

  constructor(readonly header: Block) {}

  /** The one block that enters the loop. */
  get preheader(): Block {
    return this.header.predecessors[0];
  }

  get latches(): Block[] {
    return this.header.predecessors.slice(1);
  }

  contains(block: Block | undefined): boolean {
    let loop = block?.loop;
    while (loop !== undefined && loop !== this) loop = loop.parent;
    return loop === this;
  }
}

/** No edge leads from a block with several successors to one with several predecessors. */
export class Block {
  phis: Node<Opcode.phi>[] = [];
  /** The last one ends the block. */
  nodes: Node[] = [];
  readonly predecessors: Block[] = [];
  successors: Block[] = [];
  /** Set by `Graph.analyze`: the block's place in reverse postorder, its immediate dominator and its innermost loop. */
  index = 0;
  dominator: Block | undefined = undefined;
  loop: Loop | undefined = undefined;

  constructor(
    readonly id: number,
    /** How often the block runs for each run of the method. */
    public frequency: number,
  ) {}

  get end(): Node {
    return this.nodes[this.nodes.length - 1];
  }

  get isHeader(): boolean {
    return this.loop?.header === this;
  }

  append<N extends Node>(node: N): N {
    node.block = this;
    this.nodes.push(node);
    return node;
  }

  insertBeforeEnd<N extends Node>(node: N): N {
    node.block = this;
    this.nodes.splice(-1, 0, node);
    return node;
  }

  addSuccessor(successor: Block): void {
    this.successors.push(successor);
    successor.predecessors.push(this);
  }

  removePredecessor(predecessor: Block): void {
    const index = this.predecessors.indexOf(predecessor);
    this.predecessors.splice(index, 1);
    for (const phi of this.phis) phi.inputs.splice(index, 1);
  }

  dominates(other: Block): boolean {
    let block = other;
    while (block.index > this.index) block = block.dominator as Block;
    return block === this;
  }
}
