// java: 21 25
// flags: -Djdk.virtualThreadScheduler.parallelism=6 --add-exports=java.base/jdk.internal.vm=ALL-UNNAMED
// gc-interval: 200
// routine: default
import static support.Check.*;

import com.sun.management.HotSpotDiagnosticMXBean;
import com.sun.management.HotSpotDiagnosticMXBean.ThreadDumpFormat;
import java.lang.management.*;
import java.nio.file.*;
import java.util.*;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.*;
import java.util.stream.*;
import jdk.internal.vm.Continuation;
import jdk.internal.vm.ContinuationScope;
import support.Check;

/** What stack walkers, traces, dumps and the beans show of virtual threads and their carriers. */
public class Inspection {
    public static void main(String[] args) { Check.run(Inspection.class, args); }

    static volatile boolean isSpinning, mayEnd;

    private static Thread start(Thread.Builder builder, String name, Thread.State state, Action body) {
        Thread thread = builder.name(name).start(() -> {
            try { body.run(); } catch (InterruptedException e) { } catch (Throwable e) { throw new Error(e); }
        });
        while (thread.getState() != state) Thread.yield();
        return thread;
    }

    /** A virtual thread that stays mounted, with both locks, until it is interrupted. */
    private static Thread pinned(Object monitor, Lock lock) {
        Thread thread = start(Thread.ofVirtual(), "t-pinned", Thread.State.WAITING, () -> {
            lock.lock();
            Continuation.pin();
            synchronized (monitor) { while (!Thread.interrupted()) LockSupport.park(); }
            Continuation.unpin();
            lock.unlock();
        });
        // The state changes a moment before the carrier parks.
        while (!thread.getStackTrace()[0].toString().endsWith("Unsafe.park(Native Method)")) Thread.yield();
        return thread;
    }

    private static String names(Stream<StackWalker.StackFrame> frames) {
        return frames.map(frame -> frame.getClassName().replaceAll(".*\\.|/.*", "") + "." + frame.getMethodName()).collect(Collectors.joining(" "));
    }

    private static void nest(int depth, Runnable innermost) {
        if (depth == 0) innermost.run();
        else nest(depth - 1, innermost);
    }

    public static void walks() throws Throwable {
        start(Thread.ofVirtual(), "walker", Thread.State.TERMINATED, () -> {
            Thread.yield();
            show("default", "" + StackWalker.getInstance().walk(Inspection::names));
            show("hidden", "" + StackWalker.getInstance(StackWalker.Option.SHOW_HIDDEN_FRAMES).walk(Inspection::names));
            nest(100, () -> show("deep", "" + StackWalker.getInstance().walk(Stream::count)));
            show("parking in a walk", "" + StackWalker.getInstance().walk(frames -> names(frames.peek(frame -> LockSupport.parkNanos(1000)))));
        });
    }

    public static void nestedContinuations() {
        ContinuationScope outerScope = new ContinuationScope("outer"), innerScope = new ContinuationScope("inner");
        for (int depth : new int[] {0, 2, 21}) {
            int levels = depth;
            Continuation inner = new Continuation(innerScope, () -> nest(levels, () -> {
                if (levels == 0) show("mounted", "" + StackWalker.getInstance().walk(frames -> names(frames.limit(12))));
                Continuation.yield(outerScope);
            }));
            Continuation outer = new Continuation(outerScope, inner::run);
            show("new", outer.getStackTrace().length);
            outer.run();
            show("suspended", "" + outer.stackWalker().walk(Inspection::names));
            outer.run();
            show("done", outer.isDone(), outer.getStackTrace().length);
        }
    }

    public static void traces() throws Throwable {
        Thread running = Thread.ofVirtual().start(() -> { isSpinning = true; while (!mayEnd) { } });
        while (!isSpinning) Thread.yield();
        show("mounted", Arrays.toString(running.getStackTrace()));
        mayEnd = true;
        running.join();
        CountDownLatch gate = new CountDownLatch(1);
        List<Thread> parked = new ArrayList<>();
        // So many that some have given their stacks up.
        for (int i = 0; i < 70; i++) parked.add(start(Thread.ofVirtual(), "parked", Thread.State.WAITING, gate::await));
        show("unmounted", parked.stream().map(thread -> Arrays.toString(thread.getStackTrace())).distinct().toList());
        gate.countDown();
        for (Thread thread : parked) thread.join();
        show("ended", running.getStackTrace().length);
        show("unstarted", Thread.ofVirtual().unstarted(() -> { }).getStackTrace().length);
    }

    public static void carriers() throws Throwable {
        ThreadMXBean bean = ManagementFactory.getThreadMXBean();
        Object monitor = new Object();
        ReentrantLock lock = new ReentrantLock();
        Thread pinned = pinned(monitor, lock);
        Thread blocked = start(Thread.ofPlatform(), "blocked", Thread.State.BLOCKED, () -> { synchronized (monitor) { } });
        Thread parked = start(Thread.ofPlatform(), "parked", Thread.State.WAITING, () -> { lock.lock(); lock.unlock(); });
        ThreadInfo carrier = Arrays.stream(bean.dumpAllThreads(true, true))
            .filter(info -> info.getLockOwnerId() == pinned.threadId() && info.getThreadId() != parked.threadId()).findAny().get();
        show("carrier", carrier.getThreadState(), carrier.getLockInfo().getClassName(), carrier.getLockOwnerName(), carrier.getStackTrace()[0],
            carrier.getLockedMonitors().length, carrier.getLockedSynchronizers().length);
        Thread carrierThread = Thread.getAllStackTraces().keySet().stream().filter(thread -> thread.threadId() == carrier.getThreadId()).findAny().get();
        show("its trace", carrierThread.getStackTrace()[0], Thread.getAllStackTraces().get(carrierThread)[0]);
        show("the monitor's owner", bean.getThreadInfo(blocked.threadId()).getLockOwnerId() == carrier.getThreadId());
        show("the lock's owner", bean.getThreadInfo(parked.threadId()).getLockOwnerName());
        show("by its own id", bean.getThreadInfo(pinned.threadId()), bean.getThreadCpuTime(pinned.threadId()));
        pinned.interrupt();
        for (Thread thread : List.of(pinned, blocked, parked)) thread.join();
        start(Thread.ofVirtual(), "measuring", Thread.State.TERMINATED, () -> {
            kind("own time", () -> show("measured", bean.getCurrentThreadCpuTime()));
            show("own bytes", ((com.sun.management.ThreadMXBean) bean).getCurrentThreadAllocatedBytes());
        });
        show("all bytes", ((com.sun.management.ThreadMXBean) bean).getTotalThreadAllocatedBytes() > 0);
    }

    public static void dumps() throws Throwable {
        Object spun = new StringBuilder(), held = new ArrayList<>(), awaited = new HashMap<>();
        ReentrantLock lock = new ReentrantLock();
        List<Thread> threads = List.of(
            pinned(spun, lock),
            start(Thread.ofVirtual(), "t-holder", Thread.State.TIMED_WAITING, () -> { synchronized (held) { Thread.sleep(1_000_000); } }),
            start(Thread.ofVirtual(), "t-blocked", Thread.State.BLOCKED, () -> { synchronized (held) { } }),
            start(Thread.ofVirtual(), "t-waiting", Thread.State.WAITING, () -> { synchronized (awaited) { awaited.wait(); } }),
            start(Thread.ofVirtual(), "t-parked", Thread.State.WAITING, lock::lockInterruptibly),
            start(Thread.ofPlatform(), "t-platform-blocked", Thread.State.BLOCKED, () -> { synchronized (spun) { } }),
            start(Thread.ofPlatform(), "t-platform-waiting", Thread.State.WAITING, () -> { synchronized (awaited) { awaited.wait(); } }));
        HotSpotDiagnosticMXBean bean = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
        for (ThreadDumpFormat format : ThreadDumpFormat.values()) {
            Path file = Path.of(format.name()).toAbsolutePath();
            bean.dumpThreads(file.toString(), format);
            String text = Files.readString(file).replaceAll("\r|@\\p{XDigit}+|#\\d+|\\d{4}-\\S+Z|(?<=\"(tid|carrier|owner)\": \")\\d+", "");
            Files.delete(file);
            Stream<String> parts = format == ThreadDumpFormat.JSON
                ? Stream.of(text.split("\"tid\"")).map(part -> part.replaceAll("(?s)\n {0,11}}.*", ""))
                : Stream.of(text.split("\n\n"));
            parts.filter(part -> part.contains("\"t-")).sorted().forEach(System.out::println);
        }
        for (Thread thread : threads) thread.interrupt();
        for (Thread thread : threads) thread.join();
    }
}
