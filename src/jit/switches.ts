// How both compilers lower a switch: a binary search, which ends in a few comparisons or in a jump table.
import { Kind } from "../classfile/descriptor.ts";
import { Condition } from "./conditions.ts";
import type { Emitter } from "./emitter.ts";
import { type Destination, Label } from "./label.ts";
import type { Register } from "./locations.ts";

/** A run of keys gets a jump table if it has this many, and they fill this much of their range. */
const MIN_TABLE_KEYS = 5;
const MIN_TABLE_DENSITY = 0.25;

/** `keys` ascend. */
export function jumpBySwitch(
  emitter: Emitter,
  value: Register,
  keys: readonly number[],
  targets: readonly Destination[],
  otherwise: Destination,
): void {
  const search = (from: number, to: number): void => {
    const span = keys[to - 1] - keys[from] + 1;
    if (to - from < MIN_TABLE_KEYS) {
      for (let i = from; i < to; i++) emitter.branchOnConstant(Kind.int, Condition.equal, value, keys[i], targets[i]);
      emitter.jump(otherwise);
    } else if (to - from >= span * MIN_TABLE_DENSITY) {
      const table: Destination[] = [];
      for (let key = keys[from], i = from; i < to; key++) table.push(keys[i] === key ? targets[i++] : otherwise);
      emitter.jumpThroughTable(value, keys[from], table, otherwise);
    } else {
      const middle = (from + to) >> 1;
      const upper = new Label();
      emitter.branchOnConstant(Kind.int, Condition.greaterOrEqual, value, keys[middle], upper);
      search(from, middle);
      emitter.bind(upper);
      search(middle, to);
    }
  };
  search(0, keys.length);
}
