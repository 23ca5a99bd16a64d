// The order of the blocks in the code: likely paths fall through, loops are contiguous, and rare blocks go last.
import type { Graph } from "../ir/graph.ts";
import type { Block, Loop } from "../ir/nodes.ts";

/** An arm with less than this share of its branch is rare. */
const RARE_SHARE = 0.1;

const forwardEdges = ({ predecessors, index }: Block): Block[] => predecessors.filter((other) => other.index < index);

function findRareBlocks({ blocks }: Graph): Set<Block> {
  const rare = new Set<Block>();
  for (const block of blocks.slice(1)) {
    const [from] = block.predecessors;
    let usual = from.successors.length === 2 ? from.frequency : 0;
    // A loop's exit is seldom taken, but the code after the loop runs as often as the code before it.
    for (let { loop } = from; loop !== undefined && !loop.contains(block); loop = loop.parent)
      usual = Math.min(usual, loop.preheader.frequency);
    if (block.frequency < RARE_SHARE * usual || forwardEdges(block).every((other) => rare.has(other))) rare.add(block);
  }
  return rare;
}

/** Each block comes after its dominator. */
export function layOutBlocks(graph: Graph): Block[] {
  const rare = findRareBlocks(graph);
  const waitingFor = graph.blocks.map((block) => forwardEdges(block).filter((other) => !rare.has(other)).length);
  const order: Block[] = [];
  const ready = [graph.blocks[0]];
  let loop: Loop | undefined;
  while (ready.length > 0) {
    const next = ready.findLastIndex((block) => loop?.contains(block) ?? true);
    if (next < 0) {
      loop = loop?.parent;
      continue;
    }
    const [block] = ready.splice(next, 1);
    order.push(block);
    loop = block.loop;
    for (const successor of block.successors.toSorted((a, b) => a.frequency - b.frequency))
      if (successor.index > block.index && !rare.has(successor) && --waitingFor[successor.index] === 0)
        ready.push(successor);
  }
  return [...order, ...rare];
}

/** Moves the test at the top of each loop to its bottom, so that a run takes one jump. Also gives the loops' first blocks. */
export function rotateLoops(graph: Graph, blocks: readonly Block[]): { order: Block[]; loopTops: Set<Block> } {
  const order = [...blocks];
  const loopTops = new Set<Block>();
  for (const loop of graph.loops) {
    const { header } = loop;
    const first = order.indexOf(header);
    let last = first;
    while (loop.contains(order[last + 1])) last++;
    const exits = header.successors.length === 2 && header.successors.some((successor) => !loop.contains(successor));
    if (exits && last > first && order[last].successors[0] === header) order.splice(last, 0, ...order.splice(first, 1));
    if (loop.isInnermost) loopTops.add(order[first]);
  }
  return { order, loopTops };
}
