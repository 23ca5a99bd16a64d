// gc-interval: 5
import static support.Check.*;
import static support.Edges.*;

import support.Check;

/** Switches, loops, finally blocks, handlers and the order of evaluation. */
public class ControlFlow {
    public static void main(String[] args) { Check.run(ControlFlow.class, args); }

    static int dense(int key) {
        int result = 0;
        switch (key) {
            case -2: result += 1;
            case -1: result += 2; break;
            case 1: result += 4;
            default: result += 8;
            case 2: result += 16; break;
            case 3: return -1;
        }
        return result;
    }

    static int lowest(int key) {
        switch (key) { case Integer.MIN_VALUE: return 1; case Integer.MIN_VALUE + 1: return 2; case Integer.MIN_VALUE + 2: return 3; default: return 4; }
    }

    static int highest(int key) {
        switch (key) { case Integer.MAX_VALUE - 2: return 1; case Integer.MAX_VALUE - 1: return 2; case Integer.MAX_VALUE: return 3; default: return 4; }
    }

    static int sparse(int key) {
        switch (key) {
            case Integer.MIN_VALUE: return 1; case -128: return 2; case -7: return 3; case 0: return 4; case 33: return 5;
            case 255: return 6; case 0xffff: return 7; case 0x12345678: return 8; case Integer.MAX_VALUE: return 9; default: return 10;
        }
    }

    /** The four switches start at different offsets modulo four. */
    static int padded(int key) {
        int result = 0;
        switch (key) { case 0: case 1: case 2: result++; }
        switch (-key) { case 0: case 1: case 2: result += 2; }
        switch (key + 1) { case 0: case 1: case 2: result += 4; }
        switch (-key + 1) { case 0: case 100: result += 8; }
        switch (key) { default: result += 16; }
        return result;
    }

    enum Roast { LIGHT, MEDIUM, DARK }

    static int named(String key) { return switch (key) { case "Aa" -> 1; case "BB" -> 2; case "" -> 3; default -> 4; }; }
    static long onStack(long base, Roast roast) { return base * 3 + switch (roast) { case LIGHT -> 1L; case MEDIUM -> base; case DARK -> -base; }; }

    public static void switches() {
        for (int key : INTS) { add(dense(key)); add(lowest(key)); add(highest(key)); add(sparse(key)); add(padded(key)); }
        total("int keys");
        for (String key : new String[] {"Aa", "BB", "C#", "", "other"}) show("string " + key, named(key));
        for (Roast roast : Roast.values()) show("enum " + roast, onStack(1L << 40, roast));
    }

    public static void loops() {
        outer:
        for (int i = 0; i < 8; i++) {
            for (int j = 8; j > 0; j--) {
                if (j == i) continue outer;
                if (i * j == 42) break outer;
                add(i * 10 + j);
            }
        }
        total("labels");
        int turns = 0;
        for (int i = Integer.MAX_VALUE - 5; i > 0; i++) turns++;
        for (byte b = 120; b > 0; b++) turns += 10;
        for (long l = 1; l != 0; l <<= 1) turns += 100;
        for (float f = 0; f != 1 && f < 2; f += 0.1f) turns += 10000;
        do turns++; while (turns % 7 != 0);
        show("wrapping counters", turns);
    }

    static int overridden(int n) { try { return n; } finally { if (n == 1) return -1; n = 99; } }

    static String nested(int n) {
        StringBuilder path = new StringBuilder();
        for (int i = 0; i < 2; i++) {
            try {
                try {
                    if (n == 0) continue;
                    if (n == 1) break;
                    if (n == 2) throw new IllegalStateException();
                    if (n == 3) throw new IllegalArgumentException();
                    if (n == 4) throw new AssertionError();
                    path.append("body ");
                } catch (IllegalStateException e) {
                    path.append("first ");
                    throw new UnsupportedOperationException();
                } catch (RuntimeException e) {
                    path.append("second ");
                } finally {
                    path.append("inner ");
                }
            } catch (UnsupportedOperationException | AssertionError e) {
                path.append("outer ");
            } finally {
                path.append("last ");
            }
        }
        return path.toString();
    }

    static class Resource implements AutoCloseable {
        final String name;
        Resource(String name) { this.name = name; }
        public void close() { throw new IllegalStateException(name); }
    }

    public static void handlers() {
        for (int n = 0; n < 6; n++) show("path " + n, overridden(n), nested(n));
        try (Resource a = new Resource("a"); Resource b = new Resource("b")) {
            throw new Error("body");
        } catch (Error e) {
            show("suppressed", e, e.getSuppressed());
        }
    }

    static int shared;
    int field;
    long wideField;

    static int bump() { return ++shared; }
    int change() { return field += 10; }

    /** A value on the operand stack must not change when the place that it came from does. */
    static void aliases(int a, long b, double c, int[] ints, long[] longs, ControlFlow object) {
        add(a + (a = 5) + a); add(a++ + a++ * a--); add(a - ++a); add(b + (b = 3) * b++ - b); add(c / (c = 4) + c--);
        add(a + (a > 6 ? a++ : --a) + a); add(shared + bump() + shared); add(object.field + object.change() + object.field);
        int i = 0;
        ints[i++] = i++; ints[i] = i = 0; add(ints[0] + (ints[0] = 9) + ints[0]); add(ints[2]);
        add(ints[1]++); add(longs[1]++); add(longs[0] = longs[1] += b); add(object.wideField++); add(object.field = a);
        int[] other = ints;
        other[(other = new int[3])[0]] = 77;
        add(ints[0]); add(other[0]);
        a = a++; add(a);
        a ^= i ^= a ^= i; add(a); add(i);
    }

    public static void evaluationOrder() {
        ControlFlow object = new ControlFlow();
        for (int i = 0; i < 8; i++) aliases(i, i * 0x100000001L, i, new int[3], new long[] {i, -1L >>> 32}, object);
        total("aliases");
    }

    public static void strings() {
        String odd = "a\0b\u00e9\u0800\ud83d\ude00\udc00\ud800";
        StringBuilder units = new StringBuilder();
        for (char c : odd.toCharArray()) units.append(Integer.toHexString(c)).append(' ');
        show("modified UTF-8", units, odd.hashCode(), odd == new String(odd.toCharArray()).intern());
        show("one literal across classes", "shared" == Names.literal(), "true" == String.valueOf(true), new String("shared") == "shared");
        String made = new StringBuilder("made at ").append("run time").toString();
        show("interned first", made.intern() == made, made == Names.late());
        String built = "straight ".concat("line");
        show("interned just before", identical(built.intern(), built), identical(built, "straight line"));
        Names names = new Names();
        show("host names", names.__proto__, names.constructor(), Names.hasOwnProperty, "__proto__".intern().length(), names.größe);
    }

    static class Names {
        static int hasOwnProperty = 3;
        int __proto__ = 1, größe = 4;
        int constructor() { return 2; }
        static String literal() { return "shared"; }
        static String late() { return "made at run time"; }
    }

    static boolean identical(Object a, Object b) { return a == b; }
}
