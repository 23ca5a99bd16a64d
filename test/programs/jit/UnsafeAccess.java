// flags: --add-exports=java.base/jdk.internal.misc=ALL-UNNAMED
// gc-interval: 11
import static support.Check.*;
import static support.Edges.*;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import jdk.internal.misc.Unsafe;
import support.Check;

/** Unsafe reaches the same storage as bytecode: fields, statics, array elements and memory outside the heap. */
public class UnsafeAccess {
    public static void main(String[] args) { Check.run(UnsafeAccess.class, args); }

    static final Unsafe U = Unsafe.getUnsafe();
    static final long BYTES = Unsafe.ARRAY_BYTE_BASE_OFFSET;

    boolean z; byte b = 1; char c; short s; int i; long l; float f; double d; Object o;
    static long sharedLong; static Object sharedObject;

    static long offset(String name) { return U.objectFieldOffset(UnsafeAccess.class, name); }
    static final long Z = offset("z"), B = offset("b"), C = offset("c"), S = offset("s"), I = offset("i"), L = offset("l"), F = offset("f"), D = offset("d"), O = offset("o");

    void plain(long v) {
        int before = i;
        U.putBoolean(this, Z, v < 0); U.putByte(this, B, (byte) v); U.putCharVolatile(this, C, (char) v); U.putShortRelease(this, S, (short) v);
        U.putInt(this, I, (int) v); U.putLongVolatile(this, L, v); U.putFloat(this, F, v); U.putDoubleOpaque(this, D, v); U.putReference(this, O, new long[] {v});
        add(before); add(z); add(b); add(c); add(s); add(i); add(l); add(f); add(d); add(((long[]) o)[0]);
        b--; c--; s--; i--; l--; f--; d--;
        U.fullFence();
        add(U.getBoolean(this, Z)); add(U.getByteVolatile(this, B)); add(U.getChar(this, C)); add(U.getShort(this, S)); add(U.getIntAcquire(this, I));
        add(U.getLong(this, L)); add(U.getFloatVolatile(this, F)); add(U.getDouble(this, D)); add(U.getReferenceVolatile(this, O) == o);
    }

    void atomic(long v) {
        add(U.compareAndSetInt(this, I, i, (int) v)); add(U.compareAndSetInt(this, I, i + 1, 0)); add(U.compareAndExchangeInt(this, I, 1, 5));
        add(U.compareAndSetLong(this, L, l, v)); add(U.compareAndSetLong(this, L, l ^ 1L << 40, 0)); add(U.compareAndExchangeLong(this, L, -1, 5));
        add(U.getAndAddInt(this, I, (int) v)); add(U.getAndAddLong(this, L, v)); add(U.getAndSetInt(this, I, -i)); add(U.getAndSetLong(this, L, ~l));
        add(U.getAndAddByte(this, B, (byte) v)); add(U.compareAndSetShort(this, S, s, (short) v)); add(U.getAndAddDouble(this, D, v));
        Object old = o, fresh = new long[] {v};
        add(U.compareAndSetReference(this, O, fresh, null)); add(U.compareAndExchangeReference(this, O, old, fresh) == old); add(U.getAndSetReference(this, O, fresh) == fresh);
        add(z); add(b); add(c); add(s); add(i); add(l); add(d);
    }

    public static void fields() {
        UnsafeAccess object = new UnsafeAccess();
        for (long v : LONGS) object.plain(v);
        total("plain");
        for (long v : LONGS) object.atomic(v);
        total("atomic");
    }

    public static void statics() throws Exception {
        var wide = UnsafeAccess.class.getDeclaredField("sharedLong");
        var reference = UnsafeAccess.class.getDeclaredField("sharedObject");
        Object base = U.staticFieldBase(wide);
        for (long v : LONGS) {
            U.getAndAddLong(base, U.staticFieldOffset(wide), v);
            U.putReference(U.staticFieldBase(reference), U.staticFieldOffset(reference), "value " + v);
            if (v == 64) System.gc();
            add(sharedLong); add((String) sharedObject);
        }
        total("statics");
    }

    static class Declaring { static int level; static Object label; }

    static final long LEVEL = U.objectFieldOffset(Declaring.class, "level"), NAME = U.objectFieldOffset(Class.class, "name");
    static final VarHandle LEVEL_HANDLE = handle("level", int.class);

    static VarHandle handle(String name, Class<?> type) {
        try { return MethodHandles.lookup().findStaticVarHandle(Declaring.class, name, type); } catch (ReflectiveOperationException e) { throw new AssertionError(e); }
    }

    static void bump(Object base, long offset) { U.putInt(base, offset, U.getInt(base, offset) + 1); add(U.compareAndExchangeInt(base, offset, 7, 9)); }
    static Object read(Object base, long offset) { return U.getReference(base, offset); }

    /** The library, and many programs, take a static field's base to be the Class that declares it. */
    public static void classesAsBases() throws Exception {
        var label = Declaring.class.getDeclaredField("label");
        VarHandle labelHandle = handle("label", Object.class);
        show("base", U.staticFieldBase(label), LEVEL_HANDLE.describeConstable(), labelHandle.describeConstable());
        UnsafeAccess object = new UnsafeAccess();
        String name = Declaring.class.getName();
        for (int round = 0; round < 100; round++) {
            bump(Declaring.class, LEVEL); bump(object, I);
            U.putIntVolatile(Declaring.class, LEVEL, U.getInt(Declaring.class, LEVEL) + 2);
            add((int) LEVEL_HANDLE.getAndAdd(round)); add(LEVEL_HANDLE.compareAndSet(Declaring.level, Declaring.level ^ 1));
            add(labelHandle.compareAndSet(Declaring.label, (Object) ("label " + round)));
            if (round == 70) System.gc();
            add(Declaring.level); add(object.i); add((String) read(Declaring.class, U.staticFieldOffset(label))); add((String) label.get(null));
            add(read(Declaring.class, NAME) == name);
        }
        total("updates");
    }

    /** The same code serves an array and, with a null base, an address. */
    static void unaligned(Object base, long start) {
        U.setMemory(base, start, 40, (byte) 0x81);
        for (int at = 0; at < 17; at++) {
            U.putLongUnaligned(base, start + at, 0x8877665544332211L * (at + 1));
            U.putShortUnaligned(base, start + at + 9, (short) -at, true);
            add(U.getIntUnaligned(base, start + at + 1)); add(U.getCharUnaligned(base, start + at + 7)); add(U.getLongUnaligned(base, start + at + 3, true));
            add(U.getShort(base, start + at + 9)); add(U.getByte(base, start + at + 20));
        }
        U.copyMemory(base, start, base, start + 3, 21);
        byte[] copy = new byte[40];
        U.copyMemory(base, start, copy, BYTES, 40);
        U.copySwapMemory(base, start, copy, BYTES + 8, 16, 4);
        add(Arrays.hashCode(copy));
    }

    public static void arraysAndAddresses() {
        unaligned(new byte[40], BYTES);
        total("byte array");
        long address = U.allocateMemory(40);
        unaligned(null, address);
        total("address");
        address = U.reallocateMemory(address, 1 << 20);
        U.putDouble(address + (1 << 20) - 8, 1.5);
        show("reallocated", U.getLong(address + 5), U.getLong(address + (1 << 20) - 8));
        U.freeMemory(address);
        String[] texts = new String[3];
        U.putReferenceRelease(texts, U.arrayBaseOffset(String[].class) + 2L * U.arrayIndexScale(String[].class), "last");
        show("elements", texts, U.arrayIndexScale(char[].class), U.arrayIndexScale(double[].class));
    }

    static void ordered(Object base, long at, long v) {
        U.putLongVolatile(base, at, v); U.putIntVolatile(base, at + 8, (int) v); U.putCharVolatile(base, at + 12, (char) v); U.putByteVolatile(base, at + 14, (byte) v);
        U.putBooleanVolatile(base, at + 15, v < 0); U.putDoubleVolatile(base, at + 16, v); U.putFloatRelease(base, at + 24, v); U.putShortOpaque(base, at + 28, (short) v);
        add(U.compareAndSetLong(base, at, v, ~v)); add(U.compareAndSetLong(base, at, v, 0)); add(U.compareAndExchangeLong(base, at, ~v, v + 1));
        add(U.compareAndSetInt(base, at + 8, (int) v, (int) ~v)); add(U.compareAndExchangeInt(base, at + 8, 1, (int) v)); add(U.getAndBitwiseXorLong(base, at, v << 3));
        add(U.getAndSetShort(base, at + 28, (short) ~v)); add(U.getAndAddByte(base, at + 14, (byte) 200)); add(U.getAndAddDouble(base, at + 16, 0.5));
        add(U.getLongVolatile(base, at)); add(U.getIntVolatile(base, at + 8)); add(U.getCharVolatile(base, at + 12)); add(U.getByteVolatile(base, at + 14));
        add(U.getBooleanVolatile(base, at + 15)); add(U.getDoubleVolatile(base, at + 16)); add(U.getFloatVolatile(base, at + 24)); add(U.getShortVolatile(base, at + 28));
    }

    public static void atomicsInAndOutsideTheHeap() {
        long address = U.allocateMemory(64);
        U.setMemory(address, 64, (byte) 0);
        long[] array = new long[4];
        for (int round = 0; round < 4; round++) {
            for (long v : LONGS) { add(U.compareAndExchangeLong(null, address, v, ~v)); ordered(null, address, v); ordered(array, Unsafe.ARRAY_LONG_BASE_OFFSET, v); }
            total("ordered");
        }
        U.freeMemory(address);
    }

    static class Lazy { static { show("initializer", "ran"); } }

    public static void classes() throws Exception {
        show("allocated without a constructor", ((UnsafeAccess) U.allocateInstance(UnsafeAccess.class)).b);
        try { U.allocateInstance(Number.class); } catch (InstantiationException e) { show("abstract", e); }
        show("before", U.shouldBeInitialized(Lazy.class));
        U.allocateInstance(Lazy.class);
        show("after", U.shouldBeInitialized(Lazy.class));
        try { U.throwException(new Exception("checked")); } catch (Exception e) { show("thrown", e); }
    }
}
