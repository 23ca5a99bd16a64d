// Numbers the instructions and finds where each value is live. An instruction at position p reads its inputs at p, and
// its result lives from p + 1. A block's first position is for its phis.
import { Kind } from "../../classfile/descriptor.ts";
import { NO_REGISTER } from "../../jit/locations.ts";
import { forEachStateValue, type Graph } from "../ir/graph.ts";
import type { Block, Loop, Node } from "../ir/nodes.ts";
import { Effect, has, Opcode } from "../ir/opcodes.ts";
import type { BackEnd } from "./back-end.ts";

export const NEVER = 0x3fff_ffff;

/** The index of the first of the ascending `positions` that is at least `position`. */
export function search(positions: readonly number[], position: number): number {
  let low = 0;
  for (let high = positions.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (positions[middle] < position) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function nextOf(positions: readonly number[], position: number): number {
  const index = search(positions, position);
  return index < positions.length ? positions[index] : NEVER;
}

/** All that the allocator knows of one value. */
export class Lifetime {
  /** The positions where the value must be in a register. */
  readonly needs: number[] = [];
  /** Those positions, and the others where a register would help. */
  readonly wishes: number[] = [];
  /** In order of position. */
  readonly intervals: Interval[] = [];
  /** The phi that takes the value, and the register in which the value arrives or is passed on. */
  phi: Node | undefined = undefined;
  preferred = NO_REGISTER;
  /** The value's offset in the frame, or 0. */
  slot = 0;
  /** Whether the value goes to its slot once, where it is defined, and not each time that it leaves a register. */
  isStoredEarly = false;
  /** Pairs of a block's place in the order and the end of the last use in it. */
  readonly reaches: number[] = [];

  constructor(
    readonly value: Node,
    readonly definition: number,
  ) {}

  intervalAt(position: number): Interval {
    const { intervals } = this;
    let i = intervals.length - 1;
    while (i > 0 && intervals[i].start > position) i--;
    return intervals[i];
  }
}

/** A part of a lifetime that is spent in one place. */
export class Interval {
  /** `NO_REGISTER` for the frame. */
  register = NO_REGISTER;

  constructor(
    readonly lifetime: Lifetime,
    /** Ascending, and in pairs: from, and up to but not including. */
    readonly ranges: number[],
  ) {}

  get start(): number {
    return this.ranges[0];
  }

  get end(): number {
    return this.ranges[this.ranges.length - 1];
  }

  covers(position: number): boolean {
    return (search(this.ranges, position + 1) & 1) === 1;
  }

  /** The first position that both intervals cover. */
  intersection({ ranges: others, start }: Interval): number {
    const { ranges } = this;
    for (let i = search(ranges, start + 1) & ~1, j = 0; i < ranges.length && j < others.length; ) {
      if (ranges[i + 1] <= others[j]) i += 2;
      else if (others[j + 1] <= ranges[i]) j += 2;
      else return Math.max(ranges[i], others[j]);
    }
    return NEVER;
  }

  /** Gives what lies from `position` on to a new interval. */
  split(position: number): Interval {
    const { ranges, lifetime } = this;
    const index = search(ranges, position + 1);
    const rest = ranges.splice(index);
    if (index & 1) {
      rest.unshift(position);
      if (ranges[index - 1] === position) ranges.pop();
      else ranges.push(position);
    }
    const interval = new Interval(lifetime, rest);
    lifetime.intervals.splice(lifetime.intervals.indexOf(this) + 1, 0, interval);
    return interval;
  }
}

export class Lifetimes {
  /** In the order of their definitions. */
  readonly all: Lifetime[] = [];
  /** By the place of a block in the order; one more for the end. */
  readonly blockStarts: number[] = [];
  readonly liveIn: Lifetime[][];
  /** Where calls have destroyed the registers, and where the collector may look at the frame. */
  readonly calls: number[] = [];
  readonly safepoints: number[] = [];
  private readonly byNode: (Lifetime | undefined)[];
  private readonly places: Int32Array;

  constructor(
    graph: Graph,
    readonly order: readonly Block[],
    private readonly backEnd: BackEnd,
  ) {
    this.byNode = new Array(graph.nodeCount).fill(undefined);
    this.places = new Int32Array(graph.blockCount);
    this.liveIn = order.map(() => []);
    let position = 0;
    for (const parameter of graph.parameters) this.define(parameter, 0);
    order.forEach((block, place) => {
      this.places[block.id] = place;
      this.blockStarts.push(position);
      for (const phi of block.phis) this.define(phi, position);
      for (const node of block.nodes) {
        position += 2;
        if (node.kind !== Kind.none) this.define(node, position + 1);
      }
      position += 2;
    });
    this.blockStarts.push(position);
    for (let place = 0; place < order.length; place++) this.findUses(place);
    const ends = new Int32Array(order.length);
    for (const lifetime of this.all) this.findRanges(lifetime, ends);
  }

  of(value: Node): Lifetime | undefined {
    return this.byNode[value.id];
  }

  placeOf(block: Block): number {
    return this.places[block.id];
  }

  startOf(block: Block): number {
    return this.blockStarts[this.placeOf(block)];
  }

  /** The last position in the block. */
  endOf(block: Block): number {
    return this.blockStarts[this.placeOf(block) + 1] - 1;
  }

  blockAt(position: number): Block {
    return this.order[search(this.blockStarts, position + 1) - 1];
  }

  private define(value: Node, position: number): void {
    const lifetime = new Lifetime(value, position);
    this.byNode[value.id] = lifetime;
    this.all.push(lifetime);
    if (value.op === Opcode.parameter || value.op === Opcode.phi || has(value, Effect.destroysRegisters)) return;
    lifetime.needs.push(position);
    lifetime.wishes.push(position);
  }

  private findUses(place: number): void {
    const { backEnd } = this;
    const block = this.order[place];
    let position = this.blockStarts[place];
    let end = 0;
    const reach = (value: Node): Lifetime | undefined => {
      const lifetime = this.byNode[value.id];
      if (lifetime === undefined) return undefined;
      const { reaches } = lifetime;
      if (reaches.length > 0 && reaches[reaches.length - 2] === place) reaches[reaches.length - 1] = end;
      else reaches.push(place, end);
      return lifetime;
    };
    for (const node of block.nodes) {
      position += 2;
      const readAt = backEnd.writesEarly(node) ? position + 1 : position;
      end = readAt + 1;
      for (let i = 0; i < node.inputs.length; i++) {
        const lifetime = reach(node.inputs[i]);
        lifetime?.wishes.push(position, readAt);
        if (!backEnd.takesMemory(node, i)) lifetime?.needs.push(position, readAt);
      }
      if (has(node, Effect.stops)) {
        this.safepoints.push(position + 1);
        end = position + 2;
      }
      if (has(node, Effect.destroysRegisters)) this.calls.push(position + 1);
      forEachStateValue(node, reach);
    }
    end = position + 2;
    const successor = block.successors[0];
    for (const phi of successor?.phis ?? []) {
      const lifetime = reach(phi.inputs[successor.predecessors.indexOf(block)]);
      lifetime?.wishes.push(position);
      if (lifetime !== undefined && (lifetime.phi === undefined || successor.isHeader)) lifetime.phi = phi;
    }
  }

  /** Walks back from each use to the definition. `ends` is all zeros, before and after. */
  private findRanges(lifetime: Lifetime, ends: Int32Array): void {
    const { reaches, definition, value } = lifetime;
    const { blockStarts, order } = this;
    const home = this.placeOf(value.block as Block);
    const touched = [home];
    const extend = (place: number, end: number): void => {
      if (ends[place] === 0) touched.push(place);
      if (end > ends[place]) ends[place] = end;
    };
    ends[home] = definition + 1;
    for (let i = 0; i < reaches.length; i += 2) extend(reaches[i], reaches[i + 1]);
    for (let i = 1; i < touched.length; i++) {
      this.liveIn[touched[i]].push(lifetime);
      for (const { id } of order[touched[i]].predecessors) extend(this.places[id], blockStarts[this.places[id] + 1]);
    }
    const ranges: number[] = [];
    if (touched.length > 1) touched.sort((a, b) => a - b);
    for (const place of touched) {
      const from = place === home ? definition : blockStarts[place];
      if (ranges.length > 0 && ranges[ranges.length - 1] === from) ranges.pop();
      else ranges.push(from);
      ranges.push(ends[place]);
      ends[place] = 0;
    }
    lifetime.intervals.push(new Interval(lifetime, ranges));
    if (touched.length > 1) this.wishAtLoopEnds(lifetime);
  }

  /** A value that a loop uses is wanted again in its next run, which positions alone do not show. */
  private wishAtLoopEnds({ wishes, value }: Lifetime): void {
    const loops = new Set<Loop>();
    for (const position of wishes) {
      const { loop } = this.blockAt(position);
      if (loop !== undefined && !loop.contains(value.block)) loops.add(loop);
    }
    for (const { latches } of loops) wishes.push(Math.min(...latches.map((latch) => this.endOf(latch))) - 1);
    if (loops.size > 0) wishes.sort((a, b) => a - b);
  }
}
