// Samples of stacks, in the `.cpuprofile` format: the `Profile` of the Chrome DevTools Protocol.

import type { Method } from "../../runtime/classes/method.ts";
import type { Position } from "../../runtime/engine.ts";

/** A Java activation, or the name of something that is none. */
export type Entry = Position | string;

class CallNode {
  readonly children = new Map<Method | string, CallNode>();
  /** How many samples have ended here, by source line. */
  readonly ticks = new Map<number, number>();
  hitCount = 0;

  constructor(
    readonly id: number,
    readonly callee: Method | string,
  ) {}
}

export class CallTree {
  private readonly nodes = [new CallNode(1, "(root)")];
  private readonly samples: number[] = [];
  /** In microseconds. A sample lasts until the next one, whose delta is therefore its weight. */
  private readonly timeDeltas = [0];

  /** `stack` has the innermost entry first. */
  add(stack: readonly Entry[], milliseconds: number): void {
    const node = this.nodeOf(stack);
    const [top] = stack;
    const line = typeof top === "string" ? -1 : top.method.lineNumber(top.bci);
    if (line > 0) node.ticks.set(line, (node.ticks.get(line) ?? 0) + 1);
    node.hitCount++;
    this.samples.push(node.id);
    this.timeDeltas.push(Math.round(1000 * milliseconds));
  }

  toJSON(): object {
    const { timeDeltas } = this;
    // This only marks the end of the last true sample.
    const samples = [...this.samples, this.nodeOf(["(program)"]).id];
    const scripts = new Map([["", "0"]]);
    const nodes = this.nodes.map(({ id, callee, hitCount, children, ticks }) => {
      const { functionName, url, lineNumber } = describe(callee);
      if (!scripts.has(url)) scripts.set(url, `${scripts.size}`);
      return {
        id,
        callFrame: { functionName, scriptId: scripts.get(url), url, lineNumber, columnNumber: lineNumber < 0 ? -1 : 0 },
        hitCount,
        children: Array.from(children.values(), (child) => child.id),
        positionTicks: Array.from(ticks, ([line, count]) => ({ line, ticks: count })),
      };
    });
    return { nodes, startTime: 0, endTime: timeDeltas.reduce((a, b) => a + b), samples, timeDeltas };
  }

  private nodeOf(stack: readonly Entry[]): CallNode {
    let [node] = this.nodes;
    for (let i = stack.length - 1; i >= 0; i--) {
      const entry = stack[i];
      const callee = typeof entry === "string" ? entry : entry.method;
      let child = node.children.get(callee);
      if (child === undefined) {
        child = new CallNode(this.nodes.length + 1, callee);
        this.nodes.push(child);
        node.children.set(callee, child);
      }
      node = child;
    }
    return node;
  }
}

/** The format counts lines from 0 here, though from 1 in `positionTicks`. */
function describe(callee: Method | string): { functionName: string; url: string; lineNumber: number } {
  if (typeof callee === "string") return { functionName: callee, url: "", lineNumber: -1 };
  const { owner, name, file } = callee;
  const folder = owner.name.slice(0, owner.name.lastIndexOf("/") + 1);
  return {
    functionName: `${owner.binaryName}.${name}`,
    url: file.sourceFile === undefined ? `${owner.name}.class` : folder + file.sourceFile,
    lineNumber: Math.max(callee.lineNumber(0) - 1, -1),
  };
}
