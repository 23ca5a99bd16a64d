// java: 25
// flags: --enable-native-access=ALL-UNNAMED
import static java.lang.foreign.ValueLayout.*;

import java.lang.foreign.*;
import java.lang.invoke.*;
import java.nio.file.Path;

/** The parts of test/foreign.test.ts. */
public class ForeignEdges {
    static final FunctionDescriptor STEP = FunctionDescriptor.of(JAVA_LONG, JAVA_LONG);
    static MethodHandle apply;
    static MemorySegment self;

    static SymbolLookup library(Arena arena) {
        return SymbolLookup.libraryLookup(Path.of(System.getProperty("java.library.path"), "libshapes.so"), arena);
    }

    static MethodHandle function(String name, FunctionDescriptor descriptor) {
        return Linker.nativeLinker().downcallHandle(library(Arena.global()).findOrThrow(name), descriptor);
    }

    static MemorySegment stub(String name, Arena arena) throws ReflectiveOperationException {
        return Linker.nativeLinker().upcallStub(MethodHandles.lookup().findStatic(ForeignEdges.class, name, STEP.toMethodType()), STEP, arena);
    }

    static long same(long value) { return value; }

    static long recur(long value) {
        try {
            return (long) apply.invokeExact(self, value);
        } catch (Throwable thrown) {
            throw (Error) thrown;
        }
    }

    static void report(Runnable action) {
        try {
            action.run();
        } catch (RuntimeException e) {
            System.out.println(e);
        }
    }

    public static void main(String[] args) throws Throwable {
        if (args[0].equals("refused")) {
            report(Linker::nativeLinker);
            report(() -> SymbolLookup.libraryLookup("libm.so.6", Arena.global()));
            return;
        }
        Arena arena = Arena.ofConfined();
        SymbolLookup closing = library(arena);
        if (args[0].equals("quiet")) {
            arena.close();
            report(() -> closing.find("apply"));
        }
        apply = function("apply", STEP.insertArgumentLayouts(0, ADDRESS));
        switch (args[0]) {
            case "quiet" -> {
                MemorySegment same = stub("same", Arena.global());
                long sum = 0;
                for (int i = 0; i < 300_000; i++) sum = (long) apply.invokeExact(same, sum);
                System.out.println(sum);
                StructLayout large = MemoryLayout.structLayout(MemoryLayout.sequenceLayout(5, JAVA_LONG));
                MethodHandle constant = MethodHandles.constant(MemorySegment.class, Arena.global().allocate(large));
                MemorySegment returnsLarge = Linker.nativeLinker().upcallStub(constant, FunctionDescriptor.of(large), Arena.global());
                System.out.println(function("returnsAddress", FunctionDescriptor.of(JAVA_BOOLEAN, ADDRESS)).invoke(returnsLarge));
                function("applyAtUnload", FunctionDescriptor.ofVoid(ADDRESS)).invoke(same);
            }
            case "overflow" -> apply.invoke(self = stub("recur", arena), 0L);
            case "stray" -> function("applyOnThread", FunctionDescriptor.ofVoid(ADDRESS)).invoke(stub("same", arena));
            default -> {
                long address = stub("same", arena).address();
                arena.close();
                apply.invoke(MemorySegment.ofAddress(address), 0L);
            }
        }
    }
}
