// gc-interval: 29
import static support.Check.*;
import static support.Edges.*;

import support.Check;

/** Floating point: rounding, NaN, negative zero, conversions, StrictMath and printing. */
public class Floats {
    public static void main(String[] args) { Check.run(Floats.class, args); }

    static float apply(char operator, float a, float b) {
        return switch (operator) { case '+' -> a + b; case '-' -> a - b; case '*' -> a * b; case '/' -> a / b; case '%' -> a % b; default -> a * b + a; };
    }

    static double apply(char operator, double a, double b) {
        return switch (operator) { case '+' -> a + b; case '-' -> a - b; case '*' -> a * b; case '/' -> a / b; case '%' -> a % b; default -> a * b + a; };
    }

    public static void arithmetic() {
        for (char operator : "+-*/%f".toCharArray()) {
            for (float a : FLOATS) for (float b : FLOATS) add(apply(operator, a, b));
            total("float " + operator);
            for (double a : DOUBLES) for (double b : DOUBLES) add(apply(operator, a, b));
            total("double " + operator);
        }
    }

    static int compare(float a, float b) {
        return (a < b ? 1 : 0) | (a <= b ? 2 : 0) | (a == b ? 4 : 0) | (a != b ? 8 : 0) | (a >= b ? 16 : 0) | (a > b ? 32 : 0)
            | (!(a < b) ? 64 : 0) | (!(a <= b) ? 128 : 0) | (!(a >= b) ? 256 : 0) | (!(a > b) ? 512 : 0) | (a != a ? 1024 : 0)
            | (a == 0 ? 2048 : 0) | (1 < a ? 4096 : 0) | (a < Float.NaN ? 8192 : 0);
    }

    static int compare(double a, double b) {
        return (a < b ? 1 : 0) | (a <= b ? 2 : 0) | (a == b ? 4 : 0) | (a != b ? 8 : 0) | (a >= b ? 16 : 0) | (a > b ? 32 : 0)
            | (!(a < b) ? 64 : 0) | (!(a <= b) ? 128 : 0) | (!(a >= b) ? 256 : 0) | (!(a > b) ? 512 : 0) | (a != a ? 1024 : 0)
            | (a == 0 ? 2048 : 0) | (1 < a ? 4096 : 0) | (a >= Double.NaN ? 8192 : 0);
    }

    public static void comparisons() {
        for (float a : FLOATS) for (float b : FLOATS) add(compare(a, b));
        total("float");
        for (double a : DOUBLES) for (double b : DOUBLES) add(compare(a, b));
        total("double");
    }

    static void convert(float a) { add((int) a); add((long) a); add((double) a); add((byte) a); add((char) a); add((short) a); }
    static void convert(double a) { add((int) a); add((long) a); add((float) a); add((byte) a); add((char) a); add((short) a); }
    static void convert(int a) { add((float) a); add((double) a); add((int) (float) a); }
    static void convert(long a) { add((float) a); add((double) a); add((long) (double) a); add((float) -a); }

    public static void conversions() {
        for (float a : FLOATS) convert(a);
        total("from float");
        for (double a : DOUBLES) convert(a);
        total("from double");
        for (int a : INTS) convert(a);
        total("from int");
        for (long a : LONGS) convert(a);
        total("from long");
    }

    static void withConstants(float a) {
        add(-a); add(0f - a); add(a + 0f); add(a + -0f); add(a - 0f); add(a * 0f); add(a * 1f); add(a * 2f); add(a / 2f);
        add(a / 3f); add(a / 0f); add(1f / a); add(a % 1f); add(a % 0f); add(2f % a); add(a - a); add(a / a); add(a + 1f - 1f);
    }

    static void withConstants(double a) {
        add(-a); add(0.0 - a); add(a + 0.0); add(a + -0.0); add(a - 0.0); add(a * 0.0); add(a * 1.0); add(a * -1.0); add(a / 2);
        add(a / 10); add(a / -0.0); add(1 / a); add(a % 1); add(a % Double.POSITIVE_INFINITY); add(a - a); add(a + 1 - 1);
    }

    /** Stores to the first slots have opcodes of their own. */
    static double lowSlots(double a, double b) { a -= b; b *= a; return a / b; }
    static double oddSlots(float a, double b, float c) { a += c; b -= a; c /= b; return b + c; }

    static void fold() {
        float zero = 0f, tenth = 0.1f, nan = Float.NaN, big = 1e30f;
        double dzero = 0.0, dnan = Double.NaN, huge = 1e300, minusSix = -6;
        long halfway = 0x4000004000000001L;
        int odd = 16777217;
        add(-zero); add(-dzero); add(tenth * tenth); add(tenth + 0.2f); add(big * big); add(minusSix % 3); add(huge % 7);
        add((int) nan); add((long) dnan); add((int) big); add((long) -huge); add((int) -huge); add((float) huge);
        add((float) halfway); add((float) odd); add((double) tenth); add(nan < zero); add(!(dnan >= dzero)); add(zero == -zero);
    }

    public static void constantOperands() {
        for (float a : FLOATS) withConstants(a);
        total("float");
        for (double a : DOUBLES) withConstants(a);
        total("double");
        for (int i = 0; i < 8; i++) fold();
        total("folded");
        for (double a : DOUBLES) { add(lowSlots(a, 3)); add(oddSlots(1, a, 2)); }
        total("reassigned parameters");
    }

    static float floatField;
    double doubleField;

    static float pass(float a) { return a; }
    static double pass(double a) { return a; }

    public static void nanPayloads() {
        Floats holder = new Floats();
        for (int i = 0; i < 8; i++) {
            floatField = pass(Float.intBitsToFloat(i << 31 | 0x7fc01230 + i));
            holder.doubleField = pass(Double.longBitsToDouble((long) i << 63 | 0x7ff8000012345670L + i));
            float[] floats = {floatField};
            double[] doubles = {holder.doubleField};
            show("payload", Integer.toHexString(Float.floatToRawIntBits(floats[0])), Long.toHexString(Double.doubleToRawLongBits(doubles[0])),
                Float.floatToIntBits(floats[0]), Double.doubleToLongBits(doubles[0]));
        }
    }

    static final String[] FUNCTIONS = "sin cos tan asin acos atan exp expm1 log log10 log1p sinh cosh tanh sqrt cbrt rint".split(" ");

    static double strict(String name, double a) {
        return switch (name) {
            case "sin" -> StrictMath.sin(a); case "cos" -> StrictMath.cos(a); case "tan" -> StrictMath.tan(a);
            case "asin" -> StrictMath.asin(a); case "acos" -> StrictMath.acos(a); case "atan" -> StrictMath.atan(a);
            case "exp" -> StrictMath.exp(a); case "expm1" -> StrictMath.expm1(a); case "log" -> StrictMath.log(a);
            case "log10" -> StrictMath.log10(a); case "log1p" -> StrictMath.log1p(a); case "sinh" -> StrictMath.sinh(a);
            case "cosh" -> StrictMath.cosh(a); case "tanh" -> StrictMath.tanh(a); case "sqrt" -> StrictMath.sqrt(a);
            case "cbrt" -> StrictMath.cbrt(a); default -> StrictMath.rint(a);
        };
    }

    public static void strictMath() {
        for (String name : FUNCTIONS) {
            for (double a : DOUBLES) add(strict(name, a));
            for (double a = 1e-5; a < 1e9; a *= -1.37) add(strict(name, a));
            total(name);
        }
        for (double a : DOUBLES) for (double b : DOUBLES) add(StrictMath.atan2(a, b));
        total("atan2");
        for (double a : DOUBLES) for (double b : DOUBLES) add(StrictMath.IEEEremainder(a, b));
        total("IEEEremainder");
        for (double a : DOUBLES) for (double b : DOUBLES) add(StrictMath.pow(a, b));
        total("pow");
    }

    public static void printing() {
        show("floats", FLOATS);
        show("doubles", DOUBLES);
        show("notation", 1e7, 9999999.0, 1e-3, 9.99e-4, 1e21, 100f / 3);
        show("parsed", Double.parseDouble("4.9e-324"), Float.parseFloat("1.00000017881393421514957253748434595763683319091796875001"));
    }
}
