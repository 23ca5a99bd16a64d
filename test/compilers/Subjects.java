/** Methods whose compilation test/compilers.test.ts watches. The argument names the part to run. */
public class Subjects {
    public static void main(String[] args) throws Exception { Subjects.class.getDeclaredMethod(args[0]).invoke(null); }

    static long sink;

    /** Its loop changes tiers in the deepest frame, which then may lie past the stack's limit. */
    static void descend(int depth) {
        try {
            descend(depth + 1);
        } catch (StackOverflowError e) {
            long a = 1, b = 2, c = 3;
            for (int i = 0; i < 100_000; i++) { a += i ^ depth; b += a; c ^= b; }
            sink += c;
        }
    }

    static void descendFrom(int padding) { if (padding == 0) descend(0); else descendFrom(padding - 1); }

    static void overflow() { for (int padding = 0; padding < 12; padding++) descendFrom(padding); }

    static int small(int x) { return 31 * x + 7; }

    static long small(long x) { return 31 * x + 7; }

    static int large(int x) { for (int i = 0; i < 3; i++) x = (x ^ x >>> 7) * 129 + (x ^ x >>> 9) * 131 + (x ^ x >>> 11) * 133; return x; }

    static long caller(int x) { return small(x) + small((long) x) + (x % 20 == 0 ? large(x) : 0); }

    static void commands() { for (int i = 0; i < 2000; i++) sink += caller(i); }
}
