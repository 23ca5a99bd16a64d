import type { Code, MemberInfo } from "../class-file.ts";
import { binaryName, sourceMethodName } from "../descriptor.ts";
import type { Assumptions, Site } from "./assumptions.ts";
import { formatError, verifyError } from "./errors.ts";
import { exceptionDetails } from "./method.ts";
import type { DeclaredFrame } from "./stack-map.ts";
import { isObject, isSecondHalf, isTwoSlots, isUninitialized, secondHalf, Type, type TypeTable } from "./types.ts";

export const BAD_OPERAND = "Bad type on operand stack";
const BAD_LOCAL = "Bad local variable type";

/** The type checker's state at one instruction. One frame serves all the methods of a class. */
export class Frame implements Site {
  method: MemberInfo;
  bci = 0;
  subject = 0;
  /** Set until a constructor has called another. */
  isThisUninitialized = false;
  /** Set whenever a local changes, so that handlers need checking again. */
  hasNewLocals = false;
  readonly stack: Type[] = [];
  depth = 0;
  /** Those from `localCount` on are `top`, whatever the array holds. */
  private readonly locals: Type[] = [];
  private localCount = 0;
  private maxStack = 0;
  private maxLocals = 0;

  constructor(
    readonly types: TypeTable,
    private readonly assumptions: Assumptions,
  ) {
    this.method = types.file.methods[0];
  }

  fail(problem: string): never {
    throw verifyError(problem + exceptionDetails(this.types.file, this.method, this.bci));
  }

  failFormat(problem: string): never {
    const { name, pool } = this.types.file;
    const qualifiedName = `${binaryName(name)}.${pool.utf8(this.method.nameIndex)}`;
    throw formatError(
      `${problem} in method '${sourceMethodName(qualifiedName, pool.utf8(this.method.descriptorIndex))}'`,
    );
  }

  enter(method: MemberInfo, code: Code, locals: readonly Type[]): void {
    this.method = method;
    this.bci = 0;
    this.maxStack = code.maxStack;
    this.maxLocals = code.maxLocals;
    this.depth = 0;
    this.isThisUninitialized = locals.length > 0 && locals[0] === Type.uninitializedThis;
    this.setLocals(locals);
  }

  become({ locals, stack, isThisUninitialized }: DeclaredFrame): void {
    this.setLocals(locals);
    for (let i = 0; i < stack.length; i++) this.stack[i] = stack[i];
    this.depth = stack.length;
    this.isThisUninitialized = isThisUninitialized;
  }

  private setLocals(locals: readonly Type[]): void {
    for (let i = 0; i < locals.length; i++) this.locals[i] = locals[i];
    this.localCount = locals.length;
    this.hasNewLocals = true;
  }

  /** Fails with `problem`, in which `%` is the target's bci, unless these locals with this stack suit `target`. */
  expectMatch(target: DeclaredFrame, stack: readonly Type[], depth: number, problem: string): void {
    const { locals, localCount, assumptions } = this;
    this.subject = target.bci;
    let matches = depth === target.stack.length;
    for (let i = 0; matches && i < target.locals.length; i++) {
      const type = i < localCount ? locals[i] : Type.top;
      matches = type === target.locals[i] || assumptions.mayAssign(type, target.locals[i], this, problem);
    }
    for (let i = 0; matches && i < depth; i++)
      matches = assumptions.mayAssign(stack[i], target.stack[i], this, problem);
    if (!matches || (this.isThisUninitialized && !target.isThisUninitialized))
      this.fail(problem.replace("%", String(target.bci)));
  }

  expectAssignable(from: Type, to: Type, problem: string): void {
    if (from !== to && !this.assumptions.mayAssign(from, to, this, problem))
      this.fail(problem.replace("%", String(this.subject)));
  }

  push(type: Type): void {
    if (this.depth >= this.maxStack) this.fail("Operand stack overflow");
    this.stack[this.depth++] = type;
    if (type === Type.long || type === Type.double) this.push(secondHalf(type));
  }

  popSlot(): Type {
    if (this.depth === 0) this.fail("Operand stack underflow");
    return this.stack[--this.depth];
  }

  /** Pops a value that is assignable to `expected`, and gives its own type. */
  pop(expected: Type): Type {
    if (expected === Type.long || expected === Type.double) this.pop(secondHalf(expected));
    if (this.depth === 0) this.fail("Operand stack underflow");
    const type = this.stack[--this.depth];
    if (type !== expected) this.expectAssignable(type, expected, BAD_OPERAND);
    return type;
  }

  /** As `pop`, for an operand in the opcode table. HotSpot counts the slots of these before it looks at them. */
  popOperand(expected: Type): Type {
    if (this.depth === 1 && isTwoSlots(expected)) this.fail("Operand stack underflow");
    return this.pop(expected);
  }

  /** Pops a reference, initialized or not. */
  popReference(): Type {
    const type = this.popSlot();
    if (!isObject(type) && !isUninitialized(type)) this.fail(BAD_OPERAND);
    return type;
  }

  /** The type of a local that must be an `expected`. `Type.object` stands for any reference, initialized or not. */
  local(index: number, expected: Type): Type {
    const { locals, localCount } = this;
    if (expected === Type.long || expected === Type.double) {
      if (index + 1 >= localCount) this.fail("get long/double overflows locals");
      if (locals[index + 1] !== secondHalf(expected)) this.fail(BAD_LOCAL);
    } else if (index >= this.maxLocals) this.fail("Local variable table overflow");
    const type = index < localCount ? locals[index] : Type.top;
    if (
      expected === Type.object ? type < Type.object && type !== Type.null && !isUninitialized(type) : type !== expected
    )
      this.fail(BAD_LOCAL);
    return type;
  }

  store(index: number, type: Type): void {
    const { locals } = this;
    const last = isTwoSlots(type) ? index + 1 : index;
    if (last >= this.maxLocals) this.fail("Local variable table overflow");
    while (this.localCount <= last) locals[this.localCount++] = Type.top;
    if (locals[index] === type) return;
    // A long or double that loses one half loses both.
    if (isSecondHalf(locals[index])) locals[index - 1] = Type.top;
    if (isTwoSlots(locals[last])) locals[last + 1] = Type.top;
    locals[index] = type;
    if (last !== index) locals[last] = secondHalf(type);
    this.hasNewLocals = true;
  }

  /** A constructor has run: every copy of its receiver gets its final type. */
  initialize(receiver: Type, type: Type): void {
    const { locals, stack } = this;
    for (let i = 0; i < this.depth; i++) if (stack[i] === receiver) stack[i] = type;
    for (let i = 0; i < this.localCount; i++) {
      if (locals[i] !== receiver) continue;
      locals[i] = type;
      this.hasNewLocals = true;
    }
  }
}
