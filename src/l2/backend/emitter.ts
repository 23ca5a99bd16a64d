// Emits the blocks, with the moves between their instructions and the jumps between them.

import type { CodeParts } from "../../jit/code.ts";
import { Label } from "../../jit/label.ts";
import { DEAD, NO_REGISTER } from "../../jit/locations.ts";
import { LockDepths } from "../../jit/lock-depths.ts";
import { Scope } from "../../jit/scope.ts";
import { SiteKind } from "../../jit/sites.ts";
import { jumpBySwitch } from "../../jit/switches.ts";
import { Message } from "../../runtime/messages.ts";
import type { Graph } from "../ir/graph.ts";
import type { Block, Node } from "../ir/nodes.ts";
import { Opcode } from "../ir/opcodes.ts";
import { describeNode } from "../ir/printer.ts";
import type { L2Settings } from "../settings.ts";
import { locationOf, type Move } from "./allocation.ts";
import type { Emission } from "./emission.ts";
import { rotateLoops } from "./layout.ts";

export function emitCode(e: Emission, settings: L2Settings, graph: Graph): CodeParts {
  const { builder, allocation } = e;
  const { order, loopTops } = rotateLoops(graph, allocation.lifetimes.order);
  const doesNothing = (moves: readonly Move[] = []): boolean =>
    moves.every(({ source, to, from }) => to === from && !source.isConstant);
  const isEmpty = (block: Block): boolean =>
    block.nodes.length === 1 &&
    block.end.op === Opcode.goto &&
    block !== order[0] &&
    !block.isHeader &&
    block.phis.every((phi) => allocation.earlySlotOf(phi) === 0) &&
    !allocation.movesAt.has(allocation.lifetimes.startOf(block) + 2) &&
    doesNothing(allocation.movesInto.get(block)) &&
    doesNothing(allocation.movesOutOf.get(block));
  const emitted = order.filter((block) => !isEmpty(block));
  const labels = new Map(emitted.map((block) => [block, new Label()]));
  const labelOf = (block: Block): Label => labels.get(block) ?? labelOf(block.successors[0]);
  const aligned = new Set([...loopTops].map(labelOf));

  if (settings.replacesFrame) describeEntrance(e, settings, graph);
  else receiveArguments(e, graph);
  for (const parameter of graph.parameters) storeEarly(e, parameter, 0);
  emitted.forEach((block, i) => {
    if (aligned.has(labelOf(block))) e.alignLoop();
    e.emitter.bind(labelOf(block));
    emitBody(e, block, settings);
    emitEnd(e, block.end, block.successors.map(labelOf), i + 1 < emitted.length ? labelOf(emitted[i + 1]) : undefined);
  });
  return builder.finish(graph.lockCount, allocation.slotCount);
}

function describeEntrance(e: Emission, { entry }: L2Settings, { parameters }: Graph): void {
  const { builder } = e;
  const values = entry.entry.map(() => DEAD);
  for (const parameter of parameters) values[parameter.detail.slot] = locationOf(parameter.kind, e.place(parameter));
  const state = builder.sites.describe(new Scope(builder.method), entry.start, values, values.length);
  builder.entrance(entry, state, new LockDepths(builder.method).at(entry));
}

function receiveArguments(e: Emission, { parameters }: Graph): void {
  const { builder, emitter } = e;
  const layout = builder.jit.target.convention.layOutArguments(builder.method.argumentKinds).arguments;
  const moves = parameters.map((value, i) => ({ value, source: value, to: e.place(value), from: layout[i].register }));
  emitter.prologue();
  if (builder.method.isSynchronized) emitter.checkStack();
  e.moveAll(moves.filter(({ from }) => from !== NO_REGISTER));
  moves.forEach(({ value: { kind }, to, from }, i) => {
    if (from === NO_REGISTER) emitter.receiveArgument(kind, to, layout[i].stackOffset);
  });
}

function storeEarly({ emitter, allocation }: Emission, value: Node, definition: number): void {
  const slot = allocation.earlySlotOf(value);
  if (slot !== 0) emitter.copy(value.kind, slot, allocation.placeAt(value, definition));
}

function emitBody(e: Emission, block: Block, { observer }: L2Settings): void {
  const { allocation, builder, emitter } = e;
  e.position = allocation.lifetimes.startOf(block);
  builder.listing?.note(emitter.position, `B${block.id}:`);
  e.moveAll(allocation.movesInto.get(block));
  for (const phi of block.phis) storeEarly(e, phi, e.position);
  for (const node of block.nodes) {
    e.position += 2;
    builder.checkRoom();
    builder.listing?.note(emitter.position, `;; ${describeNode(node)}`);
    observer?.emitting(node);
    e.moveAll(allocation.movesAt.get(e.position));
    e.moveAll(allocation.movesAt.get(e.position + 1));
    e.emitNode(node);
    storeEarly(e, node, e.position + 1);
  }
  e.moveAll(allocation.movesOutOf.get(block));
}

/** `next` is the block that follows in the code, to which no jump is needed. */
function emitEnd(e: Emission, node: Node, targets: readonly Label[], next: Label | undefined): void {
  const { emitter, builder } = e;
  const { op, inputs, detail } = node;
  if (op === Opcode.goto) {
    if (targets[0] !== next) emitter.jump(targets[0]);
  } else if (node.op === Opcode.branch) {
    const [first, second] = (node.block as Block).successors;
    const jumped = targets[0] === next || (targets[1] !== next && second.frequency > first.frequency) ? 1 : 0;
    e.jumpIf(node, jumped === 0, targets[jumped]);
    if (targets[1 - jumped] !== next) emitter.jump(targets[1 - jumped]);
  } else if (op === Opcode.switch) {
    const { keys, successors } = detail;
    jumpBySwitch(
      emitter,
      e.register(inputs[0]),
      keys,
      successors.map((i) => targets[i]),
      targets[0],
    );
  } else if (op === Opcode.return) {
    if (inputs.length > 0) e.load(builder.jit.target.convention.resultRegister(inputs[0].kind), inputs[0]);
    emitter.epilogue();
  } else if (op === Opcode.trap) builder.send(Message.deoptimize, SiteKind.uncommon, e.state(node));
}
