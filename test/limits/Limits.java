import com.sun.management.HotSpotDiagnosticMXBean;
import java.awt.image.BufferedImage;
import java.io.*;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel.MapMode;
import java.util.*;
import java.util.concurrent.Phaser;
import java.util.concurrent.Semaphore;

/** Runs into the limit that its argument names. */
public class Limits {
    public static void main(String[] args) throws Exception { Limits.class.getDeclaredMethod(args[0]).invoke(null); }

    static void threads() throws Exception {
        Semaphore gate = new Semaphore(0);
        List<Thread> threads = new ArrayList<>();
        try {
            while (true) {
                Thread thread = new Thread(gate::acquireUninterruptibly);
                thread.start();
                threads.add(thread);
            }
        } catch (OutOfMemoryError e) {
            System.out.println(e);
        }
        gate.release(threads.size());
        for (Thread thread : threads) thread.join();
        System.out.println(threads.size());
        new Thread(() -> System.out.println("another ran")).start();
    }

    static int plumb() {
        try {
            return 1 + plumb();
        } catch (StackOverflowError e) {
            return 0;
        }
    }

    static int depthOfNewThread() throws Exception {
        int[] depth = new int[1];
        Thread thread = new Thread(() -> depth[0] = plumb());
        thread.start();
        thread.join();
        return depth[0];
    }

    /** Waits below `levels` frames that each have an object, and tells whether they all still do. */
    static boolean hold(int id, int levels, Semaphore arrived, Semaphore gate) {
        int[] mine = { id, levels };
        if (levels > 0) return hold(id, levels - 1, arrived, gate) && mine[0] == id && mine[1] == levels;
        synchronized (mine) {
            arrived.release();
            gate.acquireUninterruptibly();
            return Thread.holdsLock(mine) && mine[0] == id;
        }
    }

    static Object garbage;

    /** Run with `plumb` interpreted, so that its frames have one size. */
    static void crowd() throws Exception {
        int count = Integer.getInteger("count"), first = depthOfNewThread();
        Semaphore arrived = new Semaphore(0), gate = new Semaphore(0), found = new Semaphore(0);
        Thread[] threads = new Thread[count];
        for (int i = 0; i < count; i++) {
            int id = i;
            threads[i] = new Thread(() -> { if (hold(id, id % 7, arrived, gate)) found.release(); });
            threads[i].start();
        }
        arrived.acquire(count);
        for (int i = 0; i < 2000; i++) garbage = new byte[1 << 16];
        System.gc();
        int last = depthOfNewThread();
        long holding = Arrays.stream(ManagementFactory.getThreadMXBean().dumpAllThreads(true, false))
            .filter(info -> info.getLockedMonitors().length == 1)
            .filter(info -> info.getLockedMonitors()[0].getLockedStackFrame().getMethodName().equals("hold")).count();
        System.out.println(holding + " wait in hold, each with its monitor");
        gate.release(count);
        for (Thread thread : threads) thread.join();
        System.out.println(found.availablePermits() + " found their objects");
        System.out.println("the last goes as deep as the first: " + (last == first && first > 5000));
    }

    static int descend(int depth) { return depth == 0 ? 0 : 1 + descend(depth - 1); }

    static void hugeStacks() {
        int[] depths = new int[4];
        Phaser together = new Phaser(depths.length + 1);
        for (int i = 0; i < depths.length; i++) {
            int index = i;
            new Thread(null, () -> {
                try {
                    depths[index] = descend(300_000);
                } finally {
                    together.arriveAndAwaitAdvance();
                }
            }, "deep", 1 << 29).start();
        }
        together.arriveAndAwaitAdvance();
        System.out.println("4 threads went " + Arrays.stream(depths).min().getAsInt() + " calls deep");
    }

    static void longString() {
        try {
            "x".repeat((1 << 28) + 1).intern();
        } catch (OutOfMemoryError e) {
            System.out.println(e);
        }
    }

    static void directMemory() {
        try {
            ByteBuffer.allocateDirect(1_000_000_000);
        } catch (OutOfMemoryError e) {
            System.out.println(e);
        }
        Thread.currentThread().interrupt();
        for (int i = 0; i < 60; i++) ByteBuffer.allocateDirect(8 << 20);
        System.out.println("still interrupted: " + Thread.interrupted());
    }

    static void outside() throws Exception {
        var field = sun.misc.Unsafe.class.getDeclaredField("theUnsafe");
        field.setAccessible(true);
        var unsafe = (sun.misc.Unsafe) field.get(null);
        long block = unsafe.allocateMemory(16), last = (3L << 29) - 1;
        unsafe.putByte(block, (byte) 1);
        block = unsafe.reallocateMemory(unsafe.reallocateMemory(block, 1 << 20), last + 1);
        unsafe.setMemory(block + last, 1, (byte) 2);
        System.out.println("block: " + unsafe.getByte(block) + " " + unsafe.getByte(block + last));

        try (RandomAccessFile file = new RandomAccessFile(System.getProperty("file"), "rw")) {
            List<ByteBuffer> mappings = new ArrayList<>();
            System.out.print("mappings:");
            for (int i = 0; i < 3; i++) {
                mappings.add(file.getChannel().map(MapMode.READ_WRITE, i * last, last).put((int) last - 1, (byte) i));
                file.seek((i + 1) * last - 1);
                System.out.print(" " + file.read());
            }
        }
        try {
            unsafe.reallocateMemory(block, 1L << 62);
        } catch (OutOfMemoryError e) {
            System.out.println("\nno room");
        }
        unsafe.freeMemory(block);
    }

    static void instances() throws Exception {
        for (int count : new int[] {8190, 8191}) {
            byte[] bytes = classWithLongs(count);
            try {
                Class<?> wide = new ClassLoader() {
                    Class<?> define() { return defineClass(null, bytes, 0, bytes.length); }
                }.define();
                System.out.println(wide.getFields().length + " longs");
            } catch (Error e) {
                System.out.println(e);
            }
        }
    }

    public static class Throwaway implements Runnable {
        static final long[] BALLAST = new long[100];

        public void run() { BALLAST[0]++; }
    }

    static void droppedClasses() throws Exception {
        byte[] bytes = Limits.class.getResourceAsStream("Limits$Throwaway.class").readAllBytes();
        for (int i = Integer.getInteger("count"); i > 0; i--) {
            Class<?> throwaway = new ClassLoader() {
                Class<?> define() { return defineClass(null, bytes, 0, bytes.length); }
            }.define();
            ((Runnable) throwaway.getConstructor().newInstance()).run();
        }
        System.out.println(ManagementFactory.getClassLoadingMXBean().getLoadedClassCount());
        for (var pool : ManagementFactory.getMemoryPoolMXBeans()) {
            if (pool.getName().equals("Metaspace")) System.out.println(pool.getUsage().getUsed());
        }
    }

    static byte[] classWithLongs(int count) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        List<String> texts = new ArrayList<>(List.of("Wide", "java/lang/Object", "J"));
        for (int i = 0; i < count; i++) texts.add("f" + i);
        // The constant pool has the two classes, and then the texts.
        writeShorts(out, 0xcafe, 0xbabe, 0, 61, 3 + texts.size());
        out.write(new byte[] {7, 0, 3, 7, 0, 4});
        for (String text : texts) {
            out.write(1);
            out.writeUTF(text);
        }
        writeShorts(out, 0x21, 1, 2, 0, count);
        for (int i = 0; i < count; i++) writeShorts(out, 1, 6 + i, 5, 0);
        writeShorts(out, 0, 0);
        return bytes.toByteArray();
    }

    static void writeShorts(DataOutput out, int... values) throws IOException {
        for (int value : values) out.writeShort(value);
    }

    static void missing() throws Exception {
        try {
            new BufferedImage(8, 8, BufferedImage.TYPE_INT_ARGB).createGraphics().fillRect(0, 0, 2, 2);
        } catch (UnsatisfiedLinkError e) {
            System.out.println(e);
        }
        try {
            ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class).dumpHeap("heap.hprof", true);
        } catch (UnsupportedOperationException e) {
            System.out.println(e);
        }
        try {
            com.sun.nio.sctp.SctpChannel.open();
        } catch (UnsupportedOperationException e) {
            System.out.println(e);
        }
        System.out.println("flight recorder: " + jdk.jfr.FlightRecorder.isAvailable());
    }
}
