// Compiled against the declarations of the classes in this folder, and then run, which shows that they are true.
import assert from "node:assert/strict";
import { createJvm } from "cortado";
import type { java, shop } from "./java.js";

/** Compiles only if the type of `actual` is that of `expected`, which rules out an unchecked one. */
function same<Actual>(actual: Actual, expected: 0 extends 1 & Actual ? never : NoInfer<Actual>): void {
  assert.deepEqual(actual, expected);
}

const jvm = await createJvm({ classpath: ["classes"] });
const Shelf = jvm.type("shop.Shelf");

// Generics, through callbacks and through inheritance.
const words = Shelf.of("tea", "coffee");
same([...words.map((word) => word.length)], [3, 6]);
const rack = new (jvm.type("shop.Rack"))<string>();
rack.put(2, "cup");
rack.put(jvm.type("java.util.List").of("jug"));
same([...rack.map((row) => row.get(0).toUpperCase())], ["CUP", "JUG"]);
const shelf: shop.Shelf<java.util.List<string>> = rack;
same(shelf.moved().legs(), 4);
same(new Shelf.Slot(words, []).item() as string, "tea");

// Overloads, conversions, fields and nested classes.
same(Shelf.kind(1), 1);
same(Shelf.kind(1n), 1n);
same(Shelf.kind("1"), "object");
same(Shelf.reversed([1, 2]), Uint8Array.of(2, 1));
same(Shelf.CAPACITY, 100n);
words.label = "drinks";
same(words.opposite(Shelf.Side.LEFT).name(), "RIGHT");
const sum = words.total((word, position) => word.length + position);
same(sum, 10);
same(words.total({ price: (word) => word.length }), 9);

// The library.
const list = new (jvm.type("java.util.ArrayList"))(["b", "a"]);
list.sort((x, y) => x.localeCompare(y));
const copy: java.util.Collection<string> = jvm.type("java.util.List").copyOf(list);
const Collectors = jvm.type("java.util.stream.Collectors");
same(copy.stream().collect(Collectors.joining("+")), "a+b");
const counts = jvm.type("java.util.Map").of("a", 1n);
for (const entry of counts.entrySet()) same(entry.getValue(), 1n);
same(jvm.type("java.lang.String").format("%s-%d", "x", 1), "x-1");
same(jvm.type("java.util.EnumSet").allOf(Shelf.Side).iterator().next().ordinal(), 0);
same(await jvm.type("java.util.concurrent.CompletableFuture").completedFuture("done"), "done");
same(await jvm.async(list).get(0), "a");
const unknown: unknown = words;
assert(unknown instanceof Shelf && unknown.label === "drinks");

// A class without declarations mixes with those that have them.
const undeclared = new (jvm.type("java.util.concurrent.ConcurrentSkipListSet"))(list);
same(list.containsAll(undeclared), true);

// Awkward names.
const odd = new (jvm.type("odd.java.Uint8Array"))();
same(odd.delete(list, 0, 0), new Uint8Array(2));
same(odd.size(), 1);
same(jvm.type("Like").make().one(), 1);

export function mistakes(): void {
  // @ts-expect-error
  words.put(1);
  // @ts-expect-error
  words.dust();
  // @ts-expect-error: the parameter is an `Object` to the VM, which would make no list of this.
  rack.put(["jug"]);
  // @ts-expect-error
  words.total((word) => word);
  // @ts-expect-error
  words.total({ cost: () => 1 });
  // @ts-expect-error
  words.opposite(jvm.type("java.lang.Thread").State.NEW);
  // @ts-expect-error
  Shelf.CAPACITY = 1n;
  // @ts-expect-error
  list.addAll(counts);
  // @ts-expect-error
  list.addAll(counts.values());
  // @ts-expect-error
  new (jvm.type("java.util.AbstractList"))();
}

await jvm.close();
console.log("done");
