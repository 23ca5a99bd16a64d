import java.io.File;
import java.io.FilePermission;
import java.lang.ref.Cleaner;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.*;
import java.util.concurrent.*;

/** Prints what a VM takes from its process. */
public class Fresh {
  static final CountDownLatch FINALIZED = new CountDownLatch(1);

  @Override
  @SuppressWarnings("deprecation")
  protected void finalize() {
    FINALIZED.countDown();
  }

  static Thread threadOfLostTimer() throws Exception {
    var thread = new CompletableFuture<Thread>();
    new Timer().schedule(new TimerTask() {
      @Override
      public void run() {
        thread.complete(Thread.currentThread());
      }
    }, 0);
    return thread.join();
  }

  public static void main(String[] args) throws Exception {
    System.setProperty("java.util.concurrent.ForkJoinPool.common.parallelism", "7");
    System.setProperty("java.util.Arrays.useLegacyMergeSort", "true");
    if (args[0].equals("seeds")) {
      System.out.println(new Random().nextLong());
      System.out.println(ThreadLocalRandom.current().nextLong());
      System.out.println(new SplittableRandom().nextLong());
      System.out.println(Math.random());
      System.out.println(UUID.randomUUID());
      System.out.println(Set.copyOf(java.util.stream.IntStream.range(0, 100_000).map(i -> 2 * i).boxed().toList()).iterator().next());
      System.out.println(System.currentTimeMillis());
      return;
    }
    for (String name : args) System.out.println(name + "=" + System.getProperty(name));
    System.out.println(System.getenv("FLAVOUR"));
    System.out.println(new File("x").getAbsolutePath() + " " + Path.of("x").toAbsolutePath());
    System.out.println(Files.readString(Path.of("note.txt")));
    System.out.println(new FilePermission("x", "read").getName());
    System.out.println(File.createTempFile("fresh", null).getParent());
    System.out.println(Locale.getDefault() + " " + Charset.defaultCharset() + " " + TimeZone.getDefault().getID());
    System.out.println(Integer.valueOf(500) == Integer.valueOf(500));
    System.out.println(ClassLoader.getSystemResource("cortado/Rehearsal.class"));
    try {
      System.loadLibrary("absent");
    } catch (UnsatisfiedLinkError e) {
      System.out.println(e.getMessage());
    }
    try {
      ByteBuffer.allocateDirect(100 << 20);
    } catch (OutOfMemoryError e) {
      System.out.println("direct memory follows -Xmx");
    }

    var queue = new ReferenceQueue<Object>();
    var weak = new WeakReference<>(new Object(), queue);
    var cleaned = new CountDownLatch(1);
    Cleaner.create().register(new Object(), cleaned::countDown);
    new Fresh();
    System.gc();
    System.out.println(queue.remove() == weak);
    cleaned.await();
    FINALIZED.await();
    // The library's own cleaner ends the thread of a timer that is lost.
    for (int i = 0; i < 3; i++) {
      var timerThread = threadOfLostTimer();
      while (timerThread.isAlive()) {
        System.gc();
        timerThread.join(20);
      }
    }
    var threads = new ArrayList<>(Thread.getAllStackTraces().keySet());
    threads.add(new Thread("unstarted"));
    System.out.println(threads.stream().map(Thread::getId).distinct().count() == threads.size());
    // The legacy sort compares in an order of its own.
    Arrays.sort(new Integer[] {3, 1, 2}, (a, b) -> {
      System.out.println(a + " against " + b);
      return a - b;
    });
    System.out.println(new java.math.BigDecimal("7.7").pow(9000).precision());
    System.out.println(ForkJoinPool.getCommonPoolParallelism());
    System.out.println(Thread.currentThread().getName() + " " + Thread.currentThread().getId() + " " + new Thread().getName());
  }
}
