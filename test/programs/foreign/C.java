import java.lang.foreign.*;
import java.lang.invoke.*;

/** Links the functions of shapes.c and of the C library. */
final class C {
    static final Linker LINKER = Linker.nativeLinker();

    interface Body { Object apply(Object[] arguments) throws Throwable; }

    interface LongBody { long apply(long value) throws Throwable; }

    static final FunctionDescriptor LONG_TO_LONG = FunctionDescriptor.of(ValueLayout.JAVA_LONG, ValueLayout.JAVA_LONG);
    static final FunctionDescriptor APPLY = LONG_TO_LONG.insertArgumentLayouts(0, ValueLayout.ADDRESS);

    static { System.loadLibrary("shapes"); }

    static MethodHandle function(String name, FunctionDescriptor descriptor, Linker.Option... options) {
        MemorySegment address = SymbolLookup.loaderLookup().or(LINKER.defaultLookup()).find(name).orElseThrow();
        return LINKER.downcallHandle(address, descriptor, options);
    }

    static MemorySegment callback(Arena arena, FunctionDescriptor descriptor, Body body) throws ReflectiveOperationException {
        MethodType type = descriptor.toMethodType();
        MethodHandle apply = MethodHandles.lookup().findVirtual(Body.class, "apply", MethodType.methodType(Object.class, Object[].class));
        return LINKER.upcallStub(apply.bindTo(body).asCollector(Object[].class, type.parameterCount()).asType(type), descriptor, arena);
    }

    static MemorySegment callback(Arena arena, LongBody body) throws ReflectiveOperationException {
        MethodHandle apply = MethodHandles.lookup().findVirtual(LongBody.class, "apply", LONG_TO_LONG.toMethodType());
        return LINKER.upcallStub(apply.bindTo(body), LONG_TO_LONG, arena);
    }
}
