// What the interpreter has seen of a method, and what L1's code has added.
import type { Op } from "../classfile/opcodes.ts";
import type { Address } from "../heap/layout.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import type { Method } from "../runtime/classes/method.ts";
import { BranchProfile, type CacheEntry, SiteLayout } from "../runtime/layout.ts";
import { siteAddress } from "../runtime/linking/rewriter.ts";
import type { Runtime } from "../runtime/runtime.ts";

/** The instruction's entry in the constant-pool cache. */
export const cacheEntry = ({ arena }: Runtime, method: Method, bci: number): CacheEntry =>
  siteAddress(arena, method.cache, method.bytecode + bci, method.code.bytecode[bci] as Op);

export const outcomeCounter = (method: Method, bci: number, isTaken: boolean): Address =>
  method.bytecode + bci + (isTaken ? BranchProfile.taken : BranchProfile.notTaken);

/** For an instruction that links: a byte that is set if it has run without the interpreter's linking it. */
export const runFlag = (method: Method, bci: number): Address => outcomeCounter(method, bci, true);

export const isLinked = ({ arena }: Runtime, method: Method, bci: number): boolean =>
  arena.u8[method.bytecode + bci] !== method.code.bytecode[bci];

/** For an instruction that links. */
export const hasRun = (vm: Runtime, method: Method, bci: number): boolean =>
  isLinked(vm, method, bci) || vm.arena.u8[runFlag(method, bci)] !== 0;

/** The one or two classes that a call's receivers have had; none if there were more. */
export function receiversAt(vm: Runtime, entry: CacheEntry): Klass[] {
  const { arena } = vm;
  const first = arena.klassRecord(entry + SiteLayout.klass);
  const second = arena.klassRecord(entry + SiteLayout.otherKlass);
  if (first === 0 || arena.u8[entry + SiteLayout.isMegamorphic] !== 0) return [];
  return second === 0 ? [vm.klassAt(first)] : [vm.klassAt(first), vm.klassAt(second)];
}
