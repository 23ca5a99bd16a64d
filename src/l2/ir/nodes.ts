// L2's intermediate representation: static single assignment, in blocks that fix the order of their nodes.
import { BasicType, type Kind } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import { Condition } from "../../jit/conditions.ts";
import type { Intrinsic } from "../../jit/intrinsics.ts";
import type { Call } from "../../jit/linkage.ts";
import type { Scope } from "../../jit/scope.ts";
import { SiteKind } from "../../jit/sites.ts";
import type { Field } from "../../runtime/classes/field.ts";
import type { Klass } from "../../runtime/classes/klass.ts";

/** With each one's inputs, and the members of `Node` that it uses. The groups' order matters to the predicates below. */
export enum Opcode {
  /** `value`, `high`. It belongs to no block. A reference's `value` is its root, or 0. */
  constant,
  /** `value` is its slot. */
  parameter,
  phi,

  // Functions of their inputs.
  /** (left, right?): `bytecode`, from `iadd` to `dcmpg`. */
  arithmetic,
  /** (array) */
  length,
  /** (object): its class's record. */
  classOf,
  /** (object): `klass`, with the test's cache entry in `value`. */
  instanceOf,
  /** (left, right, ifTrue, ifFalse): `condition`. */
  select,
  /** (constant): the same, in a register. */
  materialize,
  /** (object, offset): what an `Unsafe` offset counts from. `klass` is `Class`. */
  staticBase,
  /** (arguments): `intrinsic`. An exact one has a state, for an overflow. */
  intrinsic,

  // These give their first input back, so that what relies on the fact that they establish cannot move above them.
  /** (value, reason?): a fact that a branch has established, or else the check `reason`. */
  refine,
  // Checks, which deoptimize if they fail.
  /** (left, right): `condition`; for floats, of what `bytecode` gives. */
  guard,
  /** (object): it is exactly a `klass`. */
  checkClass,
  /** (object): as `instanceOf`, but null passes. */
  checkCast,
  /** (array, value) */
  checkStore,
  /** `klass` */
  checkInitialized,
  /** (object): it is the one in lock record `value`. */
  checkLock,

  /** (object?): `field`. */
  loadField,
  /** (array, index): `basicType`. */
  loadElement,
  /** `klass` */
  newInstance,

  // These have effects.
  /** (object?, value): `field`. */
  storeField,
  /** (array, index, value): `basicType`, which is `boolean` for an array that may be of bytes or of booleans. */
  storeElement,
  /** (length): `klass`. */
  newArray,
  /** (lengths): `klass`. */
  newMultiArray,
  poll,
  /** What the call before it has thrown, or null. */
  caught,
  /** Stops for the VM's `Probe`. */
  breakpoint,
  // These may also change any memory.
  /** (object, offset): `basicType`, `isVolatile`. With a null object, the offset is the address of memory that may be shared. */
  unsafeLoad,
  /** (object, offset, value): likewise. */
  unsafeStore,
  /** (object, offset, expected, value): gives what it found. */
  unsafeExchange,
  /** Keeps the compiler from moving loads across it, and with `isVolatile` the processor too. */
  fence,
  /** (object): into lock record `value`. Its state is the one after it. */
  monitorEnter,
  monitorExit,
  /** (runs, then each stream's array and first index, then the scalars): `plan`. It gives the reduction of those runs, if any. */
  vectorLoop,
  /** (arguments): `call`. Its state leaves them out. */
  call,

  // Each block ends with one of these.
  /** Into a loop, it has the state there, for the checks that are moved out. */
  goto,
  /** As `guard`; the first successor is for a condition that holds. */
  branch,
  /** (key): `cases`. */
  switch,
  return,
  /** (exception): to the caller, from a frame that holds no locks. */
  unwind,
  /** (exception): to whichever handler the runtime finds. */
  throw,
  trap,
}

export const isRefinement = (op: Opcode): boolean => op >= Opcode.refine && op <= Opcode.checkCast;
export const isCheck = (op: Opcode): boolean => op >= Opcode.guard && op <= Opcode.checkLock;
export const destroysRegisters = (op: Opcode): boolean => op === Opcode.call || op === Opcode.vectorLoop;
export const hasEffect = (op: Opcode): boolean => op >= Opcode.storeField;

/** What the interpreter needs to go on at `bci`. */
export class FrameState {
  /** For passes that visit each state once. */
  mark = 0;

  constructor(
    readonly scope: Scope,
    readonly bci: number,
    /** The scope's locals and operands. A dead one has none, and nor has the second slot of a long or double. */
    readonly values: (Node | undefined)[],
    readonly caller: FrameState | undefined,
  ) {}
}

/** What an object that was never allocated holds at some node. */
export interface VirtualState {
  readonly allocation: Node;
  readonly length: number;
  readonly places: readonly { readonly offset: number; readonly type: BasicType }[];
  readonly values: Node[];
}

/** A loop's body, to be run for several elements at once. */
export interface VectorPlan {
  readonly laneSize: number;
  /** One access of each array and index, and for every access, which of those it is like. */
  readonly streams: readonly Node[];
  readonly streamOf: ReadonlyMap<Node, number>;
  /** The values that are the same in every lane. */
  readonly scalars: readonly Node[];
  readonly steps: readonly Node[];
  /** The step that combines a value from each run. */
  readonly reduction: Node | undefined;
}

export interface Cases {
  readonly keys: readonly number[];
  /** For each key, the index of its successor. The first successor is the default. */
  readonly successors: readonly number[];
}

export class Node {
  block: Block | undefined = undefined;
  /** Set once another node stands for it. `Graph.resolve` then updates its uses. */
  replacement: Node | undefined = undefined;
  state: FrameState | undefined = undefined;
  virtuals: VirtualState[] | undefined = undefined;

  value = 0;
  high = 0;
  bytecode = Op.nop;
  condition = Condition.equal;
  basicType = BasicType.void;
  /** For an `Unsafe` access or a fence: whether it takes part in the one order that all processors agree on. */
  isVolatile = false;
  /** For a store into an object that the collector has not yet seen. */
  isInitializing = false;
  /** For a type test of a value that is not null. */
  skipsNullTest = false;
  /** For a call that `caught` follows. */
  catches = false;
  /** For the poll at a method's entry. */
  checksStack = false;
  /** What a failed check counts as. */
  reason = SiteKind.failedCheck;
  klass: Klass | undefined = undefined;
  field: Field | undefined = undefined;
  call: Call | undefined = undefined;
  intrinsic: Intrinsic | undefined = undefined;
  cases: Cases | undefined = undefined;
  plan: VectorPlan | undefined = undefined;

  /** What is known of a reference. */
  type: Klass | undefined = undefined;
  isExact = false;
  isNonNull = false;
  /** For a phi, whether it is in the header of a loop, where it may still lack inputs. */
  isCarried = false;
  /** For a constant array, how many of its dimensions are `@Stable`. */
  stableDimensions = 0;

  constructor(
    readonly id: number,
    public op: Opcode,
    public kind: Kind,
    public inputs: Node[],
  ) {}

  get isConstant(): boolean {
    return this.op === Opcode.constant;
  }

  /** The node that first had this value. */
  get origin(): Node {
    let node: Node = this;
    while (isRefinement(node.op)) node = node.inputs[0];
    return node;
  }

  /** Takes over what is known of another reference. */
  knowAs({ type, isExact, isNonNull }: Node): this {
    this.type = type;
    this.isExact = isExact;
    this.isNonNull = isNonNull;
    return this;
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
  phis: Node[] = [];
  /** The last one ends the block. */
  nodes: Node[] = [];
  readonly predecessors: Block[] = [];
  successors: Block[] = [];
  /** Set by `analyze`: its place in reverse postorder, its immediate dominator and its innermost loop. */
  index = 0;
  dominator: Block | undefined = undefined;
  loop: Loop | undefined = undefined;

  constructor(
    readonly id: number,
    /** How often it runs for each run of the method. */
    public frequency: number,
  ) {}

  get end(): Node {
    return this.nodes[this.nodes.length - 1];
  }

  get isHeader(): boolean {
    return this.loop?.header === this;
  }

  append(node: Node): Node {
    node.block = this;
    this.nodes.push(node);
    return node;
  }

  insertBeforeEnd(node: Node): Node {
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
