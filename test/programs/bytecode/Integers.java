// gc-interval: 23
import static support.Check.*;
import static support.Edges.*;

import support.Check;

/** Int and long arithmetic on edge values, with operands as variables and as constants. */
public class Integers {
    public static void main(String[] args) { Check.run(Integers.class, args); }

    static final String[] OPERATORS = {"add", "sub", "mul", "div", "rem", "and", "or", "xor", "shl", "shr", "ushr"};

    static int apply(int operator, int a, int b) {
        switch (operator) {
            case 0: return a + b;
            case 1: return a - b;
            case 2: return a * b;
            case 3: return a / b;
            case 4: return a % b;
            case 5: return a & b;
            case 6: return a | b;
            case 7: return a ^ b;
            case 8: return a << b;
            case 9: return a >> b;
            default: return a >>> b;
        }
    }

    static long apply(int operator, long a, long b) {
        switch (operator) {
            case 0: return a + b;
            case 1: return a - b;
            case 2: return a * b;
            case 3: return a / b;
            case 4: return a % b;
            case 5: return a & b;
            case 6: return a | b;
            case 7: return a ^ b;
            case 8: return a << b;
            case 9: return a >> b;
            default: return a >>> b;
        }
    }

    public static void variables() {
        for (int operator = 0; operator < OPERATORS.length; operator++) {
            for (int a : INTS) for (int b : INTS) {
                try { add(apply(operator, a, b)); } catch (ArithmeticException e) { add(e.getMessage()); }
            }
            total("i" + OPERATORS[operator]);
            for (long a : LONGS) for (long b : LONGS) {
                try { add(apply(operator, a, b)); } catch (ArithmeticException e) { add(e.getMessage()); }
            }
            total("l" + OPERATORS[operator]);
        }
    }

    static int compare(int a, int b) {
        return (a < b ? 1 : 0) | (a <= b ? 2 : 0) | (a == b ? 4 : 0) | (a != b ? 8 : 0) | (a >= b ? 16 : 0) | (a > b ? 32 : 0)
            | (a < 0 ? 64 : 0) | (a <= 0 ? 128 : 0) | (a == 0 ? 256 : 0) | (a != 0 ? 512 : 0) | (a >= 0 ? 1024 : 0)
            | (a > 0 ? 2048 : 0) | (7 < a ? 4096 : 0) | (-7 >= a ? 8192 : 0) | (a - b < 0 ? 16384 : 0) | (a + b > 0 ? 32768 : 0);
    }

    static int compare(long a, long b) {
        return (a < b ? 1 : 0) | (a <= b ? 2 : 0) | (a == b ? 4 : 0) | (a != b ? 8 : 0) | (a >= b ? 16 : 0) | (a > b ? 32 : 0)
            | (a < 0 ? 64 : 0) | (a == 0xffffffffL ? 128 : 0) | (0x80000000L <= a ? 256 : 0) | (a > Long.MIN_VALUE ? 512 : 0)
            | ((int) a == (int) b ? 1024 : 0) | ((a & b) == 0 ? 2048 : 0);
    }

    public static void comparisons() {
        for (int a : INTS) for (int b : INTS) add(compare(a, b));
        total("int");
        for (long a : LONGS) for (long b : LONGS) add(compare(a, b));
        total("long");
    }

    static void withConstants(int a) {
        add(a + 0); add(a + 127); add(a + 128); add(a - Integer.MIN_VALUE); add(0 - a); add(5 - a); add(-a); add(~a);
        add(a * 0); add(a * 1); add(a * -1); add(a * 2); add(a * 3); add(a * 5); add(9 * a); add(a * 31); add(a * -8);
        add(a * 65536); add(a * Integer.MIN_VALUE); add(a & 0); add(a & -1); add(a & 0xff); add(a & 0xffff); add(a | -1);
        add(a | 0x80); add(a ^ 0); add(a << 0); add(a << 31); add(a << 32); add(a << -1); add(a >> 33); add(a >>> 0);
        add(a >>> 32); add(a >>> 1); add(1 << a); add(-1 >>> a); add(-256 >> a); add(a << a); add(a - a); add(a ^ a);
        int b = a;
        b += 127; add(b); b -= 128; add(b); b += 32767; add(b); b -= 32768; add(b); b += 40000; add(b);
    }

    static void withConstants(long a) {
        add(a + 1); add(a + 0x7fffffffL); add(a + 0x80000000L); add(a - Integer.MIN_VALUE); add(a - Long.MIN_VALUE);
        add(0x100000000L - a); add(-a); add(~a); add(a * 0); add(a * -1); add(a * 3); add(a * 8); add(a * (1L << 32));
        add(a * Long.MIN_VALUE); add(a * 0x9e3779b97f4a7c15L); add(a & 0xffffffffL); add(a & 0x80000000L); add(a & -256);
        add(a & 0xff); add(a | 0x80000000L); add(a | Integer.MIN_VALUE); add(a ^ 0xffffffffL); add(a << 32); add(a << 63);
        add(a << 64); add(a >> 32); add(a >> -1); add(a >>> 32); add(a >>> 64); add(a >>> 65); add(1L << a); add(-1L >>> a);
    }

    public static void constantOperands() {
        for (int a : INTS) withConstants(a);
        total("int");
        for (long a : LONGS) withConstants(a);
        total("long");
    }

    static void divide(int a) {
        add(a / 1); add(a % 1); add(a / -1); add(a % -1); add(a / 2); add(a % 2); add(a / -2); add(a % -2); add(a / 3);
        add(a % 3); add(a / -3); add(a / 5); add(a / 6); add(a / 7); add(a % 7); add(a / -7); add(a % -7); add(a / 10);
        add(a % 10); add(a / 16); add(a % 16); add(a / 641); add(a % 1000000007); add(a / (1 << 30)); add(a % (1 << 30));
        add(a / Integer.MAX_VALUE); add(a % Integer.MAX_VALUE); add(a / Integer.MIN_VALUE); add(a % Integer.MIN_VALUE);
        add(a / (Integer.MIN_VALUE + 1));
        if (a != 0) { add(100 / a); add(Integer.MIN_VALUE / a); add(Integer.MIN_VALUE % a); add(0 / a); add(a / a); }
    }

    static void divide(long a) {
        add(a / 1); add(a % 1); add(a / -1); add(a % -1); add(a / 2); add(a % 2); add(a / -4); add(a % -4); add(a / 3);
        add(a % 3); add(a / 7); add(a / -7); add(a % -7); add(a / 10); add(a % 10); add(a / 15); add(a / 1000000007);
        add(a % 1000000007); add(a / (1L << 31)); add(a % (1L << 31)); add(a / (1L << 32)); add(a % (1L << 32));
        add(a % (1L << 62)); add(a / 10000000000L); add(a % -10000000000L); add(a / Long.MAX_VALUE); add(a % Long.MAX_VALUE);
        add(a / Long.MIN_VALUE); add(a % Long.MIN_VALUE);
        if (a != 0) { add(100 / a); add(Long.MIN_VALUE / a); add(Long.MIN_VALUE % a); }
    }

    static int byZero(int a) { return a / 0; }
    static long remainderByZero(long a) { return a % 0; }
    static void unusedQuotient(int a, int b) { int unused = a / b; }

    public static void division() {
        for (int a : INTS) { divide(a); divide(a - 1); divide(a * 21); }
        total("int by constants");
        for (long a : LONGS) { divide(a); divide(a - 1); divide(a * 21); }
        total("long by constants");
        for (int a : INTS) {
            try { add(byZero(a)); } catch (ArithmeticException e) { add(e.getMessage()); }
            try { add(remainderByZero(a)); } catch (ArithmeticException e) { add(e.getMessage()); }
            try { unusedQuotient(1, a); } catch (ArithmeticException e) { add(e.getMessage()); }
        }
        total("by zero");
    }

    /** javac folds only constant expressions, so these are left for a compiler that follows locals. */
    static void fold() {
        int min = Integer.MIN_VALUE, max = Integer.MAX_VALUE, minusOne = -1, seven = 7, count = 33, zero = 0;
        long lmin = Long.MIN_VALUE, lmax = Long.MAX_VALUE, big = 0x123456789abcdef1L;
        add(min / minusOne); add(min % minusOne); add(-seven / 2); add(-seven % 2); add(max * max); add(max + 1); add(-min);
        add(seven << count); add(minusOne >>> count); add(minusOne >>> zero); add(min >> count); add(zero * minusOne);
        add(lmin / minusOne); add(lmin % minusOne); add(big * big); add(lmax + 1); add(-lmin); add(-big / seven);
        add(-big % seven); add(big << count + 32); add(lmin >>> count); add(lmin >> minusOne); add(lmin < lmax); add(min < max);
        add((byte) max); add((char) minusOne); add((short) big); add((int) big); add((long) min); add(1.0 / (zero * minusOne));
        try { add(seven / zero); } catch (ArithmeticException e) { add(e.getMessage()); }
        try { add(big % zero); } catch (ArithmeticException e) { add(e.getMessage()); }
    }

    static int quotient(int a, int b) { return a / b; }
    static long shift(long a, int b) { return a >>> b; }

    public static void folding() {
        for (int i = 0; i < 8; i++) {
            fold();
            add(quotient(Integer.MIN_VALUE, -1)); add(quotient(-7, 2)); add(shift(-1L, 64)); add(shift(-1L, -1));
        }
        total("folded");
    }

    static byte staticByte; static char staticChar; static short staticShort;
    byte b; char c; short s; boolean z; int i; long l;

    static byte toByte(int a) { return (byte) a; }
    static char toChar(int a) { return (char) a; }
    static short toShort(int a) { return (short) a; }

    void narrow(long wide, byte[] bytes, char[] chars, short[] shorts) {
        int a = (int) wide;
        add(a); add((long) a + a); add((int) (wide >>> 32)); add((int) wide & 0xffffffffL); add(toByte(a)); add(toChar(a));
        add(toShort(a)); add((char) (byte) a); add((byte) (char) a); add(bytes[(int) (wide << 32 | 1)]);
        l = wide; i = a; z = a < 0; s += a; c -= a; b *= a | 1; b >>>= 1; b++; c--;
        staticByte += a; staticChar ^= a; staticShort -= a; bytes[1] += a; chars[1] += a; shorts[1] += a;
        add(b); add(c); add(s); add(z); add(i); add(l); add(staticByte); add(staticChar); add(staticShort);
        for (int k = 0; k < 3; k++) { add(bytes[k]); add(chars[k]); add(shorts[k]); }
    }

    public static void narrowing() {
        Integers holder = new Integers();
        byte[] bytes = new byte[3]; char[] chars = new char[3]; short[] shorts = new short[3];
        for (long a : LONGS) holder.narrow(a, bytes, chars, shorts);
        for (int a : INTS) holder.narrow(a, bytes, chars, shorts);
        total("narrowed");
    }
}
