import java.util.Arrays;
import java.util.Comparator;
import java.util.Random;
import java.util.function.LongSupplier;

/** Unpredictable branches: the library's sorts of ints and of objects, and binary search. */
public class Sorting implements LongSupplier {
    private record Order(int customer, long amount) {}

    private static final Comparator<Order> ORDERING = Comparator.comparingInt(Order::customer).thenComparingLong(Order::amount);

    private final int[] numbers = new Random(1).ints(6000).toArray();
    private final Order[] orders = new Order[1000];

    public Sorting() {
        for (int i = 0; i < orders.length; i++) orders[i] = new Order(numbers[i] & 63, numbers[i] >> 8);
    }

    @Override
    public long getAsLong() {
        int[] sortedNumbers = numbers.clone();
        Arrays.sort(sortedNumbers);
        Order[] sortedOrders = orders.clone();
        Arrays.sort(sortedOrders, ORDERING);
        long sum = 0;
        for (int i = 0; i < sortedOrders.length; i++) {
            sum = sum * 31 + sortedOrders[i].amount() + Arrays.binarySearch(sortedNumbers, numbers[i]);
        }
        return sum;
    }
}
