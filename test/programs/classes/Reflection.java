// javac: -parameters
// gc-interval: 401
import static support.Check.*;

import java.io.*;
import java.lang.annotation.*;
import java.lang.reflect.*;
import java.util.*;
import java.util.function.Supplier;
import support.Check;

/** Core reflection, annotations, proxies and serialization. */
public class Reflection {
    public static void main(String[] args) { Check.run(Reflection.class, args); }

    @Retention(RetentionPolicy.RUNTIME) @Inherited
    @interface Tag { String value() default "none"; long[] sizes() default {1, 2}; Class<?> type() default void.class; Thread.State state() default Thread.State.NEW; double weight() default 0.5; }
    @Retention(RetentionPolicy.RUNTIME) @Target(ElementType.TYPE_USE) @interface Typed { int value(); }

    @Tag(value = "class", sizes = 1L << 40, type = int[].class, state = Thread.State.BLOCKED)
    protected static class Sample<T extends Comparable<T>> extends @Typed(1) ArrayList<T> {
        @Tag("field") public @Typed(2) Map<String, ? super T[]> map;
        private static final int CONSTANT = Integer.parseInt("3");
        volatile transient long wide; final int fixed; byte small; static double shared;
        Sample() { fixed = 1; }
        private Sample(int fixed) { if (fixed < 0) throw new IllegalArgumentException("negative"); this.fixed = fixed; }
        @Tag("method") synchronized <E extends Exception> @Typed(3) T pick(@Tag("parameter") final int first, String... rest) throws E, IOException { return null; }
        static double widen(long a, float b, double c, int d) { return a + b + c + d; }
        static char letter() { return 'x'; }
        static void fail() throws IOException { throw new IOException("inside"); }
    }

    static class Sub extends Sample<String> { @Override public String toString() { return "Sub"; } }
    private final class Inner {}
    enum Level { LOW { }, HIGH }
    sealed interface Tree permits Leaf, Fork {}
    record Leaf(@Tag("component") int value) implements Tree, Serializable {}
    record Fork(List<Tree> children, double weight) implements Tree, Serializable {}

    static List<String> sorted(Object[] members) {
        List<String> texts = new ArrayList<>();
        for (Object member : members) texts.add(member.toString());
        Collections.sort(texts);
        return texts;
    }

    public static void classes() {
        class Local {}
        for (Class<?> c : new Class<?>[] {int.class, void.class, long[][].class, Inner[].class, Sample.class, Inner.class, Local.class, new Object() {}.getClass(),
                Level.class, Level.LOW.getClass(), Tree.class, Leaf.class, Tag.class, Map.Entry.class, Object.class}) {
            show(c.getName(), c.getModifiers(), c.getSimpleName(), c.getCanonicalName(), c.getSuperclass(), c.getInterfaces(), c.getDeclaringClass(), c.getEnclosingClass(),
                c.getEnclosingMethod(), c.getNestHost(), c.isInterface(), c.isPrimitive(), c.isRecord(), c.isSealed(), c.isEnum(), c.getPermittedSubclasses(), c.getSigners());
        }
        show("members", sorted(Reflection.class.getDeclaredClasses()), Reflection.class.getNestMembers().length);
        show("assignable", Object.class.isAssignableFrom(int.class), long.class.isAssignableFrom(int.class), int.class.isAssignableFrom(int.class),
            Object.class.isAssignableFrom(Tree.class), Tree[].class.isAssignableFrom(Leaf[].class), Tree.class.isInstance(null), int.class.isInstance(1));
        show("assertions", Reflection.class.desiredAssertionStatus(), Level.valueOf("HIGH"), EnumSet.allOf(Level.class));
    }

    public static void members() throws Exception {
        show("fields", (Object) Sample.class.getDeclaredFields());
        show("methods", sorted(Sample.class.getDeclaredMethods()));
        show("constructors", sorted(Sample.class.getDeclaredConstructors()), Inner.class.getDeclaredConstructors());
        Method pick = Sample.class.getDeclaredMethod("pick", int.class, String[].class);
        show("generic", Sample.class.toGenericString(), Sub.class.getGenericSuperclass(), pick.toGenericString(), Sample.class.getField("map").getGenericType());
        show("parameters", pick.getParameters(), pick.isVarArgs());
        show("components", Fork.class.getRecordComponents(), Fork.class.getRecordComponents()[0].getGenericType(), Fork.class.getRecordComponents()[1].getAccessor());
    }

    public static void annotations() throws Exception {
        Method pick = Sample.class.getDeclaredMethod("pick", int.class, String[].class);
        for (AnnotatedElement element : new AnnotatedElement[] {Sample.class, Sub.class, Sample.class.getField("map"), pick, pick.getParameters()[0], Leaf.class.getRecordComponents()[0]}) {
            Tag tag = element.getAnnotation(Tag.class);
            show("tag", tag.value(), tag.sizes(), tag.type(), tag.state(), tag.weight());
        }
        show("types", Sample.class.getAnnotatedSuperclass().getAnnotations(), Sample.class.getField("map").getAnnotatedType().getAnnotations(), pick.getAnnotatedReturnType().getAnnotations());
    }

    static Class<?> caller() { return StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE).getCallerClass(); }

    public static void invocation() throws Exception {
        Method widen = Sample.class.getDeclaredMethod("widen", long.class, float.class, double.class, int.class);
        value("widened", () -> widen.invoke(null, (byte) -1, 1L << 40, 0.5f, 'a'));
        value("narrowed", () -> widen.invoke(null, 1.0, 1, 1, 1));
        value("null for a primitive", () -> widen.invoke(null, null, 1, 1, 1));
        value("too few", () -> widen.invoke(null, 1));
        value("boxed result", () -> Sample.class.getDeclaredMethod("letter").invoke("ignored").getClass());
        value("wrapped", () -> Sample.class.getDeclaredMethod("fail").invoke(null));
        value("virtual", () -> Object.class.getMethod("toString").invoke(new Sub()));
        value("interface", () -> CharSequence.class.getMethod("length").invoke("four"));
        value("wrong receiver", () -> String.class.getMethod("length").invoke(1));
        kind("null receiver", () -> String.class.getMethod("length").invoke(null));
        value("constructor", () -> Sample.class.getDeclaredConstructor(int.class).newInstance((short) 5).fixed);
        value("throwing constructor", () -> Sample.class.getDeclaredConstructor(int.class).newInstance(-1));
        value("abstract", () -> Number.class.getConstructor().newInstance());
        value("private elsewhere", () -> Void.class.getDeclaredConstructor().newInstance());
        // After fifteen calls the library replaces the native accessor with generated bytecode.
        Method caller = Reflection.class.getDeclaredMethod("caller"), lookup = java.lang.invoke.MethodHandles.class.getMethod("lookup");
        for (int i = 0; i < 20; i++) { add((double) widen.invoke(null, i, i, i, i)); add(caller.invoke(null) + " " + lookup.invoke(null)); }
        total("inflated");
        show("caller", caller.invoke(null), lookup.invoke(null));
    }

    public static void fields() throws Exception {
        Sample<String> sample = new Sample<>();
        Field wide = Sample.class.getDeclaredField("wide"), small = Sample.class.getDeclaredField("small"), fixed = Sample.class.getDeclaredField("fixed");
        Field constant = Sample.class.getDeclaredField("CONSTANT"), component = Leaf.class.getDeclaredField("value");
        AccessibleObject.setAccessible(new Field[] {fixed, constant, component}, true);
        wide.setInt(sample, -5); small.set(sample, (byte) -6); fixed.setChar(sample, 'a'); Sample.class.getDeclaredField("shared").setFloat(null, 1.5f);
        show("written", sample.wide, small.getDouble(sample), fixed.get(sample), Sample.shared, constant.get(null));
        attempt("narrowing", () -> wide.getInt(sample));
        attempt("static final", () -> constant.setInt(null, 1));
        attempt("record", () -> component.setInt(new Leaf(1), 2));
    }

    public static void arrays() {
        Object longs = Array.newInstance(long.class, 2);
        Array.setInt(longs, 0, -1); Array.set(longs, 1, 'a');
        show("widened", longs, Array.getDouble(longs, 0), Array.get(longs, 1), Array.getLength(longs), Array.newInstance(String[].class, 2, 1));
        attempt("narrowing", () -> Array.getInt(longs, 0));
        attempt("wrong element", () -> Array.set(new String[1], 0, 1));
        kind("null into a primitive", () -> Array.set(longs, 0, null));
        attempt("bounds", () -> Array.get(longs, 2));
        attempt("not an array", () -> Array.getLength("text"));
        attempt("negative", () -> Array.newInstance(int.class, -1));
        attempt("void", () -> Array.newInstance(void.class, 1));
    }

    public interface Service { long add(int a, long b); void checked(); default String greet() { return "hello " + add(1, 2); } }

    public static void proxies() {
        Service service = (Service) Proxy.newProxyInstance(Reflection.class.getClassLoader(), new Class<?>[] {Service.class, Supplier.class}, (proxy, method, args) -> {
            if (method.isDefault()) return InvocationHandler.invokeDefault(proxy, method, args);
            if (method.getName().equals("checked")) throw new IOException("undeclared");
            return method.getName().equals("add") ? (Object) ((int) args[0] + (long) args[1]) : method.getName();
        });
        show("calls", service.add(1, 1L << 40), service.greet(), service, ((Supplier<?>) service).get(), Proxy.isProxyClass(service.getClass()), service.getClass().getModule().isNamed());
        attempt("checked", service::checked);
    }

    static class Account implements Serializable { static int opened = 1; String owner = "owner"; transient int session = 5; double[] sums = {0.1, -0.0}; Level level = Level.LOW; }

    public static void serialization() throws Exception {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) { out.writeObject(new Account()); out.writeObject(new Leaf(9)); }
        ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray()));
        Account account = (Account) in.readObject();
        show("read back", Arrays.hashCode(bytes.toByteArray()), account.owner, account.session, account.sums, account.level, ((Leaf) in.readObject()).value());
    }
}
