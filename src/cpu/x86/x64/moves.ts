import { isFloating, type Kind } from "../../../classfile/descriptor.ts";
import { FLOAT_SCRATCH, frame, type Operand, type Reg, SCRATCH, SCRATCH2 } from "../operands.ts";
import type { MacroAssembler } from "./macros.ts";

/** A register, or if negative, a slot at that offset from the frame pointer. */
export type Place = number;

export const operandAt = (place: Place): Operand => (place < 0 ? frame(place) : place);

/** Leaves the flags as they are. */
export function movePlace(asm: MacroAssembler, kind: Kind, to: Place, from: Place): void {
  if (to >= 0) asm.move(kind, to, operandAt(from));
  else if (from >= 0) asm.save(kind, frame(to), from);
  else if (to !== from) {
    asm.move(kind, SCRATCH2, frame(from));
    asm.save(kind, frame(to), SCRATCH2);
  }
}

/** Moves that happen as if all at once. Each has a destination of its own. */
export class ParallelMoves {
  private readonly kinds: Kind[] = [];
  private readonly targets: Place[] = [];
  private readonly sources: Place[] = [];
  private count = 0;

  get isEmpty(): boolean {
    return this.count === 0;
  }

  add(kind: Kind, to: Place, from: Place): void {
    if (to === from) return;
    this.kinds[this.count] = kind;
    this.targets[this.count] = to;
    this.sources[this.count++] = from;
  }

  /** Emits the moves, and forgets them. */
  emit(asm: MacroAssembler): void {
    const { kinds, targets, sources } = this;
    while (this.count > 0) {
      const before = this.count;
      for (let i = this.count - 1; i >= 0; i--) {
        if (this.isRead(targets[i])) continue;
        movePlace(asm, kinds[i], targets[i], sources[i]);
        const last = --this.count;
        kinds[i] = kinds[last];
        targets[i] = targets[last];
        sources[i] = sources[last];
      }
      if (this.count < before) continue;
      // Only cycles are left, so each place is read once. Setting one aside opens its cycle.
      const spare: Reg = isFloating(kinds[0]) ? FLOAT_SCRATCH : SCRATCH;
      movePlace(asm, kinds[0], spare, sources[0]);
      sources[0] = spare;
    }
  }

  private isRead(place: Place): boolean {
    for (let i = 0; i < this.count; i++) if (this.sources[i] === place) return true;
    return false;
  }
}
