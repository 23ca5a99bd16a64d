import java.util.function.LongSupplier;

/** 64-bit arithmetic: a shift generator, modular powers and greatest common divisors. */
public class Longs implements LongSupplier {
    private static final long MODULUS = 1_000_000_007L;

    private static long power(long base, long exponent) {
        long result = 1;
        for (; exponent > 0; exponent >>= 1) {
            if ((exponent & 1) != 0) result = result * base % MODULUS;
            base = base * base % MODULUS;
        }
        return result;
    }

    private static long gcd(long a, long b) {
        while (b != 0) {
            long remainder = a % b;
            a = b;
            b = remainder;
        }
        return a;
    }

    @Override
    public long getAsLong() {
        long state = 0x2545f4914f6cdd1dL, sum = 0;
        for (int i = 0; i < 60_000; i++) {
            state ^= state << 13;
            state ^= state >>> 7;
            state ^= state << 17;
            sum = Long.rotateLeft(sum, 5) * 0x9e3779b97f4a7c15L + state;
            if (i % 32 == 0) sum += power(state >>> 34, state >>> 40) + gcd(state >>> 20, sum >>> 40);
        }
        return sum;
    }
}
