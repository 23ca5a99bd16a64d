import java.util.function.LongSupplier;

/** Each nested class calls one native method in a loop. */
public class Natives {
    static final int CALLS = 10_000;

    static {
        System.loadLibrary("natives");
    }

    int field = 3;

    static native void empty();
    native long mix(int a, long b, double c, Object d);
    native int readField();
    static native int first(int[] values);
    static native String greeting();
    native int callBack(int value);

    int twice(int value) {
        return 2 * value;
    }

    public static class EmptyCall implements LongSupplier {
        public long getAsLong() {
            for (int i = 0; i < CALLS; i++) empty();
            return 0;
        }
    }

    public static class Arguments extends Natives implements LongSupplier {
        public long getAsLong() {
            long sum = 0;
            for (int i = 0; i < CALLS; i++) sum = mix(i, sum, 1.5, this);
            return sum;
        }
    }

    public static class FieldAccess extends Natives implements LongSupplier {
        public long getAsLong() {
            long sum = 0;
            for (int i = 0; i < CALLS; i++) sum += readField();
            return sum;
        }
    }

    public static class CriticalArray implements LongSupplier {
        public long getAsLong() {
            int[] values = {7, 8, 9};
            long sum = 0;
            for (int i = 0; i < CALLS; i++) sum += first(values);
            return sum;
        }
    }

    public static class NewString implements LongSupplier {
        public long getAsLong() {
            long sum = 0;
            for (int i = 0; i < CALLS; i++) sum += greeting().length();
            return sum;
        }
    }

    public static class Callback extends Natives implements LongSupplier {
        public long getAsLong() {
            long sum = 0;
            for (int i = 0; i < CALLS; i++) sum += callBack(i);
            return sum;
        }
    }
}
