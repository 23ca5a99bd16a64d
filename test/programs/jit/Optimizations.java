// also: deopt l2-spill
// gc-interval: 200
import java.util.Arrays;
import java.util.concurrent.Callable;

/** Each case gets hot on ordinary input, and then meets the input that its optimization could get wrong. */
public class Optimizations {
    static final int WARM = 60;

    static void show(String name, Callable<Object> action) {
        Object outcome;
        try {
            outcome = action.call();
        } catch (Exception e) {
            outcome = e + " at " + e.getStackTrace()[0].getMethodName() + ":" + e.getStackTrace()[0].getLineNumber();
        }
        System.out.println(name + ": " + outcome);
    }

    static int[] numbers(int length) {
        int[] array = new int[length];
        for (int i = 0; i < length; i++) array[i] = i * 7919 % 101 - 50;
        return array;
    }

    static int rising(int[] a, int from, int to, int offset) {
        int sum = 0;
        for (int i = from; i < to; i++) sum = sum * 3 + a[i + offset]++;
        return sum;
    }

    static int inclusive(int[] a, int from, int to, int offset) {
        int sum = 0;
        for (int i = from; i <= to; i += 3) sum = sum * 3 + a[i + offset]++;
        return sum;
    }

    static int falling(int[] a, int from, int to, int offset) {
        int sum = 0;
        for (int i = to - 1; i >= from; i -= 2) sum = sum * 3 + a[i + offset]++;
        return sum;
    }

    static int mirrored(int[] a, int from, int to, int offset) {
        int sum = 0;
        for (int i = from; i < to; i++) sum = sum * 3 + a[offset + 78 - 2 * i]++;
        return sum;
    }

    static int neighbours(int[] a, int from, int to, int offset) {
        for (int i = from; i < to; i++) a[i + 1] = a[i] + a[i + 2] + offset;
        return 0;
    }

    interface Loop {
        int run(int[] a, int from, int to, int offset);
    }

    static void ranges(String name, Loop loop) {
        int max = Integer.MAX_VALUE, min = Integer.MIN_VALUE;
        for (int i = 0; i < WARM; i++) loop.run(numbers(80), 0, 30 + i % 8, i % 2);
        int[][] cases = {
            {0, 0, 0}, {5, 2, 0}, {0, 1, 0}, {0, 3, 0}, {1, 38, 1}, {0, 40, 0}, {0, 41, 0}, {0, 78, 0}, {0, 80, 0}, {0, 81, 0},
            {-1, 9, 0}, {-1, 9, 1}, {0, 9, -1}, {90, 90, 0}, {max - 6, max, 9 - max}, {min, min + 9, min}, {min, min + 2, min}, {0, 9, max},
        };
        for (int[] c : cases) {
            int[] a = numbers(80);
            show(name + Arrays.toString(c), () -> loop.run(a, c[0], c[1], c[2]));
            System.out.println("  leaves " + Arrays.hashCode(a));
        }
        show(name + " of null, empty", () -> loop.run(null, 3, 2, 0));
    }

    static class Cell {
        int value;
        byte small;
        Object next;
    }

    static int aliased(Cell a, Cell b, int[] x, int[] y, int n) {
        int sum = 0;
        for (int i = 0; i < n; i++) {
            sum += a.value + x[0];
            b.value = i;
            y[0] = sum;
            sum += a.value + x[0];
        }
        return sum;
    }

    static int castInLoop(Object o, int n) {
        int sum = 0;
        for (int i = 0; i < n; i++) sum += o instanceof Cell cell ? cell.value : o == null ? 1 : ((int[]) o).length;
        return sum;
    }

    static Object leaked;

    static long replaced(int n, int leakAt) {
        Cell outer = new Cell(), inner = new Cell();
        long[] totals = {1, 2};
        byte[] bytes = new byte[1];
        outer.next = inner;
        for (int i = 0; i < n; i++) {
            outer.value += i;
            inner.small += 100;
            if ((i & 1) == 0) totals[0] *= 3;
            else totals[1] += totals[0];
            bytes[0] += 77;
            if (i == leakAt) leaked = outer;
        }
        return outer.value + 31 * inner.small + totals[1] + bytes[0] + (leakAt >= 0 && leaked == outer && outer.next == inner ? 1000 : 0);
    }

    static synchronized int lockedDivision(Cell cell, int divisor) {
        synchronized (cell) {
            return cell.value / divisor;
        }
    }

    static int heldWhileDeoptimizing(Cell cell, int divisor) {
        try {
            return lockedDivision(cell, divisor);
        } catch (ArithmeticException e) {
            return Thread.holdsLock(cell) || Thread.holdsLock(Optimizations.class) ? -2 : -1;
        }
    }

    static final RuntimeException SHARED = new IllegalStateException("shared");
    static int cleanups;

    static synchronized int thrower(int value, int depth) {
        try {
            if (depth > 0) return thrower(value, depth - 1) + 1;
            if (value % 3 == 0) throw SHARED;
            if (value % 5 == 0) throw new IllegalArgumentException();
            if (value == 1001) throw new UnsupportedOperationException("rare");
            return value;
        } finally {
            cleanups++;
        }
    }

    static long catcher(int from, int to) {
        long sum = 0;
        for (int i = from; i < to; i++) {
            Cell cell = new Cell();
            cell.value = i;
            try {
                cell.value += 2;
                sum += thrower(i, i % 6);
                cell.value = 0;
            } catch (IllegalStateException e) {
                sum ^= cell.value;
            } catch (IllegalArgumentException e) {
                sum += 7L * cell.value;
            }
        }
        return sum;
    }

    static long choices(int[] a, long big) {
        long best = 0;
        Object last = null;
        int below = 0;
        for (int value : a) {
            below = value < 0 ? below + 1 : below;
            best = (value & 1) == 0 ? big : best ^ value;
            last = value > 3 ? a : null;
        }
        return best * 31 + below + (last == null ? 0 : 1000);
    }

    static long exact(int a, long b) {
        return Math.addExact(a, 1) + Math.multiplyExact(b, 3L) + Math.subtractExact(-a, 1);
    }

    static long lanes(int from, int to, int shift, boolean isShared) {
        int[] a = numbers(200), b = isShared ? a : numbers(200);
        long[] longs = new long[200];
        float[] floats = new float[200];
        double[] doubles = new double[200];
        byte[] bytes = new byte[200];
        char[] chars = new char[200];
        for (int i = 0; i < 200; i++) {
            longs[i] = a[i] * 0x123456789L;
            floats[i] = i == 40 ? Float.NaN : a[i] / 3f;
            doubles[i] = a[i] / 7d;
            bytes[i] = (byte) (a[i] * 5);
            chars[i] = (char) (a[i] * 999);
        }
        return lanesOfInts(a, b, from, to, shift) + lanesOfOthers(longs, floats, doubles, bytes, chars, from, to, shift) + Arrays.hashCode(a)
            + Arrays.hashCode(longs) + Arrays.hashCode(floats) + Arrays.hashCode(doubles) + Arrays.hashCode(bytes) + Arrays.hashCode(chars);
    }

    static long lanesOfInts(int[] a, int[] b, int from, int to, int shift) {
        int sum = 5, mask = -2;
        for (int i = from; i < to; i++) a[i + shift] = (b[i] * shift >> 1) - (b[i] << 3 ^ b[i] >>> 29);
        for (int i = from; i < to; i++) sum += a[i] * b[i + 1];
        for (int i = from; i < to; i++) mask &= a[i] | 0x5555_0000;
        for (int i = from; i < to; i++) a[i + 1] = a[i] + 1;
        return 31L * sum + mask;
    }

    static long lanesOfOthers(long[] longs, float[] floats, double[] doubles, byte[] bytes, char[] chars, int from, int to, int by) {
        long mixed = 1;
        for (int i = from; i < to; i++) mixed ^= longs[i] = (longs[i] << 33) + (longs[i] >>> 7) - by;
        for (int i = from; i < to; i++) floats[i] = 1f / floats[i] * by - floats[i];
        for (int i = from; i < to; i++) doubles[i] = (by - doubles[i]) / 3 + doubles[i] * doubles[i];
        for (int i = from; i < to; i++) bytes[i] = (byte) ((bytes[i] + 100 ^ by) - 3);
        for (int i = from; i < to; i++) chars[i] = (char) (chars[i] * 31 + by);
        for (int i = from; i < to; i++) bytes[i] >>= 1;
        return mixed;
    }

    public static void main(String[] args) {
        ranges("rising", Optimizations::rising);
        ranges("inclusive", Optimizations::inclusive);
        ranges("falling", Optimizations::falling);
        ranges("mirrored", Optimizations::mirrored);
        ranges("neighbours", Optimizations::neighbours);

        for (int i = 0; i < WARM; i++) lanes(0, 150, 1, false);
        for (int to : new int[] {0, 3, 4, 11, 35, 36, 67, 180})
            System.out.println("lanes to " + to + ": " + lanes(3, to, 2, false) + " " + lanes(3, to, 2, true) + " " + lanes(0, to, 0, true));

        Cell cell = new Cell();
        int[] one = {1};
        cell.value = 12;
        long sum = 0;
        for (int i = 0; i < WARM; i++) {
            sum += aliased(new Cell(), new Cell(), new int[1], new int[1], 20) + castInLoop(cell, 20) + replaced(20, -1);
            sum += heldWhileDeoptimizing(cell, 1 + i) + catcher(0, 15) + choices(numbers(30), 1L << 40) + exact(i, i);
        }
        System.out.println("warm: " + sum + " " + cleanups);
        show("aliased", () -> aliased(cell, cell, one, one, 9));
        show("hoisted null, no runs", () -> aliased(null, null, null, null, 0));
        show("hoisted null", () -> aliased(cell, cell, one, new int[0], 3));
        show("cast of null", () -> castInLoop(null, 9));
        show("cast of an array", () -> castInLoop(one, 9));
        show("cast that fails", () -> castInLoop("", 9));
        show("replaced, then leaked", () -> replaced(20, 11));
        show("leaked fields", () -> ((Cell) leaked).value + " " + ((Cell) ((Cell) leaked).next).small);
        show("locks", () -> heldWhileDeoptimizing(cell, 0));
        show("uncaught", () -> catcher(990, 1010));
        show("after it", () -> cleanups + " " + Thread.holdsLock(Optimizations.class));
        show("int overflow", () -> exact(Integer.MAX_VALUE, 0));
        show("long overflow", () -> exact(0, Long.MIN_VALUE / 2));
    }
}
