// Fields, arrays, allocation, type tests and monitors.
import { BasicType, Kind, kindOf } from "../classfile/descriptor.ts";
import { Op } from "../classfile/opcodes.ts";
import { Label } from "../cpu/x86/assembler.ts";
import { Alu } from "../cpu/x86/instructions.ts";
import { Cond, D, field, frame, global, type Mem, type Reg, SCRATCH, SCRATCH2, thread } from "../cpu/x86/operands.ts";
import { ArrayLayout } from "../heap/layout.ts";
import { bitsAt, classAt, fieldAt } from "../jit/linkage.ts";
import { Flag, isConstant, lockRecordAt } from "../jit/locations.ts";
import { cacheEntry, hasRun } from "../jit/profile.ts";
import {
  elementShift,
  enterMonitor,
  exitMonitor,
  newArray,
  newInstance,
  newMultiArray,
  testType,
} from "../jit/sequences.ts";
import { isStaticConstant } from "../jit/static-finals.ts";
import { LockRecord, ThreadLayout } from "../runtime/layout.ts";
import { Message } from "../runtime/messages.ts";
import { immediateAt } from "./arithmetic.ts";
import type { Compilation } from "./compilation.ts";

/** Stores the value at `slot`, and tells whether that needs the write barrier. `place` may use the first scratch register. */
function store(c: Compilation, type: BasicType, slot: number, place: () => Mem): boolean {
  const { asm, stack, builder } = c;
  const item = stack.items[slot];
  if (isConstant(item) && (type !== BasicType.reference || builder.lowOf(item) === 0)) {
    const low = builder.lowOf(item);
    asm.storeBitsAs(type, place(), type === BasicType.boolean ? low & 1 : low, builder.highOf(item));
    return false;
  }
  let value: Reg = stack.use(slot);
  if (type === BasicType.boolean) {
    asm.mov(D, SCRATCH2, value);
    asm.aluImm(Alu.and, D, SCRATCH2, 1);
    value = SCRATCH2;
  }
  asm.storeAs(type, place(), value);
  return type === BasicType.reference;
}

export function accessField(c: Compilation, op: Op): void {
  const { asm, stack } = c;
  const linked = c.link(fieldAt);
  if (linked === undefined) return;
  const { type, offset, owner } = linked;
  const kind = kindOf(type);
  const value = c.topSlot(kind);
  if (linked.isStatic) c.needInitialized(owner);
  if (op === Op.getstatic && isStaticConstant(c.vm, linked)) {
    const { low, high } = bitsAt(c.vm, type, offset);
    // A static reference field is a root.
    c.pushConstant(kind, kind === Kind.reference && low !== 0 ? offset : low, high);
  } else if (op === Op.getstatic) {
    const result = stack.allocate(kind);
    asm.load(type, result, global(offset));
    stack.pushRegister(kind, result);
  } else if (op === Op.putstatic) {
    store(c, type, value, () => global(offset));
    stack.popTo(value);
  } else if (op === Op.getfield) {
    const object = c.useNonNull(stack.top - 1);
    stack.popTo(stack.top - 1);
    const result = stack.resultFor(kind, object);
    asm.load(type, result, field(object, offset));
    stack.pushRegister(kind, result);
  } else {
    const object = c.useNonNull(value - 1);
    if (store(c, type, value, () => field(object, offset))) asm.markCard(object, offset);
    stack.popTo(value - 1);
  }
}

function checkedIndex(c: Compilation, array: Reg, slot: number): Reg {
  const index = c.stack.use(slot);
  c.asm.cmp(D, index, field(array, ArrayLayout.length));
  c.asm.jumpIf(Cond.aboveOrEqual, c.failureWith(Message.index_out_of_bounds, index, array));
  return index;
}

export function loadElement(c: Compilation, type: BasicType): void {
  const { asm, stack } = c;
  const kind = kindOf(type);
  const array = c.useNonNull(stack.top - 2);
  const index = checkedIndex(c, array, stack.top - 1);
  stack.popTo(stack.top - 2);
  const result = stack.resultFor(kind, stack.isFree(index) ? index : array);
  asm.load(type, result, asm.element(array, index, elementShift(type)));
  stack.pushRegister(kind, result);
}

export function storeElement(c: Compilation, type: BasicType): void {
  const { asm, stack } = c;
  const value = c.topSlot(kindOf(type));
  const array = c.useNonNull(value - 2);
  const index = checkedIndex(c, array, value - 1);
  const place = (): Mem => asm.element(array, index, elementShift(type));
  const known = type === BasicType.reference || type === BasicType.byte ? immediateAt(c, value, kindOf(type)) : 0;
  if (type === BasicType.reference && known === undefined) {
    const object = stack.use(value);
    asm.checkArrayStore(array, object, c.failureWith(Message.array_store, object));
  }
  if (type === BasicType.byte && known !== 0 && known !== 1) {
    asm.narrowForByteArray(SCRATCH2, array, stack.use(value));
    asm.storeAs(type, place(), SCRATCH2);
  } else if (store(c, type, value, place)) asm.markCard(array, ArrayLayout.elements, index, elementShift(type));
  stack.popTo(value - 2);
}

export function arrayLength(c: Compilation): void {
  const { stack } = c;
  const array = c.useNonNull(stack.top - 1);
  stack.popTo(stack.top - 1);
  const result = stack.resultFor(Kind.int, array);
  c.asm.mov(D, result, field(array, ArrayLayout.length));
  stack.pushRegister(Kind.int, result);
}

export function allocate(c: Compilation, op: Op, operands: number): void {
  const { stack, builder, bci } = c;
  const { method } = c.scope;
  const klass = op === Op.newarray ? classAt(c.vm, method, bci) : c.link(classAt);
  if (klass === undefined) return;
  const base = stack.top - operands;
  if (op === Op.new) c.needInitialized(klass);
  for (let i = 0; op === Op.multianewarray && i < operands; i++) {
    c.asm.store(D, thread(ThreadLayout.parameters + 8 * i), stack.use(base + i));
    stack.nextInstruction();
  }
  const length = op === Op.newarray || op === Op.anewarray ? stack.use(base) : undefined;
  const result = stack.allocate(Kind.reference);
  if (length !== undefined) newArray(builder, result, klass, length, c.state());
  else if (op === Op.new) newInstance(builder, result, klass, c.state());
  else newMultiArray(builder, result, klass, operands, c.state());
  stack.popTo(base);
  stack.pushRegister(Kind.reference, result, Flag.nonNull);
}

export function typeTest(c: Compilation, op: Op): void {
  const { asm, stack, vm, bci } = c;
  const { method } = c.scope;
  const slot = stack.top - 1;
  const done = new Label();
  // One that has only met null has run without being linked.
  const klass = hasRun(vm, method, bci) ? classAt(vm, method, bci) : c.link(classAt);
  if (!c.isReachable) return;
  const object = stack.use(slot);
  const result = op === Op.instanceof ? stack.allocate(Kind.int) : object;
  if (op === Op.instanceof) asm.zero(result);
  if (!stack.isNonNull(slot)) asm.jumpIfNull(object, done);
  if (klass === undefined) asm.jmp(c.trap());
  else {
    testType(c.builder, object, klass, cacheEntry(vm, method, bci));
    if (op === Op.instanceof) asm.set(Cond.equal, result);
    else {
      const fails = c.failure(Message.class_cast, () => {
        asm.mov(D, SCRATCH, object);
        asm.movImm(D, SCRATCH2, klass.address);
      });
      asm.jumpIf(Cond.notEqual, fails);
    }
  }
  asm.bind(done);
  if (op === Op.checkcast) return;
  stack.popTo(slot);
  stack.pushRegister(Kind.int, result);
}

export function monitorEnter(c: Compilation): void {
  const { stack } = c;
  if (stack.locks === c.lockCount) {
    c.trapNow();
    return;
  }
  const object = c.useNonNull(stack.top - 1);
  stack.popTo(stack.top - 1);
  enterMonitor(c.builder, object, stack.locks++, c.state(stack.top, c.bci + 1));
}

/** Locks that are not released in the reverse of their order are the interpreter's business. */
export function monitorExit(c: Compilation): void {
  const { asm, stack } = c;
  if (stack.locks === (c.scope.method.isSynchronized ? 1 : 0)) {
    c.trapNow();
    return;
  }
  asm.cmp(D, stack.use(stack.top - 1), frame(lockRecordAt(stack.locks - 1) + LockRecord.object));
  asm.jumpIf(Cond.notEqual, c.trap());
  stack.popTo(stack.top - 1);
  exitMonitor(c.builder, --stack.locks);
}
