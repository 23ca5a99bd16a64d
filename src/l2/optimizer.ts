// The half of L2 that knows no machine: it builds a method's graph and runs the passes over it. After each pass, the
// graph can be printed, checked, and shown to an observer.
import type { Capabilities } from "./capabilities.ts";
import { buildGraph } from "./frontend/builder.ts";
import type { GraphOwner } from "./frontend/translation.ts";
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
  readonly run: (graph: Graph, settings: L2Settings, capabilities: Capabilities) => void;
  /** Without this test, the pass always runs. */
  readonly applies?: (graph: Graph, capabilities: Capabilities) => boolean;
}

const hasLoops = ({ loops }: Graph): boolean => loops.length > 0;
const canVectorize = (graph: Graph, { vectors }: Capabilities): boolean => hasLoops(graph) && vectors !== undefined;

/** Inlining and constant folding are done while the graph is built, since each finds work for the other. */
const PASSES: readonly Pass[] = [
  { name: "value numbering and load elimination", run: numberValues },
  { name: "loop-invariant code motion", run: hoistInvariants, applies: hasLoops },
  { name: "range-check elimination", run: eliminateRangeChecks, applies: hasLoops },
  { name: "value numbering after motion", run: numberValues, applies: hasLoops },
  { name: "refinement removal", run: removeRefinements },
  { name: "dead-code elimination", run: removeDeadCode },
  { name: "scalar replacement", run: replaceScalars },
  { name: "if-conversion", run: formSelects },
  { name: "block joining", run: joinBlocks },
  { name: "vectorization", run: vectorizeLoops, applies: canVectorize },
  { name: "unrolling", run: unrollLoops, applies: hasLoops },
];

export function optimize(owner: GraphOwner, capabilities: Capabilities, settings: L2Settings): Graph {
  const graph = buildGraph(owner, capabilities, settings);
  afterPass("parsing and inlining", graph, settings);
  for (const { name, run, applies } of PASSES) {
    if (applies !== undefined && !applies(graph, capabilities)) continue;
    run(graph, settings, capabilities);
    afterPass(name, graph, settings);
  }
  return graph;
}

export function afterPass(name: string, graph: Graph, { observer }: L2Settings): void {
  const { options, log } = graph.vm;
  if (options.printIr) log([`${graph.method} after ${name}:`, ...printGraph(graph)].join("\n"));
  if (options.checkIr) rejectFaults(name, graph, checkGraph(graph));
  observer?.afterPass(name, graph);
}

export function rejectFaults(name: string, graph: Graph, faults: readonly string[]): void {
  if (faults.length > 0)
    throw new Error([`L2 is wrong about ${graph.method} after ${name}:`, ...faults, ...printGraph(graph)].join("\n"));
}
