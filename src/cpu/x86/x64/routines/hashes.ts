// The hash of strings and arrays, h = 31 * h + element, taken several elements at a time with powers of 31.
import { BasicType } from "../../../../classfile/descriptor.ts";
import { Label } from "../../../../jit/label.ts";
import type { Runtime } from "../../../../runtime/runtime.ts";
import { Insn, Shift } from "../../instructions.ts";
import { at, Cond, D, type Mem, Q, Reg } from "../../operands.ts";
import type { MacroAssembler } from "../macros.ts";
import { global, SCRATCH } from "../registers.ts";
import { checkRange, lengthOf, pointTo } from "./memory.ts";
import { constants, type Emitter, returnInt } from "./routine.ts";
import { Vectors, whenAtLeast } from "./vectors.ts";

/** How an element becomes an int, alone and eight at a time. */
export interface Element {
  readonly size: number;
  readonly one?: Insn;
  readonly eight: Insn;
}

export const UNSIGNED_BYTE: Element = { size: 1, one: Insn.movzxb, eight: Insn.pmovzxbd };
export const BYTE: Element = { size: 1, one: Insn.movsxb, eight: Insn.pmovsxbd };
export const CHAR: Element = { size: 2, one: Insn.movzxw, eight: Insn.pmovzxwd };
const SHORT: Element = { size: 2, one: Insn.movsxw, eight: Insn.pmovsxwd };
export const INT: Element = { size: 4, eight: Insn.movdqu };

const power = (exponent: number): number => (exponent === 0 ? 1 : Math.imul(31, power(exponent - 1)));

/** Four vectors of sums hide the latency of their multiplications. */
const SUMS = [Reg.xmm0, Reg.xmm1, Reg.xmm2, Reg.xmm3];
const BLOCK = 8 * SUMS.length;

const [hash, count, sum] = [Reg.rax, Reg.rdx, Reg.rcx];

/** Takes `count` elements at the pointer `array` into `hash`, and returns. */
function hashAndReturn(asm: MacroAssembler, vm: Runtime, element: Element, array: Reg): void {
  const item = (index: number): Mem => at(array, index * element.size);
  const load = (to: Reg, index: number): void =>
    element.one === undefined ? asm.mov(D, to, item(index)) : asm.op(element.one, to, item(index));
  /** Takes `step` elements at a time. At least `step` must be left at the start. */
  const consume = (step: number, addElements: () => void): void => {
    const next = new Label();
    asm.bind(next);
    asm.imulImm(D, hash, hash, power(step));
    addElements();
    asm.addImm(Q, array, step * element.size);
    asm.addImm(D, count, -step);
    asm.cmpImm(D, count, step);
    asm.jumpIf(Cond.aboveOrEqual, next);
  };
  if (asm.features.avx2) {
    const wide = Vectors.widest(asm);
    const [loaded, factor] = [Reg.xmm4, Reg.xmm5];
    const weights = Array.from({ length: BLOCK }, (_, i) => power(BLOCK - 1 - i));
    const table = constants(vm, [...weights, power(BLOCK), power(BLOCK)]);
    whenAtLeast(asm, count, BLOCK, () => {
      for (const each of SUMS) wide.op(Insn.pxor, each, each);
      wide.unary(Insn.vpbroadcastq, factor, global(table + 4 * BLOCK));
      consume(BLOCK, () => {
        for (const [i, each] of SUMS.entries()) {
          wide.op(Insn.pmulld, each, factor);
          wide.unary(element.eight, loaded, item(8 * i));
          wide.op(Insn.paddd, each, loaded);
        }
      });
      for (const [i, each] of SUMS.entries()) {
        wide.load(factor, global(table + 32 * i));
        wide.op(Insn.pmulld, each, factor);
        if (i > 0) wide.op(Insn.paddd, SUMS[0], each);
      }
      wide.sum(sum, SUMS[0]);
      wide.leave();
      asm.add(D, hash, sum);
    });
  }
  for (const step of [4, 1]) {
    whenAtLeast(asm, count, step, () =>
      consume(step, () => {
        load(sum, step - 1);
        for (let i = 0; i < step - 1; i++) {
          load(SCRATCH, i);
          asm.imulImm(D, SCRATCH, SCRATCH, power(step - 1 - i));
          asm.add(D, sum, SCRATCH);
        }
        asm.add(D, hash, sum);
      }),
    );
  }
  asm.ret();
}

/**
 * A string's hash starts from 0, and that of `Arrays.hashCode` from 1. `isPaired` says that a byte array holds chars.
 */
export const hashOf =
  (element: Element, start: number, isPaired = false): Emitter =>
  (asm, { args: [array], vm }) => {
    const isNull = new Label();
    asm.jumpIfNull(array, isNull);
    asm.mov(D, count, lengthOf(array));
    if (isPaired) asm.shiftImm(Shift.shr, D, count, 1);
    pointTo(asm, array);
    asm.movImm(D, hash, start);
    hashAndReturn(asm, vm, element, array);
    asm.bind(isNull);
    returnInt(asm, 0);
  };

/** `ArraysSupport.vectorizedHashCode`. To it a boolean is an unsigned byte, and a byte array may hold chars. */
export const vectorizedHashCode: Emitter = (asm, { args: [array, from, length, start, type], slowPath, vm }) => {
  for (const [basicType, element] of [
    [BasicType.boolean, UNSIGNED_BYTE],
    [BasicType.byte, BYTE],
    [BasicType.char, CHAR],
    [BasicType.int, INT],
    [BasicType.short, SHORT],
  ] as const) {
    const isOther = new Label();
    asm.cmpImm(D, type, basicType);
    asm.jumpIf(Cond.notEqual, isOther);
    checkRange(asm, array, from, length, slowPath);
    pointTo(asm, array, from, Math.log2(element.size));
    asm.mov(D, count, length);
    asm.mov(D, hash, start);
    hashAndReturn(asm, vm, element, array);
    asm.bind(isOther);
  }
  asm.jmp(slowPath);
};
