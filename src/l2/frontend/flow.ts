// The order in which to translate a method's blocks, its loops, and how often each of those goes round.
import { generalOpcode, instructionLength, isConditionalBranch, localIndex } from "../../classfile/bytecode.ts";
import { Op } from "../../classfile/opcodes.ts";
import { type Block, TRACKED_LOCALS } from "../../classfile/type-flow.ts";
import type { Arena } from "../../heap/arena.ts";
import { outcomeCounter } from "../../jit/profile.ts";
import type { Method } from "../../runtime/classes/method.ts";

/** A loop that has never been seen to end counts as this long. */
const MAX_TRIPS = 500;

/** A block of bytecode. A block has several steps if the method is entered in the middle of a loop. */
export class Step {
  /** The steps of the block's successors, and then those of its handlers. */
  successors: Step[] = [];
  /** By their index in the exception table. There are none unless the method has caught something. */
  handlers: (Step | undefined)[] = [];
  readonly predecessors: Step[] = [];
  index = -1;
  /** For a loop's header: the loop's steps, the locals that they write, and the loop's runs for each entry. */
  body: Set<Step> | undefined = undefined;
  writes = 0;
  trips = 1;

  constructor(readonly block: Block) {}
}

/** How likely the branch at `bci` is to be taken. */
export function takenShare({ u8 }: Arena, method: Method, bci: number): number {
  const taken = u8[outcomeCounter(method, bci, true)];
  const total = taken + u8[outcomeCounter(method, bci, false)];
  return total === 0 ? 0.5 : taken / total;
}

/** The steps that `entry` leads to, in reverse postorder. Undefined if a loop has two ways in. */
export function stepsFrom(arena: Arena, method: Method, entry: Block): Step[] | undefined {
  const first = method.flow.blocks[0];
  if (method.flow.blocks.length === 1 && first.successors.length === 0 && !method.hasCaught)
    return order(new Step(first));
  let steps = order(unfold(first, [], method.hasCaught));
  if (!findLoops(steps)) return undefined;
  if (entry !== first) {
    // The rest of each enclosing loop's current run is laid out on its own, so that the loops keep their nesting.
    const enclosing = steps.filter(
      ({ block, body }) => block !== entry && [...(body ?? [])].some((step) => step.block === entry),
    );
    steps = order(unfold(entry, enclosing, method.hasCaught));
    if (!findLoops(steps)) return undefined;
  }
  for (let i = steps.length - 1; i >= 0; i--)
    if (steps[i].body !== undefined) estimateTrips(arena, method, steps, steps[i]);
  return steps;
}

/** Makes a step for each block, and for each number of the `enclosing` loops, outermost first, whose run is unfinished. */
function unfold(entry: Block, enclosing: readonly Step[], hasHandlers: boolean): Step {
  const remainders = enclosing.map(
    ({ block, body }) => new Set([...(body ?? [])].map((step) => step.block).filter((other) => other !== block)),
  );
  const made: Step[][] = Array.from({ length: enclosing.length + 1 }, () => []);
  const pending: [Step, number][] = [];
  const stepFor = (block: Block, from: number): Step => {
    let level = from;
    while (level > 0 && !remainders[level - 1].has(block)) level--;
    if (made[level][block.id] === undefined) {
      made[level][block.id] = new Step(block);
      pending.push([made[level][block.id], level]);
    }
    return made[level][block.id];
  };
  const start = stepFor(entry, enclosing.length);
  for (const [step, level] of pending) {
    step.successors = step.block.successors.map((block) => stepFor(block, level));
    if (hasHandlers) step.handlers = step.block.handlers.map((block) => block && stepFor(block, level));
    for (const handler of step.handlers) if (handler !== undefined) step.successors.push(handler);
    for (const successor of step.successors) successor.predecessors.push(step);
  }
  return start;
}

function order(start: Step): Step[] {
  const postorder: Step[] = [];
  const path = [start];
  start.index = 0;
  while (path.length > 0) {
    const step = path[path.length - 1];
    // Until the end, the index counts the successors that have been visited.
    const next: Step | undefined = step.successors[step.index++];
    if (next === undefined) postorder.push(path.pop() as Step);
    else if (next.index < 0) {
      next.index = 0;
      path.push(next);
    }
  }
  postorder.reverse();
  for (let i = 0; i < postorder.length; i++) postorder[i].index = i;
  return postorder;
}

function findLoops(steps: readonly Step[]): boolean {
  for (const header of steps) {
    const pending = header.predecessors.filter(({ index }) => index >= header.index);
    if (pending.length === 0) continue;
    const body = new Set([header]);
    for (let step = pending.pop(); step !== undefined; step = pending.pop()) {
      if (step.index < header.index) return false;
      if (!body.has(step)) pending.push(...step.predecessors);
      body.add(step);
    }
    header.body = body;
    for (const { block } of body) header.writes |= block.writes;
  }
  return true;
}

/** Follows one run of the loop to see how much of it comes back. Inner loops must have their estimates. */
function estimateTrips(arena: Arena, method: Method, steps: readonly Step[], header: Step): void {
  const { bytecode } = method.code;
  const reaching = new Float64Array(steps.length);
  let repeats = 0;
  reaching[header.index] = 1;
  for (const { index, block, trips } of steps.slice(header.index)) {
    if (!header.body?.has(steps[index])) continue;
    const successors = steps[index].successors.slice(0, block.successors.length);
    const last = block.end - 3;
    const isBranch =
      successors.length === 2 && block.successors[1].start === block.end && isConditionalBranch(bytecode[last]);
    const taken = isBranch ? takenShare(arena, method, last) : 0;
    successors.forEach((successor, i) => {
      const share = reaching[index] * trips * (isBranch ? Math.abs(i - taken) : 1 / successors.length);
      if (successor === header) repeats += share;
      else if (successor.index > index) reaching[successor.index] += share;
    });
  }
  header.trips = 1 / Math.max(1 - repeats, 1 / MAX_TRIPS);
}

function useOfLocal(op: Op): "read" | "overwritten" | undefined {
  // biome-ignore format: a table.
  switch (op) {
    case Op.iload: case Op.lload: case Op.fload: case Op.dload: case Op.aload: case Op.iinc: case Op.ret: return "read";
    case Op.istore: case Op.lstore: case Op.fstore: case Op.dstore: case Op.astore: return "overwritten";
    default: return undefined;
  }
}

/** By offset in the block, the tracked locals that may be read from that instruction on. */
export function liveLocals(bytecode: Uint8Array, block: Block): number[] {
  const starts: number[] = [];
  for (let bci = block.start; bci < block.end; bci += instructionLength(bytecode, bci)) starts.push(bci);
  let always = 0;
  let live = 0;
  for (const handler of block.handlers) always |= handler?.liveIn ?? 0;
  for (const successor of block.successors) live |= successor.liveIn;
  const masks: number[] = new Array(block.end - block.start).fill(0);
  for (let i = starts.length - 1; i >= 0; i--) {
    const use = useOfLocal(generalOpcode(bytecode, starts[i]));
    if (use !== undefined) {
      const local = localIndex(bytecode, starts[i]);
      if (local < TRACKED_LOCALS) live = use === "read" ? live | (1 << local) : live & ~(1 << local);
    }
    masks[starts[i] - block.start] = live | always;
  }
  return masks;
}
