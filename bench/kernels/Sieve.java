import java.util.Arrays;
import java.util.function.LongSupplier;

/** Array loops: the sieve of Eratosthenes, then a histogram of the gaps between primes. */
public class Sieve implements LongSupplier {
    private final boolean[] composite = new boolean[200_000];

    @Override
    public long getAsLong() {
        Arrays.fill(composite, false);
        for (int i = 2; i * i < composite.length; i++) {
            if (composite[i]) continue;
            for (int multiple = i * i; multiple < composite.length; multiple += i) composite[multiple] = true;
        }
        int[] gaps = new int[128];
        int previous = 2;
        for (int i = 3; i < composite.length; i++) {
            if (composite[i]) continue;
            gaps[i - previous]++;
            previous = i;
        }
        return Arrays.hashCode(gaps);
    }
}
