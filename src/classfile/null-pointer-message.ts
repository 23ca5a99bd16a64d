import type { ClassFile, MemberInfo } from "./class-file.ts";

/** The message of JEP 358 for a NullPointerException thrown at `bci`, or undefined where there is none. */
export function helpfulNullPointerMessage(_file: ClassFile, _method: MemberInfo, _bci: number): string | undefined {
  return undefined;
}
