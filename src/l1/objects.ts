// Fields, arrays, allocation, type tests and monitors.
import { BasicType, Kind, kindOf } from "../classfile/descriptor.ts";
import { Op } from "../classfile/opcodes.ts";
import { Use } from "../jit/dependencies.ts";
import { Label } from "../jit/label.ts";
import { bitsAt, classAt, fieldAt } from "../jit/linkage.ts";
import { Flag, isConstant, kindAt, NO_REGISTER, type Register } from "../jit/locations.ts";
import { cacheEntry, hasRun } from "../jit/profile.ts";
import { isStaticConstant } from "../jit/static-finals.ts";
import { Message } from "../runtime/messages.ts";
import type { Compilation } from "./compilation.ts";
import type { Item } from "./virtual-stack.ts";

/** Whether the item is a primitive constant or null, which a store needs neither a register nor a barrier for. */
const isPlainConstant = ({ builder }: Compilation, item: Item): boolean =>
  isConstant(item) && (kindAt(item) !== Kind.reference || builder.lowOf(item) === 0);

export function accessField(c: Compilation, op: Op): void {
  const { emitter, stack } = c;
  const linked = c.link(fieldAt);
  if (linked === undefined) return;
  const { type, offset, owner } = linked;
  const kind = kindOf(type);
  const value = c.topSlot(kind);
  if (linked.isStatic) c.needInitialized(owner);
  if (op === Op.getstatic && isStaticConstant(c.vm, linked)) {
    c.builder.dependencies.add(Use.folded, linked);
    const { low, high } = bitsAt(c.vm, type, offset);
    // A static reference field is a root.
    c.pushConstant(kind, kind === Kind.reference && low !== 0 ? offset : low, high);
  } else if (op === Op.getstatic) {
    const result = stack.allocate(kind);
    emitter.loadField(linked, result, NO_REGISTER);
    stack.pushRegister(kind, result);
  } else if (op === Op.getfield) {
    const object = c.useNonNull(stack.top - 1);
    stack.popTo(stack.top - 1);
    const result = stack.resultFor(kind, object);
    emitter.loadField(linked, result, object);
    stack.pushRegister(kind, result);
  } else {
    const object = op === Op.putstatic ? NO_REGISTER : c.useNonNull(value - 1);
    const item = stack.items[value];
    if (isPlainConstant(c, item)) emitter.storeConstantInField(linked, object, item);
    else emitter.storeField(linked, object, stack.use(value));
    stack.popTo(op === Op.putstatic ? value : value - 1);
  }
}

function checkedIndex(c: Compilation, array: Register, slot: number): Register {
  const index = c.stack.use(slot);
  c.emitter.checkIndex(array, index, c.failure(Message.index_out_of_bounds, index, array));
  return index;
}

export function loadElement(c: Compilation, type: BasicType): void {
  const { emitter, stack } = c;
  const kind = kindOf(type);
  const array = c.useNonNull(stack.top - 2);
  const index = checkedIndex(c, array, stack.top - 1);
  stack.popTo(stack.top - 2);
  const result = stack.resultFor(kind, stack.isFree(index) ? index : array);
  emitter.loadElement(type, result, array, index);
  stack.pushRegister(kind, result);
}

export function storeElement(c: Compilation, type: BasicType): void {
  const { emitter, stack } = c;
  const slot = c.topSlot(kindOf(type));
  const array = c.useNonNull(slot - 2);
  const index = checkedIndex(c, array, slot - 1);
  const item = stack.items[slot];
  // `bastore` may meet an array of booleans, and only 0 and 1 are the same in both kinds of array.
  if (isPlainConstant(c, item) && (type !== BasicType.byte || (c.builder.lowOf(item) & ~1) === 0))
    emitter.storeConstantInElement(type, array, index, item);
  else {
    const value = stack.use(slot);
    if (type === BasicType.reference) emitter.checkArrayStore(array, value, c.failure(Message.array_store, value));
    emitter.storeElement(type, array, index, value);
  }
  stack.popTo(slot - 2);
}

export function arrayLength(c: Compilation): void {
  const { stack } = c;
  const array = c.useNonNull(stack.top - 1);
  stack.popTo(stack.top - 1);
  const result = stack.resultFor(Kind.int, array);
  c.emitter.loadLength(result, array);
  stack.pushRegister(Kind.int, result);
}

export function allocate(c: Compilation, op: Op, operands: number): void {
  const { emitter, stack, bci } = c;
  const { method } = c.scope;
  const klass = op === Op.newarray ? classAt(c.vm, method, bci) : c.link(classAt);
  if (klass === undefined) return;
  const base = stack.top - operands;
  if (op === Op.new) c.needInitialized(klass);
  for (let i = 0; op === Op.multianewarray && i < operands; i++) {
    emitter.passLength(i, stack.use(base + i));
    stack.nextInstruction();
  }
  const length = op === Op.newarray || op === Op.anewarray ? stack.use(base) : undefined;
  const result = stack.allocate(Kind.reference);
  if (length !== undefined) emitter.newArray(result, klass, length, c.state());
  else if (op === Op.new) emitter.newInstance(result, klass, c.state());
  else emitter.newMultiArray(result, klass, operands, c.state());
  stack.popTo(base);
  stack.pushRegister(Kind.reference, result, Flag.nonNull);
}

export function typeTest(c: Compilation, op: Op): void {
  const { emitter, stack, vm, bci } = c;
  const { method } = c.scope;
  const slot = stack.top - 1;
  // A test that has only met null has run without being linked.
  const klass = hasRun(vm, method, bci) ? classAt(vm, method, bci) : c.link(classAt);
  if (!c.isReachable) return;
  const object = stack.use(slot);
  const mayBeNull = !stack.isNonNull(slot);
  const result = op === Op.instanceof ? stack.allocate(Kind.int) : object;
  if (klass === undefined) {
    const isNull = new Label();
    if (op === Op.instanceof) emitter.zero(result);
    if (mayBeNull) emitter.jumpIfNull(object, isNull);
    emitter.jump(c.trap());
    emitter.bind(isNull);
  } else if (op === Op.instanceof) emitter.instanceOf(result, object, mayBeNull, klass, cacheEntry(vm, method, bci));
  else emitter.checkCast(object, mayBeNull, klass, cacheEntry(vm, method, bci), c.castFailure(object, klass));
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
  c.emitter.enterMonitor(object, stack.locks++, c.state(stack.top, c.bci + 1));
}

/** Locks that are not released in the reverse of their order are the interpreter's business. */
export function monitorExit(c: Compilation): void {
  const { emitter, stack } = c;
  if (stack.locks === (c.scope.method.isSynchronized ? 1 : 0)) {
    c.trapNow();
    return;
  }
  emitter.checkLock(stack.use(stack.top - 1), stack.locks - 1, c.trap());
  stack.popTo(stack.top - 1);
  emitter.exitMonitor(--stack.locks);
}
