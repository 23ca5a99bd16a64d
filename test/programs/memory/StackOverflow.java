// routine: default
// also: comp zero
// gc-interval: 5003
import static support.Check.*;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import support.Check;

/** StackOverflowError can be caught repeatedly, from every kind of frame, and leaves locks and classes intact. */
public class StackOverflow {
    public static void main(String[] args) { Check.run(StackOverflow.class, args); }

    static final Object LOCK = new Object();
    static int depth, unwound;

    static void plain() { depth++; plain(); }
    static double large(long a, double b, long c, double d, long e, double f, long g, long h, long i, long j, Object k) { depth++; return a + b * (c + d * (e + large(j, f, a, b, c, d, e, g, h, i, k))); }
    static synchronized void locked() { depth++; synchronized (LOCK) { locked(); } }
    static void counted() { depth++; try { counted(); } finally { unwound++; } }
    static class Nested { final Nested inner; Nested() { depth++; inner = new Nested(); } }
    interface Walker { int walk(Walker other); }
    static class Even implements Walker { public int walk(Walker other) { depth++; return other.walk(this) + 1; } }
    static class Odd implements Walker { public int walk(Walker other) { return other.walk(this) + 2; } }

    static void overflow(int how) {
        switch (how) { case 0 -> plain(); case 1 -> large(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, LOCK); case 2 -> locked(); case 3 -> counted(); case 4 -> new Nested(); default -> new Even().walk(new Odd()); }
    }

    public static void repeatedly() {
        for (int how = 0; how < 6; how++) for (int round = 0; round < 2; round++) {
            depth = unwound = 0;
            try {
                overflow(how);
            } catch (StackOverflowError e) {
                show("kind " + how, e, depth > 2000, how != 3 || unwound == depth, Thread.holdsLock(LOCK), Thread.holdsLock(StackOverflow.class), round > 0 || e.getStackTrace().length == 1024);
            }
        }
    }

    static int needsRoom(int frames) { return frames == 0 ? 0 : needsRoom(frames - 1) + 1; }
    static int atTheEdge() { try { return atTheEdge(); } catch (StackOverflowError e) { return needsRoom(50); } }

    public static void handlersThatOverflowToo() { show("result", atTheEdge()); }

    static void reflective(Method self) throws Throwable {
        try { self.invoke(null, self); } catch (InvocationTargetException e) { throw e.getCause(); }
    }

    static class Bottomless { static { plain(); } }

    public static void throughTheRuntime() throws Throwable {
        Method self = StackOverflow.class.getDeclaredMethod("reflective", Method.class);
        try { reflective(self); } catch (StackOverflowError e) { show("reflection", e); }
        for (int i = 0; i < 2; i++) try { new Bottomless(); } catch (Error e) { show("initializer", e.getClass()); }
    }

    static int depthWith(long stackSize) throws InterruptedException {
        depth = 0;
        Thread thread = new Thread(null, null, "deep", stackSize) { @Override public void run() { try { plain(); } catch (StackOverflowError e) { unwound++; } } };
        thread.start();
        thread.join();
        return depth;
    }

    public static void stackSizes() throws InterruptedException {
        show("default depth", needsRoom(9000), depthWith(0) > 9000);
        show("sizes", depthWith(256 << 10) > 500, depthWith(16 << 20) > 100_000);
    }
}
