// hosts: windows
// java: 21
// libraries: convention.cpp ../foreign/shapes.c
// flags: --enable-preview --enable-native-access=ALL-UNNAMED
// javac: --enable-preview --source 21
// skip: zero gc-zero
// gc-interval: 2000
import static java.lang.foreign.ValueLayout.*;
import static support.Check.*;

import java.lang.foreign.*;
import java.lang.invoke.*;
import java.nio.charset.StandardCharsets;
import java.util.*;
import support.Check;

/** The foreign API in Windows's convention, with its last error and its inline functions. */
public class WindowsForeign {
    public static void main(String[] args) { Check.run(WindowsForeign.class, args); }

    static final Linker LINKER = Linker.nativeLinker();
    static final Arena ARENA = Arena.global();
    static final Map<Class<?>, MemoryLayout> LAYOUTS = Map.of(Integer.class, JAVA_INT, Long.class, JAVA_LONG, Double.class, JAVA_DOUBLE);

    static {
        System.loadLibrary("convention");
        System.loadLibrary("shapes");
    }

    static MethodHandle function(String name, FunctionDescriptor descriptor, Linker.Option... options) {
        SymbolLookup lookup = SymbolLookup.loaderLookup().or(LINKER.defaultLookup()).or(SymbolLookup.libraryLookup("kernel32", ARENA));
        return LINKER.downcallHandle(lookup.find(name).orElseThrow(), descriptor, options);
    }

    /** The arguments from `fixed` on are variadic. */
    static Object call(String name, MemoryLayout result, int fixed, Object... arguments) throws Throwable {
        MemoryLayout[] layouts = Arrays.stream(arguments).map(value -> LAYOUTS.getOrDefault(value.getClass(), ADDRESS)).toArray(MemoryLayout[]::new);
        return function(name, FunctionDescriptor.of(result, layouts), Linker.Option.firstVariadicArg(fixed)).invokeWithArguments(arguments);
    }

    static MemorySegment text(String text) { return ARENA.allocateUtf8String(text); }

    static MemorySegment wide(String text) { return ARENA.allocateArray(JAVA_BYTE, (text + "\0").getBytes(StandardCharsets.UTF_16LE)); }

    static MemorySegment callback(FunctionDescriptor descriptor, java.util.function.Function<Object[], Object> body) throws Exception {
        MethodType type = descriptor.toMethodType();
        MethodHandle apply = MethodHandles.lookup().findVirtual(java.util.function.Function.class, "apply", MethodType.genericMethodType(1));
        return LINKER.upcallStub(apply.bindTo(body).asCollector(Object[].class, type.parameterCount()).asType(type), descriptor, ARENA);
    }

    public static void states() throws Throwable {
        MemorySegment state = ARENA.allocate(Linker.Option.captureStateLayout());
        for (String[] names : new String[][] {{"GetLastError"}, {"WSAGetLastError"}, {"GetLastError", "WSAGetLastError"}}) {
            function("SetLastError", FunctionDescriptor.ofVoid(JAVA_INT), Linker.Option.captureCallState(names)).invoke(state.fill((byte) -1), 10061);
            show(String.join(" ", names), state.toArray(JAVA_INT));
        }
        function("_set_errno", FunctionDescriptor.ofVoid(JAVA_INT), Linker.Option.captureCallState("errno")).invoke(state.fill((byte) -1), 34);
        show("errno", state.toArray(JAVA_INT));
    }

    public static void arguments() throws Throwable {
        show("variadic", call("digest", JAVA_LONG, 1, text("ddidld"), 0.5, -1.5, 3, 2.25, 1L << 40, 9.0));
        StructLayout pair = MemoryLayout.structLayout(JAVA_LONG, JAVA_DOUBLE);
        FunctionDescriptor many = FunctionDescriptor.of(JAVA_DOUBLE, JAVA_BOOLEAN, JAVA_BYTE, JAVA_CHAR, JAVA_SHORT, JAVA_INT, JAVA_LONG);
        List<Object> values = new ArrayList<>(List.of(true, (byte) -2, 'c', (short) -4, 5, 6L << 40));
        for (int i = 0; i < 5; i++) {
            many = many.appendArgumentLayouts(JAVA_FLOAT, JAVA_DOUBLE);
            values.addAll(List.of(i + 0.5f, i + 0.25));
        }
        many = many.appendArgumentLayouts(JAVA_BYTE, pair, JAVA_SHORT, JAVA_INT, ADDRESS);
        values.addAll(List.of((byte) 7, ARENA.allocateArray(JAVA_LONG, 8, 9), (short) 10, 11, MemorySegment.ofAddress(12)));
        values.add(0, callback(many, got -> {
            show("upcall", Arrays.toString(Arrays.copyOf(got, 17)), ((MemorySegment) got[17]).toArray(JAVA_LONG), got[18], got[19]);
            return 5.0;
        }));
        show("many", function("many", many.insertArgumentLayouts(0, ADDRESS)).invokeWithArguments(values));
        MemorySegment twice = callback(FunctionDescriptor.of(JAVA_FLOAT, JAVA_FLOAT), got -> 2 * (float) got[0]);
        show("float", function("applyFloat", FunctionDescriptor.of(JAVA_FLOAT, ADDRESS, JAVA_FLOAT)).invoke(twice, 1.25f));
        MemorySegment busy = callback(FunctionDescriptor.of(JAVA_DOUBLE), got -> Math.pow("text".repeat(50).hashCode(), 3));
        show("registers changed", call("changedByUpcall", JAVA_INT, 1, busy));
    }

    public static void inlineFunctions() throws Throwable {
        MemorySegment out = ARENA.allocate(100);
        show("sprintf", call("sprintf", JAVA_INT, 2, out, text("%.2f %d %s %lld"), 1.5, -2, text("three"), 1L << 40), out.getUtf8String(0));
        show("snprintf", call("snprintf", JAVA_INT, 3, out, 4L, text("%d"), 1234567), out.getUtf8String(0));
        show("sprintf_s", call("sprintf_s", JAVA_INT, 3, out, 100L, text("%x"), 255), out.getUtf8String(0));
        MemorySegment list = ARENA.allocateArray(JAVA_LONG, 123456, Double.doubleToLongBits(0.75));
        show("vsprintf", call("vsprintf", JAVA_INT, 3, out, text("%d %g"), list), out.getUtf8String(0));
        show("vsnprintf_s", call("vsnprintf_s", JAVA_INT, 5, out, 100L, 3L, text("%d"), list), out.getUtf8String(0));
        show("swprintf", call("swprintf", JAVA_INT, 3, out, 50L, wide("%s!"), wide("ab")), out.asSlice(0, 8).toArray(JAVA_SHORT));
        show("swprintf, cut", call("swprintf", JAVA_INT, 3, out, 2L, wide("%d"), 1234));
        show("sscanf", call("sscanf", JAVA_INT, 2, text("12 word"), text("%d %s"), list, out), list.get(JAVA_INT, 0), out.getUtf8String(0));
        show("swscanf_s", call("swscanf_s", JAVA_INT, 2, wide("x 7"), wide("%s %d"), out, 10, list), list.get(JAVA_INT, 0));
        MemorySegment file = (MemorySegment) call("fopen", ADDRESS, 2, text("numbers"), text("w+"));
        call("fprintf", JAVA_INT, 2, file, text("%d"), 99);
        call("fseek", JAVA_INT, 3, file, 0, 0);
        show("fscanf", call("fscanf", JAVA_INT, 2, file, text("%d"), list), list.get(JAVA_INT, 0), call("fclose", JAVA_INT, 1, file));
        show("printf", call("printf", JAVA_INT, 1, text("from C: %d\n"), 5), call("fflush", JAVA_INT, 1, MemorySegment.NULL));
        MemorySegment time = (MemorySegment) call("gmtime", ADDRESS, 1, ARENA.allocate(JAVA_LONG, 1_000_000_000L));
        show("gmtime", time.reinterpret(24).toArray(JAVA_INT));
    }
}
