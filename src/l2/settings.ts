// What the tiers tell L2 about one compilation, and how the inspector watches it.
import type { Block } from "../classfile/type-flow.ts";
import type { Scope } from "../jit/scope.ts";
import type { Method } from "../runtime/classes/method.ts";
import type { Graph } from "./ir/graph.ts";
import type { Node } from "./ir/nodes.ts";

/** Someone who wants to see how L2 works. */
export interface L2Observer {
  /** The nodes that `graph` makes next are for this instruction. */
  parsing(scope: Scope, bci: number, graph: Graph): void;
  emitting(node: Node): void;
  afterPass(name: string, graph: Graph): void;
  /** The call at `bci` in `scope` has been inlined, or has not, for this reason. */
  considered(scope: Scope, bci: number, callee: Method, isInlined: boolean, reason: string): void;
}

export interface L2Settings {
  /** The method's first block, or the header of a loop that is running. */
  readonly entry: Block;
  readonly replacesFrame: boolean;
  /** Whether paths that have never run end in traps. */
  readonly prunes: boolean;
  /** Whether checks may be moved out of the loop at `bci`, which is a guess that they will pass. */
  mayHoist(method: Method, bci: number): boolean;
  /** The size of the method's own L2 code, or 0. */
  optimizedSize(method: Method): number;
  readonly observer?: L2Observer;
}
