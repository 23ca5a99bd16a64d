// Gives each value its places, and finds the moves between them.

import { Kind } from "../../classfile/descriptor.ts";
import { type Location, locate, NO_REGISTER, type Place, type Register, Where } from "../../jit/locations.ts";
import type { Target } from "../../jit/target.ts";
import type { Graph } from "../ir/graph.ts";
import type { Block, Node } from "../ir/nodes.ts";
import { Opcode } from "../ir/opcodes.ts";
import type { BackEnd } from "./back-end.ts";
import { type Interval, type Lifetime, Lifetimes, search } from "./intervals.ts";
import { LinearScan } from "./linear-scan.ts";

export interface Move {
  /** The value that `to` then holds: a phi, or else `source` itself. */
  readonly value: Node;
  readonly source: Node;
  readonly to: Place;
  /** Unused if the source is a constant. */
  readonly from: Place;
}

export const locationOf = (kind: Kind, place: Place): Location =>
  locate(kind, place < 0 ? Where.spilled : Where.register, place);
const placeOf = ({ register, lifetime }: Interval): Place => (register === NO_REGISTER ? lifetime.slot : register);

export class Allocation {
  readonly lifetimes: Lifetimes;
  slotCount = 0;
  /** The moves in a list are parallel. The lists at a node's two positions both run before the node, in that order. */
  readonly movesAt = new Map<number, Move[]>();
  /** For the edge that is a block's only way in, or its only way out. */
  readonly movesInto = new Map<Block, Move[]>();
  readonly movesOutOf = new Map<Block, Move[]>();
  /** The places of the live references, for each safepoint. */
  private readonly references: Location[][];

  constructor(
    private readonly graph: Graph,
    order: readonly Block[],
    private readonly target: Target,
    backEnd: BackEnd,
  ) {
    const { general, floating } = target.registers;
    this.lifetimes = new Lifetimes(graph, order, backEnd);
    this.references = this.lifetimes.safepoints.map(() => []);
    this.notePreferences(general | floating);
    new LinearScan(this.lifetimes, general, false).run();
    new LinearScan(this.lifetimes, floating, true).run();
    this.assignSlots();
    this.connectIntervals();
    for (const lifetime of this.lifetimes.all) if (lifetime.value.kind === Kind.reference) this.mapReference(lifetime);
  }

  placeAt(value: Node, position: number): Place {
    return placeOf((this.lifetimes.of(value) as Lifetime).intervalAt(position));
  }

  /** The slot that a value must be copied to as soon as it is defined, or 0. */
  earlySlotOf(value: Node): Place {
    const lifetime = this.lifetimes.of(value);
    return lifetime?.isStoredEarly && lifetime.intervals[0].register !== NO_REGISTER ? lifetime.slot : 0;
  }

  referencesAt(safepoint: number): readonly Location[] {
    return this.references[search(this.lifetimes.safepoints, safepoint)];
  }

  private notePreferences(pools: number): void {
    const { convention } = this.target;
    const prefer = (value: Node, register: Register): void => {
      const lifetime = this.lifetimes.of(value);
      if (lifetime?.preferred === NO_REGISTER && register !== NO_REGISTER && pools & (1 << register))
        lifetime.preferred = register;
    };
    const preferAsArguments = (values: readonly Node[]): void => {
      const layout = convention.layOutArguments(values.map(({ kind }) => kind));
      for (let i = 0; i < values.length; i++) prefer(values[i], layout.arguments[i].register);
    };
    preferAsArguments(this.graph.parameters);
    for (const { nodes } of this.lifetimes.order) {
      for (const node of nodes) {
        if (node.op === Opcode.return && node.inputs.length > 0)
          prefer(node.inputs[0], convention.resultRegister(node.inputs[0].kind));
        if (node.op !== Opcode.call) continue;
        preferAsArguments(node.inputs);
        prefer(node, convention.resultRegister(node.kind));
      }
    }
  }

  private assignSlots(): void {
    const busyUntil: number[] = [];
    for (const lifetime of this.lifetimes.all) {
      const { intervals, definition } = lifetime;
      if (intervals.every(({ register }) => register !== NO_REGISTER)) continue;
      const free = busyUntil.findIndex((end) => end < definition);
      const index = free < 0 ? busyUntil.length : free;
      busyUntil[index] = intervals[intervals.length - 1].end;
      lifetime.slot = this.target.frames.homeOf(this.graph.lockCount, index);
    }
    this.slotCount = busyUntil.length;
  }

  private connectIntervals(): void {
    const { lifetimes } = this;
    const spills = new Map<Lifetime, { frequency: number; readonly add: (() => void)[] }>();
    const connect = <Key>(lists: Map<Key, Move[]>, key: Key, frequency: number, move: Move): void => {
      const add = (): void => void (lists.get(key)?.push(move) ?? lists.set(key, [move]));
      const lifetime = lifetimes.of(move.value) as Lifetime;
      if (move.value !== move.source || move.to >= 0) add();
      else {
        const spill = spills.get(lifetime) ?? { frequency: 0, add: [] };
        spill.frequency += frequency;
        spill.add.push(add);
        spills.set(lifetime, spill);
      }
    };
    for (const { value, intervals } of lifetimes.all) {
      for (let i = 1; i < intervals.length; i++) {
        const { start } = intervals[i];
        const block = lifetimes.blockAt(start);
        const move = { value, source: value, to: placeOf(intervals[i]), from: placeOf(intervals[i - 1]) };
        if (start !== lifetimes.startOf(block) && move.to !== move.from)
          connect(this.movesAt, start, block.frequency, move);
      }
    }
    for (const block of lifetimes.order) {
      const start = lifetimes.startOf(block);
      block.predecessors.forEach((predecessor, i) => {
        const end = lifetimes.endOf(predecessor);
        const [lists, host] =
          predecessor.successors.length === 1 ? [this.movesOutOf, predecessor] : [this.movesInto, block];
        const carry = (value: Node, source: Node): void => {
          const to = this.placeAt(value, start);
          const from = source.isConstant ? 0 : this.placeAt(source, end);
          if (to !== from || value !== source) connect(lists, host, host.frequency, { value, source, to, from });
        };
        for (const { value, intervals } of lifetimes.liveIn[lifetimes.placeOf(block)])
          if (intervals.length > 1) carry(value, value);
        for (const phi of block.phis) carry(phi, phi.inputs[i]);
      });
    }
    for (const [lifetime, { frequency, add }] of spills) {
      const { value, intervals } = lifetime;
      lifetime.isStoredEarly = intervals[0].register === NO_REGISTER || (value.block as Block).frequency <= frequency;
      if (!lifetime.isStoredEarly) for (const store of add) store();
    }
  }

  private mapReference({ intervals, definition, isStoredEarly, slot }: Lifetime): void {
    const { safepoints } = this.lifetimes;
    for (const interval of intervals) {
      const { ranges, register } = interval;
      for (let r = 0; r < ranges.length; r += 2) {
        for (let i = search(safepoints, Math.max(ranges[r], definition + 1)); safepoints[i] < ranges[r + 1]; i++) {
          this.references[i].push(locationOf(Kind.reference, placeOf(interval)));
          if (isStoredEarly && register !== NO_REGISTER) this.references[i].push(locationOf(Kind.reference, slot));
        }
      }
    }
  }
}
