package support;

import java.util.ArrayList;
import java.util.List;

/** Runs a piece of bytecode among classes made for it, in a new loader, and prints how each attempt ends. */
public final class Scenario {
    public static final String TEXT = " ()Ljava/lang/String; ";
    /** Generated code adds to this list with `note`. */
    public static final List<String> EVENTS = new ArrayList<>();

    private Scenario() {}

    /**
     * A header as `Asm` takes it, and then members, each after " ; ". A method such as `public static m` takes nothing and
     * returns its class's name. A method with a descriptor returns null or nothing, and any other member is a field.
     */
    public static Asm type(String text) {
        String[] parts = text.split(" ; ");
        Asm type = new Asm(61, parts[0]);
        if (parts[0].contains("class ")) type.constructor();
        for (int i = 1; i < parts.length; i++) {
            String member = parts[i];
            boolean isAbstract = member.contains("abstract ");
            if (member.equals("m") || member.endsWith(" m")) {
                type.method(member + TEXT.stripTrailing(), isAbstract ? null : "ldc '" + type.name + "' areturn");
            } else if (member.contains("<init>")) type.method(member, "aload 0 invokespecial java/lang/Object.<init> ()V return");
            else if (member.contains("(")) type.method(member, isAbstract ? null : member.endsWith("V") ? "return" : "aconst_null areturn");
            else if (member.equals("<clinit>")) type.method("static <clinit> ()V", note(type.name + ".<clinit>") + "return");
            else type.field(member);
        }
        return type;
    }

    public static Asm[] types(String... texts) {
        Asm[] types = new Asm[texts.length];
        for (int i = 0; i < texts.length; i++) types[i] = type(texts[i]);
        return types;
    }

    /** Code that leaves a new instance on the stack. */
    public static String make(String name) { return " new " + name + " dup invokespecial " + name + ".<init> ()V "; }

    /** Code that records an event, which is printed with the attempt's outcome. */
    public static String note(String event) {
        return " getstatic support/Scenario.EVENTS Ljava/util/List; ldc '" + event + "' invokeinterface java/util/List.add (Ljava/lang/Object;)Z pop ";
    }

    /** Adds `code` to `caller`, and `caller` to `loader`. The result is what the code leaves on the stack, if it says `areturn`. */
    public static void run(String label, Asm.Loader loader, Asm caller, String code, Object... extras) {
        loader.add(caller.method("public static run ()Ljava/lang/Object;", code.endsWith("areturn") ? code : code + " ldc 'completed' areturn", extras));
        repeat(label, () -> {
            var run = Class.forName(caller.name.replace('/', '.'), false, loader).getMethod("run");
            run.setAccessible(true);
            try {
                return run.invoke(null);
            } catch (java.lang.reflect.InvocationTargetException e) {
                throw e.getCause();
            }
        });
    }

    public static void run(String label, String code, String... types) { runIn(label, "public class Caller", code, types); }

    public static void runIn(String label, String caller, String code, String... types) {
        run(label, new Asm.Loader("test", types(types)), type(caller), code);
    }

    /** Makes four attempts, which is enough for an early compilation, and prints each that differs from the one before. */
    public static void repeat(String label, Check.Value attempt) {
        String previous = null;
        for (int i = 1; i <= 4; i++) {
            Object result;
            try {
                result = attempt.get();
            } catch (Throwable thrown) {
                result = thrown;
            }
            String outcome = Check.text(result) + (EVENTS.isEmpty() ? "" : " after " + EVENTS);
            EVENTS.clear();
            if (!outcome.equals(previous)) Check.show(i == 1 ? label : label + ", attempt " + i, outcome);
            previous = outcome;
        }
    }
}
