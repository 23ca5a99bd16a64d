// The interpreters run a copy of each method's bytecode in the arena, which is quicker to decode, and which linking
// later patches with fast opcodes. The class file's bytecode stays as it is, for the verifier and the compilers.
import { instructionLength, switchOperands } from "../../classfile/bytecode.ts";
import { Op } from "../../classfile/opcodes.ts";
import type { Arena } from "../../heap/arena.ts";
import type { Address } from "../../heap/layout.ts";
import { type CacheEntry, SiteLayout } from "../layout.ts";

/** In an unlinked `getfield`, the operand that says that `aload_0` comes just before. */
export const FOLLOWS_ALOAD_0 = 1;

/** How many cache entries a method needs: those of `ldc` lie below the cache's address, and the others above. */
export interface SiteCounts {
  readonly below: number;
  readonly above: number;
}

/**
 * Copies bytecode to `to` in the form that the interpreters run. Operands become little-endian, and a constant-pool
 * index becomes the instruction's own entry in the constant-pool cache, counted in 8-byte steps.
 */
export function rewriteBytecode({ u8 }: Arena, code: Uint8Array, to: Address): SiteCounts {
  u8.set(code, to);
  const constants: number[] = [];
  let sites = 0;
  let previous = Op.nop;
  for (let bci = 0, next = 0; bci < code.length; bci = next) {
    next = bci + instructionLength(code, bci);
    const op = code[bci];
    const at = to + bci;
    if (op === Op.ldc) {
      if (!constants.includes(code[bci + 1])) constants.push(code[bci + 1]);
      u8[at + 1] = constants.indexOf(code[bci + 1]);
    } else if (op === Op.getfield || op === Op.putfield) {
      u8[at + 1] = previous === Op.aload_0 ? FOLLOWS_ALOAD_0 : 0;
    } else if (op === Op.sipush || (op >= Op.ifeq && op <= Op.jsr) || op === Op.ifnull || op === Op.ifnonnull) {
      reverse(u8, at + 1, 2);
    } else if (hasSite(op)) {
      const operand = sites++ * (SiteLayout.size / 8);
      u8[at + 1] = operand;
      u8[at + 2] = operand >> 8;
    } else if (op === Op.tableswitch || op === Op.lookupswitch) {
      for (let word = switchOperands(bci); word < next; word += 4) reverse(u8, to + word, 4);
    } else if (op === Op.wide) {
      for (let half = bci + 2; half < next; half += 2) reverse(u8, to + half, 2);
    } else if (op >= Op.goto_w) {
      reverse(u8, at + 1, 4);
    }
    previous = op;
  }
  return { below: constants.length, above: sites };
}

/** The cache entry of the rewritten instruction at `at`, whose opcode in the class file is `op`. */
export function siteAddress({ u8 }: Arena, cache: Address, at: Address, op: Op): CacheEntry {
  return (
    op === Op.ldc ? cache - SiteLayout.constantSize * (u8[at + 1] + 1) : cache + 8 * (u8[at + 1] | (u8[at + 2] << 8))
  ) as CacheEntry;
}

export function hasSite(op: Op): boolean {
  if (op < Op.getstatic) return op === Op.ldc_w || op === Op.ldc2_w;
  return (
    (op <= Op.anewarray && op !== Op.newarray) ||
    op === Op.checkcast ||
    op === Op.instanceof ||
    op === Op.multianewarray
  );
}

function reverse(u8: Uint8Array, at: number, length: number): void {
  for (let low = at, high = at + length - 1; low < high; low++, high--) {
    const byte = u8[low];
    u8[low] = u8[high];
    u8[high] = byte;
  }
}
