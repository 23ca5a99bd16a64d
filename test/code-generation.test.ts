// The parts of code generation that all targets share, run on emitters that carry out each operation at once.
import fc from "fast-check";
import { expect, test } from "vitest";
import { Kind } from "../src/classfile/descriptor.ts";
import { CodeMemory } from "../src/jit/code-memory.ts";
import { holds } from "../src/jit/conditions.ts";
import { ParallelMoves } from "../src/jit/moves.ts";
import { jumpBySwitch } from "../src/jit/switches.ts";

const SEEDED = { seed: 1, numRuns: 300 };

test("parallel moves give each destination the value that its source had at first", () => {
  const ASIDE = 31;
  const place = fc.constantFrom(0, 1, 2, 3, -16, -24, -32);
  const moveLists = fc.uniqueArray(fc.tuple(place, place), { selector: ([to]) => to });
  const check = (list) => {
    const changed = new Map();
    const read = (at) => changed.get(at) ?? at;
    const copy = (_, to, from) => changed.set(to, read(from));
    const setAside = (kind, from) => copy(kind, ASIDE, from) && ASIDE;
    const moves = new ParallelMoves();
    for (const [to, from] of list) moves.add(Kind.int, to, from);
    moves.emit({ copy, setAside });
    changed.delete(ASIDE);
    expect(changed).toEqual(new Map(list.filter(([to, from]) => to !== from)));
  };
  fc.assert(fc.property(moveLists, check), SEEDED);
});

/** Where a switch goes for `value`. All its jumps lead forward, so one pass over its operations runs it. */
function runSwitch(keys, value) {
  let pending: unknown;
  const jump = (to) => {
    pending ??= to;
  };
  const emitter = {
    jump,
    bind: (label) => {
      if (pending === label) pending = undefined;
    },
    branchOnConstant: (_kind, condition, _left, right, to) => holds(condition, value, right) && jump(to),
    jumpThroughTable: (_value, first, table, otherwise) => jump(table[value - first] ?? otherwise),
  };
  const targets = keys.map((key) => `case ${key}`);
  jumpBySwitch(emitter, 0, keys, targets, "default");
  return pending;
}

test("a switch reaches the case of each key, and its default between them", () => {
  const key = fc.oneof(
    { weight: 5, arbitrary: fc.integer({ min: -20, max: 20 }) },
    { weight: 1, arbitrary: fc.integer() },
  );
  const check = (unsorted) => {
    const keys = unsorted.toSorted((a, b) => a - b);
    for (const value of [0, ...keys.flatMap((near) => [(near - 1) | 0, near, (near + 1) | 0])])
      expect(runSwitch(keys, value)).toBe(keys.includes(value) ? `case ${value}` : "default");
  };
  fc.assert(fc.property(fc.uniqueArray(key, { maxLength: 30, size: "max" }), check), SEEDED);
});

test("code that overruns its room is an error", () => {
  const memory = new CodeMemory(new Uint8Array(64));
  memory.begin(16, 32);
  expect(memory.finish(32)).toBe(32);
  memory.begin(16, 32);
  expect(() => memory.finish(35)).toThrow("the code at 0x10 is 3 bytes longer than its room");
});
