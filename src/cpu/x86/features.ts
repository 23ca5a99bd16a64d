// Which instructions beyond SSE2 the processor has, and the code that asks it.
import type { Arena } from "../../heap/arena.ts";
import type { Address } from "../../heap/layout.ts";
import type { Assembler } from "./assembler.ts";
import { at, Cond, D, Reg } from "./operands.ts";

export interface Features {
  /** SSE4.1, SSE4.2, POPCNT and PCLMULQDQ. */
  readonly sse4: boolean;
  /** AVX2, BMI1, BMI2, LZCNT and FMA, which came together. */
  readonly avx2: boolean;
  /** The SHA-1 and SHA-256 instructions. */
  readonly sha: boolean;
}

export const BASELINE: Features = { sse4: false, avx2: false, sha: false };

const bits = (...positions: number[]): number => positions.reduce((mask, position) => mask | (1 << position), 0);
const OSXSAVE = bits(27);

/** Where the probe puts each answer. */
enum Answer {
  basic = 0,
  structured = 4,
  extended = 8,
  savedState = 12,
}

/** Asks CPUID, and stores the answers in 16 zeroed bytes at `answers`. Changes the first four general registers. */
export function emitProbe(asm: Assembler, answers: Reg): void {
  const ask = (leaf: number, register: Reg, answer: Answer): void => {
    asm.movImm(D, Reg.rax, leaf);
    asm.zero(Reg.rcx);
    asm.cpuid();
    asm.store(D, at(answers, answer), register);
  };
  ask(7, Reg.rbx, Answer.structured);
  ask(0x80000001, Reg.rcx, Answer.extended);
  ask(1, Reg.rcx, Answer.basic);
  asm.testImm(D, Reg.rcx, OSXSAVE);
  const noState = asm.skipIf(Cond.equal);
  asm.zero(Reg.rcx);
  asm.raw(0x0f, 0x01, 0xd0); // xgetbv
  asm.store(D, at(answers, Answer.savedState), Reg.rax);
  asm.land(noState);
}

/** Reads the answers that the probe has stored. */
export function featuresAt(arena: Arena, answers: Address): Features {
  const has = (answer: Answer, mask: number): boolean => (arena.int(answers + answer) & mask) === mask;
  const sse4 = has(Answer.basic, bits(1, 9, 19, 20, 23));
  const hasVectors = has(Answer.basic, bits(12, 28)) && has(Answer.savedState, bits(1, 2));
  const avx2 = sse4 && hasVectors && has(Answer.structured, bits(3, 5, 8)) && has(Answer.extended, bits(5));
  return { sse4, avx2, sha: sse4 && has(Answer.structured, bits(29)) };
}
