package shop;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;

public class Shelf<T> extends Furniture implements Iterable<T> {
    public static final long CAPACITY = 100;
    public String label = "unnamed";
    private final List<T> items = new ArrayList<>();

    public enum Side { LEFT, RIGHT }

    public interface Pricer<T> {
        double price(T item, int position);
        boolean equals(Object other);
        default Pricer<T> doubled() { return (item, position) -> 2 * price(item, position); }
    }

    public class Slot {
        public Slot(List<String> notes) {}
        public T item() { return items.get(0); }
    }

    @SafeVarargs
    public static <T> Shelf<T> of(T... items) {
        Shelf<T> shelf = new Shelf<>();
        shelf.items.addAll(List.of(items));
        return shelf;
    }

    public static String kind(Object value) { return "object"; }
    public static long kind(long value) { return value; }
    public static int kind(int value) { return value; }
    public static byte[] reversed(byte[] bytes) { return new byte[] {bytes[1], bytes[0]}; }

    public void put(T item) { items.add(item); }
    public Side opposite(Side side) { return Side.values()[1 - side.ordinal()]; }
    public Iterator<T> iterator() { return items.iterator(); }
    @Override public Shelf<T> moved() { return this; }
    protected void dust() {}

    public <R> Shelf<R> map(Function<? super T, ? extends R> function) {
        Shelf<R> result = new Shelf<>();
        for (T item : items) result.put(function.apply(item));
        return result;
    }

    public double total(Pricer<? super T> pricer) {
        double sum = 0;
        for (int i = 0; i < items.size(); i++) sum += pricer.price(items.get(i), i);
        return sum;
    }
}

class Furniture {
    public int legs() { return 4; }
    public Furniture moved() { return this; }
}
