// flags: --add-exports=java.base/jdk.internal.org.objectweb.asm=ALL-UNNAMED
// gc-interval: 401
import static support.Check.*;

import java.lang.invoke.MethodHandles;
import java.lang.module.*;
import java.nio.ByteBuffer;
import java.util.*;
import java.util.concurrent.CyclicBarrier;
import support.Asm;
import support.Check;

/** User class loaders, modules and layers. */
public class Loaders {
    public static void main(String[] args) { Check.run(Loaders.class, args); }

    static Asm counter(String name) {
        return new Asm(55, "public class " + name).constructor().field("static count I")
            .method("public static next ()I", "getstatic " + name + ".count I iconst_1 iadd dup putstatic " + name + ".count I ireturn")
            .method("public static cast (Ljava/lang/Object;)V", "aload 0 checkcast " + name + " pop return");
    }

    public static void identity() throws Throwable {
        Class<?> one = new Asm.Loader("one", counter("Twin")).loadClass("Twin"), two = new Asm.Loader("two", counter("Twin")).loadClass("Twin");
        show("same name", one == two, one.isAssignableFrom(two), one.arrayType() == two.arrayType(), one.arrayType().getClassLoader().getName());
        show("own statics", Asm.call(one, "next"), Asm.call(one, "next"), Asm.call(two, "next"));
        attempt("cast", () -> Asm.call(one, "cast", two.getConstructor().newInstance()));
        show("built in", String.class.getClassLoader(), java.sql.Date.class.getClassLoader().getName(), Loaders.class.getClassLoader().getName());
    }

    public static void definitions() throws Throwable {
        Asm.Loader loader = new Asm.Loader("test");
        value("unnamed", () -> loader.define(null, counter("p/A").bytes()));
        value("duplicate", () -> loader.define("p.A", counter("p/A").bytes()));
        // Updates of 17 put the two names in different orders.
        kind("wrong name", () -> loader.define("B", counter("C").bytes()));
        value("prohibited", () -> loader.define("java.lang.Mine", counter("java/lang/Mine").bytes()));
        value("own superclass", () -> new Asm(55, "public class Self extends Self").load());
        value("through a lookup", () -> MethodHandles.lookup().defineClass(counter("Neighbour").bytes()).getClassLoader().getName());
        value("found afterwards", () -> Class.forName("Neighbour"));
        class Direct extends ClassLoader {
            Class<?> define(byte[] bytes) { return defineClass(null, ByteBuffer.allocateDirect(bytes.length).put(bytes).flip(), null); }
        }
        value("from a direct buffer", () -> new Direct().define(counter("Buffered").bytes()));
    }

    public static void names() {
        for (String name : new String[] {"[I", "[[Ljava.lang.String;", "int", "java/lang/String", "", "[", "[V", "[LGone;", "Ljava.lang.String;", "__proto__", "Loaders$"}) {
            value("forName '" + name + "'", () -> Class.forName(name));
        }
        value("application class from the boot loader", () -> Class.forName("Loaders", false, null));
        kind("256 dimensions", () -> Class.forName("[".repeat(256) + "I"));
    }

    public static void requests() throws Throwable {
        List<String> asked = new ArrayList<>();
        Asm user = new Asm(55, "public class User extends Base implements Face")
            .method("public static run ()V", "ldc Helper.class ldc Helper.class ldc [[LHelper;.class return")
            .method("public static never ()V", "ldc Unused.class return")
            .method("public static refused ()V", "ldc Refused.class return")
            .method("public static absent ()V", "ldc Absent.class return")
            .method("public static swapped ()V", "ldc Swapped.class return");
        Asm.Loader loader = new Asm.Loader("test", user, counter("Base"), counter("Helper"), new Asm(55, "public interface Face")) {
            @Override protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
                if (!name.startsWith("java.")) asked.add(name);
                if (name.equals("Refused")) throw new IllegalStateException("refused");
                System.gc();
                return name.equals("Absent") ? null : name.equals("Swapped") ? String.class : super.loadClass(name, resolve);
            }
        };
        Class<?> loaded = Class.forName("User", true, loader);
        Class.forName("User", true, loader);
        for (String method : new String[] {"run", "run", "refused", "absent", "swapped"}) attempt(method, () -> Asm.call(loaded, method));
        show("asked", asked.subList(0, 4), asked.contains("Unused"), Collections.frequency(asked, "Helper"));
    }

    static class Parallel extends ClassLoader {
        static { registerAsParallelCapable(); }
        final CyclicBarrier bothInside = new CyclicBarrier(2);

        @Override protected Class<?> findClass(String name) throws ClassNotFoundException {
            try { bothInside.await(); } catch (Exception e) { throw new ClassNotFoundException(name, e); }
            byte[] bytes = new Asm(55, "public class " + name).bytes();
            return defineClass(name, bytes, 0, bytes.length);
        }
    }

    public static void twoThreadsInsideOneLoader() throws Exception {
        Parallel loader = new Parallel();
        Thread other = new Thread(() -> value("other thread", () -> Class.forName("First", true, loader)));
        other.start();
        Class<?> second = Class.forName("Second", true, loader);
        other.join();
        show("this thread", second);
    }

    public static void bootLayer() throws Exception {
        Module base = Object.class.getModule(), own = Loaders.class.getModule();
        show("modules", base, int.class.getModule(), String[].class.getModule(), java.sql.Date.class.getModule(), own.isNamed(), own.canRead(base));
        show("exports", base.isExported("java.lang"), base.isOpen("java.lang"), base.isExported("jdk.internal.misc", own), base.isExported("jdk.internal.org.objectweb.asm", own));
        attempt("deep reflection", () -> String.class.getDeclaredField("value").setAccessible(true));
        show("resource", Object.class.getResource("Object.class"), Integer.toHexString(ByteBuffer.wrap(Object.class.getResourceAsStream("Object.class").readNBytes(4)).getInt()));
        show("packages", String.class.getPackage(), Loaders.class.getPackageName().isEmpty());
    }

    static ModuleFinder finder(ModuleDescriptor... descriptors) {
        Map<String, ModuleReference> references = new HashMap<>();
        for (ModuleDescriptor descriptor : descriptors) {
            references.put(descriptor.name(), new ModuleReference(descriptor, null) {
                @Override public ModuleReader open() { throw new UnsupportedOperationException(); }
            });
        }
        return new ModuleFinder() {
            public Optional<ModuleReference> find(String name) { return Optional.ofNullable(references.get(name)); }
            public Set<ModuleReference> findAll() { return Set.copyOf(references.values()); }
        };
    }

    public static void layers() throws Throwable {
        ModuleFinder finder = finder(
            ModuleDescriptor.newModule("lib").version("1.2").exports("api").exports("friends", Set.of("app")).packages(Set.of("impl")).build(),
            ModuleDescriptor.newModule("app").requires("lib").exports("app").build(),
            ModuleDescriptor.newModule("stranger").exports("stranger").build());
        Configuration configuration = ModuleLayer.boot().configuration().resolve(finder, ModuleFinder.of(), Set.of("app", "stranger"));
        Asm.Loader loader = new Asm.Loader("layer", counter("api/A"), counter("friends/A"), counter("impl/A"));
        for (String from : new String[] {"app", "stranger"}) for (String to : new String[] {"api", "friends", "impl"}) for (String time : new String[] {"Early", "Late"}) {
            loader.add(new Asm(55, "public class " + from + "/" + time + to).method("public static run ()I", "invokestatic " + to + "/A.next ()I ireturn"));
        }
        loader.add(new Asm(55, "public class api/Thrower").method("public static run ()V", "aconst_null athrow"));
        ModuleLayer.Controller controller = ModuleLayer.defineModules(configuration, List.of(ModuleLayer.boot()), name -> loader);
        Module lib = controller.layer().findModule("lib").get(), app = controller.layer().findModule("app").get(), stranger = controller.layer().findModule("stranger").get();
        show("membership", loader.loadClass("impl.A").getModule(), Class.forName(lib, "api.A"), app.canRead(lib), stranger.canRead(lib));
        for (String time : new String[] {"Early", "Late"}) {
            for (String from : new String[] {"app", "stranger"}) for (String to : new String[] {"api", "friends", "impl"}) {
                value(time + " " + from + " to " + to, () -> Asm.call(loader.loadClass(from + "." + time + to), "run"));
            }
            controller.addReads(stranger, lib).addExports(lib, "impl", app);
        }
        try { Asm.call(loader.loadClass("api.Thrower"), "run"); } catch (NullPointerException e) { show("frame", e.getStackTrace()[0]); }
        kind("defined twice", () -> ModuleLayer.defineModules(configuration, List.of(ModuleLayer.boot()), name -> loader));
    }
}
