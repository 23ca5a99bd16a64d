// flags: --add-exports=java.base/jdk.internal.org.objectweb.asm=ALL-UNNAMED
// gc-interval: 2003
import static support.Check.*;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodHandles.Lookup.ClassOption;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.lang.reflect.Array;
import java.util.function.IntSupplier;
import support.Asm;
import support.Check;

/** What keeps a class loaded, and that nothing remembers one that has gone. */
public class Unloading {
    public static void main(String[] args) { Check.run(Unloading.class, args); }

    interface Holder { Object hold(Class<?> c) throws Throwable; }

    static Asm plugin(String name, int answer) {
        return new Asm(55, "public class " + name + " implements java/util/function/IntSupplier").constructor()
            .field("public static self Ljava/lang/Object;")
            .method("static <clinit> ()V", "new " + name + " dup invokespecial " + name + ".<init> ()V putstatic " + name + ".self Ljava/lang/Object; return")
            .method("public getAsInt ()I", "ldc " + answer + " ireturn")
            .method("public static fail ()Ljava/lang/Object;", "new java/lang/Error dup invokespecial java/lang/Error.<init> ()V areturn");
    }

    static boolean isCollected(Reference<?> reference) {
        System.gc();
        return reference.get() == null;
    }

    static Reference<?> load(Holder holder, Object[] held) throws Throwable {
        Class<?> c = plugin("Plugin", 7).load();
        c.getConstructor().newInstance();
        held[0] = holder.hold(c);
        return new WeakReference<>(c.getClassLoader());
    }

    static void use(Object held) {
        if (held instanceof Throwable t) show("trace", t.getStackTrace()[0].getClassName());
    }

    static void keeps(String label, Holder holder) throws Throwable {
        Object[] held = new Object[1];
        Reference<?> loader = load(holder, held);
        boolean isKept = !isCollected(loader);
        use(held[0]);
        held[0] = null;
        show(label, isKept, isCollected(loader));
    }

    public static void holders() throws Throwable {
        keeps("nothing", c -> null);
        keeps("loader", Class::getClassLoader);
        keeps("class", c -> c);
        keeps("instance", c -> c.getField("self").get(null));
        keeps("empty array", c -> Array.newInstance(c, 0, 0));
        keeps("backtrace", c -> c.getMethod("fail").invoke(null));
        keeps("handle", c -> MethodHandles.lookup().findStaticGetter(c, "self", Object.class));
        keeps("subclass elsewhere", c -> new ClassLoader(null) {
            final Class<?> heir;
            WeakReference<Class<?>> parent = new WeakReference<>(c);
            {
                byte[] bytes = new Asm(55, "public class Heir extends Plugin").bytes();
                heir = defineClass("Heir", bytes, 0, bytes.length);
            }
            protected Class<?> findClass(String name) { return parent.get(); }
        }.heir);
    }

    public static void statics() throws Throwable {
        ClassLoader loader = new Asm.Loader("test", plugin("Plugin", 1));
        Reference<?> self = new WeakReference<>(loader.loadClass("Plugin").getField("self").get(null));
        show("kept by the loader", !isCollected(self), loader.loadClass("Plugin").getField("self").get(null) == self.get());
    }

    static Reference<?> hide(ClassOption... options) throws Throwable {
        Class<?> c = MethodHandles.lookup().defineHiddenClass(new Asm(55, "public class Hidden").bytes(), true, options).lookupClass();
        return new WeakReference<>(c);
    }

    public static void hidden() throws Throwable {
        show("weak", isCollected(hide()), isCollected(hide(ClassOption.NESTMATE)));
        show("strong", isCollected(hide(ClassOption.STRONG)));
    }

    static int ask(Object o) { return o instanceof IntSupplier s ? s.getAsInt() : o.hashCode(); }

    /** Each round's class takes the place of the last one's, and differs from it in what call sites have learnt. */
    public static void reuse() throws Throwable {
        for (int round = 0; round < 12; round++) {
            Asm other = new Asm(55, "public class Plugin").constructor().method("public hashCode ()I", "ldc " + -round + " ireturn");
            add(repeat((round % 3 == 2 ? other : plugin("Plugin", round)).load().getConstructor().newInstance()));
            System.gc();
        }
        total("answers");
    }

    static long repeat(Object o) {
        long sum = 0;
        for (int i = 0; i < 3000; i++) sum += ask(o);
        return sum;
    }
}
