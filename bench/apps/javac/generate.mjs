// Writes a chain of classes, each a different mix of method shapes, and an argument file that lists them.
import fs from "node:fs";

let seed = 2;
function random(n) {
  seed = (seed * 48271) % 2147483647;
  return seed % n;
}
const arithmetic = (depth) =>
  depth === 0
    ? ["a", "b", `${random(1000)}`, `${random(99)}L`, "(byte) a"][random(5)]
    : `(${arithmetic(depth - 1)} ${["+", "-", "*", "^", "&", "|", "<<", ">>>"][random(8)]} ${arithmetic(depth - 1)})`;

const shapes = [
  (m) => `long ${m}(int a, long b) {
        outer: for (int i = 0; i < a; i++) {
            do { b += ${arithmetic(3)}; if (b % ${2 + random(9)} == 0) continue outer; } while (--a > i);
        }
        return ${arithmetic(3)};
    }`,
  (m) => `Map<String, List<Long>> ${m}(Collection<? extends Item<T>> items) {
        return items.stream().filter(x -> x.weight() > ${random(50)})
            .sorted(Comparator.comparing((Item<T> x) -> x.key()).thenComparingLong(Item::weight))
            .collect(Collectors.groupingBy(Item::label, TreeMap::new, Collectors.mapping(Item::weight, Collectors.toList())));
    }`,
  (m) => `String ${m}(String text, Calc.Op op) {
        int n = switch (op) { case ADD, SUB -> ${random(9)}; case MUL -> text.length(); case DIV -> -1; };
        switch (text) { case "k${random(99)}": return text + n; case "Aa": case "BB": n *= 2; break; default: }
        return "${m}:" + n + '/' + ${random(999)}.5e-${random(20)} + op;
    }`,
  (m) => `<R> CompletableFuture<List<R>> ${m}(T key, Function<? super T, ? extends R> f) {
        return CompletableFuture.supplyAsync(() -> key).thenApply(f)
            .thenCombine(CompletableFuture.completedFuture(${random(9)}), (r, n) -> Collections.<R>nCopies(n, r));
    }`,
  (m) => `Iterator<T> ${m}(List<T> source) {
        int step = ${1 + random(4)};
        return new Iterator<>() {
            int at;
            public boolean hasNext() { return at < source.size(); }
            public T next() { try { return source.get(at); } finally { at += step; } }
        };
    }`,
];

const files = [];
for (let i = 0; i < 30; i++) {
  const methods = Array.from({ length: 8 }, (_, j) => `    ${shapes[random(shapes.length)](`m${i}_${j}`)}`);
  fs.writeFileSync(
    `Stage${i}.java`,
    `package stages;

import calc.Calc;
import java.util.*;
import java.util.concurrent.*;
import java.util.function.*;
import java.util.stream.*;

public class Stage${i}<T extends Comparable<? super T>> ${i % 6 ? `extends Stage${i - 1}<T> ` : ""}{
    record Item<K>(K key, String label, long weight) {}

${methods.join("\n\n")}
}
`,
  );
  files.push(`"${process.cwd()}/Stage${i}.java"`);
}
fs.writeFileSync("files.txt", files.join("\n"));
