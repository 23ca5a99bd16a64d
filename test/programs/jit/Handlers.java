// also: deopt int zero
// gc-interval: 19
import static support.Check.*;

import java.util.*;
import support.Check;

/** Exceptions in compiled and inlined code: what handlers see, which locks are released, and what traces say. */
public class Handlers {
    public static void main(String[] args) { Check.run(Handlers.class, args); }

    static final RuntimeException PREPARED = new RuntimeException("prepared");
    int field;

    static int element(int[] array, int index) { return array[index]; }
    static void raise(boolean really) { if (really) throw PREPARED; }

    /** Every local changes between the instructions that can throw. */
    static void stages(int failing) {
        int stage = 0; long wide = 1; double real = 1; String text = "start";
        Handlers object = failing == 2 ? null : new Handlers();
        Object boxed = failing == 3 ? "text" : (Object) failing;
        Object[] array = failing == 6 ? new String[1] : new Object[1];
        try {
            stage++; wide <<= 9; real *= 1.5; text = "divide"; wide += 100 / (failing - 1);
            stage++; wide <<= 9; real *= 1.5; text = "field"; object.field = stage++;
            stage++; wide <<= 9; real *= 1.5; text = "cast"; real += (Integer) boxed;
            stage++; wide <<= 9; real *= 1.5; text = "inlined"; wide += element(new int[1], failing == 4 ? stage++ : 0);
            stage++; wide <<= 9; real *= 1.5; text = "allocate"; stage += new byte[failing == 5 ? -stage : 1].length;
            stage++; wide <<= 9; real *= 1.5; text = "store"; array[0] = boxed;
            stage++; wide <<= 9; real *= 1.5; text = "call"; raise(failing == 7);
            stage++; text = "end";
        } catch (ArithmeticException | NullPointerException e) {
            stage += 100;
        } catch (RuntimeException e) {
            add(e.getClass().getName());
        }
        add(stage); add(wide); add(real); add(text); add(object == null ? -1 : object.field);
    }

    public static void localsInHandlers() {
        for (int i = 0; i < 1100; i++) stages(0);
        total("warm");
        for (int failing = 1; failing <= 7; failing++) { for (int i = 0; i < 4; i++) stages(failing); total("failing at " + failing); }
    }

    static void fill(int[] array, int from, int to, Handlers progress) {
        for (int i = from; i < to; i++) { progress.field++; array[i] = i + 1; }
    }

    static long sumUntilFault(int[] array) {
        long sum = 0; int i = 0;
        try { for (;; i++) sum += array[i]; } catch (ArrayIndexOutOfBoundsException e) { return sum * 1000 + i; }
    }

    static int unusedResults(int[] array, Object object, Handlers holder) {
        int reached = 0;
        try { int a = array.length; reached++; a = array[2]; reached++; String s = (String) object; reached++; a = holder.field; reached++; } catch (RuntimeException e) { reached += 10; }
        return reached;
    }

    public static void effectsBeforeAFault() {
        for (int i = 0; i < 200; i++) fill(new int[8], 0, 8, new Handlers());
        for (int[] range : new int[][] {{2, 9}, {-1, 3}, {9, 9}, {3, Integer.MAX_VALUE}}) {
            int[] array = new int[5];
            Handlers progress = new Handlers();
            try { fill(array, range[0], range[1], progress); } catch (ArrayIndexOutOfBoundsException e) { show("fault", e.getMessage()); }
            show("filled", array, progress.field, sumUntilFault(array));
        }
        fill(null, 0, 0, null);
        for (int i = 0; i < 32; i++) add(unusedResults((i & 1) == 0 ? new int[i / 4] : null, (i & 2) == 0 ? "" : i, i < 20 ? null : new Handlers()));
        total("unused results");
    }

    synchronized int locked(int divisor) { return 10 / divisor; }
    static synchronized int lockedClass(Handlers object, int divisor) { synchronized (PREPARED) { return object.locked(divisor); } }
    synchronized int recovers(int divisor) { try { return lockedClass(this, divisor); } catch (ArithmeticException e) { return held(this); } }
    static int held(Object object) { return (Thread.holdsLock(object) ? 100 : 0) + (Thread.holdsLock(Handlers.class) ? 10 : 0) + (Thread.holdsLock(PREPARED) ? 1 : 0); }

    static int unwind(int depth, int catcher) {
        try {
            if (depth == 0) throw PREPARED;
            return unwind(depth - 1, catcher) + 1;
        } catch (IllegalStateException e) {
            return -1;
        } catch (RuntimeException e) {
            if (depth != catcher) throw e;
            return depth * 1000;
        } finally {
            add(depth);
        }
    }

    public static void unwinding() {
        Handlers object = new Handlers();
        for (int i = 0; i < 90; i++) {
            try { add(lockedClass(object, i % 3)); } catch (ArithmeticException e) { add(held(object)); }
            add(object.recovers(i % 2)); add(held(object));
        }
        total("locks");
        for (int catcher = 0; catcher < 20; catcher++) add(unwind(20, catcher));
        total("through frames");
    }

    static String trace(Throwable thrown) {
        StringBuilder text = new StringBuilder(String.valueOf(thrown.getMessage()));
        for (StackTraceElement frame : thrown.getStackTrace()) {
            if (frame.getClassName().startsWith("jdk.internal.reflect")) break;
            text.append(" < ").append(frame.getMethodName()).append(':').append(frame.isNativeMethod() ? "native" : frame.getLineNumber());
        }
        return text.toString();
    }

    static class Failure extends RuntimeException { Failure() { super("made"); } }
    static class Maker { final Throwable made; Maker() { made = new Failure(); } }

    static int leaf(int kind, int[] array) {
        if (kind == 1) throw new Failure();
        if (kind == 2) System.arraycopy(array, 0, array, 1, 5);
        return 10 / (kind - 3)
            + array[kind == 4 ? 9 : 0];
    }

    static int middle(int kind, int[] array) {
        return 1 + leaf(
            kind,
            kind == 5 ? null : array);
    }

    static int top(int kind) { return middle(0, new int[1]) + middle(kind, new int[1]); }

    public static void traces() {
        for (int round = 0; round < 2; round++) {
            for (int kind = 1; kind <= 5; kind++) {
                try { top(kind); } catch (RuntimeException e) { show("round " + round, trace(e)); }
            }
            for (int i = 0; i < 1100; i++) top(0);
        }
        Throwable early = new Maker().made;
        try { throw early; } catch (Throwable e) { show("taken at construction", trace(e)); }
        show("refilled", trace(early.fillInStackTrace()));
        show("switched off", new Throwable("x", null, true, false) {}.getStackTrace().length);
        Runnable lambda = () -> show("through a lambda", trace(new Throwable()));
        lambda.run();
        show("limit", deep(1500).getStackTrace().length);
        show("top frame", new Throwable().getStackTrace()[0], Thread.currentThread().getStackTrace()[1].getMethodName());
    }

    static Throwable deep(int depth) { return depth == 0 ? new Throwable() : deep(depth - 1); }

    static final StackWalker WALKER = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);
    static class Callee { static Class<?> caller() { return WALKER.getCallerClass(); } static Class<?> own() { return java.lang.invoke.MethodHandles.lookup().lookupClass(); } }
    static class Relay { static Class<?> ask() { return Callee.caller(); } }

    public static void callersOfInlinedMethods() {
        Set<String> seen = new TreeSet<>();
        for (int i = 0; i < 20; i++) seen.add(Relay.ask().getName() + " " + Callee.own().getName());
        show("callers", seen);
    }
}
