// The locals and the operand stack as L1 sees them. An item says where a value is, and code is emitted only when the
// value has to be somewhere else.
import { isFloating, isWide, type Kind } from "../classfile/descriptor.ts";
import type { Emitter } from "../jit/emitter.ts";
import {
  DEAD,
  Flag,
  isConstant,
  kindAt,
  type Location,
  locate,
  type Place,
  payloadOf,
  type Register,
  Where,
  whereOf,
} from "../jit/locations.ts";
import type { Registers } from "../jit/target.ts";

export type Item = Location;

export const inRegister = (kind: Kind, register: Register): Item => locate(kind, Where.register, register);
export const atHome = (kind: Kind): Item => kind | Flag.atHome;
export const hasRegister = (item: Item): boolean => whereOf(item) === Where.register;
export const lowestOf = (registers: number): Register => 31 - Math.clz32(registers & -registers);

export class VirtualStack {
  /** By slot. A long or double is in the first of its two. A register belongs to one slot; others that share the value are its aliases. */
  items: Item[] = [];
  top = 0;
  /** The most slots that have been in use. */
  depth = 0;
  /** How many locks the frame holds. */
  locks = 0;
  private readonly owners: number[] = new Array(32).fill(0);
  private readonly lastUses: number[] = new Array(32).fill(0);
  private owned = 0;
  /** The registers that the current instruction is using. */
  private pinned = 0;
  private clock = 0;

  /** `firstHome` is the offset of slot 0 from the frame pointer. */
  constructor(
    private readonly emitter: Emitter,
    readonly pools: Registers,
    private readonly firstHome: Place,
    private readonly slotSize: number,
  ) {}

  poolOf(kind: Kind): number {
    return isFloating(kind) ? this.pools.floating : this.pools.general;
  }

  /** Each slot has a home in the frame, so any register can be freed alone. */
  home(slot: number): Place {
    return this.firstHome - this.slotSize * slot;
  }

  /** Makes `items` the stack, without copying the array. */
  restore(items: Item[]): void {
    this.items = items;
    this.top = items.length;
    this.depth = Math.max(this.depth, this.top);
    this.owned = 0;
    this.pinned = 0;
    for (let slot = 0; slot < items.length; slot++)
      if (hasRegister(items[slot])) this.own(payloadOf(items[slot]), slot);
  }

  snapshot(): Item[] {
    return this.items.slice(0, this.top);
  }

  nextInstruction(): void {
    this.pinned = 0;
    this.clock++;
  }

  /** The slot that holds the value that `slot` has. */
  ownerOf(slot: number): number {
    const item = this.items[slot];
    return whereOf(item) === Where.alias ? payloadOf(item) : slot;
  }

  /** The item of the value that `slot` has. */
  resolve(slot: number): Item {
    return this.items[this.ownerOf(slot)];
  }

  push(item: Item): void {
    if (hasRegister(item)) this.own(payloadOf(item), this.top);
    this.items[this.top++] = item;
    if (isWide(kindAt(item))) this.items[this.top++] = DEAD;
    if (this.top > this.depth) this.depth = this.top;
  }

  pushRegister(kind: Kind, register: Register, flags = 0): void {
    this.push(inRegister(kind, register) | flags);
  }

  pushCopy(slot: number): void {
    const item = this.items[slot];
    this.push(isConstant(item) || whereOf(item) === Where.alias ? item : locate(kindAt(item), Where.alias, slot));
  }

  /** Registers that the instruction has used keep their values until it ends. */
  popTo(top: number): void {
    while (this.top > top) this.release(--this.top);
  }

  /** Forgets a value, once any aliases have their own. */
  kill(slot: number): void {
    if (this.items[slot] === DEAD) return;
    this.detach(slot);
    this.release(slot);
    this.items[slot] = DEAD;
  }

  /** Pops the value at `from`, which is the top one, into a lower slot. */
  popInto(slot: number, from: number): void {
    const owner = this.ownerOf(from);
    let item = this.items[from];
    const kind = kindAt(item);
    if (owner === slot || isConstant(item) || owner + (isWide(kind) ? 1 : 0) < slot) this.popTo(from);
    else {
      const flags = this.items[owner] & Flag.nonNull;
      const source = this.use(from);
      this.popTo(from);
      item = inRegister(kind, this.writable(kind, source)) | flags;
    }
    if (owner !== slot) this.set(slot, item);
  }

  /** Pops down to `base`, and pushes the value that was at `result`, if `result` is below the top. */
  returnTo(base: number, result: number): void {
    if (result === this.top) {
      this.popTo(base);
      return;
    }
    const owner = this.ownerOf(result);
    const standsAlone = owner < base || isConstant(this.items[result]);
    if (!standsAlone) this.use(result);
    const item = standsAlone ? this.items[result] : this.items[owner] & ~Flag.atHome;
    this.popTo(base);
    this.push(item);
  }

  /** Gives a slot a new value, which is a constant, in a register that no slot owns, or an alias of a lower slot. */
  set(slot: number, item: Item): void {
    if (slot > 0 && isWide(kindAt(this.items[slot - 1]))) this.kill(slot - 1);
    if (isWide(kindAt(item))) this.kill(slot + 1);
    this.kill(slot);
    this.items[slot] = item;
    if (hasRegister(item)) this.own(payloadOf(item), slot);
  }

  /** Replaces the top slots with the ones that `order` lists, by their distance from the lowest. */
  shuffle(count: number, order: readonly number[]): void {
    const base = this.top - count;
    if (order.length === 0) this.popTo(base);
    else if (order.length < 2 * count) this.reorder(base, order);
    else for (let slot = base; slot < base + count; slot++) if (this.items[slot] !== DEAD) this.pushCopy(slot);
  }

  /** A register that holds the slot's value, to be read only. */
  use(slot: number): Register {
    const owner = this.ownerOf(slot);
    const item = this.items[owner];
    if (hasRegister(item)) return this.pin(payloadOf(item));
    const kind = kindAt(item);
    const register = this.allocate(kind);
    if (isConstant(item)) this.emitter.copyConstant(register, item);
    else this.emitter.copy(kind, register, this.home(owner));
    this.items[owner] = inRegister(kind, register) | (item & (Flag.atHome | Flag.nonNull));
    this.own(register, owner);
    return register;
  }

  /** As `use`, but a value that is only in the frame is left there. */
  operand(slot: number): Place {
    const owner = this.ownerOf(slot);
    const item = this.items[owner];
    return hasRegister(item) || isConstant(item) ? this.use(slot) : this.home(owner);
  }

  /** A register that the instruction has not used, and whose last value is safe elsewhere. */
  allocate(kind: Kind): Register {
    const candidates = this.poolOf(kind) & ~this.pinned;
    const free = candidates & ~this.owned;
    if (free !== 0) return this.pin(lowestOf(free));
    let victim = -1;
    let least = 0;
    for (let left = candidates; left !== 0; left &= left - 1) {
      const register = lowestOf(left);
      // A register whose value is at home already costs no store.
      const cost = this.lastUses[register] + (this.items[this.owners[register]] & Flag.atHome ? 0 : 8);
      if (victim >= 0 && cost >= least) continue;
      least = cost;
      victim = register;
    }
    this.sendHome(this.owners[victim]);
    return this.pin(victim);
  }

  /** Whether no slot owns the register, as is so for an operand that was the last use of its value. */
  isFree(register: Register): boolean {
    return (this.owned & (1 << register)) === 0;
  }

  /** A register for a result that is computed from `operand`: the operand's own, if no slot needs it any more. */
  resultFor(kind: Kind, operand: Register): Register {
    return this.isFree(operand) && this.poolOf(kind) & (1 << operand) ? operand : this.allocate(kind);
  }

  /** As `resultFor`, with the operand's value in the register. */
  private writable(kind: Kind, operand: Register): Register {
    const register = this.resultFor(kind, operand);
    if (register !== operand) this.emitter.copy(kind, register, operand);
    return register;
  }

  /** Stores the values that the slots below `end` have only in registers. */
  saveBelow(end: number): void {
    for (let left = this.owned; left !== 0; left &= left - 1) {
      const slot = this.owners[lowestOf(left)];
      if (slot < end) this.save(slot);
    }
  }

  /** Frees all registers, as a call does. Each value must be at home. */
  forgetRegisters(): void {
    while (this.owned !== 0) this.sendHome(this.owners[lowestOf(this.owned)]);
    this.pinned = 0;
  }

  isNonNull(slot: number): boolean {
    return (this.resolve(slot) & Flag.nonNull) !== 0;
  }

  markNonNull(slot: number): void {
    const owner = this.ownerOf(slot);
    if (!isConstant(this.items[owner])) this.items[owner] |= Flag.nonNull;
  }

  /** Values in registers can change slots without any code. */
  private reorder(base: number, order: readonly number[]): void {
    const owners: number[] = [];
    for (let slot = base; slot < this.top; slot++) {
      const item = this.items[slot];
      if (item !== DEAD && !isConstant(item) && this.ownerOf(slot) === slot) this.use(slot);
      owners.push(this.ownerOf(slot) - base);
    }
    const old = this.items.slice(base, this.top);
    const placed: number[] = [];
    this.popTo(base);
    for (const i of order) {
      const owner = owners[i];
      if (old[i] === DEAD) continue;
      if (owner < 0) this.push(old[i]);
      else if (placed[owner] !== undefined) this.pushCopy(placed[owner]);
      else {
        placed[owner] = this.top;
        this.push(old[owner] & ~Flag.atHome);
      }
    }
  }

  /** Makes the first alias of `slot` the owner of its value, and points the other aliases at the new owner. */
  private detach(slot: number): void {
    const { items } = this;
    const kind = kindAt(items[slot]);
    const alias = locate(kind, Where.alias, slot);
    let heir = items.indexOf(alias, slot + 1);
    if (heir < 0 || heir >= this.top) return;
    const wasPinned = this.pinned;
    const register = this.use(slot);
    this.pinned = wasPinned;
    items[heir] = items[slot] & ~Flag.atHome;
    items[slot] = DEAD;
    this.own(register, heir);
    const renamed = locate(kind, Where.alias, heir);
    while (++heir < this.top) if (items[heir] === alias) items[heir] = renamed;
  }

  private save(slot: number): void {
    const item = this.items[slot];
    if (item & Flag.atHome) return;
    this.emitter.copy(kindAt(item), this.home(slot), payloadOf(item));
    this.items[slot] |= Flag.atHome;
  }

  private sendHome(slot: number): void {
    this.save(slot);
    this.release(slot);
    this.items[slot] = atHome(kindAt(this.items[slot])) | (this.items[slot] & Flag.nonNull);
  }

  private release(slot: number): void {
    const item = this.items[slot];
    if (hasRegister(item)) this.owned &= ~(1 << payloadOf(item));
  }

  private own(register: Register, slot: number): void {
    this.owners[register] = slot;
    this.owned |= 1 << register;
  }

  private pin(register: Register): Register {
    this.pinned |= 1 << register;
    this.lastUses[register] = this.clock;
    return register;
  }
}
