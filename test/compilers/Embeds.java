import java.util.function.IntSupplier;

/** Has an instance of each construct for which compiled code holds an address or assumes a fact. */
public class Embeds {
    interface Shape { int sides(); }
    static class Base implements Shape { public int sides() { return 1; } int weight() { return 2; } }
    static class Line extends Base { public int sides() { return 2; } }
    static final class Square extends Base { public int sides() { return 4; } }
    static class Late { static int count; }
    record Pair(int first, int second) {}

    static final Shape[] SHAPES = {new Base(), new Line(), new Square()};
    static final int SIZE = SHAPES.length;
    static long total;
    static Object last;

    static int facts(Base base) { return base.weight() + SIZE + Late.count; }

    static synchronized void calls(int i) {
        total += SHAPES[i % 3].sides() + SHAPES[i % 2].sides() + SHAPES[0].sides() + ((Base) SHAPES[i % 3]).sides();
        IntSupplier supplier = () -> i;
        total += supplier.getAsInt() + facts((Base) SHAPES[i % 3]);
    }

    static void objects(int i) {
        Object shape = SHAPES[i % 3];
        if (shape instanceof Square || shape instanceof Line || shape instanceof Comparable) total++;
        Pair pair = new Pair(i, i + 1);
        last = i % 2 == 0 ? new int[2][i & 3] : new Shape[] {(Shape) shape, new Line()};
        if (i < 0) last = pair;
        total += pair.second() + ("x" + i).length() + (last.getClass() == Embeds.class ? 1 : 0);
    }

    static class Initializing {
        static int count;
        static void count() { count++; }
        static { for (int i = 0; i < 1000; i++) count(); }
    }

    public static void main(String[] args) {
        Late.count = Initializing.count;
        for (int i = 0; i < 1000; i++) {
            calls(i);
            objects(i);
        }
    }
}
