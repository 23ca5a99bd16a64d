/** Spends its time in known places: a loop below a small method, a native method, the collector and a second thread. */
public class Busy {
  static int sink;
  static Object kept;

  static int loop(int x) {
    for (int i = 0; i < 2000; i++) x = x * 31 + i;
    return x;
  }

  static int small(int x) {
    return loop(x) + 1;
  }

  static void work() {
    for (long end = System.nanoTime() + 300_000_000; System.nanoTime() < end; ) sink = small(sink);
  }

  static void fail() {
    for (int i = 0; i < 2_000; i++) {
      try {
        throw new IllegalStateException();
      } catch (IllegalStateException e) {
        kept = e;
      }
    }
  }

  public static void main(String[] args) throws Exception {
    Thread worker = new Thread(Busy::work, "worker");
    worker.start();
    worker.join();
    fail();
    System.gc();
    Thread.sleep(50);
    System.exit(5);
  }
}
