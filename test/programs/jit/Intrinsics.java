// gc-interval: 211
import static support.Check.*;
import static support.Edges.*;

import java.lang.reflect.Array;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.*;
import java.util.zip.*;
import support.Check;

/** Library methods that a VM replaces with machine code. Lengths and offsets straddle the sizes of words and vectors. */
public class Intrinsics {
    public static void main(String[] args) { Check.run(Intrinsics.class, args); }

    static final int[] LENGTHS = {0, 1, 2, 3, 4, 7, 8, 9, 15, 16, 17, 31, 32, 33, 65, 130};

    static void bits(int a) {
        add(Integer.bitCount(a)); add(Integer.numberOfLeadingZeros(a)); add(Integer.numberOfTrailingZeros(a)); add(Integer.reverseBytes(a));
        add(Integer.reverse(a)); add(Integer.highestOneBit(a)); add(Integer.signum(a)); add(Integer.rotateLeft(a, 5)); add(Integer.rotateRight(a, 0));
        add(Short.reverseBytes((short) a)); add(Character.reverseBytes((char) a)); add(Math.abs(a)); add(Float.intBitsToFloat(a));
    }

    static void bits(long a) {
        add(Long.bitCount(a)); add(Long.numberOfLeadingZeros(a)); add(Long.numberOfTrailingZeros(a)); add(Long.reverseBytes(a));
        add(Long.reverse(a)); add(Long.signum(a)); add(Long.rotateLeft(a, 33)); add(Math.abs(a)); add(Double.longBitsToDouble(a));
    }

    static void pair(int a, int b) {
        add(Math.min(a, b)); add(Math.max(a, b)); add(Integer.rotateLeft(a, b)); add(Integer.compareUnsigned(a, b)); add(Math.floorMod(a, b | 1));
        try { add(Math.addExact(a, b)); add(Math.subtractExact(a, b)); add(Math.multiplyExact(a, b)); } catch (ArithmeticException e) { add(e.getMessage()); }
    }

    static void pair(long a, long b) {
        add(Math.min(a, b)); add(Math.max(a, b)); add(Long.rotateRight(a, (int) b)); add(Math.multiplyHigh(a, b)); add(Long.divideUnsigned(a, b | 1));
        try { add(Math.addExact(a, b)); add(Math.subtractExact(a, b)); add(Math.multiplyExact(a, b)); } catch (ArithmeticException e) { add(e.getMessage()); }
    }

    public static void integers() {
        for (int a : INTS) { bits(a); for (int b : INTS) pair(a, b); }
        total("int");
        for (long a : LONGS) { bits(a); for (long b : LONGS) pair(a, b); }
        total("long");
    }

    static void exact(double a) { add(Math.abs(a)); add(Math.sqrt(a)); add(Math.floor(a)); add(Math.ceil(a)); add(Math.rint(a)); add(Math.round(a)); add(Math.signum(a)); }
    static void exact(float a) { add(Math.abs(a)); add((float) Math.sqrt(a)); add(Math.round(a)); add(Math.signum(a)); }
    static void exact(double a, double b) { add(Math.min(a, b)); add(Math.max(a, b)); if (b == b) add(Math.copySign(a, b)); }
    static void exact(float a, float b) { add(Math.min(a, b)); add(Math.max(a, b)); if (b == b) add(Math.copySign(a, b)); }

    /** Math may differ from StrictMath in the last bit or two, but not in special values. */
    static void near(double fast, double strict) { add(Double.compare(fast, strict) == 0 || strict != 0 && Math.abs(fast - strict) <= 2 * Math.ulp(strict) && Double.isFinite(strict)); }

    public static void math() {
        for (double a : DOUBLES) { exact(a); for (double b : DOUBLES) exact(a, b); }
        total("double");
        for (float a : FLOATS) { exact(a); for (float b : FLOATS) exact(a, b); }
        total("float");
        for (double a : new double[] {0.0, -0.0, 0.1, 1 + 0x1p-30, -3.75, Double.POSITIVE_INFINITY, Double.NaN}) {
            add(Math.fma(a, a, -1)); add(Math.fma(a, 10, -a)); add(Math.fma((float) a, 10f, -1f));
        }
        total("fma");
        for (double a : DOUBLES) {
            near(Math.sin(a), StrictMath.sin(a)); near(Math.cos(a), StrictMath.cos(a)); near(Math.tan(a), StrictMath.tan(a));
            near(Math.log(a), StrictMath.log(a)); near(Math.log10(a), StrictMath.log10(a)); near(Math.exp(a), StrictMath.exp(a));
            near(Math.pow(a, 2), StrictMath.pow(a, 2)); near(Math.pow(a, 0.5), StrictMath.pow(a, 0.5));
        }
        total("elementary");
        for (double a : DOUBLES) for (double b : DOUBLES) near(Math.pow(a, b), StrictMath.pow(a, b));
        total("pow");
        show("exact by specification", Math.pow(3, 20), Math.pow(-2, 63), Math.pow(10, 15), Math.log10(1e15), Math.log10(1000), Math.exp(0), Math.log(1));
    }

    /** The cases that the specification fixes, and those that HotSpot singles out. */
    public static void specialPowers() {
        for (int n = 2900; n < 3000; n++) { add(Math.pow(n, 0.5)); add(Math.pow(n / 7.0, 2)); add(Math.pow(n / 7.0, 1)); add(Math.pow(-n, 3)); }
        total("roots, squares and whole powers");
        double[] bases = {0.0, -0.0, 1, -1, 4, -4, 0.25, Double.MIN_VALUE, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, Double.NaN};
        double[] exponents = {0.0, -0.0, 0.5, -0.5, 1, -1, 2, -2, 3, 0x1p53, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, Double.NaN};
        for (double base : bases) show("powers of " + base, Arrays.stream(exponents).map(exponent -> Math.pow(base, exponent)).toArray());
        show("of constants", Math.pow(2921, 0.5), Math.pow(-0.0, 0.5), Math.pow(Double.NEGATIVE_INFINITY, 0.5));
    }

    public static void copies() {
        for (int length : LENGTHS) for (int[] at : new int[][] {{0, 0}, {0, 1}, {1, 0}, {3, 12}, {12, 3}}) {
            int size = length + 13, from = at[0], to = at[1];
            byte[] bytes = new byte[size]; char[] chars = new char[size]; int[] ints = new int[size]; long[] longs = new long[size]; Integer[] boxes = new Integer[size];
            for (int i = 0; i < size; i++) { bytes[i] = (byte) i; chars[i] = (char) -i; ints[i] = -i; longs[i] = -i * 0x100000003L; boxes[i] = i; }
            System.arraycopy(bytes, from, bytes, to, length); System.arraycopy(chars, from, chars, to, length); System.arraycopy(ints, from, ints, to, length);
            System.arraycopy(longs, from, longs, to, length); System.arraycopy(boxes, from, boxes, to, length);
            add(Arrays.hashCode(bytes.clone())); add(Arrays.hashCode(Arrays.copyOf(chars, size + 3))); add(Arrays.hashCode(Arrays.copyOfRange(ints, from, size + 2)));
            add(Arrays.hashCode(longs.clone())); add(Arrays.hashCode(Arrays.copyOf(boxes, length, Number[].class)));
        }
        total("overlapping");
    }

    static String copy(Object source, int from, Object target, int to, int length) {
        try { System.arraycopy(source, from, target, to, length); return "copied"; } catch (RuntimeException e) { return e instanceof NullPointerException ? "null" : e.toString(); }
    }

    public static void refusedCopies() {
        int max = Integer.MAX_VALUE;
        for (int[] r : new int[][] {{4, 4, 0}, {5, 0, 0}, {-1, 0, 1}, {0, -1, 1}, {0, 0, -1}, {2, 0, 3}, {0, 2, 3}, {1, 1, max}, {max, 0, 2}}) {
            show(Arrays.toString(r), copy(new int[4], r[0], new int[4], r[1], r[2]), copy(new String[4], r[0], new Object[4], r[1], r[2]));
        }
        Object[] kinds = {null, "text", new int[1], new float[1], new Object[1], new int[1][]};
        for (Object source : kinds) for (Object target : kinds) show("kinds", copy(source, 0, target, 0, 0));
        String[] target = new String[4];
        show("bad element", copy(new Object[] {"a", null, 1, "d"}, 0, target, 0, 4), target);
        show("unrelated", copy(new Integer[] {null, 1}, 0, target, 0, 2), target);
    }

    public static void arrayScans() {
        for (int length : LENGTHS) for (int at : new int[] {0, length / 2, length - 1, length}) {
            byte[] bytes = new byte[length]; char[] chars = new char[length]; int[] ints = new int[length]; long[] longs = new long[length];
            Arrays.fill(bytes, (byte) 1); Arrays.fill(chars, length / 3, length, '\u20ac'); Arrays.fill(ints, 0, length / 2, -1); Arrays.fill(longs, 1L << 40);
            byte[] otherBytes = bytes.clone(); char[] otherChars = chars.clone(); int[] otherInts = ints.clone(); long[] otherLongs = longs.clone();
            if (at >= 0 && at < length) { otherBytes[at] = -1; otherChars[at] ^= 0x8000; otherInts[at] ^= 1 << 31; otherLongs[at] ^= 1L << 63; }
            add(Arrays.equals(bytes, otherBytes)); add(Arrays.equals(chars, otherChars)); add(Arrays.mismatch(bytes, otherBytes)); add(Arrays.mismatch(chars, otherChars));
            add(Arrays.mismatch(ints, otherInts)); add(Arrays.mismatch(longs, otherLongs)); add(Arrays.compare(bytes, otherBytes)); add(Arrays.hashCode(otherInts));
            add(Arrays.mismatch(bytes, length / 4, length, otherBytes, length / 4, length)); add(Arrays.equals(bytes, null));
            try { add(Objects.checkIndex(at, length)); } catch (IndexOutOfBoundsException e) { add(e.getMessage()); }
        }
        total("scans");
    }

    public static void strings() {
        for (char filler : new char[] {'a', '\u20ac'}) for (char odd : new char[] {'b', '\u00e9', '\u6161'}) {
            for (int length : LENGTHS) for (int at : new int[] {0, length / 2, length - 1}) {
                char[] chars = new char[length];
                Arrays.fill(chars, filler);
                String plain = new String(chars);
                if (length > 0) chars[at] = odd;
                String text = new String(chars), needle = "" + filler + odd;
                add(text); add(text.equals(plain)); add(text.equals(String.valueOf(chars))); add(text.compareTo(plain)); add(plain.compareTo(text + filler));
                add(text.indexOf(odd)); add(text.indexOf(odd, at + 1)); add(text.indexOf(needle)); add(text.indexOf(needle + filler, 1)); add(text.lastIndexOf(odd));
                add(text.indexOf("")); add(plain.indexOf(text)); add(text.substring(length / 2)); add(Arrays.equals(text.toCharArray(), chars));
                add(new StringBuilder(plain).append(text).append(at).toString()); add(new String(text.getBytes(StandardCharsets.UTF_8), StandardCharsets.UTF_8));
                add(Arrays.hashCode(text.getBytes(StandardCharsets.ISO_8859_1)));
                try { add(text.charAt(at + 1)); } catch (StringIndexOutOfBoundsException e) { add(e.getMessage()); }
            }
            total(Integer.toHexString(filler) + " with " + Integer.toHexString(odd));
        }
    }

    public static void checksums() {
        byte[] data = new byte[200];
        new Random(1).nextBytes(data);
        ByteBuffer direct = ByteBuffer.allocateDirect(data.length).put(data);
        for (Checksum checksum : new Checksum[] {new CRC32(), new CRC32C(), new Adler32()}) {
            for (int length : LENGTHS) {
                checksum.update(data, length % 5, length); add(checksum.getValue());
                checksum.update(-length); add(checksum.getValue());
                checksum.update(direct.clear().position(length % 7).limit(length + 7)); add(checksum.getValue());
            }
            total(checksum.getClass().getSimpleName());
        }
        BigInteger big = new BigInteger(1, data);
        show("BigInteger", big.multiply(big.add(BigInteger.ONE)).shiftLeft(13).hashCode(), big.pow(2).shiftRight(45).hashCode(), big.modPow(BigInteger.valueOf(65537), big.shiftRight(1000).setBit(0)).hashCode());
    }

    static class Sheep implements Cloneable {
        byte small = 1; long wide = -2; Object shared = new Object();
        Sheep copy() throws CloneNotSupportedException { return (Sheep) clone(); }
    }

    static class Lamb extends Sheep { double extra = 3; @Override public int hashCode() { return 7; } }
    static class Goat { Object copy() throws CloneNotSupportedException { return clone(); } }

    public static void objects() throws Exception {
        int sameHashes = 0;
        for (int i = 0; i < 40; i++) {
            Sheep original = i % 2 == 0 ? new Sheep() : new Lamb(), copy;
            int hash = System.identityHashCode(original);
            synchronized (original) { copy = original.copy(); add(Thread.holdsLock(copy)); add(System.identityHashCode(original) == hash); }
            if (System.identityHashCode(copy) == hash) sameHashes++;
            add(copy.getClass().getName()); add(copy.small + copy.wide + (copy instanceof Lamb lamb ? lamb.extra : 0)); add(copy.shared == original.shared);
            add(original.hashCode() == hash); add(hash >= 0); add(System.identityHashCode(null));
            try { new Goat().copy(); } catch (CloneNotSupportedException e) { add(e.getMessage()); }
        }
        total("clones");
        show("clones with the original's hash", sameHashes);
        Class<?>[] classes = {int.class, Object.class, Sheep.class, Lamb.class, Cloneable.class, int[].class, Sheep[].class};
        for (Class<?> c : classes) for (Class<?> d : classes) {
            Object array = Array.newInstance(d, 2);
            add(c.isAssignableFrom(d)); add(c.isInstance(array)); add(c.isArray()); add(c.isPrimitive()); add(c.isInterface()); add(c.getModifiers());
            add(c.getSuperclass() == d); add(Array.getLength(array)); add(array.getClass().getComponentType() == c);
            try { c.cast(array); } catch (ClassCastException e) { add(e.getMessage()); }
        }
        total("classes");
    }
}
