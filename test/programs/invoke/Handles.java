// gc-interval: 1009
import static java.lang.invoke.MethodHandles.*;
import static java.lang.invoke.MethodType.methodType;
import static support.Check.*;

import java.lang.invoke.*;
import java.nio.*;
import java.util.*;
import support.Check;

/** Method handles, call sites and variable handles. */
public class Handles {
    public static void main(String[] args) { Check.run(Handles.class, args); }

    static final Lookup LOOKUP = lookup();

    interface Greeter { default String greet() { return "default"; } }
    static class Base { String who() { return "base"; } }

    static class Box extends Base implements Greeter {
        static long total; int count; byte small; double ratio; volatile Object item; final int fixed;
        Box(int fixed) { this.fixed = fixed; }
        @Override String who() { return "box"; }
        private int secret() { return fixed; }
        static Lookup own() { return lookup(); }
    }

    static int sum(int a, int b) { return a + b; }
    static boolean positive(int a) { return a > 0; }
    static int quotient(int a, int b) { return a / b; }
    static String many(int a, long b, float c, double d, Object e, byte f, char g, long h, int i, double j, Object k) { return a + " " + b + " " + c + " " + d + " " + e + " " + f + " " + g + " " + h + " " + i + " " + j + " " + k; }

    static MethodHandle own(String name) throws Exception {
        for (var method : Handles.class.getDeclaredMethods()) if (method.getName().equals(name)) return LOOKUP.unreflect(method);
        throw new NoSuchMethodException(name);
    }

    public static void direct() throws Throwable {
        MethodType text = methodType(String.class);
        Box box = (Box) LOOKUP.findConstructor(Box.class, methodType(void.class, int.class)).invokeExact(7);
        show("virtual", (String) LOOKUP.findVirtual(Base.class, "who", text).invokeExact((Base) box));
        show("special", (String) Box.own().findSpecial(Base.class, "who", text, Box.class).invokeExact(box));
        show("interface", LOOKUP.findVirtual(Greeter.class, "greet", text).invoke(box), LOOKUP.findVirtual(Box.class, "greet", text).invoke(box));
        show("private", LOOKUP.findVirtual(Box.class, "secret", methodType(int.class)).invoke(box));
        LOOKUP.findSetter(Box.class, "small", byte.class).invokeExact(box, (byte) -3);
        LOOKUP.findStaticSetter(Box.class, "total", long.class).invokeExact(1L << 40);
        show("fields", (int) LOOKUP.findGetter(Box.class, "small", byte.class).invoke(box), Box.total);
        MethodHandle many = own("many");
        for (int i = 0; i < 150; i++) add((String) many.invokeExact(i, -1L << i, 0.5f, 2.0, (Object) "e", (byte) -i, 'g', 8L, 9, 10.0, (Object) null));
        total("many arguments");
        show("revealed", LOOKUP.revealDirect(own("sum")), reflectAs(java.lang.reflect.Method.class, own("sum")));
    }

    public static void mistakes() throws Throwable {
        MethodHandle sum = own("sum");
        value("inexact", () -> (long) sum.invokeExact(1, 2));
        value("converted", () -> (long) sum.invoke((byte) 1, Integer.valueOf(2)));
        value("inconvertible", () -> sum.invoke(1L, 2));
        kind("null handle", () -> ((MethodHandle) null).invokeExact());
        kind("null receiver", () -> LOOKUP.findVirtual(Base.class, "who", methodType(String.class)).invoke((Base) null));
        value("no method", () -> LOOKUP.findStatic(Box.class, "gone", methodType(void.class)));
        value("no field", () -> LOOKUP.findGetter(Box.class, "gone", int.class));
        kind("not static", () -> LOOKUP.findStatic(Box.class, "who", methodType(String.class)));
        kind("private elsewhere", () -> LOOKUP.findGetter(String.class, "value", byte[].class));
        kind("final", () -> LOOKUP.findSetter(Box.class, "fixed", int.class));
        value("reflective invokeExact", () -> MethodHandle.class.getMethod("invokeExact", Object[].class).invoke(sum, (Object) new Object[0]));
    }

    public static void combinators() throws Throwable {
        MethodHandle sum = own("sum"), quotient = own("quotient"), twice = permuteArguments(sum, methodType(int.class, int.class), 0, 0);
        MethodHandle guarded = guardWithTest(own("positive"), twice, insertArguments(quotient, 0, 100));
        MethodHandle safe = catchException(guarded, ArithmeticException.class, dropArguments(constant(int.class, -1), 0, ArithmeticException.class));
        for (int i = -150; i < 150; i++) add((int) safe.invokeExact(i));
        total("guarded");
        show("filtered", (int) filterReturnValue(filterArguments(sum, 1, twice), twice).invokeExact(1, 10));
        show("spread", (int) sum.asSpreader(int[].class, 2).invokeExact(new int[] {3, 4}), sum.invokeWithArguments(5, 6));
        show("varargs", LOOKUP.findStatic(Arrays.class, "asList", methodType(List.class, Object[].class)).invoke(1, "b"));
        show("loop", (int) countedLoop(constant(int.class, 10), null, sum).invokeExact());
    }

    static final MutableCallSite SITE = new MutableCallSite(constant(int.class, 1));
    static final MethodHandle INVOKER = SITE.dynamicInvoker();

    public static void mutableSites() throws Throwable {
        int sum = 0;
        for (int i = 0; i < 3000; i++) {
            if (i == 2000) SITE.setTarget(constant(int.class, 1000));
            sum += (int) INVOKER.invokeExact();
        }
        show("retargeted in a hot loop", sum);
        SwitchPoint point = new SwitchPoint();
        MethodHandle switched = point.guardWithTest(constant(int.class, 1), constant(int.class, 2));
        int before = (int) switched.invokeExact();
        SwitchPoint.invalidateAll(new SwitchPoint[] {point});
        show("switch point", before, (int) switched.invokeExact());
    }

    public static void variables() throws Throwable {
        Box box = new Box(1);
        VarHandle count = LOOKUP.findVarHandle(Box.class, "count", int.class), small = LOOKUP.findVarHandle(Box.class, "small", byte.class);
        VarHandle ratio = LOOKUP.findVarHandle(Box.class, "ratio", double.class), item = LOOKUP.findVarHandle(Box.class, "item", Object.class);
        VarHandle total = LOOKUP.findStaticVarHandle(Box.class, "total", long.class);
        Box.total = 0;
        for (int i = 0; i < 40; i++) {
            add((int) count.getAndAdd(box, i)); add(count.compareAndSet(box, 10, -10)); add((byte) small.getAndBitwiseXor(box, (byte) (i * 9)));
            add((double) ratio.getAndAdd(box, 0.5)); add((long) total.compareAndExchange((long) i << 32, (long) i + 1 << 32));
            add((String) item.getAndSet(box, "item" + i)); add(box.count + box.small + box.ratio + Box.total);
        }
        total("fields");
        attempt("final", () -> LOOKUP.findVarHandle(Box.class, "fixed", int.class).set(box, 2));
        kind("wrong type", () -> count.set(box, "text"));
        VarHandle element = arrayElementVarHandle(Object[].class);
        attempt("element type", () -> element.setVolatile(new String[1], 0, 1));
        attempt("element bounds", () -> element.setVolatile(new String[1], 1, "x"));
    }

    public static void views() {
        byte[] bytes = new byte[19];
        VarHandle big = byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN), little = byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
        for (int at = 0; at <= 11; at++) { big.set(bytes, at, 0x0102030405060788L * (at + 1)); add((int) little.get(bytes, at + 3)); }
        total("unaligned");
        show("bytes", bytes);
        value("past the end", () -> (long) big.get(bytes, 12));
        value("misaligned atomic", () -> (int) little.getAndAdd(bytes, 1, 1));
        ByteBuffer direct = ByteBuffer.allocateDirect(19).put(bytes);
        show("direct", direct.getLong(3), direct.order(ByteOrder.LITTLE_ENDIAN).getFloat(5), direct.getChar(17) + 0);
    }
}
