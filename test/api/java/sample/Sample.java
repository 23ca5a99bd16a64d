package sample;

import java.io.IOException;
import java.sql.*;
import java.util.*;
import java.util.concurrent.*;
import java.util.function.*;

public class Sample {
  public static final String CONSTANT = "constant";
  public static byte small = -1;
  public static Object shared;
  public long count;
  public char letter = 'x';
  public final int fixed = 7;
  private int secret;

  public enum Colour { RED, GREEN }

  public interface Shape {
    double area();
    String name();
    default String describe() { return name() + " " + area(); }
  }

  public interface Filler { int fill(byte[] buffer) throws IOException; }
  public interface Later { CompletableFuture<String> get(); }
  public interface Mixed { String mix(boolean z, byte b, char c, short s, int i, long j, float f, double d, String t); }
  interface Hidden { int get(); }

  public static class Broken { static { if (true) throw new IllegalStateException("broken"); } public static void use() {} }
  public static class Chain { public String then(String next) { return next; } }

  public static boolean z(boolean x) { return x; }
  public static byte b(byte x) { return x; }
  public static char c(char x) { return x; }
  public static short s(short x) { return x; }
  public static int i(int x) { return x; }
  public static long j(long x) { return x; }
  public static float f(float x) { return x; }
  public static double d(double x) { return x; }
  public static Object same(Object x) { return x; }
  public static boolean isSame(Object a, Object b) { return a == b; }
  public static boolean isSameShape(Shape a, Shape b) { return a == b; }
  public static String classOf(Object x) { return x.getClass().getSimpleName(); }
  public static boolean[] flip(boolean[] x) { for (int i = 0; i < x.length; i++) x[i] = !x[i]; return x; }
  public static String deep(int[][] x) { return Arrays.deepToString(x); }
  public static int smallPlusOne() { return small + 1; }

  public static String describe(Shape shape) { return shape.describe(); }
  public static int hidden(Hidden hidden) { return hidden.get(); }
  public static CompletableFuture<String> later(Later later) { return later.get(); }
  public static String mix(Mixed m) { return m.mix(true, (byte) -1, 'é', (short) -2, 3, 1L << 60, 0.5f, 0.1, "t"); }
  public static String fill(Filler filler) throws IOException {
    byte[] buffer = new byte[4];
    return new String(buffer, 0, filler.fill(buffer));
  }
  public static Object get(Supplier<?> supplier) { return supplier.get(); }
  public static Object getOnThread(Callable<?> task) throws Exception {
    FutureTask<?> future = new FutureTask<>(task);
    new Thread(future, "other").start();
    return future.get();
  }
  public static Object locked(Object lock, Supplier<?> supplier) { synchronized (lock) { return supplier.get(); } }
  public static String caught(Runnable task) {
    try { task.run(); return "nothing"; } catch (RuntimeException e) { return e.toString(); }
  }
  public static int sumOnThreads(int threads, IntUnaryOperator f) throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    List<Callable<Integer>> tasks = new ArrayList<>();
    for (int i = 0; i < 4 * threads; i++) { int n = i; tasks.add(() -> f.applyAsInt(n)); }
    int sum = 0;
    for (Future<Integer> result : pool.invokeAll(tasks)) sum += result.get();
    pool.shutdown();
    return sum;
  }

  public static void fail() throws IOException { throw new IOException("outer", new ArithmeticException("inner")); }
  public static void failInCircle() {
    RuntimeException first = new RuntimeException("first");
    first.initCause(new RuntimeException("second", first));
    throw first;
  }
  public static void failMutely() { throw new Error("plain") { public String getMessage() { throw new Error(); } }; }
  public static int recurse(int n) { return recurse(n + 1) + 1; }
  public static void spin() { for (;;) {} }
  public static void waitUninterruptibly(Semaphore semaphore) { semaphore.acquireUninterruptibly(); }

  /** `DriverManager` finds it as a service, and shows it only to callers whose loader can see it. */
  public static class SampleDriver implements Driver {
    static { try { DriverManager.registerDriver(new SampleDriver()); } catch (SQLException e) { throw new Error(e); } }
    public boolean acceptsURL(String url) { return url.startsWith("jdbc:sample:"); }
    public Connection connect(String url, Properties info) { return null; }
    public DriverPropertyInfo[] getPropertyInfo(String url, Properties info) { return null; }
    public int getMajorVersion() { return 42; }
    public int getMinorVersion() { return 0; }
    public boolean jdbcCompliant() { return false; }
    public java.util.logging.Logger getParentLogger() { return null; }
  }

  public static void main(String[] args) throws Exception {
    switch (args[0]) {
      case "show" -> {
        System.out.println(String.join("|", args) + " " + System.getProperty("colour") + " " + System.getenv("ONLY"));
        System.err.println(java.nio.file.Files.readString(java.nio.file.Path.of("note.txt")));
      }
      case "copy" -> { System.in.transferTo(System.out); System.out.flush(); }
      case "exit" -> System.exit(7);
      case "spin" -> { System.out.println("spinning"); spin(); }
      default -> fail();
    }
  }
}
