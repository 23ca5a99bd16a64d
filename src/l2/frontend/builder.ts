// Builds the graph of a method and of the calls that it inlines.
import { Kind } from "../../classfile/descriptor.ts";
import { type Block, isLiveAt, RETURN_ADDRESS } from "../../classfile/type-flow.ts";
import { Bailout } from "../../jit/code-builder.ts";
import { LockDepths } from "../../jit/lock-depths.ts";
import { Scope } from "../../jit/scope.ts";
import { ReturnAddress } from "../../runtime/frames/layout.ts";
import type { Capabilities } from "../capabilities.ts";
import { Graph } from "../ir/graph.ts";
import type { FrameState, Node } from "../ir/nodes.ts";
import { Opcode } from "../ir/opcodes.ts";
import type { L2Settings } from "../settings.ts";
import { stepsFrom } from "./flow.ts";
import { declaredType } from "./known-values.ts";
import { enterMonitor } from "./objects.ts";
import { Parser } from "./parser.ts";
import { type Exits, type GraphOwner, Path, Translation, type Unit } from "./translation.ts";

export function buildGraph(builder: GraphOwner, capabilities: Capabilities, settings: L2Settings): Graph {
  const { method, jit } = builder;
  const graph = new Graph(jit.vm, method, builder.roots, builder.dependencies);
  const unit: Unit = {
    graph,
    builder,
    capabilities,
    settings,
    rebate: 0,
    inline: (scope, caller, path) => translate(unit, scope, caller, scope.method.flow.blocks[0], path),
  };
  method.flow.computeLiveness();
  const path = new Path(graph.newBlock(1), [], settings.replacesFrame ? new LockDepths(method).at(settings.entry) : 0);
  graph.lockCount = path.locks;
  if (settings.replacesFrame) receiveFrame(unit, path);
  else receiveArguments(unit, path);
  translate(unit, new Scope(method), undefined, settings.entry, path);
  graph.analyze();
  return graph;
}

function parameter({ graph, builder }: Unit, path: Path, kind: Kind): Node {
  const { method } = builder;
  const slot = path.slots.length;
  const node = graph.node(Opcode.parameter, kind, [], { slot });
  node.block = path.block;
  graph.parameters.push(node);
  if (slot === 0 && !method.isStatic && method.flow.keepsFirstLocal) {
    node.isNonNull = true;
    node.type = method.owner.isInterface ? undefined : method.owner;
  }
  return node;
}

function receiveArguments(unit: Unit, path: Path): void {
  const { method } = unit.builder;
  if (!method.isStatic) path.push(parameter(unit, path, Kind.reference));
  const kinds = method.argumentKinds.slice(method.isStatic ? 0 : 1);
  method.signature.parameters.forEach((descriptor, i) => {
    const node = parameter(unit, path, kinds[i]);
    node.type = declaredType(unit.graph.vm, method.owner, descriptor);
    path.push(node);
  });
}

function receiveFrame(unit: Unit, path: Path): void {
  const { entry } = unit.settings;
  const { maxLocals } = unit.builder.method.code;
  entry.entry.forEach((type, slot) => {
    if (type >= RETURN_ADDRESS) path.slots.push(unit.graph.int(ReturnAddress.tag | (type - RETURN_ADDRESS)));
    else
      path.slots.push(
        type === Kind.none || (slot < maxLocals && !isLiveAt(entry, slot)) ? undefined : parameter(unit, path, type),
      );
  });
}

function translate(unit: Unit, scope: Scope, caller: FrameState | undefined, entry: Block, path: Path): Exits {
  const { graph, settings } = unit;
  const { method } = scope;
  const steps = stepsFrom(graph.vm.arena, method, entry);
  if (steps === undefined) throw new Bailout("a loop has two ways in");
  method.flow.computeLiveness();
  while (path.slots.length < method.code.maxLocals) path.slots.push(undefined);
  const t = new Translation(unit, scope, caller, steps[0], path);
  t.startStep(steps[0], path);
  if (caller !== undefined || !settings.replacesFrame) {
    const monitor = method.isStatic ? graph.dependencies.mirror(method.owner) : 0;
    if (method.isSynchronized)
      enterMonitor(t, monitor === 0 ? (path.slots[0] as Node) : graph.constant(Kind.reference, monitor), t.state);
    if (caller === undefined)
      t.emit(Opcode.poll, Kind.none, [], { checksStack: !method.isSynchronized }).state = t.state;
  }
  const parser = new Parser(t);
  parser.parse(steps);
  return parser;
}
