import java.util.function.LongSupplier;

/** Exceptions: new ones with stack traces, and a shared one for control flow, thrown through finally blocks. */
public class Exceptions implements LongSupplier {
    private static final class Stop extends RuntimeException {
        Stop() { super(null, null, false, false); }
    }

    private static final Stop STOP = new Stop();
    private int unwound;

    private int validate(int value, int depth) {
        try {
            if (depth > 0) return validate(value, depth - 1) + 1;
            if (value % 8 == 0) throw new IllegalArgumentException("a multiple of eight");
            if (value % 3 == 0) throw STOP;
            return value;
        } finally {
            unwound++;
        }
    }

    @Override
    public long getAsLong() {
        unwound = 0;
        long sum = 0;
        for (int i = 0; i < 1500; i++) {
            try {
                sum += validate(i, i % 5);
            } catch (Stop stop) {
                sum ^= i;
            } catch (IllegalArgumentException e) {
                sum += e.getMessage().length();
            }
        }
        return sum * 31 + unwound;
    }
}
