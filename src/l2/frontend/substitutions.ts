// Calls of the library that become a node or two.
import { BasicType, Kind, kindOf } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import { ArrayLayout, Global, type Ref, Region } from "../../heap/layout.ts";
import { Condition } from "../../jit/conditions.ts";
import { canOverflow, Intrinsic, intrinsicOf } from "../../jit/intrinsics.ts";
import { Hint, type Method } from "../../runtime/classes/method.ts";
import { isCallPlumbing } from "../../runtime/frames/frames.ts";
import { ReferenceField } from "../../runtime/library/fields.ts";
import type { Node } from "../ir/nodes.ts";
import { comparing, Opcode } from "../ir/opcodes.ts";
import { exactTypeOf, isNull, smallValueOf } from "../ir/simplify.ts";
import { checkCast, instanceOf } from "./objects.ts";
import type { Translation } from "./translation.ts";

/** The node that stands for the call, if there is one. */
export function substitute(t: Translation, target: Method, args: Node[]): Node | undefined {
  if (!target.owner.loader.isBoot) return undefined;
  if (target.owner.name === "jdk/internal/misc/Unsafe")
    return FENCES.includes(target.name) ? fence(t, target) : unsafeAccess(t, target, args.slice(1));
  if (target.owner.name === "java/lang/Thread" && target.name === "onSpinWait") return fence(t, target);
  if (target.owner.name === "java/lang/StringUTF16") return charAccess(t, target, args);
  if (target.owner.name === "jdk/internal/reflect/Reflection" && target.name === "getCallerClass")
    return callerClass(t);
  if (target.name === "get0" && target.owner.name === "java/lang/ref/Reference") return referent(t, target, args[0]);
  if (target.owner === t.vm.classClass) return classQuery(t, target, args);
  const intrinsic = intrinsicOf(target);
  if (intrinsic === undefined || !t.unit.capabilities.supports(intrinsic)) return undefined;
  // Anywhere else the current thread is a constant of the activation, and the node is pure.
  if (intrinsic === Intrinsic.currentThread && t.unit.builder.method.has(Hint.changesCurrentThread)) return undefined;
  const exactType = intrinsic === Intrinsic.getClass ? exactTypeOf(args[0]) : undefined;
  if (exactType !== undefined) return t.graph.mirror(exactType);
  const node = t.emit(Opcode.intrinsic, target.resultKind, args, intrinsic);
  node.isNonNull = node.kind === Kind.reference;
  if (canOverflow(intrinsic)) node.state = t.state;
  return node;
}

function classQuery(t: Translation, { name }: Method, [mirror, argument]: Node[]): Node | undefined {
  const { vm, graph } = t;
  if (!mirror?.isConstant || mirror.type !== vm.classClass) return undefined;
  const klass = vm.klassOfMirror(graph.objectOf(mirror));
  const answer = (truth: boolean): Node => graph.int(truth ? 1 : 0);
  if (name === "isPrimitive") return answer(klass.isPrimitive);
  if (name === "isArray") return answer(klass.element !== undefined);
  if (name === "isInterface") return answer(klass.isInterface);
  if (klass.isPrimitive) return undefined;
  if (name === "isInstance") return instanceOf(t, argument, klass, 0);
  return name === "cast" ? checkCast(t, argument, klass, 0) : undefined;
}

/** The collector may clear a referent at any poll, so the load is not to be moved or shared. */
function referent(t: Translation, { owner }: Method, reference: Node): Node {
  const offset = t.graph.long(BigInt(owner.offsetOf(ReferenceField.referent)));
  return t.emit(Opcode.unsafeLoad, Kind.reference, [reference, offset], {
    type: BasicType.reference,
    isVolatile: true,
  });
}

/** The caller is known if the method that asks has been inlined into it. */
function callerClass({ graph, scope, method }: Translation): Node | undefined {
  let { caller } = scope;
  while (caller !== undefined && isCallPlumbing(caller.method)) caller = caller.caller;
  return caller !== undefined && method.has(Hint.callerSensitive) ? graph.mirror(caller.method.owner) : undefined;
}

/** `StringUTF16.getChar` and `putChar` leave the bounds to their callers. */
function charAccess(t: Translation, { name }: Method, [bytes, index, value]: Node[]): Node | undefined {
  if (name !== "getChar" && name !== "putChar") return undefined;
  const { graph } = t;
  const array = t.nonNull(bytes);
  const distance = t.arithmetic(Op.lshl, Kind.long, [t.arithmetic(Op.i2l, Kind.long, [index]), graph.int(1)]);
  const offset = t.arithmetic(Op.ladd, Kind.long, [distance, graph.long(BigInt(ArrayLayout.elements))]);
  const access = { type: BasicType.char, isVolatile: false };
  return value === undefined
    ? t.emit(Opcode.unsafeLoad, Kind.int, [array, offset], access)
    : t.emit(Opcode.unsafeStore, Kind.none, [array, offset, value], access);
}

const FENCES = ["loadFence", "storeFence", "fullFence"];

function fence(t: Translation, { name }: Method): Node {
  return t.emit(Opcode.fence, Kind.none, [], { isFull: name === "fullFence" });
}

/** The object that an `Unsafe` offset counts from, which for a static field is not the `Class` that the program passes. */
function baseOf(t: Translation, object: Node, offset: Node): Node {
  const classClass = t.vm.bootClass("java/lang/Class");
  const constant = smallValueOf(offset);
  const mayBeClass =
    !isNull(object) &&
    (object.isExact ? object.type === classClass : classClass.isSubtypeOf(object.type ?? classClass));
  if (!mayBeClass || (constant !== undefined && Global.staticBase + constant < Region.roots)) return object;
  if (constant !== undefined && object.isNonNull && object.type === classClass)
    return t.graph.object(Global.staticBase as number as Ref);
  const node = t.emit(Opcode.staticBase, Kind.reference, [object, offset], classClass);
  node.isNonNull = object.isNonNull;
  return node;
}

const UNSAFE_ACCESS =
  /^(get|put|compareAndSet|compareAndExchange)(Byte|Short|Char|Int|Long|Float|Double|Reference)(Volatile|Release|Opaque|Unaligned)?$/;

/** Every `unsafeStore` is a release, in the graph and for each target, so the ordered stores need no node of their own. */
function unsafeAccess(t: Translation, { name, isNative, signature }: Method, args: Node[]): Node | undefined {
  const { graph } = t;
  const [, action, typeName, mode] = UNSAFE_ACCESS.exec(name) ?? [];
  if (action === undefined || signature.parameterTypes[0] !== BasicType.reference) return undefined;
  const isOrderedStore = action === "put" && (mode === "Release" || mode === "Opaque");
  if (mode === "Unaligned" ? args.length !== (action === "get" ? 2 : 3) : !isNative && !isOrderedStore)
    return undefined;
  const type = BasicType[typeName.toLowerCase() as keyof typeof BasicType];
  const op = action === "get" ? Opcode.unsafeLoad : action === "put" ? Opcode.unsafeStore : Opcode.unsafeExchange;
  const inputs = [baseOf(t, args[0], args[1]), ...args.slice(1)];
  const node = t.emit(op, action === "put" ? Kind.none : kindOf(type), inputs, {
    type,
    isVolatile: mode === "Volatile",
  });
  if (action !== "compareAndSet") return node;
  return t.emit(Opcode.select, Kind.int, [node, args[2], graph.int(1), graph.int(0)], comparing(Condition.equal));
}
