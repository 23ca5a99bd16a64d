// flags: --add-exports=java.base/jdk.internal.org.objectweb.asm=ALL-UNNAMED
// gc-interval: 1009
// also: l2
import static support.Scenario.*;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodHandles.Lookup;
import java.lang.invoke.MethodType;
import java.util.Arrays;
import java.util.List;
import jdk.internal.org.objectweb.asm.Opcodes;
import support.Asm;
import support.Check;

/** Linkage errors as reflection and method handles meet them, and as code meets them once it is compiled. */
public class Indirect {
    public static void main(String[] args) { Check.run(Indirect.class, args); }

    static final MethodType GETS_TEXT = MethodType.methodType(String.class);

    static Asm.Loader with(Asm... classes) { return new Asm.Loader("test", classes); }

    static Lookup inside(Class<?> type) throws Exception { return MethodHandles.privateLookupIn(type, MethodHandles.lookup()); }

    public static void selection() throws Throwable {
        String body = "public interface I ; public m", none = "public interface I ; public abstract m";
        for (String[] world : new String[][] {
            {"public class A implements I J", body, "public interface J ; public m"},
            {"public class A implements I", none},
            {"public class A implements J", body, "public interface J implements I ; public abstract m"},
            {"public class A implements I ; m", none},
            {"public class A implements I ; private m", body},
            {"public class A implements I ; public static m", body},
            {"public class A extends B implements I", body, "public abstract class B ; public abstract m"},
        }) {
            Check.show("classes", List.of(world));
            Asm.Loader loader = with(types(world));
            Class<?> a = loader.loadClass("A"), face = loader.loadClass("I");
            Object receiver = a.getConstructor().newInstance();
            for (Class<?> named : List.of(a, face)) {
                Check.value("  reflected in " + named, () -> named.getMethod("m").invoke(receiver));
                Check.value("  found in " + named, () -> inside(a).findVirtual(named, "m", GETS_TEXT).invoke(receiver));
                Check.value("  special in " + named, () -> inside(a).findSpecial(named, "m", GETS_TEXT, a).invoke(receiver));
            }
            Check.value("  unreflected", () -> inside(a).unreflect(face.getMethod("m")).invoke(receiver));
        }
    }

    public static void receivers() throws Throwable {
        Asm.Loader loader = with(types("public interface I ; public m ; private p ()V", "public interface J implements I", "public class OnlyI implements I", "public class None"));
        Class<?> i = loader.loadClass("I"), j = loader.loadClass("J");
        for (String name : new String[] {"OnlyI", "None"}) {
            Object receiver = loader.loadClass(name).getConstructor().newInstance();
            Check.value("inherited on " + name, () -> inside(j).findVirtual(j, "m", GETS_TEXT).invoke(receiver));
            for (MethodHandle handle : List.of(inside(j).findVirtual(j, "m", GETS_TEXT), inside(j).findSpecial(i, "m", GETS_TEXT, j),
                    inside(i).findVirtual(i, "p", MethodType.methodType(void.class)), inside(j).findVirtual(j, "getClass", MethodType.methodType(Class.class)))) {
                Check.value(handle + " on " + name, () -> MethodHandles.explicitCastArguments(handle, MethodType.genericMethodType(1)).invoke(receiver));
            }
        }
    }

    /** A wrong receiver that comes only after the call has been compiled. */
    public static void lateReceivers() throws Throwable {
        for (String call : new String[] {"invokeinterface J", "invokeinterface K", "invokespecial interface:I", "invokespecial interface:K"}) {
            Asm.Loader loader = with(types("public interface I ; public m", "public interface J implements I", "public class Bad implements I",
                "public class A implements J K", "public class B implements J K", "public class C implements J K"));
            loader.add(type("public interface K implements I ; private m").method("public static call (LK;)Ljava/lang/Object;", "aload 0 " + call + ".m" + TEXT + "areturn"));
            StringBuilder round = new StringBuilder();
            for (String name : new String[] {"A", "B", "C"}) round.append(make(name) + "invokestatic interface:K.call (LK;)Ljava/lang/Object; pop ");
            run(call, loader, type("public class Caller"), "sipush 300 istore 0 top: " + round + "iinc 0 -1 iload 0 ifgt top "
                + make("Bad") + "invokestatic interface:K.call (LK;)Ljava/lang/Object; areturn");
        }
    }

    static void reflect(String label, Asm subject, Asm... others) throws Exception {
        Asm.Loader loader = with(others);
        loader.add(subject);
        Class<?> type = loader.loadClass(subject.name.replace('/', '.'));
        Check.show(label);
        Check.value("  fields", () -> type.getDeclaredFields().length + " " + type.getFields().length);
        Check.value("  methods", () -> type.getDeclaredMethods().length);
        Check.value("  constructors", () -> type.getDeclaredConstructors().length + " " + type.getConstructors().length);
        Check.value("  classes", type::getDeclaredClasses);
        Check.value("  declaring", type::getDeclaringClass);
        Check.value("  enclosing", () -> Arrays.asList(type.getEnclosingClass(), type.getEnclosingMethod()));
        Check.value("  names", () -> Arrays.asList(type.getSimpleName(), type.getCanonicalName(), type.getModifiers()));
        Check.value("  permitted", type::getPermittedSubclasses);
    }

    static Asm inner(String header, String inner, String outer) {
        Asm type = type(header);
        type.writer.visitInnerClass(inner, outer, "In", Opcodes.ACC_STATIC);
        return type;
    }

    @SuppressWarnings("deprecation")
    public static void brokenAttributes() throws Exception {
        reflect("missing types", type("public class A ; private f LGone; ; private take ([LGone2;)V ; private <init> (LGone3;)V"));
        reflect("inaccessible types", type("public class A ; f Lp/B; ; take (Lp/B;)V"), type("class p/B"));
        for (String name : new String[] {"Gone", "p/B"}) {
            Asm throwing = type("public class A");
            throwing.writer.visitMethod(Opcodes.ACC_NATIVE, "m", "()V", null, new String[] {name});
            reflect("throws " + name, throwing, type("class p/B"));
            reflect("member " + name, inner("public class A", name, "A"), type("class p/B"));
            reflect("member of " + name, inner("public class A", "A", name), inner("class p/B", "A", "p/B"));
            Asm local = inner("public class A", "A", null), sealed = type("public class A");
            local.writer.visitOuterClass(name, "gone", "()V");
            reflect("local to " + name, local, type("class p/B"));
            sealed.permit(name);
            sealed.permit("C");
            reflect("permits " + name, sealed, type("class p/B"), type("public class C"));
        }
        reflect("the member disagrees", inner("public class A", "B", "A"), type("public class B"));
        reflect("the outer class disagrees", inner("public class A", "A", "B"), type("public class B"));
        reflect("the outer class is another loader's", inner("public class A", "A", "java/lang/String"));
        reflect("the outer class names another", inner("public class A", "A", "B"), inner("public class B", "A", "C"));
        Asm local = inner("public class A", "A", null);
        local.writer.visitOuterClass("B", "gone", "()V");
        reflect("local to a missing method", local, type("public class B"));
        Asm.Loader parent = with(inner("public class B", "A", "B"), inner("public class A", "A", "B"));
        Check.value("a member's namesake", () -> new Asm.Loader("child", parent, inner("public class A", "A", "B")).loadClass("A").getDeclaringClass());
        Check.kind("unverifiable", () -> type("public class A").method("static m ()I", "aconst_null areturn").load().getDeclaredFields());
    }

    public static void lookups() throws Throwable {
        Asm.Loader loader = with(types("public class A ; <clinit> ; public static s I ; public f I ; public m ; public static st ()V", "public interface I ; public static final c I ; public static st ()V",
            "public class B extends A implements I", "class p/Closed ; public static st ()V"));
        loader.add(type("public class Bad ; public static s I ; public static st ()V").method("static m ()I", "aconst_null areturn"));
        Class<?> a = loader.loadClass("A"), b = loader.loadClass("B"), face = loader.loadClass("I");
        Lookup lookup = inside(b);
        MethodType nothing = MethodType.methodType(void.class);
        for (Class<?> named : List.of(b, face, int.class, void.class, int[].class, a.arrayType(), loader.loadClass("p.Closed"))) {
            Check.value("static in " + named, () -> lookup.findStatic(named, "st", nothing));
            Check.value("virtual in " + named, () -> lookup.findVirtual(named, "st", nothing));
            Check.value("clone in " + named, () -> lookup.findVirtual(named, "clone", MethodType.methodType(Object.class)));
            Check.value("constructor in " + named, () -> lookup.findConstructor(named, nothing));
            Check.value("getter in " + named, () -> lookup.findGetter(named, "c", int.class));
            Check.value("variable in " + named, () -> lookup.findStaticVarHandle(named, "c", int.class).get());
        }
        for (String name : new String[] {"<clinit>", "<init>", "", "a.b"}) {
            Check.value("static " + name, () -> lookup.findStatic(a, name, nothing));
            Check.value("special " + name, () -> lookup.findSpecial(a, name, nothing, b));
            Check.value("field " + name, () -> lookup.findGetter(a, name, int.class));
        }
        Check.kind("unverifiable", () -> lookup.findStatic(loader.loadClass("Bad"), "st", nothing));
        Check.show("initialized", EVENTS);
        EVENTS.clear();
    }

    public static void traces() throws Throwable {
        for (String code : new String[] {"new Gone", "getstatic A.gone I", "invokestatic A.gone ()V", make("A") + "invokeinterface I.m" + TEXT, make("A") + "invokevirtual A.m" + TEXT,
                "ldc 'x' invokeinterface I.m" + TEXT}) {
            Asm.Loader loader = with(types("public class A implements I", "public interface I ; public abstract m"));
            loader.add(type("public class Caller").method("public static run ()V", code + " return"));
            repeat(code, () -> {
                try { return Asm.call(loader.loadClass("Caller"), "run"); } catch (LinkageError e) { return e.getStackTrace()[0]; }
            });
        }
    }

    public static void wrongAnswers() throws Throwable {
        for (Class<?> answer : new Class<?>[] {null, String.class, int.class, int[].class}) {
            Asm.Loader loader = new Asm.Loader("test") {
                @Override protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
                    return name.equals("Odd") ? answer : super.loadClass(name, resolve);
                }
            };
            run("the loader gives " + answer, loader, type("public class Caller"), "ldc [LOdd;.class ldc Odd.class");
            Check.value("  as a superclass", () -> loader.define("Sub", type("public class Sub extends Odd").bytes()));
            Check.value("  by name", () -> Class.forName("Odd", false, loader));
            Check.value("  as an array", () -> Class.forName("[LOdd;", false, loader));
        }
    }
}
