// `Math` and `StrictMath`. The C library's elementary functions are within the one ulp that `Math` allows.
import { Kind } from "../../classfile/descriptor.ts";
import { Insn, Shift, Unary } from "../instructions.ts";
import { Cond, D, Q, Reg, SCRATCH, type Width } from "../operands.ts";
import { callC, withCFunction } from "./c-calls.ts";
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

const abs =
  (kind: Kind): Emitter =>
  (asm) => {
    asm.moveBits(kind, Reg.xmm1, kind === Kind.float ? 0x7fffffff : -1, 0x7fffffff);
    asm.op(Insn.andps, Reg.xmm0, Reg.xmm1);
    asm.ret();
  };

const fromC = (name: string): Routine =>
  withCFunction(name, (asm, pointer) => {
    callC(asm, pointer);
    asm.ret();
  });

/** The high halves of doubles. */
const [ONE, TWO] = [0x3ff00000, 0x40000000];

const pow = (): Routine =>
  withCFunction("pow", (asm, pointer) => {
    const [x, y] = [Reg.xmm0, Reg.xmm1];
    asm.reinterpret(Kind.double, Reg.rax, y);
    asm.movImm64(SCRATCH, 0, TWO);
    asm.cmp(Q, Reg.rax, SCRATCH);
    const isNoSquare = asm.skipIf(Cond.notEqual);
    asm.op(Insn.mulsd, x, x);
    asm.ret();
    asm.land(isNoSquare);
    // C raises 1 and -1 to an infinite power, and 1 to NaN. Java's answer is NaN, which y - y is just then.
    asm.reinterpret(Kind.double, Reg.rax, x);
    asm.shiftImm(Shift.shl, Q, Reg.rax, 1);
    asm.movImm64(SCRATCH, 0, ONE << 1);
    asm.cmp(Q, Reg.rax, SCRATCH);
    const isNoUnit = asm.skipIf(Cond.notEqual);
    asm.op(Insn.movaps, Reg.xmm2, y);
    asm.op(Insn.subsd, Reg.xmm2, y);
    asm.op(Insn.addsd, x, Reg.xmm2);
    asm.land(isNoUnit);
    callC(asm, pointer);
    asm.ret();
  });

/** Those whose results are exact, and so the same in both classes. */
export const strictMathRoutines = (): RoutineTable => ({
  "sqrt(D)D": (asm) => {
    asm.op(Insn.sqrtsd, Reg.xmm0, Reg.xmm0);
    asm.ret();
  },
  "floor(D)D": round(Rounding.down),
  "ceil(D)D": round(Rounding.up),
  "rint(D)D": round(Rounding.nearestEven),
});

export const mathRoutines = (): RoutineTable => ({
  ...strictMathRoutines(),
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
  "log10(D)D": fromC("log10"),
  "exp(D)D": fromC("exp"),
  "pow(DD)D": pow(),
});
