// flags: -Xmx24m
// gc-interval: 1009
import static support.Check.*;

import java.lang.ref.SoftReference;
import java.lang.reflect.Array;
import java.util.*;
import support.Check;

/** A full heap is a catchable error, again and again, and the VM works afterwards. */
public class OutOfMemory {
    public static void main(String[] args) { Check.run(OutOfMemory.class, args); }

    static Object allocate(int how) {
        return switch (how) {
            case 0 -> new byte[100 << 20];
            case 1 -> new long[1 << 29];
            case 2 -> new Object[1 << 30];
            case 3 -> new int[Integer.MAX_VALUE];
            case 4 -> new int[4000][4000];
            case 5 -> Array.newInstance(double.class, 1 << 28);
            case 6 -> Arrays.copyOf(new String[1], 1 << 26);
            default -> new long[15 << 17].clone();
        };
    }

    public static void hugeRequests() {
        for (int how = 0; how < 8; how++) {
            try { show("request " + how, allocate(how).getClass()); } catch (OutOfMemoryError e) { show("request " + how, e); }
        }
    }

    static class Link { final Link next; long a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x, y, z; Link(Link next) { this.next = next; } }

    static Object hoard;

    static synchronized String fill(boolean withArrays) {
        try {
            for (hoard = null; ; ) hoard = withArrays ? new Object[] {hoard, new byte[30_000]} : new Link((Link) hoard);
        } catch (OutOfMemoryError e) {
            hoard = null;
            return e.getMessage();
        }
    }

    public static void fillingUp() {
        int[] survivor = {1, 2, 3};
        for (int round = 0; round < 3; round++) show("round " + round, fill(round != 1), survivor, new byte[8 << 20].length, Thread.holdsLock(OutOfMemory.class));
    }

    public static void inAnotherThread() throws InterruptedException {
        Thread thread = new Thread() { @Override public void run() { for (List<long[]> all = new ArrayList<>(); ; ) all.add(new long[20_000]); } };
        thread.setUncaughtExceptionHandler(new Thread.UncaughtExceptionHandler() { public void uncaughtException(Thread t, Throwable e) { show("uncaught", e); } });
        thread.start();
        thread.join();
    }

    public static void softReferencesGoFirst() {
        List<SoftReference<byte[]>> cache = new ArrayList<>();
        for (int i = 0; i < 400; i++) cache.add(new SoftReference<>(new byte[200_000]));
        show("cache", cache.get(0).get() == null, Runtime.getRuntime().maxMemory() <= 24 << 20, Runtime.getRuntime().freeMemory() <= Runtime.getRuntime().totalMemory());
    }
}
