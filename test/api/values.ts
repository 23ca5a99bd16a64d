// Overloads, conversions, fields and arrays.
import { inspect } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { thrownBy } from "./support.ts";

const SEEDED = { seed: 5, numRuns: 60 };

export function valueTests(it) {
  test("overloads are chosen as javac chooses them", () => {
    const { cast } = it.jvm;
    const { wide, boxed, rest, task, many, expected } = it.type("sample.Overloaded");
    const builder = new (it.type("java.lang.StringBuilder"))();
    const choices = () => [
      ...[1, 1n, 1.5, "a", true, cast(1, "short"), cast(1, "float"), cast(1, "java.lang.Integer")].map((x) => wide(x)),
      ...[[1], [1.5], ["a"], [cast("a", "char")], [builder], [true], [], [1, 2]].map((args) => boxed(...args)),
      ...[[], [1, 2], [1, 2, 3], ["a", 1], [["a", "b"]], ["a", ["b"]]].map((args) => rest(...args)),
      ...[() => 1, (x) => x, (x, _y) => x].map((x) => task(x)),
      ...[[1], [1.5], ["a"], it.type("java.util.List").of()].map((x) => many(x)),
    ];
    expect(choices()).toEqual([...expected()]);
    expect(choices(), "from the cache").toEqual([...expected()]);
  });

  test("a tie lists its candidates, and either can be chosen by hand", () => {
    const Overloaded = it.type("sample.Overloaded");
    expect(() => Overloaded.tie(1, 1)).toThrow(
      /tie\(1, 1\) is ambiguous.*\n {2}tie\(int, long\)\n {2}tie\(long, int\)$/,
    );
    expect(it.jvm.method(Overloaded, "tie(long, int)")(1, 1)).toBe("long, int");
    expect(Overloaded.tie(1, 1n)).toBe("int, long");
    const list = it.jvm.method(it.type("java.util.ArrayList"), "new(Collection)")([5, 6, 0]);
    expect(it.jvm.method(list, "remove(java.lang.Object)")(0)).toBe(true);
    expect(list.remove(0)).toBe(5);
    expect(it.jvm.method(Overloaded, "rest(Object...)")(1, 2)).toBe("Object...2");
    expect(() => it.jvm.method(list, "remove(long)")).toThrow(/does not exist.*\n {2}remove\(int\)/);
    expect(() => it.jvm.method(list, "nothing")).toThrow("no public instance method nothing");
  });

  test("an overload whose class is missing spoils no other", () => {
    expect(it.type("sample.Overloaded").optional("a")).toBe("String");
  });

  test("a number arrives unchanged or is refused", () => {
    const signed = (bits) => (x) => Number.isSafeInteger(x) && x >= -(2 ** (bits - 1)) && x < 2 ** (bits - 1);
    const holds = { b: signed(8), s: signed(16), i: signed(32), j: signed(64), d: () => true };
    holds.f = (x) => Object.is(Math.fround(x), x);
    const edges = [7, 15, 24, 31, 53, 63].flatMap((n) => [-1, 0, 1].flatMap((d) => [2 ** n + d, -(2 ** n) + d]));
    const check = (x) => {
      for (const [name, isExact] of Object.entries(holds)) {
        if (isExact(x)) expect(Number(it.Sample[name](x)) + 0, `${name}(${x})`).toBe(x + 0);
        else expect(() => it.Sample[name](x), `${name}(${x})`).toThrow(TypeError);
      }
      expect(it.Sample.same(x)).toBe(x);
    };
    [...edges, 0, -0, 0.1, 0.5, Number.NaN, Number.POSITIVE_INFINITY].forEach(check);
    fc.assert(fc.property(fc.oneof(fc.integer(), fc.double()), check), SEEDED);
  });

  test("a long is a bigint", () => {
    const { j, i, d, same } = it.Sample;
    for (const x of [0n, -(2n ** 63n), 2n ** 63n - 1n]) expect([j(x), same(x)]).toEqual([x, x]);
    expect(i(5n)).toBe(5);
    for (const lossy of [() => j(2n ** 63n), () => same(2n ** 63n), () => i(2n ** 31n), () => d(2n ** 53n + 1n)])
      expect(lossy).toThrow(TypeError);
  });

  test("strings, characters, booleans and boxes convert", () => {
    const { same, c, z, i, classOf, isSame } = it.Sample;
    const units = fc.array(fc.integer({ min: 0, max: 0xffff })).map((codes) => String.fromCharCode(...codes));
    fc.assert(
      fc.property(fc.oneof(units, fc.string()), (text) => same(text) === text),
      SEEDED,
    );
    expect([c("é"), z(true), same(null), same(undefined)]).toEqual(["é", true, null, null]);
    expect([1, 1.5, 2 ** 31, 1n, true, "a", it.jvm.cast(1, "byte"), []].map((x) => classOf(x))).toEqual(
      "Integer Double Double Long Boolean String Byte Object[]".split(" "),
    );
    expect([isSame(true, true), isSame(127, 127)]).toEqual([true, true]);
    expect(i(new (it.type("java.lang.Integer"))(4))).toBe(4);
    for (const wrong of [() => c("ab"), () => z(1), () => i("1"), () => i(null), () => same({}), () => same(Symbol())])
      expect(wrong).toThrow(TypeError);
  });

  test("typed arrays are copied both ways", () => {
    const { same, flip, deep } = it.Sample;
    for (const Kind of [Uint8Array, Uint16Array, Int16Array, Int32Array, Float32Array, Float64Array])
      expect(same(Kind.of(9, 1, -2, 3).subarray(1))).toEqual(Kind.of(1, -2, 3));
    expect(same(BigInt64Array.of(-1n))).toEqual(BigInt64Array.of(-1n));
    expect(flip([true, false])).toEqual([false, true]);
    expect(deep([[1], Int32Array.of(2, 3), null])).toBe("[[1], [2, 3], null]");
    const buffer = Buffer.from("....");
    expect(new (it.type("java.io.ByteArrayInputStream"))(Buffer.from("ab")).read(buffer, 1, 3)).toBe(2);
    it.type("java.lang.System").arraycopy(buffer, 1, buffer, 2, 2);
    expect(`${buffer}`).toBe(".aab");
    expect(() => deep([[1.5]])).toThrow(TypeError);
  });

  test("an array of references stays in Java", () => {
    const array = it.jvm.newArray("java.lang.String", ["b", "a"]);
    const list = it.type("java.util.Arrays").asList(array);
    array[0] = "c";
    expect([list.get(0), array.length, array[2], [...array], 1 in array]).toEqual([
      "c",
      2,
      undefined,
      ["c", "a"],
      true,
    ]);
    expect(() => (array[2] = "x")).toThrow(RangeError);
    expect(() => (array[0] = 1)).toThrow(TypeError);
    const bytes = it.jvm.newArray("byte", 2);
    it.type("java.nio.ByteBuffer").wrap(bytes).putShort(0x01ff);
    expect([...bytes]).toEqual([1, -1]);
    expect(thrownBy(() => it.jvm.newArray("long", 2 ** 31 - 1)).className).toBe("java.lang.OutOfMemoryError");
    expect(() => it.jvm.newArray("int", -1)).toThrow(TypeError);
  });

  test("fields are properties", () => {
    const { Sample } = it;
    const sample = new Sample();
    sample.count = 3;
    Sample.shared = sample;
    expect([Sample.CONSTANT, Sample.small, sample.letter, sample.secret]).toEqual(["constant", -1, "x", undefined]);
    Sample.small = 5;
    it.type("java.lang.System").gc();
    expect([Sample.smallPlusOne(), Sample.shared.count, Sample.shared === sample]).toEqual([6, 3n, true]);
    expect(() => (sample.fixed = 1)).toThrow("is final");
    expect(() => (sample.count = 0.5)).toThrow("sample.Sample.count must be long, which cannot hold 0.5");
    expect(() => (sample.cuont = 1)).toThrow(TypeError);
  });

  test("classes have names, nested classes and instances", () => {
    const { type, Sample } = it;
    const list = type("java.util.List").of(1, 2);
    expect(type("sample.Sample.Colour") === type("sample.Sample$Colour")).toBe(true);
    expect(type(Sample.class) === Sample).toBe(true);
    expect([...type("java.util.EnumSet").allOf(Sample.Colour)].map(String)).toEqual(["RED", "GREEN"]);
    expect([list instanceof type("java.util.Collection"), list instanceof Sample]).toEqual([true, false]);
    expect(inspect([list, Sample])).toMatch(/\[java.util.Immutable.*: \[1, 2\]\],\s+\[class sample.Sample\]/);
    expect(type("int[]").class.getName()).toBe("[I");
    expect(thrownBy(() => type("no.Such.Thing")).message).toBe("java.lang.ClassNotFoundException: no.Such.Thing");
    expect(() => type("java/util/List")).toThrow("is not the name of a class");
    expect(() => type("jdk.internal.misc.Unsafe")).toThrow("does not export it");
    expect(() => new (type("java.util.List"))()).toThrow("is an interface");
    expect(() => Sample()).toThrow("call it with new");
    expect(() => list.size.call(undefined)).toThrow("without its object");
    expect(() => list.size.call(new Sample())).toThrow("without its object");
  });

  test("calls come from the application", async () => {
    const [DriverManager, Thread] = [it.type("java.sql.DriverManager"), it.type("java.lang.Thread")];
    expect((await it.jvm.async(DriverManager).getDriver("jdbc:sample:")).getMajorVersion()).toBe(42);
    expect(DriverManager.getDriver("jdbc:sample:").getMajorVersion()).toBe(42);
    const loader = it.Sample.class.getClassLoader();
    for (const thread of [Thread.currentThread(), await it.jvm.async(Thread).currentThread()])
      expect(thread.getContextClassLoader() === loader).toBe(true);
    expect(it.type("java.lang.Class").forName("sample.Sample") === it.Sample.class).toBe(true);
  });
}
