// Links one instruction: checks what its opcode demands, fills in its cache entry and gives it a fast opcode.
import { constantIndex, constantKind } from "../classfile/bytecode.ts";
import { Tag } from "../classfile/constant-pool.ts";
import { BasicType, isWide, Kind, kindOf } from "../classfile/descriptor.ts";
import { Op } from "../classfile/opcodes.ts";
import { type Address, NULL, type Ref } from "../heap/layout.ts";
import { arrayClassOf } from "./class-builder.ts";
import {
  type Adapter,
  isIntrinsicLinker,
  linkCallSite,
  linkerMethod,
  linkPolymorphic,
  resolveConstant,
} from "./dynamic-linking.ts";
import { exception, type JavaException } from "./exceptions.ts";
import { FastOp, loadVariant, storeVariant } from "./fast-opcodes.ts";
import type { Field } from "./field.ts";
import { initialize } from "./initialization.ts";
import type { Klass } from "./klass.ts";
import { FrameLayout, SiteLayout } from "./layout.ts";
import type { Method } from "./method.ts";
import { isPolymorphic, poolOf, resolveClass, resolveClassNow, resolveMember, resolveMemberNow } from "./resolution.ts";
import { FOLLOWS_ALOAD_0, siteAddress } from "./rewriter.ts";
import type { Runtime } from "./runtime.ts";
import { selectSpecial } from "./selection.ts";
import type { Steps, Thread } from "./thread.ts";
import { writeSlot } from "./values.ts";

/** An instance size that no inline allocation can meet, for classes whose instances the finalizer must learn of. */
export const NEVER_INLINE = 0x4000_0000;

/** Why `op` in `caller` may not use the resolved `field`, if it may not. */
export function fieldError(caller: Method, op: Op, field: Field): JavaException | undefined {
  const isStatic = op === Op.getstatic || op === Op.putstatic;
  const isFinalWrite = field.isFinal && (op === Op.putstatic || op === Op.putfield);
  if (field.isStatic === isStatic && !isFinalWrite) return undefined;
  const what = `${isStatic ? "static" : "non-static"} ${field.isStatic === isStatic ? "final " : ""}field ${field.owner.binaryName}.${field.name}`;
  if (field.isStatic !== isStatic) return exception("IncompatibleClassChangeError", `Expected ${what}`);
  if (field.owner !== caller.owner) {
    return exception(
      "IllegalAccessError",
      `Update to ${what} attempted from a different class (${caller.owner.binaryName}) than the field's declaring class`,
    );
  }
  const initializer = isStatic ? "<clinit>" : "<init>";
  if (caller.name === initializer || caller.file.majorVersion < 53) return undefined;
  return exception(
    "IllegalAccessError",
    `Update to ${what} attempted from a different method (${caller.name}) than the initializer method ${initializer} `,
  );
}

/** Why `op` may not call the resolved `method`, if it may not. */
export function invokeError(op: Op, method: Method): JavaException | undefined {
  if (method.isStatic === (op === Op.invokestatic)) return undefined;
  const expected =
    op === Op.invokestatic
      ? "Expected static"
      : op === Op.invokevirtual
        ? "Expecting non-static"
        : "Expected instance not static";
  return exception("IncompatibleClassChangeError", `${expected} method '${method.sourceName}'`);
}

/** Links the instruction at `bci`, and answers the `resolve` message with the opcode to run. */
export function* quicken(thread: Thread, caller: Method, bci: number): Steps {
  const { vm } = thread;
  const { arena } = vm;
  const from = caller.owner;
  const { bytecode } = caller.code;
  const op: Op = bytecode[bci];
  const index = constantIndex(bytecode, bci);
  const at = caller.bytecode + bci;
  const site = siteAddress(arena, caller.cache, at, op);
  let fast: FastOp;
  let needed: Klass | undefined;

  if (op >= Op.getstatic && op <= Op.putfield) {
    const field = (resolveMemberNow(vm, from, index) ?? (yield* resolveMember(thread, from, index))) as Field;
    const error = fieldError(caller, op, field);
    if (error !== undefined) throw error;
    fast = linkField(vm, op, field, at, site);
    if (field.isStatic) needed = field.owner;
  } else if (op === Op.invokedynamic) {
    linkAdapter(vm, site, caller, index, yield* linkCallSite(thread, caller, bci, index));
    fast = FastOp.invokedynamic;
  } else if (op >= Op.invokevirtual && op <= Op.invokeinterface) {
    const isDirect = op === Op.invokestatic || op === Op.invokespecial;
    const method = (resolveMemberNow(vm, from, index) ??
      (yield* resolveMember(thread, from, index, isDirect))) as Method;
    const error = invokeError(op, method);
    if (error !== undefined) throw error;
    if (isPolymorphic(method) && !isIntrinsicLinker(method.name)) {
      linkAdapter(vm, site, caller, index, yield* linkPolymorphic(thread, from, index, method));
      fast = FastOp.invokehandle;
    } else fast = linkInvoke(vm, op, site, from, index, method);
    if (method.isStatic) needed = method.owner;
  } else if (op <= Op.ldc2_w) {
    fast = yield* linkConstant(thread, op, site, from, index);
  } else {
    const known = resolveClassNow(vm, from, index);
    // A test of null does not resolve its class (JVMS 6.5), so the instruction runs once and stays unlinked.
    if (known === undefined && (op === Op.checkcast || op === Op.instanceof) && topOperand(thread) === NULL)
      return thread.setResult(op === Op.checkcast ? FastOp.checkcast : FastOp.instanceof);
    const klass = known ?? (yield* resolveClass(thread, from, index));
    fast = linkType(vm, op, site, klass);
    if (op === Op.new) needed = klass;
  }

  if (needed !== undefined && !needed.isInitialized) yield* initialize(thread, needed);
  if (needed === undefined || needed.isInitialized) arena.u8[at] = fast;
  else {
    // Other threads must still wait for the class, so the instruction stays slow for all but its initializer.
    arena.setInt(site + SiteLayout.klass, needed.address);
    arena.u8[site + SiteLayout.guardedOpcode] = fast;
  }
  thread.setResult(fast);
}

const topOperand = ({ vm, exitFrame }: Thread): Ref => vm.arena.ref(exitFrame + FrameLayout.senderSp);

function linkField({ arena }: Runtime, op: Op, { type, offset }: Field, at: Address, site: Address): FastOp {
  if (op === Op.getstatic || op === Op.putstatic) {
    arena.setInt(site + SiteLayout.target, offset);
    return op === Op.getstatic
      ? FastOp.getstatic_byte + loadVariant(type)
      : FastOp.putstatic_boolean + storeVariant(type);
  }
  let fast =
    op === Op.getfield ? FastOp.getfield_byte + loadVariant(type) : FastOp.putfield_boolean + storeVariant(type);
  if (op === Op.putfield && type === BasicType.reference) fast = FastOp.putfield_reference;
  // Another thread may have linked it while this one loaded the class.
  if (arena.u8[at] !== op) return fast;
  if (fast === FastOp.getfield_32 && arena.u8[at + 1] === FOLLOWS_ALOAD_0)
    arena.u8[at - 1] = FastOp.aload_0_getfield_32;
  arena.view.setUint16(at + 1, offset, true);
  return fast;
}

/** The one method that `op` can run for the resolved `method`, unless that depends on the receiver. */
export function boundTarget(vm: Runtime, op: Op, from: Klass, index: number, method: Method): Method | undefined {
  const pool = poolOf(from);
  if (isPolymorphic(method)) return linkerMethod(vm, method.name, pool.memberDescriptor(index));
  if (op === Op.invokespecial)
    return selectSpecial(from, resolveClassNow(vm, from, pool.first(index)) as Klass, method);
  // A private interface method still has to check that its receiver implements the interface.
  return method.isStatic || (method.isFinal && !method.owner.isInterface) ? method : undefined;
}

function linkInvoke(vm: Runtime, op: Op, site: Address, from: Klass, index: number, method: Method): FastOp {
  const { arena } = vm;
  const target = boundTarget(vm, op, from, index, method);
  const usesVtable = target === undefined && op === Op.invokevirtual && !method.owner.isInterface;
  arena.setInt(site + SiteLayout.target, usesVtable ? method.vtableOffset : vm.recordOf(target ?? method));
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

function linkAdapter(vm: Runtime, site: Address, caller: Method, index: number, { method, appendix }: Adapter): void {
  const { arena } = vm;
  arena.setInt(site + SiteLayout.target, vm.recordOf(method));
  arena.setInt(site + SiteLayout.extra, appendix);
  arena.u8[site + SiteLayout.argumentSlots] = method.argumentSlots;
  arena.u8[site + SiteLayout.resultKind] = kindOf(caller.file.pool.signature(index).returnType);
}

function linkType(vm: Runtime, op: Op, site: Address, klass: Klass): FastOp {
  vm.arena.setInt(site + SiteLayout.target, (op === Op.anewarray ? arrayClassOf(vm, klass) : klass).address);
  if (op === Op.anewarray) return FastOp.anewarray;
  if (op === Op.multianewarray) return FastOp.multianewarray;
  if (op !== Op.new) return op === Op.checkcast ? FastOp.checkcast : FastOp.instanceof;
  if (klass.isAbstract || klass.isInterface) throw exception("InstantiationError", klass.binaryName);
  vm.arena.setInt(site + SiteLayout.extra, klass.hasFinalizer ? NEVER_INLINE : klass.instanceSize);
  return FastOp.new;
}

function* linkConstant(thread: Thread, op: Op, site: Address, from: Klass, index: number): Steps<FastOp> {
  const { vm } = thread;
  const { arena } = vm;
  const pool = poolOf(from);
  const kind = constantKind(pool, index);
  if (kind === Kind.reference) {
    arena.setInt(site + SiteLayout.target, yield* resolveConstant(thread, from, index));
    return op === Op.ldc ? FastOp.ldc_reference : FastOp.ldc_w_reference;
  }
  if (pool.tag(index) === Tag.Dynamic) {
    const boxed = vm.objects.unbox(vm.root(yield* resolveConstant(thread, from, index)));
    if (boxed !== undefined) writeSlot(arena, boxed.type, site + SiteLayout.target, boxed.value);
  } else {
    arena.setInt(site + SiteLayout.target, isWide(kind) ? pool.lowInt(index) : pool.int(index));
    arena.setInt(site + SiteLayout.extra, pool.int(index));
  }
  return op === Op.ldc2_w ? FastOp.ldc2_w : op === Op.ldc ? FastOp.ldc_32 : FastOp.ldc_w_32;
}
