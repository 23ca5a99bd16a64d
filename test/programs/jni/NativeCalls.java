// libraries: calls.c hooks.c old_version.c throwing_hook.c own_libuv.c streams.cpp
// flags: --add-opens=java.base/jdk.internal.loader=ALL-UNNAMED
// skip: zero gc-zero early spill
// gc-interval: 40
import static support.Check.*;

import java.io.File;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import support.Check;

/** Calls from Java into C: linking, the wrappers, and their frames. */
public class NativeCalls {
    static String loaded;
    static int counter;
    static volatile boolean isSet;

    public static void main(String[] args) {
        attempt("before loading", NativeCalls::nothing);
        System.loadLibrary("calls");
        Check.run(NativeCalls.class, args);
    }

    static native void nothing();
    static native int overloaded(int value);
    static native int overloaded(String text, long[][] values);
    static native int under_score$ïnner();
    static native int missing(int[] values);

    static class Nested {
        native int which();
    }

    public static void names() {
        nothing();
        show("mangled", overloaded(1), overloaded("", null), under_score$ïnner(), new Nested().which());
        attempt("missing", () -> missing(null));
    }

    static native String many(boolean z, byte b, char c, short s, int i, long j, float f, double d, Object o, int i2,
            double d2, float f2, double d3, float f3, double d4, float f4, double d5, float f5, long j2, Object o2, byte b2);
    native String six(int a, Object b, long c, int d, Object e, int f);
    static native int last(Object a, Object b, Object c, Object d, Object e, Object f, Object g, Object h);

    public static void arguments() {
        NativeCalls self = new NativeCalls();
        for (int i = 0; i < 12; i++) {
            Object object = i % 2 == 0 ? null : "x".repeat(i);
            add(many(i > 3, (byte) -i, (char) -i, (short) -i, -i, -1L << i, i / 4f, i / 8d, object, i, 1.5, 2.5f, 3.5, 4.5f,
                    5.5, 6.5f, 7.5 + i, 8.5f + i, Long.MIN_VALUE + i, "last", (byte) (120 + i)));
            add(self.six(i, object, -i, 4, "five", -6));
            add(last("a", object, null, "d", null, object, "g", "eight".repeat(i)));
        }
        total("arguments");
        show("six", self.six(1, "two", 3, 4, null, 6));
    }

    // Each returns its argument's bits in the whole register.
    static native boolean asBoolean(long bits);
    static native byte asByte(long bits);
    static native char asChar(long bits);
    static native short asShort(long bits);
    static native int asInt(long bits);
    static native long asLong(long bits);
    static native float half(float value);
    static native double half(double value);
    static native Object same(Object object);

    public static void results() throws Throwable {
        int[] table = {10, 11, 12};
        for (long bits : new long[] {0, 1, 2, 0x100, 0x8080, 0x1234567880008081L, -1}) {
            show("narrowed", asBoolean(bits), asByte(bits), (int) asChar(bits), asShort(bits), asInt(bits), asLong(bits));
            show("index", table[asInt(bits << 32 | 2)]);
        }
        show("floats", half(3f), half(-5d), same(null), same(table) == table);
        value("reflected", () -> NativeCalls.class.getDeclaredMethod("half", double.class).invoke(null, 9));
        MethodType type = MethodType.methodType(Object.class, Object.class);
        show("handle", (Object) MethodHandles.lookup().findStatic(NativeCalls.class, "same", type).invokeExact((Object) "it"));
    }

    static native void call(Runnable action);
    static synchronized native double callLocked(Runnable action);
    synchronized native Object callLockedOn(Runnable action);

    public static void frames() {
        for (int i = 0; i < 4; i++) {
            call(() -> {
                StackTraceElement[] trace = new Throwable().getStackTrace();
                show("trace", trace[1], trace[2].getMethodName());
                show("walk", StackWalker.getInstance().walk(all -> all.limit(3).map(f -> f.isNativeMethod()).toList()).toString());
            });
            attempt("through C", () -> call(() -> call(() -> { throw new IllegalStateException("deep"); })));
        }
    }

    public static void locks() throws InterruptedException {
        NativeCalls self = new NativeCalls();
        for (int i = 0; i < 3; i++) {
            show("static", callLocked(() -> show("held", Thread.holdsLock(NativeCalls.class))));
            show("instance", self.callLockedOn(() -> self.callLockedOn(() -> show("held", Thread.holdsLock(self)))) == self);
            attempt("thrown", () -> self.callLockedOn(() -> { throw new Error("inside"); }));
            show("released", Thread.holdsLock(NativeCalls.class), Thread.holdsLock(self));
        }
        Runnable racy = () -> {
            int before = counter;
            Thread.yield();
            counter = before + 1;
        };
        inThreads(4, () -> { for (int i = 0; i < 25; i++) if (callLocked(racy) != 2.5) counter = -1000; });
        show("counter", counter);
    }

    static native int descend(int depth, int[] box);

    static int ascend(int depth, int[] box) {
        if (depth % 97 == 0) System.gc();
        return depth == 0 ? 0 : descend(depth - 1, new int[] {depth}) + box[0];
    }

    static native void forever(int padding);

    static void again(int padding) {
        forever(padding);
    }

    public static void depth() throws InterruptedException {
        show("sum", descend(200, new int[] {0}));
        Thread small = new Thread(null, () -> {
            for (int padding : new int[] {16, 40_000}) kind("endless", () -> forever(padding));
            show("afterwards", descend(3, new int[] {0}));
        }, "small", 256 << 10);
        small.start();
        small.join();
    }

    static native long stackSum(int seed, Runnable pause);

    /** Each thread's C frames stay intact while the others run theirs. */
    public static void threads() throws InterruptedException {
        CountDownLatch allInside = new CountDownLatch(20);
        long[] sum = new long[1];
        inThreads(20, () -> {
            long own = stackSum((int) Thread.currentThread().getName().hashCode(), () -> {
                allInside.countDown();
                try {
                    allInside.await();
                } catch (InterruptedException e) {
                    throw new AssertionError(e);
                }
            });
            synchronized (sum) {
                sum[0] += own;
            }
        });
        show("sum", sum[0]);
    }

    static native void underMutex(Runnable action);

    /** C's mutex knows nothing of Java's threads. */
    public static void mutex() throws InterruptedException {
        counter = 0;
        Runnable work = () -> { for (int i = 0; i < 20; i++) counter++; };
        long end = System.nanoTime() + 50_000_000;
        int[] calls = new int[1];
        inThreads(3, () -> {
            int own = 0;
            for (; own < 10 || System.nanoTime() < end; own++) underMutex(work);
            synchronized (calls) {
                calls[0] += own;
            }
        });
        show("none lost", counter == 20 * calls[0]);
        // A callback that waits for another thread without blocking still lets it run.
        Thread setter = new Thread(() -> isSet = true);
        call(() -> {
            setter.start();
            while (!isSet) Thread.onSpinWait();
        });
        show("spun", isSet);
    }

    static native int registered(int value);
    static native int register(String name, String descriptor, int which);
    static native int unregister();
    static native String javaVm();

    static int plain(int value) {
        return value;
    }

    static int often() {
        int sum = 0;
        for (int i = 0; i < 10; i++) sum += registered(i);
        return sum;
    }

    public static void registration() {
        System.loadLibrary("hooks");
        System.loadLibrary("hooks");
        show("JNI_OnLoad", loaded, often(), often(), often());
        show("replaced", register("registered", "(I)I", 1), often());
        show("removed", register("registered", "(I)I", 0));
        value("then", NativeCalls::often);
        show("again", register("registered", "(I)I", 1), often(), unregister());
        value("then", NativeCalls::often);
        show("by name again", overloaded(1));
        value("not native", () -> register("plain", "(I)I", 1));
        value("absent", () -> register("registered", "(J)I", 1));
        show("JavaVM", javaVm());
    }

    static native String bundledVersion();
    static native int printFromCpp(Runnable action);

    public static void symbols() {
        System.loadLibrary("own_libuv");
        System.loadLibrary("streams");
        show("its own function", bundledVersion());
        show("C++", printFromCpp(System::gc));
    }

    public static void refusals() throws Exception {
        for (String name : List.of("old_version", "throwing_hook")) {
            try {
                System.loadLibrary(name);
            } catch (Throwable e) {
                show(name, e.toString().replaceAll("(/|[A-Z]:\\\\).*[/\\\\]", ""));
            }
        }
        kind("absent", () -> System.loadLibrary("absent"));
        File empty = Files.createFile(new File(System.mapLibraryName("empty")).toPath()).toFile();
        try {
            System.load(empty.getAbsolutePath());
        } catch (UnsatisfiedLinkError e) {
            show("empty", e.getMessage().replace(empty.getCanonicalPath(), "FILE"));
        }
        // Another loader's class sees none of this loader's libraries.
        byte[] bytes = NativeCalls.class.getResourceAsStream("NativeCalls$Nested.class").readAllBytes();
        Class<?> copy = new ClassLoader(null) {
            final Class<?> defined = defineClass(null, bytes, 0, bytes.length);
        }.defined;
        var constructor = copy.getDeclaredConstructor();
        var which = copy.getDeclaredMethod("which");
        constructor.setAccessible(true);
        which.setAccessible(true);
        value("other loader", () -> which.invoke(constructor.newInstance()));
    }

    static native String newer(Thread thread, String text);

    public static void newerFunctions() {
        show("platform thread", newer(Thread.currentThread(), "a\u00e9\u20ac\0"));
    }

    /** Runs what the cleaner would once the library's loader is dead. */
    public static void unloading() throws Exception {
        Class<?> type = Class.forName("jdk.internal.loader.NativeLibraries");
        Object libraries = type.getMethod(Runtime.version().feature() > 17 ? "newInstance" : "jniNativeLibraries", ClassLoader.class).invoke(null, NativeCalls.class.getClassLoader());
        File file = new File(System.getProperty("java.library.path"), System.mapLibraryName("hooks"));
        file = Files.copy(file.toPath(), new File(System.mapLibraryName("copy")).toPath()).toFile();
        Object library = type.getMethod("loadLibrary", Class.class, File.class).invoke(libraries, NativeCalls.class, file);
        var find = type.getMethod("find", String.class);
        show("symbols", (long) find.invoke(libraries, "JNI_OnUnload") != 0, find.invoke(libraries, "absent"));
        var unloader = library.getClass().getDeclaredMethod("unloader");
        unloader.setAccessible(true);
        ((Runnable) unloader.invoke(library)).run();
    }

    static void inThreads(int count, Runnable body) throws InterruptedException {
        List<Thread> threads = new ArrayList<>();
        for (int i = 0; i < count; i++) threads.add(new Thread(body, "worker " + i));
        for (Thread thread : threads) thread.start();
        for (Thread thread : threads) thread.join();
    }
}
