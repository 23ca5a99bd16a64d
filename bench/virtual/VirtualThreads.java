import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;

/** In one iteration of each nested kernel, virtual threads leave their carriers and come back `SWITCHES` times in all. */
public class VirtualThreads {
    static final int SWITCHES = 20_000;
    static final int PARKED = 100_000;

    static long joinAll(List<Thread> threads) {
        try {
            for (Thread thread : threads) thread.join();
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
        return threads.size();
    }

    /** A token goes round a ring of threads, each of which parks until the token comes. */
    static class Ring implements LongSupplier {
        private final int size;
        private volatile int token;

        Ring(int size) {
            this.size = size;
        }

        public long getAsLong() {
            token = 0;
            List<Thread> threads = new ArrayList<>();
            for (int i = 0; i < size; i++) {
                int place = i;
                threads.add(Thread.ofVirtual().unstarted(() -> pass(place, threads.get((place + 1) % size))));
            }
            threads.forEach(Thread::start);
            return joinAll(threads) + token;
        }

        private void pass(int place, Thread next) {
            for (int turn = place; turn < SWITCHES; turn += size) {
                while (token != turn) LockSupport.park();
                token = turn + 1;
                LockSupport.unpark(next);
            }
        }
    }

    static class Yielding implements LongSupplier {
        private final int size;

        Yielding(int size) {
            this.size = size;
        }

        public long getAsLong() {
            List<Thread> threads = new ArrayList<>();
            for (int i = 0; i < size; i++) {
                threads.add(Thread.ofVirtual().start(() -> {
                    for (int turn = 0; turn < SWITCHES / size; turn++) Thread.yield();
                }));
            }
            return joinAll(threads);
        }
    }

    public static class PingPong extends Ring {
        public PingPong() { super(2); }
    }

    /** So many threads that each one's frames are frozen and thawed at every turn. */
    public static class RingOf500 extends Ring {
        public RingOf500() { super(500); }
    }

    public static class Yield extends Yielding {
        public Yield() { super(2); }
    }

    public static class YieldOf500 extends Yielding {
        public YieldOf500() { super(500); }
    }

    /** Has `PARKED` threads parked at once, and then lets them end. */
    public static void main(String[] args) throws InterruptedException {
        CountDownLatch gate = new CountDownLatch(1);
        List<Thread> threads = new ArrayList<>();
        for (int i = 0; i < PARKED; i++) {
            threads.add(Thread.ofVirtual().start(() -> {
                try {
                    gate.await();
                } catch (InterruptedException e) {
                    throw new AssertionError(e);
                }
            }));
        }
        for (Thread thread : threads) while (thread.getState() != Thread.State.WAITING) Thread.sleep(1);
        gate.countDown();
        System.out.println(joinAll(threads));
    }
}
