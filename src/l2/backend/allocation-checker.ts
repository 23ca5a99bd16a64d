// Checks an allocation without trusting its intervals: it runs the moves on the names of values, and looks at what each
// instruction would find in the places that it has been given.

import { Kind } from "../../classfile/descriptor.ts";
import { type Place, payloadOf } from "../../jit/locations.ts";
import { forEachStateValue, type Graph } from "../ir/graph.ts";
import type { Block, Node } from "../ir/nodes.ts";
import { Effect, has } from "../ir/opcodes.ts";
import { describeNode, nameOf } from "../ir/printer.ts";
import type { Allocation, Move } from "./allocation.ts";
import type { BackEnd } from "./back-end.ts";

type Contents = Map<Place, Node>;

export function checkAllocation(graph: Graph, allocation: Allocation, backEnd: BackEnd): string[] {
  const atStart = new Map<Block, Contents>([[graph.blocks[0], new Map()]]);
  let faults: string[] = [];
  for (let changed = true; changed; ) {
    changed = false;
    faults = [];
    for (const block of graph.blocks) {
      const contents = new Map(atStart.get(block));
      runBlock(block === graph.blocks[0] ? graph.parameters : [], block, allocation, backEnd, contents, faults);
      for (const successor of block.successors) {
        const known = atStart.get(successor);
        if (known === undefined) atStart.set(successor, new Map(contents));
        for (const [place, value] of known ?? [])
          if (contents.get(place) !== value) changed = known?.delete(place) ?? changed;
      }
    }
  }
  return faults;
}

function runBlock(
  parameters: readonly Node[],
  block: Block,
  allocation: Allocation,
  backEnd: BackEnd,
  contents: Contents,
  faults: string[],
): void {
  const forget = (isLost: (place: Place, value: Node) => boolean): void => {
    for (const [place, value] of contents) if (isLost(place, value)) contents.delete(place);
  };
  const expect = (value: Node, place: Place, what: string): void => {
    if (contents.get(place) !== value) faults.push(`B${block.id}: ${what} does not find ${nameOf(value)} at ${place}`);
  };
  const move = (moves: readonly Move[] = []): void => {
    for (const { source, from } of moves) if (!source.isConstant) expect(source, from, "a move");
    for (const { value, source } of moves) if (value !== source) forget((_, held) => held === value);
    for (const { value, to } of moves) contents.set(to, value);
  };
  const storeEarly = (value: Node): void => {
    if (allocation.earlySlotOf(value) !== 0) contents.set(allocation.earlySlotOf(value), value);
  };
  const define = (value: Node, position: number): void => {
    forget((_, held) => held === value);
    contents.set(allocation.placeAt(value, position), value);
    storeEarly(value);
  };
  let position = allocation.lifetimes.startOf(block);
  for (const parameter of parameters) define(parameter, position);
  move(allocation.movesInto.get(block));
  block.phis.forEach(storeEarly);
  for (const node of block.nodes) {
    position += 2;
    move(allocation.movesAt.get(position));
    move(allocation.movesAt.get(position + 1));
    const text = describeNode(node);
    node.inputs.forEach((input, i) => {
      if (input.isConstant) return;
      const place = allocation.placeAt(input, position);
      expect(input, place, text);
      if (place < 0 && !backEnd.takesMemory(node, i))
        faults.push(`B${block.id}: ${text} needs ${nameOf(input)} in a register`);
    });
    if (has(node, Effect.destroysRegisters)) forget((place) => place >= 0);
    if (has(node, Effect.stops)) {
      const mapped = allocation.referencesAt(position + 1).map(payloadOf);
      for (const place of mapped)
        if (contents.get(place)?.kind !== Kind.reference) faults.push(`B${block.id}: ${text} maps ${place}`);
      forget((place, { kind }) => kind === Kind.reference && !mapped.includes(place));
    }
    forEachStateValue(node, (value) => {
      if (value.block !== undefined)
        expect(
          value,
          allocation.placeAt(value, has(node, Effect.stops) ? position + 1 : position),
          `the state of ${text}`,
        );
    });
    if (node.kind !== Kind.none) define(node, position + 1);
  }
  move(allocation.movesOutOf.get(block));
}
