import { constantIndex, localIndex } from "../bytecode.ts";
import { u2 } from "../bytes.ts";
import { Op, SHUFFLES } from "../opcodes.ts";
import { Mark, type OldCode } from "./inference-code.ts";
import { Flag, type State } from "./inference-state.ts";
import type { TypeLattice } from "./inference-types.ts";
import { constantType, declaredMember, primitiveArray } from "./method.ts";
import {
  isObject,
  isReturnAddress,
  isSecondHalf,
  isTwoSlots,
  isUninitialized,
  POPPED,
  PUSHED,
  SHUFFLE_GROUPS,
  secondHalf,
  Type,
  type TypeTable,
} from "./types.ts";

const PRIMITIVE_NAMES = ["", "integer", "float", "double", "long"];
const ELEMENT_NAMES = [
  "ints",
  "longs",
  "floats",
  "doubles",
  "objects or arrays",
  "bytes or Booleans",
  "chars",
  "shorts",
];
const BAD_PROTECTED = "Bad access to protected data";

/**
 * What each instruction needs of a state and does to it, with the messages of HotSpot's old verifier. That one tests
 * the kinds of all operands before it tests their classes. Control flow and stores to locals are left to the caller.
 */
export class Stepper {
  private readonly types: TypeTable;
  private readonly bytecode: Uint8Array;
  private readonly result: Type;

  constructor(
    private readonly lattice: TypeLattice,
    private readonly old: OldCode,
    public state: State,
  ) {
    this.types = lattice.types;
    this.bytecode = old.code.bytecode;
    this.result = this.types.ofMethodDescriptor(old.method.descriptorIndex).result;
  }

  push(type: Type): void {
    const { stack } = this.state;
    stack.push(type);
    if (isTwoSlots(type)) stack.push(secondHalf(type));
    if (stack.length > this.old.code.maxStack) this.old.fail("Stack size too large");
  }

  private popSlot(): Type {
    return this.state.stack.pop() ?? this.old.fail("Unable to pop operand off an empty stack");
  }

  /** Pops a value of the same kind as `expected`. */
  private pop(expected: Type): Type {
    const type = this.popSlot();
    if (expected >= Type.object)
      return isObject(type) ? type : this.old.fail("Expecting to find object/array on stack");
    if (type !== (isTwoSlots(expected) ? secondHalf(expected) : expected))
      this.old.fail(`Expecting to find ${PRIMITIVE_NAMES[expected]} on stack`);
    return isTwoSlots(expected) ? this.popSlot() : type;
  }

  /** Pops what the store `op` stores. */
  popStored(op: Op): Type {
    const top = this.state.stack.at(-1) ?? Type.top;
    return op === Op.astore && (isUninitialized(top) || isReturnAddress(top))
      ? this.popSlot()
      : this.pop(POPPED[op][0]);
  }

  /** The type of a local that must be of the same kind as `expected`. */
  local(index: number, expected: Type): Type {
    const { locals } = this.state;
    const type = locals[index];
    if (isTwoSlots(expected)) {
      const pair = `pair ${index}/${index + 1}`;
      if (index + 1 >= locals.length) this.old.fail(`Accessing value from uninitialized register ${pair}`);
      if (type !== expected || locals[index + 1] !== secondHalf(type))
        this.old.fail(`Register ${pair} contains wrong type`);
      return type;
    }
    if (index >= locals.length) this.old.fail(`Accessing value from uninitialized register ${index}`);
    if (isReturnAddress(type))
      return expected === Type.returnAddress
        ? type
        : this.old.fail(`Cannot load return address from register ${index}`);
    if (expected === Type.object ? isObject(type) || isUninitialized(type) : type === expected) return type;
    return this.old.fail(`Register ${index} contains wrong type`);
  }

  private expectAssignable(from: Type, to: Type, problem: string): void {
    if (!this.lattice.isAssignable(from, to)) this.old.fail(problem);
  }

  private isForbidden(bci: number, object: Type): boolean {
    return (this.old.marks[bci] & Mark.protectedAccess) !== 0 && !this.lattice.isAssignable(object, this.types.self);
  }

  /** Applies an instruction to the stack. A call of a constructor gives its receiver, anything else `top`. */
  step(op: Op, bci: number): Type {
    const { types, bytecode } = this;
    if (op >= Op.iload && op <= Op.aload) this.push(this.local(localIndex(bytecode, bci), PUSHED[op]));
    else if (op >= Op.invokevirtual && op <= Op.invokeinterface) return this.call(op, bci);
    else if (op >= Op.getstatic && op <= Op.putfield) this.accessField(op, bci);
    else if (op >= Op.ldc && op <= Op.ldc2_w) this.push(constantType(types, constantIndex(bytecode, bci)));
    else if (op >= Op.iaload && op <= Op.sastore) this.accessArray(op);
    else if (op >= Op.pop && op <= Op.swap) this.shuffle(op);
    else if (op >= Op.ireturn && op <= Op.return) this.leave(op);
    else if (op === Op.iinc) this.local(localIndex(bytecode, bci), Type.int);
    else if (op === Op.athrow) {
      const type = this.popSlot();
      if (!isObject(type) || types.isArray(type)) this.old.fail("Expecting to find object on stack");
      this.expectAssignable(type, types.throwable, "Can only throw Throwable objects");
    } else if (op === Op.arraylength) {
      const type = this.popSlot();
      if (type !== Type.null && !types.isArray(type)) this.old.fail("Expecting to find array on stack");
      this.push(Type.int);
    } else if (op === Op.multianewarray) {
      for (let left = bytecode[bci + 3]; left > 0; left--) this.pop(Type.int);
      this.push(this.resultOf(op, bci));
    } else if ((op === Op.ifnull || op === Op.ifnonnull) && isUninitialized(this.state.stack.at(-1) ?? Type.top)) {
      this.popSlot();
    } else {
      const popped = POPPED[op];
      for (let i = 0; i < popped.length; i++) this.pop(popped[i]);
      if (PUSHED[op] !== Type.top) this.push(PUSHED[op] === Type.object ? this.resultOf(op, bci) : PUSHED[op]);
    }
    return Type.top;
  }

  /** The reference that an instruction makes. */
  private resultOf(op: Op, bci: number): Type {
    const { types, bytecode } = this;
    if (op === Op.aconst_null) return Type.null;
    if (op === Op.newarray) return primitiveArray(types, bytecode[bci + 1]);
    if (op === Op.new) {
      if (this.state.stack.includes(Type.uninitialized + bci))
        this.old.fail("Uninitialized object on stack at creating point");
      return Type.uninitialized + bci;
    }
    const named = types.ofClass(u2(bytecode, bci + 1));
    return op === Op.anewarray ? types.arrayOf(named) : named;
  }

  private accessArray(op: Op): void {
    const isStore = op >= Op.iastore;
    if (isStore) this.pop(POPPED[op][0]);
    this.pop(Type.int);
    const array = this.popSlot();
    if (!this.types.suitsArrayAccess(array, op))
      this.old.fail(`Expecting to find array of ${ELEMENT_NAMES[op - (isStore ? Op.iastore : Op.iaload)]} on stack`);
    if (!isStore)
      this.push(op !== Op.aaload ? PUSHED[op] : array === Type.null ? array : this.types.componentOf(array));
  }

  private shuffle(op: Op): void {
    const { stack } = this.state;
    const [count, order] = SHUFFLES[op] as readonly [number, readonly number[]];
    const popped = stack.slice(-count);
    for (const size of SHUFFLE_GROUPS[op - Op.pop]) {
      if (size === 2) this.popSlot();
      if (isSecondHalf(this.popSlot())) this.old.fail("Attempt to split long or double on the stack");
    }
    for (const slot of order) stack.push(popped[slot]);
    if (stack.length > this.old.code.maxStack) this.old.fail("Stack size too large");
  }

  private leave(op: Op): void {
    const { flags } = this.state;
    if (op === Op.return && flags & Flag.needsConstructor) this.old.fail("Constructor must call super() or this()");
    if (flags & Flag.cannotReturn) this.old.fail("Cannot return normally");
    const type = op === Op.return ? Type.top : this.pop(POPPED[op][0]);
    const suits = this.result === Type.top ? op === Op.return : this.lattice.isAssignable(type, this.result);
    if (!suits) this.old.fail("Wrong return type in function");
  }

  private accessField(op: Op, bci: number): void {
    const { types } = this;
    const index = u2(this.bytecode, bci + 1);
    const type = types.ofField(index);
    const isPut = op === Op.putfield || op === Op.putstatic;
    const value = isPut ? this.popFieldOperand(op, index, type) : type;
    if (op >= Op.getfield) {
      const object = this.popFieldOperand(op, index, Type.object);
      const owner = types.ofClass(types.file.pool.first(index));
      this.expectAssignable(object, owner, "Incompatible type for getting or setting field");
      if (this.isForbidden(bci, object)) this.old.fail(BAD_PROTECTED);
    }
    if (isPut) this.expectAssignable(value, type, "Bad type in putfield/putstatic");
    else this.push(type);
  }

  /** A constructor may set its own class's fields before it calls another, and HotSpot lets it store `this` there. */
  private popFieldOperand(op: Op, index: number, expected: Type): Type {
    const { file, self } = this.types;
    const isEarly = op === Op.putfield && expected >= Type.object && this.state.stack.at(-1) === Type.uninitializedThis;
    if (!isEarly || this.types.ofClass(file.pool.first(index)) !== self || !declaredMember(file, file, index))
      return this.pop(expected);
    this.popSlot();
    return self;
  }

  private call(op: Op, bci: number): Type {
    const { types } = this;
    const { pool } = types.file;
    const index = u2(this.bytecode, bci + 1);
    const { parameters, result } = types.ofMethod(index);
    const values = parameters.slice();
    for (let i = parameters.length - 1; i >= 0; i--) values[i] = this.pop(parameters[i]);
    const owner = types.ofClass(pool.first(index));
    let constructed = Type.top;
    if (op === Op.invokespecial && pool.memberName(index) === "<init>") constructed = this.popUninitialized(bci, owner);
    else if (op !== Op.invokestatic) {
      const object = this.pop(Type.object);
      this.expectAssignable(object, owner, "Incompatible object argument for function call");
      if (op === Op.invokespecial)
        this.expectAssignable(object, types.self, "Incompatible object argument for invokespecial");
      // An array's `clone` is public, although the call may name Object's.
      if (this.isForbidden(bci, object) && !(types.isArray(object) && pool.memberName(index) === "clone"))
        this.old.fail(BAD_PROTECTED);
    }
    for (let i = 0; i < values.length; i++)
      this.expectAssignable(values[i], parameters[i], "Incompatible argument to function");
    if (result !== Type.top) this.push(result);
    return constructed;
  }

  private popUninitialized(bci: number, owner: Type): Type {
    const receiver = this.popSlot();
    if (!isUninitialized(receiver)) this.old.fail(this.types.dialect.notUninitialized);
    const isThis = receiver === Type.uninitializedThis;
    if (owner !== this.initializedType(receiver) && !(isThis && owner === this.types.superclass))
      this.old.fail("Call to wrong initialization method");
    if (!isThis && this.isForbidden(bci, owner)) this.old.fail(BAD_PROTECTED);
    return receiver;
  }

  initializedType(receiver: Type): Type {
    if (receiver === Type.uninitializedThis) return this.types.self;
    return this.types.ofClass(u2(this.bytecode, receiver - Type.uninitialized + 1));
  }
}
