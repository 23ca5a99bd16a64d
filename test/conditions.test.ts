import { expect, test } from "vitest";
import { Condition, commute, holds, negate } from "../src/jit/conditions.ts";
import { decideByRanges } from "../src/l2/ir/ranges.ts";

const CONDITIONS = Object.values(Condition).filter((value) => typeof value === "number");
const INTS = [-(2 ** 31), -2, -1, 0, 1, 2, 2 ** 31 - 1];
const PAIRS = INTS.flatMap((left) => INTS.map((right) => [left, right]));

test("negating and commuting a condition agree with what holds", () => {
  for (const condition of CONDITIONS) {
    for (const [left, right] of PAIRS) {
      expect(holds(negate(condition), left, right)).toBe(!holds(condition, left, right));
      expect(holds(commute(condition), right, left)).toBe(holds(condition, left, right));
    }
  }
  expect([holds(Condition.less, -1, 0), holds(Condition.below, -1, 0)]).toEqual([true, false]);
});

test("a condition that two ranges decide has that outcome for the values in them", () => {
  const ranges = PAIRS.filter(([least, greatest]) => least <= greatest);
  const within = ([least, greatest]) => INTS.filter((value) => value >= least && value <= greatest);
  for (const condition of CONDITIONS) {
    const decided = ranges
      .flatMap((left) => ranges.map((right) => ({ left, right, outcome: decideByRanges(condition, left, right) })))
      .filter(({ outcome }) => outcome !== undefined);
    const isWrong = ({ left, right, outcome }) =>
      within(left).some((a) => within(right).some((b) => holds(condition, a, b) !== outcome));
    expect(decided.length).toBeGreaterThan(0);
    expect(decided.filter(isWrong)).toEqual([]);
  }
});
