// also: l2 zero
// javac: -XDstringConcat=indyWithConstants
// gc-interval: 503
import static support.Check.*;

import java.io.Serializable;
import java.lang.invoke.SerializedLambda;
import java.util.*;
import java.util.function.*;
import java.util.stream.*;
import support.Check;

/** What javac compiles to invokedynamic: lambdas, method references, concatenation and the methods of records. */
public class Lambdas {
    public static void main(String[] args) { Check.run(Lambdas.class, args); }

    static class Base { String who() { return "base"; } }

    static class Derived extends Base {
        private int count;
        @Override String who() { return "derived"; }
        private int next() { return ++count; }
        List<Supplier<Object>> suppliers() { return List.of(this::who, super::who, this::next, () -> count * 10); }
    }

    static Runnable stateless() { return () -> {}; }

    public static void captures() {
        for (int i = 0; i < 4; i++) {
            byte b = (byte) -i; char c = (char) ('a' + i); long l = (long) i << 40; float f = i / 4f; double d = -i; String s = "s" + i; boolean z = i > 1;
            IntFunction<String> all = n -> n + " " + b + c + l + f + d + s + z;
            show("captured", all.apply(i));
        }
        for (Supplier<Object> supplier : new Derived().suppliers()) show("receiver", supplier.get());
        Function<Integer, Function<Integer, IntUnaryOperator>> curried = a -> b -> c -> a * 100 + b * 10 + c;
        show("curried", curried.apply(1).apply(2).applyAsInt(3));
        Class<?> spun = stateless().getClass();
        show("class", stateless() == stateless(), spun.isHidden(), spun.isSynthetic(), spun.getNestHost(), spun.getInterfaces());
    }

    interface Marker {}

    @SuppressWarnings({"unchecked", "rawtypes"})
    public static void references() throws Exception {
        Function<String, StringBuilder> constructor = StringBuilder::new;
        IntFunction<long[]> array = long[]::new;
        ToDoubleFunction<Integer> widening = Long::valueOf;
        BiFunction<String, String, List<String>> varargs = Arrays::asList;
        ToIntFunction<CharSequence> unbound = CharSequence::length;
        show("kinds", constructor.apply("ab").reverse(), array.apply(2), widening.applyAsDouble(3), varargs.apply("a", "b"), unbound.applyAsInt("abc"));
        value("wrong argument", () -> ((Function) constructor).apply(1));
        kind("null receiver", () -> unbound.applyAsInt(null));
        Object serializable = (Runnable & Serializable & Marker) Lambdas::stateless;
        var replace = serializable.getClass().getDeclaredMethod("writeReplace");
        replace.setAccessible(true);
        show("serializable", serializable instanceof Marker, ((SerializedLambda) replace.invoke(serializable)).getImplMethodName());
    }

    public static void concatenation() {
        Object nothing = null, silent = new Object() { @Override public String toString() { return null; } };
        for (int i = -1; i < 3; i++) show("mixed", "\u0001" + i + '\u20ac' + (long) i * Long.MAX_VALUE + nothing + i / 2f + silent + (i > 0) + "\u0002");
    }

    record Point(int x, double y, String label) {}

    public static void records() {
        Point point = new Point(1, Double.NaN, null);
        show("record", point, point.hashCode(), point.equals(new Point(1, Double.NaN, null)), new Point(0, 0.0, "").equals(new Point(0, -0.0, "")));
    }

    public static void streams() {
        show("grouped", Stream.of("one", "two", "three", "four").collect(Collectors.groupingBy(String::length, TreeMap::new, Collectors.joining("+"))));
        show("flattened", IntStream.range(1, 5).boxed().flatMap(n -> Stream.of(n, -n)).sorted(Comparator.reverseOrder()).limit(5).toList());
        show("parallel", LongStream.range(0, 5000).parallel().filter(n -> n % 3 == 0).map(n -> n * n).sum());
    }
}
