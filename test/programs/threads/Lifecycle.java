// gc-interval: 20
import static support.Check.*;

import java.util.*;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import support.Check;

/** How threads begin and end, and what one thread can do to another. */
@SuppressWarnings({"deprecation", "removal"})
public class Lifecycle {
    public static void main(String[] args) { Check.run(Lifecycle.class, args); }

    private static Thread start(String name, Action body) {
        Thread thread = new Thread(() -> kind(name, body), name);
        thread.start();
        return thread;
    }

    private static void await(Thread thread, Thread.State state) {
        while (thread.getState() != state) Thread.yield();
    }

    public static void groups() throws Throwable {
        Thread main = Thread.currentThread();
        ThreadGroup system = main.getThreadGroup().getParent();
        show("main", main, main.getId(), main.isDaemon(), main.isAlive(), system.getName(), system.getParent());
        show("context loader", main.getContextClassLoader() == ClassLoader.getSystemClassLoader());
        TreeMap<String, String> known = new TreeMap<>();
        for (Thread thread : Thread.getAllStackTraces().keySet()) known.put(thread.getName(), thread + " " + thread.isDaemon());
        // From Java 21 on, the text has the thread's id, which on HotSpot depends on the number of its compilers.
        known.replaceAll((name, text) -> text.replaceAll("#\\d+,", ""));
        show("the VM's own", known.get("Reference Handler"), known.get("Finalizer"), known.get("Common-Cleaner"));

        ThreadGroup group = new ThreadGroup("workers");
        Thread worker = new Thread(group, LockSupport::park, "worker");
        worker.setPriority(3);
        show("new", worker.getState(), worker.isAlive(), group.activeCount(), worker.getStackTrace().length);
        worker.start();
        await(worker, Thread.State.WAITING);
        worker.setName("renamed");
        worker.setPriority(7);
        show("started", worker.toString().replace("#" + worker.getId(), "#"), worker.isAlive(), group.activeCount());
        kind("started twice", worker::start);
        LockSupport.unpark(worker);
        worker.join();
        show("ended", worker.getState(), worker.isAlive(), worker.getThreadGroup(), group.activeCount(), worker.getStackTrace().length);
        worker.interrupt();
        show("interrupted when dead", worker.isInterrupted());
    }

    public static void shortSleeps() throws Throwable {
        for (int nanoseconds : new int[] {1, 300_000, 999_999}) {
            long start = System.nanoTime();
            Thread.sleep(1, nanoseconds);
            show("slept long enough", System.nanoTime() - start >= 1_000_000 + nanoseconds);
        }
        Thread.currentThread().interrupt();
        attempt("interrupted", () -> Thread.sleep(0, 1));
        attempt("too many nanoseconds", () -> Thread.sleep(0, 1_000_000));
    }

    public static void uncaught() throws Throwable {
        Thread thread = new Thread(() -> { throw new IllegalStateException("first"); });
        thread.setUncaughtExceptionHandler((where, what) -> {
            show("handler", what, where.isAlive(), where == Thread.currentThread());
            throw new IllegalArgumentException("second");
        });
        thread.start();
        thread.join();
        show("after both", thread.getState());
    }

    public static void traces() throws Throwable {
        Object lock = new Object();
        Thread sleeper = new Thread() {
            @Override public void run() {
                synchronized (lock) {
                    try { lock.wait(); } catch (InterruptedException e) { show("woken", e); }
                }
            }
        };
        sleeper.start();
        await(sleeper, Thread.State.WAITING);
        for (StackTraceElement element : sleeper.getStackTrace()) show("frame", element);
        show("in the map", Arrays.equals(Thread.getAllStackTraces().get(sleeper), sleeper.getStackTrace()));
        sleeper.interrupt();
        sleeper.join();
    }

    public static void notifiedThenInterrupted() throws Throwable {
        Object lock = new Object();
        Thread waiter = start("wait", () -> {
            synchronized (lock) { lock.wait(); }
            show("still interrupted", Thread.interrupted());
        });
        await(waiter, Thread.State.WAITING);
        synchronized (lock) {
            lock.notify();
            waiter.interrupt();
        }
        waiter.join();
        attempt("negative sleep", () -> Thread.sleep(-1));
        attempt("negative wait", () -> lock.wait(-1));
        kind("holdsLock(null)", () -> Thread.holdsLock(null));
    }

    /** Java 21's `stop`, `suspend` and `resume` only throw, and 25 lacks the last two. */
    private static final boolean CAN_STOP = Runtime.version().feature() == 17;

    private static void call(Thread thread, String name) throws Exception { Thread.class.getMethod(name).invoke(thread); }

    public static void stopping() throws Throwable {
        if (!CAN_STOP) {
            kind("stop", Thread.currentThread()::stop);
            return;
        }
        Object lock = new Object();
        CountDownLatch spinning = new CountDownLatch(1);
        AtomicLong turns = new AtomicLong();
        Thread spinner = start("spinning", () -> {
            synchronized (lock) {
                for (spinning.countDown(); ; ) turns.incrementAndGet();
            }
        });
        spinning.await();
        while (turns.get() < 1000) Thread.yield();
        spinner.stop();
        spinner.join();
        synchronized (lock) { show("its lock is free"); }

        Thread sleeper = start("sleeping", () -> Thread.sleep(Long.MAX_VALUE));
        await(sleeper, Thread.State.TIMED_WAITING);
        sleeper.stop();
        sleeper.join();
        start("itself", () -> Thread.currentThread().stop()).join();
    }

    public static void suspending() throws Throwable {
        if (!CAN_STOP) return;
        AtomicLong turns = new AtomicLong();
        Thread counter = start("counting", () -> { while (!Thread.interrupted()) turns.incrementAndGet(); });
        while (turns.get() == 0) Thread.yield();
        call(counter, "suspend");
        long before = turns.get();
        Thread.sleep(20);
        show("stands still", turns.get() == before);
        call(counter, "resume");
        while (turns.get() == before) Thread.yield();
        counter.interrupt();
        counter.join();
    }
}
