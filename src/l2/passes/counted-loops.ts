// Recognizes the loops whose runs a counter decides, for range-check elimination, vectorization and unrolling.
import { Kind } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import { Condition, commute, isOrdering, negate } from "../../jit/conditions.ts";
import type { Loop, Node } from "../ir/nodes.ts";
import { Opcode } from "../ir/opcodes.ts";
import { computes } from "../ir/operations.ts";
import { runsEveryTime } from "./loop-invariants.ts";

/** A loop that goes round only while `counter condition limit` holds, and moves the counter towards the limit. */
export interface CountedLoop {
  readonly counter: Node<Opcode.phi>;
  readonly stride: number;
  readonly condition: Condition;
  readonly limit: Node;
  /** The branch or guard that tests the counter. */
  readonly test: Node;
}

const MAX_STRIDE = 1 << 16;

function strideOf(phi: Node): number {
  const next = phi.inputs[1].origin;
  if (!computes(next, Op.iadd) || next.inputs[0].origin !== phi || !next.inputs[1].isConstant) return 0;
  return phi.inputs.every((input, i) => i === 0 || input.origin === next) ? next.inputs[1].detail.low : 0;
}

export function asCountedLoop(loop: Loop): CountedLoop | undefined {
  for (const block of loop.blocks) {
    if (block.loop !== loop || !runsEveryTime(loop, block)) continue;
    for (const test of block.nodes) {
      if ((test.op !== Opcode.branch && test.op !== Opcode.guard) || !isOrdering(test.detail.condition)) continue;
      const stays = block.successors.map((successor) => loop.contains(successor));
      if (test.inputs[0].kind !== Kind.int || (test.op === Opcode.branch && stays[0] === stays[1])) continue;
      const holding = test.op === Opcode.guard || stays[0] ? test.detail.condition : negate(test.detail.condition);
      for (const side of [0, 1]) {
        const counter = test.inputs[side].origin;
        const limit = test.inputs[1 - side];
        if (counter.op !== Opcode.phi || counter.block !== loop.header || loop.contains(limit.block)) continue;
        const condition = side === 0 ? holding : commute(holding);
        const stride = strideOf(counter);
        const rises = condition === Condition.less || condition === Condition.lessOrEqual;
        if (stride !== 0 && stride > 0 === rises && Math.abs(stride) <= MAX_STRIDE)
          return { counter, stride, condition, limit, test };
      }
    }
  }
  return undefined;
}

/** Recognizes a loop that is only a test of `counter < limit` and one block, and that goes round at least `minTrips` times. */
export function asSimpleLoop(loop: Loop, minTrips: number): CountedLoop | undefined {
  const { header, blocks, preheader } = loop;
  if (blocks.length !== 2 || header.nodes.length !== 1 || header.frequency < minTrips * preheader.frequency)
    return undefined;
  const counted = asCountedLoop(loop);
  return counted?.test === header.end && counted.condition === Condition.less ? counted : undefined;
}
