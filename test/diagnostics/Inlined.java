/** Ends up asleep in hot code, with one lock taken in a small method and one in its caller's caller. */
public class Inlined {
  static final Object LOCK = new Object();

  static synchronized void inner(long milliseconds) throws Exception {
    Thread.sleep(milliseconds);
  }

  static void middle(long milliseconds) throws Exception {
    inner(milliseconds);
  }

  static void outer(long milliseconds) throws Exception {
    synchronized (LOCK) {
      middle(milliseconds);
    }
  }

  public static void main(String[] args) throws Exception {
    for (int i = 0; i < 500; i++) outer(0);
    Thread main = Thread.currentThread();
    new Thread() {
      public void run() {
        while (main.getState() != State.TIMED_WAITING) Thread.yield();
        System.out.println("ready");
      }
    }.start();
    outer(1_000_000);
  }
}
