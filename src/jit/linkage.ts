// What an instruction links to, as far as a compiler can tell without running Java. Undefined leaves it to the interpreter.
import { constantIndex, constantKind } from "../classfile/bytecode.ts";
import { isNumberTag, Tag } from "../classfile/constant-pool.ts";
import { BasicType, isWide, type Kind, kindOf, sizeOf } from "../classfile/descriptor.ts";
import { Op } from "../classfile/opcodes.ts";
import type { Address } from "../heap/layout.ts";
import type { Root } from "../heap/spaces.ts";
import { arrayClassOf } from "../runtime/classes/class-builder.ts";
import type { Field } from "../runtime/classes/field.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import type { Method } from "../runtime/classes/method.ts";
import { type CacheEntry, SiteLayout } from "../runtime/layout.ts";
import { resolveClassNow } from "../runtime/linking/class-resolution.ts";
import { FastOp } from "../runtime/linking/fast-opcodes.ts";
import { invokeError, resolveMemberNow } from "../runtime/linking/member-resolution.ts";
import { type Binding, bind, fieldError, isInstantiable } from "../runtime/linking/quickening.ts";
import { isIntrinsicLinker, isPolymorphic } from "../runtime/linking/signature-polymorphism.ts";
import { JavaException } from "../runtime/objects/exceptions.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Bits } from "./frame-contents.ts";
import { cacheEntry, isLinked } from "./profile.ts";

export interface Call extends Binding {
  /** The class that the instruction names. */
  readonly named: Klass;
  /** The root of an extra last argument, or 0. */
  readonly appendix: Root;
  readonly resultKind: Kind;
  /** The instruction's entry in the constant-pool cache; 0 if no instruction makes this call. */
  readonly entry: CacheEntry;
}

/** Compiling loads no class, since most of the classes that a method names would never be needed. */
export function loadedClass(vm: Runtime, method: Method, index: number): Klass | undefined {
  const from = method.owner;
  const known = from.resolved.has(index);
  if (!known) {
    const name = method.file.pool.text(index);
    if (name[0] !== "[" && name !== method.file.name && !from.loader.classes.has(name)) return undefined;
  }
  return resolveClassNow(vm, from, index);
}

function memberAt(vm: Runtime, method: Method, bci: number, index: number): Field | Method | undefined {
  const from = method.owner;
  if (!isLinked(vm, method, bci) && loadedClass(vm, method, method.file.pool.first(index)) === undefined)
    return undefined;
  return resolveMemberNow(vm, from, index);
}

export function fieldAt(vm: Runtime, method: Method, bci: number): Field | undefined {
  const { bytecode } = method.code;
  const field = memberAt(vm, method, bci, constantIndex(bytecode, bci)) as Field | undefined;
  return field === undefined || fieldError(method, bytecode[bci], field) !== undefined ? undefined : field;
}

/** For `anewarray`, the array class. */
export function classAt(vm: Runtime, method: Method, bci: number): Klass | undefined {
  const { bytecode } = method.code;
  const op: Op = bytecode[bci];
  if (op === Op.newarray) return arrayClassOf(vm, vm.primitiveClasses[bytecode[bci + 1]]);
  const target = cacheEntry(vm, method, bci) + SiteLayout.target;
  if (isLinked(vm, method, bci)) return vm.klassAt(vm.arena.klassRecord(target));
  const named = loadedClass(vm, method, constantIndex(bytecode, bci));
  if (named === undefined || (op === Op.new && !isInstantiable(vm, named))) return undefined;
  const klass = op === Op.anewarray ? arrayClassOf(vm, named) : named;
  // A compiled type test shares the entry with the interpreter.
  vm.arena.setInt(target, klass.address);
  return klass;
}

export function callAt(vm: Runtime, method: Method, bci: number): Call | undefined {
  const { arena } = vm;
  const { owner, code, file } = method;
  const op: Op = code.bytecode[bci];
  const index = constantIndex(code.bytecode, bci);
  const entry = cacheEntry(vm, method, bci);
  const resultKind = kindOf(file.pool.signature(index).returnType);
  const fast = arena.u8[method.bytecode + bci];
  if (fast === FastOp.invokedynamic || fast === FastOp.invokehandle) {
    const target = vm.methodAt(arena.methodRecord(entry + SiteLayout.target));
    const appendix = arena.int(entry + SiteLayout.extra) as Root;
    return { resolved: target, target, usesVtable: false, named: target.owner, appendix, resultKind, entry };
  }
  const resolved = op === Op.invokedynamic ? undefined : (memberAt(vm, method, bci, index) as Method | undefined);
  if (resolved === undefined || invokeError(op, resolved) !== undefined) return undefined;
  if (isPolymorphic(resolved) && !isIntrinsicLinker(resolved.name)) return undefined;
  const named = resolveClassNow(vm, owner, file.pool.first(index)) as Klass;
  const binding = bind(vm, op, owner, index, resolved);
  return binding instanceof JavaException ? undefined : { ...binding, named, appendix: 0, resultKind, entry };
}

/** What `ldc` and its wide forms push. A reference comes as its root. */
export function constantAt(vm: Runtime, method: Method, bci: number): Bits | undefined {
  const { pool } = method.file;
  const index = constantIndex(method.code.bytecode, bci);
  const kind = constantKind(pool, index);
  if (isLinked(vm, method, bci)) {
    const entry = cacheEntry(vm, method, bci);
    return { kind, low: vm.arena.int(entry + SiteLayout.target), high: vm.arena.int(entry + SiteLayout.extra) as Root };
  }
  const tag = pool.tag(index);
  if (isNumberTag(tag))
    return { kind, low: isWide(kind) ? pool.lowInt(index) : pool.int(index), high: pool.int(index) };
  if (tag === Tag.String) return { kind, low: vm.strings.literalRoot(pool.text(index)), high: 0 };
  const klass = tag === Tag.Class ? loadedClass(vm, method, index) : undefined;
  return klass && { kind, low: klass.mirror, high: 0 };
}

/** A field's or an element's value as a load would give it. */
export function bitsAt({ arena }: Runtime, type: BasicType, at: Address): Bits {
  const kind = kindOf(type);
  if (sizeOf(type) >= 4) return { kind, low: arena.int(at), high: isWide(kind) ? arena.int(at + 4) : 0 };
  if (sizeOf(type) === 1) return { kind, low: arena.i8[at >>> 0], high: 0 };
  return { kind, low: (type === BasicType.char ? arena.u16 : arena.i16)[at >>> 1], high: 0 };
}
