// Links one instruction: checks what its opcode demands, fills in its cache entry and gives it a fast opcode.
import { Acc } from "../../classfile/access.ts";
import { constantIndex, constantKind, instructionLength, isInvoke } from "../../classfile/bytecode.ts";
import { type ConstantPool, isNumberTag, Tag } from "../../classfile/constant-pool.ts";
import { isWide, Kind, kindOf } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import { type Address, NULL, type Ref } from "../../heap/layout.ts";
import { type Root, SpaceExhausted } from "../../heap/spaces.ts";
import { arrayClassOf } from "../classes/class-builder.ts";
import type { Field } from "../classes/field.ts";
import { ClassState, type Klass } from "../classes/klass.ts";
import type { Method } from "../classes/method.ts";
import { FrameLayout } from "../frames/layout.ts";
import { type CacheEntry, SiteLayout } from "../layout.ts";
import { exception, JavaException } from "../objects/exceptions.ts";
import { writeSlot } from "../objects/values.ts";
import type { Runtime } from "../runtime.ts";
import type { Steps, Thread } from "../threads/thread.ts";
import { resolveClass, resolveClassNow } from "./class-resolution.ts";
import { Adapter, linkCallSite, linkPolymorphic, resolveConstant } from "./dynamic-linking.ts";
import { FastOp, loadOpcode, storeOpcode } from "./fast-opcodes.ts";
import { initialize } from "./initialization.ts";
import { invokeError, resolveField, resolveMemberNow, resolveMethod } from "./member-resolution.ts";
import { poolOf } from "./outcomes.ts";
import { FOLLOWS_ALOAD_0, hasSite, siteAddress } from "./rewriter.ts";
import { selectorFor, selectSpecial } from "./selection.ts";
import { isIntrinsicLinker, isPolymorphic, linkerMethod } from "./signature-polymorphism.ts";

/** Before version 53, any method of a class may store to its final fields. */
export const guardsFinalFields = ({ file }: Klass): boolean => file === undefined || file.majorVersion >= 53;

/** Why `op` in `caller` may not use the `field` that it resolved through the class `named`, if it may not. */
export function fieldError(caller: Method, op: Op, field: Field, named = field.owner): JavaException | undefined {
  const isStatic = op === Op.getstatic || op === Op.putstatic;
  const isFinalWrite = field.isFinal && (op === Op.putstatic || op === Op.putfield);
  if (field.isStatic === isStatic && !isFinalWrite) return undefined;
  const what = `${isStatic ? "static" : "non-static"} ${field.isStatic === isStatic ? "final " : ""}field ${named.binaryName}.${field.name}`;
  if (field.isStatic !== isStatic) return exception("IncompatibleClassChangeError", `Expected ${what}`);
  if (field.owner !== caller.owner) {
    return exception(
      "IllegalAccessError",
      `Update to ${what} attempted from a different class (${caller.owner.binaryName}) than the field's declaring class`,
    );
  }
  const initializer = isStatic ? "<clinit>" : "<init>";
  if (caller.name === initializer || !guardsFinalFields(caller.owner)) return undefined;
  return exception(
    "IllegalAccessError",
    `Update to ${what} attempted from a different method (${caller.name}) than the initializer method ${initializer} `,
  );
}

/** What an instruction's operand resolves to. A constant that is an object comes as its root, and any other as 0. */
type Target = Field | Method | Klass | Adapter | Root;

/**
 * Links the instruction at `bci`, and answers the `resolve` message with the opcode to run. Returns the steps that
 * remain, if that takes Java code.
 */
export function quicken(thread: Thread, caller: Method, bci: number): Steps | undefined {
  const { vm } = thread;
  const { bytecode } = caller.code;
  const op: Op = bytecode[bci];
  const index = constantIndex(bytecode, bci);
  const target = resolveNow(vm, caller, op, index);
  if (target === undefined || !isReady(thread, neededClass(op, target)))
    return quickenSlowly(thread, caller, bci, op, index);
  thread.setResult(link(vm, caller, bci, op, index, target));
  linkAhead(thread, caller, bci);
  return undefined;
}

function* quickenSlowly(thread: Thread, caller: Method, bci: number, op: Op, index: number): Steps {
  const { vm } = thread;
  const from = caller.owner;
  let target: Target;
  if (op <= Op.ldc2_w) target = yield* resolveConstant(thread, from, index);
  else if (op === Op.invokedynamic) target = yield* linkCallSite(thread, caller, bci, index);
  else if (op <= Op.putfield) {
    target = yield* resolveField(thread, from, index, function* (field, named) {
      const error = fieldError(caller, op, field, named);
      if (error !== undefined) throw error;
      if (field.isStatic) yield* initialize(thread, field.owner);
    });
  } else if (op <= Op.invokeinterface) {
    target = yield* resolveMethod(thread, from, index, op);
    if (needsAdapter(op, target)) target = yield* linkPolymorphic(thread, from, index, target as Method);
  } else {
    // A test of null does not resolve its class (JVMS 6.5), so the instruction runs once and stays unlinked.
    if ((op === Op.checkcast || op === Op.instanceof) && topOperand(thread) === NULL)
      return thread.setResult(op === Op.checkcast ? FastOp.checkcast : FastOp.instanceof);
    target = yield* resolveClass(thread, from, index);
    if (op === Op.new && !isInstantiable(vm, target))
      throw exception(target === vm.classClass ? "IllegalAccessError" : "InstantiationError", target.binaryName);
  }
  const needed = neededClass(op, target);
  if (needed !== undefined) yield* initialize(thread, needed);
  thread.setResult(link(vm, caller, bci, op, index, target));
  linkAhead(thread, caller, bci);
}

/** The operand's outcome. Undefined if resolving takes Java code or fails, or if `op` may not use the outcome. */
function resolveNow(vm: Runtime, caller: Method, op: Op, index: number): Target | undefined {
  const from = caller.owner;
  if (op <= Op.ldc2_w) {
    const pool = poolOf(from);
    const tag = pool.tag(index);
    if (tag === Tag.String) return vm.strings.literalRoot(pool.text(index));
    if (tag === Tag.Class) return resolveClassNow(vm, from, index)?.mirror;
    return isNumberTag(tag) ? 0 : undefined;
  }
  if (op === Op.invokedynamic) return undefined;
  if (op > Op.invokedynamic) {
    const klass = resolveClassNow(vm, from, index);
    return op === Op.new && klass !== undefined && !isInstantiable(vm, klass) ? undefined : klass;
  }
  const member = resolveMemberNow(vm, from, index);
  return member === undefined || memberError(caller, op, member) !== undefined || needsAdapter(op, member)
    ? undefined
    : member;
}

/** Only the VM makes `Class` objects. */
export const isInstantiable = (vm: Runtime, klass: Klass): boolean =>
  (klass.flags & (Acc.ABSTRACT | Acc.INTERFACE)) === 0 && klass !== vm.classClass;

const memberError = (caller: Method, op: Op, member: Field | Method): JavaException | undefined =>
  op <= Op.putfield ? fieldError(caller, op, member as Field) : invokeError(op, member as Method);

const needsAdapter = (op: Op, member: Field | Method): boolean =>
  op > Op.putfield && isPolymorphic(member as Method) && !isIntrinsicLinker(member.name);

/** The class that the instruction initializes. */
function neededClass(op: Op, target: Target): Klass | undefined {
  if (op === Op.new) return target as Klass;
  return op === Op.getstatic || op === Op.putstatic || op === Op.invokestatic
    ? (target as Field | Method).owner
    : undefined;
}

const isReady = (thread: Thread, needed: Klass | undefined): boolean =>
  needed === undefined || needed.state === ClassState.initialized || needed.initializer === thread;

/**
 * Links the instructions between `start` and the next branch, which spares each a `resolve` message. They are about to
 * run, so the compilers may still assume that a linked instruction has run.
 */
function linkAhead(thread: Thread, caller: Method, start: number): void {
  const { vm } = thread;
  const { bytecode } = caller.code;
  const pool = poolOf(caller.owner);
  let hasCalled = isInvoke(bytecode[start]);
  try {
    for (
      let bci = start + instructionLength(bytecode, start);
      bci < bytecode.length;
      bci += instructionLength(bytecode, bci)
    ) {
      const op: Op = bytecode[bci];
      if (op < Op.ifeq && (op < Op.ldc || op > Op.ldc2_w)) continue;
      if (op === Op.newarray || op === Op.arraylength) continue;
      if (!(op === Op.ldc || hasSite(op)) || vm.arena.u8[caller.bytecode + bci] !== op) return;
      const index = constantIndex(bytecode, bci);
      // A call may intern a string of its own with a literal's text, and the literal is then that string.
      if (hasCalled && op <= Op.ldc_w && pool.tag(index) === Tag.String && !vm.strings.literals.has(pool.text(index)))
        return;
      const target = resolveNow(vm, caller, op, index);
      if (target === undefined || !isReady(thread, neededClass(op, target))) return;
      link(vm, caller, bci, op, index, target);
      hasCalled ||= isInvoke(op);
    }
  } catch (error) {
    // The instruction will meet the error again when it runs.
    if (!(error instanceof JavaException || error instanceof SpaceExhausted)) throw error;
  }
}

/**
 * Fills in the cache entry. Any class that the instruction needs must be initialized, or be initializing on this
 * thread.
 */
function link(vm: Runtime, caller: Method, bci: number, op: Op, index: number, target: Target): FastOp {
  const { arena } = vm;
  const at = caller.bytecode + bci;
  const site = siteAddress(arena, caller.cache, at, op);
  let fast: FastOp;
  if (op <= Op.ldc2_w) fast = linkConstant(vm, op, site, poolOf(caller.owner), index, target as Root);
  else if (op <= Op.putfield) fast = linkField(vm, op, target as Field, at, site);
  else if (op > Op.invokedynamic) fast = linkType(vm, op, site, target as Klass);
  else if (target instanceof Adapter) {
    linkAdapter(vm, site, caller, index, target);
    fast = op === Op.invokedynamic ? FastOp.invokedynamic : FastOp.invokehandle;
  } else fast = linkInvoke(vm, op, site, caller.owner, index, target as Method);

  const needed = neededClass(op, target);
  if (needed === undefined || needed.state === ClassState.initialized) arena.u8[at] = fast;
  else {
    // Other threads must still wait for the class, so the instruction stays slow for all but its initializer.
    arena.setInt(site + SiteLayout.klass, needed.address);
    arena.u8[site + SiteLayout.guardedOpcode] = fast;
  }
  return fast;
}

const topOperand = ({ vm, exitFrame }: Thread): Ref => vm.arena.ref(exitFrame + FrameLayout.senderSp);

function linkField({ arena }: Runtime, op: Op, { type, offset }: Field, at: Address, site: CacheEntry): FastOp {
  if (op === Op.getstatic || op === Op.putstatic) {
    arena.setInt(site + SiteLayout.target, offset);
    return op === Op.getstatic ? loadOpcode(type, true) : storeOpcode(type, true);
  }
  const fast = op === Op.getfield ? loadOpcode(type, false) : storeOpcode(type, false);
  // Another thread may have linked the instruction while this thread loaded the class.
  if (arena.u8[at] !== op) return fast;
  if (fast === FastOp.getfield_32 && arena.u8[at + 1] === FOLLOWS_ALOAD_0)
    arena.u8[at - 1] = FastOp.aload_0_getfield_32;
  arena.view.setUint16(at + 1, offset, true);
  return fast;
}

/** How a call finds the method to run. */
export interface Binding {
  /** What the call dispatches on: the resolved method, or a selector that stands for it. */
  readonly resolved: Method;
  /** Undefined if the target depends on the receiver. */
  readonly target: Method | undefined;
  /** How to find the target otherwise: in the vtable, or by searching. */
  readonly usesVtable: boolean;
}

/** How `op` calls the `method` that entry `index` resolved to, or why it cannot. */
export function bind(vm: Runtime, op: Op, from: Klass, index: number, method: Method): Binding | JavaException {
  const pool = poolOf(from);
  const named = resolveClassNow(vm, from, pool.first(index)) as Klass;
  const { owner } = method;
  // The verifier takes any object for an interface, so a program's calls check their receivers. The library's need not.
  const isChecked = from.needsVerification && !from.loader.isTrusted;
  let resolved = method;
  let target: Method | undefined;
  if (isPolymorphic(method)) target = linkerMethod(vm, method.name, pool.memberDescriptor(index));
  else if (op === Op.invokespecial) {
    const selected = selectSpecial(from, named, method);
    if (selected instanceof JavaException) return selected;
    if (isChecked && from.isInterface && method.name !== "<init>") resolved = selectorFor(from, op, selected);
    else target = selected;
  } else if (isChecked && named !== owner && (named.isInterface || owner.isInterface))
    resolved = selectorFor(named.isInterface ? named : owner, op, method);
  // A private interface method still has to check that its receiver implements the interface.
  else if (method.isStatic || (method.isFinal && !owner.isInterface)) target = method;
  return { resolved, target, usesVtable: target === undefined && op === Op.invokevirtual && !owner.isInterface };
}

function linkInvoke(vm: Runtime, op: Op, site: CacheEntry, from: Klass, index: number, method: Method): FastOp {
  const { arena } = vm;
  const binding = bind(vm, op, from, index, method);
  if (binding instanceof JavaException) throw binding;
  const { resolved, target, usesVtable } = binding;
  arena.setInt(site + SiteLayout.target, usesVtable ? method.vtableOffset : vm.recordOf(target ?? resolved));
  arena.u8[site + SiteLayout.argumentSlots] = (target ?? method).argumentSlots;
  arena.u8[site + SiteLayout.resultKind] = (target ?? method).resultKind;
  if (op === Op.invokestatic) return FastOp.invokestatic;
  if (op === Op.invokeinterface) return target === undefined ? FastOp.invokeinterface : FastOp.invokeinterface_direct;
  return target !== undefined
    ? FastOp.invokedirect
    : usesVtable
      ? FastOp.invokevirtual
      : FastOp.invokevirtual_by_search;
}

function linkAdapter(
  vm: Runtime,
  site: CacheEntry,
  caller: Method,
  index: number,
  { method, appendix }: Adapter,
): void {
  const { arena } = vm;
  arena.setInt(site + SiteLayout.target, vm.recordOf(method));
  arena.setInt(site + SiteLayout.extra, appendix);
  arena.u8[site + SiteLayout.argumentSlots] = method.argumentSlots;
  arena.u8[site + SiteLayout.resultKind] = kindOf(caller.file.pool.signature(index).returnType);
}

function linkType(vm: Runtime, op: Op, site: CacheEntry, klass: Klass): FastOp {
  vm.arena.setInt(site + SiteLayout.target, (op === Op.anewarray ? arrayClassOf(vm, klass) : klass).address);
  if (op === Op.anewarray) return FastOp.anewarray;
  if (op === Op.multianewarray) return FastOp.multianewarray;
  if (op !== Op.new) return op === Op.checkcast ? FastOp.checkcast : FastOp.instanceof;
  vm.arena.setInt(site + SiteLayout.extra, klass.instanceSize);
  return FastOp.new;
}

function linkConstant(vm: Runtime, op: Op, site: CacheEntry, pool: ConstantPool, index: number, root: Root): FastOp {
  const { arena } = vm;
  const kind = constantKind(pool, index);
  if (kind === Kind.reference) {
    arena.setInt(site + SiteLayout.target, root);
    return op === Op.ldc ? FastOp.ldc_reference : FastOp.ldc_w_reference;
  }
  if (pool.tag(index) === Tag.Dynamic) {
    const boxed = vm.objects.unbox(vm.root(root));
    if (boxed !== undefined) writeSlot(arena, boxed.type, site + SiteLayout.target, boxed.value);
  } else {
    arena.setInt(site + SiteLayout.target, isWide(kind) ? pool.lowInt(index) : pool.int(index));
    arena.setInt(site + SiteLayout.extra, pool.int(index));
  }
  return op === Op.ldc2_w ? FastOp.ldc2_w : op === Op.ldc ? FastOp.ldc_32 : FastOp.ldc_w_32;
}
