// flags: --add-exports=java.base/jdk.internal.org.objectweb.asm=ALL-UNNAMED
// gc-interval: 1009
// also: early
import static support.Scenario.*;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import jdk.internal.org.objectweb.asm.Handle;
import jdk.internal.org.objectweb.asm.Opcodes;
import support.Asm;
import support.Check;

/** Loading constraints (JVMS 5.3.4), as preparation (5.4.2) and resolution (5.4.3) impose them. */
public class Constraints {
    public static void main(String[] args) { Check.run(Constraints.class, args); }

    static final String TAKE = "public take (Lp/T;)V", ABSTRACT = "public abstract take (Lp/T;)V";

    /** A child loader and its parent that each have their own `p.T`. `loaded` names those that have loaded it. */
    static Asm.Loader split(String loaded, String[] above, String... below) throws Exception {
        Asm.Loader parent = new Asm.Loader("parent", types(above)), child = new Asm.Loader("child", parent, types(below));
        parent.add(type("public class p/T"));
        child.add(type("public class p/T"));
        if (loaded.contains("parent")) parent.loadClass("p.T");
        if (loaded.contains("child")) child.loadClass("p.T");
        return child;
    }

    static String[] of(String... types) { return types; }

    static void prepare(String label, String[] above, String... below) throws Exception {
        Asm.Loader both = split("parent child", above, below);
        repeat(label, () -> Class.forName("q.C", true, both));
        Asm.Loader later = split("parent", above, below);
        repeat(label + ", then loaded", () -> Class.forName("q.C", true, later) + " " + later.loadClass("p.T"));
    }

    public static void preparation() throws Exception {
        String face = "public interface p/I ; " + ABSTRACT, withBody = "public interface p/I ; " + TAKE, base = "public class p/B ; " + TAKE;
        prepare("override", of(base), "public class q/C extends p/B ; <clinit> ; " + TAKE);
        prepare("abstract override", of(base), "public abstract class q/C extends p/B ; " + ABSTRACT);
        prepare("override of a grandparent", of(base, "public class p/M extends p/B"), "public class q/C extends p/M ; " + TAKE);
        prepare("override of an override", of(base, "public class p/M extends p/B ; " + TAKE), "public class q/C extends p/M ; " + TAKE);
        prepare("in a superclass", of(base), "public class q/C extends q/M", "public class q/M extends p/B ; " + TAKE);
        prepare("array result", of("public class p/B ; public get ()[[Lp/T;"), "public class q/C extends p/B ; public get ()[[Lp/T;");
        for (String modifier : of("private ", "public static ", "", "protected ")) {
            prepare("inherited is " + modifier, of("public class p/B ; " + modifier + "take (Lp/T;)V"), "public class q/C extends p/B ; " + TAKE);
            prepare("implementation is " + modifier, of(face), "public class q/C implements p/I ; " + modifier + "take (Lp/T;)V");
        }
        prepare("implementation", of(face), "public class q/C implements p/I ; " + TAKE);
        prepare("in an abstract class", of(face), "public abstract class q/C implements p/I ; " + TAKE);
        prepare("abstract implementation", of(face), "public abstract class q/C implements p/I ; " + ABSTRACT);
        prepare("no implementation", of(face), "public class q/C implements p/I");
        prepare("of a default", of(withBody), "public class q/C implements p/I ; " + TAKE);
        prepare("of a superinterface", of(face, "public interface p/J implements p/I"), "public class q/C implements p/J ; " + TAKE);
        prepare("of two interfaces", of(face, "public interface p/J ; " + ABSTRACT), "public class q/C implements p/I p/J ; " + TAKE);
        prepare("of a chain", of(face, "public interface p/J implements p/I ; " + ABSTRACT), "public class q/C implements p/J ; " + TAKE);
        prepare("inherited implementation", of(base), "public class q/C extends p/B implements q/J", "public interface q/J ; " + ABSTRACT);
        prepare("by a default", of(face), "public class q/C implements q/J", "public interface q/J implements p/I ; " + TAKE);
        prepare("by a default from above", of(withBody), "public class q/C implements q/J p/I", "public interface q/J ; " + ABSTRACT);
        prepare("interface alone", of(face), "public interface q/C implements p/I ; " + TAKE);
        prepare("the superclass's interface", of(face, "public abstract class p/B implements p/I"), "public class q/C extends p/B ; " + TAKE);
        prepare("the superclass's default", of(withBody, "public class p/B implements p/I"), "public class q/C extends p/B ; " + TAKE);
        prepare("default over the superclass's", of(withBody, "public class p/B implements p/I"), "public class q/C extends p/B implements q/J",
            "public interface q/J implements p/I ; " + TAKE);
        prepare("static in the interface", of("public interface p/I ; public static take (Lp/T;)V"), "public class q/C implements p/I ; " + TAKE);
        Asm.Loader loader = split("parent child", of(face), "public class q/C implements p/I ; " + TAKE);
        Check.value("loading does not link", () -> loader.loadClass("q.C"));
        Check.value("reflection links", () -> loader.loadClass("q.C").getDeclaredFields());
    }

    public static void withTheLibrary() throws Exception {
        Class.forName("org.xml.sax.SAXParseException");
        for (String header : of("implements org/xml/sax/ErrorHandler", "extends org/xml/sax/helpers/DefaultHandler")) {
            Asm.Loader loader = new Asm.Loader("child", types("public class org/xml/sax/SAXParseException",
                "public class C " + header + " ; public warning (Lorg/xml/sax/SAXParseException;)V"));
            loader.loadClass("org.xml.sax.SAXParseException");
            repeat(header, () -> Class.forName("C", true, loader));
        }
    }

    static final String[] LIBRARY = of("public abstract class p/B ; <clinit> ; public static s Lp/T; ; public f [Lp/T; ; public <init> (Lp/T;)V ; public static get ()Lp/T; ; " + TAKE,
        "public interface p/I ; public static final s Lp/T; ; public static get ()Lp/T; ; " + TAKE, "public class p/D implements p/I");

    public static void resolution() throws Exception {
        for (String code : of("getstatic p/B.s Lp/T;", "aconst_null getfield p/B.f [Lp/T;", "getstatic p/D.s Lp/T;", "getstatic p/B.f [Lp/T;",
                "aconst_null putstatic p/I.s Lp/T;", "invokestatic p/B.get ()Lp/T;", "invokestatic interface:p/I.get ()Lp/T;",
                "aconst_null invokestatic p/B.take (Lp/T;)V", "aconst_null aconst_null invokevirtual p/B.take (Lp/T;)V",
                "aconst_null aconst_null invokevirtual p/D.take (Lp/T;)V", "aconst_null aconst_null invokeinterface p/I.take (Lp/T;)V")) {
            run(code, split("parent child", LIBRARY), type("public class q/Caller"), code);
        }
        Asm.Loader child = split("child", LIBRARY);
        run("neither loads the type", child, type("public class q/Caller"), "invokestatic p/B.get ()Lp/T;");
        repeat("then the parent does", () -> child.getParent().loadClass("p.T"));
        Asm.Loader stranger = new Asm.Loader("stranger", type("public interface p/T")), middle = new Asm.Loader("middle", stranger, types(LIBRARY));
        Asm.Loader bottom = new Asm.Loader("bottom", middle, type("public abstract class p/T"));
        run("before delegation", bottom, type("public class q/Caller"), "invokestatic p/B.get ()Lp/T; ldc p/T.class");
        repeat("by delegation", () -> Class.forName("p.T", false, middle));
        repeat("of an array", () -> Class.forName("[Lp.T;", false, middle));
    }

    public static void handles() throws Exception {
        for (Handle handle : new Handle[] {new Handle(Opcodes.H_GETSTATIC, "p/B", "s", "Lp/T;", false), new Handle(Opcodes.H_PUTFIELD, "p/B", "f", "[Lp/T;", false),
                new Handle(Opcodes.H_INVOKESTATIC, "p/B", "get", "()Lp/T;", false), new Handle(Opcodes.H_NEWINVOKESPECIAL, "p/B", "<init>", "(Lp/T;)V", false),
                new Handle(Opcodes.H_INVOKEINTERFACE, "p/I", "take", "(Lp/T;)V", true)}) {
            for (String loaded : of("parent child", "parent")) {
                run(handle + " with " + loaded, split(loaded, LIBRARY), type("public class q/Caller"), "ldc $0 areturn", handle);
            }
        }
        Asm.Loader child = split("parent child", LIBRARY);
        child.add(type("public class q/Caller"));
        Class<?> owner = child.loadClass("p.B");
        var inside = MethodHandles.privateLookupIn(child.loadClass("q.Caller"), MethodHandles.lookup());
        for (ClassLoader loader : new ClassLoader[] {child, child.getParent()}) {
            Class<?> type = loader.loadClass("p.T");
            for (var lookup : new MethodHandles.Lookup[] {inside, MethodHandles.publicLookup()}) {
                Check.value("findStatic, type of " + loader.getName(), () -> lookup.findStatic(owner, "get", MethodType.methodType(type)));
                Check.value("findStaticGetter, type of " + loader.getName(), () -> lookup.findStaticGetter(owner, "s", type));
            }
        }
    }
}
