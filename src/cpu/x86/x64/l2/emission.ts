// Writes L2's nodes as x86-64 instructions. instructions.ts has the table, and this class what its rows share.
import type { Label } from "../../../../jit/label.ts";
import { Emission } from "../../../../l2/backend/emission.ts";
import type { Node } from "../../../../l2/ir/nodes.ts";
import type { Opcode } from "../../../../l2/ir/opcodes.ts";
import { type Cond, flagsFor, negate, type Operand } from "../../operands.ts";
import type { X64Emitter } from "../emitter/emitter.ts";
import { operandAt } from "../emitter/values.ts";
import { widthOf } from "../registers.ts";
import { INSTRUCTIONS } from "./instructions.ts";

const LOOP_ALIGNMENT = 32;

export class X64Emission extends Emission {
  /** The target that has made this back end has also made the builder's emitter. */
  readonly asm = this.emitter as X64Emitter;

  emitNode(node: Node): void {
    (INSTRUCTIONS as Partial<Record<Opcode, (e: X64Emission, node: Node) => void>>)[node.op]?.(this, node);
  }

  jumpIf(branch: Node<Opcode.branch>, outcome: boolean, to: Label): void {
    const condition = this.compare(branch);
    this.asm.jumpIf(outcome ? condition : negate(condition), to);
  }

  alignLoop(): void {
    this.asm.align(LOOP_ALIGNMENT);
  }

  operand(value: Node): Operand {
    return operandAt(this.place(value));
  }

  /** Compares the first two inputs of a guard, branch or select, and returns the condition on the flags. */
  compare({
    inputs: [left, right],
    detail: { condition, floatOrder },
  }: Node<Opcode.guard | Opcode.branch | Opcode.select>): Cond {
    const { asm } = this;
    const first = this.register(left);
    if (floatOrder !== undefined) return asm.testFloats(floatOrder, condition, first, this.register(right));
    if (!right.isConstant) asm.cmp(widthOf(left.kind), first, this.operand(right));
    else if (right.detail.low === 0) asm.test(widthOf(left.kind), first, first);
    else asm.cmpImm(widthOf(left.kind), first, right.detail.low);
    return flagsFor(condition);
  }
}
