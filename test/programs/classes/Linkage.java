// flags: --add-exports=java.base/jdk.internal.org.objectweb.asm=ALL-UNNAMED
// gc-interval: 307
import static support.Check.*;

import support.Asm;
import support.Check;

/** Resolution, access checks and method selection, among classes that disagree with each other. */
public class Linkage {
    public static void main(String[] args) { Check.run(Linkage.class, args); }

    static final String TEXT = " ()Ljava/lang/String; ";

    static Asm type(String header) {
        Asm type = new Asm(55, header);
        return header.contains("class ") ? type.constructor() : type;
    }

    /** Gives the type a method `m` that returns the type's name. */
    static Asm withM(String header, String modifiers) {
        Asm type = type(header);
        return type.method((modifiers + " m" + TEXT).trim(), modifiers.contains("abstract") ? null : "ldc '" + type.name + "' areturn");
    }

    static String make(String name) { return " new " + name + " dup invokespecial " + name + ".<init> ()V "; }

    /** Runs code in `caller`: skipping it first, which must not fail, and then several times, which must all agree. */
    static void run(String label, Asm caller, String code, ClassLoader parent, Asm... others) throws Throwable {
        caller.method("public static run (Z)Ljava/lang/Object;", "iload 0 ifne go aconst_null areturn | go: " + code + (code.endsWith(TEXT) ? " areturn" : " ldc 'completed' areturn"));
        Asm.Loader loader = new Asm.Loader("test", parent, others);
        loader.add(caller);
        Class<?> loaded = loader.loadClass(caller.name.replace('/', '.'));
        Object first = null;
        boolean repeats = true;
        for (int i = 0; i < 4; i++) {
            Asm.call(loaded, "run", false);
            Object outcome;
            try { outcome = Asm.call(loaded, "run", true); } catch (LinkageError | RuntimeException e) { outcome = e; }
            if (i == 0) first = outcome;
            else repeats &= outcome.getClass() == first.getClass() && (outcome instanceof Throwable || outcome.equals(first));
        }
        show(label, first, repeats ? "(every time)" : "(not every time)");
    }

    static void run(String label, String code, Asm... others) throws Throwable {
        run(label, type("public class Caller"), code, Linkage.class.getClassLoader(), others);
    }

    static void runIn(String label, Asm caller, String code, Asm... others) throws Throwable {
        run(label, caller, code, Linkage.class.getClassLoader(), others);
    }

    public static void missing() throws Throwable {
        for (String code : new String[] {"new Gone", "ldc Gone.class", "iconst_1 anewarray Gone", "iconst_1 iconst_1 multianewarray [[LGone; 2",
                "getstatic Gone.x I", "invokestatic Gone.m ()V", "ldc 'x' instanceof Gone", "aconst_null checkcast Gone", "aconst_null instanceof Gone",
                "getstatic A.x I", "getstatic A.y J", "aconst_null getfield A.x I", "invokestatic A.m (I[Ljava/lang/String;)J",
                "aconst_null invokevirtual A.m ()V", "aconst_null invokeinterface java/lang/Runnable.walk ()V"}) {
            String operands = code.contains("(I[") ? "iconst_0 aconst_null " : "";
            run(code, operands + code, type("public class A").field("static y I"));
        }
        run("constructor is not inherited", "new B dup iconst_0 invokespecial B.<init> (I)V",
            type("public class A").method("public <init> (I)V", "aload 0 invokespecial java/lang/Object.<init> ()V return"), type("public class B extends A"));
        run("superclass", "new A", type("public class A extends Gone"));
        run("native", "invokestatic A.m ()V", type("public class A").method("public static native m ()V", null));

        Asm.Loader loader = new Asm.Loader("test", type("public class Caller").method("public static run ()V", "new Late pop return"));
        attempt("before the class exists", () -> Asm.call(loader.loadClass("Caller"), "run"));
        loader.add(type("public class Late"));
        attempt("the failure is remembered", () -> Asm.call(loader.loadClass("Caller"), "run"));
    }

    public static void changedKinds() throws Throwable {
        run("getstatic of an instance field", "getstatic A.x I", type("public class A").field("public x I"));
        run("getfield of a static field", make("A") + "getfield A.x I", type("public class A").field("public static x I"));
        run("invokestatic of an instance method", "invokestatic A.m" + TEXT, withM("public class A", "public"));
        run("invokevirtual of a static method", make("A") + "invokevirtual A.m" + TEXT, withM("public class A", "public static"));
        run("invokevirtual on an interface", "aconst_null invokevirtual I.m" + TEXT, withM("public interface I", "public"));
        run("invokeinterface on a class", make("A") + "invokeinterface A.m" + TEXT, withM("public class A", "public"));
        run("invokeinterface of a static method", "aconst_null invokeinterface I.m" + TEXT, withM("public interface I", "public static"));
        run("static method by the wrong tag", "invokestatic I.m" + TEXT, withM("public interface I", "public static"));
        run("not an implementer", make("A") + "invokeinterface I.m" + TEXT, withM("public class A", "public"), withM("public interface I", "public abstract"));
        run("new of an abstract class", "new A", type("public abstract class A"));
        run("new of an interface", "new I", type("public interface I"));
        run("extends an interface", "new A", type("public class A extends I"), type("public interface I"));
        run("implements a class", "new A", type("public class A implements B"), type("public class B"));
        run("circular", "new A", type("public class A extends B"), type("public class B extends A"));
        // The wording of these two differs among updates of 17.
        kind("extends a final class", () -> type("public class A extends java/lang/String").load());
        kind("overrides a final method", () -> type("public class A").method("public notify ()V", "return").load());
    }

    public static void access() throws Throwable {
        run("private field", "getstatic A.x I", type("public class A").field("private static x I"));
        run("private method", "invokestatic A.m" + TEXT, withM("public class A", "private static"));
        run("package method", "invokestatic p/A.m" + TEXT, withM("public class p/A", "static"));
        run("protected method", "invokestatic p/A.m" + TEXT, withM("public class p/A", "protected static"));
        runIn("protected from a subclass", type("public class q/B extends p/A"), make("q/B") + "invokevirtual p/A.m" + TEXT, withM("public class p/A", "protected"));
        runIn("protected through a sibling", type("public class q/B extends p/A"), make("q/C") + "invokevirtual q/C.m" + TEXT,
            withM("public class p/A", "protected"), type("public class q/C extends p/A"));
        run("package class", "new p/A", type("class p/A"));
        run("array of a package class", "ldc [Lp/A;.class", type("class p/A"));
        run("package superclass", "new B", type("class p/A"), type("public class B extends p/A"));
        run("same package, other loader", type("public class p/Caller"), "invokestatic p/A.m" + TEXT, new Asm.Loader("parent", withM("public class p/A", "static")));
        run("final field of another class", "iconst_1 putstatic A.x I", type("public class A").field("public static final x I"));
        runIn("own final static", type("public class A").field("static final x I"), "iconst_1 putstatic A.x I");
        runIn("own final field", type("public class A").field("final x I"), make("A") + "iconst_1 putfield A.x I");
        runIn("own final field before Java 9", new Asm(52, "public class A").constructor().field("final x I"), make("A") + "iconst_1 putfield A.x I");
        run("not exported", "invokestatic jdk/internal/misc/VM.isBooted ()Z");
        run("clone of an array", "iconst_1 newarray 10 invokevirtual [I.clone ()Ljava/lang/Object;");
    }

    @SuppressWarnings("deprecation")
    public static void nestsAndSeals() throws Throwable {
        for (boolean listed : new boolean[] {true, false}) {
            Asm host = withM("public class Host", "private"), member = type("public class Member");
            host.writer.visitNestMember(listed ? "Member" : "Other");
            member.writer.visitNestHost("Host");
            runIn("listed as a member: " + listed, member, make("Sub") + "invokevirtual Host.m" + TEXT, host, withM("public class Sub extends Host", "public"));

            Asm sealed = new Asm(61, "public class Sealed").constructor();
            sealed.permit(listed ? "Child" : "Other");
            run("permitted: " + listed, "new Child", sealed, type("public class Child extends Sealed"));
        }
        run("permitted, but hidden in another package", "new p/Child", new Asm(61, "public class Sealed").constructor().permit("p/Child"), type("class p/Child extends Sealed"));
        run("a sealed interface", "new Child", new Asm(61, "public interface Sealed").permit("Other"), type("public class Child implements Sealed"));
        run("sealed in another module", "new Child", type("public class Child implements java/lang/constant/ClassDesc"));
    }

    /** Yields just the error's name, for calls where HotSpot's interpreter and compilers word it differently. */
    static String catching(String error, String call) {
        return "catch try handler handler java/lang/" + error + " try: " + call + "areturn | handler: ldc '" + error + "' invokevirtual java/lang/String.toString" + TEXT;
    }

    public static void selection() throws Throwable {
        String viaI = make("A") + "invokeinterface I.m" + TEXT, viaA = make("A") + "invokevirtual A.m" + TEXT;
        for (String call : new String[] {viaI, viaA}) {
            run("two defaults", call == viaI ? catching("IncompatibleClassChangeError", call) : call, type("public class A implements I J"), withM("public interface I", "public"), withM("public interface J", "public"));
            run("a default and an abstract", call, type("public class A implements I J"), withM("public interface I", "public abstract"), withM("public interface J", "public"));
            run("no body", call, type("public class A implements I"), withM("public interface I", "public abstract"));
            run("abstract again", call == viaI ? catching("AbstractMethodError", call) : call, type("public class A implements J"), withM("public interface I", "public"), withM("public interface J implements I", "public abstract"));
            run("abstract in a superclass", call, type("public class A extends B implements I"), withM("public abstract class B", "public abstract"), withM("public interface I", "public"));
        }
        run("implementation is not public", viaI, withM("public class A implements I", ""), withM("public interface I", "public abstract"));
        run("a private method does not implement", viaI, withM("public class A implements I", "private"), withM("public interface I", "public"));
        run("Object's method through an interface", make("A") + "dup invokeinterface I.hashCode ()I pop invokeinterface I.getClass ()Ljava/lang/Class;", type("public class A implements I"), type("public interface I"));
        for (String modifier : new String[] {"private", "static"}) {
            run("a " + modifier + " method does not override", make("B") + "invokevirtual A.m" + TEXT, withM("public class A", "public"), withM("public class B extends A", modifier));
        }
        runIn("super call that names a grandparent", type("public class C extends B"), make("C") + "invokespecial A.m" + TEXT, withM("public class A", "public"), withM("public class B extends A", "public"));
        runIn("super call of an abstract method", type("public class B extends A"), make("B") + "invokespecial A.m" + TEXT, withM("public abstract class A", "public abstract"));
        run("interface field before the superclass's", "getstatic A.x Ljava/lang/String; invokevirtual java/lang/String.toString" + TEXT, type("public class A extends B implements I"),
            type("public class B").field("public static final x Ljava/lang/String;", "class"), type("public interface I").field("public static final x Ljava/lang/String;", "interface"));
    }

    public static void packagePrivateOverriding() throws Throwable {
        String call = make("q/C") + "invokevirtual p/A.m" + TEXT;
        runIn("from another package", withM("public class p/A", ""), call, withM("public class q/C extends p/A", "public"));
        runIn("through a public override", withM("public class p/A", ""), call, withM("public class p/B extends p/A", "public"), withM("public class q/C extends p/B", "public"));
        runIn("through a package override", withM("public class p/A", ""), call, withM("public class p/B extends p/A", ""), withM("public class q/C extends p/B", "public"));
        for (String owner : new String[] {"p/A", "q/B"}) {
            runIn("back in the package, called as " + owner, withM("public class p/A", ""), make("p/C") + "invokevirtual " + owner + ".m" + TEXT,
                withM("public class q/B extends p/A", "public"), withM("public class p/C extends q/B", "public"));
        }
        Asm base = withM("public class p/A", "").method("public call" + TEXT.stripTrailing(), "aload 0 invokevirtual p/A.m" + TEXT + "areturn");
        run("from another loader", withM("public class p/B extends p/A", "public"), make("p/B") + "invokevirtual p/A.call" + TEXT, new Asm.Loader("parent", base));
    }

    public static void loaderConstraints() throws Throwable {
        for (String use : new String[] {"invokestatic Library.get ()LShared;", "getstatic Library.field LShared;", make("Sub")}) {
            Asm library = type("public class Library").field("public static field LShared;")
                .method("public static get ()LShared;", "aconst_null areturn").method("public take (LShared;)V", "return");
            Asm.Loader parent = new Asm.Loader("parent", library, type("public class Shared"));
            parent.loadClass("Shared");
            run(use.trim(), type("public class Caller"), "ldc Shared.class pop " + use, parent,
                type("public class Shared"), type("public class Sub extends Library").method("public take (LShared;)V", "return"));
        }
        Asm.Loader parent = new Asm.Loader("parent", type("public class Library").field("public static field LShared;"), type("public class Shared"));
        parent.loadClass("Shared");
        run("violated by a later load", type("public class Caller"), "getstatic Library.field LShared; ldc Shared.class", parent, type("public class Shared"));
    }
}
