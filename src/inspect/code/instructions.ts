// Bytecode as text, much as `javap -c` has it.
import {
  branchTarget,
  constantIndex,
  decodeSwitch,
  generalOpcode,
  incrementAt,
  instructionLength,
  intConstantAt,
  localIndex,
} from "../../classfile/bytecode.ts";
import { type ConstantPool, Tag } from "../../classfile/constant-pool.ts";
import { BasicType, binaryName } from "../../classfile/descriptor.ts";
import { OPCODES, Op } from "../../classfile/opcodes.ts";
import type { Method } from "../../runtime/classes/method.ts";
import { variableAt } from "../debug-info.ts";
import { quoted } from "../escaping.ts";
import { primitive } from "../stack/values.ts";

export function instructionStarts({ code: { bytecode } }: Method): number[] {
  const starts: number[] = [];
  for (let bci = 0; bci < bytecode.length; bci += instructionLength(bytecode, bci)) starts.push(bci);
  return starts;
}

export function instructionText(method: Method, bci: number): string {
  const { bytecode } = method.code;
  const op: Op = bytecode[bci];
  const name = op === Op.wide ? `wide ${Op[bytecode[bci + 1]]}` : Op[op];
  return `${name} ${operandsText(method, bci)}`.trimEnd();
}

function operandsText(method: Method, bci: number): string {
  const { bytecode } = method.code;
  const op = generalOpcode(bytecode, bci);
  if (op === Op.newarray) return BasicType[bytecode[bci + 1]];
  if (op === Op.tableswitch || op === Op.lookupswitch) {
    const { keys, targets, defaultTarget } = decodeSwitch(bytecode, bci);
    return `{${keys.map((key, i) => `${key}: ${targets[i]}, `).join("")}default: ${defaultTarget}}`;
  }
  switch (OPCODES[op][0]) {
    case "none":
      return "";
    case "byte":
    case "short":
      return `${intConstantAt(bytecode, bci)}`;
    case "local":
      return localText(method, bci);
    case "increment":
      return `${localText(method, bci)} by ${incrementAt(bytecode, bci)}`;
    case "branch":
    case "branch32":
      return `${branchTarget(bytecode, bci)}`;
    default:
      return constantText(method.file.pool, constantIndex(bytecode, bci));
  }
}

function localText(method: Method, bci: number): string {
  const { bytecode } = method.code;
  const local = localIndex(bytecode, bci);
  const length = instructionLength(bytecode, bci);
  // A variable's scope starts after its first store.
  const variable = variableAt(method, local, bci) ?? variableAt(method, local, bci + length);
  return `${length > 1 ? local : ""} ${variable === undefined ? "" : `(${variable.name})`}`.trim();
}

function constantText(pool: ConstantPool, index: number): string {
  const tag = pool.tag(index);
  const wide = (): ArrayBufferLike => Int32Array.of(pool.lowInt(index), pool.int(index)).buffer;
  switch (tag) {
    case Tag.Integer:
      return `${pool.int(index)}`;
    case Tag.Float:
      return `${primitive(BasicType.float, new Float32Array(Int32Array.of(pool.int(index)).buffer)[0])}f`;
    case Tag.Long:
      return `${new BigInt64Array(wide())[0]}L`;
    case Tag.Double:
      return `${primitive(BasicType.double, new Float64Array(wide())[0])}d`;
    case Tag.String:
      return quoted(pool.text(index));
    case Tag.Class:
      return binaryName(pool.text(index));
    case Tag.MethodType:
      return pool.text(index);
    case Tag.MethodHandle:
      return constantText(pool, pool.methodHandle(index).member);
    case Tag.Dynamic:
    case Tag.InvokeDynamic:
      return pool.memberName(index);
    default:
      return `${pool.text(pool.first(index)).replace(/.*\//, "")}.${pool.memberName(index)}`;
  }
}
