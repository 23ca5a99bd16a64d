// What a node of L2's graph can be. Each opcode has its inputs, the type of its detail, and a row in the table of effects,
// which is what the passes ask. A forgotten detail or row is a type error, and the order of the opcodes means nothing.
import type { BasicType } from "../../classfile/descriptor.ts";
import type { Op } from "../../classfile/opcodes.ts";
import type { Condition } from "../../jit/conditions.ts";
import type { Intrinsic } from "../../jit/intrinsics.ts";
import type { Call } from "../../jit/linkage.ts";
import type { Field } from "../../runtime/classes/field.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import type { CacheEntry } from "../../runtime/layout.ts";
import type { Node } from "./nodes.ts";

/** An opcode's inputs are in brackets. */
export enum Opcode {
  /** A constant belongs to no block. */
  constant,
  parameter,
  phi,

  /** (left, right?) */
  arithmetic,
  /** (array) */
  length,
  /** (object): the record of the object's class. */
  classOf,
  /** (object) */
  instanceOf,
  /** (left, right, ifTrue, ifFalse) */
  select,
  /** (constant): the constant, in a register. */
  materialize,
  /** (object, offset): the object that an `Unsafe` offset counts from, which differs if `object` is a `Class`. */
  staticBase,
  /** (arguments). An intrinsic that can overflow has a state, in which to deoptimize. */
  intrinsic,

  /** (value, reason?): stands for a fact about `value` that a branch has established, or else the check `reason`. */
  refine,
  /** (left, right): checks that the comparison holds. */
  guard,
  /** (object): checks that the object is of exactly this class. */
  checkClass,
  /** (object): checks what `instanceOf` tests, but lets null pass. */
  checkCast,
  /** (array, value): checks that the array may hold the value. */
  checkStore,
  checkInitialized,
  /** (object): checks that the lock record holds this object. */
  checkLock,

  /** (object?) */
  loadField,
  /** (object?, value) */
  storeField,
  /** (array, index) */
  loadElement,
  /** (array, index, value) */
  storeElement,
  /** (object, offset). With a null object, the offset is the address of memory that C or another process may share. */
  unsafeLoad,
  /** (object, offset, value): a release, which no earlier load or store may pass. */
  unsafeStore,
  /** (object, offset, expected, value): gives the value that was found. */
  unsafeExchange,
  fence,

  newInstance,
  /** (length) */
  newArray,
  /** (lengths) */
  newMultiArray,
  /** (object). The node's state is the one with the lock held. */
  monitorEnter,
  monitorExit,
  poll,
  /** Stops for the VM's `Probe`. */
  breakpoint,
  /** (runs, then each stream's array and first index, then the scalars): gives the reduction of those runs, if any. */
  vectorLoop,
  /** (arguments). A call's state omits the arguments: the callee owns them once the call has begun. */
  call,
  /** The exception that the call before this node has thrown, or null. */
  caught,

  /** A jump into a loop has the state at the loop's header, for the checks that are moved out of the loop. */
  goto,
  /** (left, right): goes to the first successor if the comparison holds. */
  branch,
  /** (key) */
  switch,
  /** (value?) */
  return,
  /** (exception): throws to the caller, from a frame that holds no locks. */
  unwind,
  /** (exception): throws to whichever handler the runtime finds. */
  throw,
  /** Leaves the rest to the interpreter. */
  trap,
}

/** The two halves of a value's bits. For a reference, `low` is the object's root, or 0 for null. */
interface Bits {
  readonly low: number;
  readonly high: number;
  /** For an array, how many of its dimensions are `@Stable`. */
  stableDimensions: number;
}

interface Comparison {
  readonly condition: Condition;
  /** For floats, `fcmpl` to `dcmpg`: the condition is then an ordering of that bytecode's result and 0. */
  readonly floatOrder: Op | undefined;
}

export const comparing = (condition: Condition, floatOrder?: Op): Comparison => ({ condition, floatOrder });

interface TypeTest {
  readonly klass: Klass;
  readonly entry: CacheEntry;
  readonly skipsNullTest: boolean;
}

interface FieldAccess {
  readonly field: Field;
  /** For a store into an object that the collector has not yet seen, which needs no write barrier. */
  readonly isInitializing: boolean;
}

interface ElementAccess {
  /** For a store, `boolean` means that the array may be of bytes or of booleans. */
  readonly type: BasicType;
  /** A constant that instruction selection has taken out of the index. */
  readonly indexOffset: number;
}

interface UnsafeAccess {
  readonly type: BasicType;
  /** Whether the access takes part in the one order that all processors agree on. */
  readonly isVolatile: boolean;
}

interface Lock {
  /** Which of the frame's lock records. */
  readonly record: number;
}

interface Invocation {
  readonly call: Call;
  readonly returnType: BasicType;
  /** Whether a `caught` node follows, so that the call comes back even if it throws. */
  readonly catches: boolean;
}

interface Cases {
  readonly keys: readonly number[];
  /** For each key, the index of its successor. The first successor is the default. */
  readonly successors: readonly number[];
}

export type VectorStep = Node<Opcode.arithmetic | Opcode.loadElement | Opcode.storeElement>;

/** A loop's body, to be run for several elements at once. */
export interface VectorPlan {
  readonly laneSize: number;
  /** A stream is an array with an index that rises with the loop's counter. */
  readonly streamCount: number;
  /** The stream of each step that is a load or a store. */
  readonly streamOf: ReadonlyMap<Node, number>;
  /** The values that are the same in every lane. */
  readonly scalars: readonly Node[];
  readonly steps: readonly VectorStep[];
  /** The step that combines a value from each run. */
  readonly reduction: Node<Opcode.arithmetic> | undefined;
}

/** What a node says beside its inputs. Copies of a node share the detail, so a pass replaces a detail and never edits it. */
export interface Details {
  [Opcode.constant]: Bits;
  [Opcode.parameter]: { readonly slot: number };
  /** A carried phi is in the header of a loop, and may still lack the inputs of the back edges. */
  [Opcode.phi]: { readonly isCarried: boolean };
  /** A bytecode that `operationOf` knows. */
  [Opcode.arithmetic]: Op;
  [Opcode.length]: undefined;
  [Opcode.classOf]: undefined;
  [Opcode.instanceOf]: TypeTest;
  [Opcode.select]: Comparison;
  [Opcode.materialize]: undefined;
  /** The class `Class`. */
  [Opcode.staticBase]: Klass;
  [Opcode.intrinsic]: Intrinsic;
  [Opcode.refine]: undefined;
  [Opcode.guard]: Comparison;
  [Opcode.checkClass]: Klass;
  [Opcode.checkCast]: TypeTest;
  [Opcode.checkStore]: undefined;
  [Opcode.checkInitialized]: Klass;
  [Opcode.checkLock]: Lock;
  [Opcode.loadField]: FieldAccess;
  [Opcode.storeField]: FieldAccess;
  [Opcode.loadElement]: ElementAccess;
  [Opcode.storeElement]: ElementAccess;
  [Opcode.unsafeLoad]: UnsafeAccess;
  [Opcode.unsafeStore]: UnsafeAccess;
  [Opcode.unsafeExchange]: UnsafeAccess;
  /** Any fence binds the compiler. A full one also keeps the processor from moving a load before a store. */
  [Opcode.fence]: { readonly isFull: boolean };
  [Opcode.newInstance]: Klass;
  [Opcode.newArray]: Klass;
  [Opcode.newMultiArray]: Klass;
  [Opcode.monitorEnter]: Lock;
  [Opcode.monitorExit]: Lock;
  /** The poll at a method's entry also checks for a stack overflow. */
  [Opcode.poll]: { readonly checksStack: boolean };
  [Opcode.breakpoint]: undefined;
  [Opcode.vectorLoop]: VectorPlan;
  [Opcode.call]: Invocation;
  [Opcode.caught]: undefined;
  [Opcode.goto]: undefined;
  [Opcode.branch]: Comparison;
  [Opcode.switch]: Cases;
  [Opcode.return]: undefined;
  [Opcode.unwind]: undefined;
  [Opcode.throw]: undefined;
  [Opcode.trap]: undefined;
}

/** The opcodes that have no detail. */
export type PlainOpcode = { [O in Opcode]: Details[O] extends undefined ? O : never }[Opcode];

export enum Effect {
  none = 0,
  /** The node is a function of its inputs, so it may be shared, and may move wherever they can. */
  pure = 1 << 0,
  /** The node gives its first input back, so that what relies on the fact that it establishes cannot move above it. */
  refines = 1 << 1,
  /** The node deoptimizes if its check fails. */
  checks = 1 << 2,
  /** The node reads or writes the one field or element that it names, or with `anywhere` any memory. */
  reads = 1 << 3,
  writes = 1 << 4,
  anywhere = 1 << 5,
  /** Any memory may have changed once the node is done, if only by another thread's doing. No load moves across it. */
  orders = 1 << 6,
  /** The thread may stop in the node, the collector may run, and the thread may then go on after the node. */
  stops = 1 << 7,
  /** The node must run where it is even if nothing uses its value, though it need not check, write or order. */
  pinned = 1 << 8,
  destroysRegisters = 1 << 9,
  endsBlock = 1 << 10,
}

/** The union of an opcode's effects. */
export const EFFECTS: Readonly<Record<Opcode, number>> = {
  [Opcode.constant]: Effect.none,
  [Opcode.parameter]: Effect.none,
  [Opcode.phi]: Effect.none,
  [Opcode.arithmetic]: Effect.pure,
  [Opcode.length]: Effect.pure,
  [Opcode.classOf]: Effect.pure,
  [Opcode.instanceOf]: Effect.pure,
  [Opcode.select]: Effect.pure,
  [Opcode.materialize]: Effect.pure,
  [Opcode.staticBase]: Effect.pure,
  [Opcode.intrinsic]: Effect.pure,
  [Opcode.refine]: Effect.refines,
  [Opcode.guard]: Effect.checks | Effect.refines,
  [Opcode.checkClass]: Effect.checks | Effect.refines,
  [Opcode.checkCast]: Effect.checks | Effect.refines,
  [Opcode.checkStore]: Effect.checks,
  [Opcode.checkInitialized]: Effect.checks | Effect.orders,
  [Opcode.checkLock]: Effect.checks | Effect.pinned,
  [Opcode.loadField]: Effect.reads,
  [Opcode.storeField]: Effect.writes,
  [Opcode.loadElement]: Effect.reads,
  [Opcode.storeElement]: Effect.writes,
  [Opcode.unsafeLoad]: Effect.reads | Effect.anywhere | Effect.pinned,
  [Opcode.unsafeStore]: Effect.writes | Effect.anywhere | Effect.orders,
  [Opcode.unsafeExchange]: Effect.reads | Effect.writes | Effect.anywhere | Effect.orders,
  [Opcode.fence]: Effect.orders,
  [Opcode.newInstance]: Effect.stops,
  // A negative length throws.
  [Opcode.newArray]: Effect.stops | Effect.pinned,
  [Opcode.newMultiArray]: Effect.stops | Effect.pinned,
  [Opcode.monitorEnter]: Effect.stops | Effect.orders,
  [Opcode.monitorExit]: Effect.pinned,
  [Opcode.poll]: Effect.stops | Effect.pinned,
  [Opcode.breakpoint]: Effect.stops | Effect.pinned,
  [Opcode.vectorLoop]: Effect.reads | Effect.writes | Effect.anywhere | Effect.orders | Effect.destroysRegisters,
  [Opcode.call]:
    Effect.reads | Effect.writes | Effect.anywhere | Effect.orders | Effect.destroysRegisters | Effect.stops,
  [Opcode.caught]: Effect.pinned,
  [Opcode.goto]: Effect.endsBlock,
  [Opcode.branch]: Effect.endsBlock,
  [Opcode.switch]: Effect.endsBlock,
  [Opcode.return]: Effect.endsBlock,
  [Opcode.unwind]: Effect.endsBlock,
  [Opcode.throw]: Effect.endsBlock,
  [Opcode.trap]: Effect.endsBlock,
};

/** Whether a node has any of `effects`. */
export const has = (node: Node, effects: number): boolean => (EFFECTS[node.op] & effects) !== 0;

export type Load = Node<Opcode.loadField | Opcode.loadElement>;
export type Store = Node<Opcode.storeField | Opcode.storeElement>;
export type Access = Load | Store;

export const isLoad = (node: Node): node is Load =>
  (EFFECTS[node.op] & (Effect.reads | Effect.anywhere)) === Effect.reads;
export const isStore = (node: Node): node is Store =>
  (EFFECTS[node.op] & (Effect.writes | Effect.anywhere)) === Effect.writes;
export const isAccess = (node: Node): node is Access => isLoad(node) || isStore(node);
