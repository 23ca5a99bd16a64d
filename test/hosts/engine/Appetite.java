import java.util.*;
import java.util.concurrent.CountDownLatch;

/** Takes memory in the way that its argument names, and says how that ended. */
public class Appetite {
    static void fill(int size) {
        List<byte[]> kept = new LinkedList<>();
        try {
            for (; ; ) kept.add(new byte[size]);
        } catch (OutOfMemoryError e) {
            int count = kept.size();
            kept = null;
            System.out.println(e.getMessage() + (count > (20 << 20) / size ? "" : ", too soon"));
        }
    }

    public static void main(String[] args) throws Exception {
        if (args[0].equals("heap")) for (int size : new int[] {1000, 5 << 20, 1000}) fill(size);
        if (args[0].equals("threads")) {
            CountDownLatch all = new CountDownLatch(600);
            for (int i = 0; i < 600; i++) {
                new Thread(() -> {
                    all.countDown();
                    try { all.await(); } catch (InterruptedException e) { throw new AssertionError(e); }
                }).start();
            }
            all.await();
        }
        System.out.println(System.getProperty("java.vm.info").replace(", sharing", ""));
    }
}
