// gc-interval: 101
import static support.Check.*;

import java.io.Serializable;
import java.util.*;
import support.Check;

/** Array instructions, type checks and the messages of the exceptions that the VM makes for them. */
public class ArraysAndCasts {
    public static void main(String[] args) { Check.run(ArraysAndCasts.class, args); }

    static void copyElement(int kind, Object array, int to, int from) {
        switch (kind) {
            case 0 -> ((boolean[]) array)[to] = ((boolean[]) array)[from];
            case 1 -> ((byte[]) array)[to] = ((byte[]) array)[from];
            case 2 -> ((char[]) array)[to] = ((char[]) array)[from];
            case 3 -> ((short[]) array)[to] = ((short[]) array)[from];
            case 4 -> ((int[]) array)[to] = ((int[]) array)[from];
            case 5 -> ((long[]) array)[to] = ((long[]) array)[from];
            case 6 -> ((float[]) array)[to] = ((float[]) array)[from];
            case 7 -> ((double[]) array)[to] = ((double[]) array)[from];
            default -> ((Object[]) array)[to] = ((Object[]) array)[from];
        }
    }

    public static void bounds() {
        Object[] arrays = {
            new boolean[] {true, false, false}, new byte[] {-1, 2, 3}, new char[] {'a', 'b', 'c'}, new short[] {-300, 2, 3},
            new int[] {-1, 2, 3}, new long[] {1L << 40, 2, 3}, new float[] {-0f, 2, 3}, new double[] {0.1, 2, 3}, new String[] {"a", null, "c"},
        };
        for (int kind = 0; kind < arrays.length; kind++) {
            for (int index : new int[] {1, 3, -1, 1 << 29, 1 << 30, Integer.MAX_VALUE, Integer.MIN_VALUE}) {
                try { copyElement(kind, arrays[kind], index, 0); } catch (RuntimeException e) { add(e.toString()); }
                try { copyElement(kind, arrays[kind], 1, index); } catch (RuntimeException e) { add(e.toString()); }
            }
            total(arrays[kind].getClass().getName());
        }
        show("contents", (Object) arrays);
    }

    static void store(Object[] array, int index, Object value) { array[index] = value; }
    static int atConstant(int[] array) { return array[2] + array[Integer.MAX_VALUE]; }
    static int atNegative(int[] array) { return array[-1]; }

    public static void stores() {
        kind("null before bounds", () -> store(null, -1, 1));
        attempt("bounds before type", () -> store(new String[1], 1, 1));
        attempt("type", () -> store(new String[1], 0, 1));
        attempt("null element", () -> store(new String[1], 0, null));
        attempt("interface element", () -> store(new Comparable<?>[1], 0, "text"));
        attempt("not the interface", () -> store(new Runnable[1], 0, "text"));
        attempt("array in Cloneable[]", () -> store(new Cloneable[1], 0, new int[0]));
        attempt("covariant rows", () -> store(new Number[1][], 0, new Long[0]));
        attempt("wrong rows", () -> store(new int[1][], 0, new long[0]));
        for (int length = 1; length < 5; length++) {
            int[] array = new int[length];
            value("constant index", () -> atConstant(array));
            value("negative constant", () -> atNegative(array));
        }
    }

    static Object cube(int a, int b, int c) { return new int[a][b][c]; }

    public static void creation() {
        int minus = -1;
        value("cube", () -> cube(2, 1, 3));
        value("empty middle", () -> cube(2, 0, 3));
        value("negative after zero", () -> cube(0, 2, -3));
        value("negative first", () -> cube(-5, 2, 3));
        value("unspecified", () -> new String[2][1][][]);
        value("negative primitive", () -> new long[minus]);
        value("negative reference", () -> new String[Integer.MIN_VALUE]);
        show("defaults", new boolean[1], new byte[1], new short[1], new int[1], new long[1], new float[1], new double[1], new Object[1]);
        Class<?> type = new String[0][0].getClass();
        show("class", type.getName(), type.getSuperclass(), type.getInterfaces(), type.getComponentType(), type.getClassLoader());
    }

    interface Top {} interface Left extends Top {} interface Right extends Top {}
    static class C1 {} static class C2 extends C1 implements Left {} static class C3 extends C2 {} static class C4 extends C3 {}
    static class C5 extends C4 {} static class C6 extends C5 {} static class C7 extends C6 {} static class C8 extends C7 {}
    static class C9 extends C8 implements Right {} static class C10 extends C9 {} static final class C11 extends C10 {}

    static String types(Object o) {
        boolean[] answers = {
            o instanceof Object, o instanceof Top, o instanceof Left, o instanceof Right, o instanceof C1, o instanceof C7, o instanceof C8,
            o instanceof C10, o instanceof C11, o instanceof Cloneable, o instanceof Serializable, o instanceof Object[], o instanceof Top[],
            o instanceof C1[], o instanceof C10[], o instanceof Object[][], o instanceof Cloneable[], o instanceof Right[][],
            o instanceof int[], o instanceof int[][], o instanceof byte[], o instanceof boolean[],
        };
        char[] row = new char[answers.length];
        for (int i = 0; i < row.length; i++) row[i] = answers[i] ? 'x' : '.';
        return new String(row);
    }

    static int casts(Object o) {
        int passed = 0;
        try { Right unused = (Right) o; passed |= 1; } catch (ClassCastException e) { add(e.getMessage()); }
        try { C10 unused = (C10) o; passed |= 2; } catch (ClassCastException e) { add(e.getMessage()); }
        try { Top[] unused = (Top[]) o; passed |= 4; } catch (ClassCastException e) { add(e.getMessage()); }
        return passed;
    }

    public static void typeChecks() {
        Object[] objects = {
            "text", new C1(), new C2(), new C8(), new C9(), new C11(), null, new Object[0], new C1[0], new C11[0], new Left[0],
            new C9[0][], new int[0], new int[0][], new byte[0], new boolean[0], new int[0][][],
        };
        for (Object o : objects) show(o == null ? "null" : o.getClass().getName(), types(o), casts(o));
        total("messages");
        Object text = "text", ints = new int[0], own = new C1(), date = new java.sql.Date(0);
        value("both in java.base", () -> (Integer) text);
        value("array", () -> (List<?>[]) ints);
        value("application to boot", () -> (Runnable) own);
        value("both in the application", () -> (C2) own);
        value("platform", () -> (C1) date);
    }

    static class Node { Node next; int count; long[] values; Node[][] grid; static Node root; Node follow(int a, String[] b) { return next; } }

    public static void nullMessages() {
        Node none = null, node = new Node();
        int index = 1;
        node.grid = new Node[2][2];
        value("read", () -> none.count);
        attempt("write", () -> node.next.count = 1);
        value("static", () -> Node.root.next);
        value("call", () -> node.follow(1, null).follow(2, null));
        value("length", () -> node.values.length);
        value("load", () -> node.values[0]);
        attempt("store", () -> node.values[0] = 1);
        value("element", () -> node.grid[index][0].next);
        attempt("throw", () -> { RuntimeException missing = null; throw missing; });
        attempt("lock", () -> { synchronized (node.next) { node.count++; } });
        value("unbox", () -> 1 + new HashMap<String, Integer>().get("key"));
        value("interface", () -> { List<String> list = null; return list.size(); });
        value("either", () -> (node.count > 0 ? none : node.next).count);
        attempt("explicit", () -> { throw new NullPointerException(); });
    }
}
