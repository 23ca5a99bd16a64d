// java: 25
// libraries: shapes.c
// flags: --enable-native-access=ALL-UNNAMED
// skip: zero gc-zero no-addons
// gc-interval: 2000
// timeout: 600
import static java.lang.foreign.MemoryLayout.*;
import static java.lang.foreign.ValueLayout.*;
import static support.Check.*;

import java.lang.foreign.*;
import java.lang.invoke.*;
import java.lang.ref.WeakReference;
import java.nio.file.*;
import java.util.*;
import java.util.concurrent.*;
import support.Check;

/** Downcalls and upcalls. `-Dsignatures=N` and `-Dseed=N` make more of the generated ones. */
public class ForeignCalls {
    public static void main(String[] args) throws Throwable {
        Check.run(ForeignCalls.class, args);
        // No exception can cross C's frames, so this one ends the VM.
        apply(C.callback(ARENA, _ -> { throw new IllegalStateException("from an upcall"); }), 0);
        System.out.println("survived");
    }

    static final Arena ARENA = Arena.global();
    static final MethodHandle APPLY = C.function("apply", C.APPLY);
    static final StructLayout PAIR = structLayout(JAVA_LONG, JAVA_DOUBLE);
    static final String AGGREGATES = "ABCEFGHKMNOQR";

    /** The types of shapes.c. */
    static MemoryLayout layout(int letter) {
        return switch (letter) {
            case 'i' -> JAVA_INT;
            case 'l' -> JAVA_LONG;
            case 'd' -> JAVA_DOUBLE;
            case 'p' -> ADDRESS;
            case 'A' -> structLayout(JAVA_BYTE);
            case 'B' -> structLayout(sequenceLayout(3, JAVA_BYTE));
            case 'C' -> structLayout(JAVA_INT, JAVA_FLOAT);
            case 'E' -> structLayout(JAVA_FLOAT);
            case 'F' -> structLayout(sequenceLayout(3, JAVA_FLOAT));
            case 'G' -> structLayout(JAVA_DOUBLE, JAVA_DOUBLE);
            case 'H' -> PAIR;
            case 'K' -> structLayout(JAVA_DOUBLE, JAVA_LONG);
            case 'M' -> structLayout(sequenceLayout(7, JAVA_SHORT));
            case 'N' -> structLayout(sequenceLayout(2, JAVA_LONG), sequenceLayout(3, JAVA_DOUBLE));
            case 'O' -> unionLayout(JAVA_DOUBLE, JAVA_LONG);
            case 'Q' -> unionLayout(sequenceLayout(4, JAVA_FLOAT), JAVA_DOUBLE);
            default -> structLayout(sequenceLayout(19, JAVA_BYTE));
        };
    }

    static Object sample(int letter, Random random) {
        if (letter == 'i') return random.nextInt();
        if (letter == 'l') return random.nextLong();
        if (letter == 'd') return random.nextGaussian();
        if (letter == 'p') return MemorySegment.ofAddress(random.nextLong());
        MemorySegment value = ARENA.allocate(layout(letter));
        for (int i = 0; i < value.byteSize(); i++) value.set(JAVA_BYTE, i, (byte) (random.nextInt() & 0xbf));
        return value;
    }

    static String hex(Object segment) { return HexFormat.of().formatHex(((MemorySegment) segment).toArray(JAVA_BYTE)); }

    public static void aggregates() throws Throwable {
        Random random = new Random(1);
        for (char letter : AGGREGATES.toCharArray()) {
            MemoryLayout type = layout(letter);
            MemorySegment callback = C.callback(ARENA, FunctionDescriptor.of(type, JAVA_INT, type), arguments -> {
                show("  Java gets", arguments[0], hex(arguments[1]));
                return arguments[1];
            });
            MethodHandle relay = C.function("relay" + letter, FunctionDescriptor.of(type, ADDRESS, type));
            show("" + letter, hex(relay.invoke(ARENA, callback, sample(letter, random))));
        }
    }

    /** Each signature goes down to an upcall stub of its own, and from there on to C. */
    public static void generated() throws Throwable {
        Random random = new Random(Long.getLong("seed", 1));
        for (int round = Integer.getInteger("signatures", 4); round > 0; round--) {
            String choices = "iiillddddp".repeat(1 + random.nextInt(3)) + AGGREGATES;
            StringBuilder letters = new StringBuilder();
            for (int n = random.nextInt(24); n > 0; n--) letters.append(choices.charAt(random.nextInt(choices.length())));
            FunctionDescriptor descriptor = FunctionDescriptor.of(JAVA_LONG, ADDRESS)
                    .appendArgumentLayouts(letters.chars().mapToObj(ForeignCalls::layout).toArray(MemoryLayout[]::new));
            List<Object> values = new ArrayList<>(List.of(ARENA.allocateFrom(letters.toString())));
            letters.chars().forEach(letter -> values.add(sample(letter, random)));
            MethodHandle digest = C.function("digest", descriptor, Linker.Option.firstVariadicArg(1));
            MethodHandle indirect = C.LINKER.downcallHandle(C.callback(ARENA, descriptor, digest::invokeWithArguments), descriptor);
            show("(" + letters + ")", digest.invokeWithArguments(values), indirect.invokeWithArguments(values));
        }
    }

    public static void scalars() throws Throwable {
        FunctionDescriptor many = FunctionDescriptor.of(JAVA_DOUBLE, JAVA_BOOLEAN, JAVA_BYTE, JAVA_CHAR, JAVA_SHORT, JAVA_INT, JAVA_LONG);
        for (int i = 0; i < 5; i++) many = many.appendArgumentLayouts(JAVA_FLOAT, JAVA_DOUBLE);
        many = many.appendArgumentLayouts(JAVA_BYTE, PAIR, JAVA_SHORT, JAVA_INT, ADDRESS);
        MemorySegment callback = C.callback(ARENA, many, arguments -> {
            arguments[17] = hex(arguments[17]);
            arguments[20] = ((MemorySegment) arguments[20]).address();
            show("Java gets", arguments);
            return 5.0;
        });
        show("many", C.function("many", many.insertArgumentLayouts(0, ADDRESS)).invokeWithArguments(callback, true, (byte) -2, 'a',
                (short) -4, -5, -6L, 0.5f, 1.5, 2.5f, 3.5, 4.5f, 5.5, 6.5f, 7.5, 8.5f, 9.5, (byte) -128, sample('H', new Random(2)),
                (short) -300, Integer.MIN_VALUE, MemorySegment.ofAddress(-9)));
        for (ValueLayout narrow : List.of(JAVA_BOOLEAN, JAVA_BYTE, JAVA_SHORT, JAVA_INT))
            show("dirty result", C.function("dirty", FunctionDescriptor.of(narrow)).invoke());
        long[] table = {10, 20, 30};
        MemorySegment index = C.callback(ARENA, FunctionDescriptor.of(JAVA_LONG, JAVA_INT, JAVA_BYTE), a -> table[(int) a[0]] + (byte) a[1]);
        show("dirty arguments", C.function("passDirty", FunctionDescriptor.of(JAVA_LONG, ADDRESS)).invoke(index));
        MemorySegment negate = C.callback(ARENA, FunctionDescriptor.of(JAVA_FLOAT, JAVA_FLOAT), a -> -(float) a[0]);
        show("float", C.function("applyFloat", FunctionDescriptor.of(JAVA_FLOAT, ADDRESS, JAVA_FLOAT)).invoke(negate, 1.25f));
    }

    public static void errno() throws Throwable {
        Linker.Option capture = Linker.Option.captureCallState("errno");
        MemorySegment state = ARENA.allocate(Linker.Option.captureStateLayout());
        FunctionDescriptor fail = FunctionDescriptor.of(JAVA_LONG, JAVA_INT);
        show("captured", C.function("failWith", fail, capture).invoke(state, 13), state.get(JAVA_INT, 0));
        Object pair = C.function("failWithPair", FunctionDescriptor.of(PAIR, JAVA_INT), capture).invoke(ARENA, state, 22);
        show("with a return buffer", hex(pair), state.get(JAVA_INT, 0));
        int[] onHeap = new int[3];
        C.function("failWith", fail, capture, Linker.Option.critical(true)).invoke(MemorySegment.ofArray(onHeap).asSlice(4), 34);
        show("on the heap", onHeap);
    }

    public static void critical() throws Throwable {
        FunctionDescriptor type = FunctionDescriptor.ofVoid(JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, ADDRESS, ADDRESS);
        MethodHandle add = C.function("addArrays", type, Linker.Option.critical(true));
        int[] sums = {1, 2, 3, 4};
        MemorySegment heap = MemorySegment.ofArray(sums), outside = ARENA.allocateFrom(JAVA_INT, 100, 200, 300);
        for (int i = 0; i < 300; i++) {
            add.invokeExact(3L, 1L, 2L, 3L, 4L, heap.asSlice(4), outside);
            add.invokeExact(2L, 0L, 0L, 0L, 0L, outside, MemorySegment.ofArray(new int[] {i, -i}));
        }
        show("arrays", sums, outside.toArray(JAVA_INT));
        MethodHandle length = C.function("strlen", FunctionDescriptor.of(JAVA_LONG, ADDRESS), Linker.Option.critical(true));
        show("strlen", length.invoke(MemorySegment.ofArray("heap\0".getBytes())));
        kind("not allowed", () -> C.function("addArrays", type, Linker.Option.critical(false)).invoke(0L, 0L, 0L, 0L, 0L, heap, heap));
    }

    public static void lookups() throws Throwable {
        SymbolLookup system = C.LINKER.defaultLookup();
        for (String name : "malloc cos dlopen printf pthread_create uv_run apply absent".split(" ")) show(name, system.find(name).isPresent());
        MemorySegment text = ARENA.allocate(64);
        C.function("snprintf", FunctionDescriptor.of(JAVA_INT, ADDRESS, JAVA_LONG, ADDRESS, JAVA_INT, JAVA_DOUBLE, ADDRESS),
                Linker.Option.firstVariadicArg(3)).invoke(text, 64L, ARENA.allocateFrom("%d %.2f %s"), -3, 2.5, ARENA.allocateFrom("é"));
        show("snprintf", text.getString(0).equals("-3 2.50 é"));

        Path copy = Files.copy(Path.of(System.getProperty("java.library.path"), "libshapes.so"), Path.of("libcopy.so"));
        for (int round = 0; round < 2; round++) {
            try (Arena outer = Arena.ofConfined()) {
                SymbolLookup library = SymbolLookup.libraryLookup(copy, outer);
                MemorySegment variable = library.findOrThrow("variable").reinterpret(4);
                try (Arena inner = Arena.ofConfined()) {
                    SymbolLookup.libraryLookup(copy, inner).findOrThrow("variable").reinterpret(4).set(JAVA_INT, 0, variable.get(JAVA_INT, 0) + 1);
                }
                show("open twice", variable.get(JAVA_INT, 0), library.find("absent"));
            }
        }
        MemorySegment pow = SymbolLookup.libraryLookup("libm.so.6", ARENA).findOrThrow("pow");
        show("by name", C.LINKER.downcallHandle(FunctionDescriptor.of(JAVA_DOUBLE, JAVA_DOUBLE, JAVA_DOUBLE)).invoke(pow, 2.0, 10.0));
        attempt("no library", () -> SymbolLookup.libraryLookup("libabsent.so", ARENA));
        attempt("null function", () -> C.LINKER.downcallHandle(C.LONG_TO_LONG).invoke(MemorySegment.NULL, 1L));
    }

    public static void memoryFromC() throws Throwable {
        MethodHandle free = C.function("free", FunctionDescriptor.ofVoid(ADDRESS));
        MemorySegment block = (MemorySegment) C.function("calloc", FunctionDescriptor.of(ADDRESS, JAVA_LONG, JAVA_LONG)).invoke(4096L, 1L);
        Accesses.tryAll("calloc", block.reinterpret(4096));
        free.invoke(block);
    }

    static int compare(MemorySegment a, MemorySegment b) { return Integer.compare(a.get(JAVA_INT, 0), b.get(JAVA_INT, 0)); }

    public static void sorting() throws Throwable {
        AddressLayout pointer = ADDRESS.withTargetLayout(JAVA_INT);
        FunctionDescriptor type = FunctionDescriptor.of(JAVA_INT, pointer, pointer);
        MemorySegment order = C.LINKER.upcallStub(MethodHandles.lookup().findStatic(ForeignCalls.class, "compare", type.toMethodType()), type, ARENA);
        MemorySegment numbers = ARENA.allocateFrom(JAVA_INT, new Random(3).ints(3000).toArray());
        C.function("qsort", FunctionDescriptor.ofVoid(ADDRESS, JAVA_LONG, JAVA_LONG, ADDRESS)).invoke(numbers, 3000L, 4L, order);
        for (int number : numbers.toArray(JAVA_INT)) add(number);
        total("sorted");
    }

    static long apply(MemorySegment callback, long value) {
        try {
            return (long) APPLY.invokeExact(callback, value);
        } catch (Throwable thrown) {
            throw new AssertionError(thrown);
        }
    }

    static MemorySegment descend;

    public static void nesting() throws Throwable {
        descend = C.callback(ARENA, depth -> {
            String held = "depth " + depth;
            if (depth == 0) {
                System.gc();
                Thread.sleep(1);
                return 0;
            }
            try {
                if (depth % 50 == 0) throw new IllegalStateException();
            } catch (IllegalStateException e) {
                held += "!";
            }
            return apply(descend, depth - 1) + held.hashCode();
        });
        for (int round = 0; round < 3; round++) show("deep", apply(descend, 200));
        apply(C.callback(ARENA, _ -> {
            show("frames", Arrays.stream(new Throwable().getStackTrace()).map(StackTraceElement::getMethodName).skip(1).limit(2).toList());
            return 0;
        }), 0);
        try (Arena arena = Arena.ofConfined()) {
            apply(C.callback(arena, _ -> {
                attempt("closing the arena of a running stub", arena::close);
                return 0;
            }), 0);
        }
    }

    public static void threads() throws Throwable {
        CyclicBarrier barrier = new CyclicBarrier(3);
        MemorySegment meet = C.callback(ARENA, value -> {
            barrier.await();
            return 2 * value;
        });
        try (ExecutorService pool = Executors.newFixedThreadPool(3)) {
            for (Future<Long> result : pool.invokeAll(List.<Callable<Long>>of(() -> apply(meet, 1), () -> apply(meet, 2), () -> apply(meet, 3))))
                show("met in C", result.get());
        }
    }

    /** All Java threads share a system thread, so one that stopped with C's mutex held would keep the other out for good. */
    public static void mutex() throws Throwable {
        MethodHandle locked = C.function("applyLocked", C.APPLY);
        MemorySegment step = C.callback(ARENA, value -> value + 1);
        // Linking the callback could outlast the time for which a callback is not preempted.
        for (int i = 0; i < 300; i++) apply(step, 0);
        Callable<Long> task = () -> {
            long count = 0;
            try {
                while (count < 20_000) count = (long) locked.invokeExact(step, count);
            } catch (Throwable thrown) {
                throw new AssertionError(thrown);
            }
            return count;
        };
        try (ExecutorService pool = Executors.newFixedThreadPool(2)) {
            for (Future<Long> result : pool.invokeAll(List.of(task, task))) show("counted", result.get());
        }
    }

    public static void virtualThreads() throws Throwable {
        MemorySegment pause = C.callback(ARENA, value -> {
            Thread.yield();
            Thread.sleep(1);
            return Thread.currentThread().isVirtual() ? value : -1;
        });
        try (ExecutorService pool = Executors.newVirtualThreadPerTaskExecutor()) {
            Callable<Long> task = () -> {
                long first = apply(pause, 10);
                Thread.sleep(1);
                return apply(pause, first);
            };
            for (Future<Long> result : pool.invokeAll(Collections.nCopies(4, task))) show("pinned", result.get());
        }
    }

    public static void freeing() throws Throwable {
        WeakReference<Object> watch = null;
        for (int round = 0; round < 3; round++) {
            try (Arena arena = Arena.ofConfined()) {
                List<MemorySegment> stubs = new ArrayList<>();
                for (int i = 0; i < 140; i++) {
                    long[] state = {1000 * round + i};
                    watch = new WeakReference<>(state);
                    stubs.add(C.callback(arena, value -> value + state[0]));
                }
                for (MemorySegment stub : stubs) add(apply(stub, 5));
            }
        }
        total("stubs");
        System.gc();
        show("a freed stub's target", watch.get());
    }
}
