// Loops that are written once for SSE2 and AVX2. Short inputs stay in SSE2, so they never pay for `vzeroupper`.
import { type Destination, Label } from "../../../../jit/label.ts";
import { Alu, Insn, Shift } from "../../instructions.ts";
import { at, Cond, D, type Mem, type Operand, Q, Reg } from "../../operands.ts";
import type { MacroAssembler } from "../macros.ts";
import { FLOAT_SCRATCH, SCRATCH, SCRATCH2 } from "../registers.ts";

/** Emits vector instructions of one size. After 32-byte instructions, `leave` must come before any SSE instruction. */
export class Vectors {
  private readonly isWide: boolean;

  private constructor(
    private readonly asm: MacroAssembler,
    /** In bytes. */
    readonly size: number,
  ) {
    this.isWide = size === 32;
  }

  static narrow(asm: MacroAssembler): Vectors {
    return new Vectors(asm, 16);
  }

  static widest(asm: MacroAssembler): Vectors {
    return new Vectors(asm, asm.features.avx2 ? 32 : 16);
  }

  /** An instruction with one source. */
  unary(instruction: Insn, to: Reg, from: Operand): void {
    if (this.isWide) this.asm.vex(instruction, to, Reg.none, from, D, true);
    else this.asm.op(instruction, to, from);
  }

  op(instruction: Insn, to: Reg, from: Reg): void {
    if (this.isWide) this.asm.vex(instruction, to, to, from, D, true);
    else this.asm.op(instruction, to, from);
  }

  load(to: Reg, from: Operand): void {
    this.unary(Insn.movdqu, to, from);
  }

  store(to: Mem, from: Reg): void {
    this.unary(Insn.movdquStore, from, to);
  }

  /** Loads half a vector of unsigned bytes as words. */
  loadAsWords(to: Reg, from: Mem): void {
    if (this.isWide) this.unary(Insn.pmovzxbw, to, from);
    else {
      this.asm.op(Insn.movq, to, from);
      this.op(Insn.pxor, FLOAT_SCRATCH, FLOAT_SCRATCH);
      this.op(Insn.punpcklbw, to, FLOAT_SCRATCH);
    }
  }

  /** Packs the words of `low` and `high` into the bytes of `low`, in order. */
  packWords(low: Reg, high: Reg): void {
    this.op(Insn.packuswb, low, high);
    if (!this.isWide) return;
    this.asm.vex(Insn.vpermq, low, Reg.none, low, Q, true);
    this.asm.byte(0b11_01_10_00);
  }

  /** Extends what `repeat` has made to this size. */
  widen(pattern: Reg): void {
    if (this.isWide) this.unary(Insn.vpbroadcastq, pattern, pattern);
  }

  /** Puts the top bit of each byte in the first scratch register, and sets the zero flag if none is set. */
  signs(vector: Reg): void {
    this.unary(Insn.pmovmskb, SCRATCH, vector);
    this.asm.test(D, SCRATCH, SCRATCH);
  }

  /** As `signs`, for the bytes that differ. It changes `left`. */
  differences(left: Reg, right: Reg): void {
    this.op(Insn.pcmpeqb, left, right);
    this.unary(Insn.pmovmskb, SCRATCH, left);
    this.asm.aluImm(Alu.xor, D, SCRATCH, this.isWide ? -1 : 0xffff);
  }

  /** Adds up the ints of a vector, which it changes. */
  sum(to: Reg, vector: Reg): void {
    if (this.isWide) {
      this.unary(Insn.vextracti128Store, vector, FLOAT_SCRATCH);
      this.asm.byte(1);
      this.op(Insn.paddd, vector, FLOAT_SCRATCH);
    }
    for (const order of [0b01_00_11_10, 0b10_11_00_01]) {
      this.unary(Insn.pshufd, FLOAT_SCRATCH, vector);
      this.asm.byte(order);
      this.op(Insn.paddd, vector, FLOAT_SCRATCH);
    }
    if (this.isWide) this.asm.vex(Insn.movdStore, vector, Reg.none, to);
    else this.asm.op(Insn.movdStore, vector, to);
  }

  /** Ends a stretch of vector code, and preserves the flags. */
  leave(): void {
    if (this.isWide) this.asm.vzeroupper();
  }
}

/** Repeats the low `1 << shift` bytes of `value` through the whole register, and through the 16 bytes of `vector`. */
export function repeat(asm: MacroAssembler, vector: Reg, value: Reg, shift: number): void {
  if (shift < 3) {
    const ones = [0x01010101, 0x00010001, 1][shift];
    if (shift < 2) asm.op(shift === 0 ? Insn.movzxb : Insn.movzxw, value, value);
    asm.movImm64(SCRATCH, ones, ones);
    asm.op(Insn.imul, value, SCRATCH, Q);
  }
  asm.op(Insn.movd, vector, value, Q);
  asm.op(Insn.punpcklqdq, vector, vector);
}

export interface Scan {
  /** The number of elements, each of which takes `1 << shift` bytes of a vector. */
  readonly count: Reg;
  readonly shift: number;
  /** A vector from `repeat` that `probe` uses. */
  readonly pattern?: Reg;
  /** Looks at the elements from RAX on, and ends with `signs` or `differences`. */
  readonly probe: (vectors: Vectors) => void;
  readonly none: Destination;
}

/**
 * Leaves in RAX the index of the first element that `probe` finds, or goes to `none`. It reads 16 bytes and then whole
 * vectors, even past the end. That is harmless in the heap, as the arena goes on after it.
 */
export function scan(asm: MacroAssembler, { count, shift, pattern, probe, none }: Scan): void {
  const [next, foundLater, found] = [new Label(), new Label(), new Label()];
  const wide = Vectors.widest(asm);
  asm.zero(Reg.rax);
  probe(Vectors.narrow(asm));
  asm.jumpIf(Cond.notEqual, found);
  asm.movImm(D, Reg.rax, 16 >> shift);
  asm.cmp(Q, Reg.rax, count);
  asm.jumpIf(Cond.aboveOrEqual, none);
  if (pattern !== undefined) wide.widen(pattern);
  asm.bind(next);
  probe(wide);
  asm.jumpIf(Cond.notEqual, foundLater);
  asm.addImm(Q, Reg.rax, wide.size >> shift);
  asm.cmp(Q, Reg.rax, count);
  asm.jumpIf(Cond.below, next);
  wide.leave();
  asm.jmp(none);
  asm.bind(foundLater);
  wide.leave();
  asm.bind(found);
  asm.op(Insn.bsf, SCRATCH, SCRATCH);
  if (shift > 0) asm.shiftImm(Shift.shr, D, SCRATCH, shift);
  asm.add(Q, Reg.rax, SCRATCH);
  asm.cmp(Q, Reg.rax, count);
  asm.jumpIf(Cond.aboveOrEqual, none);
}

/**
 * Runs `body` with RAX at every `step`th of `count` elements. `count` must be at least `step`: the last block overlaps
 * the one before it, so there is no tail. `body` must leave the second scratch register alone.
 */
export function forEachBlock(asm: MacroAssembler, count: Reg, step: number, body: () => void): void {
  const next = new Label();
  asm.zero(Reg.rax);
  asm.lea(Q, SCRATCH2, at(count, -step));
  asm.bind(next);
  body();
  asm.addImm(Q, Reg.rax, step);
  asm.cmp(Q, Reg.rax, SCRATCH2);
  asm.jumpIf(Cond.below, next);
  asm.mov(Q, Reg.rax, SCRATCH2);
  body();
}

/** Emits `body` for when `count` is at least `least`. */
export function whenAtLeast(asm: MacroAssembler, count: Reg, least: number, body: () => void): void {
  const fewer = new Label();
  asm.cmpImm(Q, count, least);
  asm.jumpIf(Cond.below, fewer);
  body();
  asm.bind(fewer);
}
