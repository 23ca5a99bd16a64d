// also: deopt
/**
 * Young objects in every place that a frame can keep one. It is small enough to run with a collection at every safepoint,
 * so it loads no other class of ours, and uses an instance of itself for every object.
 */
public class Roots extends RuntimeException implements Cloneable, Comparable<Roots> {
    final int id;
    Roots next;

    Roots(int id, Roots next) {
        super(null, null, false, false);
        this.id = id;
        this.next = next;
    }

    static Roots make(int id) { return new Roots(id, null); }

    /** Recursive, so that a call remains however much is inlined. */
    static int safepoint(int depth) { return depth == 0 ? make(1).id : safepoint(depth - 1); }

    @Override public int compareTo(Roots other) { return safepoint(1) + id * 3 - other.id; }

    static int many(Roots a, long raw, Roots b, double real, Roots c, Roots d, Roots e, int small, Roots f, Roots g, Roots h) {
        return safepoint(1) + a.id + 2 * b.id + 3 * c.id + 5 * d.id + 7 * e.id + 11 * f.id + 13 * g.id + 17 * h.id + (int) (raw + real + small);
    }

    static int arguments(int n) {
        Roots twice = make(n);
        return many(twice, 0x10000008L, make(n + 1), n, twice, make(n + 2), make(n + 3), 0x10000010, make(n + 4), twice, make(n + 5)) + twice.id;
    }

    static int underConstruction(int n) { return new Roots(safepoint(1) + n, new Roots(n, n % 2 == 0 ? make(7) : new Roots(9, make(1)))).next.next.id + n; }

    static int stores(int n) {
        Roots[][] grid = new Roots[2][2];
        grid[safepoint(1)][safepoint(0)] = make(n);
        Roots holder = make(0);
        holder.next = grid[1][1].next = make(safepoint(1) + n);
        return holder.next.id + grid[1][1].id + grid[1][1].next.id;
    }

    synchronized int locked(Roots inner) {
        synchronized (inner) {
            synchronized (make(0)) { safepoint(1); }
            return id + inner.id + (Thread.holdsLock(this) && Thread.holdsLock(inner) ? 100 : 0);
        }
    }

    synchronized void raise(int n) { try { throw new Roots(n, this); } finally { safepoint(1); } }

    static int inFlight(int n) {
        Roots before = make(n), changed = null;
        try {
            changed = make(n + 1);
            make(n + 2).raise(n + 3);
            return -1;
        } catch (Roots thrown) {
            return safepoint(1) + before.id + changed.id + thrown.id + thrown.next.id;
        }
    }

    static int madeByTheVm(int n) {
        Roots kept = make(n);
        try { return make(0).id / (kept.id - n); } catch (ArithmeticException e) { return kept.id + e.getMessage().length(); }
    }

    static int loop(int n) {
        Roots list = null;
        int[] counts = new int[3];
        for (int i = 0; i < 12; i++) {
            if (i % 3 == 0) { Roots fresh = make(i + n); fresh.next = list; list = fresh; } else { int raw = 0x10000000 + 8 * i; counts[i % 3] ^= raw; }
        }
        int sum = counts[1] + counts[2];
        for (; list != null; list = list.next) sum = sum * 3 + list.id;
        return sum;
    }

    static int throughTheRuntime(int n) throws CloneNotSupportedException {
        Roots original = new Roots(n, make(n + 1)), copy = (Roots) original.clone();
        int hash = original.hashCode();
        Roots[] pair = {original, copy}, other = pair.clone();
        System.arraycopy(pair, 0, other, safepoint(1), 1);
        Comparable<Roots> comparable = copy;
        return comparable.compareTo(other[1].next) + (hash == other[1].hashCode() && copy.next == original.next ? 1000 : 0);
    }

    public static void main(String[] args) throws CloneNotSupportedException {
        String[] labels = {"arguments", "under construction", "stores", "monitors", "in flight", "made by the VM", "loop", "through the runtime"};
        for (int place = 0; place < labels.length; place++) {
            long sum = 0;
            for (int n = 0; n < 8; n++) {
                sum = sum * 31 + switch (place) {
                    case 0 -> arguments(n);
                    case 1 -> underConstruction(n);
                    case 2 -> stores(n);
                    case 3 -> make(n).locked(make(n + 1));
                    case 4 -> inFlight(n);
                    case 5 -> madeByTheVm(n);
                    case 6 -> loop(n);
                    default -> throughTheRuntime(n);
                };
            }
            System.out.println(labels[place] + ": " + sum);
        }
    }
}
