import { branchTarget, constantIndex, decodeSwitch, generalOpcode, localIndex } from "../bytecode.ts";
import type { Code, MemberInfo } from "../class-file.ts";
import { Tag } from "../constant-pool.ts";
import { OPCODES, Op } from "../opcodes.ts";
import { formatError, verifyError } from "./errors.ts";
import { hasTwoVisibilities } from "./format-flags.ts";
import { MAX_DIMENSIONS } from "./format-names.ts";
import { Version } from "./format-reader.ts";
import { isProtectedElsewhere, superclassNamed } from "./hierarchy.ts";
import type { TypeLattice } from "./inference-types.ts";
import { checkedLength, constantType, hasZeroPadding, isAscending, primitiveArray } from "./method.ts";
import { isTwoSlots, POPPED, PUSHED, Type, type TypeTable } from "./types.ts";

/** Bits that `marks` holds for a bci. */
export enum Mark {
  instruction = 1,
  /** Control can come from somewhere other than the instruction before. */
  target = 2,
  /** It uses a protected member of a superclass in another package. */
  protectedAccess = 4,
}

/** A method of an old class, and the static constraints on its code (JVMS 4.9.1), which bind dead code too. */
export class OldCode {
  /** Has room for the bci just after the end. */
  readonly marks: Uint8Array;
  /** The bci of each `jsr`, by the bci of its subroutine. */
  readonly callers = new Map<number, number[]>();
  private readonly types: TypeTable;

  constructor(
    private readonly lattice: TypeLattice,
    readonly method: MemberInfo,
    readonly code: Code,
  ) {
    this.types = lattice.types;
    this.marks = new Uint8Array(code.bytecode.length + 1);
    if (hasTwoVisibilities(method.flags)) this.fail("Inconsistent access bits.");
    const { bytecode } = code;
    for (let bci = 0, length = 0; bci < bytecode.length; bci += length) {
      length = checkedLength(bytecode, bci);
      if (length === 0) this.fail(`Illegal instruction found at offset ${bci}`);
      if (bci + length > bytecode.length)
        this.fail(`Code stops in the middle of instruction  starting at offset ${bci}`);
      this.marks[bci] = Mark.instruction;
    }
    for (let bci = 0; bci < bytecode.length; bci++) if (this.marks[bci] !== 0) this.checkOperands(bci);
  }

  fail(problem: string, error: typeof verifyError = verifyError): never {
    const { name, pool } = this.types.file;
    const { nameIndex, descriptorIndex } = this.method;
    throw error(
      `(class: ${name}, method: ${pool.utf8(nameIndex)} signature: ${pool.utf8(descriptorIndex)}) ${problem}`,
    );
  }

  /** May throw `ClassNeeded`. */
  checkExceptionTable(): void {
    const { marks, types } = this;
    const { handlers, maxStack, bytecode } = this.code;
    if (handlers.length > 0 && maxStack === 0) this.fail("Stack size too large");
    for (const { start, end, handler, catchType } of handlers) {
      if (!marks[start] || (end < bytecode.length && !marks[end]))
        this.fail("Illegal exception table range", formatError);
      if (handler === 0 || !marks[handler]) this.fail("Illegal exception table handler", formatError);
      marks[handler] |= Mark.target;
      if (catchType !== 0 && !this.lattice.isAssignable(types.ofClass(catchType), types.throwable))
        this.fail("catch_type not a subclass of Throwable");
    }
  }

  private markTarget(bci: number, problem: string): void {
    if (!this.marks[bci]) this.fail(problem);
    this.marks[bci] |= Mark.target;
  }

  private checkOperands(bci: number): void {
    const { bytecode, maxLocals } = this.code;
    const op = generalOpcode(bytecode, bci);
    switch (OPCODES[op][0]) {
      case "local":
      case "increment": {
        const type = op >= Op.istore && op <= Op.astore ? POPPED[op][0] : PUSHED[op];
        if (localIndex(bytecode, bci) + (isTwoSlots(type) ? 1 : 0) >= maxLocals)
          this.fail("Illegal local variable number");
        break;
      }
      case "branch":
      case "branch32": {
        const target = branchTarget(bytecode, bci);
        this.markTarget(target, "Illegal target of jump or branch");
        if (op !== Op.jsr && op !== Op.jsr_w) break;
        if (this.callers.get(target)?.push(bci) === undefined) this.callers.set(target, [bci]);
        break;
      }
      case "variable":
        this.checkSwitch(bci);
        break;
      case "byte":
        if (op === Op.newarray && primitiveArray(this.types, bytecode[bci + 1]) === Type.top)
          this.fail("Bad type passed to newarray");
        break;
      case "constant8":
      case "constant":
      case "callSite":
      case "dimensions":
        this.checkPoolOperand(op, bci, constantIndex(bytecode, bci));
        break;
    }
  }

  private checkSwitch(bci: number): void {
    const { bytecode } = this.code;
    if (!hasZeroPadding(bytecode, bci)) this.fail("Non zero padding bytes in switch");
    const { keys, targets, defaultTarget } = decodeSwitch(bytecode, bci);
    if (!isAscending(keys)) this.fail("Unsorted lookup switch");
    this.markTarget(defaultTarget, "Illegal default target in switch");
    for (const target of targets) this.markTarget(target, "Illegal branch in tableswitch");
  }

  private expectEntry(index: number, isSuitable: boolean): void {
    if (index === 0 || index >= this.types.file.pool.count) this.fail("Illegal constant pool index");
    if (!isSuitable) this.fail("Illegal type in constant pool");
  }

  private checkPoolOperand(op: Op, bci: number, index: number): void {
    const { types } = this;
    const tag = types.file.pool.tag(index);
    if (op <= Op.ldc2_w) {
      const type = tag === Tag.Class && types.file.majorVersion < Version.java5 ? Type.top : constantType(types, index);
      this.expectEntry(index, type !== Type.top && isTwoSlots(type) === (op === Op.ldc2_w));
    } else if (op <= Op.putfield) {
      this.expectEntry(index, tag === Tag.Fieldref);
      if (op >= Op.getfield) this.markIfProtected(bci, index);
    } else if (op <= Op.invokeinterface) {
      this.expectEntry(index, tag === (op === Op.invokeinterface ? Tag.InterfaceMethodref : Tag.Methodref));
      this.checkCall(op, bci, index);
    } else if (op === Op.invokedynamic) this.fail("invokedynamic bytecode is not supported in this class file version");
    else {
      this.expectEntry(index, tag === Tag.Class);
      const dimensions = types.dimensions(types.ofClass(index));
      if (op === Op.anewarray && dimensions >= MAX_DIMENSIONS) this.fail("Array with too many dimensions");
      if (op === Op.new && dimensions > 0) this.fail("Illegal creation of multi-dimensional array");
      const count = op === Op.multianewarray ? this.code.bytecode[bci + 3] : -1;
      if (count === 0 || count > dimensions) this.fail("Illegal dimension argument");
    }
  }

  private checkCall(op: Op, bci: number, index: number): void {
    const { types } = this;
    const { pool } = types.file;
    const { bytecode } = this.code;
    const name = pool.memberName(index);
    if (name === "<init>") {
      if (op !== Op.invokespecial) this.fail("Must call initializers using invokespecial");
    } else if (name[0] === "<") this.fail("Illegal call to internal method");
    else if (op === Op.invokespecial) {
      const owner = pool.text(pool.first(index));
      if (owner !== types.file.name && !superclassNamed(this.lattice.env.self, owner))
        this.fail("Illegal use of nonvirtual function call");
    }
    if (op === Op.invokeinterface) {
      if (bytecode[bci + 3] !== types.ofMethod(index).parameterSlots + 1)
        this.fail("Inconsistent args_size for invokeinterface");
      if (bytecode[bci + 4] !== 0) this.fail("Fourth operand byte of invokeinterface must be zero");
    } else if (op !== Op.invokestatic) this.markIfProtected(bci, index);
  }

  private markIfProtected(bci: number, index: number): void {
    const { file } = this.types;
    const { self } = this.lattice.env;
    const owner = superclassNamed(self, file.pool.text(file.pool.first(index)));
    if (owner !== undefined && isProtectedElsewhere(self, file, index, owner)) this.marks[bci] |= Mark.protectedAccess;
  }
}
