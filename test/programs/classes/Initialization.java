// gc-interval: 53
import static support.Check.*;

import java.lang.invoke.*;
import java.util.concurrent.CountDownLatch;
import support.Check;

/** When classes are initialized, in what order, and what failure and other threads do to that. */
public class Initialization {
    public static void main(String[] args) { Check.run(Initialization.class, args); }

    static final StringBuffer LOG = new StringBuffer();

    static int log(String event) { LOG.append(event).append(' '); return 1; }

    static void flush(String label) { show(label, LOG.toString()); LOG.setLength(0); }

    static class Parent { static int inherited = log("Parent"); static void method() {} }
    static class Child extends Parent { static final int CONSTANT = 5; static int own = log("Child"); }
    static class Written { static int field = log("Written"); }
    static class Named { static { log("Named"); } }
    static class Reflected { static int field = log("Reflected"); }
    static class Handled { static { log("Handled"); } static void method() { log("method"); } }
    static class Constructed { static { log("Constructed"); } Constructed(int argument) {} }

    public static void triggers() throws Throwable {
        Object array = new Child[1][1], literal = Child.class;
        boolean unused = literal instanceof Child || (Child) null != null || Child.CONSTANT > 0;
        Class.forName("Initialization$Named", false, Initialization.class.getClassLoader());
        Reflected.class.getDeclaredField("field");
        MethodHandle handle = MethodHandles.lookup().findStatic(Handled.class, "method", MethodType.methodType(void.class));
        flush("nothing yet");
        Child.method(); Child.inherited++; flush("inherited members");
        Child.own++; flush("own field");
        Written.field = log("value"); flush("putstatic");
        new Constructed(log("argument")); flush("new");
        Class.forName("Initialization$Named"); flush("forName");
        Reflected.class.getDeclaredField("field").getInt(null); flush("Field.get");
        handle.invokeExact(); flush("method handle");
    }

    interface Plain { int X = log("Plain"); }
    interface Root { int X = log("Root"); default void root() {} }
    interface Middle extends Root { int X = log("Middle"); }
    interface Leaf extends Middle { int X = log("Leaf"); default void leaf() {} }
    interface Above { int X = log("Above"); default void above() {} }
    interface Below extends Above { int Y = log("Below"); }
    static class Base implements Plain { static { log("Base"); } }
    static class Derived extends Base implements Leaf { static { log("Derived"); } }

    static class Ping { static int before = 1, seen = Pong.seen + 10, after = 2; }
    static class Pong { static int seen = Ping.before * 100 + Ping.after; }
    static class Outer { static final Outer ONLY = new Inner(); static { log("Outer"); } }
    static class Inner extends Outer { static int value = 5; Inner() { log("constructor:" + value); } static { log("Inner"); } }

    public static void order() {
        new Derived(); flush("class");
        int unused = Below.Y; flush("interface");
        show("cycle", Ping.seen, Pong.seen);
        new Inner(); flush("subclass made by its parent");
    }

    static int fail(RuntimeException e) { throw e; }
    static class Throwing { static int field = fail(new IllegalStateException("no")); static void method() {} }
    static class Heir extends Throwing {}
    static class Erring { static { if (LOG != null) throw new AssertionError("unwrapped"); } }
    static Escaping escaped;
    static class Escaping { static int field; static { escaped = new Escaping(); for (int i = 0; i < 3000; i++) escaped.touch(); fail(new RuntimeException("late")); } int touch() { return field++; } }

    static String outcome(int use) {
        try {
            switch (use) { case 0 -> Throwing.field++; case 1 -> Throwing.method(); case 2 -> new Throwing(); case 3 -> new Heir(); case 4 -> new Erring(); case 5 -> new Escaping(); default -> escaped.touch(); }
            return "completed";
        } catch (ExceptionInInitializerError e) {
            return e + " <- " + e.getCause();
        } catch (Error e) {
            return e.toString();
        }
    }

    public static void failure() {
        for (int round = 0; round < 3; round++) for (int use = 0; use < 7; use++) show("round " + round + ", use " + use, outcome(use));
    }

    static final CountDownLatch WARM = new CountDownLatch(1);

    /** Its initializer runs these accessors until they are cached and compiled, long before it finishes. */
    static class Slow {
        static int value;
        static int get() { return value; }
        int seen = value;
        static {
            for (int i = 0; i < 3000; i++) use(i % 3);
            WARM.countDown();
            try { Thread.sleep(150); } catch (InterruptedException e) { throw new AssertionError(e); }
            value = 42;
        }
    }

    static int use(int how) { return how == 0 ? Slow.value : how == 1 ? Slow.get() : new Slow().seen; }

    public static void otherThreadsWait() throws Exception {
        int[] seen = new int[3];
        Thread[] threads = new Thread[seen.length];
        for (int i = 0; i < threads.length; i++) {
            int how = i;
            threads[i] = new Thread(() -> {
                try { WARM.await(); } catch (InterruptedException e) { throw new AssertionError(e); }
                seen[how] = use(how);
            });
            threads[i].start();
        }
        show("initializing thread", use(0));
        for (Thread thread : threads) thread.join();
        show("others", seen);
    }

    static class Counter { static final int LIMIT; static final String NAME; static int sum; static { for (int i = 0; i < 3000; i++) sum += limit(); LIMIT = 7; NAME = "set"; } static int limit() { return LIMIT + (NAME == null ? 0 : 100); } }

    public static void finalsAreNotFoldedEarly() { show("limit", Counter.limit(), Counter.sum); }
}
