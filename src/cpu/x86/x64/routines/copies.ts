// `System.arraycopy` and `Object.clone`.
import { ArrayLayout, KlassLayout, Learned, ObjectLayout, Shape } from "../../../../heap/layout.ts";
import { Label } from "../../../../jit/label.ts";
import { Alu, Shift } from "../../instructions.ts";
import { at, Cond, D, indexed, Q, Reg } from "../../operands.ts";
import type { MacroAssembler } from "../macros.ts";
import { field, SCRATCH, SCRATCH2 } from "../registers.ts";
import { allocate, checkRange, copyAndReturn, lengthOf, markCards } from "./memory.ts";
import type { Emitter } from "./routine.ts";

/** Puts in `size` the bytes that an array takes. It changes RCX. */
export function arraySize(asm: MacroAssembler, size: Reg, klass: Reg, length: Reg): void {
  asm.mov(D, size, length);
  asm.mov(D, Reg.rcx, field(klass, KlassLayout.size));
  asm.shiftCl(Shift.shl, Q, size);
  asm.addImm(Q, size, ArrayLayout.elements + 7);
  asm.aluImm(Alu.and, Q, size, -8);
}

/** Every case that throws goes to the native method, which also copies the elements before one of the wrong type. */
export const arraycopy: Emitter = (asm, { args: [source, from, target, to, length], slowPath }) => {
  const [klass, targetClass, pointer, index] = [Reg.rax, Reg.rdi, Reg.r13, Reg.r14];
  const [differ, fits, copy, next] = [new Label(), new Label(), new Label(), new Label()];
  // If an object is no array, `checkRange` reads a meaningless length, but the class tests below then take the slow
  // path.
  checkRange(asm, source, from, length, slowPath);
  checkRange(asm, target, to, length, slowPath);
  asm.loadKlass(klass, source);
  asm.loadKlass(targetClass, target);
  asm.cmp(D, klass, targetClass);
  asm.jumpIf(Cond.notEqual, differ);
  asm.cmpImm(D, field(klass, KlassLayout.element), 0);
  asm.jumpIf(Cond.equal, slowPath);

  asm.bind(fits);
  asm.lea(Q, pointer, field(target, ArrayLayout.elements));
  asm.lea(Q, source, field(source, ArrayLayout.elements));
  asm.mov(D, Reg.rcx, field(targetClass, KlassLayout.size));
  for (const scaled of [from, to, length]) asm.shiftCl(Shift.shl, Q, scaled);
  asm.add(Q, source, from);
  asm.add(Q, pointer, to);
  asm.cmpImm(D, field(targetClass, KlassLayout.shape), Shape.referenceArray);
  asm.jumpIf(Cond.notEqual, copy);
  markCards(asm, pointer, length);
  asm.bind(copy);
  copyAndReturn(asm, pointer, source, length);

  const [bound, lastPassed] = [SCRATCH2, Reg.rax];
  const testSubtype = (): void => {
    asm.mov(D, bound, field(targetClass, KlassLayout.element));
    asm.call(asm.stubs.isSubtype);
  };
  asm.bind(differ);
  for (const each of [klass, targetClass]) {
    asm.cmpImm(D, field(each, KlassLayout.shape), Shape.referenceArray);
    asm.jumpIf(Cond.notEqual, slowPath);
  }
  asm.mov(D, SCRATCH, field(klass, KlassLayout.element));
  testSubtype();
  asm.jumpIf(Cond.equal, fits);
  asm.lea(Q, pointer, field(source, ArrayLayout.elements));
  asm.lea(Q, pointer, indexed(pointer, from, 2));
  asm.mov(D, index, length);
  asm.mov(D, lastPassed, field(targetClass, KlassLayout.element));
  asm.bind(next);
  asm.addImm(D, index, -1);
  asm.jumpIf(Cond.sign, fits);
  asm.mov(D, SCRATCH, indexed(pointer, index, 2));
  asm.jumpIfNull(SCRATCH, next);
  asm.loadKlass(SCRATCH, SCRATCH);
  asm.cmp(D, SCRATCH, lastPassed);
  asm.jumpIf(Cond.equal, next);
  asm.mov(D, lastPassed, SCRATCH);
  testSubtype();
  asm.jumpIf(Cond.equal, next);
  asm.jmp(slowPath);
};

export const clone: Emitter = (asm, { args: [self], slowPath }) => {
  const [klass, size, to] = [Reg.rdx, Reg.r8, Reg.rdi];
  asm.loadKlass(klass, self);
  asm.cmpImm(D, field(klass, KlassLayout.element), 0);
  const isArray = asm.skipIf(Cond.notEqual);
  asm.testImm8(field(klass, KlassLayout.learned), Learned.clonesPlainly);
  asm.jumpIf(Cond.equal, slowPath);
  asm.mov(D, size, field(klass, KlassLayout.size));
  const isSized = asm.skipIf();
  asm.land(isArray);
  asm.mov(D, size, lengthOf(self));
  arraySize(asm, size, klass, size);
  asm.land(isSized);
  allocate(asm, size, slowPath);
  // The copy keeps its zeroed mark, with no hash and no lock.
  asm.store(D, field(Reg.rax, ObjectLayout.klass), klass);
  asm.lea(Q, to, field(Reg.rax, ObjectLayout.size));
  asm.lea(Q, self, field(self, ObjectLayout.size));
  asm.lea(Q, size, at(size, -ObjectLayout.size));
  copyAndReturn(asm, to, self, size);
};
