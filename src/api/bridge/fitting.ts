// Which Java types a JavaScript value can have, and how readily.
import { BasicType } from "../../classfile/descriptor.ts";
import { arrayClassOf } from "../../runtime/classes/class-builder.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import type { Value } from "../../runtime/objects/values.ts";
import type { Bridge } from "./bridge.ts";
import { nameOf } from "./classes.ts";
import { Cast, isObject, peerOf } from "./peer.ts";
import { exactTypes, includes, literalType, widens } from "./primitives.ts";
import { elementTypeOf } from "./typed-arrays.ts";

/** How well a value suits a parameter. The numbers are ranks, and are compared: a lower one is a better fit. */
export enum Fit {
  /** As in Java's strict invocation context (JLS 5.3). */
  strict = 0,
  /** As in its loose one, with boxing and unboxing. */
  loose = 1,
  /** Java would want a cast or a call, but nothing is lost. */
  lenient = 2,
  none = 3,
}

/** A value whose primitive type is settled: a box that stayed in Java, or a cast. */
export interface Typed {
  readonly type: BasicType;
  readonly value: Value;
}

const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice("[object ".length, -1);

export const isPromise = (value: unknown): value is Promise<unknown> => isObject(value) && tagOf(value) === "Promise";

export const FUTURE = "java/util/concurrent/CompletableFuture";

export class Fitting {
  constructor(private readonly bridge: Bridge) {}

  fit(value: unknown, type: Klass): Fit {
    const { vm, classes } = this.bridge;
    if (value === null || value === undefined)
      return type.isPrimitive && type !== classes.missing ? Fit.none : Fit.strict;
    if (!isObject(value)) return this.fitPrimitive(value, type);
    const klass = this.classOf(value);
    if (klass !== undefined) {
      if (klass.isSubtypeOf(type)) return Fit.strict;
      const typed = this.typedOf(value);
      if (typed === undefined) return Fit.none;
      if (!type.isPrimitive) return classes.boxes[typed.type].isSubtypeOf(type) ? Fit.loose : Fit.none;
      if (!widens(typed.type, type.type) || !includes(exactTypes(typed.value), type.type)) return Fit.none;
      return klass.isPrimitive ? Fit.strict : Fit.loose;
    }
    if (Array.isArray(value)) return this.fitArray(value, type);
    if (isPromise(value))
      return type !== classes.object && vm.bootClass(FUTURE).isSubtypeOf(type) ? Fit.strict : Fit.none;
    return type.isInterface ? this.fitInterface(value, type) : Fit.none;
  }

  /**
   * A key for caching overload choices: two values have the same shape only if they fit every type equally well. The
   * shape is -1 where that takes a closer look, and otherwise its low two bits say what the other bits encode.
   */
  shapeOf(value: unknown): number {
    if (value === null || value === undefined) return 0;
    if (typeof value === "string") return value.length === 1 ? 4 : 8;
    if (typeof value === "number" || typeof value === "bigint" || typeof value === "boolean")
      return ((exactTypes(value) | literalType(value)) << 2) | 1;
    if (!isObject(value) || value instanceof Cast) return -1;
    const klass = this.classOf(value);
    if (klass !== undefined) return this.bridge.classes.primitiveOf(klass) === undefined ? (klass.id << 2) | 2 : -1;
    return typeof value === "function" && peerOf(value) === undefined ? ((value.length & 0xff) << 2) | 3 : -1;
  }

  /** The class of a Java object or a typed array, or the type of a cast. */
  classOf(value: object): Klass | undefined {
    const { vm, tether } = this.bridge;
    const peer = peerOf(value);
    if (peer !== undefined) return peer.tether === tether ? vm.klassById(peer.klass) : undefined;
    if (value instanceof Cast) return value.belongsTo(tether) ? vm.klassById(value.klass) : undefined;
    const type = elementTypeOf(value);
    return type === undefined ? undefined : arrayClassOf(vm, vm.primitiveClasses[type]);
  }

  typedOf(value: object): Typed | undefined {
    const { vm, classes } = this.bridge;
    const klass = this.classOf(value);
    const type = klass && classes.primitiveOf(klass);
    if (type === undefined) return undefined;
    if (value instanceof Cast) return value.value === null ? undefined : { type, value: value.value as Value };
    return vm.objects.unbox(vm.root(peerOf(value)?.root ?? 0));
  }

  /** Whether `first` is at least as good a type for `value` as `second` is (JLS 15.12.2.5). */
  isAsSpecific(first: Klass, second: Klass, value: unknown): boolean {
    if (first.isPrimitive && second.isPrimitive) return widens(first.type, second.type);
    if (first.isSubtypeOf(second) || second === this.bridge.classes.missing) return true;
    if (Array.isArray(value) && first.element !== undefined && second.element !== undefined)
      return value.length > 0 && this.isAsSpecific(first.element, second.element, value[0]);
    if (typeof value !== "function" || peerOf(value) !== undefined || second.isSubtypeOf(first)) return false;
    const [mine, other] = [first, second].map((type) => this.bridge.contracts.of(type).functionMethod?.signature);
    if (mine === undefined || other === undefined) return false;
    if (mine.parameterTypes.length !== other.parameterTypes.length) return mine.parameterTypes.length === value.length;
    return mine.returnType !== BasicType.void && other.returnType === BasicType.void;
  }

  /** Names the value's type, for error messages. */
  describe(value: unknown): string {
    if (typeof value === "bigint") return `${value}n`;
    if (typeof value === "string") return value.length > 40 ? "a string" : JSON.stringify(value);
    if (!isObject(value)) return String(value);
    const klass = this.classOf(value);
    if (klass !== undefined) return nameOf(klass);
    if (isForeign(value)) return "an object of another VM";
    return typeof value === "function" ? "a function" : `a JavaScript ${tagOf(value)}`;
  }

  private fitPrimitive(value: unknown, type: Klass): Fit {
    const { classes } = this.bridge;
    const types = exactTypes(value);
    if (typeof value === "string") {
      if (classes.string.isSubtypeOf(type)) return Fit.strict;
    } else if (types !== 0) {
      const literal = literalType(value as Value);
      if (classes.boxes[literal].isSubtypeOf(type)) return Fit.loose;
      if (widens(literal, type.type) && includes(types, type.type)) return Fit.strict;
    }
    return includes(types, classes.primitiveOf(type) ?? BasicType.void) ? Fit.lenient : Fit.none;
  }

  private fitArray(array: readonly unknown[], type: Klass): Fit {
    const { vm, classes } = this.bridge;
    const isList = type.element === undefined && type !== classes.object;
    if (isList && !vm.bootClass("java/util/ArrayList").isSubtypeOf(type)) return Fit.none;
    let worst = isList ? Fit.lenient : Fit.strict;
    for (let i = 0; i < array.length && worst !== Fit.none; i++)
      worst = Math.max(worst, this.fit(array[i], type.element ?? classes.object));
    return worst;
  }

  private fitInterface(value: object, type: Klass): Fit {
    // A `Map` has some of the methods of Java's, with other meanings.
    if (isForeign(value) || (typeof value !== "function" && BUILT_IN.has(tagOf(value)))) return Fit.none;
    const contract = this.bridge.contracts.of(type);
    const provided = contract.providedBy(value).filter(({ owner }) => owner.isInterface);
    if (provided.length === 0) return Fit.none;
    return contract.abstractMethods.every((method) => provided.includes(method)) ? Fit.strict : Fit.lenient;
  }
}

const BUILT_IN = new Set(["Map", "Set", "WeakMap", "WeakSet", "Date", "Uint32Array", "BigUint64Array"]);

/** Whether a value that is not this VM's belongs to another VM. */
const isForeign = (value: object): boolean => peerOf(value) !== undefined || value instanceof Cast;
