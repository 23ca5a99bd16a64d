// java: 21 25
// flags: --add-exports=java.base/jdk.internal.vm=ALL-UNNAMED -ea:java.lang.VirtualThread -ea:jdk.internal.vm... -Djdk.tracePinnedThreads=short
// gc-interval: 401
// routine: default
// also: zero
import static support.Check.*;

import java.io.*;
import java.lang.invoke.MethodHandles;
import java.lang.ref.WeakReference;
import java.net.*;
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.locks.LockSupport;
import java.util.function.*;
import jdk.internal.vm.Continuation;
import jdk.internal.vm.ContinuationScope;
import support.Check;
import support.Wine;

/** Virtual threads, and the continuations that they run on. */
public class VirtualThreads {
    static { Wine.prepare(); }

    public static void main(String[] args) { Check.run(VirtualThreads.class, args); }

    /** More than keep their stacks, so that frames are frozen. */
    static final int MANY = 80;
    static final ContinuationScope OUTER = new ContinuationScope("outer"), INNER = new ContinuationScope("inner");

    static <T> Future<T> start(Callable<T> task) {
        FutureTask<T> future = new FutureTask<>(task);
        Thread.ofVirtual().start(future);
        return future;
    }

    static void await(Thread thread, Thread.State state) {
        while (thread.getState() != state) Thread.yield();
    }

    static List<String> names(StackTraceElement[] trace, int limit) {
        return Arrays.stream(trace).limit(limit).map(frame -> frame.getClassName() + "." + frame.getMethodName()).toList();
    }

    /** Runs the tasks as continuations of `OUTER`, in turn, and calls `between` after each round. */
    static void interleave(int count, IntFunction<Runnable> tasks, IntConsumer between) {
        List<Continuation> all = new ArrayList<>();
        for (int i = 0; i < count; i++) all.add(new Continuation(OUTER, tasks.apply(i)));
        for (int round = 0; !all.isEmpty(); round++) {
            all.forEach(Continuation::run);
            all.removeIf(Continuation::isDone);
            between.accept(round);
        }
    }

    static void pause() { Continuation.yield(OUTER); }

    /** Has values of each kind live across the pause, and more arguments than there are registers. */
    static double mix(int depth, long a, float b, double c, String d, int[] e, Object f, long g, int h, String i, Runnable pause) {
        StringBuilder local = new StringBuilder(d);
        if (depth == 0) pause.run();
        double below = depth == 0 ? 0 : a + mix(depth - 1, a * 3, b + 1, c / 2, i, e, local, g - 1, h ^ depth, d, pause);
        return below + a + b + c + local.length() + e[0]++ + f.toString().length() + g + h + i.length();
    }

    static double mixAt(int seed, int rounds, Runnable pause) {
        double sum = 0;
        for (int i = 0; i < rounds; i++) sum += mix((seed + i) % 4, seed, i, 0.5, "s" + seed, new int[] {i}, "f", 1L << 40, i, "i", pause);
        return sum;
    }

    public static void identity() throws Exception {
        ThreadLocal<String> local = ThreadLocal.withInitial(() -> "fresh");
        local.set("main");
        Thread thread = Thread.ofVirtual().name("first").unstarted(() -> {
            Thread self = Thread.currentThread();
            String before = local.get();
            local.set("own");
            LockSupport.park();
            show("inside", self.getClass().getName(), self.isVirtual(), self == Thread.currentThread(), before, local.get());
            show("carrier", self.toString().contains("/runnable@ForkJoinPool-1-worker-"));
        });
        show("new", thread.getState());
        thread.start();
        await(thread, Thread.State.WAITING);
        show("parked", thread.toString().endsWith("first]/waiting"), thread.isAlive());
        LockSupport.unpark(thread);
        thread.join();
        show("ended", thread.getState(), local.get());
    }

    public static void framesOfThreads() throws Exception {
        List<Future<Double>> results = new ArrayList<>();
        for (int i = 0; i < MANY; i++) {
            int seed = i;
            results.add(start(() -> {
                Thread self = Thread.currentThread();
                return mixAt(seed, 6, () -> {
                    Thread.yield();
                    if (Thread.currentThread() != self) throw new AssertionError("another thread");
                });
            }));
        }
        for (Future<Double> result : results) add(result.get());
        total("sums");
    }

    public static void framesOfContinuations() {
        interleave(MANY, seed -> () -> add(mixAt(seed, 12, VirtualThreads::pause)), round -> { if (round == 6) System.gc(); });
        total("sums");
    }

    static int descend(int depth, int pauses) {
        if (depth > 0) return descend(depth - 1, pauses) + 1;
        for (int i = 0; i < pauses; i++) pause();
        return 0;
    }

    public static void deepStacks() {
        interleave(2, i -> () -> show("depth", descend(2000 + i, 200)), round -> { if (round == 100) System.gc(); });
    }

    public static void overflow() throws Exception {
        show("caught", start(() -> {
            try {
                return "" + descend(Integer.MAX_VALUE, 0);
            } catch (StackOverflowError e) {
                Thread.yield();
                return e.getClass().getName();
            }
        }).get());
        kind("thrown to the caller", () -> new Continuation(OUTER, () -> descend(Integer.MAX_VALUE, 0)).run());
    }

    static class Base { int value() { return 1; } }
    static class Late extends Base { int value() { return 100; } }
    static Base shared = new Base();

    static int poll(int rounds) {
        int sum = 0;
        for (int i = 0; i < rounds; i++) {
            pause();
            sum += shared.value();
        }
        return sum;
    }

    /** Frozen frames are in code that takes `value` for final when `Late` is loaded. */
    public static void invalidation() {
        interleave(MANY, i -> () -> add(poll(10) + poll(10)), round -> {
            if (round != 15) return;
            attempt("load", () -> shared = (Base) Class.forName("VirtualThreads$Late").getDeclaredConstructor().newInstance());
            System.gc();
        });
        total("sums");
    }

    public static void exceptions() throws Exception {
        show("virtual thread", start(() -> {
            Thread.yield();
            return names(new Throwable().getStackTrace(), 100);
        }).get());
        Continuation failing = new Continuation(OUTER, () -> {
            try {
                pause();
                throw new IllegalStateException("inside");
            } finally {
                pause();
            }
        });
        failing.run();
        failing.run();
        try {
            failing.run();
        } catch (IllegalStateException e) {
            show("continuation", e.getMessage(), failing.isDone(), names(e.getStackTrace(), 3));
        }
        attempt("again", failing::run);
        Thread.ofVirtual().uncaughtExceptionHandler((thread, e) -> show("uncaught", thread.isVirtual(), e)).start(() -> {
            Thread.yield();
            throw new ArithmeticException();
        }).join();
    }

    public static void interrupts() throws Exception {
        Object lock = new Object();
        Map<String, Action> waits = new TreeMap<>(Map.of(
            "park", () -> LockSupport.parkNanos(Long.MAX_VALUE / 2),
            "sleep", () -> Thread.sleep(1_000_000),
            "wait", () -> { synchronized (lock) { lock.wait(1_000_000); } }));
        for (var wait : waits.entrySet()) {
            Thread thread = Thread.ofVirtual().start(() -> {
                attempt(wait.getKey(), wait.getValue());
                show("interrupted", Thread.interrupted());
            });
            await(thread, Thread.State.TIMED_WAITING);
            thread.interrupt();
            thread.join();
        }
        show("the next is not interrupted", start(() -> { Thread.sleep(1); return Thread.interrupted(); }).get());
    }

    public static void scopes() {
        List<String> log = new ArrayList<>();
        interleave(MANY, i -> () -> {
            Continuation inner = new Continuation(INNER, () -> {
                log.add("a" + i);
                pause();
                log.add("b" + i);
                Continuation.yield(INNER);
                log.add("d" + i);
            });
            inner.run();
            log.add("c" + i);
            pause();
            inner.run();
        }, round -> log.add("|"));
        add(log.toString());
        total("order");
        attempt("outside", () -> Continuation.yield(INNER));
    }

    static void nest(int depth) {
        if (depth == 0) pause();
        else new Continuation(INNER, () -> nest(depth - 1)).run();
        add(depth);
    }

    /** All of these are mounted at once. */
    public static void nesting() {
        interleave(2, i -> () -> nest(MANY), round -> add(-1));
        total("order");
    }

    static class Initializing {
        static {
            attempt("yield", VirtualThreads::pause);
            new Continuation(INNER, () -> attempt("an inner one", () -> Continuation.yield(INNER))).run();
        }
    }

    public static void pinning() {
        Continuation.pin();
        Continuation.unpin();
        Continuation.unpin();
        interleave(1, i -> () -> {
            Continuation.pin();
            Continuation.pin();
            Continuation.unpin();
            show("is pinned", Continuation.isPinned(OUTER));
            attempt("critical section", VirtualThreads::pause);
            new Continuation(INNER, () -> attempt("through an inner one", VirtualThreads::pause)).run();
            Continuation.unpin();
            attempt("unbalanced", Continuation::unpin);
            new Initializing();
            synchronized (OUTER) { attempt("monitor", VirtualThreads::pause); }
            attempt("free again", VirtualThreads::pause);
        }, round -> show("round", round));
    }

    /** On Java 21 this pins, and the library reports it. */
    public static void sleepingInMonitor() throws Exception {
        PrintStream out = System.out;
        ByteArrayOutputStream report = new ByteArrayOutputStream();
        System.setOut(new PrintStream(report));
        try {
            start(() -> { synchronized (report) { Thread.sleep(1); } return null; }).get();
        } finally {
            System.setOut(out);
        }
        show("report", report.toString().replaceAll("VirtualThread\\S*", "thread").lines().toList());
    }

    public static void migration() throws Exception {
        Continuation wanderer = new Continuation(OUTER, () -> show("sum", mixAt(3, 3, VirtualThreads::pause)));
        while (!wanderer.isDone()) {
            Thread carrier = new Thread(wanderer::run);
            carrier.start();
            carrier.join();
        }
    }

    public static class Guest implements Consumer<Runnable> {
        public void accept(Runnable pause) { stay(pause); }

        static void stay(Runnable pause) { for (int i = 0; i < 50; i++) pause.run(); }
    }

    @SuppressWarnings("unchecked")
    public static void collection() throws Exception {
        byte[] bytes = VirtualThreads.class.getResourceAsStream("VirtualThreads$Guest.class").readAllBytes();
        List<WeakReference<Object>> watched = new ArrayList<>();
        Continuation[] holder = {new Continuation(OUTER, () -> attempt("guest", () -> {
            Object local = new Object();
            Class<?> guest = MethodHandles.lookup().defineHiddenClass(bytes, true).lookupClass();
            watched.addAll(List.of(new WeakReference<>(local), new WeakReference<>(guest)));
            var constructor = guest.getConstructor();
            ((Consumer<Runnable>) constructor.newInstance()).accept(VirtualThreads::pause);
            show("never", local);
        }))};
        for (int i = 0; i < 40; i++) holder[0].run();
        for (int i = 0; i < 2; i++) {
            System.gc();
            holder[0].run();
        }
        show("cleared while reachable", watched.get(0).refersTo(null), watched.get(1).refersTo(null));
        holder[0] = null;
        System.gc();
        show("cleared once dropped", watched.get(0).refersTo(null));
    }

    public static void sockets() throws Exception {
        int clients = 8;
        try (ServerSocket server = new ServerSocket(0, clients, InetAddress.getLoopbackAddress())) {
            CountDownLatch connected = new CountDownLatch(clients);
            start(() -> {
                for (int i = 0; i < clients; i++) {
                    Socket socket = server.accept();
                    start(() -> {
                        connected.countDown();
                        connected.await();
                        try (socket) { return socket.getInputStream().transferTo(socket.getOutputStream()); }
                    });
                }
                return null;
            });
            List<Future<String>> echoes = new ArrayList<>();
            for (int i = 0; i < clients; i++) {
                byte[] text = ("client " + i).getBytes();
                echoes.add(start(() -> {
                    try (Socket socket = new Socket(server.getInetAddress(), server.getLocalPort())) {
                        socket.getOutputStream().write(text);
                        socket.shutdownOutput();
                        return new String(socket.getInputStream().readAllBytes());
                    }
                }));
            }
            for (Future<String> echo : echoes) add(echo.get());
            total("echoes");
            server.setSoTimeout(5);
            attempt("timeout", () -> start(server::accept).get());
            server.setSoTimeout(0);
            Thread acceptor = Thread.ofVirtual().start(() -> attempt("interrupt", server::accept));
            await(acceptor, Thread.State.WAITING);
            acceptor.interrupt();
            acceptor.join();
        }
    }
}
