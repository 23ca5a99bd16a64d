import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Stream pipelines: filtering, mapping, flattening and grouping. */
public class Streams implements LongSupplier {
    private record Sale(int shop, int price, List<Integer> items) {}

    private final List<Sale> sales =
        IntStream.range(0, 2000).mapToObj(i -> new Sale(i % 23, i * 37 % 500, List.of(i % 7, i % 11, i % 13))).toList();

    @Override
    public long getAsLong() {
        Map<Integer, Long> takings =
            sales.stream().filter(sale -> sale.price() > 50).collect(Collectors.groupingBy(Sale::shop, Collectors.summingLong(Sale::price)));
        long kinds = sales.stream().flatMap(sale -> sale.items().stream()).map(item -> item * item).distinct().count();
        long squares = IntStream.range(0, 10_000).filter(n -> n % 3 != 0).mapToLong(n -> (long) n * n).sum();
        return takings.hashCode() + kinds * 31 + squares;
    }
}
