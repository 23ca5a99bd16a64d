import static java.lang.foreign.ValueLayout.*;

import java.lang.foreign.*;
import java.lang.invoke.*;
import java.util.function.LongSupplier;

/** Each nested class makes one kind of call or access through the foreign API, in a loop. */
public abstract class Foreign implements LongSupplier {
    static final int CALLS = 10_000;

    static {
        System.loadLibrary("foreign");
    }

    static MethodHandle function(String name, FunctionDescriptor descriptor) {
        return Linker.nativeLinker().downcallHandle(SymbolLookup.loaderLookup().findOrThrow(name), descriptor);
    }

    static int twice(int value) {
        return 2 * value;
    }

    final MemorySegment memory = Arena.ofConfined().allocate(JAVA_LONG, CALLS);

    abstract long run() throws Throwable;

    public long getAsLong() {
        try {
            return run();
        } catch (Throwable thrown) {
            throw new IllegalStateException(thrown);
        }
    }

    public static class Downcall extends Foreign {
        static final MethodHandle EMPTY = function("empty", FunctionDescriptor.ofVoid());

        long run() throws Throwable {
            for (int i = 0; i < CALLS; i++) EMPTY.invokeExact();
            return 0;
        }
    }

    public static class DowncallArguments extends Foreign {
        static final MethodHandle MIX = function("mix", FunctionDescriptor.of(JAVA_LONG, JAVA_INT, JAVA_LONG, JAVA_DOUBLE, ADDRESS));

        long run() throws Throwable {
            long sum = 0;
            for (int i = 0; i < CALLS; i++) sum = (long) MIX.invokeExact(i, sum, 1.5, memory);
            return sum;
        }
    }

    public static class Structure extends Foreign {
        static final StructLayout POINT = MemoryLayout.structLayout(JAVA_DOUBLE, JAVA_DOUBLE);
        static final MethodHandle MIRROR = function("mirror", FunctionDescriptor.of(POINT, POINT));

        long run() throws Throwable {
            SegmentAllocator inPlace = SegmentAllocator.prefixAllocator(memory);
            memory.set(JAVA_DOUBLE, 0, 3);
            long sum = 0;
            for (int i = 0; i < CALLS; i++) sum += (long) ((MemorySegment) MIRROR.invokeExact(inPlace, memory)).get(JAVA_DOUBLE, 0);
            return sum;
        }
    }

    public static class Upcall extends Foreign {
        static final FunctionDescriptor TWICE = FunctionDescriptor.of(JAVA_INT, JAVA_INT);
        static final MethodHandle CALL_BACK = function("callBack", TWICE.insertArgumentLayouts(0, ADDRESS));
        final MemorySegment stub;

        public Upcall() throws ReflectiveOperationException {
            MethodHandle twice = MethodHandles.lookup().findStatic(Foreign.class, "twice", TWICE.toMethodType());
            stub = Linker.nativeLinker().upcallStub(twice, TWICE, Arena.global());
        }

        long run() throws Throwable {
            long sum = 0;
            for (int i = 0; i < CALLS; i++) sum += (int) CALL_BACK.invokeExact(stub, i);
            return sum;
        }
    }

    public static class SegmentWrite extends Foreign {
        long run() {
            for (int i = 0; i < CALLS; i++) memory.setAtIndex(JAVA_LONG, i, i);
            return memory.getAtIndex(JAVA_LONG, CALLS - 1);
        }
    }

    public static class SegmentRead extends Foreign {
        long run() {
            long sum = 0;
            for (int i = 0; i < CALLS; i++) sum += memory.getAtIndex(JAVA_LONG, i);
            return sum;
        }
    }
}
