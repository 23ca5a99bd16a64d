// flags: --add-exports=java.base/jdk.internal.org.objectweb.asm=ALL-UNNAMED
// gc-interval: 1009
// also: early
import static support.Scenario.*;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodHandles.Lookup;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import support.Asm;
import support.Check;

/** The rarer clauses of resolution (JVMS 5.4.3), access control (5.4.4) and selection (5.4.6), with HotSpot's messages. */
public class Resolution {
    public static void main(String[] args) { Check.run(Resolution.class, args); }

    static final String M = ".m" + TEXT + "areturn";

    public static void supertypes() {
        run("two faults", "new A", "public class A extends Gone implements B", "public class B");
        run("a class among the interfaces", "new A", "public class A implements B Gone", "public class B");
        run("an interface extends a class", "new A", "public interface A implements B", "public class B");
        run("circular interfaces", "new A", "public class A implements I", "public interface I implements J", "public interface J implements I");
        run("own superclass", "new A", "public class A extends A");
        run("closed interface", "new A", "public class A implements p/I", "interface p/I");
        run("closed both", "new A", "public class A extends p/B implements p/I", "interface p/I", "abstract class p/B");
        run("closed and final", "new A", "public class A extends p/B", "final class p/B");
        run("unexported superclass", "new A", "public class A extends sun/security/util/Debug");
        run("unexported interface", "new A", "public class A implements sun/nio/ch/Interruptible");
        run("unexported array", "ldc [[Lsun/nio/ch/Interruptible;.class");
        run("closed array", "iconst_1 iconst_1 multianewarray [[Lp/B; 2", "class p/B");
        run("closed class in a test", "ldc 'x' instanceof p/B", "class p/B");
        run("reflection's superclass", "new A", "public class A extends jdk/internal/reflect/MethodAccessorImpl");
        run("new of Class", "new java/lang/Class");
        Check.value("defined after it was initiated", () -> {
            Asm.Loader loader = with();
            return loader.define(Class.forName("Resolution", false, loader).getName(), type("public class Resolution").bytes());
        });
        run("255 dimensions", "iconst_0 anewarray " + "[".repeat(254) + "I");
        for (String modifier : new String[] {"public ", "", "private ", "public static ", "protected "}) {
            run("over a final " + modifier, "new q/A", "public class q/A extends p/B ; public m", "public class p/B ; " + modifier + "final m");
            run(modifier + "over a final", "new p/A", "public class p/A extends p/B ; " + modifier + "m", "public class p/B ; public final m");
        }
    }

    public static void members() {
        Asm[] world = types("public class p/A ; <clinit> ; protected f I ; protected static s I ; local I ; private own I ; protected m ; protected <init> (I)V ; private <init> (J)V ; protected static st ()V",
            "public class p/S extends p/A", "public interface p/I ; <clinit> ; public static final c I ; public static st ()V ; private pv ()V ; private static ps ()V",
            "public interface p/J implements p/I", "public class p/D implements p/J ; <clinit>", "public abstract class p/B ; protected abstract m");
        for (String code : new String[] {"aconst_null getfield p/A.f I", "aconst_null getfield p/S.f I", "getstatic p/S.s I", "aconst_null getfield p/S.local I",
                "getstatic p/S.own I", "invokestatic p/S.st ()V", "aconst_null invokevirtual p/S" + M, "aconst_null invokevirtual p/B" + M,
                "new p/S iconst_0 invokespecial p/S.<init> (I)V", "new p/S lconst_0 invokespecial p/S.<init> (J)V", "getstatic p/D.c I", "iconst_0 putstatic p/D.c I",
                "aconst_null getfield p/S.s I", "aconst_null iconst_0 putfield p/D.c I", "invokestatic p/D.st ()V", "invokestatic interface:p/J.st ()V",
                "invokestatic interface:p/A.st ()V", "invokestatic interface:p/I.ps ()V", "aconst_null invokeinterface p/I.pv ()V", "aconst_null invokeinterface p/J.pv ()V",
                "aconst_null invokeinterface p/J.finalize ()V", "aconst_null invokeinterface p/J.clone ()Ljava/lang/Object;", "aconst_null invokeinterface p/J.notify ()V",
                "invokestatic interface:p/J.hashCode ()I", "aconst_null invokevirtual [I.gone ()V", "aconst_null invokevirtual [I.finalize ()V",
                "aconst_null invokevirtual [Lp/A;.clone ()Ljava/lang/Object;", "aconst_null invokeinterface [I.hashCode ()I", "invokestatic [I.hashCode ()I"}) {
            run(code, with(world), type("public class Caller"), code);
            if (code.matches(".* p/[AS][.].*")) run("in a subclass, " + code, with(world), type("public class q/C extends p/A"), code);
        }
        run("another's private constructor", with(world), type("public class Caller"), "new p/A lconst_0 invokespecial p/A.<init> (J)V");
        runIn("an interface uses Object's protected method", "public interface K", "aconst_null invokevirtual java/lang/Object.finalize ()V");
        run("super call of a static method", with(world), type("public class q/C extends p/A"), make("q/C") + "invokespecial p/A.st ()V");
        run("super call by the wrong tag", with(world), type("public class q/C implements p/I"), make("q/C") + "invokespecial p/I.pv ()V");
        runIn("super call past a static method", "public class C extends B", make("C") + "invokespecial A" + M, "public class B extends A ; public static m", "public class A ; public m");
        runIn("super call that meets a private method", "public class C extends B", make("C") + "invokespecial A" + M, "public class B extends A ; private m", "public class A ; public m");
        run("super call on null", with(world), type("public class q/C extends p/B"), "aconst_null invokespecial p/B" + M);
    }

    public static void receivers() {
        String[] world = {"public interface I ; public m", "public interface J implements I", "public class OnlyI implements I", "public class Both implements J", "public class None ; public m"};
        for (String receiver : new String[] {"OnlyI", "Both", "None"}) {
            run("inherited method on " + receiver, make(receiver) + "invokeinterface J" + M, world);
            run("Object's method on " + receiver, make(receiver) + "invokeinterface J.hashCode ()I", world);
            run("Object's final method on " + receiver, make(receiver) + "invokeinterface J.getClass ()Ljava/lang/Class;", world);
            for (String call : new String[] {"invokespecial interface:I", "invokespecial interface:K", "invokeinterface K"}) {
                runIn(call + " on " + receiver, "public interface K implements I ; private m", make(receiver) + call + M, world);
            }
        }
        for (String call : new String[] {"invokeinterface J", "invokespecial interface:I", "invokespecial interface:K"}) {
            Asm caller = type("public interface K implements I ; private m").method("public static call (LK;)Ljava/lang/Object;", "aload 0 " + call + M);
            Asm.Loader loader = new Asm.Loader("test", types(world));
            loader.add(type("public class Good implements J K"));
            String use = "invokestatic interface:K.call (LK;)Ljava/lang/Object; ";
            run(call + " after a good receiver", loader, caller, make("Good") + use + make("OnlyI") + use + "areturn");
        }
    }

    public static void catchTypes() {
        String divide = " from: iconst_1 iconst_0 idiv pop to: ldc 'none' areturn handler: pop inside: ldc 'caught' areturn outer: areturn";
        for (String handlers : new String[] {"catch from to handler p/E", "catch from to outer java/lang/Exception catch from to handler p/E",
                "catch from to handler p/E catch from to outer java/lang/Throwable", "catch from to handler p/E catch from outer outer java/lang/Error",
                "catch from to handler p/E catch from to outer any catch handler inside outer any"}) {
            run(handlers, handlers + divide, "class p/E extends java/lang/RuntimeException");
        }
    }

    static Asm nested(int version, String header, String host, String... members) {
        Asm type = new Asm(version, header).constructor().field("private static x I").method("private static m" + TEXT.stripTrailing(), "ldc 'private' areturn");
        if (host != null) type.writer.visitNestHost(host);
        for (String member : members) type.writer.visitNestMember(member);
        return type;
    }

    static void nest(String label, Asm.Loader loader, Asm caller, String target) throws Exception {
        caller.method("public static field ()I", "getstatic " + target + ".x I ireturn");
        run(label, loader, caller, "invokestatic " + target + M);
        Class<?> from = loader.loadClass(caller.name.replace('/', '.')), to = loader.loadClass(target.replace('/', '.'));
        Check.value("  field", () -> Asm.call(from, "field"));
        Check.value("  reflected", () -> List.of(from.getNestHost(), to.getNestHost(), from.isNestmateOf(to), List.of(to.getNestMembers())));
        Check.value("  found", () -> MethodHandles.privateLookupIn(from, MethodHandles.lookup()).findStatic(to, "m", MethodType.methodType(String.class)));
    }

    static Asm.Loader with(Asm... classes) { return new Asm.Loader("test", classes); }

    public static void nests() throws Exception {
        String a = "public class A", b = "public class B", h = "public class H";
        nest("siblings", with(nested(55, h, null, "A", "Gone", "B", "A"), nested(55, b, "H")), nested(55, a, "H"), "B");
        nest("missing host", with(nested(55, b, "Gone")), nested(55, a, "Gone"), "B");
        nest("the target's host is missing", with(nested(55, b, "Gone")), nested(55, a, null, "B"), "B");
        nest("neither is listed", with(nested(55, h, null), nested(55, b, "H")), nested(55, a, "H"), "B");
        nest("old host", with(nested(54, h, null, "A")), nested(55, a, "H"), "H");
        nest("old member", with(nested(55, h, null, "A")), nested(54, a, "H"), "H");
        nest("own host", with(nested(55, h, null, "A")), nested(55, a, "A"), "H");
        nest("host of a host", with(nested(55, h, null, "B"), nested(55, b, "H")), nested(55, a, "B"), "B");
        nest("another package", with(nested(55, "public class p/H", null, "A")), nested(55, a, "p/H"), "p/H");
        nest("inaccessible host", with(nested(55, "class p/H", null, "A"), nested(55, b, null)), nested(55, a, "p/H"), "B");
        nest("broken host", with(nested(55, h + " extends Gone", null, "A"), nested(55, b, null)), nested(55, a, "H"), "B");
        nest("array as host", with(nested(55, b, null, "[LB;", "A")), nested(55, a, "[LB;"), "B");
        nest("another loader", new Asm.Loader("child", with(nested(55, h, null, "A"))), nested(55, a, "H"), "H");
    }

    static String hide(Object text) { return text.toString().replaceAll("[/+]0x[0-9a-f]+", "/0x"); }

    public static void hiddenNestmates() throws Throwable {
        Asm host = nested(55, "public class H", null, "A"), member = nested(55, "public class A", "H"), orphan = nested(55, "public class O", "Gone");
        for (Asm type : List.of(member, orphan)) type.method("public static lookup ()Ljava/lang/Object;", "invokestatic java/lang/invoke/MethodHandles.lookup ()Ljava/lang/invoke/MethodHandles$Lookup; areturn");
        Asm.Loader loader = with(host, member, orphan);
        for (String definer : new String[] {"A", "O"}) {
            for (Lookup.ClassOption[] options : new Lookup.ClassOption[][] {{}, {Lookup.ClassOption.NESTMATE}}) {
                for (Asm hidden : List.of(nested(55, "public class X", "H"), nested(55, "public class H", null, "A"))) {
                    hidden.method("public static peek ()Ljava/lang/Object;", "invokestatic A" + M).method("public static gone ()V", "invokestatic " + hidden.name + ".absent ()V return");
                    Class<?> type = ((Lookup) Asm.call(loader.loadClass(definer), "lookup")).defineHiddenClass(hidden.bytes(), true, options).lookupClass();
                    Check.show(hidden.name + " by " + definer, options, hide(type.getNestHost()), hide(List.of(type.getNestMembers())));
                    for (String name : new String[] {"peek", "gone"}) {
                        try { Check.show("  " + name, Asm.call(type, name)); } catch (LinkageError e) { Check.show("  " + name, new Error(hide(e))); }
                    }
                }
            }
        }
    }

    /** No private method: below one, HotSpot loses a default method that the specification selects. */
    static final String[] IN_CLASS = {null, null, null, "public m", "public m", "public abstract m", "m", "protected m", "public static m", "abstract m"};
    static final String[] IN_INTERFACE = {null, null, "public m", "public m", "public abstract m", "public abstract m", "private m", "public static m"};

    /** Calls `m` in every way, in generated hierarchies of three interfaces and three classes. */
    public static void hierarchies() throws Throwable {
        Random random = new Random(1);
        for (int round = Integer.getInteger("rounds", 16); round > 0; round--) {
            List<String> names = new ArrayList<>(), texts = new ArrayList<>();
            for (int i = 0; i < 6; i++) {
                String name = i < 3 ? "p/I" + i : (random.nextInt(3) == 0 ? "q/C" : "p/C") + i, parents = "";
                for (int j = 0; j < Math.min(i, 3); j++) if (random.nextInt(3) == 0) parents += " " + names.get(j);
                String[] choices = i < 3 ? IN_INTERFACE : IN_CLASS;
                String member = i >= 3 && random.nextBoolean() ? null : choices[random.nextInt(choices.length)];
                texts.add((i < 3 ? "public interface " : "public class ") + name + (i > 3 ? " extends " + names.get(i - 1) : "")
                    + (parents.isEmpty() ? "" : " implements" + parents) + (member == null ? "" : " ; " + member));
                names.add(name);
            }
            Check.show("hierarchy", String.join(" | ", texts).replace("public ", "+"));
            Asm[] types = types(texts.toArray(String[]::new));
            Asm caller = type("public class p/Caller"), last = types[5];
            List<String> calls = new ArrayList<>();
            for (int i = 0; i < 6; i++) {
                calls.add((i < 3 ? "invokeinterface " : "invokevirtual ") + names.get(i));
                if (i >= 3 || texts.get(5).contains(names.get(i))) calls.add((i < 3 ? "invokespecial interface:" : "invokespecial ") + names.get(i));
            }
            for (int i = 0; i < calls.size(); i++) {
                (calls.get(i).contains("special") ? last : caller).method("public static call" + i + " ()Ljava/lang/Object;", make(last.name) + calls.get(i) + M);
            }
            Asm.Loader loader = with(types);
            loader.add(caller);
            for (int i = 0; i < calls.size(); i++) {
                String owner = (calls.get(i).contains("special") ? last : caller).name.replace('/', '.'), name = "call" + i;
                repeat("  " + calls.get(i), () -> Asm.call(loader.loadClass(owner), name));
            }
        }
    }
}
