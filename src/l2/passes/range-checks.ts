// Replaces the bounds checks of a counted loop by checks of the first and the last index, before it.
import { Kind } from "../../classfile/descriptor.ts";
import { Op } from "../../classfile/opcodes.ts";
import { Condition } from "../../jit/conditions.ts";
import { SiteKind } from "../../jit/sites.ts";
import type { Graph } from "../ir/graph.ts";
import type { FrameState, Loop, Node } from "../ir/nodes.ts";
import { comparing, Opcode } from "../ir/opcodes.ts";
import { MAX_INT, MIN_INT } from "../ir/ranges.ts";
import { simplify } from "../ir/simplify.ts";
import type { L2Settings } from "../settings.ts";
import { asCountedLoop, type CountedLoop } from "./counted-loops.ts";
import { entryState, runsEveryTime } from "./loop-invariants.ts";

/** `scale * counter`, plus or minus values that the loop does not change. */
interface Linear {
  scale: number;
  readonly terms: { readonly value: Node; readonly factor: number }[];
}

/** Keeps every sum far from overflowing a long. */
const MAX_FACTOR = 1 << 16;
const MAX_TERMS = 4;

export function eliminateRangeChecks(graph: Graph, settings: L2Settings): void {
  for (const loop of graph.loops) {
    const state = entryState(loop, settings);
    const counted = state && asCountedLoop(loop);
    if (state !== undefined && counted !== undefined) new Predication(graph, loop, counted, state).run();
  }
}

class Predication {
  /** The counter's least and greatest values in the body, as longs, once they are needed. */
  private bounds: [Node, Node] | undefined = undefined;

  constructor(
    private readonly graph: Graph,
    private readonly loop: Loop,
    private readonly counted: CountedLoop,
    private readonly state: FrameState,
  ) {}

  run(): void {
    const { loop } = this;
    let isTested = false;
    for (const block of loop.blocks) {
      if (block.loop !== loop || !runsEveryTime(loop, block)) continue;
      for (const node of block.nodes) {
        if (isTested && node.op === Opcode.guard && node.detail.condition === Condition.below) this.replace(node);
        isTested ||= node === this.counted.test;
      }
    }
    // An array's length bounds the loop, so other threads can wait for its end.
    if (
      this.bounds !== undefined &&
      loop.isInnermost &&
      !loop.blocks.some(({ nodes }) => nodes.some(({ op }) => op === Opcode.call))
    )
      loop.header.nodes = loop.header.nodes.filter(({ op }) => op !== Opcode.poll);
  }

  private replace(check: Node): void {
    const { graph } = this;
    const [index, length] = check.inputs;
    const linear: Linear = { scale: 0, terms: [] };
    if (this.loop.contains(length.block) || !this.decompose(index, 1, linear) || linear.scale === 0) return;
    this.bounds ??= this.findBounds();
    const [least, greatest] = linear.scale > 0 ? this.bounds : this.bounds.toReversed();
    const indexAt = (counter: Node): Node =>
      linear.terms.reduce(
        (sum, { value, factor }) => this.long(Op.ladd, sum, this.times(this.long(Op.i2l, value), factor)),
        this.times(counter, linear.scale),
      );
    this.require(Condition.greaterOrEqual, indexAt(least), graph.long(0n));
    this.require(Condition.less, indexAt(greatest), this.long(Op.i2l, length));
    check.become(Opcode.refine, [index], undefined).state = undefined;
  }

  /** Ints wrap, but a sum whose true value is an index has that value as an int too. */
  private decompose(node: Node, factor: number, linear: Linear): boolean {
    const value = node.origin;
    const [left, right] = value.inputs;
    if (Math.abs(factor) > MAX_FACTOR) return false;
    if (value === this.counted.counter) linear.scale += factor;
    else if (!this.loop.contains(value.block)) return linear.terms.push({ value, factor }) <= MAX_TERMS;
    else if (value.op !== Opcode.arithmetic) return false;
    else if (value.detail === Op.iadd || value.detail === Op.isub)
      return (
        this.decompose(left, factor, linear) &&
        this.decompose(right, value.detail === Op.iadd ? factor : -factor, linear)
      );
    else if (value.detail === Op.imul || value.detail === Op.ishl)
      return (
        right.isConstant &&
        this.decompose(left, factor * (value.detail === Op.imul ? right.detail.low : 1 << right.detail.low), linear)
      );
    else return false;
    return Math.abs(linear.scale) <= MAX_FACTOR;
  }

  private findBounds(): [Node, Node] {
    const { graph } = this;
    const { counter, stride, condition, limit } = this.counted;
    const direction = Math.sign(stride);
    const isStrict = condition === Condition.less || condition === Condition.greater;
    const first = this.long(Op.i2l, counter.inputs[0]);
    let last = this.long(Op.ladd, this.long(Op.i2l, limit), graph.long(BigInt(isStrict ? -direction : 0)));
    // The counter must not wrap.
    if (!isStrict || stride !== direction)
      this.require(
        stride > 0 ? Condition.lessOrEqual : Condition.greaterOrEqual,
        last,
        graph.long(BigInt((stride > 0 ? MAX_INT : MIN_INT) - stride)),
      );
    if (stride !== direction)
      last = this.long(
        Op.lsub,
        last,
        this.long(Op.lrem, this.long(Op.lsub, last, first), graph.long(BigInt(stride * direction))),
      );
    return stride > 0 ? [first, last] : [last, first];
  }

  private times(value: Node, factor: number): Node {
    return this.long(Op.lmul, value, this.graph.long(BigInt(factor)));
  }

  private long(op: Op, ...inputs: Node[]): Node {
    return this.add(this.graph.arithmetic(op, Kind.long, inputs));
  }

  private require(condition: Condition, left: Node, right: Node): void {
    const guard = this.graph.node(Opcode.guard, left.kind, [left, right], comparing(condition));
    guard.state = this.state;
    guard.reason = SiteKind.failedHoisting;
    this.add(guard);
  }

  private add(node: Node): Node {
    const simpler = simplify(this.graph, node);
    return simpler === node ? this.loop.preheader.insertBeforeEnd(node) : simpler;
  }
}
