import java.io.*;
import java.lang.management.ManagementFactory;
import java.net.*;
import java.nio.channels.Selector;
import java.time.Instant;
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.*;

/** The parts of the tests of -XX:ScheduleSeed, by name. It has no lambdas, whose linking is slow with no snapshot. */
public class Seeded {
  public static void main(String[] args) throws Exception {
    for (String part : args) Seeded.class.getDeclaredMethod(part).invoke(null);
  }

  abstract static class Task extends Thread {
    abstract void work() throws Exception;

    @Override
    public void run() {
      try {
        work();
      } catch (Exception e) {
        throw new Error(e);
      }
    }
  }

  static void runAll(Thread... threads) throws Exception {
    for (Thread thread : threads) thread.start();
    for (Thread thread : threads) thread.join();
  }

  static final StringBuffer TRACE = new StringBuffer();

  static Thread tracer(char letter) {
    return new Task() {
      void work() throws Exception {
        for (int i = 0; i < 300; i++) {
          TRACE.append(letter);
          if (i % 100 == 99) Thread.sleep(1);
        }
      }
    };
  }

  /** Prints all that would differ between two ordinary runs, while other threads read and write. */
  static void chance() throws Exception {
    Thread reader = new Task() {
      void work() throws Exception {
        for (int c; (c = System.in.read()) >= 0; ) TRACE.append((char) c);
      }
    };
    runAll(tracer('a'), reader, tracer('b'), tracer('c'));
    System.out.println(TRACE);
    System.out.println(List.of(System.nanoTime(), System.currentTimeMillis(), Instant.now().getNano(), new Random().nextInt(),
        ThreadLocalRandom.current().nextInt(), new Object().hashCode(), Set.of(1, 2, 3, 4, 5, 6, 7, 8)));
  }

  static int first;
  static long second;
  static Object third;
  int fourth;
  final int[] fifth = new int[1];
  final Object[] sixth = new Object[1];
  byte seventh;

  /** Prints how many of seven stores in a row another thread has ever seen done. */
  static void gaps() throws Exception {
    Set<Integer> seen = new TreeSet<>();
    for (int round = 0; round < 200; round++) {
      Seeded shared = new Seeded();
      first = 0;
      second = 0;
      third = null;
      Thread writer = new Task() {
        void work() {
          Seeded s = shared;
          int[] ints = s.fifth;
          Object[] objects = s.sixth;
          first = 1;
          second = 1;
          third = s;
          s.fourth = 1;
          ints[0] = 1;
          objects[0] = s;
          s.seventh = 1;
        }
      };
      writer.start();
      int mask = 0;
      while (mask < 1 << 7)
        mask |= 1 << (first == 0 ? 0 : second == 0 ? 1 : third == null ? 2 : shared.fourth == 0 ? 3
            : shared.fifth[0] == 0 ? 4 : shared.sixth[0] == null ? 5 : shared.seventh == 0 ? 6 : 7);
      for (int stores = 0; stores <= 7; stores++) if ((mask & 1 << stores) != 0) seen.add(stores);
      writer.join();
    }
    System.out.println(seen);
  }

  static int guarded;

  /** Correct code stays correct, with collections between any two instructions. */
  static void sound() throws Exception {
    AtomicInteger atomic = new AtomicInteger();
    Lock lock = new ReentrantLock();
    Map<Integer, long[]> map = new ConcurrentHashMap<>();
    int[] locked = new int[1];
    Thread[] threads = new Thread[4];
    for (int t = 0; t < threads.length; t++)
      threads[t] = new Task() {
        void work() {
          for (int i = 0; i < 250; i++) {
            map.put(atomic.incrementAndGet(), new long[i]);
            synchronized (Seeded.class) {
              guarded++;
            }
            lock.lock();
            locked[0]++;
            lock.unlock();
          }
        }
      };
    runAll(threads);
    System.out.println(List.of(atomic, map.size(), guarded, locked[0]));
  }

  static long mark;

  static long hours() {
    long start = mark;
    mark = System.nanoTime();
    return TimeUnit.NANOSECONDS.toHours(mark - start);
  }

  /** Prints the hours that each kind of wait takes. */
  static void time() throws Exception {
    long hour = 3_600_000;
    hours();
    Thread.sleep(hour);
    long slept = hours();
    synchronized (TRACE) {
      TRACE.wait(2 * hour);
    }
    long waited = hours();
    LockSupport.parkUntil(System.currentTimeMillis() + 3 * hour + 1);
    long parked = hours();
    for (long end = System.nanoTime() + 5_000_000; System.nanoTime() < end; ) {}
    System.out.println(List.of(slept, waited, parked, ManagementFactory.getRuntimeMXBean().getUptime() / hour));
  }

  static void sockets() throws Exception {
    try (Selector selector = Selector.open(); ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      Thread echo = new Task() {
        void work() throws Exception {
          try (Socket peer = server.accept()) {
            peer.getOutputStream().write(peer.getInputStream().read() + 1);
          }
        }
      };
      echo.start();
      try (Socket client = new Socket(server.getInetAddress(), server.getLocalPort())) {
        client.getOutputStream().write(41);
        System.out.println(List.of(client.getInputStream().read(), selector.selectNow(), selector.select(2)));
      }
    }
  }

  static void forgotten() throws Exception {
    new CountDownLatch(1).await();
  }

  /** Two threads deadlock, while this one stays busy for good. */
  static void busy() throws Exception {
    CyclicBarrier both = new CyclicBarrier(2);
    Lock[] locks = {new ReentrantLock(), new ReentrantLock()};
    for (int own : new int[] {0, 1})
      new Task() {
        void work() throws Exception {
          locks[own].lock();
          both.await();
          locks[1 - own].lock();
        }
      }.start();
    while (true) Thread.sleep(100);
  }

  static void echo() throws Exception {
    if (System.in.read() != 'y') System.exit(4);
  }
}
