// gc-interval: 503
import static support.Check.*;

import java.util.*;
import java.util.concurrent.locks.LockSupport;
import support.Check;

/** Monitors, wait and notify, interrupts, parking and thread states. */
public class Monitors {
    public static void main(String[] args) { Check.run(Monitors.class, args); }

    static Thread start(Action body) {
        Thread thread = new Thread(() -> { try { body.run(); } catch (Throwable e) { show("thread ended with", e); } });
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    static Thread.State await(Thread thread, Thread.State state) throws InterruptedException {
        for (int waits = 0; thread.getState() != state && waits < 10_000; waits++) Thread.sleep(1);
        return thread.getState();
    }

    static int counter;

    static synchronized void increment(int i) { int seen = counter; if (i % 500 == 0) Thread.yield(); counter = seen + 1; }

    public static void exclusion() throws InterruptedException {
        List<Thread> threads = new ArrayList<>();
        for (int t = 0; t < 4; t++) {
            threads.add(start(() -> { for (int i = 0; i < 3000; i++) { increment(i); synchronized (Monitors.class) { increment(i + 1); counter++; } } }));
        }
        for (Thread thread : threads) thread.join();
        show("counter", counter);
    }

    static int nest(Object lock, int depth) { synchronized (lock) { return depth == 0 ? lock.hashCode() : nest(lock, depth - 1); } }

    public static void ownership() throws InterruptedException {
        Object lock = new Object();
        show("deep re-entry", nest(lock, 1000) == lock.hashCode(), Thread.holdsLock(lock));
        attempt("wait", lock::wait);
        attempt("notify", lock::notify);
        synchronized (lock) {
            attempt("negative timeout", () -> lock.wait(-1));
            attempt("timed out", () -> lock.wait(2));
            start(() -> attempt("another thread's", lock::notifyAll)).join();
        }
        kind("holdsLock(null)", () -> Thread.holdsLock(null));
    }

    public static void waitReleasesEveryLevel() throws InterruptedException {
        for (boolean interrupt : new boolean[] {false, true}) {
            Object lock = new Object();
            Thread waiter = start(() -> {
                synchronized (lock) {
                    synchronized (lock) {
                        try { lock.wait(); } catch (InterruptedException e) { show("interrupted", e, Thread.currentThread().isInterrupted()); }
                    }
                    show("outer level", Thread.holdsLock(lock));
                }
                show("released", Thread.holdsLock(lock));
            });
            await(waiter, Thread.State.WAITING);
            synchronized (lock) {
                if (interrupt) waiter.interrupt(); else lock.notify();
                show("needs the lock back", await(waiter, Thread.State.BLOCKED));
            }
            waiter.join();
        }
    }

    static int woken;

    public static void notifyWakesOne() throws InterruptedException {
        Object lock = new Object();
        List<Thread> waiters = new ArrayList<>();
        for (int i = 0; i < 3; i++) waiters.add(start(() -> { synchronized (lock) { lock.wait(); woken++; } }));
        for (Thread waiter : waiters) await(waiter, Thread.State.WAITING);
        synchronized (lock) { lock.notify(); }
        for (boolean done = false; !done; Thread.sleep(10)) synchronized (lock) { done = woken > 0; }
        synchronized (lock) { show("notify", woken); lock.notifyAll(); }
        for (Thread waiter : waiters) waiter.join();
        show("notifyAll", woken);
    }

    public static void interrupts() throws InterruptedException {
        Thread self = Thread.currentThread();
        self.interrupt();
        attempt("sleep", () -> Thread.sleep(60_000));
        show("cleared by sleep", self.isInterrupted());
        self.interrupt();
        attempt("wait", () -> { synchronized (self) { self.wait(); } });
        show("cleared by wait", self.isInterrupted());
        self.interrupt();
        LockSupport.park();
        LockSupport.park();
        show("kept by park", Thread.interrupted(), Thread.interrupted());
        attempt("negative sleep", () -> Thread.sleep(-1));
        LockSupport.unpark(self);
        LockSupport.park();
        LockSupport.parkNanos(1_000_000);
        LockSupport.parkUntil(System.currentTimeMillis() + 2);
        long start = System.nanoTime();
        Thread.sleep(20);
        show("slept long enough", System.nanoTime() - start >= 19_000_000);
    }

    public static void states() throws InterruptedException {
        Object lock = new Object();
        show("new and running", new Thread().getState(), Thread.currentThread().getState());
        Action[] timed = {() -> Thread.sleep(Long.MAX_VALUE), () -> { synchronized (lock) { lock.wait(600_000); } }, () -> { while (!Thread.interrupted()) LockSupport.parkNanos(Long.MAX_VALUE); }};
        Action[] untimed = {() -> Thread.currentThread().join(), () -> { while (!Thread.interrupted()) LockSupport.park(); }};
        for (Action[] actions : List.of(timed, untimed)) for (Action action : actions) {
            Thread thread = start(action);
            show("state", await(thread, actions == timed ? Thread.State.TIMED_WAITING : Thread.State.WAITING), thread.isAlive(), thread.getStackTrace()[0].getMethodName());
            thread.interrupt();
            thread.join();
            show("afterwards", thread.getState(), thread.isAlive(), thread.getStackTrace().length);
        }
        Thread blocked;
        synchronized (lock) {
            blocked = start(() -> { synchronized (lock) { show("entered", Thread.interrupted()); } });
            await(blocked, Thread.State.BLOCKED);
            blocked.interrupt();
            Thread.sleep(5);
            show("an interrupt does not unblock", blocked.getState());
        }
        blocked.join();
        attempt("started twice", blocked::start);
    }

    static volatile int turn;

    static int recurse(int depth) { return turn == 7 || depth == 0 ? 1 : recurse(depth - 1) + recurse(depth - 1); }

    public static void spinningDoesNotStarve() throws InterruptedException {
        Thread other = start(() -> { for (int mine = 1; mine < 6; mine += 2) { while (turn != mine) {} turn++; } recurse(200); });
        for (int mine = 0; mine <= 6; mine += 2) { while (turn != mine) {} if (mine == 6) Thread.sleep(5); turn++; }
        other.join();
        show("turns", turn);
    }
}
