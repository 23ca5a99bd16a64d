// gc-interval: 503
import static support.Check.*;

import java.lang.invoke.VarHandle;
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.*;
import java.util.concurrent.locks.*;
import support.Check;

/** java.util.concurrent on the VM's threads. */
public class Concurrency {
    public static void main(String[] args) { Check.run(Concurrency.class, args); }

    static int guarded;

    public static void pool() throws Exception {
        ExecutorService pool = Executors.newFixedThreadPool(4);
        AtomicLong atomic = new AtomicLong();
        LongAdder adder = new LongAdder();
        Map<Integer, Integer> counts = new ConcurrentHashMap<>();
        Lock lock = new ReentrantLock();
        CyclicBarrier barrier = new CyclicBarrier(4);
        Callable<Void> task = () -> {
            for (int i = 0; i < 2000; i++) {
                atomic.addAndGet(1L << 32 | i); adder.add(i); counts.merge(i % 50, 1, Integer::sum);
                lock.lock();
                try { guarded++; } finally { lock.unlock(); }
                if (i % 500 == 0) barrier.await();
            }
            return null;
        };
        for (Future<Void> future : pool.invokeAll(Collections.nCopies(4, task))) future.get();
        show("totals", atomic, adder, guarded, new HashSet<>(counts.values()));
        value("failure", () -> pool.submit(() -> 1 / (guarded - guarded)).get());
        Future<?> endless = pool.submit(() -> { new CountDownLatch(1).await(); return null; });
        kind("timeout", () -> endless.get(5, TimeUnit.MILLISECONDS));
        pool.shutdownNow();
        show("terminated", pool.awaitTermination(60, TimeUnit.SECONDS));
    }

    public static void queues() throws Exception {
        for (BlockingQueue<Integer> queue : List.<BlockingQueue<Integer>>of(new ArrayBlockingQueue<>(3), new SynchronousQueue<>())) {
            FutureTask<Void> producer = new FutureTask<>(() -> { for (int i = 0; i < 100; i++) queue.put(i); return null; });
            new Thread(producer).start();
            for (int i = 0; i < 100; i++) add(queue.take());
            total(queue.getClass().getSimpleName());
        }
    }

    static class Fibonacci extends RecursiveTask<Integer> {
        final int n;
        Fibonacci(int n) { this.n = n; }
        @Override protected Integer compute() { if (n < 2) return n; var left = new Fibonacci(n - 1).fork(); return new Fibonacci(n - 2).compute() + left.join(); }
    }

    public static void forkJoin() throws Exception {
        ForkJoinPool pool = new ForkJoinPool(3);
        show("fibonacci", pool.invoke(new Fibonacci(14)));
        show("futures", CompletableFuture.supplyAsync(() -> 6, pool).thenCombine(CompletableFuture.supplyAsync(() -> 7, CompletableFuture.delayedExecutor(5, TimeUnit.MILLISECONDS)), (a, b) -> a * b).get());
    }

    static boolean stop;
    static long spins;
    static volatile int beat;

    /** Lets the loop be compiled, and then sets the plain field that it waits for. */
    static void endsOnPlainField(String name, Runnable loop) throws InterruptedException {
        stop = false;
        spins = 0;
        Thread spinner = new Thread(loop);
        spinner.setDaemon(true);
        spinner.start();
        while (spins < 20_000) Thread.sleep(1);
        stop = true;
        spinner.join(20_000);
        show(name, spinner.isAlive());
    }

    public static void compilerBarriers() throws InterruptedException {
        endsOnPlainField("onSpinWait", () -> { for (; !stop; spins++) Thread.onSpinWait(); });
        endsOnPlainField("volatile store", () -> { for (; !stop; spins++) beat = 1; });
        endsOnPlainField("acquireFence", () -> { for (; !stop; spins++) VarHandle.acquireFence(); });
        endsOnPlainField("releaseFence", () -> { for (; !stop; spins++) VarHandle.releaseFence(); });
        endsOnPlainField("fullFence", () -> { for (; !stop; spins++) VarHandle.fullFence(); });
        AtomicInteger atomic = new AtomicInteger();
        endsOnPlainField("lazySet", () -> { for (; !stop; spins++) atomic.lazySet(1); });
        endsOnPlainField("getOpaque", () -> { for (; !stop; spins++) atomic.getOpaque(); });
    }

    public static void manyThreads() throws InterruptedException {
        InheritableThreadLocal<Integer> inherited = new InheritableThreadLocal<>();
        CountDownLatch allStarted = new CountDownLatch(1);
        AtomicInteger sum = new AtomicInteger();
        ThreadGroup group = new ThreadGroup("many");
        Thread[] threads = new Thread[200];
        for (int i = 0; i < threads.length; i++) {
            inherited.set(i);
            threads[i] = new Thread(group, () -> { try { allStarted.await(); sum.addAndGet(inherited.get()); } catch (InterruptedException e) { throw new AssertionError(e); } });
            threads[i].start();
        }
        show("alive", group.activeCount());
        allStarted.countDown();
        for (Thread thread : threads) thread.join();
        show("ended", group.activeCount(), sum);
        Thread main = Thread.currentThread();
        show("main", main, main.isDaemon(), main.getThreadGroup().getParent().getName(), main.getContextClassLoader().getName());
    }
}
