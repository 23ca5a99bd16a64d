// The one dispatch over bytecodes, for every compiler. It decodes an instruction and calls the visitor's method for its
// family. A bytecode without a case is a type error here, and a family that a compiler forgets is one in that compiler.
// biome-ignore-all lint/correctness/noVoidTypeReturn: `return` in place of `break` keeps a case to one line.
import {
  decodeSwitch,
  incrementAt,
  instructionLength,
  intConstantAt,
  localIndex,
  operandKindOf,
  resultKindOf,
  type Switch,
} from "../classfile/bytecode.ts";
import { BasicType, Kind } from "../classfile/descriptor.ts";
import { Op, SHUFFLES, type Shuffle } from "../classfile/opcodes.ts";
import { ReturnAddress } from "../runtime/frames/layout.ts";

/** A `kind` is that of the instruction's first operand. Where a branch leads, the current block's successors say. */
export interface BytecodeVisitor {
  /** Pushes a value, given as the two halves of its bits. The only reference is null. */
  constant(kind: Kind, low: number, high: number): void;
  /** Pushes an entry of the constant pool. */
  loadConstant(): void;
  load(local: number): void;
  store(kind: Kind, local: number): void;
  increment(local: number, amount: number): void;
  /** For both, `byte` stands for `boolean` too. */
  loadElement(type: BasicType): void;
  storeElement(type: BasicType): void;
  arrayLength(): void;
  shuffle(shuffle: Shuffle): void;

  /** An operation on two ints or two longs that cannot throw. */
  integerOperation(op: Op, kind: Kind): void;
  /** The quotient or the remainder of ints or longs. */
  division(op: Op, kind: Kind): void;
  shift(op: Op, kind: Kind): void;
  floatOperation(op: Op, kind: Kind): void;
  negation(op: Op, kind: Kind): void;
  conversion(op: Op, from: Kind, to: Kind): void;
  comparison(op: Op, kind: Kind): void;

  /** Compares the top value with zero or null. */
  branchOnZero(op: Op, kind: Kind): void;
  branchOnPair(op: Op, kind: Kind): void;
  /** Goes to the block's one successor. Type flow has copied each subroutine for each caller, so `ret` has just one. */
  jump(): void;
  switch(cases: Switch): void;
  return(kind: Kind): void;
  throw(): void;

  accessField(op: Op): void;
  invoke(op: Op): void;
  /** Makes an instance, or an array from `lengths` ints. */
  allocate(op: Op, lengths: number): void;
  typeTest(op: Op): void;
  monitorEnter(): void;
  monitorExit(): void;
}

/** In the bits of IEEE 754. */
const FLOAT_ONE = 0x3f800000;
const FLOAT_TWO = 0x40000000;
const DOUBLE_ONE_HIGH = 0x3ff00000;

/** A `jsr` ends its block, so it only pushes its return address: the compiler then goes on to the block's successor. */
export function visitInstruction(visitor: BytecodeVisitor, code: Uint8Array, bci: number): void {
  const op: Exclude<Op, Op.wide> = code[bci] === Op.wide ? code[bci + 1] : code[bci];
  // biome-ignore format: a row for each family of opcodes.
  switch (op) {
    case Op.nop: return;
    case Op.aconst_null: return visitor.constant(Kind.reference, 0, 0);
    case Op.iconst_m1: case Op.iconst_0: case Op.iconst_1: case Op.iconst_2: case Op.iconst_3:
    case Op.iconst_4: case Op.iconst_5: case Op.bipush: case Op.sipush:
      return visitor.constant(Kind.int, intConstantAt(code, bci), 0);
    case Op.lconst_0: return visitor.constant(Kind.long, 0, 0);
    case Op.lconst_1: return visitor.constant(Kind.long, 1, 0);
    case Op.fconst_0: return visitor.constant(Kind.float, 0, 0);
    case Op.fconst_1: return visitor.constant(Kind.float, FLOAT_ONE, 0);
    case Op.fconst_2: return visitor.constant(Kind.float, FLOAT_TWO, 0);
    case Op.dconst_0: return visitor.constant(Kind.double, 0, 0);
    case Op.dconst_1: return visitor.constant(Kind.double, 0, DOUBLE_ONE_HIGH);
    case Op.ldc: case Op.ldc_w: case Op.ldc2_w:
      return visitor.loadConstant();

    case Op.iload: case Op.iload_0: case Op.iload_1: case Op.iload_2: case Op.iload_3:
    case Op.lload: case Op.lload_0: case Op.lload_1: case Op.lload_2: case Op.lload_3:
    case Op.fload: case Op.fload_0: case Op.fload_1: case Op.fload_2: case Op.fload_3:
    case Op.dload: case Op.dload_0: case Op.dload_1: case Op.dload_2: case Op.dload_3:
    case Op.aload: case Op.aload_0: case Op.aload_1: case Op.aload_2: case Op.aload_3:
      return visitor.load(localIndex(code, bci));
    case Op.istore: case Op.istore_0: case Op.istore_1: case Op.istore_2: case Op.istore_3:
      return visitor.store(Kind.int, localIndex(code, bci));
    case Op.lstore: case Op.lstore_0: case Op.lstore_1: case Op.lstore_2: case Op.lstore_3:
      return visitor.store(Kind.long, localIndex(code, bci));
    case Op.fstore: case Op.fstore_0: case Op.fstore_1: case Op.fstore_2: case Op.fstore_3:
      return visitor.store(Kind.float, localIndex(code, bci));
    case Op.dstore: case Op.dstore_0: case Op.dstore_1: case Op.dstore_2: case Op.dstore_3:
      return visitor.store(Kind.double, localIndex(code, bci));
    case Op.astore: case Op.astore_0: case Op.astore_1: case Op.astore_2: case Op.astore_3:
      return visitor.store(Kind.reference, localIndex(code, bci));
    case Op.iinc: return visitor.increment(localIndex(code, bci), incrementAt(code, bci));

    case Op.iaload: return visitor.loadElement(BasicType.int);
    case Op.laload: return visitor.loadElement(BasicType.long);
    case Op.faload: return visitor.loadElement(BasicType.float);
    case Op.daload: return visitor.loadElement(BasicType.double);
    case Op.aaload: return visitor.loadElement(BasicType.reference);
    case Op.baload: return visitor.loadElement(BasicType.byte);
    case Op.caload: return visitor.loadElement(BasicType.char);
    case Op.saload: return visitor.loadElement(BasicType.short);
    case Op.iastore: return visitor.storeElement(BasicType.int);
    case Op.lastore: return visitor.storeElement(BasicType.long);
    case Op.fastore: return visitor.storeElement(BasicType.float);
    case Op.dastore: return visitor.storeElement(BasicType.double);
    case Op.aastore: return visitor.storeElement(BasicType.reference);
    case Op.bastore: return visitor.storeElement(BasicType.byte);
    case Op.castore: return visitor.storeElement(BasicType.char);
    case Op.sastore: return visitor.storeElement(BasicType.short);
    case Op.arraylength: return visitor.arrayLength();
    case Op.pop: case Op.pop2: case Op.dup: case Op.dup_x1: case Op.dup_x2:
    case Op.dup2: case Op.dup2_x1: case Op.dup2_x2: case Op.swap:
      return visitor.shuffle(SHUFFLES[op] as Shuffle);

    case Op.iadd: case Op.isub: case Op.imul: case Op.iand: case Op.ior:
    case Op.ixor: return visitor.integerOperation(op, Kind.int);
    case Op.idiv: case Op.irem:
      return visitor.division(op, Kind.int);
    case Op.ishl: case Op.ishr: case Op.iushr:
      return visitor.shift(op, Kind.int);
    case Op.ladd: case Op.lsub: case Op.lmul: case Op.land: case Op.lor:
    case Op.lxor: return visitor.integerOperation(op, Kind.long);
    case Op.ldiv: case Op.lrem:
      return visitor.division(op, Kind.long);
    case Op.lshl: case Op.lshr: case Op.lushr:
      return visitor.shift(op, Kind.long);
    case Op.fadd: case Op.fsub: case Op.fmul: case Op.fdiv: case Op.frem:
      return visitor.floatOperation(op, Kind.float);
    case Op.dadd: case Op.dsub: case Op.dmul: case Op.ddiv: case Op.drem:
      return visitor.floatOperation(op, Kind.double);
    case Op.ineg: return visitor.negation(op, Kind.int);
    case Op.lneg: return visitor.negation(op, Kind.long);
    case Op.fneg: return visitor.negation(op, Kind.float);
    case Op.dneg: return visitor.negation(op, Kind.double);
    case Op.i2l: case Op.i2f: case Op.i2d: case Op.l2i: case Op.l2f:
    case Op.l2d: case Op.f2i: case Op.f2l: case Op.f2d: case Op.d2i:
    case Op.d2l: case Op.d2f: case Op.i2b: case Op.i2c: case Op.i2s:
      return visitor.conversion(op, operandKindOf(op), resultKindOf(op));
    case Op.lcmp: return visitor.comparison(op, Kind.long);
    case Op.fcmpl: case Op.fcmpg:
      return visitor.comparison(op, Kind.float);
    case Op.dcmpl: case Op.dcmpg:
      return visitor.comparison(op, Kind.double);

    case Op.ifeq: case Op.ifne: case Op.iflt: case Op.ifge: case Op.ifgt:
    case Op.ifle: return visitor.branchOnZero(op, Kind.int);
    case Op.ifnull: case Op.ifnonnull:
      return visitor.branchOnZero(op, Kind.reference);
    case Op.if_icmpeq: case Op.if_icmpne: case Op.if_icmplt: case Op.if_icmpge: case Op.if_icmpgt:
    case Op.if_icmple: return visitor.branchOnPair(op, Kind.int);
    case Op.if_acmpeq: case Op.if_acmpne:
      return visitor.branchOnPair(op, Kind.reference);
    case Op.goto: case Op.goto_w: case Op.ret:
      return visitor.jump();
    case Op.jsr: case Op.jsr_w:
      return visitor.constant(Kind.int, ReturnAddress.tag | (bci + instructionLength(code, bci)), 0);
    case Op.tableswitch: case Op.lookupswitch:
      return visitor.switch(decodeSwitch(code, bci));
    case Op.ireturn: return visitor.return(Kind.int);
    case Op.lreturn: return visitor.return(Kind.long);
    case Op.freturn: return visitor.return(Kind.float);
    case Op.dreturn: return visitor.return(Kind.double);
    case Op.areturn: return visitor.return(Kind.reference);
    case Op.return: return visitor.return(Kind.none);
    case Op.athrow: return visitor.throw();

    case Op.getstatic: case Op.putstatic: case Op.getfield: case Op.putfield:
      return visitor.accessField(op);
    case Op.invokevirtual: case Op.invokespecial: case Op.invokestatic: case Op.invokeinterface: case Op.invokedynamic:
      return visitor.invoke(op);
    case Op.new: return visitor.allocate(op, 0);
    case Op.newarray: case Op.anewarray:
      return visitor.allocate(op, 1);
    case Op.multianewarray: return visitor.allocate(op, code[bci + 3]);
    case Op.checkcast: case Op.instanceof:
      return visitor.typeTest(op);
    case Op.monitorenter: return visitor.monitorEnter();
    case Op.monitorexit: return visitor.monitorExit();
    default:
      op satisfies never;
  }
}

/** How `ireturn` narrows a result of these types. A boolean keeps its low bit. */
export const NARROWING: Readonly<Partial<Record<BasicType, Op>>> = {
  [BasicType.byte]: Op.i2b,
  [BasicType.char]: Op.i2c,
  [BasicType.short]: Op.i2s,
};
