import { instructionLength } from "../../classfile/bytecode.ts";
import { X86Listing } from "../../cpu/x86/listing.ts";
import type { X64Target } from "../../cpu/x86/x64/target.ts";
import type { Address } from "../../heap/layout.ts";
import { type CodeParts, Tier } from "../../jit/code.ts";
import type { CodeBuilder } from "../../jit/code-builder.ts";
import type { Scope } from "../../jit/scope.ts";
import type { Compilation } from "../../l1/compilation.ts";
import type { Graph } from "../../l2/ir/graph.ts";
import type { Node } from "../../l2/ir/nodes.ts";
import { describeNode, printGraph } from "../../l2/ir/printer.ts";
import type { Method } from "../../runtime/classes/method.ts";
import { Message } from "../../runtime/messages.ts";
import type { Watcher } from "../../tiers/watcher.ts";
import { nameOf } from "../method-pattern.ts";
import type { CodeRow, CompilationView, InliningDecision } from "../report.ts";
import { instructionText } from "./instructions.ts";
import type { Sources } from "./sources.ts";
import { describeVirtualStack } from "./virtual-stack.ts";

interface Place {
  readonly scope: Scope;
  readonly bci: number;
}

interface Stretch extends CodeRow {
  readonly start: Address;
}

const stretch = (start: Address, origin: string): Stretch => ({
  start,
  origin,
  source: undefined,
  depth: 0,
  machineCode: [],
  state: [],
});

/**
 * Follows one compilation. The watcher is also the compiler's `Listing`, and starts a row at each of the compiler's
 * notes.
 */
export class CompilationWatcher extends X86Listing implements Watcher {
  readonly listing = this;
  private readonly rows: Stretch[] = [];
  /** The rows that L1 has begun. An invoke stays open while its callee is inlined. */
  private readonly open: Stretch[] = [];
  private readonly inlining: InliningDecision[] = [];
  private readonly passes: CompilationView["passes"] = [];
  private lastGraph = "";
  /** The instructions that L2 has parsed, each with the id of the first node that it could make. */
  private readonly parsed: (Place & { readonly firstId: number })[] = [];
  private parsedIds = Number.POSITIVE_INFINITY;

  constructor(
    private readonly sources: Sources,
    private readonly report: (view: CompilationView) => void,
  ) {
    super();
  }

  override note(address: Address, text: string): void {
    const row = stretch(address, text.replace(/:$/, ""));
    this.rows.push(row);
    this.open.push(row);
  }

  afterInstruction(c: Compilation, bci: number): void {
    const { scope } = c;
    const row = this.open.pop() as Stretch;
    this.locate(row, { scope, bci });
    if (c.bci !== bci) row.origin += `; ${instructionText(scope.method, c.bci)}`;
    // Nothing is left of the frame after a jump or a return.
    if (c.isReachable)
      row.state = describeVirtualStack(c, c.bci + instructionLength(scope.method.code.bytecode, c.bci));
  }

  parsing(scope: Scope, bci: number, graph: Graph): void {
    this.parsed.push({ scope, bci, firstId: graph.nodeCount });
  }

  considered(scope: Scope, bci: number, callee: Method, isInlined: boolean, reason: string): void {
    const call = `${nameOf(scope.method)} @ ${bci}`;
    const size = callee.hasCode ? ` (${callee.code.bytecode.length} bytes)` : "";
    this.inlining.push({ depth: scope.depth, call, callee: nameOf(callee) + size, isInlined, reason });
  }

  afterPass(name: string, graph: Graph): void {
    const lines = printGraph(graph);
    const text = lines.join("\n");
    this.passes.push({ name, graph: text === this.lastGraph ? undefined : lines });
    this.lastGraph = text;
    this.parsedIds = Math.min(this.parsedIds, graph.nodeCount);
  }

  emitting(node: Node): void {
    const row = this.rows[this.rows.length - 1];
    // A node that a pass has made belongs to no bytecode, unless it can deoptimize.
    const parsedAt = node.id < this.parsedIds ? this.parsed.findLast(({ firstId }) => firstId <= node.id) : undefined;
    const place = node.state ?? parsedAt;
    row.origin = "";
    row.state = [describeNode(node)];
    if (place !== undefined) this.locate(row, place);
  }

  finished(builder: CodeBuilder, { id, tier, start, end }: CodeParts, note: string): void {
    const { arena } = builder.jit.vm;
    const names = callTargets(builder);
    const rows = [stretch(start, "prologue"), ...this.rows];
    rows.forEach((row, i) => {
      row.machineCode = this.lines(arena, row.start, rows[i + 1]?.start ?? end).map((line) => {
        const name = names.get(Number(/ (?:call|jmp) (0x[0-9a-f]+)$/.exec(line)?.[1]));
        return line.trim().replace(/^0x/, "") + (name === undefined ? "" : `  ; ${name}`);
      });
    });
    const summary = `code ${id}, ${end - start} bytes`;
    this.report({
      tier: tier === Tier.l1 ? "L1" : "L2",
      note: note === "" ? summary : `${summary}, ${note.replace("@", "for the running loop at bci")}`,
      rows,
      inlining: this.inlining,
      passes: this.passes,
    });
  }

  private locate(row: Stretch, { scope, bci }: Place): void {
    row.depth = scope.depth;
    row.origin = `${bci}: ${instructionText(scope.method, bci)}`;
    row.source = this.sources.lineAt(scope.method, bci);
  }
}

function callTargets({ jit: { target: machine, vm }, dependencies: { calls } }: CodeBuilder): Map<Address, string> {
  const { messages, ...stubs } = (machine as X64Target).stubs;
  const names = new Map<Address, string>(Object.entries(stubs).map(([name, address]) => [address, name]));
  for (const [message, address] of messages.entries()) names.set(address, `message ${Message[message]}`);
  for (const { target, end } of calls) {
    const address = end + vm.arena.view.getInt32(end - 4, true);
    // Methods of one shape share an adapter.
    names.set(address, names.has(address) && names.get(address) !== nameOf(target) ? "c2i adapter" : nameOf(target));
  }
  return names;
}
