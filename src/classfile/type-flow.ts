import {
  argumentSlots,
  branchTarget,
  constantIndex,
  constantKind,
  decodeSwitch,
  generalOpcode,
  instructionLength,
  isConditionalBranch,
  isInvoke,
  localIndex,
} from "./bytecode.ts";
import type { Code } from "./class-file.ts";
import type { ConstantPool } from "./constant-pool.ts";
import { basicTypeOf, isWide, Kind, kindOf, slotsOf } from "./descriptor.ts";
import { OPCODE_COUNT, OPCODES, Op, SHUFFLES } from "./opcodes.ts";

/** A slot's type is a `Kind`, or `RETURN_ADDRESS + bci` for what a `jsr` pushed. */
export const RETURN_ADDRESS = 8;

/** The types of a frame's locals and then of its operand stack. A long or double is its kind, then `none`. */
export type SlotTypes = number[];

/** Liveness is tracked for this many locals, in one machine word; the others always count as live. */
export const TRACKED_LOCALS = 32;

export class Block {
  /** The bci after the block's last instruction. */
  end = 0;
  successors: Block[] = [];
  /** The handlers that cover the block, by their index in the exception table. */
  readonly handlers: (Block | undefined)[] = [];
  /** Bit sets of locals: those read before they are written, those written, and those live on entry. */
  reads = 0;
  writes = 0;
  liveIn = 0;
  queued = false;

  constructor(
    readonly id: number,
    readonly start: number,
    readonly entry: SlotTypes,
  ) {}
}

const POPPED = new Int8Array(OPCODE_COUNT).fill(-1);
const PUSHED = new Int8Array(OPCODE_COUNT).fill(Kind.none);
for (let op: Op = 0; op < OPCODE_COUNT; op++) {
  const effect = OPCODES[op][1];
  if (effect === undefined) continue;
  POPPED[op] = 0;
  let at = 0;
  for (; effect[at] !== ">"; at++) POPPED[op] += slotsOf(kindOf(basicTypeOf(effect[at])));
  if (at + 1 < effect.length) PUSHED[op] = kindOf(basicTypeOf(effect[at + 1]));
}

/** Whether a local is worth keeping at the start of a block, once liveness is computed. Return addresses always are. */
export const isLiveAt = ({ liveIn, entry }: Block, local: number): boolean =>
  entry[local] !== Kind.none &&
  (local >= TRACKED_LOCALS || (liveIn & (1 << local)) !== 0 || entry[local] >= RETURN_ADDRESS);

const localBit = (local: number): number => (local < TRACKED_LOCALS ? 1 << local : 0);

/**
 * The basic blocks of a verified method, and the kind of value in each slot at each instruction. It gives the
 * interpreters their reference maps and the compilers their control flow.
 *
 * States that hold different return addresses are never merged, so a subroutine gets its own blocks for each caller.
 * That keeps a local exact when it is a reference for one caller and an int for another, and makes `ret` a plain jump.
 */
export class TypeFlow {
  /** The entry block comes first. */
  readonly blocks: Block[] = [];
  hasSubroutines = false;
  /** The blocks that start at each bci. A bci that starts none has no entry. */
  private readonly starts: (Block[] | undefined)[];
  private readonly work: Block[] = [];
  private hasLiveness = false;

  constructor(
    private readonly pool: ConstantPool,
    readonly code: Code,
    argumentKinds: readonly Kind[],
  ) {
    this.starts = new Array(code.bytecode.length + 1);
    this.findLeaders();
    const entry: SlotTypes = [];
    for (const kind of argumentKinds) push(entry, kind);
    while (entry.length < code.maxLocals) entry.push(Kind.none);
    this.flowTo(0, entry);
    for (let block = this.work.pop(); block !== undefined; block = this.work.pop()) this.interpret(block);
  }

  /** Whether local 0 is never written. */
  get keepsFirstLocal(): boolean {
    return this.blocks.every(({ writes }) => (writes & 1) === 0);
  }

  /** The blocks that hold `bci`: more than one only in and around subroutines. */
  blocksAt(bci: number): readonly Block[] {
    let start = bci;
    while (this.starts[start] === undefined) start--;
    return this.starts[start] as Block[];
  }

  /** The slot types just before the instruction at `bci` runs. */
  typesAt(block: Block, bci: number): SlotTypes {
    const types = block.entry.slice();
    for (let at = block.start; at < bci; at += instructionLength(this.code.bytecode, at)) this.step(types, at);
    return types;
  }

  /** Fills in each block's `liveIn`. */
  computeLiveness(): void {
    for (let changed = !this.hasLiveness; changed; ) {
      changed = false;
      for (let i = this.blocks.length - 1; i >= 0; i--) {
        const block = this.blocks[i];
        let liveOut = 0;
        for (const successor of block.successors) liveOut |= successor.liveIn;
        let liveIn = block.reads | (liveOut & ~block.writes);
        for (const handler of block.handlers) if (handler !== undefined) liveIn |= handler.liveIn;
        if (liveIn !== block.liveIn) changed = true;
        block.liveIn = liveIn;
      }
    }
    this.hasLiveness = true;
  }

  private findLeaders(): void {
    const { bytecode, handlers } = this.code;
    const { starts } = this;
    starts[0] = [];
    for (const { start, end, handler } of handlers) for (const bci of [start, end, handler]) starts[bci] ??= [];
    for (let bci = 0, next = 0; bci < bytecode.length; bci = next) {
      next = bci + instructionLength(bytecode, bci);
      const op = bytecode[bci] === Op.wide ? bytecode[bci + 1] : bytecode[bci];
      if ((op >= Op.ifeq && op <= Op.jsr) || op >= Op.ifnull) {
        starts[branchTarget(bytecode, bci)] ??= [];
        if (op === Op.jsr || op === Op.jsr_w) this.hasSubroutines = true;
      } else if (op === Op.tableswitch || op === Op.lookupswitch) {
        const { targets, defaultTarget } = decodeSwitch(bytecode, bci);
        for (const target of targets) starts[target] ??= [];
        starts[defaultTarget] ??= [];
      } else if (!endsMethod(op) && op !== Op.ret) continue;
      starts[next] ??= [];
    }
  }

  private flowTo(bci: number, types: SlotTypes): Block {
    const candidates = this.starts[bci] as Block[];
    let block = this.hasSubroutines ? candidates.find(({ entry }) => sameReturnAddresses(entry, types)) : candidates[0];
    let changed = false;
    if (block === undefined) {
      block = new Block(this.blocks.length, bci, types.slice());
      candidates.push(block);
      this.blocks.push(block);
      changed = true;
    }
    const { entry } = block;
    for (let slot = 0; slot < entry.length; slot++) {
      if (entry[slot] === types[slot] || entry[slot] === Kind.none) continue;
      entry[slot] = Kind.none;
      changed = true;
    }
    if (changed && !block.queued) {
      block.queued = true;
      this.work.push(block);
    }
    return block;
  }

  private flowToHandlers(block: Block, types: SlotTypes): void {
    const { handlers, maxLocals } = this.code;
    for (let i = 0; i < handlers.length; i++) {
      if (block.start < handlers[i].start || block.start >= handlers[i].end) continue;
      const caught = types.slice(0, maxLocals);
      caught.push(Kind.reference);
      block.handlers[i] = this.flowTo(handlers[i].handler, caught);
    }
  }

  private interpret(block: Block): void {
    const { bytecode } = this.code;
    const types = block.entry.slice();
    block.queued = false;
    let bci = block.start;
    let next = bci;
    let op = Op.nop;
    let localsChanged = true;
    do {
      bci = next;
      next = bci + instructionLength(bytecode, bci);
      op = generalOpcode(bytecode, bci);
      if (localsChanged) this.flowToHandlers(block, types);
      localsChanged = op >= Op.istore && op <= Op.astore;
      if (localsChanged) block.writes |= localBit(localIndex(bytecode, bci));
      else if ((op >= Op.iload && op <= Op.aload) || op === Op.iinc || op === Op.ret) {
        const bit = localBit(localIndex(bytecode, bci));
        block.reads |= bit & ~block.writes;
        if (op === Op.iinc) block.writes |= bit;
      }
      this.step(types, bci);
    } while (this.starts[next] === undefined && next < bytecode.length);
    block.end = next;
    block.successors = this.targetsOf(op, bci, next, types).map((target) => this.flowTo(target, types));
  }

  /** Where control goes after a block's last instruction. A conditional branch lists its target first. */
  private targetsOf(op: Op, bci: number, next: number, types: SlotTypes): number[] {
    const { bytecode } = this.code;
    if (isConditionalBranch(op)) return [branchTarget(bytecode, bci), next];
    if (op === Op.goto || op === Op.jsr || op >= Op.goto_w) return [branchTarget(bytecode, bci)];
    if (op === Op.tableswitch || op === Op.lookupswitch) {
      const { targets, defaultTarget } = decodeSwitch(bytecode, bci);
      return [...new Set(targets).add(defaultTarget)];
    }
    if (op !== Op.ret) return endsMethod(op) ? [] : [next];
    // A return address serves once. Forgetting it lets the caller's paths merge again.
    const address = types[localIndex(bytecode, bci)];
    for (let slot = 0; slot < types.length; slot++) if (types[slot] === address) types[slot] = Kind.none;
    return [address - RETURN_ADDRESS];
  }

  private step(types: SlotTypes, bci: number): void {
    const { bytecode } = this.code;
    const op = generalOpcode(bytecode, bci);
    if (op >= Op.istore && op <= Op.astore) {
      const local = localIndex(bytecode, bci);
      if (local > 0 && isWide(types[local - 1])) types[local - 1] = Kind.none;
      if (POPPED[op] === 2) types[local + 1] = types.pop() as number;
      types[local] = types.pop() as number;
    } else if (POPPED[op] >= 0) {
      drop(types, POPPED[op]);
      push(types, PUSHED[op]);
    } else if (isInvoke(op)) {
      drop(types, argumentSlots(this.pool, bytecode, bci));
      push(types, kindOf(this.pool.signature(constantIndex(bytecode, bci)).returnType));
    } else if (op >= Op.pop && op <= Op.swap) {
      const [count, order] = SHUFFLES[op] as [number, number[]];
      const popped = types.splice(types.length - count, count);
      for (const i of order) types.push(popped[i]);
    } else if (op === Op.jsr || op === Op.jsr_w) {
      types.push(RETURN_ADDRESS + bci + instructionLength(bytecode, bci));
    } else if (op === Op.multianewarray) {
      drop(types, bytecode[bci + 3]);
      push(types, Kind.reference);
    } else {
      const kind = constantKind(this.pool, constantIndex(bytecode, bci));
      if (op === Op.getfield || op === Op.putfield) types.pop();
      if (op === Op.putfield || op === Op.putstatic) drop(types, slotsOf(kind));
      else push(types, kind);
    }
  }
}

const endsMethod = (op: Op): boolean => (op >= Op.ireturn && op <= Op.return) || op === Op.athrow;

function push(types: SlotTypes, kind: Kind): void {
  if (kind !== Kind.none) types.push(kind);
  if (isWide(kind)) types.push(Kind.none);
}

function drop(types: SlotTypes, count: number): void {
  for (let left = count; left > 0; left--) types.pop();
}

function sameReturnAddresses(a: SlotTypes, b: SlotTypes): boolean {
  return a.every((type, slot) => type === b[slot] || (type < RETURN_ADDRESS && b[slot] < RETURN_ADDRESS));
}
