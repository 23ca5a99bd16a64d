// The library's methods that are an instruction or two. Both compilers emit them in place of a call.
import { Kind } from "../classfile/descriptor.ts";
import type { Features } from "../cpu/x86/cpu.ts";
import { Insn, Shift, Unary } from "../cpu/x86/instructions.ts";
import { Cond, D, field, Q, type Reg, SCRATCH, thread, type Width } from "../cpu/x86/operands.ts";
import { changeSign, multiplyHigh, shift } from "../cpu/x86/x64/arithmetic.ts";
import type { MacroAssembler } from "../cpu/x86/x64/macros.ts";
import { KlassLayout } from "../heap/layout.ts";
import type { Method } from "../runtime/classes/method.ts";
import { ThreadLayout } from "../runtime/layout.ts";

/** A function of its arguments alone. `to` may be one of their registers. */
type Emitter = (asm: MacroAssembler, to: Reg, first: Reg, second: Reg) => void;

export interface Intrinsic {
  readonly name: string;
  readonly emit: Emitter;
  readonly needs?: keyof Features;
  /** If so, it leaves its result in the first scratch register, and the overflow flag set where the method throws. */
  readonly isExact?: boolean;
}

type Table = Record<string, Emitter | Omit<Intrinsic, "name">>;

const choose =
  (condition: Cond, width: Width): Emitter =>
  (asm, to, first, second) => {
    const [kept, other] = to === second ? [second, first] : [first, second];
    asm.cmp(width, other, kept);
    if (to !== kept) asm.mov(width, to, kept);
    asm.cmov(condition, width, to, other);
  };

const absolute =
  (width: Width): Emitter =>
  (asm, to, value) => {
    asm.mov(width, SCRATCH, value);
    asm.unary(Unary.neg, width, SCRATCH);
    asm.cmov(Cond.sign, width, SCRATCH, value);
    asm.mov(width, to, SCRATCH);
  };

const clearSign =
  (kind: Kind): Emitter =>
  (asm, to, value) => {
    asm.move(kind, to, value);
    changeSign(asm, kind, to, true);
  };

/** These keep the rest of their destination, so the copy also ends the wait for its last value. */
const inPlace =
  (instruction: Insn, mode?: number): Emitter =>
  (asm, to, value) => {
    asm.move(Kind.double, to, value);
    asm.op(instruction, to, to);
    if (mode !== undefined) asm.byte(mode);
  };

const exact = (width: Width, operate: (asm: MacroAssembler, operand: Reg) => void): Table[string] => ({
  isExact: true,
  emit: (asm, _, first, second) => {
    asm.mov(width, SCRATCH, first);
    operate(asm, second);
  },
});

function mathTable(): Table {
  const table: Table = {
    "abs(F)F": clearSign(Kind.float),
    "abs(D)D": clearSign(Kind.double),
    "sqrt(D)D": inPlace(Insn.sqrtsd),
    "rint(D)D": { needs: "sse4", emit: inPlace(Insn.roundsd, 0) },
    "floor(D)D": { needs: "sse4", emit: inPlace(Insn.roundsd, 1) },
    "ceil(D)D": { needs: "sse4", emit: inPlace(Insn.roundsd, 2) },
    "multiplyHigh(JJ)J": multiplyHigh,
  };
  for (const [T, width] of [["I", D] as const, ["J", Q] as const]) {
    table[`min(${T}${T})${T}`] = choose(Cond.less, width);
    table[`max(${T}${T})${T}`] = choose(Cond.greater, width);
    table[`abs(${T})${T}`] = absolute(width);
    table[`addExact(${T}${T})${T}`] = exact(width, (asm, operand) => asm.add(width, SCRATCH, operand));
    table[`subtractExact(${T}${T})${T}`] = exact(width, (asm, operand) => asm.sub(width, SCRATCH, operand));
    table[`multiplyExact(${T}${T})${T}`] = exact(width, (asm, operand) => asm.op(Insn.imul, SCRATCH, operand, width));
  }
  return table;
}

function integerTable(T: string, width: Width): Table {
  const count = (needs: keyof Features, instruction: Insn): Table[string] => ({
    needs,
    emit: (asm, to, value) => asm.op(instruction, to, value, width),
  });
  return {
    [`bitCount(${T})I`]: count("sse4", Insn.popcnt),
    [`numberOfLeadingZeros(${T})I`]: count("avx2", Insn.lzcnt),
    [`numberOfTrailingZeros(${T})I`]: count("avx2", Insn.tzcnt),
    [`rotateLeft(${T}I)${T}`]: (asm, to, value, distance) => shift(asm, Shift.rol, width, to, value, distance),
    [`rotateRight(${T}I)${T}`]: (asm, to, value, distance) => shift(asm, Shift.ror, width, to, value, distance),
    [`reverseBytes(${T})${T}`]: (asm, to, value) => {
      asm.mov(width, to, value);
      asm.bswap(width, to);
    },
  };
}

const reinterpret =
  (kind: Kind): Emitter =>
  (asm, to, value) =>
    asm.reinterpret(kind, to, value);

const TABLES: Readonly<Record<string, Table>> = {
  "java/lang/Math": mathTable(),
  "java/lang/StrictMath": { "sqrt(D)D": inPlace(Insn.sqrtsd) },
  "java/lang/Integer": integerTable("I", D),
  "java/lang/Long": integerTable("J", Q),
  "java/lang/Float": { "floatToRawIntBits(F)I": reinterpret(Kind.int), "intBitsToFloat(I)F": reinterpret(Kind.int) },
  "java/lang/Double": {
    "doubleToRawLongBits(D)J": reinterpret(Kind.long),
    "longBitsToDouble(J)D": reinterpret(Kind.long),
  },
  "java/lang/Thread": {
    "currentThread()Ljava/lang/Thread;": (asm, to) => asm.mov(D, to, thread(ThreadLayout.object)),
  },
  "java/lang/Object": {
    "getClass()Ljava/lang/Class;": (asm, to, self) => {
      asm.loadKlass(to, self);
      asm.mov(D, to, field(to, KlassLayout.mirror));
      asm.mov(D, to, field(to, 0));
    },
  },
};

const INTRINSICS: ReadonlyMap<string, ReadonlyMap<string, Intrinsic>> = new Map(
  Object.entries(TABLES).map(([owner, table]) => [
    owner,
    new Map(
      Object.entries(table).map(([key, entry]) => {
        const name = key.slice(0, key.indexOf("("));
        return [key, typeof entry === "function" ? { name, emit: entry } : { name, ...entry }];
      }),
    ),
  ]),
);

export function intrinsicOf({ owner, name, descriptor }: Method, features: Features): Intrinsic | undefined {
  const intrinsic = owner.loader.isBoot ? INTRINSICS.get(owner.name)?.get(name + descriptor) : undefined;
  return intrinsic?.needs === undefined || features[intrinsic.needs] ? intrinsic : undefined;
}
