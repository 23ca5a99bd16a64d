// One compilation's blocks and constants. The graph makes every node, and finds the blocks' order, dominators and loops.

import { isWide, Kind } from "../../classfile/descriptor.ts";
import type { Op } from "../../classfile/opcodes.ts";
import { NULL, type Ref } from "../../heap/layout.ts";
import type { Root } from "../../heap/spaces.ts";
import type { Dependencies } from "../../jit/dependencies.ts";
import type { Klass } from "../../runtime/classes/klass.ts";
import type { Method } from "../../runtime/classes/method.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { Block, type Constant, type FrameState, Loop, type Node, NodeOf } from "./nodes.ts";
import { type Details, Opcode, type PlainOpcode } from "./opcodes.ts";

/** The node that stands for `node` now. */
export function current(node: Node): Node {
  let found = node;
  while (found.replacement !== undefined) found = found.replacement;
  return found;
}

export function resolveInputs({ inputs }: Node): void {
  for (let i = 0; i < inputs.length; i++) if (inputs[i].replacement !== undefined) inputs[i] = current(inputs[i]);
}

/** Each value that deoptimizing at `node` would read, and the objects that it would allocate. */
export function forEachStateValue(node: Node, visit: (value: Node) => void): void {
  for (let { state } = node; state !== undefined; state = state.caller) {
    const { values } = state;
    for (let i = 0; i < values.length; i++) if (values[i] !== undefined) visit(values[i] as Node);
  }
  if (node.virtuals !== undefined) for (const { values } of node.virtuals) for (const value of values) visit(value);
}

export class Graph {
  /** In reverse postorder, once analyzed. The first is the entry. */
  blocks: Block[] = [];
  /** Inner loops come before those around them. */
  loops: Loop[] = [];
  readonly parameters: Node<Opcode.parameter>[] = [];
  nodeCount = 0;
  blockCount = 0;
  /** The most locks that the frame holds at once. */
  lockCount = 0;
  private readonly ints = new Map<number, Constant>();
  private readonly objects = new Map<Ref, Constant>();
  private readonly others = new Map<string, Constant>();
  private marks = 0;

  constructor(
    readonly vm: Runtime,
    readonly method: Method,
    /** Takes each root that is made for a constant. */
    private readonly roots: Root[],
    readonly dependencies: Dependencies,
  ) {}

  node<O extends PlainOpcode>(op: O, kind: Kind, inputs: Node[]): Node<O>;
  node<O extends Opcode>(op: O, kind: Kind, inputs: Node[], detail: Details[O]): Node<O>;
  node(op: Opcode, kind: Kind, inputs: Node[], detail?: Details[Opcode]): NodeOf<Opcode> {
    return new NodeOf(this.nodeCount++, op, kind, inputs, detail);
  }

  arithmetic(bytecode: Op, kind: Kind, inputs: Node[]): Node<Opcode.arithmetic> {
    return new NodeOf(this.nodeCount++, Opcode.arithmetic, kind, inputs, bytecode);
  }

  /** A node like `original`, with other inputs and in no block. */
  copy<N extends Node>(original: N, inputs: Node[]): N {
    const node = this.node(original.op, original.kind, inputs, original.detail).knowAs(original);
    node.state = original.state;
    node.virtuals = original.virtuals;
    node.reason = original.reason;
    return node as N;
  }

  phi(block: Block, kind: Kind, inputs: Node[], isCarried: boolean): Node<Opcode.phi> {
    const phi = this.node(Opcode.phi, kind, inputs, { isCarried });
    phi.block = block;
    block.phis.push(phi);
    return phi;
  }

  newBlock(frequency: number): Block {
    const block = new Block(this.blockCount++, frequency);
    this.blocks.push(block);
    return block;
  }

  /** Ends `from` with a jump. */
  jump(from: Block, to: Block): Node {
    from.addSuccessor(to);
    return from.append(this.node(Opcode.goto, Kind.none, []));
  }

  int(value: number): Constant {
    return this.ints.get(value) ?? this.remember(this.ints, value, Kind.int, value, 0);
  }

  /** The address of the class's record, as an int. */
  klass(klass: Klass): Node {
    return this.int(this.dependencies.klass(klass));
  }

  mirror(klass: Klass): Node {
    return this.constant(Kind.reference, this.dependencies.mirror(klass));
  }

  long(value: bigint): Constant {
    return this.constant(Kind.long, Number(BigInt.asIntN(32, value)), Number(BigInt.asIntN(32, value >> 32n)));
  }

  /** For a reference, `low` is its root, or 0. */
  constant(kind: Kind, low: number, high = 0): Constant {
    if (kind === Kind.int) return this.int(low);
    if (kind === Kind.reference) return this.object(low === 0 ? NULL : this.vm.root(low as Root), low as Root);
    const upper = isWide(kind) ? high : 0;
    const key = `${kind} ${low} ${upper}`;
    return this.others.get(key) ?? this.remember(this.others, key, kind, low, upper);
  }

  /** No object moves during a compilation, so one object is one node. */
  object(ref: Ref, root?: Root): Constant {
    let node = this.objects.get(ref);
    if (node !== undefined) return node;
    if (ref === NULL) return this.remember(this.objects, ref, Kind.reference, 0, 0);
    if (root === undefined) this.roots.push(this.vm.heap.roots.add(ref));
    node = this.remember(this.objects, ref, Kind.reference, root ?? this.roots[this.roots.length - 1], 0);
    node.type = this.vm.klassOf(ref);
    node.isExact = true;
    node.isNonNull = true;
    return node;
  }

  /** The object that a constant reference stands for. */
  objectOf({ detail }: Constant): Ref {
    return detail.low === 0 ? NULL : this.vm.root(detail.low as Root);
  }

  /** Drops the nodes that have been replaced, and makes every use name what stands for them. */
  resolve(): void {
    const mark = ++this.marks;
    const isKept = (node: Node): boolean => node.replacement === undefined;
    for (const block of this.blocks) {
      block.phis = block.phis.filter(isKept);
      block.nodes = block.nodes.filter(isKept);
      for (const phi of block.phis) resolveInputs(phi);
      for (const node of block.nodes) {
        resolveInputs(node);
        for (
          let state: FrameState | undefined = node.state;
          state !== undefined && state.mark !== mark;
          state = state.caller
        ) {
          const { values } = state;
          state.mark = mark;
          for (let i = 0; i < values.length; i++)
            if (values[i]?.replacement !== undefined) values[i] = current(values[i] as Node).origin;
        }
        if (node.virtuals === undefined) continue;
        for (const { values } of node.virtuals) for (let i = 0; i < values.length; i++) values[i] = current(values[i]);
      }
    }
  }

  /** Drops unreachable blocks, orders the rest, and finds their dominators and loops. */
  analyze(): void {
    const isReached = new Uint8Array(this.blockCount);
    const postorder: Block[] = [];
    const path = [this.blocks[0]];
    const visited = [0];
    isReached[path[0].id] = 1;
    while (path.length > 0) {
      const { successors } = path[path.length - 1];
      const next = successors.length - ++visited[path.length - 1];
      if (next < 0) {
        postorder.push(path.pop() as Block);
        visited.pop();
      } else if (!isReached[successors[next].id]) {
        isReached[successors[next].id] = 1;
        path.push(successors[next]);
        visited.push(0);
      }
    }
    for (const block of this.blocks)
      if (!isReached[block.id]) for (const successor of block.successors.splice(0)) successor.removePredecessor(block);
    this.blocks = postorder.reverse();
    this.blocks.forEach((block, index) => {
      block.index = index;
      block.loop = undefined;
    });
    for (const block of this.blocks) block.dominator = commonDominator(block);
    this.findLoops();
  }

  private findLoops(): void {
    this.loops = [];
    for (let i = this.blocks.length - 1; i >= 0; i--) {
      const header = this.blocks[i];
      const pending = header.predecessors.filter(({ index }) => index >= i);
      if (pending.length === 0) continue;
      const loop = new Loop(header);
      this.loops.push(loop);
      header.loop = loop;
      for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
        let outermost = block.loop;
        while (outermost?.parent !== undefined) outermost = outermost.parent;
        if (outermost === undefined) {
          block.loop = loop;
          pending.push(...block.predecessors);
        } else if (outermost !== loop) {
          outermost.parent = loop;
          loop.isInnermost = false;
          pending.push(outermost.preheader);
        }
      }
    }
    for (const block of this.blocks)
      for (let { loop } = block; loop !== undefined; loop = loop.parent) loop.blocks.push(block);
  }

  private remember<Key>(known: Map<Key, Constant>, key: Key, kind: Kind, low: number, high: number): Constant {
    const node = this.node(Opcode.constant, kind, [], { low, high, stableDimensions: 0 });
    known.set(key, node);
    return node;
  }
}

/** Of a block's forward edges, which is enough in a graph whose loops each have one entry. */
function commonDominator({ predecessors, index }: Block): Block | undefined {
  let common: Block | undefined;
  for (let other of predecessors) {
    if (other.index >= index) continue;
    common ??= other;
    while (common !== other) {
      if (common.index > other.index) common = common.dominator as Block;
      else other = other.dominator as Block;
    }
  }
  return common;
}
