import java.util.concurrent.*;
import java.util.concurrent.locks.*;

/** Leaves a thread in each state that a dump can show, and says "ready". */
public class Stuck {
  static final Object LEFT = new Object(), RIGHT = new Object(), QUIET = new Object(), HELD = new Object();
  static final ReentrantLock LOCK = new ReentrantLock();
  static final CountDownLatch HOLDING = new CountDownLatch(3);

  interface Body { void run() throws Exception; }

  static Thread start(String name, Thread.State state, Body body) throws Exception {
    Thread thread = new Thread(() -> {
      try { body.run(); } catch (Exception e) { throw new Error(e); }
    }, "t-" + name);
    thread.setDaemon(true);
    thread.start();
    return await(thread, state);
  }

  static Thread await(Thread thread, Thread.State state) throws Exception {
    while (thread.getState() != state) Thread.sleep(1);
    return thread;
  }

  static void meet() throws Exception {
    HOLDING.countDown();
    HOLDING.await();
  }

  static synchronized void nap() throws Exception {
    Thread.sleep(1_000_000);
  }

  /** A virtual thread cannot leave its carrier while it initializes a class. */
  static class Pinning {
    static { synchronized (Pinning.class) { while (QUIET != null) LockSupport.park(); } }
  }

  public static void main(String[] args) throws Exception {
    start("sleeper", Thread.State.TIMED_WAITING, Stuck::nap);
    start("queuer", Thread.State.BLOCKED, Stuck::nap);
    start("waiter", Thread.State.WAITING, () -> { synchronized (QUIET) { QUIET.wait(); } });
    start("parker", Thread.State.TIMED_WAITING, () -> { while (true) LockSupport.parkNanos(1L << 50); });
    start("notified", Thread.State.WAITING, () -> { synchronized (HELD) { HELD.wait(); } });
    start("notifier", Thread.State.TIMED_WAITING, () -> { synchronized (HELD) { HELD.notify(); Thread.sleep(1_000_000); } });
    Thread a = start("a", Thread.State.WAITING, () -> { synchronized (LEFT) { meet(); synchronized (RIGHT) { } } });
    Thread b = start("b", Thread.State.WAITING, () -> { synchronized (RIGHT) { meet(); LOCK.lock(); } });
    start("c", Thread.State.BLOCKED, () -> { LOCK.lock(); meet(); synchronized (LEFT) { } });
    await(a, Thread.State.BLOCKED);
    while (!LOCK.hasQueuedThreads()) Thread.sleep(1);
    await(b, Thread.State.WAITING);
    if (Runtime.version().feature() >= 21) {
      Runnable task = () -> new Pinning();
      await((Thread) Thread.class.getMethod("startVirtualThread", Runnable.class).invoke(null, task), Thread.State.WAITING);
      Thread.sleep(200);
    }
    System.out.println("ready");
    Thread.sleep(1_000_000);
  }
}
