// flags: --add-exports=java.base/jdk.internal.org.objectweb.asm=ALL-UNNAMED
// gc-interval: 503
import static java.lang.invoke.MethodHandles.*;
import static jdk.internal.org.objectweb.asm.Opcodes.*;
import static support.Check.*;

import java.lang.invoke.*;
import java.util.*;
import jdk.internal.org.objectweb.asm.ConstantDynamic;
import jdk.internal.org.objectweb.asm.Handle;
import jdk.internal.org.objectweb.asm.Type;
import support.Asm;
import support.Check;

/** Linking invokedynamic and dynamic constants through our own bootstrap methods; hidden classes. */
public class Bootstraps {
    public static void main(String[] args) { Check.run(Bootstraps.class, args); }

    static int links;
    static MutableCallSite mutable;

    public static CallSite site(Lookup caller, String name, MethodType type) {
        links++;
        System.gc();
        return switch (name) {
            case "count" -> new ConstantCallSite(constant(int.class, links));
            case "mutable" -> mutable = new MutableCallSite(constant(int.class, 1));
            case "mistyped" -> new ConstantCallSite(constant(long.class, 1L));
            case "nothing" -> null;
            case "error" -> throw new AssertionError("an Error passes unwrapped");
            default -> throw new IllegalStateException("link " + links);
        };
    }

    public static Object dynamic(Lookup caller, String name, Class<?> type, Object... arguments) {
        links++;
        return switch (name) {
            case "first" -> arguments[0];
            case "list" -> caller + " " + type + " " + Arrays.asList(arguments);
            case "nothing" -> null;
            default -> throw new IllegalStateException("link " + links);
        };
    }

    static final String LEAD = "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;";
    static final Handle SITE = new Handle(H_INVOKESTATIC, "Bootstraps", "site", LEAD + "Ljava/lang/invoke/MethodType;)Ljava/lang/invoke/CallSite;", false);
    static final Handle DYNAMIC = new Handle(H_INVOKESTATIC, "Bootstraps", "dynamic", LEAD + "Ljava/lang/Class;[Ljava/lang/Object;)Ljava/lang/Object;", false);

    /** Calls the code four times, and prints the first and last outcomes and the number of bootstrap calls. */
    static Class<?> run(String label, String result, String code, Object... extras) throws Throwable {
        Class<?> generated = new Asm(55, "public class Linked").method("public static run ()" + result, code, extras).load();
        links = 0;
        Object[] outcomes = new Object[4];
        for (int i = 0; i < outcomes.length; i++) {
            try { outcomes[i] = Asm.call(generated, "run"); } catch (Error e) { outcomes[i] = i == 0 ? e : e.getClass(); }
        }
        show(label, outcomes[0], outcomes[3], links);
        return generated;
    }

    public static void callSites() throws Throwable {
        run("each instruction links once", "I", "invokedynamic count ()I $0 bipush 10 imul invokedynamic count ()I $0 iadd ireturn", SITE);
        for (String name : new String[] {"mistyped", "nothing", "error", "failing"}) run(name, "I", "invokedynamic " + name + " ()I $0 ireturn", SITE);
        run("missing type", "V", "invokedynamic count ()LGone; $0 return", SITE);
        Class<?> generated = run("mutable", "I", "invokedynamic mutable ()I $0 ireturn", SITE);
        mutable.setTarget(constant(int.class, 2));
        show("retargeted", Asm.call(generated, "run"));
    }

    static void constantOf(String label, String type, String name, Object... arguments) throws Throwable {
        String exit = switch (type) { case "J" -> "l"; case "F" -> "f"; case "D" -> "d"; default -> type.length() == 1 ? "i" : "a"; };
        run(label, type, "ldc $0 ldc $0 " + exit + "return", new ConstantDynamic(name, type, DYNAMIC, arguments));
    }

    public static void dynamicConstants() throws Throwable {
        constantOf("int", "I", "first", -5);
        constantOf("byte", "B", "first", new ConstantDynamic("MIN_VALUE", "B", new Handle(H_INVOKESTATIC, "java/lang/invoke/ConstantBootstraps", "getStaticFinal", LEAD + "Ljava/lang/Class;)Ljava/lang/Object;", false)));
        constantOf("long", "J", "first", -1L << 40);
        constantOf("float", "F", "first", 1.5f);
        constantOf("double from int", "D", "first", 3);
        constantOf("null", "Ljava/lang/Object;", "nothing");
        constantOf("arguments", "Ljava/lang/String;", "list", 1, 2L, 3f, 4.0, "five", Type.getType("[I"), Type.getMethodType("(J)V"), SITE, new ConstantDynamic("first", "I", DYNAMIC, 9));
        constantOf("wrong type", "Ljava/lang/String;", "first", 1);
        constantOf("failing", "I", "failing");
    }

    public static class Target { public int field; public static long shared; public void method() {} public static void function() {} }

    public static void handleConstants() throws Throwable {
        String owner = "Bootstraps$Target";
        for (Handle handle : new Handle[] {
            new Handle(H_GETFIELD, owner, "field", "I", false), new Handle(H_PUTFIELD, owner, "field", "I", false),
            new Handle(H_GETSTATIC, owner, "shared", "J", false), new Handle(H_PUTSTATIC, owner, "shared", "J", false),
            new Handle(H_INVOKEVIRTUAL, owner, "method", "()V", false), new Handle(H_INVOKESTATIC, owner, "function", "()V", false),
            new Handle(H_INVOKESPECIAL, "java/lang/Object", "hashCode", "()I", false), new Handle(H_NEWINVOKESPECIAL, owner, "<init>", "()V", false),
            new Handle(H_INVOKEINTERFACE, "java/util/List", "size", "()I", true), new Handle(H_INVOKESTATIC, owner, "gone", "()V", false),
        }) {
            run("kind " + handle.getTag(), "Ljava/lang/Object;", "ldc $0 areturn", handle);
        }
        run("method type", "Ljava/lang/Object;", "ldc $0 areturn", Type.getMethodType("(I[[JLLinked;)V"));
    }

    private static int secret() { return 42; }

    public static void hiddenClasses() throws Throwable {
        byte[] bytes = new Asm(55, "public class Secret").field("static final fixed I", 1)
            .method("public static self ()Ljava/lang/Object;", "ldc Secret.class areturn")
            .method("public static peek ()I", "invokestatic Bootstraps.secret ()I ireturn")
            .method("public static fail ()V", "aconst_null athrow").bytes();
        Lookup nestmate = lookup().defineHiddenClassWithClassData(bytes, "data", true, Lookup.ClassOption.NESTMATE);
        Class<?> hidden = nestmate.lookupClass(), stranger = lookup().defineHiddenClass(bytes, false).lookupClass();
        show("class", hidden.isHidden(), hidden.getName().startsWith("Secret/"), hidden.getCanonicalName(), hidden.getNestHost(), stranger.getNestHost() == stranger, hidden.getName().equals(stranger.getName()));
        show("members", Asm.call(hidden, "self") == hidden, Asm.call(hidden, "peek"), classData(nestmate, "_", String.class));
        kind("outside the nest", () -> Asm.call(stranger, "peek"));
        kind("by name", () -> Class.forName(hidden.getName()));
        kind("by its plain name", () -> Class.forName("Secret"));
        try { lookup().findStatic(hidden, "fail", MethodType.methodType(void.class)).invokeExact(); } catch (NullPointerException e) { show("its frame is hidden", !e.getStackTrace()[0].getMethodName().equals("fail")); }
    }
}
