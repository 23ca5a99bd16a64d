// flags: --add-exports=java.base/jdk.internal.org.objectweb.asm=ALL-UNNAMED
// gc-interval: 1009
// also: zero
import static jdk.internal.org.objectweb.asm.Opcodes.*;
import static support.Scenario.*;

import java.lang.invoke.*;
import jdk.internal.org.objectweb.asm.ConstantDynamic;
import jdk.internal.org.objectweb.asm.Handle;
import jdk.internal.org.objectweb.asm.Type;
import support.Asm;
import support.Check;

/** How method types, method handles (JVMS 5.4.3.5), dynamic constants and call sites (5.4.3.6) resolve and fail. */
public class HandleConstants {
    public static void main(String[] args) { Check.run(HandleConstants.class, args); }

    static final Asm[] WORLD = types(
        "public class p/A ; <clinit> ; public f I ; public static s I ; public final fixed I ; public static final FIXED I ; private hidden I ; protected guarded I ; "
            + "protected static GUARDED I ; public lost LGone; ; public closed Lp/Closed; ; public v ()V ; public static st ()V ; private pv ()V ; private static ps ()V ; "
            + "protected gv ()V ; protected static gs ()V ; local ()V ; public lost (LGone;)V ; public closed ([Lp/Closed;)V ; public varargs many ([I)V ; "
            + "private <init> (I)V ; protected <init> (J)V",
        "class p/Closed ; public static st ()V", "public abstract class p/Abstract ; public abstract v ()V", "public class p/Sibling extends p/A",
        "public interface p/I ; public static final s I ; public abstract v ()V ; public d ()V ; public static st ()V ; private pv ()V",
        "public interface p/J implements p/I", "public class p/D implements p/I");

    /** Records what it is asked for, apart from the library's classes and the test's own. */
    static Asm.Loader loader() {
        return new Asm.Loader("test", WORLD) {
            @Override protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
                if (name.startsWith("Gone") || name.startsWith("Raises")) EVENTS.add(name);
                return switch (name) {
                    case "RaisesException" -> throw new IllegalStateException("from the loader");
                    case "RaisesError" -> throw new AssertionError("from the loader");
                    case "RaisesLinkageError" -> throw new LinkageError();
                    case "RaisesWithCause" -> throw new LinkageError("outer", new IllegalStateException("middle", new Error("inner")));
                    default -> super.loadClass(name, resolve);
                };
            }
        };
    }

    static void load(String caller, Object constant) { run(constant.toString(), loader(), type(caller), "ldc $0 areturn", constant); }

    /** Each member reads `owner.name descriptor`, after `interface:` for an InterfaceMethodref. */
    static void handles(String caller, int[] kinds, String... members) {
        for (String member : members) {
            String[] words = member.replace("interface:", "").split("[. ]");
            for (int kind : kinds) load(caller, new Handle(kind, words[0], words[1], words[2], member.contains(":")));
        }
    }

    static final String STRANGER = "public class q/Caller", HEIR = "public class q/Caller extends p/A implements p/J";

    public static void fields() {
        int[] kinds = {H_GETFIELD, H_GETSTATIC, H_PUTFIELD, H_PUTSTATIC};
        handles(STRANGER, kinds, "p/A.f I", "p/A.s I", "p/A.fixed I", "p/A.FIXED I", "p/A.hidden I", "p/A.guarded I", "p/D.s I");
        handles(STRANGER, new int[] {H_GETFIELD}, "p/A.gone I", "p/A.gone LGone;", "Gone.f LGone2;", "p/A.lost LGone;", "p/A.closed Lp/Closed;", "p/Closed.f I", "[I.length I");
        handles(HEIR, new int[] {H_GETFIELD, H_PUTSTATIC}, "p/A.guarded I", "p/A.GUARDED I", "p/Sibling.guarded I");
        handles(STRANGER + " ; final own I ; static final OWN I", new int[] {H_PUTFIELD, H_PUTSTATIC}, "q/Caller.own I", "q/Caller.OWN I");
    }

    public static void methods() {
        int[] kinds = {H_INVOKEVIRTUAL, H_INVOKESTATIC, H_INVOKESPECIAL};
        for (String caller : new String[] {STRANGER, HEIR}) {
            handles(caller, kinds, "p/A.v ()V", "p/A.st ()V", "p/A.pv ()V", "p/A.gv ()V", "p/A.gs ()V", "p/Sibling.gv ()V", "p/I.d ()V", "p/D.d ()V");
            handles(caller, new int[] {H_INVOKEINTERFACE, H_INVOKESTATIC, H_INVOKESPECIAL}, "interface:p/I.v ()V", "interface:p/I.d ()V", "interface:p/J.d ()V",
                "interface:p/I.st ()V", "interface:p/J.st ()V", "interface:p/I.pv ()V", "interface:p/A.v ()V", "interface:p/J.hashCode ()I",
                "interface:p/J.getClass ()Ljava/lang/Class;", "interface:p/J.clone ()Ljava/lang/Object;");
        }
        handles(STRANGER, new int[] {H_INVOKEVIRTUAL}, "p/A.gone ()V", "p/A.gone (LGone;)V", "p/A.lost (LGone;)V", "p/A.closed ([Lp/Closed;)V", "p/A.local ()V",
            "p/A.many ([I)V", "p/Closed.st ()V", "Gone.v (LGone2;)V", "p/Abstract.v ()V", "[I.clone ()Ljava/lang/Object;", "[Lp/A;.clone ()Ljava/lang/Object;",
            "[I.hashCode ()I", "[I.gone ()V", "[I.finalize ()V", "java/lang/Object.clone ()Ljava/lang/Object;");
        handles("public class q/Caller extends p/Abstract", new int[] {H_INVOKESPECIAL}, "p/Abstract.v ()V");
        handles(HEIR, new int[] {H_INVOKEINTERFACE, H_INVOKESPECIAL}, "interface:p/J.v ()V");
        handles(STRANGER, new int[] {H_INVOKESTATIC}, "java/lang/Class.forName (Ljava/lang/String;)Ljava/lang/Class;", "jdk/internal/misc/VM.isBooted ()Z");
    }

    public static void constructors() {
        for (String caller : new String[] {STRANGER, HEIR}) {
            handles(caller, new int[] {H_NEWINVOKESPECIAL}, "p/A.<init> ()V", "p/A.<init> (I)V", "p/A.<init> (J)V", "p/A.<init> (LGone;)V", "p/Sibling.<init> (J)V",
                "p/Sibling.<init> (I)V", "p/Abstract.<init> ()V", "p/I.<init> ()V", "[I.<init> ()V");
        }
    }

    public static void signaturePolymorphic() {
        String handle = "java/lang/invoke/MethodHandle.", variable = "java/lang/invoke/VarHandle.";
        handles(STRANGER, new int[] {H_INVOKEVIRTUAL, H_INVOKESTATIC}, handle + "invoke (I)J", handle + "invokeExact (LGone;)V", handle + "invokeBasic (I)J",
            handle + "linkToStatic (Ljava/lang/Object;)V", variable + "get (I)J", variable + "gone (I)J");
        for (String code : new String[] {"aconst_null invokevirtual " + handle + "invoke ()LGone;", "aconst_null invokevirtual " + handle + "invokeExact ()Lp/Closed;",
                "aconst_null invokevirtual " + handle + "invoke ()V", "invokestatic " + handle + "invoke ()V", "aconst_null invokevirtual " + handle + "invokeBasic ()I",
                "aconst_null invokestatic " + handle + "linkToStatic (Ljava/lang/Object;)V", "aconst_null invokevirtual " + variable + "get ()LGone;",
                "invokestatic " + variable + "get ()V", "aconst_null invokevirtual " + variable + "get ()V"}) {
            run(code, loader(), type(STRANGER), code);
        }
    }

    public static void methodTypes() {
        for (String descriptor : new String[] {"(LGone;LGone2;)LGone3;", "()[[LGone;", "(Lp/Closed;LGone;)V", "()[Lp/Closed;", "(Ljdk/internal/misc/VM;)V",
                "(Ljava/lang/AbstractStringBuilder;)V", "(LRaisesException;)V", "(LRaisesLinkageError;)V", "(Lp/A;)V", "(" + "J".repeat(127) + "I)V", "(" + "J".repeat(128) + ")V"}) {
            load(STRANGER, Type.getMethodType(descriptor));
        }
    }

    public static void failingLoaders() {
        for (String name : new String[] {"Gone", "RaisesException", "RaisesError", "RaisesLinkageError", "RaisesWithCause"}) {
            load(STRANGER, Type.getObjectType(name));
            load(STRANGER, Type.getObjectType("[L" + name + ";"));
            handles(STRANGER, new int[] {H_INVOKESTATIC}, name + ".m ()V");
            load(STRANGER, new ConstantDynamic("null", "L" + name + ";", BOOTSTRAP));
            run("call site of " + name, loader(), type(STRANGER), "invokedynamic null ()L" + name + "; $0 areturn", BOOTSTRAP);
        }
    }

    public static Object bootstrap(MethodHandles.Lookup caller, String name, Object type, Object... arguments) throws Throwable {
        EVENTS.add(name + java.util.Arrays.deepToString(arguments));
        return switch (name) {
            case "null" -> null;
            case "text" -> "text";
            case "array" -> new String[] {"a", "b"};
            case "ints" -> new int[] {1, 2};
            case "linkage" -> throw new NoSuchFieldError();
            case "error" -> throw new AssertionError("unwrapped");
            case "wrapped" -> throw new BootstrapMethodError("own", new Exception("cause"));
            default -> throw new Exception("checked");
        };
    }

    static final String LEAD = "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;";
    static final Handle BOOTSTRAP = new Handle(H_INVOKESTATIC, "HandleConstants", "bootstrap", LEAD + "Ljava/lang/Object;[Ljava/lang/Object;)Ljava/lang/Object;", false);

    static ConstantDynamic constant(String name, Object... arguments) { return new ConstantDynamic(name, "Ljava/lang/Object;", BOOTSTRAP, arguments); }

    public static void nestedConstants() {
        ConstantDynamic innermost = constant("text", 77), outermost = innermost;
        for (int i = 0; i < 7; i++) outermost = constant("text", outermost);
        run("a chain", loader(), type(STRANGER), "ldc $0 areturn", outermost);

        Asm circular = type(STRANGER).method("public static run ()Ljava/lang/Object;", "ldc $0 areturn", innermost);
        byte[] bytes = circular.bytes();
        // The file ends with the index of the constant's one argument.
        bytes[bytes.length - 1] = (byte) circular.writer.newConst(innermost);
        Class<?> defined = loader().define("q.Caller", bytes);
        repeat("its own argument", () -> Asm.call(defined, "run"));
    }

    public static void bootstraps() {
        for (String name : new String[] {"null", "text", "linkage", "error", "wrapped", "checked"}) {
            run("constant " + name, loader(), type(STRANGER), "ldc $0 areturn", constant(name));
            run("int constant " + name, loader(), type(STRANGER), "ldc $0", new ConstantDynamic(name, "I", BOOTSTRAP));
            run("argument " + name, loader(), type(STRANGER), "ldc $0 areturn", constant("text", constant(name)));
            run("call site " + name, loader(), type(STRANGER), "invokedynamic " + name + " ()V $0", BOOTSTRAP);
        }
        for (String name : new String[] {"array", "ints"}) run("argument " + name, loader(), type(STRANGER), "ldc $0 areturn", constant("text", constant(name)));
        run("arguments in order", loader(), type(STRANGER), "ldc $0 areturn", constant("text", constant("null"), Type.getObjectType("Gone"), constant("array")));
        run("type before arguments", loader(), type(STRANGER), "ldc $0 areturn", new ConstantDynamic("text", "LGone;", BOOTSTRAP, constant("null")));
        run("inaccessible type", loader(), type(STRANGER), "ldc $0 areturn", new ConstantDynamic("null", "Lp/Closed;", BOOTSTRAP));
        for (Handle method : new Handle[] {new Handle(H_INVOKESTATIC, "p/A", "gone", "()V", false), new Handle(H_INVOKESTATIC, "Gone", "m", "()V", false),
                new Handle(H_INVOKESTATIC, "p/A", "ps", "()V", false), new Handle(H_INVOKESTATIC, "p/A", "st", "()V", false), new Handle(H_GETSTATIC, "p/A", "s", "I", false),
                new Handle(H_NEWINVOKESPECIAL, "p/A", "<init>", "()V", false)}) {
            run("constant by " + method, loader(), type(STRANGER), "ldc $0 areturn", new ConstantDynamic("c", "Ljava/lang/Object;", method));
            run("call site by " + method, loader(), type(STRANGER), "invokedynamic c ()V $0", method);
        }
    }
}
