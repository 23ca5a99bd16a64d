// java: 21 25
// gc-interval: 211
import static java.nio.charset.StandardCharsets.*;
import static support.Check.*;
import static support.Edges.*;

import java.lang.ref.*;
import java.math.BigInteger;
import java.nio.*;
import java.util.*;
import support.Check;

/** The methods with machine code that came after Java 17, or whose contracts have changed since. */
public class LaterIntrinsics {
    public static void main(String[] args) { Check.run(LaterIntrinsics.class, args); }

    static void pair(int a, int b) { add(Integer.compress(a, b)); add(Integer.expand(a, b)); add(Integer.expand(b, b)); }
    static void pair(long a, long b) { add(Long.compress(a, b)); add(Long.expand(a, b)); add(Math.unsignedMultiplyHigh(a, b)); add(Math.unsignedMultiplyHigh(b, b)); }

    public static void bits() {
        for (int a : INTS) for (int b : INTS) pair(a, b);
        total("int");
        for (long a : LONGS) for (long b : LONGS) pair(a, b);
        total("long");
    }

    public static void hashes() {
        var random = new Random(1);
        for (int length = 0; length < 70; length++) {
            short[] shorts = new short[length];
            for (int i = 0; i < length; i++) shorts[i] = (short) random.nextInt();
            add(Arrays.hashCode(shorts));
            add(new BigInteger(32 * length, random).negate().hashCode());
            add(java.nio.file.Path.of("a".repeat(length)).hashCode());
        }
        total("hashes");
    }

    /** The library copies as many bytes as it has been told are ASCII, and `compress` tells it where to look. */
    public static void firstWideCharacter() {
        for (int length = 0; length < 70; length++) for (int place = 0; place <= length; place += 1 + length / 8) {
            char[] chars = "x".repeat(length).toCharArray();
            for (char wide : new char[] {0xe9, 0x20ac}) {
                if (place < length) chars[place] = wide;
                String text = new String(chars);
                byte[] bytes = text.getBytes(UTF_8);
                add(text);
                add(Arrays.hashCode(bytes));
                add(new String(bytes, UTF_8));
                add(US_ASCII.decode(ByteBuffer.wrap(bytes)).toString());
                add(new StringBuilder("\u20ac").append(text).substring(1));
                add(text.indexOf(wide, length / 3, length - length / 4));
            }
        }
        total("strings");
    }

    public static void referents() {
        Object kept = new Object();
        var weak = new WeakReference<>(kept);
        var phantom = new PhantomReference<>(kept, null);
        for (int i = 0; i < 100; i++) {
            if (i == 90) { weak.clear(); phantom.clear(); }
            add(weak.get() == kept ? 1 : 0);
            add(phantom.refersTo(kept) ? 1 : 0);
        }
        total("referents");
    }

    public static void elementaryFunctions() {
        for (double x : DOUBLES) {
            add(StrictMath.sqrt(x)); add(StrictMath.sin(x)); add(StrictMath.cos(x)); add(StrictMath.tan(x)); add(StrictMath.asin(x));
            add(StrictMath.log(x)); add(StrictMath.log10(x)); add(StrictMath.cosh(x)); add(StrictMath.tanh(x)); add(StrictMath.expm1(x));
            add(StrictMath.atan2(x, -2.5)); add(StrictMath.IEEEremainder(x, 0.3));
        }
        total("fdlibm");
    }
}
