// routine: default
// java: 21 25
// skip: int comp gc-zero
// gc-interval: 500
import static support.Check.*;

import java.io.*;
import java.lang.invoke.*;
import java.lang.reflect.*;
import java.util.*;
import support.Check;

/** What the language and the library gained up to Java 21, as far as it reaches the VM. */
public class Since21 {
    public static void main(String[] args) { Check.run(Since21.class, args); }

    sealed interface Shape permits Circle, Pair, Mark {}
    record Circle(double radius) implements Shape, Serializable {}
    record Pair(Shape left, Shape right) implements Shape {}
    enum Mark implements Shape { DOT, DASH { } }
    record Faulty(int value) { public int value() { throw new IllegalStateException("accessor"); } }

    static String describe(Object object) {
        return switch (object) {
            case null -> "nothing";
            case Circle(double radius) when radius > 1 -> "large";
            case Circle circle -> "small";
            case Pair(Circle(var radius), Shape other) -> describe(other) + " after " + radius;
            case Mark mark when mark == Mark.DOT -> "dot";
            case Faulty(int value) -> "never";
            case int[] array -> "ints";
            default -> "other";
        };
    }

    public static void patterns() {
        Object[] values = {null, new Circle(2), new Circle(1), new Pair(new Circle(3), Mark.DOT), new Pair(null, null), Mark.DASH, new int[0]};
        for (Object value : values) show("switch", describe(value));
        value("accessor throws", () -> describe(new Faulty(1)));
        for (Shape shape : List.of(Mark.DOT, Mark.DASH, new Circle(0)))
            show("qualified constants", switch (shape) { case Mark.DOT -> 1; case Mark.DASH -> 2; case Circle c -> 3; case Pair p -> 4; });
        for (int i = 0; i < 300; i++) add(describe(values[i % values.length]));
        total("often");
    }

    public static void sequences() {
        LinkedHashMap<String, Integer> map = new LinkedHashMap<>(Map.of("b", 2));
        map.putFirst("a", 1);
        show("reversed", map.reversed(), map.sequencedKeySet().getLast(), new ArrayDeque<>(List.of(1, 2)).reversed(), new StringBuilder().repeat("ab", 2));
    }

    public static void accessFlags() {
        Runnable lambda = () -> {};
        class Local {}
        for (Class<?> type : List.of(Since21.class, Shape.class, Mark.class, Mark.DASH.getClass(), Local.class, Circle[][].class, int.class, int[].class, void.class, Object.class, Map.Entry.class, lambda.getClass()))
            show(type.isHidden() ? "lambda" : type.getName(), type.accessFlags(), type.getModifiers(), type.isPrimitive(), type.isArray(), type.isInterface(), type.getSigners(), type.getProtectionDomain() == Since21.class.getProtectionDomain());
    }

    static class Base { int set = 1; }
    static class Saved extends Base implements Serializable {
        final long wide;
        transient String lost = "lost";
        Saved(long wide) { this.wide = wide; set = 2; }
        static int twice(int value) { return 2 * value; }
        static void fail() { throw new ClassCastException("its own"); }
    }

    /** Reflection stands on method handles. */
    public static void reflection() throws Throwable {
        Method twice = Saved.class.getDeclaredMethod("twice", int.class);
        for (Object argument : new Object[] {(byte) 2, 'a', 2L, null}) kind("argument", () -> show("twice", twice.invoke(null, argument)));
        value("too few", () -> twice.invoke(null));
        value("throws", () -> Saved.class.getDeclaredMethod("fail").invoke(null));
        value("wrong receiver", () -> Object.class.getMethod("notify").invoke("unlocked"));
        Field wide = Saved.class.getDeclaredField("wide"), radius = Circle.class.getDeclaredField("radius");
        AccessibleObject.setAccessible(new Field[] {wide, radius}, true);
        Saved saved = new Saved(1);
        wide.setLong(saved, 1L << 40);
        attempt("a record's field", () -> radius.setDouble(new Circle(1), 2));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        new ObjectOutputStream(bytes).writeObject(new Object[] {saved, new Circle(4)});
        Object[] read = (Object[]) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
        show("deserialized", ((Saved) read[0]).wide, ((Saved) read[0]).set, ((Saved) read[0]).lost, read[1]);
    }

    /** A caller-sensitive method is called through its adapter if it has one, and otherwise from a class made for the caller. */
    public static void callers() throws Throwable {
        Method lookup = MethodHandles.class.getMethod("lookup"), forName = Class.class.getMethod("forName", String.class);
        show("with an adapter", ((MethodHandles.Lookup) lookup.invoke(null)).lookupClass(), forName.invoke(null, "Since21$Base"));
        show("reflected twice", Method.class.getMethod("invoke", Object.class, Object[].class).invoke(lookup, null, null));
        Field set = Base.class.getDeclaredField("set");
        show("without one", Field.class.getMethod("getInt", Object.class).invoke(set, new Base()));
        show("through a handle", MethodHandles.lookup().unreflect(forName).invoke("Since21$Base"));
        Method updater = java.util.concurrent.atomic.AtomicIntegerFieldUpdater.class.getMethod("newUpdater", Class.class, String.class);
        value("judged by its caller", () -> updater.invoke(null, Base.class, "set"));
    }
}
