// What a compiler can ask a target to emit. Each operation means something in Java's terms, and takes its operands in
// registers and frame slots that the compiler has chosen. Flags, scratch registers and addressing modes are the
// target's own business: an operation changes no register of the pools but its result, unless it is a call.
import type { BasicType, Kind } from "../classfile/descriptor.ts";
import type { Op } from "../classfile/opcodes.ts";
import type { Address } from "../heap/layout.ts";
import type { Field } from "../runtime/classes/field.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import type { Method } from "../runtime/classes/method.ts";
import type { CacheEntry } from "../runtime/layout.ts";
import type { Message } from "../runtime/messages.ts";
import type { Condition } from "./conditions.ts";
import type { Intrinsic } from "./intrinsics.ts";
import type { Destination, Label } from "./label.ts";
import type { Call } from "./linkage.ts";
import type { Location, Place, Register } from "./locations.ts";
import type { State } from "./sites.ts";

export interface Emitter extends Values, Jumps, Arithmetic, Objects, Calls {}

/** A `constant` is a location that `CodeBuilder.constant` has made. */
export interface Values {
  copy(kind: Kind, to: Place, from: Place): void;
  copyConstant(to: Place, constant: Location): void;
  /** Sets an int to 0. */
  zero(register: Register): void;
  /** Copies a value to a place of the target's own, where it lasts for as long as only `copy` is called. */
  setAside(kind: Kind, from: Place): Place;
  /** Sets a byte of a method's profile to 1. */
  setFlag(flag: Address): void;
  /** Adds 1 to a byte of a method's profile, unless the byte has reached `limit`. */
  countUpTo(counter: Address, limit: number): void;
}

/** A branch jumps if its condition holds, and otherwise goes on. */
export interface Jumps {
  /** Where the next operation will begin. */
  readonly position: Address;
  bind(label: Label): void;
  jump(to: Destination): void;
  /** Takes back the last operation, which was a jump to a label that will now never be bound. */
  takeBackJump(): void;
  /** Compares two ints, longs or references. */
  branch(kind: Kind, condition: Condition, left: Register, right: Place, to: Destination): void;
  /** `right` is an int, which stands for a long of the same value too, or 0 for null. */
  branchOnConstant(kind: Kind, condition: Condition, left: Place, right: number, to: Destination): void;
  branchOnZero(kind: Kind, condition: Condition, value: Register, to: Destination): void;
  /** Compares the result of `op`, one of `fcmpl` to `dcmpg`, with 0. The condition is an ordering. */
  branchOnFloats(op: Op, condition: Condition, left: Register, right: Register, to: Destination): void;
  jumpIfNull(object: Register, to: Destination): void;
  /** Jumps to `table[value - first]`, or to `otherwise` if the table has no such entry. */
  jumpThroughTable(value: Register, first: number, table: readonly Destination[], otherwise: Destination): void;
}

/** `op` is the bytecode whose result is wanted. `to` may be the register of the left operand. */
export interface Arithmetic {
  /** Adds, subtracts, multiplies or combines the bits of two ints or longs. `to` is `right` only if `left` is too. */
  operate(op: Op, kind: Kind, to: Register, left: Register, right: Place): void;
  operateWithConstant(op: Op, kind: Kind, to: Register, left: Register, right: number): void;
  /** `fadd` to `drem`. `to` is `right` only if `left` is too. */
  operateOnFloats(op: Op, kind: Kind, to: Register, left: Register, right: Register): void;
  /** The divisor is not 0. */
  divide(kind: Kind, to: Register, left: Register, right: Register, isRemainder: boolean): void;
  /** The divisor is above 1. */
  divideByConstant(kind: Kind, to: Register, left: Register, right: number, isRemainder: boolean): void;
  shift(op: Op, kind: Kind, to: Register, value: Register, distance: Register): void;
  shiftByConstant(op: Op, kind: Kind, to: Register, value: Register, distance: number): void;
  negate(kind: Kind, to: Register, value: Register): void;
  /** `i2l` to `i2s`. */
  convert(op: Op, to: Register, value: Register): void;
  /** `lcmp`. */
  compareLongs(to: Register, left: Register, right: Place): void;
  compareLongWithConstant(to: Register, left: Place, right: number): void;
  /** `fcmpl` to `dcmpg`. */
  compareFloats(op: Op, to: Register, left: Register, right: Register): void;
  supports(intrinsic: Intrinsic): boolean;
  /** For an intrinsic that cannot overflow. `kind` is its first argument's, and an absent argument is `NO_REGISTER`. */
  intrinsic(intrinsic: Intrinsic, kind: Kind, to: Register, first: Register, second: Register): void;
}

/**
 * An object is not null unless `mayBeNull` says so, and a static field's object is `NO_REGISTER`. A store narrows its
 * value and includes the write barrier. A check jumps to `fails` or goes on. `state` is the frame for a slow path's site.
 */
export interface Objects {
  loadField(field: Field, to: Register, object: Register): void;
  storeField(field: Field, object: Register, value: Register): void;
  /** The constant is a primitive or null. */
  storeConstantInField(field: Field, object: Register, constant: Location): void;
  loadMirror(to: Register, klass: Klass): void;

  loadLength(to: Register, array: Register): void;
  checkIndex(array: Register, index: Register, fails: Destination): void;
  /** Checks that `array` may hold the reference `value`, which may be null. */
  checkArrayStore(array: Register, value: Register, fails: Destination): void;
  loadElement(type: BasicType, to: Register, array: Register, index: Register): void;
  /** As with `bastore`, the type `byte` serves arrays of booleans too. */
  storeElement(type: BasicType, array: Register, index: Register, value: Register): void;
  /** The constant is a primitive or null. For `byte`, it is 0 or 1. */
  storeConstantInElement(type: BasicType, array: Register, index: Register, constant: Location): void;

  /** Checks that the object's class is exactly `klass`. */
  checkClass(object: Register, klass: Klass, fails: Destination): void;
  /** `entry` is the instruction's entry in the constant-pool cache, or 0. */
  checkCast(object: Register, mayBeNull: boolean, klass: Klass, entry: CacheEntry, fails: Destination): void;
  instanceOf(to: Register, object: Register, mayBeNull: boolean, klass: Klass, entry: CacheEntry): void;
  /** Checks that the class is initialized, or that this thread is initializing it. */
  checkInitialized(klass: Klass, fails: Destination): void;

  newInstance(to: Register, klass: Klass, state: State): void;
  /** `to` and `length` differ. */
  newArray(to: Register, klass: Klass, length: Register, state: State): void;
  /** Gives the next `newMultiArray` one of its lengths. */
  passLength(dimension: number, length: Register): void;
  newMultiArray(to: Register, klass: Klass, dimensions: number, state: State): void;

  /** `lock` counts the frame's lock records from the oldest. `state` is the frame once it has the lock. */
  enterMonitor(object: Register, lock: number, state: State): void;
  /** Releases the thread's newest lock. */
  exitMonitor(lock: number): void;
  /** Checks that the lock record holds `object`. */
  checkLock(object: Register, lock: number, fails: Destination): void;
}

/** The compiler makes each call and each message a site, with `CodeBuilder.site`. */
export interface Calls {
  /** Builds the frame, whose size is not known until `finishFrame`. */
  prologue(): void;
  /** Copies an argument that came on the stack. */
  receiveArgument(kind: Kind, to: Place, stackOffset: number): void;
  /** An overflow is thrown in the caller, so this check comes before anything that the method does. */
  checkStack(): void;
  /** Stops the thread if it is due to. At a method's entry, a poll can do the work of `checkStack` too. */
  poll(state: State, checksStack: boolean): void;
  /** Removes the frame and returns. A result must be in the convention's register. */
  epilogue(): void;
  /** `size` reaches from the frame pointer down to the stack pointer. */
  finishFrame(size: number): void;
  /** Leaves `Target.patchSize` bytes that never run, so that the site before them can be patched. */
  padForPatch(): void;

  /** Stores an argument that goes on the stack. */
  passArgument(kind: Kind, stackOffset: number, from: Place): void;
  passConstant(stackOffset: number, constant: Location): void;
  /** The arguments are where the convention has them. */
  callDirectly(target: Method): void;
  /** Calls what the receiver's class selects. If the call `profiles`, its cache entry learns of each new class. */
  dispatch(call: Call, profiles: boolean): void;

  /** A message preserves all registers of the pools. */
  send(message: Message): void;
  /** The arguments are ints or references, and an absent one is `NO_REGISTER`. */
  sendWith(message: Message, first: Register, second: Register): void;
  sendWithClass(message: Message, object: Register, klass: Klass): void;
}
