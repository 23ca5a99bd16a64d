// Where control flow meets. A block is compiled after all its forward edges, so its items can suit them all.
import { isFloating, Kind } from "../classfile/descriptor.ts";
import { type Block, isLiveAt, RETURN_ADDRESS } from "../classfile/type-flow.ts";
import { Label } from "../jit/label.ts";
import { DEAD, Flag, isConstant, kindAt, type Place, payloadOf, Where, whereOf } from "../jit/locations.ts";
import { ParallelMoves } from "../jit/moves.ts";
import { ReturnAddress } from "../runtime/frames/layout.ts";
import type { Compilation } from "./compilation.ts";
import { atHome, hasRegister, type Item, inRegister, lowestOf } from "./virtual-stack.ts";

/** A forward jump, with the items as they were at the jump. */
export class Edge {
  readonly label = new Label();
  /** Where the jump ends, if it is unconditional. */
  end = -1;

  constructor(readonly items: Item[]) {}
}

/** Registers that a loop leaves for its temporaries. */
const SPARE_REGISTERS = 4;
const FLAGS = Flag.atHome | Flag.nonNull;

const ownerIn = (items: readonly Item[], slot: number): number =>
  whereOf(items[slot]) === Where.alias ? payloadOf(items[slot]) : slot;

/** Ends the current path with a jump that `arrive` will complete. */
export function leave(c: Compilation): Edge {
  const edge = new Edge(c.stack.snapshot());
  c.emitter.jump(edge.label);
  edge.end = c.emitter.position;
  c.isReachable = false;
  return edge;
}

export function needsMoves(from: readonly Item[], to: readonly Item[]): boolean {
  for (let slot = 0; slot < to.length; slot++) {
    const wanted = to[slot] & ~Flag.nonNull;
    const held = from[slot] & ~Flag.nonNull;
    if (wanted === DEAD || wanted === held || (wanted | Flag.atHome) === held) continue;
    if (whereOf(wanted) !== Where.nowhere || (held & Flag.atHome) === 0) return true;
  }
  return false;
}

/** Moves the values from where `from` has them to where `to` wants them. */
export function conform(c: Compilation, from: readonly Item[], to: readonly Item[]): void {
  const moves = new ParallelMoves();
  const constants: number[] = [];
  for (let slot = 0; slot < to.length; slot++) {
    const wanted = to[slot];
    if (!hasRegister(wanted) && (wanted & Flag.atHome) === 0) continue;
    const owner = ownerIn(from, slot);
    const held = from[owner];
    if (isConstant(held)) {
      constants.push(slot);
      continue;
    }
    const source: Place = hasRegister(held) ? payloadOf(held) : c.stack.home(owner);
    if (wanted & Flag.atHome & ~from[slot]) moves.add(kindAt(wanted), c.stack.home(slot), source);
    if (hasRegister(wanted)) moves.add(kindAt(wanted), payloadOf(wanted), source);
  }
  moves.emit(c.emitter);
  for (const slot of constants) {
    if (to[slot] & Flag.atHome) c.emitter.copyConstant(c.stack.home(slot), from[slot]);
    if (hasRegister(to[slot])) c.emitter.copyConstant(payloadOf(to[slot]), from[slot]);
  }
}

/** Items that every edge can reach cheaply. The last edge, which most often falls through, has the first choice of registers. */
export function meet(c: Compilation, edges: readonly Edge[], block: Block | undefined): Item[] {
  const preferred = edges[edges.length - 1].items;
  const { base, stackBase } = c.scope;
  const items: Item[] = [];
  let taken = 0;
  for (let slot = 0; slot < preferred.length; slot++)
    if (hasRegister(preferred[slot])) taken |= 1 << payloadOf(preferred[slot]);
  for (let slot = 0; slot < preferred.length; slot++) {
    const first = preferred[slot];
    const kind = kindAt(first);
    const where = whereOf(first);
    let isDead =
      kind === Kind.none || (block !== undefined && slot >= base && slot < stackBase && !isLiveAt(block, slot - base));
    let agrees = where !== Where.alias || items[payloadOf(first)] !== DEAD;
    let flags = FLAGS;
    for (let i = 0; i < edges.length && !isDead; i++) {
      const other = edges[i].items;
      isDead = kindAt(other[slot]) !== kind;
      if (((other[slot] ^ first) & ~FLAGS) !== 0) agrees = false;
      flags &= (other[slot] & Flag.atHome) | (other[ownerIn(other, slot)] & Flag.nonNull);
    }
    if (isDead) items.push(DEAD);
    else if (agrees) items.push(where === Where.nowhere || where === Where.register ? (first & ~FLAGS) | flags : first);
    else {
      const free = where === Where.nowhere ? 0 : c.stack.poolOf(kind) & ~taken;
      const register = where === Where.register ? payloadOf(first) : lowestOf(free);
      if (register >= 0) taken |= 1 << register;
      items.push((register < 0 || flags & Flag.atHome ? atHome(kind) : inRegister(kind, register)) | flags);
    }
  }
  return items;
}

/** Completes the edges, which get `items`, and goes on from there. */
export function arrive(c: Compilation, edges: readonly Edge[], items: Item[]): void {
  const { emitter } = c;
  const last = edges.at(-1);
  const fallsThrough = last?.end === emitter.position;
  if (fallsThrough) {
    emitter.takeBackJump();
    if (needsMoves(last.items, items)) conform(c, last.items, items);
  }
  const start = emitter.position;
  for (const edge of edges) {
    if (fallsThrough && edge === last) continue;
    if (!needsMoves(edge.items, items)) emitter.bind(edge.label);
    else {
      const wanted = items.slice();
      c.builder.outOfLine(() => {
        emitter.bind(edge.label);
        conform(c, edge.items, wanted);
        emitter.jump(start);
      });
    }
  }
  c.stack.restore(items);
  c.isReachable = true;
}

/**
 * Items that assume nothing about the way to a block, for a loop header or a handler. The locals in `written`, and then
 * those in `read`, get registers while they last.
 */
export function openItems(c: Compilation, block: Block, read: number, written: number, hasThis: boolean): Item[] {
  const { maxLocals } = c.scope.method.code;
  const items = block.entry.map((type, slot) => {
    if (type === Kind.none || (slot < maxLocals && !isLiveAt(block, slot))) return DEAD;
    return type >= RETURN_ADDRESS
      ? c.builder.constant(Kind.int, ReturnAddress.tag | (type - RETURN_ADDRESS), 0)
      : atHome(type);
  });
  const free = [c.stack.pools.general, c.stack.pools.floating];
  for (const locals of [written, read & ~written]) {
    for (let left = locals; left !== 0; left &= left - 1) {
      const local = lowestOf(left);
      const kind = kindAt(items[local]);
      const file = isFloating(kind) ? 1 : 0;
      let spare = free[file];
      for (let i = 0; i < SPARE_REGISTERS; i++) spare &= spare - 1;
      if ((items[local] & Flag.atHome) === 0 || spare === 0) continue;
      // Temporaries come from the low end of a pool.
      const register = 31 - Math.clz32(spare);
      free[file] &= ~(1 << register);
      items[local] = inRegister(kind, register) | (locals === written ? 0 : Flag.atHome);
    }
  }
  if (hasThis && items[0] !== DEAD) items[0] |= Flag.nonNull;
  return items;
}
