// also: deopt comp
// gc-interval: 179
import static support.Check.*;

import support.Check;

/** Compiled code whose assumptions break: late subclasses, late paths and late initialization. */
public class Speculation {
    public static void main(String[] args) { Check.run(Speculation.class, args); }

    static final int WARM = 1500;

    /** By name, so that the verifier has no reason to load the class early. */
    @SuppressWarnings("unchecked")
    static <T> T make(String name) {
        try {
            return (T) Class.forName("Speculation$" + name).getDeclaredConstructor().newInstance();
        } catch (ReflectiveOperationException e) {
            throw new AssertionError(e);
        }
    }

    static class Step { int size() { return 1; } }
    static class LongStep extends Step { @Override int size() { return 1000; } }

    public static void overriddenInsideALoop() {
        Step step = new Step();
        long sum = 0; double real = 0;
        for (int i = 0; i < 70_000; i++) {
            if (i == 69_000) step = make("LongStep");
            sum += step.size(); real += 0.5;
        }
        show("sum", sum, real);
    }

    static class Price { long amount() { return 2; } }
    static class HighPrice extends Price { @Override long amount() { return 1L << 40; } }
    static Price price = new Price();

    static int raise(boolean now) { if (now) { price = make("HighPrice"); System.gc(); } return 3; }
    static double inner(boolean now, float f) { return f * 2 + (price.amount() + raise(now) * price.amount()); }
    static synchronized double between(boolean now, int[] box) { synchronized (box) { return box[0]++ + inner(now, 1.5f) + (Thread.holdsLock(box) ? box[0] : -1); } }
    static String outer(boolean now, long a, String b) { int[] box = {7}; return b + (a * 3 + between(now, box) + price.amount()) + Thread.holdsLock(box) + Thread.holdsLock(Speculation.class); }

    public static void overriddenBelowInlinedCallers() {
        for (int i = 0; i < WARM; i++) between(false, new int[1]);
        for (int i = 0; i < 5; i++) show("before", outer(false, i, "b"));
        show("during", outer(true, 5, "d"));
        show("after", outer(false, 5, "a"));
    }

    interface Codec { int code(int n); default int twice(int n) { return code(code(n)); } }
    static class Plus implements Codec { public int code(int n) { return n + 1; } }
    static class Negate { public int code(int n) { return -n; } }
    static class Borrowed extends Negate implements Codec {}
    static class Own extends Plus { @Override public int twice(int n) { return 0; } }
    static Codec codec = new Plus();

    static int descend(int depth, String load) {
        if (depth == 0) { if (load != null) codec = make(load); return 0; }
        return codec.code(depth) + descend(depth - 1, load) + codec.twice(depth);
    }

    public static void secondImplementerUnderManyFrames() {
        for (String load : new String[] {"Own", "Borrowed"}) {
            for (int i = 0; i < WARM / 10; i++) descend(10, null);
            show(load, descend(30, null), descend(30, load), descend(30, null));
        }
    }

    abstract static class Animal { abstract String sound(); }
    static class Cat extends Animal { String sound() { return "meow"; } }
    static class Dog extends Animal { String sound() { return "woof"; } }
    static class Lion extends Cat { @Override String sound() { return "roar"; } }
    static Animal animal = new Cat();

    static void replaceAndThrow(String name) { if (name != null) { animal = make(name); throw new IllegalStateException(); } }
    static String listen(String name) {
        String first = animal.sound();
        try { replaceAndThrow(name); return first; } catch (IllegalStateException e) { return first + " then " + animal.sound(); }
    }

    static boolean isCat(Object o) { return o instanceof Cat; }
    static void cage(Cat[] cats, Cat cat) { cats[0] = cat; }

    public static void invalidatedWhileThrowing() {
        for (String name : new String[] {"Dog", "Lion"}) {
            for (int i = 0; i < WARM; i++) { listen(null); isCat(animal); cage(new Cat[1], new Cat()); }
            show(name, listen(name), isCat(animal));
        }
        try { cage((Cat[]) java.lang.reflect.Array.newInstance(animal.getClass(), 1), new Cat()); } catch (ArrayStoreException e) { show("once a leaf class", e); }
    }

    static class Gate { boolean open() { return false; } }
    static class OpenGate extends Gate { @Override boolean open() { return true; } }
    static volatile Gate gate = new Gate();
    static volatile int spins;

    public static void overriddenByAnotherThread() throws InterruptedException {
        Thread spinner = new Thread() { @Override public void run() { while (!gate.open()) spins++; } };
        spinner.setDaemon(true);
        spinner.start();
        for (int waits = 0; spins < 100_000 && waits < 50; waits++) Thread.sleep(1);
        gate = make("OpenGate");
        spinner.join();
        show("spinner", spinner.getState());
    }

    static int initialized;
    static class Rare1 { static long value = ++initialized * 1000L; }
    static class Rare2 { static { initialized++; System.gc(); } static double half(long n, float m) { return n / 2.0 + m; } }
    static class Rare3 { static { initialized++; } volatile short field = -3; }
    static class Rare4 { static int value = 1 / (initialized - initialized); }
    interface Rare5 { int get(); }
    static class Rare6 {}

    static double rarely(int path, long wide, double real, Object object) {
        int[] box = {path};
        return wide * 3 + (real * 5 + (box[0]++ + switch (path) {
            case 0 -> 1;
            case 1 -> Rare1.value++;
            case 2 -> Rare2.half(wide, 0.5f);
            case 3 -> new Rare3().field;
            case 4 -> Rare4.value;
            case 5 -> object instanceof Rare5 rare ? rare.get() : -1;
            case 6 -> new Rare6[2][3].length + Rare6.class.getName().length();
            default -> "first seen late".length();
        })) + box[0] + initialized * 1e6;
    }

    public static void pathsFirstTakenLate() {
        for (int path = 1; path < 8; path++) {
            for (int i = 0; i < WARM; i++) rarely(0, i, i, null);
            for (int i = 0; i < 2; i++) {
                try { show("path " + path, rarely(path, 1L << 33, 0.25, "object")); } catch (LinkageError e) { show("path " + path, e.getClass(), initialized); }
            }
        }
    }

    static class Settings { final int level; Settings(int level) { this.level = level; } }
    static final Settings SETTINGS = new Settings(1);
    static final int[] LIMITS = {1};

    static int current() { return SETTINGS.level * 10 + LIMITS[0]; }
    static void print(String text) { System.out.println(text); }

    public static void finalsThatChange() throws Exception {
        for (int i = 0; i < WARM; i++) current();
        var level = Settings.class.getDeclaredField("level");
        level.setAccessible(true);
        level.setInt(SETTINGS, 2);
        LIMITS[0] = 3;
        show("after reflection", current());

        java.io.PrintStream original = System.out;
        java.io.ByteArrayOutputStream captured = new java.io.ByteArrayOutputStream();
        System.setOut(new java.io.PrintStream(captured));
        for (int i = 0; i < WARM; i++) print("");
        System.setOut(original);
        print("System.out is final, yet setOut changes it: " + captured.size());
    }
}
