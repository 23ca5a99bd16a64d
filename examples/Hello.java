import java.util.List;
import java.util.stream.IntStream;

/** A first program for Cortado: `npm start` compiles and runs it. */
public class Hello {
    record Drink(String name, int espresso, int milk) {
        String cup() {
            return "#".repeat(espresso / 10) + ".".repeat(milk / 10);
        }
    }

    static boolean isPrime(int n) {
        for (int divisor = 2; divisor * divisor <= n; divisor++) {
            if (n % divisor == 0) return false;
        }
        return n > 1;
    }

    public static void main(String[] args) {
        System.out.printf("Hello from %s, on Java %d.%n%n", System.getProperty("java.vm.name"), Runtime.version().feature());

        var menu = List.of(new Drink("espresso", 60, 0), new Drink("cortado", 60, 60), new Drink("latte", 60, 240));
        for (Drink drink : menu) System.out.printf("  %-9s %s%n", drink.name(), drink.cup());

        long start = System.nanoTime();
        long primes = IntStream.range(0, 1_000_000).filter(Hello::isPrime).count();
        long millis = (System.nanoTime() - start) / 1_000_000;
        System.out.printf("%nWhile it brewed: %,d primes below a million, counted in %d ms.%n", primes, millis);
    }
}
