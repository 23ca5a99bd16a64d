// `Math` and `StrictMath`. The C library's elementary functions are within the one ulp that `Math` allows.
import { Kind } from "../../../../classfile/descriptor.ts";
import { Insn, Shift, Unary } from "../../instructions.ts";
import { at, Cond, D, Q, Reg, type Width } from "../../operands.ts";
import type { MacroAssembler } from "../macros.ts";
import { SCRATCH } from "../registers.ts";
import { type CSymbol, withCFunction } from "./c-calls.ts";
import { type Emitter, needing, type Routine, type RoutineTable } from "./routine.ts";

/** The immediate of `roundsd`, with its inexact exception masked. */
enum Rounding {
  nearestEven = 8,
  down = 9,
  up = 10,
}

const round = (mode: Rounding): Routine =>
  needing("sse4", (asm) => {
    asm.op(Insn.roundsd, Reg.xmm0, Reg.xmm0);
    asm.byte(mode);
    asm.ret();
  });

const fma = (instruction: Insn, width: Width): Routine =>
  needing("avx2", (asm) => {
    asm.vex(instruction, Reg.xmm0, Reg.xmm1, Reg.xmm2, width);
    asm.ret();
  });

function clearSign(asm: MacroAssembler, kind: Kind): void {
  asm.moveBits(kind, Reg.xmm1, kind === Kind.float ? 0x7fffffff : -1, 0x7fffffff);
  asm.op(Insn.andps, Reg.xmm0, Reg.xmm1);
}

const abs =
  (kind: Kind): Emitter =>
  (asm) => {
    clearSign(asm, kind);
    asm.ret();
  };

const fromC = (name: CSymbol): Routine =>
  withCFunction(name, (asm, callC) => {
    callC();
    asm.ret();
  });

/** The x87's eleven further bits nearly always round correctly, where glibc's `log10` is often one ulp off. */
const log10: Emitter = (asm) => {
  const temporary = at(Reg.rsp, -8);
  asm.save(Kind.double, temporary, Reg.xmm0);
  asm.raw(0xd9, 0xec); // fldlg2
  asm.extended(0xdd, 0, temporary); // fld
  asm.raw(0xd9, 0xf1); // fyl2x
  asm.extended(0xdd, 3, temporary); // fstp
  asm.move(Kind.double, Reg.xmm0, temporary);
  asm.ret();
};

/** The high halves of doubles. */
const [HALF, ONE, TWO] = [0x3fe00000, 0x3ff00000, 0x40000000];

/** As on HotSpot, a square and a square root are rounded correctly, which C's `pow` does not promise. */
const pow = (): Routine =>
  withCFunction("pow", (asm, callC) => {
    const [x, y] = [Reg.xmm0, Reg.xmm1];
    asm.reinterpret(Kind.double, Reg.rax, y);
    asm.movImm64(SCRATCH, 0, TWO);
    asm.cmp(Q, Reg.rax, SCRATCH);
    const isNoSquare = asm.skipIf(Cond.notEqual);
    asm.op(Insn.mulsd, x, x);
    asm.ret();
    asm.land(isNoSquare);
    asm.movImm64(SCRATCH, 0, HALF);
    asm.cmp(Q, Reg.rax, SCRATCH);
    asm.reinterpret(Kind.double, Reg.rax, x);
    const isNoRoot = asm.skipIf(Cond.notEqual);
    // The powers of -0 and -Infinity differ from their roots.
    asm.test(Q, Reg.rax, Reg.rax);
    const isNegative = asm.skipIf(Cond.sign);
    asm.op(Insn.sqrtsd, x, x);
    asm.ret();
    asm.land(isNoRoot);
    asm.land(isNegative);
    // C gives 1 for 1 or -1 to an infinite power, and for 1 to NaN, where Java gives NaN. So such an x gets y - y
    // added, which is NaN in just those cases and otherwise 0.
    asm.shiftImm(Shift.shl, Q, Reg.rax, 1);
    asm.movImm64(SCRATCH, 0, ONE << 1);
    asm.cmp(Q, Reg.rax, SCRATCH);
    const isNoUnit = asm.skipIf(Cond.notEqual);
    asm.op(Insn.movaps, Reg.xmm2, y);
    asm.op(Insn.subsd, Reg.xmm2, y);
    asm.op(Insn.addsd, x, Reg.xmm2);
    asm.land(isNoUnit);
    callC();
    asm.ret();
  });

/** The functions whose results are exact, and so the same in `Math` and `StrictMath`. */
const exactRoutines = (): RoutineTable => ({
  "sqrt(D)D": (asm) => {
    asm.op(Insn.sqrtsd, Reg.xmm0, Reg.xmm0);
    asm.ret();
  },
  "floor(D)D": round(Rounding.down),
  "ceil(D)D": round(Rounding.up),
  "rint(D)D": round(Rounding.nearestEven),
});

/** V8's own fdlibm, which Node exports. It is what the natives of `StrictMath` reach through JavaScript's `Math`. */
const fdlibm =
  (name: string): CSymbol =>
  (abi) =>
    abi.fdlibm(name);

const PI = [0x54442d18, 0x400921fb] as const;
const PI_TAIL = [0x33145c07, 0x3ca1a626] as const;

/** Leaves zeros, subnormals, infinities, NaNs and ratios above 2^60 to the native method. */
const atan2 = (): Routine =>
  withCFunction(fdlibm("atan"), (asm, callC, { slowPath }) => {
    const [y, x, yBits, xBits] = [Reg.xmm0, Reg.xmm1, Reg.r14, Reg.rbx];
    for (const [exponent, value] of [
      [Reg.rcx, y],
      [Reg.rdx, x],
    ]) {
      asm.reinterpret(Kind.double, exponent, value);
      asm.shiftImm(Shift.shl, Q, exponent, 1);
      asm.shiftImm(Shift.shr, Q, exponent, 53);
      asm.addImm(D, exponent, -1);
      asm.cmpImm(D, exponent, 0x7fe);
      asm.jumpIf(Cond.aboveOrEqual, slowPath);
    }
    asm.sub(D, Reg.rcx, Reg.rdx);
    asm.cmpImm(D, Reg.rcx, 60);
    asm.jumpIf(Cond.greater, slowPath);
    asm.reinterpret(Kind.double, yBits, y);
    asm.reinterpret(Kind.double, xBits, x);
    asm.op(Insn.divsd, y, x);
    clearSign(asm, Kind.double);
    callC();
    asm.test(Q, xBits, xBits);
    const isRight = asm.skipIf(Cond.noSign);
    asm.op(Insn.movaps, Reg.xmm1, Reg.xmm0);
    asm.moveBits(Kind.double, Reg.xmm2, ...PI_TAIL);
    asm.op(Insn.subsd, Reg.xmm1, Reg.xmm2);
    asm.moveBits(Kind.double, Reg.xmm0, ...PI);
    asm.op(Insn.subsd, Reg.xmm0, Reg.xmm1);
    asm.land(isRight);
    asm.shiftImm(Shift.shr, Q, yBits, 63);
    asm.shiftImm(Shift.shl, Q, yBits, 63);
    asm.reinterpret(Kind.double, Reg.xmm1, yBits);
    asm.op(Insn.xorps, Reg.xmm0, Reg.xmm1);
    asm.ret();
  });

const FROM_FDLIBM = ["tan", "asin", "acos", "atan", "log", "log10", "sinh", "expm1", "log1p"];

export const strictMathRoutines = (): RoutineTable => ({
  ...exactRoutines(),
  ...Object.fromEntries(FROM_FDLIBM.map((name) => [`${name}(D)D`, fromC(fdlibm(name))])),
  "atan2(DD)D": atan2(),
});

export const mathRoutines = (): RoutineTable => ({
  ...exactRoutines(),
  "abs(F)F": abs(Kind.float),
  "abs(D)D": abs(Kind.double),
  "fma(FFF)F": fma(Insn.vfmadd213ss, D),
  "fma(DDD)D": fma(Insn.vfmadd213sd, Q),
  "multiplyHigh(JJ)J": (asm, { args: [x, y] }) => {
    asm.mov(Q, Reg.rax, x);
    asm.unary(Unary.imul, Q, y);
    asm.mov(Q, Reg.rax, Reg.rdx);
    asm.ret();
  },
  "sin(D)D": fromC("sin"),
  "cos(D)D": fromC("cos"),
  "tan(D)D": fromC("tan"),
  "log(D)D": fromC("log"),
  "log10(D)D": log10,
  "exp(D)D": fromC("exp"),
  "pow(DD)D": pow(),
});
