// The five invokes, and which of them to inline.
import { instructionLength, isConditionalBranch } from "../classfile/bytecode.ts";
import { Kind, slotsOf } from "../classfile/descriptor.ts";
import { Op } from "../classfile/opcodes.ts";
import { at, Cond, D, field, Reg, resultRegister, SCRATCH } from "../cpu/x86/operands.ts";
import { COMPILED, layOutArguments } from "../cpu/x86/x64/conventions.ts";
import { INTRINSICS, supportsIntrinsic } from "../cpu/x86/x64/intrinsics.ts";
import { ParallelMoves } from "../cpu/x86/x64/moves.ts";
import { ObjectLayout } from "../heap/layout.ts";
import { canOverflow, type Intrinsic, intrinsicOf } from "../jit/intrinsics.ts";
import { type Call, callAt } from "../jit/linkage.ts";
import { Flag, homeOf, isConstant, payloadOf } from "../jit/locations.ts";
import { receiversAt } from "../jit/profile.ts";
import { callDirectly, dispatch } from "../jit/sequences.ts";
import { SiteKind } from "../jit/sites.ts";
import { Hint, type Method } from "../runtime/classes/method.ts";
import { isObjectInit } from "../runtime/classes/method-records.ts";
import { selectMethod } from "../runtime/linking/selection.ts";
import type { Compilation } from "./compilation.ts";
import { hasRegister } from "./virtual-stack.ts";

/** The longest bytecode that is inlined, by the depth of its caller. */
const INLINE_SIZES: readonly number[] = [35, 30, 20, 12, 6, 6];
/** A compilation that has taken in this much bytecode inlines only accessors. */
const INLINE_BUDGET = 2000;
const ACCESSOR_SIZE = 6;

/** Only a method that has no loop, switch, lock or handler. */
function canInline({ scope, builder }: Compilation, callee: Method): boolean {
  if (!callee.hasCode || callee.isSynchronized || callee.record === 0 || scope.depth >= INLINE_SIZES.length)
    return false;
  const { bytecode, handlers } = callee.code;
  const { entryPoints, directives } = builder.jit;
  const hasRoom = builder.size <= INLINE_BUDGET;
  const isSmall = bytecode.length <= (hasRoom ? INLINE_SIZES[scope.depth] : ACCESSOR_SIZE);
  if (!isSmall && !(hasRoom && directives.says("inline", callee))) return false;
  if (handlers.length > 0 || scope.count(callee) > 0) return false;
  for (let bci = 0; bci < bytecode.length; bci += instructionLength(bytecode, bci)) {
    const op = bytecode[bci];
    if ((isConditionalBranch(op) || op === Op.goto) && (bytecode[bci + 1] !== 0 || bytecode[bci + 2] === 0))
      return false;
    if ((op >= Op.jsr && op <= Op.lookupswitch) || op === Op.monitorenter || op === Op.monitorexit || op >= Op.goto_w)
      return false;
  }
  return !entryPoints.routines.has(callee) && directives.mayInline(callee) && !callee.has(Hint.dontInline);
}

export function invoke(c: Compilation, op: Op): void {
  const { stack, builder } = c;
  const call = c.link(callAt);
  if (call === undefined) return;
  const { resolved } = call;
  const base = stack.top - (call.target ?? resolved).argumentSlots + (call.appendix === 0 ? 0 : 1);
  if (op === Op.invokestatic) c.needInitialized(resolved.owner);
  else if (op !== Op.invokedynamic) c.checkNonNull(base);
  const target = call.target ?? builder.onlyTarget(call.named, resolved) ?? guessTarget(c, call, base);
  if (call.appendix !== 0) c.pushConstant(Kind.reference, call.appendix);
  const intrinsic = target && intrinsicOf(target);
  if (
    target !== undefined &&
    intrinsic !== undefined &&
    !canOverflow(intrinsic) &&
    supportsIntrinsic(c.asm.features, intrinsic)
  )
    emitIntrinsic(c, intrinsic, target, base);
  else if (isObjectInit(resolved) && !builder.mayConstructFinalizable(c.scope.method)) stack.popTo(base);
  else if (target !== undefined && canInline(c, target)) c.inline(target, base);
  else emitCall(c, call, target, base);
}

/** If the call has only met one class, and that one's method is small, checks for the class. */
function guessTarget(c: Compilation, { entry, resolved }: Call, receiver: number): Method | undefined {
  const classes = receiversAt(c.vm, entry);
  if (classes.length !== 1) return undefined;
  const target = selectMethod(c.vm, classes[0], resolved);
  if (!canInline(c, target)) return undefined;
  c.asm.cmpImm(D, field(c.stack.use(receiver), ObjectLayout.klass), classes[0].address);
  c.asm.jumpIf(Cond.notEqual, c.trap());
  return target;
}

function emitIntrinsic(
  c: Compilation,
  intrinsic: Intrinsic,
  { argumentKinds, resultKind }: Method,
  base: number,
): void {
  const { stack } = c;
  const first = argumentKinds.length > 0 ? stack.use(base) : Reg.none;
  const second = argumentKinds.length > 1 ? stack.use(base + slotsOf(argumentKinds[0])) : Reg.none;
  stack.popTo(base);
  const result = first === Reg.none ? stack.allocate(resultKind) : stack.resultFor(resultKind, first);
  INTRINSICS[intrinsic](c.asm, argumentKinds[0], result, first, second);
  stack.pushRegister(resultKind, result, resultKind === Kind.reference ? Flag.nonNull : 0);
}

function emitCall(c: Compilation, call: Call, target: Method | undefined, base: number): void {
  const { asm, stack, builder } = c;
  const layout = layOutArguments(COMPILED, (target ?? call.resolved).argumentKinds);
  const moves = new ParallelMoves();
  builder.outgoingBytes = Math.max(builder.outgoingBytes, layout.stackBytes);
  stack.saveBelow(base);
  for (const { kind, local, register, stackOffset } of layout.arguments) {
    const owner = stack.ownerOf(base + local);
    const item = stack.items[owner];
    if (register !== Reg.none) {
      if (!isConstant(item))
        moves.add(kind, register, hasRegister(item) ? payloadOf(item) : homeOf(c.lockCount, owner));
    } else if (isConstant(item)) builder.storeConstant(at(Reg.rsp, stackOffset), item);
    else {
      if (!hasRegister(item)) c.load(kind, SCRATCH, owner);
      asm.save(kind, at(Reg.rsp, stackOffset), hasRegister(item) ? payloadOf(item) : SCRATCH);
    }
  }
  moves.emit(asm);
  for (const { local, register } of layout.arguments) {
    const item = stack.items[base + local];
    if (register !== Reg.none && isConstant(item)) builder.loadConstant(register, item);
  }
  stack.popTo(base);
  stack.forgetRegisters();
  if (target === undefined) dispatch(builder, call, COMPILED.integers[0], c.settings.profiles);
  else callDirectly(builder, target);
  builder.site(SiteKind.call, c.state());
  if (call.resultKind !== Kind.none) stack.pushRegister(call.resultKind, resultRegister(call.resultKind));
}
