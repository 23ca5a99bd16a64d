// also: no-addons
// flags: -ea:Platform$On -ea:some.tree... -da:some.tree.Leaf -Dempty -Dgiven=a=b --add-exports=java.base/jdk.internal.misc=ALL-UNNAMED
// flags: --add-exports=java.base/jdk.internal.ref=ALL-UNNAMED
// gc-interval: 50
import static support.Check.*;

import java.time.Instant;
import java.util.*;
import java.util.concurrent.Semaphore;
import jdk.internal.misc.Signal;
import support.Check;

/** What the VM tells the library about itself and its host. */
public class Platform {
    static final boolean IS_WINDOWS = java.io.File.separatorChar == '\\';

    public static void main(String[] args) { Check.run(Platform.class, args); }

    public static void properties() {
        String names = "empty given file.encoding native.encoding sun.jnu.encoding sun.stdout.encoding file.separator path.separator "
            + "java.home java.io.tmpdir java.class.version java.version java.vm.specification.version os.name os.arch os.version "
            + "sun.arch.data.model sun.cpu.endian sun.boot.library.path user.name user.home user.language user.country jdk.debug";
        for (String name : names.split(" ")) show(name, System.getProperty(name));
        show("defaults", Locale.getDefault(), TimeZone.getDefault().getID(), System.lineSeparator().length());
    }

    public static void clocks() {
        long before = System.currentTimeMillis(), now = Instant.now().toEpochMilli(), after = System.currentTimeMillis();
        show("in order", before <= now && now <= after, System.nanoTime() - System.nanoTime() <= 0);
        show("far offset", jdk.internal.misc.VM.getNanoTimeAdjustment(Long.MIN_VALUE));
        Runtime runtime = Runtime.getRuntime();
        show("memory", runtime.freeMemory() <= runtime.totalMemory(), runtime.totalMemory() <= runtime.maxMemory());
    }

    static class On {}

    public static void assertions() {
        show("from the flags", On.class.desiredAssertionStatus(), Platform.class.desiredAssertionStatus());
        Platform.class.getClassLoader().setClassAssertionStatus("Other", true);
        show("from the loader's copy", On.class.desiredAssertionStatus(), Platform.class.desiredAssertionStatus());
    }

    public static void packages() {
        show("boot", String.class.getPackage(), Package.getPackage("java.util"), Package.getPackage("java.none"));
        java.lang.reflect.Proxy.newProxyInstance(null, new Class<?>[] {Runnable.class}, (proxy, method, args) -> null);
        List<Package> all = Arrays.asList(Package.getPackages());
        show("listed", all.contains(String.class.getPackage()), all.contains(null));
    }

    public static void commonCleaner() throws InterruptedException {
        Semaphore cleaned = new Semaphore(0);
        jdk.internal.ref.CleanerFactory.cleaner().register(new Object(), cleaned::release);
        System.gc();
        show("runs", cleaned.tryAcquire(1, java.util.concurrent.TimeUnit.MINUTES));
    }

    static Object staticObject = "before";
    static long staticLong = 7;

    public static void staticsThroughTheClass() throws Throwable {
        var unsafe = jdk.internal.misc.Unsafe.getUnsafe();
        long object = unsafe.staticFieldOffset(Platform.class.getDeclaredField("staticObject"));
        long number = unsafe.staticFieldOffset(Platform.class.getDeclaredField("staticLong"));
        show("read", unsafe.getReference(Platform.class, object), unsafe.getAndAddLong(Platform.class, number, 2));
        unsafe.putReferenceVolatile(Platform.class, object, "after");
        show("written", staticObject, staticLong);
    }

    private static native void absent(int[] array);

    public static void libraries() {
        show("file name", System.mapLibraryName("thing"));
        kind("no such library", () -> System.loadLibrary("no-such-library"));
        attempt("no such file", () -> System.load("/no/such/library.so"));
        attempt("no such method", () -> absent(null));
        System.setProperty("java.awt.headless", "true");
        value("AWT's plain classes", () -> new java.awt.Rectangle(1, 2, 3, 4).union(new java.awt.Rectangle(9, 9)) + " " + java.awt.Color.ORANGE.darker());
    }

    public static void signals() throws Throwable {
        attempt("unknown", () -> new Signal("NOSUCH"));
        attempt("reserved", () -> Signal.handle(new Signal(IS_WINDOWS ? "FPE" : "KILL"), Signal.Handler.SIG_IGN));
        Semaphore handled = new Semaphore(0);
        Signal signal = new Signal(IS_WINDOWS ? "ABRT" : "ALRM");
        show("at first", Signal.handle(signal, received -> {
            show("handled", received, received.getNumber(), Thread.currentThread().getName(), Thread.currentThread().isDaemon());
            handled.release();
        }));
        for (int i = 0; i < 2; i++) {
            Signal.raise(signal);
            handled.acquire();
        }
        Signal.handle(signal, Signal.Handler.SIG_IGN);
        show("at last", Signal.handle(signal, Signal.Handler.SIG_DFL));
    }

    static class Sheep implements Cloneable {
        long wool = 7;
        Object name = "Dolly";

        Sheep copy() throws CloneNotSupportedException { return (Sheep) clone(); }
    }

    public static void copies() throws Throwable {
        Sheep copy = new Sheep().copy();
        show("clone", copy.wool, copy.name, new long[100_000].clone().length);
        attempt("not cloneable", () -> new Platform().clone());
        Object[] arrays = {null, "text", new int[3], new long[3], new String[] {"a", "b", "c"}, new Object[] {"a", 1, "c"}, new Integer[3], new int[3][]};
        int[][] ranges = {{0, 0, 3}, {-1, 0, 1}, {0, -1, 1}, {0, 0, -1}, {2, 0, 2}, {0, 2, 2}, {3, 3, 0}, {1, 1, Integer.MAX_VALUE}};
        for (Object source : arrays) {
            for (Object target : arrays) {
                for (int[] range : ranges) {
                    try {
                        System.arraycopy(source, range[0], target, range[1], range[2]);
                        add(Arrays.deepToString(new Object[] {target}));
                    } catch (RuntimeException e) {
                        add(e.toString());
                    }
                }
            }
        }
        total("arraycopy");
    }
}
