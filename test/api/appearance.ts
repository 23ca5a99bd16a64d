// How wrappers compare and print.
import assert from "node:assert";
import { format, inspect, isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { thrownBy } from "./support.ts";

const COMPARISONS = {
  toEqual: (a, b) => expect(a).toEqual(b),
  toStrictEqual: (a, b) => expect(a).toStrictEqual(b),
  toMatchObject: (a, b) => expect({ field: a }).toMatchObject({ field: b }),
  toContainEqual: (a, b) => expect([a]).toContainEqual(b),
  deepEqual: assert.deepEqual,
  deepStrictEqual: assert.deepStrictEqual,
};
const ALL = Object.keys(COMPARISONS);

/** The names of the comparisons that take two values for equal. */
const passing = (a, b) =>
  ALL.filter((name) => {
    try {
      COMPARISONS[name](a, b);
      return true;
    } catch (error) {
      if (error.name !== "AssertionError") throw error;
      return false;
    }
  });

export function appearanceTests(it) {
  const make = (name, ...args) => new (it.type(`java.${name}`))(...args);
  const decimal = (text) => make("math.BigDecimal", text);
  const list = (...elements) => make("util.ArrayList", elements);
  const path = (text) => it.type("java.nio.file.Path").of(text);
  const array = (...elements) => it.jvm.newArray("java.lang.Object", elements);
  const map = (...keys) => {
    const result = make("util.LinkedHashMap");
    for (const key of keys) result.put(key, 0);
    return result;
  };

  test("objects that are equal in Java are deeply equal", () => {
    const ByteBuffer = it.type("java.nio.ByteBuffer");
    const pairs = [
      [decimal("1"), decimal("1")],
      [list(1, decimal("2")), list(1, decimal("2"))],
      [map("a", "b"), map("b", "a")],
      [path("/a/b"), path("/a/b")],
      [array(1, decimal("2")), array(1, decimal("2"))],
      [new Set([decimal("1"), decimal("2")]), new Set([decimal("2"), decimal("1")])],
    ];
    for (const pair of pairs) expect(passing(...pair), inspect(pair)).toEqual(ALL);
    const acrossClasses = [
      [list(1, 2), it.type("java.util.List").of(1, 2)],
      [ByteBuffer.allocate(2), ByteBuffer.allocateDirect(2)],
    ];
    const classBlind = expect.arrayContaining(ALL.filter((name) => name !== "deepStrictEqual"));
    for (const pair of acrossClasses) expect(passing(...pair), inspect(pair)).toEqual(classBlind);
  });

  test("objects that are unequal in Java are not, even if they print alike", () => {
    const { async, cast } = it.jvm;
    const pairs = [
      [decimal("1"), decimal("2")],
      [{ deep: [decimal("1")] }, { deep: [decimal("1.0")] }],
      [make("lang.StringBuilder", "a"), make("lang.StringBuilder", "a")],
      [map(1), map("1")],
      [list(1), list(1, 2)],
      [list(1), make("util.ArrayDeque", [1])],
      [path("/a"), path("a")],
      [array(decimal("1")), array(decimal("2"))],
      [it.Sample.Colour.RED, it.Sample.Colour.GREEN],
      [async(decimal("1")), async(decimal("2"))],
      [cast(1, "long"), cast(2, "long")],
    ];
    for (const pair of pairs) expect(passing(...pair), inspect(pair)).toEqual([]);
  });

  test("a comparison agrees with equals, whatever was compared or changed before", () => {
    const maps = [map(), map(), map()];
    const index = fc.nat(maps.length - 1);
    const step = fc.property(index, index, index, fc.constantFrom(1, "1", 2), (changed, a, b, key) => {
      if (maps[changed].remove(key) === null) maps[changed].put(key, 0);
      return isDeepStrictEqual(maps[a], maps[b]) === maps[a].equals(maps[b]);
    });
    fc.assert(step, { seed: 9, numRuns: 150 });
  });

  test("an object prints as its toString", () => {
    const number = decimal("1.5");
    expect([`${number}`, format("%s", number), JSON.stringify({ number })]).toEqual(["1.5", "1.5", '{"number":"1.5"}']);
    expect(format(array(1, number))).toBe("[ 1, [java.math.BigDecimal: 1.5] ]");
    expect(thrownBy(() => expect(number).toEqual(decimal("2.5"))).message).toMatch(/BigDecimal: 1\.5.*: 2\.5/);
    expect(thrownBy(() => assert.deepStrictEqual(number, decimal("2.5"))).message).toMatch(/\+.*'1\.5'.*-.*'2\.5'/s);
  });

  test("a copy of a wrapper, as Jest sends one to its parent, can be printed and equals no other", () => {
    const copy = (wrapper) => Object.create(Object.getPrototypeOf(wrapper), Object.getOwnPropertyDescriptors(wrapper));
    expect(JSON.stringify([copy(decimal("1")), copy(array(1))])).toBe(
      '["[java.math.BigDecimal]","[java.lang.Object[]]"]',
    );
    expect(isDeepStrictEqual(copy(decimal("1")), copy(decimal("2")))).toBe(false);
  });

  test("printing survives a toString that throws", () => {
    const mute = it.jvm.implement("java.lang.Runnable", { run() {}, toString: () => assert.fail("no text") });
    expect(inspect(mute)).toMatch(/^\[cortado\.JavaScript\$\d+\]$/);
    expect(() => `${mute}`).toThrow("no text");
  });
}
