// The instruction sequences that both compilers use for classes, calls, monitors and switches.
import { Acc } from "../classfile/access.ts";
import { BasicType, Kind, sizeOf } from "../classfile/descriptor.ts";
import { Op } from "../classfile/opcodes.ts";
import { Label, type Target } from "../cpu/x86/assembler.ts";
import { Insn, Shift } from "../cpu/x86/instructions.ts";
import {
  at,
  Cond,
  D,
  field,
  global,
  indexed,
  METHOD,
  type Mem,
  Q,
  type Reg,
  SCRATCH,
  SCRATCH2,
  thread,
} from "../cpu/x86/operands.ts";
import { compareFloats } from "../cpu/x86/x64/arithmetic.ts";
import type { MacroAssembler } from "../cpu/x86/x64/macros.ts";
import { KlassLayout, type MethodRecord, ObjectLayout, Region } from "../heap/layout.ts";
import { ClassState, type Klass } from "../runtime/classes/klass.ts";
import type { Method } from "../runtime/classes/method.ts";
import { type CacheEntry, MethodLayout, PairCache, SiteLayout, ThreadLayout } from "../runtime/layout.ts";
import { Message } from "../runtime/messages.ts";
import { Tier } from "./code.ts";
import type { CodeBuilder } from "./code-builder.ts";
import { Condition, commute } from "./conditions.ts";
import type { Call } from "./linkage.ts";
import { lockRecordAt } from "./locations.ts";
import { SiteKind, type State } from "./sites.ts";

/** Whether it has no subtypes, now or later. */
export const isLeaf = ({ bottom }: Klass): boolean => bottom.isPrimitive || (bottom.flags & Acc.FINAL) !== 0;
export const elementShift = (type: BasicType): number => 31 - Math.clz32(sizeOf(type));

/** Sets the zero flag if `object`, which is not null, is a `klass`. `entry` is a type test's cache entry, or 0. */
export function testType({ asm, jit }: CodeBuilder, object: Reg, klass: Klass, entry: CacheEntry): void {
  if (isLeaf(klass)) {
    asm.cmpImm(D, field(object, ObjectLayout.klass), klass.address);
    return;
  }
  const superOffset = jit.vm.arena.int(klass.address + KlassLayout.superOffset);
  asm.loadKlass(SCRATCH, object);
  if (superOffset !== 0) asm.cmpImm(D, field(SCRATCH, superOffset), klass.address);
  else if (entry === 0) {
    asm.movImm(D, SCRATCH2, klass.address);
    asm.call(asm.stubs.isSubtype);
  } else {
    asm.cmp(D, SCRATCH, global(entry + SiteLayout.klass));
    const isKnown = asm.skipIf(Cond.equal);
    asm.lea(Q, SCRATCH2, global(entry));
    asm.call(asm.stubs.testAtSite);
    asm.land(isKnown);
  }
}

/** Goes on if the class is initialized, or if this thread is initializing it. */
export function checkInitialized(asm: MacroAssembler, { address }: Klass, otherwise: Target): void {
  asm.cmpImm(D, global(address + KlassLayout.state), ClassState.initialized);
  const isInitialized = asm.skipIf(Cond.equal);
  asm.mov(D, SCRATCH, global(address + KlassLayout.initializer));
  asm.cmp(D, SCRATCH, thread(ThreadLayout.self));
  asm.jumpIf(Cond.notEqual, otherwise);
  asm.land(isInitialized);
}

export function newInstance(builder: CodeBuilder, result: Reg, klass: Klass, state: State): void {
  const { asm } = builder;
  const done = new Label();
  const slow = builder.detour(done, () => {
    asm.movImm(D, SCRATCH, klass.address);
    builder.send(Message.allocate_instance, SiteKind.allocation, state);
    asm.mov(D, result, SCRATCH);
    // It may be in the old space, and L2 initializes it without the write barrier.
    if (builder.tier === Tier.l2) for (const offset of [0, klass.instanceSize - 1]) asm.markCard(result, offset);
  });
  asm.allocate(result, klass.instanceSize, slow);
  asm.movImm(D, field(result, ObjectLayout.klass), klass.address);
  asm.bind(done);
}

/** `result` and `length` must differ. */
export function newArray(builder: CodeBuilder, result: Reg, klass: Klass, length: Reg, state: State): void {
  const { asm } = builder;
  const done = new Label();
  const slow = builder.detour(done, () => {
    asm.movImm(D, SCRATCH, klass.address);
    asm.mov(D, SCRATCH2, length);
    builder.send(Message.allocate_array, SiteKind.slowPath, state);
    asm.mov(D, result, SCRATCH);
  });
  asm.allocateArray(result, length, elementShift((klass.element as Klass).type), slow);
  asm.movImm(D, field(result, ObjectLayout.klass), klass.address);
  asm.bind(done);
}

/** The lengths must be the thread's parameters. */
export function newMultiArray(builder: CodeBuilder, result: Reg, klass: Klass, dimensions: number, state: State): void {
  const { asm } = builder;
  asm.movImm(D, SCRATCH, klass.address);
  asm.movImm(D, SCRATCH2, dimensions);
  asm.call(asm.stubs.allocateMultiArray);
  builder.site(SiteKind.slowPath, state);
  asm.mov(D, result, SCRATCH);
}

/** `state` is the frame once it has the lock. */
export function enterMonitor(builder: CodeBuilder, object: Reg, index: number, state: State): void {
  const { asm } = builder;
  const done = new Label();
  const slow = builder.detour(done, () => {
    asm.lockSlowly(object, lockRecordAt(index));
    builder.site(SiteKind.slowPath, state);
  });
  asm.lock(object, lockRecordAt(index), slow);
  asm.bind(done);
}

export function exitMonitor(builder: CodeBuilder, index: number): void {
  const { asm } = builder;
  const done = new Label();
  const slow = builder.detour(done, () => asm.unlockSlowly());
  asm.unlock(lockRecordAt(index), slow);
  asm.bind(done);
}

export function callDirectly(builder: CodeBuilder, target: Method): void {
  const { asm, jit } = builder;
  const entry = jit.entryPoints.compiledEntry(target);
  asm.movImm(D, METHOD, target.record);
  asm.call(entry);
  builder.calls.push({ target, end: asm.position });
}

/**
 * Calls what the receiver's class selects. An interface call's cache entry serves as its inline cache. If the call
 * `profiles`, the entry also learns of each new class.
 */
export function dispatch(
  builder: CodeBuilder,
  { resolved, usesVtable, entry }: Call,
  receiver: Reg,
  profiles: boolean,
): void {
  const { asm } = builder;
  const { vm } = builder.jit;
  const isUseful = entry !== 0 && vm.arena.u8[entry + SiteLayout.isMegamorphic] === 0;
  const record = (): void => {
    asm.lea(Q, SCRATCH2, global(entry));
    asm.call(asm.stubs.recordReceiver);
  };
  asm.loadKlass(SCRATCH, receiver);
  if (!usesVtable) {
    let isCached = 0;
    if (!isUseful && builder.tier === Tier.l2) {
      probeInline(builder, vm.recordOf(resolved));
      asm.callIndirect(field(METHOD, MethodLayout.compiledEntry));
      return;
    }
    if (isUseful) {
      asm.mov(D, METHOD, global(entry + SiteLayout.extra));
      asm.cmp(D, SCRATCH, global(entry + SiteLayout.klass));
      isCached = asm.skipIf(Cond.equal);
    }
    asm.movImm(D, SCRATCH2, vm.recordOf(resolved));
    asm.call(asm.stubs.selectMethod);
    if (isUseful) {
      record();
      asm.land(isCached);
    }
  } else {
    if (isUseful && profiles) {
      asm.cmp(D, SCRATCH, global(entry + SiteLayout.klass));
      const isKnown = asm.skipIf(Cond.equal);
      record();
      asm.land(isKnown);
    }
    asm.movImm(D, SCRATCH2, resolved.vtableOffset);
    asm.mov(D, METHOD, field(SCRATCH, resolved.vtableOffset));
  }
  asm.callIndirect(field(METHOD, MethodLayout.compiledEntry));
}

/** Selects `method` for the class in the first scratch register, if the pair lies where its hash says. */
function probeInline(builder: CodeBuilder, method: MethodRecord): void {
  const { asm } = builder;
  const done = new Label();
  const search = builder.detour(done, () => {
    asm.movImm(D, SCRATCH2, method);
    asm.call(asm.stubs.selectMethod);
  });
  const entry = (offset: PairCache): Mem => field(METHOD, Region.pairCache + offset);
  asm.imulImm(D, METHOD, SCRATCH, PairCache.hashFactor);
  asm.addImm(D, METHOD, Math.imul(Math.imul(method, PairCache.keyFactor), PairCache.hashFactor));
  asm.shiftImm(Shift.shr, D, METHOD, 32 - PairCache.indexBits);
  asm.shiftImm(Shift.shl, D, METHOD, PairCache.entryShift);
  asm.cmp(D, SCRATCH, entry(PairCache.klass));
  asm.jumpIf(Cond.notEqual, search);
  asm.cmpImm(D, entry(PairCache.key), method);
  asm.jumpIf(Cond.notEqual, search);
  asm.mov(D, METHOD, entry(PairCache.value));
  asm.bind(done);
}

const UNSIGNED: Readonly<Partial<Record<Condition, Cond>>> = {
  [Condition.less]: Cond.below,
  [Condition.lessOrEqual]: Cond.belowOrEqual,
  [Condition.greater]: Cond.above,
  [Condition.greaterOrEqual]: Cond.aboveOrEqual,
};

/** Compares as `op` does, and returns the condition that then stands for the ordering `condition`. */
export function compareForBranch(asm: MacroAssembler, op: Op, condition: Condition, left: Reg, right: Reg): Cond {
  // The processor reports NaN as below.
  const swaps = op === Op.fcmpg || op === Op.dcmpg;
  compareFloats(asm, op <= Op.fcmpg ? Kind.float : Kind.double, swaps ? right : left, swaps ? left : right);
  return UNSIGNED[swaps ? commute(condition) : condition] as Cond;
}

/** A run of keys gets a jump table if it has this many, and they fill this much of their range. */
const MIN_TABLE_KEYS = 5;
const MIN_TABLE_DENSITY = 0.25;

/** `keys` ascend. */
export function jumpBySwitch(
  builder: CodeBuilder,
  value: Reg,
  keys: readonly number[],
  targets: readonly Target[],
  otherwise: Target,
): void {
  const { asm } = builder;
  const search = (from: number, to: number): void => {
    const span = keys[to - 1] - keys[from] + 1;
    if (to - from < MIN_TABLE_KEYS) {
      for (let i = from; i < to; i++) {
        asm.cmpImm(D, value, keys[i]);
        asm.jumpIf(Cond.equal, targets[i]);
      }
      asm.jmp(otherwise);
    } else if (to - from >= span * MIN_TABLE_DENSITY) {
      const table = new Label();
      asm.lea(D, SCRATCH, at(value, -keys[from] | 0));
      asm.cmpImm(D, SCRATCH, span);
      asm.jumpIf(Cond.aboveOrEqual, otherwise);
      asm.leaCode(SCRATCH2, table);
      asm.lea(Q, SCRATCH2, indexed(SCRATCH2, SCRATCH, 2, 4));
      asm.op(Insn.movsxd, SCRATCH, at(SCRATCH2, -4), Q);
      asm.add(Q, SCRATCH, SCRATCH2);
      asm.jmpIndirect(SCRATCH);
      asm.bind(table);
      for (let key = keys[from], i = from; i < to; key++) asm.relative(keys[i] === key ? targets[i++] : otherwise);
      builder.listing?.table(table.address, asm.position);
    } else {
      const middle = (from + to) >> 1;
      const upper = new Label();
      asm.cmpImm(D, value, keys[middle]);
      asm.jumpIf(Cond.greaterOrEqual, upper);
      search(from, middle);
      asm.bind(upper);
      search(middle, to);
    }
  };
  search(0, keys.length);
}

/** How `ireturn` narrows a result. A boolean keeps its low bit. */
export const NARROWING: Readonly<Partial<Record<BasicType, Op>>> = {
  [BasicType.byte]: Op.i2b,
  [BasicType.char]: Op.i2c,
  [BasicType.short]: Op.i2s,
};
