// L2, the optimizing compiler. optimizer.ts makes and improves a graph, with no knowledge of the machine. The steps here
// fit that graph to a back end, order its blocks, give its values registers, and emit it.
import type { CodeParts } from "../jit/code.ts";
import type { CodeBuilder } from "../jit/code-builder.ts";
import { Allocation } from "./backend/allocation.ts";
import { checkAllocation } from "./backend/allocation-checker.ts";
import type { BackEnd } from "./backend/back-end.ts";
import { emitCode } from "./backend/emitter.ts";
import { layOutBlocks } from "./backend/layout.ts";
import { selectInstructions } from "./backend/selection.ts";
import { afterPass, optimize, rejectFaults } from "./optimizer.ts";
import { removeDeadCode } from "./passes/cleanup.ts";
import type { L2Settings } from "./settings.ts";

export function compileL2(builder: CodeBuilder, backEnd: BackEnd, settings: L2Settings): CodeParts {
  const { vm, target } = builder.jit;
  const graph = optimize(builder, backEnd, settings);
  selectInstructions(graph, backEnd);
  afterPass("instruction selection", graph, settings);
  removeDeadCode(graph);
  afterPass("dead-code elimination after selection", graph, settings);
  const allocation = new Allocation(graph, layOutBlocks(graph), target, backEnd);
  if (vm.options.checkIr) rejectFaults("register allocation", graph, checkAllocation(graph, allocation, backEnd));
  return emitCode(backEnd.createEmission(builder, allocation), settings, graph);
}
