import { Op } from "../../../classfile/opcodes.ts";
import { FastOp } from "../../../runtime/linking/fast-opcodes.ts";

/** Calls count because they may lock, and because a native method, such as one of `Unsafe`, may touch anything. */
const SHARED = /^(aload_0_)?(get|put)(field|static)|^[ilfdabcs]a(load|store)$|^monitor|^invoke/;

/** By opcode, linked or not: 1 if the instruction can touch memory that another thread sees. */
export function switchPoints(): Uint8Array {
  const names = (op: number): string => FastOp[op] ?? Op[op] ?? "";
  return Uint8Array.from({ length: 256 }, (_, op) => (SHARED.test(names(op)) ? 1 : 0));
}
