// Linear scan with interval splitting, on SSA form (Wimmer and Franz, 2010). No register survives a call.
import { isFloating } from "../../classfile/descriptor.ts";
import { NO_REGISTER, type Register } from "../../jit/locations.ts";
import type { Block, Node } from "../ir/nodes.ts";
import { Effect, has, Opcode } from "../ir/opcodes.ts";
import { type Interval, type Lifetimes, NEVER, nextOf, search } from "./intervals.ts";

const lastBefore = (positions: readonly number[], position: number): number =>
  positions[search(positions, position) - 1] ?? -1;

/** Allocates one register file. */
export class LinearScan {
  /** The latest start comes first. */
  private readonly unhandled: Interval[];
  /** By register, the interval that is in it now. */
  private readonly active: (Interval | undefined)[] = new Array(32).fill(undefined);
  /** The intervals that have a register and are in a hole. */
  private inactive: Interval[] = [];
  private readonly registers: Register[] = [];
  private readonly limits = new Int32Array(32);
  private position = 0;
  /** No interval leaves a hole before this. */
  private nextBlockStart = 0;

  constructor(
    private readonly lifetimes: Lifetimes,
    pool: number,
    isFloatingFile: boolean,
  ) {
    for (let register = 0; register < 32; register++) if (pool & (1 << register)) this.registers.push(register);
    this.unhandled = lifetimes.all
      .filter(({ value }) => isFloating(value.kind) === isFloatingFile)
      .map(({ intervals }) => intervals[0])
      .reverse();
  }

  run(): void {
    for (let current = this.unhandled.pop(); current !== undefined; current = this.unhandled.pop()) {
      this.advance(current.start);
      if (this.endBeforeCall(current) && !this.takeFreeRegister(current)) this.takeBusyRegister(current);
      if (current.register !== NO_REGISTER) this.active[current.register] = current;
    }
  }

  private advance(position: number): void {
    const { active } = this;
    this.position = position;
    for (const register of this.registers) {
      const interval = active[register];
      if (interval === undefined || interval.covers(position)) continue;
      if (interval.end > position) this.inactive.push(interval);
      active[register] = undefined;
    }
    if (position < this.nextBlockStart) return;
    this.nextBlockStart = nextOf(this.lifetimes.blockStarts, position + 1);
    this.inactive = this.inactive.filter((interval) => {
      const resumes = interval.covers(position);
      if (resumes) active[interval.register] = interval;
      return !resumes && interval.end > position;
    });
  }

  /** Sends the interval to the frame for the first call that it crosses, and tells whether any of it is left before that. */
  private endBeforeCall(current: Interval): boolean {
    const { ranges, lifetime, start } = current;
    for (let i = 0; i < ranges.length; i += 2) {
      const call = nextOf(this.lifetimes.calls, Math.max(ranges[i], start + 1));
      if (call >= ranges[i + 1]) continue;
      const position = this.cheapestSplit(Math.max(start, lastBefore(lifetime.wishes, call) + 1), call);
      this.spill(position > start ? current.split(position) : current);
      return position > start;
    }
    return true;
  }

  /** Where in `from` to `to` a move would run least often; the latest such place. */
  private cheapestSplit(from: number, to: number): number {
    const { blockStarts, order } = this.lifetimes;
    let place = search(blockStarts, to + 1) - 1;
    let best = to;
    let least = order[place].frequency;
    for (; place >= 0 && blockStarts[place] >= from; place--) {
      const block = order[place];
      // Only the edge into a loop gets the move, and the blocks before a rare one need not lead to it.
      const frequency = block.isHeader ? block.predecessors[0].frequency : block.frequency;
      if (frequency >= 0.9 * least || !block.dominates(this.lifetimes.blockAt(to))) continue;
      least = frequency;
      best = blockStarts[place];
    }
    return best;
  }

  /** Leaves the interval in the frame until it needs a register. */
  private spill(interval: Interval): void {
    const { start, end, lifetime } = interval;
    const need = nextOf(lifetime.needs, start);
    interval.register = NO_REGISTER;
    if (need >= end) return;
    const earliest = Math.max(start, this.position, lastBefore(this.lifetimes.calls, need)) + 1;
    this.postpone(interval.split(this.cheapestSplit(earliest, need & ~1)));
  }

  private postpone(interval: Interval): void {
    const { unhandled } = this;
    let index = unhandled.length;
    while (index > 0 && unhandled[index - 1].start < interval.start) index--;
    unhandled.splice(index, 0, interval);
  }

  /** In SSA form, a value that is not live at a definition is not live anywhere in the defined value's lifetime. */
  private forEachCrossing(current: Interval, visit: (interval: Interval, position: number) => void): void {
    if (current.start === current.lifetime.definition) return;
    for (const interval of this.inactive) {
      const position = interval.intersection(current);
      if (position !== NEVER) visit(interval, position);
    }
  }

  private takeFreeRegister(current: Interval): boolean {
    const { limits: freeUntil, active } = this;
    for (const register of this.registers) freeUntil[register] = active[register] === undefined ? NEVER : 0;
    this.forEachCrossing(current, ({ register }, position) => {
      freeUntil[register] = Math.min(freeUntil[register], position);
    });
    const best = this.hintsFor(current).find((hint) => hint >= 0 && freeUntil[hint] >= current.end) ?? this.farthest();
    if (freeUntil[best] <= current.start) return false;
    current.register = best;
    if (freeUntil[best] < current.end) this.postpone(current.split(freeUntil[best]));
    return true;
  }

  private takeBusyRegister(current: Interval): void {
    const { limits: nextWish, active, position } = this;
    const { needs, wishes } = current.lifetime;
    for (const register of this.registers) {
      const { lifetime, end } = active[register] as Interval;
      const wish = nextOf(lifetime.wishes, position);
      nextWish[register] = nextOf(lifetime.needs, position) <= (position | 1) ? 0 : wish < end ? wish : NEVER;
    }
    const best = this.farthest();
    if (nextOf(needs, position) > (position | 1) && nextOf(wishes, position) >= nextWish[best]) {
      this.spill(current);
      return;
    }
    const victim = active[best] as Interval;
    const at = this.cheapestSplit(Math.max(victim.start, lastBefore(victim.lifetime.wishes, position) + 1), position);
    this.spill(at > victim.start ? victim.split(at) : victim);
    this.forEachCrossing(current, (interval) => {
      if (interval.register === best) this.postpone(interval.split(position));
    });
    current.register = best;
  }

  /** The register with the greatest limit. A tie goes to the highest number, since conventions pass arguments in low ones. */
  private farthest(): Register {
    let best = this.registers[0];
    for (const register of this.registers) if (this.limits[register] >= this.limits[best]) best = register;
    return best;
  }

  /** The registers that would save a move, best first. */
  private hintsFor({ lifetime, start }: Interval): Register[] {
    const { lifetimes } = this;
    const { value, phi, preferred, definition } = lifetime;
    const registerOf = (node: Node, position: number): Register =>
      lifetimes.of(node)?.intervalAt(position).register ?? NO_REGISTER;
    const hints = phi === undefined ? [] : [registerOf(phi, 0)];
    const block: Block = lifetimes.blockAt(start);
    if (start === definition && value.op !== Opcode.phi) {
      if (value.op === Opcode.parameter) return [preferred];
      if (!has(value, Effect.destroysRegisters))
        for (const input of value.inputs) hints.push(registerOf(input, start - 1));
    } else if (start === lifetimes.startOf(block)) {
      block.predecessors.forEach((predecessor, i) => {
        hints.push(registerOf(start === definition ? value.inputs[i] : value, lifetimes.endOf(predecessor)));
      });
    }
    hints.push(preferred, lifetime.intervals[0].register);
    return hints;
  }
}
