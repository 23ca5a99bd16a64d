// java: 21
// libraries: shapes.c
// flags: --enable-preview --enable-native-access=ALL-UNNAMED
// javac: --enable-preview --source 21
// skip: zero gc-zero no-addons
// gc-interval: 2000
import static java.lang.foreign.ValueLayout.*;
import static support.Check.*;

import java.lang.foreign.*;
import java.util.concurrent.CountDownLatch;
import support.Check;

/** The foreign API as Java 21 previews it. */
public class ForeignPreview {
    public static void main(String[] args) { Check.run(ForeignPreview.class, args); }

    public static void calls() throws Throwable {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment text = arena.allocateUtf8String("id");
            show("strlen", C.function("strlen", FunctionDescriptor.of(JAVA_LONG, ADDRESS), Linker.Option.isTrivial()).invoke(text));
            show("variadic", C.function("digest", FunctionDescriptor.of(JAVA_LONG, ADDRESS, JAVA_INT, JAVA_DOUBLE),
                    Linker.Option.firstVariadicArg(1)).invoke(text, -5, 0.25));
            StructLayout pair = MemoryLayout.structLayout(JAVA_LONG, JAVA_DOUBLE);
            MemorySegment state = arena.allocate(Linker.Option.captureStateLayout());
            MemorySegment value = (MemorySegment) C.function("failWithPair", FunctionDescriptor.of(pair, JAVA_INT),
                    Linker.Option.captureCallState("errno")).invoke(arena, state, 22);
            show("errno", state.get(JAVA_INT, state.byteSize() - 4), value.toArray(JAVA_LONG));
            MemorySegment callback = C.callback(arena, FunctionDescriptor.of(pair, JAVA_INT, pair), arguments -> arguments[1]);
            value = (MemorySegment) C.function("relayH", FunctionDescriptor.of(pair, ADDRESS, pair)).invoke(arena, callback, value);
            show("upcall", value.toArray(JAVA_LONG));
            String mathematics = System.getProperty("os.name").startsWith("Windows") ? "ucrtbase" : "libm.so.6";
            show("library", SymbolLookup.libraryLookup(mathematics, arena).find("cos").isPresent());
        }
    }

    public static void closing() throws Exception {
        Arena arena = Arena.ofShared();
        MemorySegment segment = arena.allocate(8);
        CountDownLatch started = new CountDownLatch(1);
        Thread reader = new Thread(() -> attempt("reader", () -> {
            for (; ; started.countDown()) segment.get(JAVA_LONG, 0);
        }));
        reader.start();
        started.await();
        // HotSpot may refuse while the reader is inside an access.
        while (arena.scope().isAlive()) {
            try {
                arena.close();
            } catch (IllegalStateException e) {
                Thread.yield();
            }
        }
        reader.join();
    }
}
