import java.util.Random;
import java.util.function.LongSupplier;

/** Nested loops over two-dimensional arrays: a matrix product, then a smoothing stencil. */
public class Matrix implements LongSupplier {
    private static final int SIZE = 64;
    private final double[][] left = random(1), right = random(2);

    private static double[][] random(long seed) {
        Random random = new Random(seed);
        double[][] matrix = new double[SIZE][SIZE];
        for (double[] row : matrix) {
            for (int j = 0; j < row.length; j++) row[j] = random.nextDouble();
        }
        return matrix;
    }

    @Override
    public long getAsLong() {
        double[][] product = new double[SIZE][SIZE];
        for (int i = 0; i < SIZE; i++) {
            for (int j = 0; j < SIZE; j++) {
                double sum = 0;
                for (int k = 0; k < SIZE; k++) sum += left[i][k] * right[k][j];
                product[i][j] = sum;
            }
        }
        double total = 0;
        for (int i = 1; i < SIZE - 1; i++) {
            for (int j = 1; j < SIZE - 1; j++) {
                product[i][j] = (product[i - 1][j] + product[i + 1][j] + product[i][j - 1] + product[i][j + 1]) / 4;
                total += product[i][j];
            }
        }
        return Double.doubleToLongBits(total);
    }
}
