// flags: --add-exports=java.base/jdk.internal.misc=ALL-UNNAMED
// gc-interval: 4999
// skip: spill zero gc-zero
import static java.nio.charset.StandardCharsets.*;
import static support.Check.*;

import java.lang.ref.*;
import java.lang.reflect.Array;
import java.math.BigInteger;
import java.nio.*;
import java.nio.charset.*;
import java.security.MessageDigest;
import java.util.*;
import java.util.zip.*;
import jdk.internal.misc.Unsafe;
import support.Check;

/** Sweeps the machine-code routines over every length and position around their vector sizes. */
public class Routines {
    public static void main(String[] args) { Check.run(Routines.class, args); }

    static final Unsafe U = Unsafe.getUnsafe();
    static final int BASE = (int) Unsafe.ARRAY_BYTE_BASE_OFFSET;
    static final byte[] DATA = new byte[9000];

    static { new Random(1).nextBytes(DATA); }

    /** Every length up to `all`, then a few long ones. */
    static int[] lengths(int all, int... more) {
        int[] lengths = new int[all + 1 + more.length];
        for (int i = 0; i < lengths.length; i++) lengths[i] = i <= all ? i : more[i - all - 1];
        return lengths;
    }

    /** The ends of `length` elements, and the places beside a vector's edge. */
    static int[] places(int length) {
        int[] places = {0, 7, 8, 15, 16, 23, 24, 31, 32, 47, 48, length - 2, length - 1};
        int kept = 0;
        for (int place : places) if (place >= 0 && place < length) places[kept++] = place;
        return Arrays.copyOf(places, kept);
    }

    public static void copies() {
        for (int length : lengths(135, 191, 192, 193, 257, 1000)) for (int shift : new int[] {-70, -33, -1, 1, 31, 64}) {
            byte[] bytes = Arrays.copyOf(DATA, length + 200);
            int from = 70 + length % 7;
            System.arraycopy(bytes, from, bytes, from + shift, length);
            add(Arrays.hashCode(bytes));
            U.copyMemory(bytes, BASE + from + shift, bytes, BASE + from, length);
            add(Arrays.hashCode(bytes.clone()));
        }
        total("overlapping bytes");
        Object[] mixed = {"a", null, new StringBuilder("b"), "c", 5, "d"};
        for (int from = 0; from < 6; from++) for (Object[] target : new Object[][] {new CharSequence[7], new String[7], new Comparable<?>[7]}) {
            try { System.arraycopy(mixed, from, target, 1, Math.min(4, 6 - from)); } catch (ArrayStoreException e) { add(e.getMessage()); }
            add(Arrays.toString(target));
        }
        total("store checks");
    }

    /** Young objects that only an old array holds are lost if its cards are not marked. */
    public static void barriers() {
        Object[][] old = new Object[5][700];
        System.gc();
        Object[] young = new Object[400];
        for (int i = 0; i < young.length; i++) young[i] = new int[] {i};
        System.arraycopy(young, 0, old[0], 150, 400);
        Arrays.fill(old[1], 130, 600, new int[] {7});
        long middle = Unsafe.ARRAY_OBJECT_BASE_OFFSET + 350L * Unsafe.ARRAY_OBJECT_INDEX_SCALE;
        U.getAndSetReference(old[2], middle, new int[] {8});
        U.compareAndSetReference(old[3], middle, null, new int[] {9});
        Array.set(old[4], 350, new int[] {10});
        young = null;
        for (int i = 0; i < 600; i++) young = new Object[10_000];
        for (Object[] array : old) add(Arrays.deepHashCode(array));
        total("survivors");
    }

    public static void fills() {
        for (int length : lengths(70, 127, 128, 129, 200)) {
            int from = length % 5, to = from + length, size = to + 3;
            byte[] bytes = new byte[size]; char[] chars = new char[size]; int[] ints = new int[size];
            Arrays.fill(bytes, from, to, (byte) -2); Arrays.fill(chars, from, to, '\u8102'); Arrays.fill(ints, from, to, 0x81020304);
            add(Arrays.hashCode(bytes)); add(Arrays.hashCode(chars)); add(Arrays.hashCode(ints));
            U.setMemory(bytes, BASE + 1, length, (byte) -128);
            add(Arrays.hashCode(bytes));
            if (length > 20) continue;
            short[] shorts = new short[length]; long[] longs = new long[size]; float[] floats = new float[size];
            double[] doubles = new double[length]; boolean[] booleans = new boolean[length];
            Arrays.fill(shorts, (short) -3); Arrays.fill(longs, from, to, -1L << 33); Arrays.fill(floats, from, to, -1.1f);
            Arrays.fill(doubles, -1.1); Arrays.fill(booleans, true);
            add(Arrays.deepHashCode(new Object[] {shorts, longs, floats, doubles, booleans}));
            add(Arrays.equals(shorts, shorts.clone())); add(Arrays.equals(longs, new long[size])); add(Arrays.equals(booleans, new boolean[length]));
        }
        total("filled");
        for (int[] r : new int[][] {{3, 2}, {-1, 2}, {2, 5}, {4, 4}, {5, 5}, {1, Integer.MIN_VALUE}}) attempt("range", () -> Arrays.fill(new int[4], r[0], r[1], 1));
        attempt("wrong type", () -> Arrays.fill(new String[1], 1));
        attempt("wrong type, no elements", () -> Arrays.fill(new String[0], 1));
        kind("null", () -> Arrays.fill((long[]) null, 1));
        show("nulls", Arrays.equals((int[]) null, null), Arrays.equals(null, new int[0]), Arrays.hashCode((int[]) null));
    }

    public static void mismatches() {
        ByteBuffer direct = ByteBuffer.allocateDirect(200).put(DATA, 0, 200);
        for (int length : lengths(66, 79, 80, 81, 130)) {
            byte[] bytes = Arrays.copyOf(DATA, length + 1), other = bytes.clone();
            int[] ints = new int[length];
            direct.clear().limit(length);
            for (int at : places(length + 1)) {
                other[at] ^= 0x80;
                add(Arrays.mismatch(bytes, 0, length, other, 0, length)); add(Arrays.equals(bytes, other));
                add(direct.mismatch(ByteBuffer.wrap(other, 0, length)));
                other[at] ^= 0x80;
                int[] otherInts = new int[length + 1];
                otherInts[at] = 1 << 31;
                add(Arrays.mismatch(ints, otherInts));
            }
        }
        total("mismatches");
    }

    public static void strings() {
        for (String filler : new String[] {"\u00e1", "\u61e1"}) {
            for (int length : lengths(50, 63, 64, 65, 81)) {
                String plain = filler.repeat(length);
                add(plain.hashCode()); add(plain.equals(filler.repeat(length))); add(plain.compareTo(plain + filler)); add(plain.indexOf(0));
                add(plain.lastIndexOf(0)); add(plain.lastIndexOf(length)); add(plain.indexOf(filler + "\0")); add(plain.indexOf(plain));
                char[] chars = plain.toCharArray();
                for (int at : places(length)) {
                    char odd = "b\u00e2\ue161\u0100".charAt((at + length) & 3);
                    chars[at] = odd;
                    String text = new String(chars);
                    chars[at] = filler.charAt(0);
                    add(text.hashCode()); add(text.equals(plain)); add(text.compareTo(plain)); add(plain.compareTo(text));
                    add(text.indexOf(odd, at / 2)); add(text.indexOf(odd, at + 1)); add(text.lastIndexOf(odd)); add(text.lastIndexOf(odd, at - 1));
                    add(text.indexOf(filler + odd + filler)); add(text.indexOf(text.substring(at), 1)); add(text.indexOf(filler + "c" + filler));
                    add(text.substring(at + 1).hashCode());
                }
            }
            total("strings of " + (int) filler.charAt(0));
        }
        StringBuilder shortened = new StringBuilder("abcdefgh"), wide = new StringBuilder("abcd\u20acfgh");
        shortened.setLength(4); wide.setLength(4);
        show("beyond a builder's length", shortened.indexOf("de"), wide.indexOf("d\u20ac"), shortened.compareTo(wide), wide.compareTo(wide), shortened.compareTo(new StringBuilder("abcdz")));
        show("no such characters", "\uffff\u20ac".indexOf(-1), "a\u00ff".lastIndexOf(-1), "abc".lastIndexOf('a', Integer.MIN_VALUE), "abc".indexOf("c", Integer.MAX_VALUE));
    }

    public static void encodings() {
        CharsetEncoder[] encoders = {ISO_8859_1.newEncoder(), US_ASCII.newEncoder()};
        for (int length : lengths(40, 63, 64, 65, 97)) {
            char[] chars = new char[length + 2];
            for (int i = 0; i < chars.length; i++) chars[i] = (char) (DATA[i] & 0x7f);
            for (int at : places(length + 1)) {
                char kept = chars[at + 1];
                chars[at + 1] = "\u0080\u00ff\u0100\u8000".charAt((at + length) & 3);
                for (CharsetEncoder encoder : encoders) {
                    ByteBuffer out = ByteBuffer.allocate(length + 3).position(1);
                    encoder.reset().encode(CharBuffer.wrap(chars, 1, length), out, true);
                    add(out.position()); add(Arrays.hashCode(out.array()));
                }
                String text = new String(chars, 1, length);
                char[] copy = new char[length + 4];
                text.getChars(length / 8, length, copy, 2);
                add(Arrays.hashCode(copy)); add(Arrays.hashCode(text.getBytes(ISO_8859_1))); add(text.getBytes(UTF_8).length); add("\u20ac".concat(text).hashCode());
                chars[at + 1] = kept;
            }
        }
        total("encoded");
    }

    public static void checksums() throws Exception {
        ByteBuffer direct = ByteBuffer.allocateDirect(DATA.length).put(DATA);
        byte[] ones = new byte[13000];
        Arrays.fill(ones, (byte) -1);
        for (Checksum checksum : new Checksum[] {new CRC32(), new CRC32C(), new Adler32()}) {
            for (int length : lengths(150, 191, 192, 767, 768, 769, 4095, 4096, 4097, 8200)) {
                checksum.update(DATA, length % 5, length); checksum.update(-length);
                checksum.update(direct.clear().position(length % 7).limit(length + 7));
                add(checksum.getValue());
            }
            checksum.update(ones); add(checksum.getValue());
            total(checksum.getClass().getSimpleName());
        }
        for (String name : new String[] {"MD5", "SHA-1", "SHA-224", "SHA-256"}) {
            MessageDigest digest = MessageDigest.getInstance(name);
            for (int length : new int[] {0, 55, 64, 1000}) { digest.update(DATA, 3, length); add(Arrays.hashCode(digest.digest())); }
            total(name);
        }
    }

    public static void bigIntegers() {
        List<BigInteger> numbers = new ArrayList<>();
        for (int ints : new int[] {2, 3, 4, 5, 21, 22}) {
            numbers.add(new BigInteger(1, DATA, ints, 4 * ints));
            numbers.add(BigInteger.ONE.shiftLeft(32 * ints).subtract(BigInteger.ONE));
            numbers.add(BigInteger.ONE.shiftLeft(32 * ints - 32).add(BigInteger.ONE));
        }
        for (BigInteger a : numbers) {
            add(a.pow(2).hashCode());
            for (BigInteger b : numbers) { add(a.multiply(b).hashCode()); add(a.modPow(BigInteger.valueOf(77), b).hashCode()); }
        }
        for (int ints : new int[] {512, 514}) add(new BigInteger(1, DATA, 9, 4 * ints - 9).modPow(BigInteger.TWO, new BigInteger(1, DATA, 0, 4 * ints).setBit(0)).hashCode());
        total("products");
    }

    public static void strictFunctions() {
        double[] edges = {0.0, -0.0, Double.MIN_VALUE, -1e-300, 0x1p-61, 0x1.8p-60, 0.5, 1, -1, 0x1p61, -1e300, Double.POSITIVE_INFINITY, Double.NaN};
        Random random = new Random(2);
        for (int i = 0; i < 200; i++) {
            double x = i < edges.length ? edges[i] : Math.scalb(random.nextDouble() - 0.5, i % 9 - 2);
            add(StrictMath.tan(x)); add(Math.asin(x)); add(Math.acos(x)); add(Math.atan(x)); add(StrictMath.log(x)); add(StrictMath.log10(x));
            add(Math.sinh(x)); add(Math.expm1(x)); add(Math.log1p(x));
            for (double y : edges) add(Math.atan2(y, x));
        }
        total("bit for bit");
        for (double power = 1; power <= 1e22; power *= 10) add(Math.log10(power));
        total("powers of ten");
    }

    public static void atomics() {
        long address = U.allocateMemory(32);
        for (Object base : new Object[] {null, new long[4]}) {
            long at = base == null ? address : Unsafe.ARRAY_LONG_BASE_OFFSET;
            U.setMemory(base, at, 32, (byte) 0x81);
            show("int", U.getAndAddInt(base, at, -5), U.getAndSetInt(base, at, -1), U.compareAndExchangeInt(base, at, 0, 1), U.compareAndSetInt(base, at, -1, 2));
            show("long", U.getAndAddLong(base, at, -1L << 40), U.getAndSetLong(base, at, -1), U.compareAndExchangeLong(base, at, -1, 1L << 32), U.compareAndSetLong(base, at, 0, 2));
            U.putLongUnaligned(base, at + 9, 0x8182838485868788L); U.putCharUnaligned(base, at + 19, '\ufffe'); U.putByteVolatile(base, at + 22, (byte) -3);
            U.fullFence();
            show("unaligned", U.getIntUnaligned(base, at + 11), U.getShortUnaligned(base, at + 19), (int) U.getCharUnaligned(base, at + 21), U.getLongVolatile(base, at));
        }
        U.freeMemory(address);
    }

    static class Counted implements Cloneable {
        static int initialized = 1;
        int field = 5;
    }

    /** The first call of each teaches the class's record what the later ones read. */
    public static void classes() throws Exception {
        for (int round = 0; round < 2; round++) {
            for (Class<?> c : new Class<?>[] {void.class, byte.class, byte[].class, String[].class, Object.class, List.class, Map.Entry.class, ArrayList.class, Counted.class}) {
                show(c.getName(), c.getModifiers(), c.getSuperclass(), c.isPrimitive(), c.isInstance(null), Object.class.isAssignableFrom(c));
                for (int length : new int[] {3, -1}) kind("array", () -> add(Array.getLength(Array.newInstance(c, length))));
                kind("instance", () -> add(U.allocateInstance(c).getClass() == c));
            }
            show("fields", ((Counted) U.allocateInstance(Counted.class)).field);
        }
        total("made");
        CharSequence[] texts = new CharSequence[2];
        for (Object value : new Object[] {"text", null, 1}) for (int index : new int[] {-1, 1, 2}) {
            value("element", () -> { Array.set(texts, index, value); return Array.get(texts, index); });
        }
        kind("no array", () -> Array.getLength("text"));
        kind("no class", () -> Object.class.isAssignableFrom(null));
        Object referent = new Object();
        for (Reference<Object> reference : List.of(new WeakReference<>(referent), new PhantomReference<>(referent, null))) {
            show("refers", reference.refersTo(referent), reference.refersTo(null));
            reference.clear();
            show("cleared", reference.refersTo(referent), reference.refersTo(null));
        }
    }

    public static void notifications() throws Exception {
        Object lock = new Object(), inner = new Object();
        int hash = lock.hashCode();
        attempt("not the owner", () -> lock.notify());
        kind("null", () -> Thread.holdsLock(null));
        synchronized (lock) {
            synchronized (inner) { lock.notifyAll(); show("held", Thread.holdsLock(lock), Thread.holdsLock(inner), Thread.holdsLock(U)); }
            lock.wait(1);
            lock.notify();
        }
        Thread[] waiters = new Thread[2];
        for (int i = 0; i < 2; i++) {
            (waiters[i] = new Thread(() -> { synchronized (lock) { try { lock.wait(); } catch (InterruptedException e) {} } })).start();
            while (waiters[i].getState() != Thread.State.WAITING) Thread.yield();
        }
        for (int i = 0; i < 2; i++) synchronized (lock) { lock.notify(); }
        for (Thread waiter : waiters) waiter.join();
        show("both woke, and the hash stayed", lock.hashCode() == hash);
    }

    public static void clocks() throws Exception {
        long nanos = System.nanoTime(), millis = System.currentTimeMillis();
        Thread.sleep(5);
        long instant = java.time.Instant.now().toEpochMilli();
        show("clocks", System.nanoTime() - nanos >= 4_000_000, millis < instant, instant <= System.currentTimeMillis());
    }
}
