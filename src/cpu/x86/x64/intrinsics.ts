// The instructions for each intrinsic, and which of them need more than SSE2.
import { isFloating, Kind } from "../../../classfile/descriptor.ts";
import { KlassLayout } from "../../../heap/layout.ts";
import { Intrinsic } from "../../../jit/intrinsics.ts";
import { ThreadLayout } from "../../../runtime/layout.ts";
import type { Features } from "../features.ts";
import { Insn, Shift, Unary } from "../instructions.ts";
import { Cond, D, type Reg } from "../operands.ts";
import { changeSign, multiplyHigh, shift } from "./arithmetic.ts";
import type { MacroAssembler } from "./macros.ts";
import { field, SCRATCH, thread, widthOf } from "./registers.ts";

/** `kind` is the first argument's. `to` may be an argument's register. */
type Emitter = (asm: MacroAssembler, kind: Kind, to: Reg, first: Reg, second: Reg) => void;

const choose =
  (condition: Cond): Emitter =>
  (asm, kind, to, first, second) => {
    const width = widthOf(kind);
    const [kept, other] = to === second ? [second, first] : [first, second];
    asm.cmp(width, other, kept);
    if (to !== kept) asm.mov(width, to, kept);
    asm.cmov(condition, width, to, other);
  };

const absolute: Emitter = (asm, kind, to, value) => {
  if (isFloating(kind)) {
    asm.move(kind, to, value);
    changeSign(asm, kind, to, true);
    return;
  }
  const width = widthOf(kind);
  asm.mov(width, SCRATCH, value);
  asm.unary(Unary.neg, width, SCRATCH);
  asm.cmov(Cond.sign, width, SCRATCH, value);
  asm.mov(width, to, SCRATCH);
};

/** `sqrtsd` and `roundsd` keep the rest of their destination, so the copy also ends the wait for its last value. */
const inPlace =
  (instruction: Insn, mode?: number): Emitter =>
  (asm, kind, to, value) => {
    asm.move(kind, to, value);
    asm.op(instruction, to, to);
    if (mode !== undefined) asm.byte(mode);
  };

const count =
  (instruction: Insn): Emitter =>
  (asm, kind, to, value) =>
    asm.op(instruction, to, value, widthOf(kind));

const rotate =
  (direction: Shift): Emitter =>
  (asm, kind, to, value, distance) =>
    shift(asm, direction, widthOf(kind), to, value, distance);

const reinterpret =
  (kind: Kind): Emitter =>
  (asm, _, to, value) =>
    asm.reinterpret(kind, to, value);

/** An intrinsic that can overflow leaves its result in `SCRATCH`, and the overflow flag set where its method throws. */
export const INTRINSICS: Readonly<Record<Intrinsic, Emitter>> = {
  [Intrinsic.abs]: absolute,
  [Intrinsic.min]: choose(Cond.less),
  [Intrinsic.max]: choose(Cond.greater),
  [Intrinsic.sqrt]: inPlace(Insn.sqrtsd),
  [Intrinsic.rint]: inPlace(Insn.roundsd, 0),
  [Intrinsic.floor]: inPlace(Insn.roundsd, 1),
  [Intrinsic.ceil]: inPlace(Insn.roundsd, 2),
  [Intrinsic.multiplyHigh]: (asm, _, to, left, right) => multiplyHigh(asm, Unary.imul, to, left, right),
  [Intrinsic.unsignedMultiplyHigh]: (asm, _, to, left, right) => multiplyHigh(asm, Unary.mul, to, left, right),
  [Intrinsic.addExact]: (asm, kind, _, left, right) => {
    asm.mov(widthOf(kind), SCRATCH, left);
    asm.add(widthOf(kind), SCRATCH, right);
  },
  [Intrinsic.subtractExact]: (asm, kind, _, left, right) => {
    asm.mov(widthOf(kind), SCRATCH, left);
    asm.sub(widthOf(kind), SCRATCH, right);
  },
  [Intrinsic.multiplyExact]: (asm, kind, _, left, right) => {
    asm.mov(widthOf(kind), SCRATCH, left);
    asm.op(Insn.imul, SCRATCH, right, widthOf(kind));
  },
  [Intrinsic.bitCount]: count(Insn.popcnt),
  [Intrinsic.numberOfLeadingZeros]: count(Insn.lzcnt),
  [Intrinsic.numberOfTrailingZeros]: count(Insn.tzcnt),
  [Intrinsic.rotateLeft]: rotate(Shift.rol),
  [Intrinsic.rotateRight]: rotate(Shift.ror),
  [Intrinsic.reverseBytes]: (asm, kind, to, value) => {
    asm.mov(widthOf(kind), to, value);
    asm.bswap(widthOf(kind), to);
  },
  [Intrinsic.compress]: (asm, kind, to, value, mask) => asm.vex(Insn.pext, to, value, mask, widthOf(kind)),
  [Intrinsic.expand]: (asm, kind, to, value, mask) => asm.vex(Insn.pdep, to, value, mask, widthOf(kind)),
  [Intrinsic.floatToRawIntBits]: reinterpret(Kind.int),
  [Intrinsic.intBitsToFloat]: reinterpret(Kind.int),
  [Intrinsic.doubleToRawLongBits]: reinterpret(Kind.long),
  [Intrinsic.longBitsToDouble]: reinterpret(Kind.long),
  [Intrinsic.currentThread]: (asm, _, to) => asm.mov(D, to, thread(ThreadLayout.current)),
  [Intrinsic.getClass]: (asm, _, to, self) => {
    asm.loadKlass(to, self);
    asm.mov(D, to, field(to, KlassLayout.mirror));
    asm.mov(D, to, field(to, 0));
  },
};

export function supportsIntrinsic(features: Features, intrinsic: Intrinsic): boolean {
  switch (intrinsic) {
    case Intrinsic.rint:
    case Intrinsic.floor:
    case Intrinsic.ceil:
    case Intrinsic.bitCount:
      return features.sse4;
    case Intrinsic.numberOfLeadingZeros:
    case Intrinsic.numberOfTrailingZeros:
    case Intrinsic.compress:
    case Intrinsic.expand:
      return features.avx2;
    default:
      return true;
  }
}
