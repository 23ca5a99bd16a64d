package modern;

import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

sealed interface Features permits Features.Pair, Features.Colour {
    default int weight() { return helper() + twice(2); }

    private int helper() { return 1; }

    static int twice(int n) { return 2 * n; }

    @interface Note {
        String value() default "none";
    }

    record Pair<T>(@Note T first, long second) implements Features {
        public int weight() { return Features.super.weight(); }
    }

    enum Colour implements Features { RED, GREEN }

    final class Lambdas {
        private int count;

        Object make(@Note("n") int n, List<String> words) {
            Supplier<Lambdas> constructor = Lambdas::new;
            Function<List<String>, Integer> size = List::size;
            Runnable increment = () -> count += n;
            return n > 0 ? constructor : "n" + n + size.apply(words) + increment + Lambdas.class;
        }
    }
}
