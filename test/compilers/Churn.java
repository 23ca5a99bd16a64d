import java.lang.invoke.MethodHandles;
import java.lang.management.ManagementFactory;
import java.util.*;
import java.util.concurrent.Semaphore;
import java.util.function.IntUnaryOperator;

/** Has more code compiled than a small code cache holds. The test writes Small and Large, which return their argument. */
public class Churn {
    public static void main(String[] args) throws Exception {
        Semaphore gate = new Semaphore(0);
        Thread sleeper = new Thread(() -> sleep(gate, 3));
        sleeper.start();
        while (!gate.hasQueuedThreads()) Thread.yield();
        // This class makes the sleeper's code wrong, and that code must outlast every sweep.
        Class.forName("Churn$Square");
        Churn.class.getDeclaredMethod(args[0]).invoke(null);
        gate.release();
        sleeper.join();
    }

    static class Shape { int sides() { return 0; } }
    static class Square extends Shape { int sides() { return 4; } }
    static Shape shape = new Shape();

    static void sleep(Semaphore gate, int kept) {
        int before = shape.sides();
        gate.acquireUninterruptibly();
        System.out.println("woke with " + (before + kept + shape.sides()));
    }

    static IntUnaryOperator copyOf(String name) throws Exception {
        byte[] bytes = Churn.class.getResourceAsStream(name + ".class").readAllBytes();
        Class<?> copy = MethodHandles.lookup().defineHiddenClass(bytes, true).lookupClass();
        return (IntUnaryOperator) copy.getDeclaredConstructor().newInstance();
    }

    static IntUnaryOperator run(IntUnaryOperator work, int calls) {
        for (int i = 0; i < calls; i++) if (work.applyAsInt(i & 3) != (i & 3)) throw new AssertionError();
        return work;
    }

    /** The copies that stay cut the room into holes, most of them too small for Large. */
    static void dropping() throws Exception {
        List<IntUnaryOperator> kept = new ArrayList<>();
        for (int i = 0; i < 400; i++) {
            IntUnaryOperator work = run(copyOf(i % 40 == 39 ? "Large" : "Small"), 1);
            if (i % 16 == 0) kept.add(work);
        }
        for (IntUnaryOperator work : kept) run(work, 1);
        System.gc();
        System.out.println("the last");
        run(copyOf("Large"), 1);
    }

    /** For a mode that throws code away as it runs. */
    static void deoptimizing() throws Exception {
        List<IntUnaryOperator> kept = new ArrayList<>();
        for (int i = 0; i < 8; i++) kept.add(run(copyOf("Large"), 20));
        System.out.println("the last");
        run(copyOf("Large"), 1);
    }

    static void keeping() throws Exception {
        List<IntUnaryOperator> kept = new ArrayList<>();
        for (int i = 0; i < 250; i++) kept.add(run(copyOf("Small"), 1));
        System.out.println(share() > 0.9 ? "full" : "not full");
        IntUnaryOperator refused = kept.get(kept.size() - 1);
        kept.clear();
        System.gc();
        System.out.println(share() < 0.1 ? "empty" : "not empty");
        System.out.println("the last");
        run(refused, 11_000);
    }

    static double share() {
        for (var pool : ManagementFactory.getMemoryPoolMXBeans())
            if (pool.getName().equals("CodeCache")) return (double) pool.getUsage().getUsed() / pool.getUsage().getMax();
        throw new AssertionError();
    }
}
