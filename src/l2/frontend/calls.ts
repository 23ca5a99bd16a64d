// The five invokes: finding their targets, and deciding which to inline.

import { Kind } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import { Condition } from "../../jit/conditions.ts";
import { Use } from "../../jit/dependencies.ts";
import { type Call, callAt } from "../../jit/linkage.ts";
import { receiversAt } from "../../jit/profile.ts";
import { Scope } from "../../jit/scope.ts";
import { SiteKind } from "../../jit/sites.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import { Hint, type Method } from "../../runtime/classes/method.ts";
import { handleLayoutOf, isObjectInit, kindOfMethod } from "../../runtime/classes/method-records.ts";
import { isLinkerKind, MethodKind } from "../../runtime/layout.ts";
import { selectMethod } from "../../runtime/linking/selection.ts";
import type { NativeInterface } from "../../runtime/native-interface.ts";
import type { Node } from "../ir/nodes.ts";
import { comparing, Opcode } from "../ir/opcodes.ts";
import { exactTypeOf, isNull } from "../ir/simplify.ts";
import { catchFromCall } from "./exceptions.ts";
import { stepsFrom } from "./flow.ts";
import { declaredType } from "./known-values.ts";
import { instanceOf } from "./objects.ts";
import { substitute } from "./substitutions.ts";
import { Path, type Translation } from "./translation.ts";

/** In bytes of bytecode: the callees that are inlined anywhere, in most places, and where the call is frequent. */
const TRIVIAL_SIZE = 8;
const SMALL_SIZE = 35;
const HOT_SIZE = 325;
/** For each run of the method that is being compiled. */
const RARE = 0.02;
const FREQUENT = 0.25;
/** How much bytecode one compilation takes in before it stops inlining larger methods, small ones, and any. */
const HOT_BUDGET = 1500;
const SMALL_BUDGET = 3000;
const TOTAL_BUDGET = 10_000;
/** An access of a memory segment is hundreds of bytes that fold to a few nodes, so this share of them is not counted. */
const SEGMENT_REBATE = 7 / 8;
/** A callee whose own code is longer than this gains little from a copy. */
const LARGE_CODE = 2500;
const MAX_DEPTH = 15;
const MAX_FORCED_DEPTH = 50;

/** One call, on its way to being translated. */
interface Invocation {
  readonly call: Call;
  readonly args: Node[];
  /** The caller's slots below the arguments. */
  readonly base: number;
}

/** The paths that come back from the call, each with its result pushed. */
export function invoke(t: Translation, op: Op): Path[] {
  const call = t.link(callAt);
  if (call === undefined) return [];
  const { slots } = t.path;
  const base = slots.length - (call.target ?? call.resolved).argumentSlots + (call.appendix === 0 ? 0 : 1);
  if (op === Op.invokestatic) t.needInitialized(call.resolved.owner);
  else if (op !== Op.invokedynamic) t.nonNull(slots[base] as Node);
  const args = slots.slice(base).filter((value) => value !== undefined);
  if (call.appendix !== 0) args.push(t.graph.constant(Kind.reference, call.appendix));
  const invocation = { call: throughHandle(t, call, args), args, base };
  const target = invocation.call.target ?? provenTarget(t, invocation.call, args[0]);
  return target === undefined ? guessTargets(t, invocation) : callTarget(t, invocation, target);
}

/** The call that a method-handle linker makes, if its handle or member is a constant. This may change `args`. */
function throughHandle(t: Translation, call: Call, args: Node[]): Call {
  const { vm } = t;
  const kind = call.target?.info === undefined && call.target !== undefined ? kindOfMethod(call.target) : undefined;
  if (kind === undefined || !isLinkerKind(kind)) return call;
  const holder = args[kind === MethodKind.invoke_basic ? 0 : args.length - 1].origin;
  if (!holder.isConstant || isNull(holder)) return call;
  if (kind === MethodKind.link_to_native) {
    const { targetOffset } = (vm.nativeInterface as NativeInterface).foreign;
    const target = vm.methodAt(vm.arena.methodRecord(t.graph.objectOf(holder) + targetOffset));
    args.pop();
    return { ...call, resolved: target, target, entry: 0 };
  }
  const { form, vmentry, vmtarget } = handleLayoutOf(vm);
  let member = t.graph.objectOf(holder);
  if (kind === MethodKind.invoke_basic) member = vm.arena.ref(vm.arena.ref(member + form) + vmentry);
  if (member === 0) return call;
  const resolved = vm.methodAt(vm.arena.methodRecord(member + vmtarget));
  if (resolved.info === undefined || resolved.resultKind !== call.resultKind) return call;
  if (kind !== MethodKind.invoke_basic) args.pop();
  if (!resolved.isStatic) args[0] = t.nonNull(args[0]);
  const target = kind === MethodKind.link_to_dispatch ? undefined : resolved;
  return { ...call, resolved, target, named: resolved.owner, usesVtable: !resolved.owner.isInterface, entry: 0 };
}

function provenTarget(t: Translation, { resolved, named }: Call, receiver: Node): Method | undefined {
  const { vm, unit } = t;
  const exactType = exactTypeOf(receiver);
  if (exactType !== undefined) return selectMethod(vm, exactType, resolved);
  if (resolved.standsFor?.op === Op.invokespecial) {
    // In an interface, `invokespecial` has one target but must check its receiver.
    t.guard(Condition.notEqual, instanceOf(t, receiver, resolved.owner, 0), t.graph.int(0));
    return resolved.standsFor.method;
  }
  const { type } = receiver;
  return unit.builder.onlyTarget(
    type !== undefined && !type.isInterface && type.isSubclassOf(named) ? type : named,
    resolved,
  );
}

/** Checks for the one or two classes that the call has met. */
function guessTargets(t: Translation, invocation: Invocation): Path[] {
  const { vm, graph } = t;
  const { call, args } = invocation;
  const receiver = args[0];
  const classes =
    call.entry === 0 ? [] : receiversAt(vm, call.entry).filter((klass) => klass.isSubtypeOf(receiver.type ?? klass));
  if (classes.length === 0 || !t.unit.settings.prunes) {
    t.unit.settings.observer?.considered(t.scope, t.bci, call.resolved, false, "no likely class for the receiver");
    return emitCall(t, invocation, undefined);
  }
  const callOn = (object: Node, klass: Klass): Path[] => {
    object.type = klass;
    object.isExact = true;
    return callTarget(t, { ...invocation, args: [object, ...args.slice(1)] }, selectMethod(vm, klass, call.resolved));
  };
  const returned: Path[] = [];
  if (classes.length === 2) {
    const { path } = t;
    const actual = t.add(graph.node(Opcode.classOf, Kind.int, [receiver]));
    t.emit(Opcode.branch, Kind.none, [actual, graph.klass(classes[1])], comparing(Condition.equal));
    const [matching, other] = [path.fork(graph, 0.5), path.fork(graph, 0.5)];
    t.goOn(matching);
    returned.push(...callOn(t.refine(matching, receiver, undefined), classes[1]));
    t.goOn(other);
  }
  const check = graph.node(Opcode.checkClass, Kind.reference, [receiver], classes[0]).knowAs(receiver);
  return [...callOn(t.learn(t.check(check, SiteKind.uncommon)), classes[0]), ...returned];
}

function callTarget(t: Translation, invocation: Invocation, target: Method): Path[] {
  const { args, base } = invocation;
  const { path, scope, unit } = t;
  if (isObjectInit(target) && !(exactTypeOf(args[0])?.hasFinalizer ?? unit.builder.mayConstructFinalizable(t.method))) {
    unit.settings.observer?.considered(scope, t.bci, target, true, "trivial");
    path.slots.length = base;
    return [path];
  }
  const substitution = substitute(t, target, args);
  if (substitution !== undefined) {
    unit.settings.observer?.considered(scope, t.bci, target, true, "an intrinsic");
    return returnWith(t, base, substitution);
  }
  const objection = objectionTo(t, target);
  unit.settings.observer?.considered(scope, t.bci, target, objection === undefined, objection ?? meritOf(t, target));
  if (objection !== undefined) return emitCall(t, invocation, target);
  const state = t.stateUpTo(base);
  const entry = new Path(path.block, [], path.locks);
  for (const argument of args) entry.push(argument);
  t.graph.dependencies.add(Use.body, target);
  const callee = new Scope(target, scope, t.bci, scope.base + base, path.locks);
  const { rebate } = unit;
  const { size } = unit.builder;
  const { returns, escapes } = unit.inline(callee, state, entry);
  if (isSegmentCode(target)) unit.rebate = rebate + SEGMENT_REBATE * (unit.builder.size - size);
  const resume = ({ block, slots }: Path): Path =>
    new Path(block, [...path.slots.slice(0, base), ...slots], path.locks);
  for (const escaping of escapes) t.throws.push({ path: resume(escaping), exception: escaping.slots[0] as Node });
  return returns.map(resume);
}

const isSegmentCode = ({ owner: { name } }: Method): boolean =>
  name === "jdk/internal/foreign/AbstractMemorySegmentImpl" || name.startsWith("java/lang/invoke/VarHandleSegment");

/** Why a callee that has met no objection is inlined. */
function meritOf({ unit }: Translation, callee: Method): string {
  const size = callee.code.bytecode.length;
  if (size <= TRIVIAL_SIZE) return "trivial";
  if (callee.has(Hint.forceInline) || callee.has(Hint.lambdaForm)) return "the library asks for it";
  if (unit.builder.jit.directives.says("inline", callee)) return "a command asks for it";
  return size <= SMALL_SIZE ? "small" : "frequently called";
}

/** Why `callee` is not to be inlined here, or undefined. */
function objectionTo({ unit, scope, path, vm }: Translation, callee: Method): string | undefined {
  const { builder, capabilities, settings } = unit;
  const { directives } = builder.jit;
  if (!callee.hasCode) return "native method";
  if (capabilities.hasRoutine(callee)) return "has a routine";
  if (!directives.mayInline(callee) || callee.has(Hint.dontInline)) return "not allowed";
  if (callee.has(Hint.changesCurrentThread) && !builder.method.has(Hint.changesCurrentThread))
    return "changes the current thread";
  if (callee.record === 0) return "never executed";
  const spent = builder.size - unit.rebate;
  if (spent > TOTAL_BUDGET || scope.depth >= MAX_FORCED_DEPTH) return "compilation is too large";
  const size = callee.code.bytecode.length;
  const isForced = callee.has(Hint.forceInline) || callee.has(Hint.lambdaForm) || directives.says("inline", callee);
  if (size > TRIVIAL_SIZE && !isForced) {
    const { frequency } = path.block;
    if (scope.depth >= MAX_DEPTH) return "too deep";
    if (frequency < RARE) return "rarely called";
    if (size > (frequency >= FREQUENT ? HOT_SIZE : SMALL_SIZE)) return "too large";
    if (spent > (size > SMALL_SIZE ? HOT_BUDGET : SMALL_BUDGET)) return "compilation is too large";
    if (size > SMALL_SIZE && settings.optimizedSize(callee) > LARGE_CODE) return "already compiled into large code";
  }
  if (scope.count(callee) > 1 && !callee.has(Hint.lambdaForm)) return "recursive";
  const { flow } = callee;
  return flow.hasSubroutines || stepsFrom(vm.arena, callee, flow.blocks[0]) === undefined
    ? "irregular control flow"
    : undefined;
}

function emitCall(t: Translation, { call, args, base }: Invocation, target: Method | undefined): Path[] {
  const { signature, owner } = target ?? call.resolved;
  const catches = t.scope.isLikelyCaught(t.bci);
  const node = t.emit(Opcode.call, call.resultKind, args, {
    call: { ...call, target },
    returnType: signature.returnType,
    catches,
  });
  node.state = t.stateUpTo(base);
  if (node.kind === Kind.reference) node.type = declaredType(t.vm, owner, signature.result);
  if (catches) t.goOn(catchFromCall(t));
  return returnWith(t, base, node);
}

function returnWith({ path }: Translation, base: number, result: Node): Path[] {
  path.slots.length = base;
  if (result.kind !== Kind.none) path.push(result);
  return [path];
}
