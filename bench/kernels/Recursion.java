import java.util.function.LongSupplier;

/** Static calls: Fibonacci numbers and the eight queens. */
public class Recursion implements LongSupplier {
    private static int fibonacci(int n) {
        return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
    }

    private static boolean isSafe(int[] columns, int row, int column) {
        for (int earlier = 0; earlier < row; earlier++) {
            if (columns[earlier] == column || Math.abs(columns[earlier] - column) == row - earlier) return false;
        }
        return true;
    }

    private static int queens(int[] columns, int row) {
        if (row == columns.length) return 1;
        int solutions = 0;
        for (int column = 0; column < columns.length; column++) {
            if (!isSafe(columns, row, column)) continue;
            columns[row] = column;
            solutions += queens(columns, row + 1);
        }
        return solutions;
    }

    @Override
    public long getAsLong() {
        return fibonacci(25) * 1000L + queens(new int[8], 0);
    }
}
