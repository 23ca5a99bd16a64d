// libraries: functions.c
// flags: -Xmx64m
// skip: zero gc-zero int comp early spill
// gc-interval: 40
import static support.Check.*;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.lang.ref.WeakReference;
import java.lang.reflect.Member;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.zip.CRC32;
import sun.misc.Unsafe;
import support.Check;

/** The JNIEnv table. */
public class NativeFunctions {
    public static void main(String[] args) {
        System.loadLibrary("functions");
        Check.run(NativeFunctions.class, args);
    }

    interface Named {
        String CONSTANT = new String("inherited");

        default String name() { return "default"; }
    }

    static class Base implements Named {
        static boolean sBoolean = true; static byte sByte = -2; static char sChar = 0xfffd; static short sShort = -4;
        static int sInt = -5; static long sLong = -6L << 40; static float sFloat = 7.5f; static double sDouble = -8.25;
        static Object sObject = "static";
        boolean Boolean; byte Byte; char Char; short Short; int Int; long Long; float Float; double Double; Object Object;

        Base() {}

        Base(boolean z, byte b, char c, short s, int i, long j, float f, double d, Object o,
                float f2, double d2, float f3, double d3, float f4, double d4, float f5, double d5, int last) {
            Object = List.of(z, b, (int) c, s, i, j, f, d, o, f2, d2, f3, d3, f4, d4, f5, d5, last);
        }

        boolean Boolean(int i) { return false; } byte Byte(int i) { return 1; } char Char(int i) { return 1; }
        short Short(int i) { return 1; } int Int(int i) { return 1; } long Long(int i) { return 1; }
        float Float(int i) { return 1; } double Double(int i) { return 1; } Object Object(int i) { return "base"; }
        void Void(int i) { Int += i; }

        static boolean sBoolean(int i) { return i > 0; } static byte sByte(int i) { return (byte) (i * 40); }
        static char sChar(int i) { return (char) (i * 9000); } static short sShort(int i) { return (short) (i * 9000); }
        static int sInt(int i) { return i << 29; } static long sLong(int i) { return (long) i << 61; }
        static float sFloat(int i) { return i / 2f; } static double sDouble(int i) { return i / 4d; }
        static Object sObject(int i) { return "s" + i; } static void sVoid(int i) { sInt += i; }
    }

    static class Derived extends Base {
        boolean Boolean(int i) { return true; } byte Byte(int i) { return (byte) -i; } char Char(int i) { return (char) -i; }
        short Short(int i) { return (short) -i; } int Int(int i) { return -i; } long Long(int i) { return -1L << 33 + i; }
        float Float(int i) { return -i / 8f; } double Double(int i) { return -i / 16d; } Object Object(int i) { return "d" + i; }
        void Void(int i) { Int += 100 * i; }
    }

    static class Late {
        static { show("Late", "initialized"); }
    }

    static native void callAll(Base object, Class<?> base, List<Object> results);
    static native Base[] construct(Class<?> base);
    static native Object allocate(Class<?> type);
    static native Member method(Class<?> type, String name, String descriptor, boolean isStatic);
    static native Object callReflected(Member method, Object receiver);
    static native int mismatched(Base object);

    public static void calls() throws Exception {
        Derived object = new Derived();
        List<Object> results = new java.util.ArrayList<>();
        callAll(object, Base.class, results);
        show("results", results, object.Int, Base.sInt);
        for (Base made : construct(Base.class)) show("constructed", made.Object);
        show("allocated", ((Base) allocate(Derived.class)).Object);
        for (Class<?> type : List.of(Number.class, Named.class, int[].class, Class.class)) kind("allocate", () -> allocate(type));
        value("inherited", () -> method(Derived.class, "name", "()Ljava/lang/String;", false));
        value("static", () -> method(Derived.class, "sInt", "(I)I", true));
        value("constructor", () -> method(Derived.class, "<init>", "()V", false));
        value("of an array", () -> method(int[].class, "clone", "()Ljava/lang/Object;", false));
        value("unknown", () -> method(Base.class, "nowhereToBe" + "Found".toLowerCase(), "()V", false));
        value("initializes", () -> method(Late.class, "<init>", "()V", false));
        value("other type", () -> method(Derived.class, "Int", "()V", false));
        value("not static", () -> method(Derived.class, "Int", "(I)I", true));
        value("default", () -> callReflected(Named.class.getMethod("name"), object));
        value("interface", () -> callReflected(CharSequence.class.getMethod("toString"), new StringBuilder("built")));
        value("null receiver", () -> callReflected(Object.class.getMethod("toString"), null));
        show("mismatched", mismatched(object));
    }

    static native void copyFields(Base object, Class<?> base);
    static native Member field(Class<?> type, String name, String descriptor, boolean isStatic);
    static native Object readStatic(Member field);

    public static void fields() throws Exception {
        Base b = new Derived();
        Base.sInt = -5;
        for (int i = 0; i < 2; i++) {
            copyFields(b, Base.class);
            show("instance", b.Boolean, b.Byte, (int) b.Char, b.Short, b.Int, b.Long, b.Float, b.Double, b.Object);
            show("static", Base.sBoolean, Base.sByte, (int) Base.sChar, Base.sShort, Base.sInt, Base.sLong, Base.sFloat,
                    Base.sDouble, Base.sObject);
        }
        value("inherited", () -> field(Derived.class, "Long", "J", false));
        value("constant", () -> readStatic(field(Derived.class, "CONSTANT", "Ljava/lang/String;", true)));
        value("other type", () -> field(Derived.class, "Long", "I", false));
        value("not static", () -> field(Derived.class, "Long", "J", true));
        value("static", () -> field(Derived.class, "sLong", "J", false));
    }

    static native Class<?> find(String name);
    static native Class<?> define(String name, ClassLoader loader, byte[] bytes);
    static native Object[] describe(Class<?> type, Class<?> other, Object object);

    public static void classes() throws Exception {
        for (String name : new String[] {"java/util/Map$Entry", "[[I", "[LNativeFunctions;", "no/Such", "java.lang.String", "I"})
            value(name, () -> find(name));
        for (Class<?> type : List.of(Derived.class, Named.class, int.class, int[].class, Object.class)) {
            Object[] facts = describe(type, Named.class, new Base());
            show("class", facts[0], facts[1] == type.getModule(), facts[2], facts[3]);
        }
        byte[] bytes = Late.class.getResourceAsStream("NativeFunctions$Late.class").readAllBytes();
        ClassLoader loader = new ClassLoader() {};
        show("defined", define("NativeFunctions$Late", loader, bytes).getClassLoader() == loader);
        kind("twice", () -> define(null, loader, bytes));
        kind("misnamed", () -> define("Other", loader, bytes));
        kind("damaged", () -> define(null, loader, new byte[9]));
    }

    static native String roundTrips(String text, String[] copies);
    static native String fromBytes(byte[] bytes);
    static native int errnoAfterRelease(String path);
    static native String region(String text, int start, int length, boolean isUtf);

    public static void strings() {
        for (String text : List.of("", "plain", "caf\u00e9\0!", "\u20ac\ud83d\ude00\ud800", "\u0416x".repeat(200_000))) {
            String[] copies = new String[3];
            show("string", roundTrips(text, copies), text.equals(copies[0]), text.equals(copies[1]), text.equals(copies[2]));
        }
        show("errno", errnoAfterRelease("absent"));
        show("not UTF-8", fromBytes(new byte[] {'a', (byte) 0xe9, 'b', 0}).chars().toArray());
        for (int[] range : new int[][] {{1, 3}, {5, 0}, {3, 3}, {-1, 1}, {1, -1}, {2, Integer.MAX_VALUE}})
            for (boolean isUtf : new boolean[] {false, true}) value("region", () -> region("a\u00e9\u20acde", range[0], range[1], isUtf));
    }

    static native Object[] primitiveArrays();
    static native void release(int[] values, int mode);
    static native void copyRegion(long[] values, int start, int length);
    static native Object[] newObjects(int length, Class<?> type, Object initial);
    static native Object swap(Object[] values, int index, Object value);
    static native void addCritically(int[] to, int[] from, Runnable meanwhile);
    static native byte[] newBytes(int length);

    public static void arrays() {
        show("primitives", (Object) primitiveArrays());
        for (int mode = 0; mode < 3; mode++) {
            int[] values = {1, 2, 3};
            release(values, mode);
            show("mode", values);
        }
        for (int[] range : new int[][] {{1, 2}, {3, 0}, {2, 2}, {-1, 1}, {0, -1}, {1, Integer.MAX_VALUE}})
            attempt("region", () -> copyRegion(new long[3], range[0], range[1]));
        Object[] texts = newObjects(3, String.class, "x");
        show("objects", texts.getClass(), swap(texts, 1, "y"), swap(texts, 2, null), texts);
        attempt("outside", () -> swap(texts, 3, null));
        attempt("wrong type", () -> swap(texts, 0, 1));
        attempt("wrong array", () -> swap(new String[1][1], 0, new int[0]));
        attempt("negative", () -> newObjects(-1, String.class, null));
        attempt("negative", () -> newBytes(-2));
        attempt("huge", () -> newBytes(100 << 20));
        int[] sums = {1, 2, 3};
        addCritically(sums, new int[] {10, 20, 30}, null);
        // The specification forbids this, but libraries do it, and HotSpot lets them. Its Java 21 would wait for good.
        addCritically(sums, new int[] {100, 200, 300}, Runtime.version().feature() == 21 ? Thread::yield : System::gc);
        show("critical", sums);
    }

    static native void raise(Class<?> type, String message);
    static native Object intercept(Runnable action, int how);

    public static void exceptions() {
        attempt("new", () -> raise(java.io.IOException.class, "caf\u00e9"));
        attempt("no message", () -> raise(IllegalStateException.class, null));
        kind("no constructor", () -> raise(java.util.EmptyStackException.class, "text"));
        try {
            raise(Error.class, "");
        } catch (Error e) {
            show("top frame", e.getStackTrace()[0]);
        }
        Runnable failing = () -> { throw new ArithmeticException("inner"); };
        PrintStream err = System.err;
        ByteArrayOutputStream described = new ByteArrayOutputStream();
        System.setErr(new PrintStream(described));
        for (int how : new int[] {0, 1, 2, 3, 4}) value("intercepted", () -> intercept(failing, how));
        System.setErr(err);
        show("described", described.toString().contains("java.lang.ArithmeticException: inner\n\tat NativeFunctions"));
    }

    static native void keep(Object strong, Object weak);
    static native Object kept(boolean isWeak);
    static native void drop();
    static native String kinds(Object argument);
    static native int churn(int count, int size);
    static native int hoard(int count, Runnable meanwhile);
    static native Object framed(Runnable meanwhile);
    static native boolean forget(Object[] holder, Runnable meanwhile);

    public static void references() {
        Object strong = new StringBuilder("strong"), weak = new StringBuilder("weak");
        keep(strong, weak);
        WeakReference<Object> watch = new WeakReference<>(strong);
        strong = null;
        System.gc();
        show("kept", kept(false), kept(true) == weak);
        weak = null;
        System.gc();
        show("collected", kept(true), watch.get());
        drop();
        System.gc();
        show("dropped", watch.get());
        show("kinds", kinds("argument"));
        show("more than the heap holds", churn(400, 400_000), hoard(1500, System::gc));
        show("frames", framed(System::gc), forget(new Object[] {new Object()}, System::gc));
    }

    static native int enter(Object object);
    static native int exit(Object object);

    public static void monitors() throws InterruptedException {
        Object a = new Object(), b = new Object();
        attempt("not held", () -> exit(a));
        attempt("null", () -> enter(null));
        show("outlives its call", enter(a), enter(b), enter(a), Thread.holdsLock(a));
        System.gc();
        synchronized (a) {
            a.wait(1);
        }
        Thread rival = new Thread(() -> show("rival", enter(a), Thread.holdsLock(a), exit(a)));
        rival.start();
        while (rival.getState() != Thread.State.BLOCKED) Thread.sleep(1);
        show("once", exit(a), Thread.holdsLock(a));
        exit(a);
        rival.join();
        show("twice", Thread.holdsLock(a), Thread.holdsLock(b), exit(b), Thread.holdsLock(b));
        synchronized (a) {
            show("inside", enter(a), exit(a), Thread.holdsLock(a));
        }
        show("after", Thread.holdsLock(a));
    }

    /** A virtual thread runs on another stack than its carrier's, and C's monitors pin it. */
    public static void onVirtualThread() throws Exception {
        if (Runtime.version().feature() < 21) return;
        Runnable task = () -> attempt("sections", () -> { references(); monitors(); });
        ((Thread) Thread.class.getMethod("startVirtualThread", Runnable.class).invoke(null, task)).join();
    }

    static native long malloc(int size);
    static native ByteBuffer wrap(long address, long capacity);
    static native String inspect(Object buffer);

    public static void memory() throws Exception {
        var theUnsafe = Unsafe.class.getDeclaredField("theUnsafe");
        theUnsafe.setAccessible(true);
        Unsafe unsafe = (Unsafe) theUnsafe.get(null);
        int size = 600_000;
        long address = malloc(size);
        ByteBuffer foreign = wrap(address, size);
        show("from C", foreign.isDirect(), foreign.capacity(), foreign.order(), foreign.get(5), foreign.getLong(size - 9));
        unsafe.putDouble(address + 3, 1.5);
        unsafe.setMemory(address + 16, 300_000, (byte) 7);
        show("Unsafe", foreign.order(ByteOrder.nativeOrder()).getDouble(3), unsafe.getShort(address + 300_015),
                unsafe.compareAndSwapInt(null, address + 16, 0x07070707, 9), unsafe.getAndAddLong(null, address + 16, 1));
        int[] swapped = new int[3];
        foreign.order(ByteOrder.BIG_ENDIAN).asIntBuffer().put(0, new int[] {1, 2}).get(0, swapped);
        ByteBuffer own = ByteBuffer.allocateDirect(size).put(foreign.duplicate()).flip();
        show("copied", swapped, own.equals(foreign), inspect(own), inspect(foreign.slice(4, 8)), inspect(ByteBuffer.allocate(4)));
        CRC32 checksum = new CRC32();
        checksum.update(foreign.duplicate());
        try (FileChannel file = FileChannel.open(Path.of("data"), StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            show("file", checksum.getValue(), file.write(foreign.duplicate()), file.read(foreign.slice(0, 8), 400_000), foreign.getLong(0));
        }
        address = unsafe.reallocateMemory(address, 2L * size);
        show("reallocated", unsafe.getByte(address + size - 1));
        unsafe.freeMemory(address);
    }
}
