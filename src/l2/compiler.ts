// L2: the optimizing compiler.

import type { CodeParts } from "../jit/code.ts";
import type { CodeBuilder } from "../jit/code-builder.ts";
import { Allocation } from "./backend/allocation.ts";
import { checkAllocation } from "./backend/allocation-checker.ts";
import { emitCode } from "./backend/emitter.ts";
import { layOutBlocks } from "./backend/layout.ts";
import { selectInstructions } from "./backend/selection.ts";
import { buildGraph } from "./frontend/builder.ts";
import { checkGraph } from "./ir/checker.ts";
import type { Graph } from "./ir/graph.ts";
import { printGraph } from "./ir/printer.ts";
import { joinBlocks, removeDeadCode, removeRefinements } from "./passes/cleanup.ts";
import { hoistInvariants } from "./passes/loop-invariants.ts";
import { eliminateRangeChecks } from "./passes/range-checks.ts";
import { replaceScalars } from "./passes/scalar-replacement.ts";
import { formSelects } from "./passes/selects.ts";
import { unrollLoops } from "./passes/unrolling.ts";
import { numberValues } from "./passes/value-numbering.ts";
import { vectorizeLoops } from "./passes/vectorization.ts";
import type { L2Settings } from "./settings.ts";

interface Pass {
  readonly name: string;
  readonly run: (graph: Graph, settings: L2Settings) => void;
  readonly isForLoops?: boolean;
  readonly needsVectors?: boolean;
}

/** Inlining and constant folding are done while the graph is built, since each finds work for the other. */
const PASSES: readonly Pass[] = [
  { name: "value numbering and load elimination", run: numberValues },
  { name: "loop-invariant code motion", run: hoistInvariants, isForLoops: true },
  { name: "range-check elimination", run: eliminateRangeChecks, isForLoops: true },
  { name: "value numbering after motion", run: numberValues, isForLoops: true },
  { name: "refinement removal", run: removeRefinements },
  { name: "dead-code elimination", run: removeDeadCode },
  { name: "scalar replacement", run: replaceScalars },
  { name: "if-conversion", run: formSelects },
  { name: "block joining", run: joinBlocks },
  { name: "vectorization", run: vectorizeLoops, isForLoops: true, needsVectors: true },
  { name: "unrolling", run: unrollLoops, isForLoops: true },
  { name: "instruction selection", run: selectInstructions },
  { name: "dead-code elimination after selection", run: removeDeadCode },
];

export function compileL2(builder: CodeBuilder, settings: L2Settings): CodeParts {
  const { method, jit } = builder;
  const { options, log } = jit.vm;
  const graph = buildGraph(builder, settings);
  const verify = (name: string, faults: readonly string[]): void => {
    if (faults.length > 0)
      throw new Error([`L2 is wrong about ${method} after ${name}:`, ...faults, ...printGraph(graph)].join("\n"));
  };
  const finish = (name: string): void => {
    if (options.printIr) log([`${method} after ${name}:`, ...printGraph(graph)].join("\n"));
    if (options.checkIr) verify(name, checkGraph(graph));
    settings.observer?.afterPass(name, graph);
  };
  finish("parsing and inlining");
  for (const { name, run, isForLoops, needsVectors } of PASSES) {
    if ((isForLoops && graph.loops.length === 0) || (needsVectors && jit.target.vectorBytes === 0)) continue;
    run(graph, settings);
    finish(name);
  }
  const allocation = new Allocation(graph, layOutBlocks(graph), jit.target);
  if (options.checkIr) verify("register allocation", checkAllocation(graph, allocation));
  return emitCode(builder, settings, graph, allocation);
}
