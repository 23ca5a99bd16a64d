// Moves what is the same in every run of a loop to before it.
import { SiteKind } from "../../jit/sites.ts";
import type { Graph } from "../ir/graph.ts";
import type { Block, FrameState, Loop, Node } from "../ir/nodes.ts";
import { Effect, has, isLoad, Opcode } from "../ir/opcodes.ts";
import type { L2Settings } from "../settings.ts";
import { LoopEffects } from "./memory.ts";

/** A value from a block that runs less often than this, for each run of its loop, is not worth a register. */
const MIN_SHARE = 0.2;

export const runsEveryTime = (loop: Loop, block: Block): boolean =>
  loop.latches.every((latch) => block.dominates(latch));

/** The state in which a check before the loop can fail. Undefined if such a check has failed before. */
export function entryState({ preheader }: Loop, settings: L2Settings): FrameState | undefined {
  const { state } = preheader.end;
  return state !== undefined && settings.mayHoist(state.scope.method, state.bci) ? state : undefined;
}

export function hoistInvariants(graph: Graph, settings: L2Settings): void {
  for (const loop of graph.loops) {
    const effects = new LoopEffects(loop);
    const state = entryState(loop, settings);
    const isOutside = (input: Node): boolean => !loop.contains(input.block);
    for (const block of loop.blocks) {
      if (block.loop !== loop) continue;
      const isCertain = runsEveryTime(loop, block);
      if (!isCertain && block.frequency < MIN_SHARE * loop.header.frequency) continue;
      const canMove = (node: Node): boolean => {
        if (has(node, Effect.checks)) return !has(node, Effect.pinned) && isCertain && state !== undefined;
        if (node.op === Opcode.refine) return node.inputs.length > 1;
        return isLoad(node) ? !effects.changes(node) : has(node, Effect.pure) && node.state === undefined;
      };
      block.nodes = block.nodes.filter((node) => {
        if (!canMove(node) || !node.inputs.every(isOutside)) return true;
        if (node.state !== undefined) {
          node.state = state;
          node.reason = SiteKind.failedHoisting;
        }
        loop.preheader.insertBeforeEnd(node);
        return false;
      });
    }
  }
}
