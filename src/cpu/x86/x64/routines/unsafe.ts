// `Unsafe`. One Java thread runs at a time, so only memory outside the heap, which C and other processes may share, needs
// atomic instructions and fences.
import { BasicType, kindOf, letterOf, VALUE_TYPES } from "../../../../classfile/descriptor.ts";
import { Global, ObjectLayout } from "../../../../heap/layout.ts";
import { Label } from "../../../../jit/label.ts";
import type { Klass } from "../../../../runtime/classes/klass.ts";
import { Alu, Insn } from "../../instructions.ts";
import { at, Cond, D, type Mem, Q, Reg } from "../../operands.ts";
import type { MacroAssembler } from "../macros.ts";
import { field, resultRegister, SCRATCH, widthOf } from "../registers.ts";
import { allocateInstance } from "./classes.ts";
import { copyAndReturn, fillAndReturn, resolveOffset } from "./memory.ts";
import { type Emitter, type RoutineContext, type RoutineTable, returnWhether } from "./routine.ts";

/**
 * Nothing is ever mapped below this address. Such an access is left to the native method, which reports a null pointer.
 */
const FIRST_MAPPED = 0x1000;

/** Emits an access and its return. `values` are the arguments after the offset. */
type Access = (asm: MacroAssembler, type: BasicType, place: Mem, values: readonly Reg[], isShared: boolean) => void;

function refuseNullPointer(asm: MacroAssembler, { slowPath }: RoutineContext, object: Reg, offset: Reg): void {
  asm.test(D, object, object);
  const isInHeap = asm.skipIf(Cond.notEqual);
  asm.cmpImm(Q, offset, FIRST_MAPPED);
  asm.jumpIf(Cond.less, slowPath);
  asm.land(isInHeap);
}

/** Gives the object that `offset` counts from: past the end of a `Class` lie the static fields. `to` may be either input. */
export function resolveStaticBase(
  asm: MacroAssembler,
  classClass: Pick<Klass, "address" | "instanceSize">,
  to: Reg,
  object: Reg,
  offset: Reg,
): void {
  asm.mov(D, SCRATCH, object);
  asm.test(D, object, object);
  const isAddress = asm.skipIf(Cond.equal);
  asm.cmpImm(D, field(object, ObjectLayout.klass), classClass.address);
  const isOtherObject = asm.skipIf(Cond.notEqual);
  asm.cmpImm(Q, offset, classClass.instanceSize);
  const isInside = asm.skipIf(Cond.less);
  asm.movImm(D, SCRATCH, Global.staticBase);
  for (const skip of [isAddress, isOtherObject, isInside]) asm.land(skip);
  asm.mov(D, to, SCRATCH);
}

const accessing =
  (type: BasicType, access: Access): Emitter =>
  (asm, context) => {
    const [, object, offset, ...values] = context.args;
    const isReference = type === BasicType.reference;
    const isOutside = new Label();
    asm.jumpIfNull(object, isReference ? context.slowPath : isOutside);
    resolveStaticBase(asm, context.vm.bootClass("java/lang/Class"), object, object, offset);
    asm.add(Q, offset, object);
    if (isReference && access !== get) asm.markCard(offset, 0);
    access(asm, type, field(offset, 0), values, false);
    if (isReference) return;
    asm.bind(isOutside);
    refuseNullPointer(asm, context, object, offset);
    access(asm, type, at(offset), values, true);
  };

const get: Access = (asm, type, place) => {
  if (type === BasicType.boolean) {
    asm.aluImm8(Alu.cmp, place, 0);
    returnWhether(asm, Cond.notEqual);
  } else {
    asm.load(type, resultRegister(kindOf(type)), place);
    asm.ret();
  }
};

const put: Access = (asm, type, place, [value]) => {
  asm.storeAs(type, place, value);
  asm.ret();
};

const putVolatile: Access = (asm, type, place, [value], isShared) => {
  asm.storeAs(type, place, value);
  if (isShared) asm.fullFence();
  asm.ret();
};

const compareAndSwap =
  (finish: (asm: MacroAssembler) => void): Access =>
  (asm, type, place, [expected, value], isShared) => {
    const width = widthOf(kindOf(type));
    asm.mov(width, Reg.rax, expected);
    if (isShared) asm.atomically();
    asm.op(Insn.cmpxchgStore, value, place, width);
    finish(asm);
  };

const getAndAdd: Access = (asm, type, place, [delta], isShared) => {
  const width = widthOf(kindOf(type));
  asm.mov(width, Reg.rax, delta);
  if (isShared) asm.atomically();
  asm.op(Insn.xaddStore, Reg.rax, place, width);
  asm.ret();
};

const getAndSet: Access = (asm, type, place, [value], isShared) => {
  const width = widthOf(kindOf(type));
  asm.mov(width, Reg.rax, isShared ? value : place);
  if (isShared) asm.xchg(width, Reg.rax, place);
  else asm.store(width, place, value);
  asm.ret();
};

const UNALIGNED = [BasicType.short, BasicType.char, BasicType.int, BasicType.long];
const ATOMIC = [BasicType.int, BasicType.long, BasicType.reference];

export function unsafeRoutines(): RoutineTable {
  const table: Record<string, Emitter> = {
    "allocateInstance(Ljava/lang/Class;)Ljava/lang/Object;": allocateInstance,
    "loadFence()V": (asm) => asm.ret(),
    "storeFence()V": (asm) => asm.ret(),
    "fullFence()V": (asm) => {
      asm.fullFence();
      asm.ret();
    },
    "copyMemory0(Ljava/lang/Object;JLjava/lang/Object;JJ)V": (asm, context) => {
      const [, source, from, target, to, size] = context.args;
      refuseNullPointer(asm, context, source, from);
      refuseNullPointer(asm, context, target, to);
      resolveOffset(asm, source, from);
      resolveOffset(asm, target, to);
      copyAndReturn(asm, to, from, size);
    },
    "setMemory0(Ljava/lang/Object;JJB)V": (asm, context) => {
      const [, object, offset, size, value] = context.args;
      refuseNullPointer(asm, context, object, offset);
      resolveOffset(asm, object, offset);
      fillAndReturn(asm, offset, size, value, 0);
    },
  };
  const compareAndSet = compareAndSwap((asm) => returnWhether(asm, Cond.equal));
  const compareAndExchange = compareAndSwap((asm) => asm.ret());
  for (const type of VALUE_TYPES) {
    const name = BasicType[type][0].toUpperCase() + BasicType[type].slice(1);
    const value = type === BasicType.reference ? "Ljava/lang/Object;" : letterOf(type);
    const add = (method: string, values: number, result: string, access: Access): void => {
      table[`${method}(Ljava/lang/Object;J${value.repeat(values)})${result}`] = accessing(type, access);
    };
    add(`get${name}`, 0, value, get);
    add(`get${name}Volatile`, 0, value, get);
    add(`put${name}`, 1, "V", put);
    add(`put${name}Volatile`, 1, "V", putVolatile);
    // The library implements these two as volatile stores, but on x86 they need no fence.
    add(`put${name}Release`, 1, "V", put);
    add(`put${name}Opaque`, 1, "V", put);
    if (UNALIGNED.includes(type)) {
      add(`get${name}Unaligned`, 0, value, get);
      add(`put${name}Unaligned`, 1, "V", put);
    }
    if (ATOMIC.includes(type)) {
      add(`compareAndSet${name}`, 2, "Z", compareAndSet);
      add(`compareAndExchange${name}`, 2, value, compareAndExchange);
      add(`getAndSet${name}`, 1, value, getAndSet);
      if (type !== BasicType.reference) add(`getAndAdd${name}`, 1, value, getAndAdd);
    }
  }
  return table;
}
