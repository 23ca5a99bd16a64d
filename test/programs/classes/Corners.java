// routine: default
// flags: --add-exports=java.base/jdk.internal.misc=ALL-UNNAMED --add-exports=java.base/jdk.internal.reflect=ALL-UNNAMED --add-exports=java.base/jdk.internal.access=ALL-UNNAMED -ea:... -da:Corners
// gc-interval: 401
import static java.lang.invoke.MethodType.methodType;
import static support.Check.*;

import java.lang.invoke.*;
import java.lang.reflect.*;
import java.util.*;
import jdk.internal.access.SharedSecrets;
import jdk.internal.misc.Unsafe;
import jdk.internal.reflect.ConstantPool;
import support.Check;

/** The refusals and rare answers of reflection, method lookup and Unsafe. */
public class Corners {
    public static void main(String[] args) { Check.run(Corners.class, args); }

    static final Class<?>[] PRIMITIVES = {boolean.class, byte.class, char.class, short.class, int.class, long.class, float.class, double.class};
    static final Object[] BOXES = {true, (byte) -2, '\uff00', (short) -300, 0x7fffffbf, 0x4000004000000001L, 0.1f, 0.1, "text", null};

    public static void widening() {
        for (Class<?> type : PRIMITIVES) {
            for (Object box : BOXES) {
                Object array = Array.newInstance(type, 1);
                try { Array.set(array, 0, box); add("" + Array.get(array, 0)); add(Array.getFloat(array, 0)); add(Array.getLong(array, 0)); add(Array.getShort(array, 0)); }
                catch (RuntimeException e) { add(e.toString()); }
            }
            total(type.getName());
        }
        float[] floats = new float[1];
        for (int shift = 24; shift < 63; shift++) for (int d = -1; d <= 1; d++) for (int sign = -1; sign <= 1; sign += 2) {
            Array.setLong(floats, 0, sign * ((1L << shift) + (1L << shift - 24) + d));
            add(floats[0]);
        }
        total("longs round once");
    }

    public static void arrays() {
        attempt("int of objects", () -> Array.getInt(new Integer[] {1}, 0));
        attempt("int into objects", () -> Array.setInt(new Integer[1], 0, 1));
        attempt("bounds before type", () -> Array.set(new int[1], 1, "x"));
        attempt("null before bounds", () -> Array.set(new int[1], 1, null));
        attempt("null array", () -> Array.get(null, 0));
        attempt("no dimensions", () -> Array.newInstance(int.class));
        attempt("negative inner", () -> Array.newInstance(int.class, 0, -2));
        attempt("negative void", () -> Array.newInstance(void.class, 1, -2));
        attempt("256 dimensions", () -> Array.newInstance(int[].class, new int[255]));
        attempt("one more dimension", () -> Array.newInstance(Array.newInstance(int.class, new int[255]).getClass(), 1));
    }

    static class On {}

    public static void names() {
        for (String name : new String[] {"", "int", "I", "[I", "[V", "[[Ljava.lang.String;", "[Ljava.lang.String", "[Lno.Such;", "[L;", "[", "[Ix", "java/lang/String", "Ljava.lang.String;", "a..b", ".a", "a.", "no.Such", "java.lang.Nope"}) {
            value("'" + name + "'", () -> Class.forName(name));
            value("  from the boot loader", () -> Class.forName(name, false, null));
        }
        value("null", () -> Class.forName(null));
        show("assertions", On.class.desiredAssertionStatus(), Corners.class.desiredAssertionStatus(), String.class.desiredAssertionStatus(), On[].class.desiredAssertionStatus());
    }

    interface Top { default int d() { return 1; } int a(); static int s() { return 2; } private int p() { return 3; } static MethodHandles.Lookup own() { return MethodHandles.lookup(); } }
    interface Middle extends Top {}
    abstract static class Partial implements Middle { static int count; int size; abstract int b(); final int f() { return 4; } }
    static final class Whole extends Partial { public int a() { return 5; } int b() { return 6; } static MethodHandles.Lookup own() { return MethodHandles.lookup(); } }

    public static void lookups() {
        MethodHandles.Lookup lookup = Whole.own();
        MethodType type = methodType(int.class);
        for (Class<?> named : new Class<?>[] {Top.class, Middle.class, Partial.class, Whole.class}) {
            for (String name : new String[] {"d", "s", "p", "b", "f", "hashCode"}) {
                String label = named.getSimpleName() + "." + name;
                value("virtual " + label, () -> lookup.revealDirect(lookup.findVirtual(named, name, type)));
                value("static " + label, () -> lookup.findStatic(named, name, type).invoke());
                value("special " + label, () -> lookup.revealDirect(lookup.findSpecial(named, name, type, Whole.class)));
            }
        }
        value("private in an interface", () -> lookup.findVirtual(Top.class, "p", type).invoke(new Whole()));
        value("abstract through a class", () -> lookup.findVirtual(Partial.class, "a", type).invoke(new Whole()));
        value("array clone", () -> lookup.findVirtual(int[].class, "clone", methodType(Object.class)).invoke(new int[] {1}));
        value("protected", () -> MethodHandles.publicLookup().findVirtual(Object.class, "finalize", methodType(void.class)));
        value("private", () -> lookup.findVirtual(String.class, "isLatin1", methodType(boolean.class)));
        value("primitive", () -> lookup.findVirtual(int.class, "hashCode", type));
        value("initializer", () -> lookup.findStatic(Corners.class, "<clinit>", methodType(void.class)));
        value("no constructor", () -> lookup.findConstructor(Whole.class, methodType(void.class, int.class)));
        value("abstract constructor", () -> lookup.findConstructor(Partial.class, methodType(void.class)).invoke());
        value("static as instance", () -> lookup.findGetter(Whole.class, "count", int.class));
        value("instance as static", () -> lookup.findStaticSetter(Whole.class, "size", int.class));
        value("caller sensitive", () -> lookup.findStatic(Class.class, "forName", methodType(Class.class, String.class)).invoke("Corners"));
        value("reflective access mode", () -> VarHandle.class.getMethod("get", Object[].class).invoke(MethodHandles.arrayElementVarHandle(int[].class), (Object) new Object[0]));
        value("unreflected invoke", () -> lookup.unreflect(MethodHandle.class.getMethod("invoke", Object[].class)).invoke(MethodHandles.zero(int.class), new Object[0]));
    }

    public static void unsafe() throws Exception {
        Unsafe unsafe = Unsafe.getUnsafe();
        for (Class<?> c : new Class<?>[] {int.class, int[].class, Top.class, Partial.class, Class.class}) attempt("allocate " + c, () -> unsafe.allocateInstance(c));
        attempt("no such field", () -> unsafe.objectFieldOffset(Class.class, "klass"));
        attempt("static offset", () -> unsafe.objectFieldOffset(Partial.class.getDeclaredField("count")));
        attempt("not an array", () -> unsafe.arrayIndexScale(String.class));
        attempt("too much", () -> unsafe.allocateMemory(1L << 60));
        attempt("class bytes", () -> unsafe.defineClass("X", new byte[4], 2, 4, null, null));
        long block = unsafe.allocateMemory(16);
        for (int i = 0; i < 16; i++) unsafe.putByte(block + i, (byte) i);
        block = unsafe.reallocateMemory(block, 1 << 20);
        unsafe.copySwapMemory(block, block + 2, 12, 4);
        show("moved and swapped", Long.toHexString(unsafe.getLong(block)), Long.toHexString(unsafe.getLong(block + 8)));
        unsafe.freeMemory(block);
    }

    static class Constants { long l = 1L << 50; float f = 0.3f; double d = -0.7; int i = 1 << 20; Object s = "text".concat(List.of().toString()); Object t = new java.util.Stack<>().toString(); }

    /** The pool finds no method that its class only inherits. */
    static Object memberAt(ConstantPool pool, int index) {
        try {
            return pool.getMethodAt(index);
        } catch (RuntimeException e) {
            return e;
        }
    }

    public static void pool() {
        new Constants(); // HotSpot reads strings only from a linked class's pool.
        ConstantPool pool = SharedSecrets.getJavaLangAccess().getConstantPool(Constants.class);
        for (int i = 1; i < pool.getSize(); i++) {
            show("#" + i, switch (pool.getTagAt(i)) {
                case INTEGER -> pool.getIntAt(i);
                case LONG -> pool.getLongAt(i);
                case FLOAT -> pool.getFloatAt(i);
                case DOUBLE -> pool.getDoubleAt(i);
                case STRING -> pool.getStringAt(i);
                case CLASS -> pool.getClassAt(i);
                case FIELDREF -> pool.getFieldAt(i);
                case METHODREF, INTERFACEMETHODREF -> memberAt(pool, i) + " " + pool.getClassRefIndexAt(i) + Arrays.toString(pool.getMemberRefInfoAt(i));
                case NAMEANDTYPE -> Arrays.toString(pool.getNameAndTypeRefInfoAt(i));
                default -> "other";
            });
        }
        attempt("wrong type", () -> pool.getIntAt(1));
        attempt("bounds", () -> pool.getUTF8At(0));
    }
}
