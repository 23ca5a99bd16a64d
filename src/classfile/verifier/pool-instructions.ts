import { constantIndex } from "../bytecode.ts";
import { u2 } from "../bytes.ts";
import type { ClassFile } from "../class-file.ts";
import { type ConstantPool, Tag } from "../constant-pool.ts";
import { binaryName } from "../descriptor.ts";
import { Op } from "../opcodes.ts";
import type { Assumptions } from "./assumptions.ts";
import { Char, MAX_DIMENSIONS } from "./format-names.ts";
import { Version } from "./format-reader.ts";
import type { Frame } from "./frame.ts";
import { constantType, declaredMember } from "./method.ts";
import { isNew, isTwoSlots, Type, type TypeTable } from "./types.ts";

/** The type checker's rules for the instructions that name a constant-pool entry. */
export class PoolInstructions {
  private readonly types: TypeTable;
  private readonly file: ClassFile;
  private readonly pool: ConstantPool;

  constructor(
    private readonly frame: Frame,
    private readonly assumptions: Assumptions,
  ) {
    this.types = frame.types;
    this.file = frame.types.file;
    this.pool = this.file.pool;
  }

  private failEntry(index: number): never {
    const problem = index === 0 || index >= this.pool.count ? "constant pool index" : "type at constant pool entry";
    return this.frame.fail(`Illegal ${problem} ${index} in class ${binaryName(this.file.name)}`);
  }

  checkConstant(op: Op, bytecode: Uint8Array, bci: number): void {
    const index = constantIndex(bytecode, bci);
    const type = constantType(this.types, index);
    if (type === Type.top || isTwoSlots(type) !== (op === Op.ldc2_w)) this.failEntry(index);
    this.frame.push(type);
  }

  checkClassUse(op: Op, bytecode: Uint8Array, bci: number): void {
    const { frame, types } = this;
    const type = this.classOperand(bytecode, bci);
    if (op === Op.new) {
      if (types.isArray(type)) frame.fail("Illegal new instruction");
      frame.push(Type.uninitialized + bci);
    } else if (op === Op.anewarray) {
      frame.pop(Type.int);
      if (types.dimensions(type) >= MAX_DIMENSIONS)
        frame.fail("Illegal anewarray instruction, array has more than 255 dimensions");
      frame.push(types.arrayOf(type));
    } else if (op === Op.multianewarray) {
      const count = bytecode[bci + 3];
      if (!types.isArray(type)) frame.fail("Illegal constant pool index in multianewarray instruction");
      if (count === 0 || count > types.dimensions(type))
        frame.fail(`Illegal dimension in multianewarray instruction: ${count}`);
      for (let left = count; left > 0; left--) frame.pop(Type.int);
      frame.push(type);
    } else {
      frame.pop(Type.object);
      frame.push(op === Op.checkcast ? type : Type.int);
    }
  }

  private classOperand(bytecode: Uint8Array, bci: number): Type {
    const index = u2(bytecode, bci + 1);
    if (this.pool.tag(index) !== Tag.Class) this.failEntry(index);
    return this.types.ofClass(index);
  }

  checkFieldAccess(op: Op, index: number): void {
    const { frame, types, file } = this;
    if (this.pool.tag(index) !== Tag.Fieldref) this.failEntry(index);
    const type = types.ofField(index);
    if (op === Op.getstatic) frame.push(type);
    else if (op === Op.putstatic) frame.pop(type);
    else {
      const owner = types.ofClass(this.pool.first(index));
      if (types.isArray(owner))
        frame.fail(`Expecting reference to class in class ${binaryName(file.name)} at constant pool index ${index}`);
      if (op === Op.getfield) {
        const object = frame.pop(owner);
        frame.push(type);
        this.assumptions.mayAccess(object, owner, index, frame, "Bad access to protected data in getfield");
        return;
      }
      frame.pop(type);
      const object = frame.popSlot();
      // A constructor may set its own class's fields before it calls another, as those of inner classes do.
      if (object === Type.uninitializedThis && owner === types.self && declaredMember(file, file, index)) return;
      frame.expectAssignable(object, owner, "Bad type on operand stack in putfield");
      this.assumptions.mayAccess(object, owner, index, frame, "Bad access to protected data in putfield");
    }
  }

  /** Gives true for a call of a constructor, and then leaves its receiver on the stack. */
  checkCall(op: Op, bytecode: Uint8Array, bci: number): boolean {
    const { frame, types, pool } = this;
    const index = u2(bytecode, bci + 1);
    if (!this.isCallable(op, pool.tag(index))) this.failEntry(index);
    const { parameters, parameterSlots, result } = types.ofMethod(index);
    if (op === Op.invokeinterface) {
      if (bytecode[bci + 3] !== parameterSlots + 1) frame.fail("Inconsistent args count operand in invokeinterface");
      if (bytecode[bci + 4] !== 0) frame.fail("Fourth operand byte of invokeinterface must be zero");
    } else if (op === Op.invokedynamic && u2(bytecode, bci + 3) !== 0)
      frame.fail("Third and fourth operand bytes of invokedynamic must be zero");
    const name = pool.memberName(index);
    const constructs = name.charCodeAt(0) === Char.less;
    if (constructs && (op !== Op.invokespecial || name !== "<init>")) frame.fail("Illegal call to internal method");
    if (op === Op.invokespecial && !constructs) this.checkSpecialOwner(index);

    for (let i = parameters.length - 1; i >= 0; i--) frame.pop(parameters[i]);
    if (constructs) {
      if (result !== Type.top) frame.fail("Return type must be void in <init> method");
      return true;
    }
    if (op === Op.invokespecial) frame.pop(types.self);
    else if (op === Op.invokevirtual || op === Op.invokeinterface) {
      const owner = types.ofClass(pool.first(index));
      const object = frame.pop(owner);
      if (op === Op.invokevirtual)
        this.assumptions.mayAccess(object, owner, index, frame, "Bad access to protected data in invokevirtual");
    }
    if (result !== Type.top) frame.push(result);
    return false;
  }

  private isCallable(op: Op, tag: Tag): boolean {
    if (op === Op.invokedynamic) return tag === Tag.InvokeDynamic;
    if (op === Op.invokeinterface) return tag === Tag.InterfaceMethodref;
    if (tag === Tag.Methodref) return true;
    return tag === Tag.InterfaceMethodref && op !== Op.invokevirtual && this.file.majorVersion >= Version.java8;
  }

  /** `invokespecial` reaches only this class, its superclasses and its direct superinterfaces. */
  private checkSpecialOwner(index: number): void {
    const { frame, types, pool } = this;
    const owner = types.ofClass(pool.first(index));
    if (owner === types.self || owner === types.superclass) return;
    if (this.file.interfaceNames.includes(types.nameOf(owner))) return;
    const problem = "Bad invokespecial instruction:";
    frame.expectAssignable(types.self, owner, `${problem} current class isn't assignable to reference class.`);
    if (pool.tag(index) === Tag.InterfaceMethodref) frame.fail(`${problem} ${types.dialect.notDirectInterface}`);
  }

  /** What `receiver` becomes once the constructor `index` has run on it. */
  constructedType(receiver: Type, index: number, bytecode: Uint8Array): Type {
    const { frame, types } = this;
    const owner = types.ofClass(this.pool.first(index));
    if (receiver === Type.uninitializedThis) {
      if (owner !== types.self && owner !== types.superclass) frame.fail("Bad <init> method call");
      return types.self;
    }
    if (!isNew(receiver)) frame.fail("Bad operand type when invoking <init>");
    if (this.classOperand(bytecode, receiver - Type.uninitialized) !== owner) frame.fail("Call to wrong <init> method");
    this.assumptions.mayAccess(owner, owner, index, frame, "Bad access to protected <init> method");
    return owner;
  }
}
