// java: 25
// flags: -Djdk.virtualThreadScheduler.parallelism=1 -Djdk.virtualThreadScheduler.maxPoolSize=1 -ea:java.lang.VirtualThread -ea:jdk.internal.vm...
// gc-interval: 211
// routine: default
// also: spill
import static java.lang.Thread.State.*;
import static support.Check.*;

import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.locks.LockSupport;
import support.Check;

/** Virtual threads leave their carrier in and for monitors. There is one carrier, so any that kept it would stop the rest. */
public class VirtualMonitors {
    public static void main(String[] args) { Check.run(VirtualMonitors.class, args); }

    /** More than keep their stacks, so that frames are frozen. */
    static final int MANY = 80;

    static Thread start(Action action) {
        return Thread.ofVirtual().start(() -> {
            try {
                action.run();
            } catch (Throwable e) {
                show("uncaught", e);
            }
        });
    }

    static Thread await(Thread thread, Thread.State state) {
        while (thread.getState() != state) Thread.yield();
        return thread;
    }

    static void joinAll(List<Thread> threads) throws InterruptedException {
        for (Thread thread : threads) thread.join();
    }

    public static void ownership() throws Exception {
        Object first = new Object(), second = new Object();
        Thread owner = await(start(() -> {
            synchronized (first) { synchronized (second) { synchronized (first) {
                LockSupport.park();
                show("owner", Thread.holdsLock(first), Thread.holdsLock(second));
            } } }
            show("afterwards", Thread.holdsLock(first), Thread.holdsLock(second));
        }), WAITING);
        System.gc();
        start(() -> {
            show("same carrier", Thread.holdsLock(first));
            attempt("notify", first::notify);
            attempt("wait", first::wait);
        }).join();
        Thread virtual = await(start(() -> { synchronized (first) { owner.join(); } }), BLOCKED);
        Thread platform = await(Thread.ofPlatform().start(() -> { synchronized (second) {} }), BLOCKED);
        virtual.interrupt();
        show("an interrupt does not unblock", virtual.getState());
        LockSupport.unpark(owner);
        owner.join();
        joinAll(List.of(virtual, platform));
    }

    static int counter;
    final int[] cell = {0};

    static void bump() {
        int seen = counter;
        Thread.yield();
        counter = seen + 1;
    }

    static synchronized double inClass(long a, double b, String c) {
        bump();
        return a + b + c.length();
    }

    synchronized int inInstance(int a) {
        int seen = cell[0];
        Thread.yield();
        return (cell[0] = seen + 1) > 0 ? a : 0;
    }

    /** Has values of each kind live, perhaps in registers, while it blocks. */
    double contend(int seed) {
        double sum = 0;
        for (int i = 0; i < 4; i++) {
            long wide = (long) seed << 33;
            float narrow = i * 0.25f;
            int[] fresh = {seed, i};
            synchronized (VirtualMonitors.class) {
                sum += wide + narrow + fresh[0] + fresh[1];
                bump();
            }
            sum += inClass(wide, narrow, "c" + i) + inInstance(seed);
        }
        return sum;
    }

    public static void contention() throws Exception {
        VirtualMonitors shared = new VirtualMonitors();
        double[] sums = new double[MANY];
        List<Thread> threads = new ArrayList<>();
        for (int i = 0; i < MANY; i++) {
            int seed = i;
            Thread.Builder builder = i % 40 == 0 ? Thread.ofPlatform() : Thread.ofVirtual();
            threads.add(builder.start(() -> sums[seed] = shared.contend(seed)));
        }
        joinAll(threads);
        for (double sum : sums) add(sum);
        total("sums");
        show("counts", counter, shared.cell[0]);
    }

    public static void notification() throws Exception {
        Object lock = new Object();
        int[] woken = {0};
        List<Thread> waiters = new ArrayList<>();
        for (int i = 0; i < MANY; i++) {
            long timeout = i % 2 * 1_000_000L;
            waiters.add(await(start(() -> {
                synchronized (lock) {
                    synchronized (lock) { lock.wait(timeout); }
                    if (Thread.holdsLock(lock)) woken[0]++;
                }
            }), timeout == 0 ? WAITING : TIMED_WAITING));
        }
        System.gc();
        synchronized (lock) {
            lock.notify();
            show("one", waiters.get(0).getState(), waiters.get(1).getState());
        }
        waiters.get(0).join();
        start(() -> { synchronized (lock) { lock.notifyAll(); } });
        joinAll(waiters);
        show("all", woken[0]);
    }

    public static void timeouts() throws Exception {
        Object lock = new Object();
        CountDownLatch holding = new CountDownLatch(1);
        start(() -> { synchronized (lock) { lock.wait(2); show("alone", Thread.holdsLock(lock)); } }).join();
        Thread waiter = start(() -> {
            synchronized (lock) {
                while (holding.getCount() > 0) lock.wait(1);
                show("after the holder", Thread.holdsLock(lock));
            }
        });
        await(waiter, TIMED_WAITING);
        synchronized (lock) {
            holding.countDown();
            await(waiter, BLOCKED);
        }
        waiter.join();
    }

    public static void interrupts() throws Exception {
        Object lock = new Object();
        Action waiting = () -> {
            synchronized (lock) {
                try {
                    lock.wait();
                    show("returned", Thread.interrupted());
                } catch (InterruptedException e) {
                    show("thrown", e, e.getStackTrace()[0].getMethodName(), Thread.interrupted(), Thread.holdsLock(lock));
                }
            }
        };
        start(() -> { Thread.currentThread().interrupt(); waiting.run(); }).join();
        Thread interrupted = await(start(waiting), WAITING);
        synchronized (lock) {
            interrupted.interrupt();
            await(interrupted, BLOCKED);
        }
        interrupted.join();
        Thread notified = await(start(waiting), WAITING);
        synchronized (lock) {
            lock.notify();
            notified.interrupt();
        }
        notified.join();
    }

    static final Object GATE = new Object();

    static class Initializing {
        static { synchronized (GATE) { counter = -1; } }
    }

    /** The pinned thread has the only carrier, so a release must wake it though an unmounted thread came first. */
    public static void pinnedBehindUnmounted() throws Exception {
        List<Thread> threads = new ArrayList<>();
        synchronized (GATE) {
            threads.add(await(start(() -> { synchronized (GATE) {} }), BLOCKED));
            threads.add(await(start(Initializing::new), BLOCKED));
        }
        joinAll(threads);
        show("initialized", counter);
    }

    public static void unwinding() throws Exception {
        Object lock = new Object();
        Thread thrower = await(start(() -> { synchronized (lock) { LockSupport.park(); throw new IllegalStateException(); } }), WAITING);
        Thread next = await(start(() -> { synchronized (lock) { thrower.join(); show("released", true); } }), BLOCKED);
        LockSupport.unpark(thrower);
        next.join();
    }
}
