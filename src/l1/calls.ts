// The five invokes, and which of them to inline.
import { instructionLength, isConditionalBranch } from "../classfile/bytecode.ts";
import { Kind, slotsOf } from "../classfile/descriptor.ts";
import { Op } from "../classfile/opcodes.ts";
import { canOverflow, type Intrinsic, intrinsicOf } from "../jit/intrinsics.ts";
import { type Call, callAt } from "../jit/linkage.ts";
import { Flag, isConstant, NO_REGISTER, payloadOf } from "../jit/locations.ts";
import { ParallelMoves } from "../jit/moves.ts";
import { receiversAt } from "../jit/profile.ts";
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

/** Subroutines, switches, locks and far jumps. */
function barsInlining(op: Op): boolean {
  // biome-ignore format: a table.
  switch (op) {
    case Op.jsr: case Op.jsr_w: case Op.ret: case Op.goto_w:
    case Op.tableswitch: case Op.lookupswitch:
    case Op.monitorenter: case Op.monitorexit: return true;
    default: return false;
  }
}

/** L1 inlines only a small method that has no loop, switch, lock or handler. */
function canInline({ scope, builder }: Compilation, callee: Method): boolean {
  if (!callee.hasCode || callee.isSynchronized || callee.record === 0 || scope.depth >= INLINE_SIZES.length)
    return false;
  const { bytecode, handlers } = callee.code;
  const { target, directives } = builder.jit;
  const hasRoom = builder.size <= INLINE_BUDGET;
  const isSmall = bytecode.length <= (hasRoom ? INLINE_SIZES[scope.depth] : ACCESSOR_SIZE);
  if (!isSmall && !(hasRoom && directives.says("inline", callee))) return false;
  if (handlers.length > 0 || scope.count(callee) > 0) return false;
  for (let bci = 0; bci < bytecode.length; bci += instructionLength(bytecode, bci)) {
    const op = bytecode[bci];
    // A branch must lead forward, by less than 256 bytes.
    if ((isConditionalBranch(op) || op === Op.goto) && (bytecode[bci + 1] !== 0 || bytecode[bci + 2] === 0))
      return false;
    if (barsInlining(op)) return false;
  }
  return !target.routines.has(callee) && directives.mayInline(callee) && !callee.has(Hint.dontInline);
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
  if (target !== undefined && intrinsic !== undefined && !canOverflow(intrinsic) && c.emitter.supports(intrinsic))
    emitIntrinsic(c, intrinsic, target, base);
  else if (isObjectInit(resolved) && !builder.mayConstructFinalizable(c.scope.method)) stack.popTo(base);
  else if (target !== undefined && canInline(c, target)) c.inline(target, base);
  else emitCall(c, call, target, base);
}

/** If the call has only met one class, and that class's method is small, checks for the class. */
function guessTarget(c: Compilation, { entry, resolved }: Call, receiver: number): Method | undefined {
  const classes = receiversAt(c.vm, entry);
  if (classes.length !== 1) return undefined;
  const target = selectMethod(c.vm, classes[0], resolved);
  if (!canInline(c, target)) return undefined;
  c.emitter.checkClass(c.stack.use(receiver), classes[0], c.trap());
  return target;
}

function emitIntrinsic(
  c: Compilation,
  intrinsic: Intrinsic,
  { argumentKinds, resultKind }: Method,
  base: number,
): void {
  const { stack } = c;
  const first = argumentKinds.length > 0 ? stack.use(base) : NO_REGISTER;
  const second = argumentKinds.length > 1 ? stack.use(base + slotsOf(argumentKinds[0])) : NO_REGISTER;
  stack.popTo(base);
  const result = first === NO_REGISTER ? stack.allocate(resultKind) : stack.resultFor(resultKind, first);
  c.emitter.intrinsic(intrinsic, argumentKinds[0], result, first, second);
  stack.pushRegister(resultKind, result, resultKind === Kind.reference ? Flag.nonNull : 0);
}

function emitCall(c: Compilation, call: Call, target: Method | undefined, base: number): void {
  const { emitter, stack, builder, convention } = c;
  const layout = convention.layOutArguments((target ?? call.resolved).argumentKinds);
  const moves = new ParallelMoves();
  builder.outgoingBytes = Math.max(builder.outgoingBytes, layout.stackBytes);
  stack.saveBelow(base);
  for (const { kind, local, register, stackOffset } of layout.arguments) {
    const owner = stack.ownerOf(base + local);
    const item = stack.items[owner];
    if (isConstant(item)) {
      if (register === NO_REGISTER) emitter.passConstant(stackOffset, item);
      continue;
    }
    const from = hasRegister(item) ? payloadOf(item) : stack.home(owner);
    if (register === NO_REGISTER) emitter.passArgument(kind, stackOffset, from);
    else moves.add(kind, register, from);
  }
  moves.emit(emitter);
  for (const { local, register } of layout.arguments) {
    const item = stack.items[base + local];
    if (register !== NO_REGISTER && isConstant(item)) emitter.copyConstant(register, item);
  }
  stack.popTo(base);
  stack.forgetRegisters();
  if (target === undefined) emitter.dispatch(call, c.settings.profiles);
  else emitter.callDirectly(target);
  builder.site(SiteKind.call, c.state());
  if (call.resultKind !== Kind.none) stack.pushRegister(call.resultKind, convention.resultRegister(call.resultKind));
}
