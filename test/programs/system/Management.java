// flags: -Xmx128m -XX:+UseSerialGC
// skip: int comp early spill gc-zero
// gc-interval: 2000
import static java.lang.management.ManagementFactory.*;
import static support.Check.*;

import com.sun.management.*;
import com.sun.management.GarbageCollectorMXBean;
import com.sun.management.ThreadMXBean;
import java.io.FileInputStream;
import java.lang.management.*;
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.locks.*;
import javax.management.*;
import javax.management.openmbean.CompositeData;
import support.Check;

/** The management beans. Their figures differ between VMs, so this prints how they relate. */
public class Management {
    public static void main(String[] args) { Check.run(Management.class, args); }

    static final ThreadMXBean THREADS = (ThreadMXBean) getThreadMXBean();
    static Object kept;

    static Thread start(String name, Thread.State awaited, Action body) {
        Thread thread = new Thread(() -> {
            try {
                body.run();
            } catch (Throwable ended) {
                // An interrupt is how the tests end it.
            }
        }, name);
        thread.setDaemon(true);
        thread.start();
        await(thread, awaited);
        return thread;
    }

    static void await(Thread thread, Thread.State state) {
        while (thread.getState() != state) Thread.yield();
    }

    public static void runtime() {
        RuntimeMXBean runtime = getRuntimeMXBean();
        show("process", runtime.getPid() == ProcessHandle.current().pid(), runtime.getInputArguments().contains("-Xmx128m"));
        show("clock", runtime.getUptime() > 0, runtime.getStartTime() <= System.currentTimeMillis(), runtime.getManagementSpecVersion());
        long classes = getClassLoadingMXBean().getTotalLoadedClassCount();
        kept = new Object() {};
        show("classes", getClassLoadingMXBean().getTotalLoadedClassCount() > classes, getClassLoadingMXBean().isVerbose());
    }

    public static void system() throws Throwable {
        var system = (com.sun.management.OperatingSystemMXBean) getOperatingSystemMXBean();
        show("memory", system.getFreeMemorySize() > 0, system.getFreeMemorySize() < system.getTotalMemorySize(), system.getCommittedVirtualMemorySize() > 0);
        show("processor", system.getProcessCpuTime() > 0, system.getCpuLoad() <= 1, system.getProcessCpuLoad() <= 1);
        show("swap", system.getFreeSwapSpaceSize() <= system.getTotalSwapSpaceSize(), system.getSystemLoadAverage() >= 0);
        if (!(system instanceof UnixOperatingSystemMXBean unix)) return;
        long open = unix.getOpenFileDescriptorCount();
        try (FileInputStream file = new FileInputStream("/dev/null")) {
            show("descriptors", unix.getOpenFileDescriptorCount() > open, unix.getMaxFileDescriptorCount() > open);
        }
    }

    public static void flags() {
        HotSpotDiagnosticMXBean flags = getPlatformMXBean(HotSpotDiagnosticMXBean.class);
        show("given", flags.getVMOption("MaxHeapSize"), flags.getVMOption("ObjectAlignmentInBytes"), flags.getVMOption("UseCompressedOops").getValue());
        attempt("unknown", () -> flags.getVMOption("toString"));
        attempt("fixed", () -> flags.setVMOption("MaxHeapSize", "1"));
        String name = "ShowCodeDetailsInExceptionMessages";
        flags.setVMOption(name, "false");
        kept = null;
        attempt("changed", () -> kept.hashCode());
        show("origin", flags.getVMOption(name), flags.getDiagnosticOptions().stream().anyMatch(flag -> flag.getName().equals(name)));
        flags.setVMOption(name, "true");
    }

    static void describe(Thread thread) {
        ThreadInfo info = THREADS.getThreadInfo(new long[] {thread.getId()}, true, true)[0];
        show(info.getThreadName(), info.getThreadState(), info.getLockInfo() == null ? null : info.getLockInfo().getClassName(), info.getLockOwnerName(), info.getStackTrace()[0].getMethodName());
        for (MonitorInfo monitor : info.getLockedMonitors()) show("  monitor", monitor.getClassName(), monitor.getLockedStackFrame().getMethodName());
        for (LockInfo lock : info.getLockedSynchronizers()) show("  synchronizer", lock.getClassName());
    }

    static synchronized void waitInside(Object outer, Object inner) throws InterruptedException {
        synchronized (outer) {
            synchronized (inner) {
                inner.wait();
            }
        }
    }

    public static void locks() throws Throwable {
        List<Object> outer = new ArrayList<>();
        ReentrantLock lock = new ReentrantLock();
        THREADS.setThreadContentionMonitoringEnabled(true);
        Thread waiter = start("waiter", Thread.State.WAITING, () -> {
            lock.lock();
            waitInside(outer, new int[0]);
        });
        Thread entrant = start("entrant", Thread.State.BLOCKED, () -> {
            synchronized (outer) {}
        });
        Thread parker = start("parker", Thread.State.WAITING, lock::lockInterruptibly);
        Thread sleeper = start("sleeper", Thread.State.TIMED_WAITING, () -> Thread.sleep(1_000_000));
        Thread.sleep(5);
        List<Thread> all = List.of(waiter, entrant, parker, sleeper);
        all.forEach(Management::describe);
        ThreadInfo blocked = THREADS.getThreadInfo(entrant.getId()), waiting = THREADS.getThreadInfo(sleeper.getId(), 1);
        show("contention", blocked.getBlockedCount(), blocked.getBlockedTime() > 0, waiting.getWaitedCount(), waiting.getWaitedTime() > 0);
        show("depth", blocked.getStackTrace().length, waiting.getStackTrace().length);
        attempt("bad id", () -> THREADS.getThreadInfo(new long[] {0}, true, true));
        show("dump", Arrays.stream(THREADS.dumpAllThreads(true, true)).anyMatch(info -> info.getThreadName().equals("parker")));
        for (Thread thread : all) thread.interrupt();
        for (Thread thread : all) thread.join();
        show("ended", THREADS.getThreadInfo(waiter.getId()), THREADS.getThreadCpuTime(waiter.getId()), THREADS.getPeakThreadCount() > THREADS.getThreadCount());
    }

    public static void stalemates() throws Throwable {
        show("none", THREADS.findDeadlockedThreads());
        ReentrantLock lock = new ReentrantLock();
        Object monitor = new Object();
        Semaphore go = new Semaphore(0);
        Thread first = start("first", Thread.State.WAITING, () -> {
            lock.lock();
            go.acquire();
            synchronized (monitor) {}
        });
        Thread second = start("second", Thread.State.WAITING, () -> {
            synchronized (monitor) {
                lock.lockInterruptibly();
            }
        });
        go.release();
        await(first, Thread.State.BLOCKED);
        show("ring", Arrays.stream(THREADS.getThreadInfo(THREADS.findDeadlockedThreads())).map(ThreadInfo::getThreadName).sorted().toList());
        show("of monitors alone", THREADS.findMonitorDeadlockedThreads());
        second.interrupt();
        first.join();
    }

    public static void meters() {
        long id = Thread.currentThread().getId(), time = THREADS.getCurrentThreadCpuTime(), bytes = THREADS.getThreadAllocatedBytes(id);
        for (int i = 0; i < 400; i++) kept = new byte[100_000];
        show("allocated", (THREADS.getThreadAllocatedBytes(new long[] {id})[0] - bytes) / 10_000_000);
        // Windows counts a thread's time in ticks of 16 ms.
        for (long end = System.nanoTime() + 5_000_000_000L; THREADS.getCurrentThreadCpuTime() == time && System.nanoTime() < end; ) kept = null;
        show("time", THREADS.getCurrentThreadCpuTime() > time, THREADS.getCurrentThreadUserTime() <= THREADS.getCurrentThreadCpuTime());
        THREADS.setThreadCpuTimeEnabled(false);
        show("off", THREADS.getCurrentThreadCpuTime());
        THREADS.setThreadCpuTimeEnabled(true);
    }

    public static void memory() throws Throwable {
        for (MemoryPoolMXBean pool : getMemoryPoolMXBeans()) {
            if (pool.getType() != MemoryType.HEAP) continue;
            show(pool.getName(), new TreeSet<>(List.of(pool.getMemoryManagerNames())), pool.isUsageThresholdSupported(), pool.isCollectionUsageThresholdSupported());
        }
        MemoryPoolMXBean old = getMemoryPoolMXBeans().stream().filter(pool -> pool.getName().startsWith("Tenured")).findAny().get();
        GarbageCollectorMXBean collector = getPlatformMXBeans(GarbageCollectorMXBean.class).get(1);
        BlockingQueue<Notification> collections = new LinkedBlockingQueue<>(), alarms = new LinkedBlockingQueue<>();
        ((NotificationEmitter) collector).addNotificationListener((notification, handback) -> collections.add(notification), null, null);
        ((NotificationEmitter) getMemoryMXBean()).addNotificationListener((notification, handback) -> alarms.add(notification), null, null);
        old.setCollectionUsageThreshold(20_000_000);
        long count = collector.getCollectionCount();
        kept = new byte[20_000_000];
        System.gc();
        GarbageCollectionNotificationInfo told;
        do told = GarbageCollectionNotificationInfo.from((CompositeData) collections.take().getUserData());
        while (!told.getGcCause().equals("System.gc()"));
        show("told", told.getGcName(), told.getGcAction(), told.getGcInfo().getMemoryUsageAfterGc().get(old.getName()).getUsed() / 10_000_000);
        show("counted", collector.getCollectionCount() > count, collector.getLastGcInfo().getId() > count);
        Notification alarm = alarms.take();
        show("alarm", alarm.getType(), MemoryNotificationInfo.from((CompositeData) alarm.getUserData()).getPoolName(), old.isCollectionUsageThresholdExceeded());
        old.setCollectionUsageThreshold(0);
        kept = null;
        System.gc();
        show("freed", old.getUsage().getUsed() < 20_000_000, old.getPeakUsage().getUsed() > 20_000_000, getMemoryMXBean().getNonHeapMemoryUsage().getUsed() > 0);
    }

    public static void server() throws Throwable {
        MBeanServer server = getPlatformMBeanServer();
        Set<String> types = new TreeSet<>(), refusals = new TreeSet<>();
        for (ObjectName name : server.queryNames(new ObjectName("java.*:*"), null)) {
            types.add(name.getKeyProperty("type"));
            for (MBeanAttributeInfo attribute : server.getMBeanInfo(name).getAttributes()) {
                try {
                    server.getAttribute(name, attribute.getName());
                } catch (RuntimeMBeanException e) {
                    refusals.add(attribute.getName());
                }
            }
        }
        // A VM that only interprets has no bean for its compilers.
        show("compilers", types.remove("Compilation") == !System.getProperty("java.vm.info").contains("interpreted"));
        show("beans", types);
        show("unsupported attributes", refusals);
    }
}
