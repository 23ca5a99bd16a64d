// The first layer of the x86-64 emitter: moves, constants, jumps and branches. Each layer extends the one before it, so
// that a compiler calls one object, which is the assembler too.
import { isFloating, Kind } from "../../../../classfile/descriptor.ts";
import { Op } from "../../../../classfile/opcodes.ts";
import type { Address } from "../../../../heap/layout.ts";
import type { CodeBuilder } from "../../../../jit/code-builder.ts";
import { Condition, commute } from "../../../../jit/conditions.ts";
import type { Dependencies } from "../../../../jit/dependencies.ts";
import type { Jumps, Values } from "../../../../jit/emitter.ts";
import { type Destination, Label } from "../../../../jit/label.ts";
import { kindAt, type Location, type Place, Where, whereOf } from "../../../../jit/locations.ts";
import { Alu, Insn } from "../../instructions.ts";
import { at, Cond, D, flagsFor, frame, indexed, type Mem, type Operand, Q, type Reg } from "../../operands.ts";
import { compareFloats } from "../arithmetic.ts";
import type { Machine } from "../machine.ts";
import { MacroAssembler } from "../macros.ts";
import { FLOAT_SCRATCH, global, SCRATCH, SCRATCH2, widthOf } from "../registers.ts";

/** The length of a forward `jmp`. */
const JUMP_SIZE = 5;

/** After a comparison of floats, the flags read as they would for unsigned integers. */
const FLOAT_ORDERINGS: Readonly<Partial<Record<Condition, Cond>>> = {
  [Condition.less]: Cond.below,
  [Condition.lessOrEqual]: Cond.belowOrEqual,
  [Condition.greater]: Cond.above,
  [Condition.greaterOrEqual]: Cond.aboveOrEqual,
};

export const operandAt = (place: Place): Operand => (place < 0 ? frame(place) : place);

/** No copy changes the flags. */
export class ValueEmitter extends MacroAssembler implements Values, Jumps {
  /** The only source of an address to embed. */
  readonly dependencies: Dependencies;

  constructor(
    { stubs, features }: Machine,
    protected readonly builder: CodeBuilder,
    draft: Uint8Array,
  ) {
    super(draft, builder.start, stubs, features);
    this.dependencies = builder.dependencies;
  }

  copy(kind: Kind, to: Place, from: Place): void {
    if (to >= 0) this.move(kind, to, from < 0 ? frame(from) : from);
    else if (from >= 0) this.save(kind, frame(to), from);
    else if (to !== from) {
      this.move(kind, SCRATCH2, frame(from));
      this.save(kind, frame(to), SCRATCH2);
    }
  }

  copyConstant(to: Place, constant: Location): void {
    const { builder } = this;
    const kind = kindAt(constant);
    if (to < 0) this.saveConstant(frame(to), constant);
    else if (kind === Kind.reference && whereOf(constant) === Where.pooled)
      this.mov(D, to, global(builder.lowOf(constant)));
    else this.moveBits(kind, to, builder.lowOf(constant), builder.highOf(constant));
  }

  protected saveConstant(to: Mem, constant: Location): void {
    const { builder } = this;
    const kind = kindAt(constant);
    if (kind === Kind.reference && whereOf(constant) === Where.pooled) {
      this.copyConstant(SCRATCH2, constant);
      this.store(D, to, SCRATCH2);
    } else this.saveBits(kind, to, builder.lowOf(constant), builder.highOf(constant));
  }

  setAside(kind: Kind, from: Place): Place {
    const spare = isFloating(kind) ? FLOAT_SCRATCH : SCRATCH;
    this.copy(kind, spare, from);
    return spare;
  }

  setFlag(flag: Address): void {
    this.movImm8(global(this.dependencies.counter(flag)), 1);
  }

  countUpTo(counter: Address, limit: number): void {
    this.aluImm8(Alu.cmp, global(this.dependencies.counter(counter)), limit);
    this.aluImm8(Alu.adc, global(this.dependencies.counter(counter)), 0);
  }

  jump(to: Destination): void {
    this.jmp(to);
  }

  takeBackJump(): void {
    this.position -= JUMP_SIZE;
  }

  branch(kind: Kind, condition: Condition, left: Reg, right: Place, to: Destination): void {
    this.cmp(widthOf(kind), left, operandAt(right));
    this.jumpIf(flagsFor(condition), to);
  }

  branchOnConstant(kind: Kind, condition: Condition, left: Place, right: number, to: Destination): void {
    this.cmpImm(widthOf(kind), operandAt(left), right);
    this.jumpIf(flagsFor(condition), to);
  }

  branchOnZero(kind: Kind, condition: Condition, value: Reg, to: Destination): void {
    this.test(widthOf(kind), value, value);
    this.jumpIf(flagsFor(condition), to);
  }

  branchOnFloats(op: Op, condition: Condition, left: Reg, right: Reg, to: Destination): void {
    this.jumpIf(this.testFloats(op, condition, left, right), to);
  }

  /** Compares as `op` does, and returns the test of the flags that then stands for the ordering `condition`. */
  testFloats(op: Op, condition: Condition, left: Reg, right: Reg): Cond {
    // The processor reports NaN as below.
    const swaps = op === Op.fcmpg || op === Op.dcmpg;
    const kind = op === Op.fcmpl || op === Op.fcmpg ? Kind.float : Kind.double;
    compareFloats(this, kind, swaps ? right : left, swaps ? left : right);
    return FLOAT_ORDERINGS[swaps ? commute(condition) : condition] as Cond;
  }

  /** Each entry of the table is a distance from the entry's own end. */
  jumpThroughTable(value: Reg, first: number, table: readonly Destination[], otherwise: Destination): void {
    const entries = new Label();
    this.lea(D, SCRATCH, at(value, -first | 0));
    this.cmpImm(D, SCRATCH, table.length);
    this.jumpIf(Cond.aboveOrEqual, otherwise);
    this.leaCode(SCRATCH2, entries);
    this.lea(Q, SCRATCH2, indexed(SCRATCH2, SCRATCH, 2, 4));
    this.op(Insn.movsxd, SCRATCH, at(SCRATCH2, -4), Q);
    this.add(Q, SCRATCH, SCRATCH2);
    this.jmpIndirect(SCRATCH);
    this.bind(entries);
    for (let i = 0; i < table.length; i++) this.relative(table[i]);
    this.builder.listing?.table(entries.address, this.position);
  }
}
