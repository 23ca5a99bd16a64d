import type { OldCode } from "./inference-code.ts";
import type { TypeLattice } from "./inference-types.ts";
import { isNew, Type } from "./types.ts";

/** Facts about a constructor's receiver. Each holds at a join if it holds on any path there. */
export enum Flag {
  needsConstructor = 1,
  /** In a handler for the failure of `super(...)` or `this(...)`. */
  cannotReturn = 2,
}

/** A subroutine that has been entered and not left, and the locals that it has read or written since, as bits. */
export interface Subroutine {
  readonly start: number;
  readonly used: bigint;
}

/** What inference knows before an instruction. */
export class State {
  constructor(
    /** Those beyond its end have never been set. A long or double takes two, here and on the stack. */
    public locals: Type[],
    public stack: Type[],
    /** The innermost comes last. States share this array, so it is replaced, never changed. */
    public subroutines: readonly Subroutine[],
    public flags: number,
  ) {}

  copy(stack: Type[] = this.stack.slice()): State {
    return new State(this.locals.slice(), stack, this.subroutines, this.flags);
  }

  /** Notes that every open subroutine has used a local. */
  use(index: number): void {
    if (this.subroutines.length === 0) return;
    this.subroutines = this.subroutines.map(({ start, used }) => ({ start, used: used | (1n << BigInt(index)) }));
  }

  setLocal(index: number, type: Type): void {
    while (this.locals.length < index) this.locals.push(Type.top);
    this.locals[index] = type;
    this.use(index);
  }

  replaceLocals(from: Type, to: Type): void {
    for (let index = this.locals.indexOf(from); index >= 0; index = this.locals.indexOf(from, index + 1))
      this.setLocal(index, to);
  }

  /** Objects under construction cannot be carried into or out of a subroutine. */
  forgetNewObjects(): void {
    const forget = (type: Type): Type => (isNew(type) ? Type.top : type);
    this.locals = this.locals.map(forget);
    this.stack = this.stack.map(forget);
  }

  /** The state after returning from the open subroutine `depth` to a `jsr` at which the state was `caller`. */
  returnedTo(caller: State, depth: number): State {
    const { used } = this.subroutines[depth];
    const locals: Type[] = [];
    for (let index = 0; index < Math.max(this.locals.length, caller.locals.length); index++)
      locals.push(((used >> BigInt(index)) & 1n ? this : caller).locals[index] ?? Type.top);
    return new State(locals, this.stack.slice(), this.subroutines.slice(0, depth), this.flags);
  }

  /** Widens this state to cover another path, and gives whether that changed it. `ClassNeeded` leaves it as it was. */
  absorb(incoming: State, incomingStack: readonly Type[], lattice: TypeLattice, code: OldCode): boolean {
    const stack = mergeStacks(incomingStack, this.stack, lattice, code);
    const locals = mergeLocals(incoming.locals, this.locals, lattice);
    const subroutines = mergeSubroutines(incoming.subroutines, this.subroutines);
    const flags = this.flags | incoming.flags;
    if (stack === this.stack && locals === this.locals && subroutines === this.subroutines && flags === this.flags)
      return false;
    this.stack = stack;
    this.locals = locals;
    this.subroutines = subroutines;
    this.flags = flags;
    return true;
  }
}

// Each of these gives `present` itself if it already covers `incoming`.

function mergeStacks(incoming: readonly Type[], present: Type[], lattice: TypeLattice, code: OldCode): Type[] {
  if (incoming.length !== present.length)
    code.fail(`Inconsistent stack height ${incoming.length} != ${present.length}`);
  let slot = present.length - 1;
  while (slot >= 0 && lattice.isAssignable(incoming[slot], present[slot])) slot--;
  if (slot < 0) return present;
  const merged = present.slice();
  for (slot = present.length - 1; slot >= 0; slot--) {
    merged[slot] = lattice.merge(present[slot], incoming[slot]);
    if (merged[slot] === Type.top) code.fail("Mismatched stack types");
  }
  return merged;
}

function mergeLocals(incoming: readonly Type[], present: Type[], lattice: TypeLattice): Type[] {
  const shared = Math.min(incoming.length, present.length);
  let index = 0;
  while (
    index < shared &&
    (incoming[index] === present[index] || lattice.isAssignable(incoming[index], present[index]))
  )
    index++;
  if (index === present.length) return present;
  const merged = present.slice(0, shared);
  for (; index < shared; index++) merged[index] = lattice.merge(incoming[index], present[index]);
  while (merged.at(-1) === Type.top) merged.pop();
  return merged;
}

/** Keeps the subroutines that are open on both paths. */
function mergeSubroutines(incoming: readonly Subroutine[], present: readonly Subroutine[]): readonly Subroutine[] {
  if (incoming === present || present.length === 0) return present;
  const merged: Subroutine[] = [];
  let next = 0;
  for (const { start, used } of present) {
    const match = incoming.findIndex((other, i) => i >= next && other.start === start);
    if (match < 0) continue;
    merged.push({ start, used: used | incoming[match].used });
    next = match + 1;
  }
  return merged.length === present.length && merged.every(({ used }, i) => used === present[i].used) ? present : merged;
}
