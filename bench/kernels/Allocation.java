import java.util.function.LongSupplier;

/** Allocation: short-lived trees and vectors, beside a ring of trees that live long enough to be copied. */
public class Allocation implements LongSupplier {
    private record Tree(Tree left, Tree right) {
        static Tree ofDepth(int depth) {
            return depth == 0 ? new Tree(null, null) : new Tree(ofDepth(depth - 1), ofDepth(depth - 1));
        }

        int size() { return left == null ? 1 : 1 + left.size() + right.size(); }
    }

    private record Vector(long x, long y) {
        Vector plus(Vector other) { return new Vector(x + other.x, y + other.y); }
    }

    private final Tree[] survivors = new Tree[256];
    private int next;

    @Override
    public long getAsLong() {
        Vector total = new Vector(0, 0);
        for (int i = 0; i < 100; i++) {
            Tree tree = Tree.ofDepth(4 + i % 6);
            if (i % 10 == 0) survivors[next++ & (survivors.length - 1)] = tree;
            int size = tree.size();
            for (int j = 0; j < 100; j++) total = total.plus(new Vector(size, j));
        }
        return total.x * 31 + total.y;
    }
}
