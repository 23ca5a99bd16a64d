// Routines that answer from a class's record: those of `Class`, `Array` and `Reflection`.
import { Acc } from "../../../../classfile/access.ts";
import { ArrayLayout, KlassLayout, Learned, NULL, ObjectLayout, Shape } from "../../../../heap/layout.ts";
import { Label } from "../../../../jit/label.ts";
import { ClassField } from "../../../../runtime/library/fields.ts";
import { Alu, Shift } from "../../instructions.ts";
import { Cond, D, Reg } from "../../operands.ts";
import type { MacroAssembler } from "../macros.ts";
import { field, SCRATCH, SCRATCH2 } from "../registers.ts";
import { arraySize } from "./copies.ts";
import { allocate, lengthOf } from "./memory.ts";
import {
  type Emitter,
  type RoutineContext,
  type RoutineTable,
  returnInt,
  returnWhether,
  whileNative,
} from "./routine.ts";

/** Loads the record of the class that `mirror` stands for. A null takes the slow path. */
function loadRecord(asm: MacroAssembler, { vm, slowPath }: RoutineContext, to: Reg, mirror: Reg): void {
  asm.jumpIfNull(mirror, slowPath);
  asm.mov(D, to, field(mirror, vm.objects.offsetOf(ClassField.klass)));
}

export function returnMirror(asm: MacroAssembler, klass: Reg): void {
  asm.mov(D, Reg.rax, field(klass, KlassLayout.mirror));
  asm.mov(D, Reg.rax, field(Reg.rax, 0));
  asm.ret();
}

const klass = Reg.r9;

/** A routine whose first argument is a `Class`. `emit` finds its record in `klass`. */
const withRecord =
  (emit: Emitter): Emitter =>
  (asm, context) => {
    loadRecord(asm, context, klass, context.args[0]);
    emit(asm, context);
  };

function returnIsSubtype(asm: MacroAssembler): void {
  asm.mov(D, SCRATCH2, klass);
  asm.call(asm.stubs.isSubtype);
  returnWhether(asm, Cond.equal);
}

const getSuperclass: Emitter = (asm, { slowPath }) => {
  const [none, isUnlisted] = [new Label(), new Label()];
  asm.mov(D, Reg.rax, field(klass, KlassLayout.superOffset));
  asm.cmpImm(D, Reg.rax, KlassLayout.supers);
  asm.jumpIf(Cond.below, isUnlisted);
  asm.jumpIf(Cond.equal, none);
  asm.add(D, Reg.rax, klass);
  asm.mov(D, Reg.rax, field(Reg.rax, -4));
  returnMirror(asm, Reg.rax);
  asm.bind(isUnlisted);
  asm.testImm(D, field(klass, KlassLayout.flags), Acc.INTERFACE);
  asm.jumpIf(Cond.notEqual, none);
  asm.cmpImm(D, field(klass, KlassLayout.element), 0);
  asm.jumpIf(Cond.equal, slowPath);
  asm.mov(D, Reg.rax, field(klass, KlassLayout.supers));
  returnMirror(asm, Reg.rax);
  asm.bind(none);
  returnInt(asm, NULL);
};

export const classRoutines = (): RoutineTable => ({
  "isInstance(Ljava/lang/Object;)Z": withRecord((asm, { args: [, object] }) => {
    asm.test(D, object, object);
    const isObject = asm.skipIf(Cond.notEqual);
    returnInt(asm, 0);
    asm.land(isObject);
    asm.loadKlass(SCRATCH, object);
    returnIsSubtype(asm);
  }),
  "isAssignableFrom(Ljava/lang/Class;)Z": withRecord((asm, context) => {
    loadRecord(asm, context, SCRATCH, context.args[1]);
    returnIsSubtype(asm);
  }),
  "isArray()Z": whileNative(
    withRecord((asm) => {
      asm.cmpImm(D, field(klass, KlassLayout.element), 0);
      returnWhether(asm, Cond.notEqual);
    }),
  ),
  "isInterface()Z": whileNative(
    withRecord((asm) => {
      asm.testImm(D, field(klass, KlassLayout.flags), Acc.INTERFACE);
      returnWhether(asm, Cond.notEqual);
    }),
  ),
  // Only a primitive type has neither elements nor instances of any size.
  "isPrimitive()Z": whileNative(
    withRecord((asm) => {
      asm.mov(D, Reg.rax, field(klass, KlassLayout.element));
      asm.alu(Alu.or, D, Reg.rax, field(klass, KlassLayout.size));
      returnWhether(asm, Cond.equal);
    }),
  ),
  "getModifiers()I": whileNative(
    withRecord((asm, { slowPath }) => {
      asm.mov(D, Reg.rax, field(klass, KlassLayout.learned));
      asm.testImm8(Reg.rax, Learned.hasModifiers);
      asm.jumpIf(Cond.equal, slowPath);
      asm.shiftImm(Shift.shr, D, Reg.rax, Learned.modifiersShift);
      asm.ret();
    }),
  ),
  "getSuperclass()Ljava/lang/Class;": withRecord(getSuperclass),
});

export const reflectionRoutines = (): RoutineTable => ({
  "getClassAccessFlags(Ljava/lang/Class;)I": withRecord((asm) => {
    asm.mov(D, Reg.rax, field(klass, KlassLayout.flags));
    asm.ret();
  }),
});

/**
 * Takes the slow path unless `index` is inside an array of references. Primitive elements are left to the native
 * methods, which box them.
 */
function checkReferenceElement(asm: MacroAssembler, { args: [array, index], slowPath }: RoutineContext): void {
  asm.jumpIfNull(array, slowPath);
  asm.loadKlass(klass, array);
  asm.cmpImm(D, field(klass, KlassLayout.shape), Shape.referenceArray);
  asm.jumpIf(Cond.notEqual, slowPath);
  asm.cmp(D, index, lengthOf(array));
  asm.jumpIf(Cond.aboveOrEqual, slowPath);
}

export const reflectArrayRoutines = (): RoutineTable => ({
  "get(Ljava/lang/Object;I)Ljava/lang/Object;": (asm, context) => {
    const [array, index] = context.args;
    checkReferenceElement(asm, context);
    asm.mov(D, Reg.rax, asm.element(array, index, 2));
    asm.ret();
  },
  "set(Ljava/lang/Object;ILjava/lang/Object;)V": (asm, context) => {
    const [array, index, value] = context.args;
    checkReferenceElement(asm, context);
    asm.checkArrayStore(array, value, context.slowPath);
    asm.store(D, asm.element(array, index, 2), value);
    asm.markCard(array, ArrayLayout.elements, index, 2);
    asm.ret();
  },
  "getLength(Ljava/lang/Object;)I": (asm, { args: [array], slowPath }) => {
    asm.jumpIfNull(array, slowPath);
    asm.loadKlass(klass, array);
    asm.cmpImm(D, field(klass, KlassLayout.element), 0);
    asm.jumpIf(Cond.equal, slowPath);
    asm.mov(D, Reg.rax, lengthOf(array));
    asm.ret();
  },
  // A negative length counts as too long for the nursery, and so takes the slow path.
  "newArray(Ljava/lang/Class;I)Ljava/lang/Object;": withRecord((asm, { args: [, length], slowPath }) => {
    asm.mov(D, klass, field(klass, KlassLayout.array));
    asm.jumpIfNull(klass, slowPath);
    arraySize(asm, Reg.r8, klass, length);
    allocate(asm, Reg.r8, slowPath);
    asm.store(D, field(Reg.rax, ObjectLayout.klass), klass);
    asm.store(D, lengthOf(Reg.rax), length);
    asm.ret();
  }),
});

/** `Unsafe.allocateInstance`. */
export const allocateInstance: Emitter = (asm, context) => {
  loadRecord(asm, context, klass, context.args[1]);
  asm.testImm8(field(klass, KlassLayout.learned), Learned.allocatesPlainly);
  asm.jumpIf(Cond.equal, context.slowPath);
  asm.allocate(Reg.rax, field(klass, KlassLayout.size), context.slowPath);
  asm.store(D, field(Reg.rax, ObjectLayout.klass), klass);
  asm.ret();
};
