// also: early gc
// gc-interval: 211
import static support.Check.*;

import support.Check;

/** On-stack replacement: each method runs once, and its frame must survive the move into compiled code. */
public class LoopEntry {
    public static void main(String[] args) { Check.run(LoopEntry.class, args); }

    /** Enough turns to be compiled at the default threshold. */
    static final int HOT = 70_000;

    public static void localsOfEveryType() {
        byte b = -3; char c = 'c'; short s = -300; boolean z = true; long untouched = Long.MIN_VALUE + 5; float idle = -0f; Object nothing = null;
        long sum = 1L << 50; double real = 0.5; float single = 1; String text = "text"; int[] array = {1, 2, 3};
        for (int i = 0; i < HOT; i++) { sum += i * array[i % 3]; real += i / 8.0; single += 0.1f; b += 7; c++; s -= 3; z = !z; }
        show("after", b, (int) c, s, z, untouched, idle, nothing, sum, real, single, text, array);
    }

    public static void reusedSlots() {
        { long wide = 0x7654321012345678L; int small = 0x12345678; show("first use", wide, small); }
        int sum = 0;
        String late;
        for (int i = 0; i < HOT; i++) {
            if (i % 2 == 0) { int[] box = {i}; sum = sum * 3 + box[0]; } else { int raw = i * 0x10001; sum ^= raw; }
            if (i == HOT - 5) System.gc();
        }
        late = "assigned after";
        show("second use", sum, late);
    }

    public static void nestedLoops() {
        long sum = 0;
        int[][] grid = new int[42][42];
        for (int i = 0; i < 42; i++) {
            int[] row = grid[i];
            long before = sum;
            for (int j = 0; j < 42; j++) {
                int k = 0;
                do { row[j] += i ^ j ^ k; sum += row[j]; } while (++k < 42);
            }
            add(sum - before);
        }
        for (int i = 0; i < HOT; i++) sum = sum * 3 + grid[i % 42][i % 41];
        add(sum);
        total("three deep, then another");
    }

    synchronized long locked(Object outer, Object inner, boolean fail) {
        long sum = 0;
        synchronized (outer) {
            synchronized (inner) {
                synchronized (outer) {
                    for (int i = 0; i < HOT; i++) { sum += i; if (i == HOT - 9) System.gc(); }
                    inner.notify();
                    show("inside", Thread.holdsLock(this), Thread.holdsLock(outer), Thread.holdsLock(inner));
                    if (fail) throw new IllegalStateException("sum " + sum);
                }
            }
            show("between", Thread.holdsLock(outer), Thread.holdsLock(inner));
        }
        return sum;
    }

    static synchronized void lockedClass() {
        for (int i = 0; i < HOT; i++) synchronized (LoopEntry.class) { counter += i; }
        throw new IllegalStateException("counter " + counter);
    }

    static int counter;

    public static void heldMonitors() {
        LoopEntry self = new LoopEntry();
        Object outer = new Object(), inner = new Object();
        for (boolean fail : new boolean[] {true, false}) {
            try { show("returned", self.locked(outer, inner, fail)); } catch (IllegalStateException e) { show("threw", e); }
            show("outside", Thread.holdsLock(self), Thread.holdsLock(outer), Thread.holdsLock(inner));
        }
        try { lockedClass(); } catch (IllegalStateException e) { show("class lock", e, Thread.holdsLock(LoopEntry.class)); }
    }

    public static void insideHandlers() {
        int turns = 0;
        try {
            try {
                for (int i = HOT; ; i--) turns += 1 + 1 / i;
            } catch (ArithmeticException e) {
                for (int i = 0; i < HOT; i++) turns += e.getMessage() == null ? 0 : 2;
                throw e;
            } finally {
                for (int i = 0; i < HOT; i++) turns += 3;
            }
        } catch (ArithmeticException e) {
            show("turns", turns, e);
        }
    }

    static double stackArguments(int a, int b, int c, int d, int e, int f, int g, long h, double i, String j) {
        while (a < HOT) { a++; g += b; h += g; i += c; }
        return a + d + e + f + g + h + i + j.length();
    }

    static long recursive(int depth) {
        long sum = depth;
        for (int i = 0; i < HOT / 3; i++) sum += i == 100 && depth > 0 ? recursive(depth - 1) : i & depth;
        return sum;
    }

    static class Table { static final int[] SQUARES = new int[HOT]; static { for (int i = 0; i < HOT; i++) SQUARES[i] = i * i; } final long sum; Table() { long s = 0; for (int square : SQUARES) s += square; sum = s; } }

    public static void unusualFrames() {
        show("arguments on the stack", 0.25 + stackArguments(0, 1, 2, 3, 4, 5, 6, 7, 8, "nine"));
        show("several activations", recursive(3));
        show("initializer and constructor", new Table().sum);
        int seed = 5;
        show("values on the operand stack", seed * 1000L + switch (seed) { default -> { int n = 0; for (int i = 0; i < HOT; i++) n += i & seed; yield n; } });
    }
}
