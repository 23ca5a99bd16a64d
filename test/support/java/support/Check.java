package support;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.TreeMap;

/** Prints what a test program observes. The reference JVM's output decides what is right. */
public final class Check {
    public interface Value { Object get() throws Throwable; }

    public interface Action { void run() throws Throwable; }

    private static final boolean VERBOSE = Boolean.getBoolean("check.verbose");
    private static long checksum;
    private static int count;

    private Check() {}

    /** Runs the public static methods without parameters, in the order of their names; `only` may name some of them. */
    public static void run(Class<?> program, String[] only) {
        TreeMap<String, Method> sections = new TreeMap<>();
        for (Method method : program.getDeclaredMethods()) {
            int modifiers = method.getModifiers();
            if (Modifier.isPublic(modifiers) && Modifier.isStatic(modifiers) && method.getParameterCount() == 0) {
                sections.put(method.getName(), method);
            }
        }
        if (only.length > 0) sections.keySet().retainAll(Arrays.asList(only));
        for (Method section : sections.values()) {
            System.out.println("== " + section.getName());
            checksum = count = 0;
            try {
                section.invoke(null);
            } catch (InvocationTargetException | IllegalAccessException e) {
                Throwable cause = e.getCause() == null ? e : e.getCause();
                System.out.println("SECTION FAILED: " + cause);
                cause.printStackTrace();
            }
        }
    }

    public static void show(String label, Object... values) {
        StringBuilder line = new StringBuilder(label).append(':');
        for (Object value : values) line.append(' ').append(text(value));
        System.out.println(line);
    }

    /** Prints a result, or the exception that took its place with its messages and causes. */
    public static void value(String label, Value value) {
        Object result;
        try {
            result = value.get();
        } catch (Throwable thrown) {
            result = thrown;
        }
        show(label, new Object[] {result});
    }

    public static void attempt(String label, Action action) {
        try {
            action.run();
            show(label, "completed");
        } catch (Throwable thrown) {
            show(label, thrown);
        }
    }

    /** Prints only the class of the exception, for messages that hold an address or are not worth matching. */
    public static void kind(String label, Action action) {
        try {
            action.run();
            show(label, "completed");
        } catch (Throwable thrown) {
            show(label, thrown.getClass().getName());
        }
    }

    /** Adds a value to the checksum that `total` prints. */
    public static void add(long value) {
        if (VERBOSE) System.out.println("  #" + count + " = " + value + " 0x" + Long.toHexString(value));
        long mixed = (checksum + value + 1) * 0x9e3779b97f4a7c15L;
        checksum = mixed ^ (mixed >>> 29);
        count++;
    }

    /** Arithmetic may give any NaN, so all of them count as one. */
    public static void add(float value) { add(Float.floatToIntBits(value)); }

    public static void add(double value) { add(Double.doubleToLongBits(value)); }

    public static void add(boolean value) { add(value ? 1 : 0); }

    public static void add(String value) {
        if (VERBOSE) System.out.println("  #" + count + " is " + value);
        add(value == null ? 0 : value.hashCode());
    }

    public static void total(String label) {
        System.out.println(label + ": " + count + " values, checksum " + Long.toHexString(checksum));
        checksum = count = 0;
    }

    static String text(Object value) {
        if (value instanceof Throwable thrown) {
            String description = withoutHashes(thrown.toString().replace('\n', ' '));
            return thrown.getCause() == null ? description : description + " <- " + text(thrown.getCause());
        }
        if (value == null || !value.getClass().isArray()) return String.valueOf(value);
        String nested = Arrays.deepToString(new Object[] {value});
        return nested.substring(1, nested.length() - 1);
    }

    /** Messages name loaders and unnamed modules by identity hash, as in "@1b6d3586" or "@0x1b6d3586". */
    private static String withoutHashes(String message) {
        StringBuilder result = new StringBuilder();
        int from = 0;
        for (int at; (at = message.indexOf('@', from)) >= 0; ) {
            result.append(message, from, at + 1);
            from = at + 1;
            while (from < message.length() && "0123456789abcdefx".indexOf(message.charAt(from)) >= 0) from++;
        }
        return from == 0 ? message : result.append(message, from, message.length()).toString();
    }
}
