// also: l2-spill gc
// gc-interval: 11
import static support.Check.*;
import static support.Edges.*;

import support.Check;

/** More live values than registers, instructions with fixed registers, and arguments that overflow onto the stack. */
public class Registers {
    public static void main(String[] args) { Check.run(Registers.class, args); }

    static int deepInts(int a, int b) {
        return (a + 1) * ((b + 2) - ((a + 3) ^ ((b + 4) + ((a + 5) * ((b + 6) - ((a + 7) | ((b + 8) + ((a + 9) * ((b + 10) - ((a + 11) ^ ((b + 12)
            + ((a + 13) * ((b + 14) - ((a + 15) << ((b + 16) / ((a * 17) % (b | 1) | 1))))))))))))))));
    }

    static long deepLongs(long a, int b) {
        return (a + 1) * ((b + 2) - ((a >> 3) ^ ((a << b) + ((a + 5) * ((b * 6L) - ((a / 7) ^ ((a % (b | 1)) + ((a >>> b) * ((b + 10) - ((a + 11)
            ^ ((b >> a) + ((a * a) * ((a - b) - ((a + 0x123456789L) >>> (a / (b | 1))))))))))))))));
    }

    static double deepDoubles(double a, float b) {
        return (a + 1) - ((b + 2) + ((a * 3) - ((b / 4) + ((a + 5) - ((b * 6) + ((a / 7) - ((b + 8) + ((a - 9) - ((b - 10) + ((a * 11) - ((b + 12)
            + ((a + 13) - ((b * 14) + ((a + 15) - ((b + 16) + ((a * 17) - ((b + 18) + (a % 19 + (int) a + (long) b))))))))))))))))));
    }

    public static void deepExpressions() {
        for (int a : INTS) for (int b : INTS) add(deepInts(a, b));
        total("int");
        for (long a : LONGS) for (int b : INTS) add(deepLongs(a, b));
        total("long");
        for (double a : DOUBLES) for (float b : FLOATS) add(deepDoubles(a, b));
        total("double");
    }

    /** The arguments arrive in the registers that division and shifts need, and are still wanted afterwards. */
    static long fixed(int a, int b, int c, int d, int e, int f) {
        return (a / (c | 1)) + (c % (b | 1)) + (b << c) + (c >> b) + (d >>> d) + (long) e / (f | 1) * (c << (b % (a | 1))) + a + b + c + d + e + f;
    }

    static int byteStores(byte[] bytes, int a, int b, int c, int d, int e) {
        bytes[0] = (byte) a; bytes[1] = (byte) b; bytes[2] = (byte) c; bytes[3] = (byte) d; bytes[4] = (byte) e;
        return (byte) a + (byte) e + bytes[0] + bytes[1] * 3 + bytes[2] * 5 + bytes[3] * 7 + bytes[4] * 11;
    }

    public static void fixedRegisters() {
        for (int a : INTS) for (int b : INTS) { add(fixed(a, b, a + b, a - b, a * b, a ^ b)); add(byteStores(new byte[5], a, b, a + b, a - b, a ^ b)); }
        total("fixed");
    }

    static Object clobber(int n) { return n % 97 == 0 ? new long[n % 13] : Integer.valueOf(n); }

    static void manyLocals(int rounds) {
        int i0 = 1, i1 = 2, i2 = 3, i3 = 4, i4 = 5, i5 = 6, i6 = 7, i7 = 8;
        long l0 = 9, l1 = 10, l2 = 11, l3 = 12, l4 = 13, l5 = 14;
        double d0 = 1, d1 = 2, d2 = 3, d3 = 4, d4 = 5, d5 = 6, d6 = 7, d7 = 8, d8 = 9;
        float f0 = 1, f1 = 2, f2 = 3, f3 = 4, f4 = 5, f5 = 6, f6 = 7, f7 = 8;
        int[] r0 = {1}, r1 = {2}, r2 = {3}, r3 = {4};
        for (int n = 0; n < rounds; n++) {
            i0 += i7; i1 ^= i0; i2 -= i1 >> 3; i3 += i2 / 3; i4 = i4 * 31 + i3; i5 += i4 % (n + 1); i6 ^= i5 << i0; i7 += (int) l5 + r0[0];
            l0 += i7; l1 ^= l0 << 17; l2 -= l1 / 7; l3 = l3 * 33 + l2; l4 += l3 >>> i1; l5 ^= l4 + (long) d8;
            if (n % 5 == 0) clobber(n);
            d0 = d8 / 2 + 1; d1 += d0; d2 = d1 - d2; d3 += d2 / 8; d4 = d3 % 100; d5 -= d4; d6 = d5 * 0.5; d7 += f7; d8 = d6 + d7 - d0;
            f0 += 0.1f; f1 = f0 * f0; f2 = f1 - f2; f3 += f2; f4 = f3 / 3; f5 = (float) d4 + f4; f6 += i0 & 3; f7 = (f5 + f6) % 10;
            int[] oldest = r0; r0 = r1; r1 = r2; r2 = r3; r3 = n % 16 == 0 ? new int[] {oldest[0] + n} : oldest;
        }
        add(i0); add(i1); add(i2); add(i3); add(i4); add(i5); add(i6); add(i7); add(l0); add(l1); add(l2); add(l3); add(l4); add(l5);
        add(d0); add(d1); add(d2); add(d3); add(d4); add(d5); add(d6); add(d7); add(d8);
        add(f0); add(f1); add(f2); add(f3); add(f4); add(f5); add(f6); add(f7); add(r0[0]); add(r1[0]); add(r2[0]); add(r3[0]);
    }

    public static void liveAcrossLoops() {
        for (int rounds : new int[] {0, 1, 7, 2000, 50}) { manyLocals(rounds); total(rounds + " rounds"); }
    }

    interface Wide {
        double take(int a, long b, float c, double d, String e, byte f, double g, char h, float i, long j, short k, double l, int[] m, float n, boolean o, double p, float q, long r, double s, String t);
    }

    static class Recorder implements Wide {
        public double take(int a, long b, float c, double d, String e, byte f, double g, char h, float i, long j, short k, double l, int[] m, float n, boolean o, double p, float q, long r, double s, String t) {
            clobber(0);
            add(a); add(b); add(c); add(d); add(e); add(f); add(g); add(h); add(i); add(j); add(k); add(l); add(m[0]); add(n); add(o); add(p); add(q); add(r); add(s); add(t);
            return s - d;
        }
    }

    /** Passes its arguments on in another order, so that the moves form cycles through registers and stack slots. */
    static class Shuffler extends Recorder {
        @Override public synchronized double take(int a, long b, float c, double d, String e, byte f, double g, char h, float i, long j, short k, double l, int[] m, float n, boolean o, double p, float q, long r, double s, String t) {
            return a % 4 == 0 ? super.take(k, r, q, s, t, f, d, h, c, b, (short) a, g, m, i, !o, l, n, j, p, e) + c
                : d + take(a + 1, j, i, g, t, (byte) k, l, h, n, r, f, p, m, q, o, s, c, b, d, e) * p;
        }
    }

    static int rotate(int depth, int a, int b, int c, int d, int e, int f, int g) {
        return depth == 0 ? a + 2 * b + 3 * c + 5 * d + 7 * e + 11 * f + 13 * g : depth % 2 == 0 ? rotate(depth - 1, b, c, d, e, f, g, a) : rotate(depth - 1, b, a, a, e, d, g, f) + c;
    }

    public static void manyArguments() {
        Wide[] targets = {new Recorder(), new Shuffler()};
        for (int n = 0; n < 60; n++) {
            add(targets[n % 3 % 2].take(n, -n * 0x100000001L, n / 3f, n / 7.0, "e" + n, (byte) -n, 1.5, (char) -n, 2.5f, Long.MIN_VALUE + n, (short) (n << 10), 3.5, new int[] {n}, 4.5f, n > 9, 5.5, 6.5f, 7L << 40, 8.5 * n, "t" + n));
        }
        total("twenty of mixed types");
        for (int depth = 0; depth < 20; depth++) add(rotate(depth, 1, 20, 300, 4000, 50000, 600000, 7000000));
        total("rotated");
    }

    static int opaque(int n) { return n <= 0 ? n : opaque(n - 2) + 1; }

    record Pair(long left, Object right) {}

    static double acrossBranches(int a, long b, double c) {
        return a * 3 + (b * 5 + (c * 7 + (a > 0 ? opaque(a & 7) : b < 0 ? c : a == 0 && c > 0 ? 1 : -b) * (a + opaque(3))))
            + new Pair(b + 1, a < 0 ? null : new Pair(a > 5 ? b : a, new int[a & 3])).left;
    }

    public static void stackAcrossCallsAndBranches() {
        for (int a : INTS) for (int i = 0; i < LONGS.length; i++) add(acrossBranches(a, LONGS[i], DOUBLES[i]));
        total("merged");
    }
}
