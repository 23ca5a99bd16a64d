import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongSupplier;

/** Collections of boxed values: hashing, ordered maps, queues and iterators. */
public class Containers implements LongSupplier {
    @Override
    public long getAsLong() {
        Map<Integer, List<Integer>> groups = new HashMap<>();
        for (int i = 0; i < 6000; i++) groups.computeIfAbsent(i * 7919 % 1201, key -> new ArrayList<>()).add(i);

        TreeMap<Integer, Integer> totals = new TreeMap<>();
        for (Map.Entry<Integer, List<Integer>> group : groups.entrySet()) {
            int total = 0;
            for (int member : group.getValue()) total += member;
            totals.merge(total % 997, group.getKey(), Integer::sum);
        }

        Deque<Integer> window = new ArrayDeque<>();
        long sum = 0;
        for (int i = 0; i < 2000; i++) {
            Map.Entry<Integer, Integer> nearest = totals.floorEntry(i % 1000);
            if (nearest != null) window.addLast(nearest.getValue());
            if (window.size() > 16) sum = sum * 31 + window.removeFirst();
        }
        return sum;
    }
}
