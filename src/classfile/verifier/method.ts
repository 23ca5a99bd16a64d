// What both verifiers ask of a method whose bytecode cannot be trusted yet.
import { Acc } from "../access.ts";
import { instructionLength, switchOperands } from "../bytecode.ts";
import { s4 } from "../bytes.ts";
import type { ClassFile, MemberInfo } from "../class-file.ts";
import { Tag } from "../constant-pool.ts";
import { type BasicType, letterOf, PRIMITIVE_TYPES } from "../descriptor.ts";
import { FIXED_LENGTH, OPCODE_COUNT, Op } from "../opcodes.ts";
import { isTwoSlots, secondHalf, Type, type TypeTable } from "./types.ts";

/** 0 where there is no legal instruction. The length may reach beyond the end of the code. */
export function checkedLength(code: Uint8Array, bci: number): number {
  const op = code[bci];
  if (op >= OPCODE_COUNT) return 0;
  if (FIXED_LENGTH[op] !== 0) return FIXED_LENGTH[op];
  if (op === Op.wide) {
    const inner = code[bci + 1];
    const takesLocal = (inner >= Op.iload && inner <= Op.aload) || (inner >= Op.istore && inner <= Op.astore);
    return takesLocal || inner === Op.iinc || inner === Op.ret ? instructionLength(code, bci) : 0;
  }
  const at = switchOperands(bci);
  if (at + (op === Op.tableswitch ? 12 : 8) > code.length) return 0;
  const keys = op === Op.tableswitch ? s4(code, at + 8) - s4(code, at + 4) + 1 : s4(code, at + 4);
  return keys < (op === Op.tableswitch ? 1 : 0) || keys > 0x10000 ? 0 : instructionLength(code, bci);
}

export function hasZeroPadding(code: Uint8Array, bci: number): boolean {
  for (let at = bci + 1; at < switchOperands(bci); at++) if (code[at] !== 0) return false;
  return true;
}

export const isAscending = (keys: readonly number[]): boolean => keys.every((key, i) => i === 0 || keys[i - 1] < key);

/** The array that `newarray` makes, or `top` for an operand that names none. */
export const primitiveArray = (types: TypeTable, element: BasicType): Type =>
  PRIMITIVE_TYPES.includes(element) ? types.named(`[${letterOf(element)}`) : Type.top;

/** What loading a constant pushes, or `top` if the entry is not loadable. */
export function constantType(types: TypeTable, index: number): Type {
  switch (types.file.pool.tag(index)) {
    case Tag.Integer:
      return Type.int;
    case Tag.Float:
      return Type.float;
    case Tag.Long:
      return Type.long;
    case Tag.Double:
      return Type.double;
    case Tag.String:
      return types.named("java/lang/String");
    case Tag.Class:
      return types.named("java/lang/Class");
    case Tag.MethodHandle:
      return types.named("java/lang/invoke/MethodHandle");
    case Tag.MethodType:
      return types.named("java/lang/invoke/MethodType");
    case Tag.Dynamic:
      return types.ofField(index);
    default:
      return Type.top;
  }
}

/** The types of the locals that hold the receiver and the parameters on entry. */
export function initialLocals(types: TypeTable, method: MemberInfo): Type[] {
  const locals: Type[] = [];
  if (!(method.flags & Acc.STATIC)) {
    const constructs = types.self !== Type.object && types.file.pool.utf8(method.nameIndex) === "<init>";
    locals.push(constructs ? Type.uninitializedThis : types.self);
  }
  const { parameters } = types.ofMethodDescriptor(method.descriptorIndex);
  for (let i = 0; i < parameters.length; i++) {
    locals.push(parameters[i]);
    if (isTwoSlots(parameters[i])) locals.push(secondHalf(parameters[i]));
  }
  return locals;
}

/** The member that `file` itself declares with the name and descriptor of the reference `index` in `user`. */
export function declaredMember(file: ClassFile, user: ClassFile, index: number): MemberInfo | undefined {
  const name = user.pool.memberName(index);
  const descriptor = user.pool.memberDescriptor(index);
  const { pool } = file;
  return (user.pool.tag(index) === Tag.Fieldref ? file.fields : file.methods).find(
    (member) => pool.utf8(member.nameIndex) === name && pool.utf8(member.descriptorIndex) === descriptor,
  );
}

/** The lines that follow the first of a VerifyError's message. */
export function exceptionDetails(file: ClassFile, method: MemberInfo, bci: number): string {
  const { pool } = file;
  const instruction = Op[file.code(method)?.bytecode[bci] ?? -1] ?? "<illegal>";
  const location = `${file.name}.${pool.utf8(method.nameIndex)}${pool.utf8(method.descriptorIndex)}`;
  return `\nException Details:\n  Location:\n    ${location} @${bci}: ${instruction}\n`;
}
