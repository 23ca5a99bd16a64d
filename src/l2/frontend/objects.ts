// Fields, arrays, allocation, type tests and monitors.

import { BasicType, Kind, kindOf, sizeOf, slotsOf } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import { ArrayLayout } from "../../heap/layout.ts";
import { Condition } from "../../jit/conditions.ts";
import { Use } from "../../jit/dependencies.ts";
import { classAt, fieldAt } from "../../jit/linkage.ts";
import { cacheEntry, hasRun } from "../../jit/profile.ts";
import { SiteKind } from "../../jit/sites.ts";
import { isStaticConstant } from "../../jit/static-finals.ts";
import type { Field } from "../../runtime/classes/field.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import type { CacheEntry } from "../../runtime/layout.ts";
import type { FrameState, Node } from "../ir/nodes.ts";
import { comparing, Opcode } from "../ir/opcodes.ts";
import { isWithin, rangeOf, rangeOfType } from "../ir/ranges.ts";
import { isNull } from "../ir/simplify.ts";
import { declaredType, isStable, isTrustedFinal, valueAt } from "./known-values.ts";
import type { Translation } from "./translation.ts";

function foldField({ graph, vm }: Translation, field: Field, object: Node | undefined): Node | undefined {
  const holder = object?.origin;
  if (holder !== undefined && (!holder.isConstant || isNull(holder))) return undefined;
  if (holder === undefined && !graph.dependencies.isInitialized(field.owner)) return undefined;
  const isFinal = holder === undefined ? isStaticConstant(vm, field) : isTrustedFinal(field);
  const stable = isStable(field);
  if (!isFinal && !stable) return undefined;
  // On a path that cannot run, the constant may be of another class.
  if (holder !== undefined && !holder.type?.isSubclassOf(field.owner)) return undefined;
  const at = (holder === undefined ? 0 : graph.objectOf(holder)) + field.offset;
  const value = valueAt(graph, field.type, at, isFinal, stable ? field.descriptor.lastIndexOf("[") + 1 : 0);
  if (value !== undefined) graph.dependencies.add(Use.folded, field);
  return value;
}

export function accessField(t: Translation, op: Op): void {
  const field = t.link(fieldAt);
  if (field === undefined) return;
  const { type, owner } = field;
  const kind = kindOf(type);
  const valueSlots = op === Op.putfield || op === Op.putstatic ? slotsOf(kind) : 0;
  if (field.isStatic) t.needInitialized(owner);
  const inputs = field.isStatic ? [] : [t.nonNull(t.peek(valueSlots + 1))];
  const operands = valueSlots + inputs.length;
  let node = valueSlots === 0 ? foldField(t, field, inputs[0]) : undefined;
  if (node === undefined) {
    const access = { field, isInitializing: false };
    if (valueSlots > 0)
      node = t.emit(Opcode.storeField, Kind.none, [...inputs, t.narrow(type, t.peek(valueSlots))], access);
    else node = t.emit(Opcode.loadField, kind, inputs, access);
    if (node.kind === Kind.reference) node.type = declaredType(t.vm, owner, field.descriptor);
  }
  t.drop(operands);
  if (valueSlots === 0) t.path.push(node);
}

export const lengthOf = (t: Translation, array: Node): Node => t.add(t.graph.node(Opcode.length, Kind.int, [array]));

/** The array that starts `slots` below the top, and the index above it. */
function checkedElement(t: Translation, slots: number): Node[] {
  const array = t.nonNull(t.peek(slots));
  return [array, t.guard(Condition.below, t.peek(slots - 1), lengthOf(t, array))];
}

export function loadElement(t: Translation, type: BasicType): void {
  const inputs = checkedElement(t, 2);
  const [array, index] = inputs;
  let node: Node | undefined;
  if (array.isConstant && array.detail.stableDimensions > 0 && index.isConstant) {
    const at = t.graph.objectOf(array) + ArrayLayout.elements + index.detail.low * sizeOf(type);
    node = valueAt(t.graph, type, at, false, array.detail.stableDimensions - 1);
  }
  if (node === undefined) {
    node = t.emit(Opcode.loadElement, kindOf(type), inputs, { type, indexOffset: 0 });
    if (type === BasicType.reference && (array.isExact || !array.type?.bottom.isInterface))
      node.type = array.type?.element;
  }
  t.drop(2);
  t.path.push(node);
}

export function storeElement(t: Translation, type: BasicType): void {
  const valueSlots = slotsOf(kindOf(type));
  const inputs = checkedElement(t, valueSlots + 2);
  const value = t.peek(valueSlots);
  if (type === BasicType.reference)
    t.check(t.graph.node(Opcode.checkStore, Kind.none, [inputs[0], value]), SiteKind.failedCheck);
  const actual = type === BasicType.byte ? inputs[0].type?.element?.type : type;
  const isAmbiguous = actual === undefined && !isWithin(rangeOf(value), rangeOfType(BasicType.boolean));
  // Other narrow stores drop the upper bits by themselves.
  inputs.push(actual === BasicType.boolean ? t.narrow(actual, value) : value);
  t.emit(Opcode.storeElement, Kind.none, inputs, { type: isAmbiguous ? BasicType.boolean : type, indexOffset: 0 });
  t.drop(valueSlots + 2);
}

export function allocate(t: Translation, op: Op, operands: number): void {
  const { method, bci } = t;
  const klass = op === Op.newarray ? classAt(t.vm, method, bci) : t.link(classAt);
  if (klass === undefined) return;
  const lengths = Array.from({ length: operands }, (_, i) => t.peek(operands - i));
  if (op === Op.new) t.needInitialized(klass);
  const opcode = op === Op.new ? Opcode.newInstance : op === Op.multianewarray ? Opcode.newMultiArray : Opcode.newArray;
  const node = t.emit(opcode, Kind.reference, lengths, klass);
  node.state = t.state;
  node.type = klass;
  node.isExact = true;
  node.isNonNull = true;
  t.drop(operands);
  t.path.push(node);
}

export function instanceOf(t: Translation, object: Node, klass: Klass, entry: CacheEntry): Node {
  return t.add(t.graph.node(Opcode.instanceOf, Kind.int, [object], { klass, entry, skipsNullTest: false }));
}

export function checkCast(t: Translation, object: Node, klass: Klass, entry: CacheEntry): Node {
  const node = t.graph
    .node(Opcode.checkCast, Kind.reference, [object], { klass, entry, skipsNullTest: false })
    .knowAs(object);
  if (!object.isExact && (object.type === undefined || !klass.isInterface)) node.type = klass;
  return t.check(node, SiteKind.failedCheck) === node ? t.learn(node) : object;
}

export function typeTest(t: Translation, op: Op): void {
  const { vm, method, bci, graph } = t;
  const klass = hasRun(vm, method, bci) ? classAt(vm, method, bci) : t.link(classAt);
  if (!t.isReachable) return;
  const object = t.peek(1);
  const entry = cacheEntry(vm, method, bci);
  let result: Node;
  if (klass === undefined) {
    // The instruction has only met null, which does not resolve its class.
    const none = graph.constant(Kind.reference, 0);
    t.check(graph.node(Opcode.guard, Kind.reference, [object, none], comparing(Condition.equal)), SiteKind.uncommon);
    result = op === Op.checkcast ? none : graph.int(0);
  } else result = op === Op.checkcast ? checkCast(t, object, klass, entry) : instanceOf(t, object, klass, entry);
  t.drop(1);
  t.path.push(result);
}

/** `state` is the frame once the lock is held. */
export function enterMonitor({ graph, path }: Translation, object: Node, state: FrameState): void {
  const node = path.block.append(graph.node(Opcode.monitorEnter, Kind.none, [object], { record: path.locks++ }));
  node.state = state;
  graph.lockCount = Math.max(graph.lockCount, path.locks);
}

export function exitMonitor(t: Translation): void {
  t.emit(Opcode.monitorExit, Kind.none, [], { record: --t.path.locks });
}

export function monitorInstruction(t: Translation, op: Op): void {
  const { path, scope } = t;
  if (op === Op.monitorenter) {
    const object = t.nonNull(t.peek(1));
    t.drop(1);
    enterMonitor(t, object, t.stateUpTo(path.slots.length, t.bci + 1));
  } else if (path.locks === scope.lockBase + (t.method.isSynchronized ? 1 : 0)) t.trap();
  else {
    const node = t.graph.node(Opcode.checkLock, Kind.none, [t.peek(1)], { record: path.locks - 1 });
    t.check(node, SiteKind.failedCheck);
    t.drop(1);
    exitMonitor(t);
  }
}
