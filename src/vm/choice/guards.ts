// Tells a class that another cannot do without from one that it uses only where the release allows.
import { constantIndex, instructionLength, isConditionalBranch } from "../../classfile/bytecode.ts";
import type { ClassFile, Code } from "../../classfile/class-file.ts";
import { type ConstantPool, Tag } from "../../classfile/constant-pool.ts";
import { Op } from "../../classfile/opcodes.ts";
import { ClassRejected } from "../../classfile/verifier/errors.ts";
import { checkFormat } from "../../classfile/verifier/format.ts";
import { OLDEST } from "../../host/node/library.ts";
import { majorVersionOf } from "./needs.ts";

/** `checkcast` and `instanceof` are not among them, since they resolve nothing for null. */
export const RESOLVING: readonly Op[] = [
  Op.new,
  Op.getstatic,
  Op.putstatic,
  Op.invokestatic,
  Op.getfield,
  Op.putfield,
  Op.invokevirtual,
  Op.invokespecial,
  Op.invokeinterface,
  Op.ldc,
  Op.ldc_w,
  Op.anewarray,
  Op.multianewarray,
];

const LINKAGE_ERROR = /^java\/lang\/(Linkage|NoClassDefFound|ClassFormat|UnsupportedClassVersion)Error$/;
const ANY_ERROR = /^java\/lang\/(Throwable|Error)$/;
/** The names by which code asks for the release, of the library or of a helper of its own. */
const ASKS_RELEASE =
  /^(java\.(specification\.|class\.|runtime\.)?version|java\/lang\/Runtime\$Version)$|^\w*(java|jdk|jvm|jre)_?(\d\d|(major|feature)?_?version|at_?least)\w*$/i;

/** Whether `code` has a handler for a class that fails to load at `bci`. A `finally` does not count. */
export function catchesLinkage({ pool }: ClassFile, { handlers }: Code, bci: number, countsAnyError: boolean): boolean {
  return handlers.some(({ start, end, catchType }) => {
    if (bci < start || bci >= end || catchType === 0) return false;
    return LINKAGE_ERROR.test(pool.text(catchType)) || (countsAnyError && ANY_ERROR.test(pool.text(catchType)));
  });
}

/**
 * Whether the class in `bytes` uses the class `name` with no way round it: with no handler for its failure, and not after a
 * branch in a class that asks for the release. An entry point's handler for any error only reports the failure.
 */
export function insistsOn(bytes: Uint8Array, name: string, entryPoints: readonly string[]): boolean {
  let file: ClassFile;
  try {
    file = checkFormat(bytes, undefined, true, majorVersionOf(OLDEST));
  } catch (error) {
    if (error instanceof ClassRejected) return false;
    throw error;
  }
  if (file.superName === name || file.interfaceNames.includes(name)) return true;
  const { pool } = file;
  const indexes = Array.from({ length: pool.count }, (_, index) => index);
  const asksRelease = indexes.some((index) => pool.tag(index) === Tag.Utf8 && ASKS_RELEASE.test(pool.utf8(index)));
  for (const method of file.methods) {
    const code = file.code(method);
    if (code === undefined) continue;
    const { bytecode } = code;
    let followsBranch = false;
    // The code is not verified, so a length may be nonsense.
    for (let bci = 0; bci < bytecode.length; bci += Math.max(1, instructionLength(bytecode, bci))) {
      const op: Op = bytecode[bci];
      followsBranch ||= isConditionalBranch(op) || op === Op.tableswitch || op === Op.lookupswitch;
      if (op !== Op.invokedynamic && !RESOLVING.includes(op)) continue;
      if (!classesUsedBy(file, bytecode, bci).includes(name)) continue;
      if (!(asksRelease && followsBranch) && !catchesLinkage(file, code, bci, !entryPoints.includes(file.name)))
        return true;
    }
  }
  return false;
}

function classesUsedBy(file: ClassFile, bytecode: Uint8Array, bci: number): (string | undefined)[] {
  const { pool } = file;
  const index = constantIndex(bytecode, bci);
  if (pool.tag(index) === Tag.InvokeDynamic)
    return file.bootstrapMethod(pool.first(index)).argumentIndexes.map((argument) => classOf(pool, argument));
  if (pool.tag(index) !== Tag.String) return [classOf(pool, index)];
  const next = bci + instructionLength(bytecode, bci);
  const isLoaded = bytecode[next] === Op.invokestatic && pool.memberName(constantIndex(bytecode, next)) === "forName";
  return isLoaded ? [pool.text(index).replaceAll(".", "/")] : [];
}

function classOf(pool: ConstantPool, index: number): string | undefined {
  switch (pool.tag(index)) {
    case Tag.Class:
      return pool.text(index);
    case Tag.Fieldref:
    case Tag.Methodref:
    case Tag.InterfaceMethodref:
      return pool.text(pool.first(index));
    case Tag.MethodHandle:
      return classOf(pool, pool.methodHandle(index).member);
    default:
      return undefined;
  }
}
