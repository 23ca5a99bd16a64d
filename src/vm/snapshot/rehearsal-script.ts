// The parts of the library that most programs use. Nothing here may depend on the process or on a property that
// programs set for themselves, so locale data, time zones, security providers and logging stay out.
import { type Chain, create, type Operand, use } from "./script.ts";

const TEXT = "The quick_brown fox, 42 times: a.b/c\\d é€";

const list = (): Chain => create("java.util.ArrayList", use("java.util.Arrays.asList", ["b", "a", "c", "a"]));
const identity = (): Chain => use("java.util.function.Function.identity");
const pattern = (regex: string, flags = 0): Chain => use("java.util.regex.Pattern.compile", regex, flags);
const predicate = (): Chain => pattern("a").to("asPredicate");
const collector = (name: string, ...operands: Operand[]): Chain =>
  use(`java.util.stream.Collectors.${name}`, ...operands);
const type = (name: string): Chain => use("java.lang.Class.forName", name);
const emptyArray = (element: string): Chain => use("java.lang.reflect.Array.newInstance", type(element), 0);
const text = (): Chain => use("java.lang.String.valueOf", TEXT);

const iterate = (collection: Chain): Chain => collection.to("iterator").also("hasNext").also("next").also("hasNext");

function output(): Chain[] {
  const print = (stream: Chain): Chain =>
    stream
      .also("println", "text")
      .also("println", TEXT)
      .also("println", 1)
      .also("println", 1n)
      .also("println", 0.1)
      .also("println", true)
      .also("println", list())
      .also("println")
      .also("print", "text")
      .also("print", 1)
      .also("flush");
  return [
    print(use("java.lang.System.out")),
    print(create("java.io.PrintWriter", create("java.io.StringWriter"))).also("close"),
    use("java.lang.String.format", use("java.util.Locale.ROOT"), "%s %-5s %x %c %b%n", ["a", "b", 1, 65, true]),
  ];
}

function strings(): Chain[] {
  return [
    ..."trim strip toCharArray hashCode isBlank getBytes intern".split(" ").map((name) => text().to(name)),
    ..."indexOf lastIndexOf startsWith endsWith contains split compareTo equalsIgnoreCase concat"
      .split(" ")
      .map((name) => text().to(name, "x")),
    text().to("replace", "quick", "slow").to("toUpperCase").to("toLowerCase").to("substring", 1, 9).to("repeat", 2),
    create("java.lang.String", text().to("getBytes", "UTF-8"), use("java.nio.charset.StandardCharsets.UTF_8")),
    use("java.lang.String.join", ",", list()),
    ...["StringBuilder", "StringBuffer"].map((name) =>
      create(`java.lang.${name}`)
        .to("append", TEXT)
        .to("append", 1)
        .to("append", 1n)
        .to("append", 1.5e-7)
        .to("append", list())
        .to("insert", 0, "x")
        .also("setLength", 3)
        .to("toString"),
    ),
    create("java.util.StringTokenizer", TEXT).also("hasMoreTokens").to("nextToken"),
    use("java.lang.Integer.parseInt", "-12"),
    use("java.lang.Integer.toHexString", 255),
    use("java.lang.Long.valueOf", "12"),
    use("java.lang.Double.parseDouble", "1.25e30"),
    use("java.lang.Character.isLetter", 0x20ac),
    create("java.math.BigDecimal", "12345678901234567890.5")
      .to("add", create("java.math.BigDecimal", 3))
      .to("toString"),
  ];
}

function regularExpressions(): Chain[] {
  const regexes = [
    "\\s+",
    "^(\\w+)\\s*(?:q|[a-f\\d_]{1,3})?.*$",
    "[^,]+?\\b(fox|dog)*",
    "(?<=a)\\.(?!x)\\S\\D\\W",
    "times",
    "\\p{L}\\p{Upper}?",
  ];
  return [
    ...regexes.map((regex) =>
      pattern(regex).to("matcher", TEXT).also("matches").to("reset").also("find").to("replaceAll", "$0"),
    ),
    pattern("the", 2).to("matcher", TEXT).also("lookingAt").to("group"),
    pattern("\\s").to("split", TEXT),
  ];
}

function collections(): Chain[] {
  const maps = [
    "HashMap",
    "LinkedHashMap",
    "TreeMap",
    "IdentityHashMap",
    "WeakHashMap",
    "Hashtable",
    "concurrent.ConcurrentHashMap",
  ].map((name) =>
    create(`java.util.${name}`)
      .also("put", "a", 1)
      .also("put", "b", 2)
      .also("putIfAbsent", "c", 3)
      .also("computeIfAbsent", "d", identity())
      .also("get", "a")
      .also("containsKey", "z")
      .also("remove", "b"),
  );
  const others = [
    "ArrayList",
    "LinkedList",
    "Vector",
    "ArrayDeque",
    "PriorityQueue",
    "HashSet",
    "LinkedHashSet",
    "TreeSet",
    "concurrent.CopyOnWriteArrayList",
    "concurrent.ConcurrentLinkedQueue",
  ].map((name) =>
    create(`java.util.${name}`, list())
      .also("add", "d")
      .also("addAll", list())
      .also("contains", "a")
      .also("remove", "b")
      .also("toArray")
      .also("toString"),
  );
  const views = [
    use("java.util.Collections.unmodifiableList", list()),
    use("java.util.Collections.unmodifiableSet", create("java.util.HashSet", list())),
    use("java.util.Collections.synchronizedMap", create("java.util.HashMap", maps[0])).to("keySet"),
    use("java.util.Collections.singleton", "a"),
    use("java.util.Collections.singletonList", "a"),
    use("java.util.EnumSet.allOf", type("java.lang.Thread$State")),
    list().to("subList", 1, 3),
  ];
  return [
    ...maps.flatMap((map) => ["entrySet", "keySet", "values"].map((view) => iterate(map.to(view)))),
    ...[...others, ...views].map(iterate),
    create("java.util.EnumMap", type("java.lang.Thread$State")).to("put", use("java.lang.Thread$State.NEW"), 1),
    // Sorting objects would read `java.util.Arrays.useLegacyMergeSort`.
    use("java.util.Collections.max", list(), use("java.util.Comparator.comparing", identity())),
    list().to("listIterator").to("next"),
    use("java.util.Collections.emptyList").to("iterator"),
    create("java.util.Stack").also("push", 1).to("pop"),
    create("java.util.BitSet").also("set", 70).to("nextSetBit", 0),
    create("java.util.Properties").to("load", create("java.io.StringReader", "# c\na.b = c\\\n d\n")),
    use("java.util.Optional.of", "a").to("map", identity()).to("orElse", "b"),
  ];
}

function streams(): Chain[] {
  const stream = (): Chain => list().to("stream").to("filter", predicate()).to("map", identity());
  return [
    ...[collector("toList"), collector("toSet"), collector("joining", ","), collector("groupingBy", identity())].map(
      (each) => stream().to("collect", each),
    ),
    stream()
      .to("distinct")
      .to("collect", collector("toMap", identity(), identity())),
    ..."findFirst toList toArray count".split(" ").map((name) => stream().to(name)),
    stream().to("anyMatch", predicate()),
    use("java.util.Arrays.stream", ["a", "b"]).to("iterator").to("next"),
    use("java.util.stream.IntStream.range", 0, 3).to("sum"),
    text().to("chars").to("boxed").to("toList"),
  ];
}

function concurrency(): Chain[] {
  return [
    create("java.util.concurrent.atomic.AtomicReference").also("compareAndSet", 1, 2).to("getAndSet", 1),
    create("java.util.concurrent.atomic.AtomicBoolean").to("compareAndSet", false, true),
    create("java.util.concurrent.atomic.AtomicLong").to("incrementAndGet"),
    create("java.util.concurrent.locks.ReentrantLock").also("lock").also("unlock").to("newCondition"),
    create("java.util.concurrent.FutureTask", create("java.lang.Thread", "idle"), 1).also("run").to("get"),
    create("java.lang.Thread", "rehearsal").also("setDaemon", true).also("start").to("join"),
    create("java.lang.ThreadLocal").also("set", 1).also("get").to("remove"),
  ];
}

function reflection(): Chain[] {
  const stack = (): Chain => type("java.util.Stack");
  const classes = emptyArray("java.lang.Class");
  const exceptions =
    "ClassNotFound IllegalArgument IllegalState UnsupportedOperation NumberFormat NullPointer ClassCast ArrayIndexOutOfBounds NoSuchMethod";
  return [
    stack().to("getConstructor", classes).to("newInstance", []),
    stack().to("getMethod", "empty", classes).to("invoke", create("java.util.Stack"), []),
    type("java.lang.Integer").to("getField", "TYPE").to("get", 1),
    stack().also("getSimpleName").also("getDeclaredFields").to("getInterfaces"),
    ...exceptions.split(" ").map((name) => create(`java.lang.${name}Exception`, "message").to("toString")),
    create("java.io.IOException", create("java.lang.AssertionError")).to("printStackTrace"),
  ];
}

function files(folder: string): Chain[] {
  const file = create("java.io.File", folder, "text");
  const path = use("java.nio.file.Paths.get", folder, emptyArray("java.lang.String")).to("resolve", "text");
  const links = emptyArray("java.nio.file.LinkOption");
  return [
    create("java.io.BufferedWriter", create("java.io.FileWriter", file))
      .also("write", TEXT)
      .also("newLine")
      .to("close"),
    create("java.io.BufferedReader", create("java.io.FileReader", file)).also("readLine").also("readLine").to("close"),
    create("java.io.DataInputStream", create("java.io.BufferedInputStream", create("java.io.FileInputStream", file)))
      .also("readInt")
      .also("readAllBytes")
      .to("close"),
    file
      .also("exists")
      .also("length")
      .to("getAbsoluteFile")
      .also("toURI")
      .to("getParentFile")
      .also("mkdirs")
      .to("listFiles"),
    use("java.nio.file.Files.exists", path.to("toAbsolutePath").to("normalize"), links),
    use("java.nio.file.Files.isDirectory", path.to("getParent"), links),
    create("java.net.URI", "http://localhost:80/a/b?c#d").to("resolve", "../e").to("toString"),
  ];
}

/** The script may write files in `folder`. */
export const libraryScript = (folder: string): Chain[] =>
  [
    output(),
    strings(),
    regularExpressions(),
    collections(),
    streams(),
    concurrency(),
    reflection(),
    files(folder),
  ].flat();
