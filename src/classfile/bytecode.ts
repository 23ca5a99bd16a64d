// Reads instructions out of a method's bytecode. The specification numbers the opcodes in families (JVMS 7), and the ranges
// here rely on that.
import { s2, s4, u2 } from "./bytes.ts";
import { type ConstantPool, Tag } from "./constant-pool.ts";
import { BasicType, basicTypeOf, Kind, kindOf } from "./descriptor.ts";
import { FIXED_LENGTH, OPCODES, Op } from "./opcodes.ts";

/** Where a switch's operands start: padded to a multiple of four from the method's start. */
export const switchOperands = (bci: number): number => (bci + 4) & ~3;

export function instructionLength(code: Uint8Array, bci: number): number {
  const op = code[bci];
  const fixed = FIXED_LENGTH[op];
  if (fixed !== 0) return fixed;
  if (op === Op.wide) return code[bci + 1] === Op.iinc ? 6 : 4;
  const at = switchOperands(bci);
  if (op === Op.lookupswitch) return at - bci + 8 + 8 * s4(code, at + 4);
  return at - bci + 12 + 4 * (s4(code, at + 8) - s4(code, at + 4) + 1);
}

export interface Switch {
  /** The keys ascend, and `targets` has a bci for each. */
  readonly keys: number[];
  readonly targets: number[];
  readonly defaultTarget: number;
}

export function decodeSwitch(code: Uint8Array, bci: number): Switch {
  const at = switchOperands(bci);
  const keys: number[] = [];
  const targets: number[] = [];
  if (code[bci] === Op.tableswitch) {
    const low = s4(code, at + 4);
    for (let i = 0, count = s4(code, at + 8) - low + 1; i < count; i++) {
      keys.push(low + i);
      targets.push(bci + s4(code, at + 12 + 4 * i));
    }
  } else {
    for (let i = 0, count = s4(code, at + 4); i < count; i++) {
      keys.push(s4(code, at + 8 + 8 * i));
      targets.push(bci + s4(code, at + 12 + 8 * i));
    }
  }
  return { keys, targets, defaultTarget: bci + s4(code, at) };
}

export const branchTarget = (code: Uint8Array, bci: number): number =>
  bci + (code[bci] >= Op.goto_w ? s4(code, bci + 1) : s2(code, bci + 1));

export const isConditionalBranch = (op: Op): boolean =>
  (op >= Op.ifeq && op <= Op.if_acmpne) || op === Op.ifnull || op === Op.ifnonnull;
export const isInvoke = (op: Op): boolean => op >= Op.invokevirtual && op <= Op.invokedynamic;
const hasReceiver = (invoke: Op): boolean => invoke !== Op.invokestatic && invoke !== Op.invokedynamic;

/** The opcode at `bci` with `wide` and the short forms folded away: `iload_2` and `wide iload` are `iload`. */
export function generalOpcode(code: Uint8Array, bci: number): Op {
  const op = code[bci];
  if (op >= Op.iload_0 && op <= Op.aload_3) return Op.iload + ((op - Op.iload_0) >> 2);
  if (op >= Op.istore_0 && op <= Op.astore_3) return Op.istore + ((op - Op.istore_0) >> 2);
  return op === Op.wide ? code[bci + 1] : op;
}

/** The local that a load, a store, `iinc` or `ret` names. */
export function localIndex(code: Uint8Array, bci: number): number {
  const op = code[bci];
  if (op >= Op.iload_0 && op <= Op.aload_3) return (op - Op.iload_0) & 3;
  if (op >= Op.istore_0 && op <= Op.astore_3) return (op - Op.istore_0) & 3;
  return op === Op.wide ? u2(code, bci + 2) : code[bci + 1];
}

/** The constant-pool entry that an instruction names. */
export const constantIndex = (code: Uint8Array, bci: number): number =>
  code[bci] === Op.ldc ? code[bci + 1] : u2(code, bci + 1);

/** The kind of value that a field reference or a loadable constant gives. */
export function constantKind(pool: ConstantPool, index: number): Kind {
  switch (pool.tag(index)) {
    case Tag.Integer:
      return Kind.int;
    case Tag.Float:
      return Kind.float;
    case Tag.Long:
      return Kind.long;
    case Tag.Double:
      return Kind.double;
    case Tag.Fieldref:
    case Tag.Dynamic:
      return kindOf(basicTypeOf(pool.memberDescriptor(index)));
    default:
      return Kind.reference;
  }
}

/** The operand-stack slots that the invoke at `bci` pops. */
export const argumentSlots = (pool: ConstantPool, code: Uint8Array, bci: number): number =>
  pool.signature(u2(code, bci + 1)).parameterSlots + (hasReceiver(code[bci]) ? 1 : 0);

/** What `iaload` to `saload` load, and `iastore` to `sastore` store. `byte` stands for `boolean` too. */
export const ELEMENT_TYPES: readonly BasicType[] = [
  BasicType.int,
  BasicType.long,
  BasicType.float,
  BasicType.double,
  BasicType.reference,
  BasicType.byte,
  BasicType.char,
  BasicType.short,
];

/**
 * For each of `VALUE_KINDS`: its load, store and return, and the first of the four short forms of the load and the
 * store.
 */
export const KIND_OPCODES = {
  [Kind.int]: { load: Op.iload, load0: Op.iload_0, store: Op.istore, store0: Op.istore_0, exit: Op.ireturn },
  [Kind.long]: { load: Op.lload, load0: Op.lload_0, store: Op.lstore, store0: Op.lstore_0, exit: Op.lreturn },
  [Kind.float]: { load: Op.fload, load0: Op.fload_0, store: Op.fstore, store0: Op.fstore_0, exit: Op.freturn },
  [Kind.double]: { load: Op.dload, load0: Op.dload_0, store: Op.dstore, store0: Op.dstore_0, exit: Op.dreturn },
  [Kind.reference]: { load: Op.aload, load0: Op.aload_0, store: Op.astore, store0: Op.astore_0, exit: Op.areturn },
} as const;

export const returnOpcode = (kind: Kind): Op => (kind === Kind.none ? Op.return : KIND_OPCODES[kind].exit);

const effectOf = (op: Op): string => OPCODES[op][1] as string;

/** For an instruction with a fixed effect on the stack: the kind of its first operand, and of its result. */
export const operandKindOf = (op: Op): Kind => kindOf(basicTypeOf(effectOf(op)));
export const resultKindOf = (op: Op): Kind => kindOf(basicTypeOf(effectOf(op).slice(-1)));

export const isCommutative = (op: Op): boolean =>
  (op >= Op.iadd && op <= Op.dadd) || (op >= Op.imul && op <= Op.dmul) || (op >= Op.iand && op <= Op.lxor);

/** What `iinc` adds. */
export const incrementAt = (code: Uint8Array, bci: number): number =>
  code[bci] === Op.wide ? s2(code, bci + 4) : (code[bci + 2] << 24) >> 24;

/** What `iconst_m1` to `iconst_5`, `bipush` and `sipush` push. */
export function intConstantAt(code: Uint8Array, bci: number): number {
  if (code[bci] === Op.sipush) return s2(code, bci + 1);
  return code[bci] === Op.bipush ? (code[bci + 1] << 24) >> 24 : code[bci] - Op.iconst_0;
}
