import java.util.function.LongSupplier;

/** Times one kernel at its peak, and prints its checksum and the nanoseconds that an iteration takes. */
public class Harness {
    private static final int BATCHES = 4;

    public static void main(String[] args) throws ReflectiveOperationException {
        LongSupplier kernel = (LongSupplier) Class.forName(args[0]).getDeclaredConstructor().newInstance();
        long warmUpNanos = Long.parseLong(args[1]) * 1_000_000, measureNanos = Long.parseLong(args[2]) * 1_000_000;

        long checksum = kernel.getAsLong();
        batch(kernel, checksum, warmUpNanos);
        // A batch is long enough to include its share of collections; the best one is the least disturbed.
        double best = Double.MAX_VALUE;
        for (int i = 0; i < BATCHES; i++) best = Math.min(best, batch(kernel, checksum, measureNanos / BATCHES));
        System.out.println(checksum + " " + best);
    }

    private static double batch(LongSupplier kernel, long checksum, long nanos) {
        long start = System.nanoTime(), elapsed;
        int iterations = 0;
        do {
            if (kernel.getAsLong() != checksum) throw new IllegalStateException("the checksum changed between iterations");
            iterations++;
        } while ((elapsed = System.nanoTime() - start) < nanos);
        return (double) elapsed / iterations;
    }
}
