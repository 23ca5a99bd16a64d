import java.util.function.IntSupplier;

/** Programs whose locals are known. A test finds a line by the word in its comment. */
public class Known {
    int field = 11;

    static void kinds(boolean flag, char letter, long big, float ratio, double real, String text, int[] numbers) {
        int negative = -7;
        Object nothing = null;
        double odd = real / 0;
        synchronized (numbers) {
            negative *= numbers.length;
            numbers[0] = negative; // kinds
        }
    }

    static int leaf(int n) {
        int twice = 2 * n;
        return twice + 1; // leaf
    }

    static int loop(int count) {
        int total = 0;
        for (int i = 0; i < count; i++) {
            total += leaf(i); // loop
        }
        return total;
    }

    static int late(int i) {
        int seen = i;
        if (i % 500 == 499) {
            Late.value += seen; // late
        }
        return seen;
    }

    static class Late {
        static int value;
    }

    int accessor() {
        return field;
    }

    static void empty() {}

    static int fail(int n) {
        return 10 / n;
    }

    static int recorded(int n) {
        int result = leaf(n);
        try {
            fail(0);
        } catch (ArithmeticException e) {
            result++;
        }
        return result;
    }

    static int wide(int a, int b, int c, int d, int e, int f, int g, long h) {
        return throughC("from C", a + b + c + d + e + f + g + (int) h);
    }

    static native int throughC(String text, int n);

    static int calledBack(int n) {
        return n + 1;
    }

    static int fresh(int n) {
        int[] pair = {n, n + 1};
        return pair[0] + pair[1]; // fresh
    }

    static void hostile(String text) {
        System.out.println("</script><img src=x onerror=alert(1)>".length());
    }

    public static void main(String[] args) throws Exception {
        switch (args[0]) {
            case "kinds" -> kinds(true, 'q', Long.MIN_VALUE + 1, 0.1f, -2.5, "h\u00e9\n", new int[] {1, 2, 3});
            case "loop" -> loop(40_000);
            case "late" -> {
                for (int i = 0; i < 2000; i++) late(i);
            }
            case "frameless" -> {
                for (int i = 0; i < 5; i++) {
                    new Known().accessor();
                    empty();
                }
            }
            case "recorded" -> recorded(4);
            case "fresh" -> fresh(20);
            case "jni" -> {
                System.loadLibrary("known");
                for (int i = 3000; i >= 0; i--) wide(1, 2, 3, 4, 5, 6, 7, 8 + i);
            }
            case "thread" -> {
                IntSupplier task = () -> leaf(21);
                Thread worker = new Thread(task::getAsInt, "worker\033[2J");
                worker.start();
                worker.join();
            }
            default -> {
                System.out.println("the program's own output");
                hostile("\033[31m\u009b\u202e</td><script>document.title='taken'</script>");
            }
        }
    }
}
