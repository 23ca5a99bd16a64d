// flags: --add-exports=java.base/jdk.internal.org.objectweb.asm=ALL-UNNAMED
// gc-interval: 307
import static support.Check.*;
import static support.Edges.*;

import support.Asm;
import support.Check;

/** Legal bytecode that javac never writes: every stack shuffle, wide operands, subroutines and odd control flow. */
public class RareInstructions {
    public static void main(String[] args) { Check.run(RareInstructions.class, args); }

    static final String GC = " invokestatic java/lang/System.gc ()V ";
    static final String LENGTH = " invokevirtual java/lang/String.length ()I ";

    static Class<?> single(String descriptor, String code) throws Exception {
        return new Asm(49, "public class Generated").field("static log I").method("public static run " + descriptor, code).load();
    }

    /** An old class may store to its static finals at any time, so they are no constants. */
    public static void lateFinals() throws Throwable {
        Class<?> generated = new Asm(49, "public class Late").field("static final value I")
            .method("public static get ()I", "getstatic Late.value I | ireturn")
            .method("public static set (I)V", "iload 0 | putstatic Late.value I | return").load();
        for (int round = 1; round <= 3; round++) {
            Asm.call(generated, "set", round);
            for (int i = 0; i < 40; i++) add((Integer) Asm.call(generated, "get"));
        }
        total("read back");
    }

    /** Calls `run(int)` often enough for it to be compiled. */
    static void each(String label, String result, String code) throws Throwable {
        Class<?> generated = single("(I)" + result, code);
        Object[] results = new Object[6];
        for (int i = 0; i < results.length; i++) {
            try { results[i] = Asm.call(generated, "run", i); } catch (RuntimeException e) { results[i] = e.getClass().getName(); }
        }
        show(label, results);
    }

    /** The instruction, the stack before it as categories, and the stack after it as indices into that. */
    static final String[] SHUFFLES = {
        "pop 11 0", "pop2 111 0", "pop2 12 0", "swap 11 10", "dup 1 00", "dup_x1 11 101", "dup_x2 111 2012", "dup_x2 21 101",
        "dup2 11 0101", "dup2 2 00", "dup2_x1 111 12012", "dup2_x1 12 101", "dup2_x2 1111 230123", "dup2_x2 112 2012",
        "dup2_x2 211 12012", "dup2_x2 22 101",
    };

    /** A value of each type as a constant, a local and a computed result, which a compiler keeps in different places. */
    static String push(char type, int place, int n) {
        return switch (type) {
            case 'I' -> new String[] {"bipush " + (n + 10), "iload 0", "iload 0 bipush " + (n + 3) + " imul"}[place];
            case 'F' -> new String[] {"ldc " + n + ".5f", "fload 1", "fload 1 ldc " + n + "f fadd"}[place];
            case 'J' -> new String[] {"ldc " + n + "0000000001L", "lload 2", "lload 2 ldc " + (n + 1) + "L lxor"}[place];
            case 'D' -> new String[] {"ldc " + n + ".25d", "dload 4", "dload 4 ldc " + (n + 2) + "d dmul"}[place];
            default -> new String[] {"ldc 'text" + n + "'", "aload 6", "iload 0 invokestatic java/lang/String.valueOf (I)Ljava/lang/String;"}[place];
        };
    }

    public static void stackShuffles() throws Throwable {
        for (String shuffle : SHUFFLES) {
            String[] parts = shuffle.split(" ");
            Asm generated = new Asm(49, "public class Shuffles");
            for (int variant = 0; variant < 6; variant++) {
                StringBuilder code = new StringBuilder();
                char[] types = parts[1].toCharArray();
                for (int n = 0; n < types.length; n++) {
                    types[n] = types[n] == '1' ? "IAF".charAt((variant + n) % 3) : "JD".charAt((variant + n) % 2);
                    code.append(push(types[n], (variant / 2 + 2 * n) % 3, n)).append(' ');
                }
                code.append(parts[0]).append(" iinc 0 100 aconst_null astore 6");
                for (int n = parts[2].length() - 1; n >= 0; n--) {
                    char type = types[parts[2].charAt(n) - '0'];
                    String parameter = type == 'A' ? "Ljava/lang/String;" : type == 'I' ? "J" : "" + type;
                    code.append(type == 'I' ? " i2l" : "").append(" invokestatic support/Check.add (" + parameter + ")V");
                }
                generated.method("public static run" + variant + " (IFJDLjava/lang/String;)V", code + " return");
            }
            Class<?> loaded = generated.load();
            for (int call = 0; call < 24; call++) Asm.call(loaded, "run" + call % 6, call, call + 0.75f, -1L << 33 | call, call / 3.0, "local");
            total(parts[0] + " on " + parts[1]);
        }
    }

    public static void wideOperands() throws Throwable {
        each("wide locals", "D", """
            iload 0 istore 256 | iload 0 i2l lstore 300 | iload 0 i2f fstore 511 | iload 0 i2d dstore 1000
            iload 0 invokestatic java/lang/String.valueOf (I)Ljava/lang/String; astore 2000 | iinc 256 -32768 | iinc 256 1 | iinc 0 32767
            """ + GC + "iload 256 iload 0 iadd aload 2000" + LENGTH + "iadd i2l lload 300 ladd l2f fload 511 fadd f2d dload 1000 dadd dreturn");
        each("a long across 255 and 256", "J", "iload 0 i2l ldc 40 lshl lstore 255 | iconst_m1 istore 257 | lload 255 lreturn");
        each("overlapping longs", "J", "lconst_1 lstore 1 | iload 0 i2l lstore 2 | iconst_5 istore 1 | lload 2 iload 1 lshl lreturn");
        each("goto_w", "I", "iconst_0 istore 1 | top: iinc 1 3 iinc 0 -1 iload 0 iflt done goto_w top | done: iload 1 ireturn");
        each("far jumps", "I", """
            goto_w far | back: iinc 0 7 | iload 0 iconst_1 iand ifeq padding | iload 0 ireturn
            padding: nops 33000 | iload 0 ineg ireturn | far: goto_w back""");
        StringBuilder constants = new StringBuilder("iload 0 ");
        for (int i = 0; i < 300; i++) constants.append("ldc ").append(100000 + i * i).append(" ixor ");
        each("ldc_w", "F", constants + "ldc 'four'" + LENGTH + "iadd i2f ldc 0.5f fadd freturn");
    }

    public static void subroutines() throws Throwable {
        each("two callers", "I", "jsr twice | iinc 0 1 | jsr twice | iload 0 ireturn | twice: astore 1 iload 0 iconst_2 imul istore 0 ret 1");
        each("jsr_w and wide ret", "I", "jsr_w sub | jsr_w sub | iload 0 ireturn | sub: astore 300 iinc 0 5 ret 300");
        each("values under the address", "J", "ldc 'abc' iload 0 i2l jsr sub | lstore 2" + LENGTH + "i2l lload 2 ladd lreturn | sub: astore 1" + GC + "lconst_1 ladd ret 1");
        each("nested", "I", """
            jsr outer | jsr outer | iload 0 ireturn
            outer: astore 1 iinc 0 10 jsr inner jsr inner ret 1
            inner: astore 2 iload 0 iconst_3 imul istore 0 ret 2""");
        each("ret past the inner one", "I", "jsr outer iload 0 ireturn | outer: astore 1 jsr inner iconst_m1 ireturn | inner: astore 2 iinc 0 9 ret 1");
        each("left by goto", "I", "jsr sub iconst_m1 ireturn | out: iload 0 ireturn | sub: astore 1 iload 0 iconst_2 if_icmpgt out ret 1");
        each("a reference for one caller, an int for another", "I", """
            iload 0 iconst_1 iand ifeq number
            iload 0 iconst_3 iadd newarray 10 astore 1 | jsr outer | aload 1 arraylength ireturn
            number: ldc 305419896 iload 0 iadd istore 1 | jsr outer | iload 1 ireturn
            outer: astore 2 | bipush 100 newarray 8 pop""" + GC + "jsr inner ret 2 | inner: astore 3" + GC + "ret 3");
        each("a local that the subroutine sets", "I", "iload 0 istore 1 jsr sub" + GC + "aload 1 arraylength ireturn | sub: astore 2 iload 0 newarray 4 astore 1 ret 2");
        each("finally", "I", """
            catch try end handler any
            try: bipush 12 iload 0 iconst_3 irem idiv istore 1 | end: jsr finally | iload 1 getstatic Generated.log I iadd ireturn
            handler: astore 1 jsr finally aload 1 athrow
            finally: astore 2 getstatic Generated.log I bipush 100 iadd putstatic Generated.log I""" + GC + "ret 2");
        each("hot loops around and inside", "I", """
            iconst_0 istore 1 | sipush 40 istore 2
            top: jsr sub iinc 2 -1 iload 2 ifgt top | iload 1 ireturn
            sub: astore 3 bipush 30 istore 4 | again: iload 1 iload 4 iadd iload 0 ixor istore 1 iinc 4 -1 iload 4 ifgt again | ret 3""");
    }

    public static void oddControlFlow() throws Throwable {
        each("a loop with values on the stack", "J", "ldc 'kept' lconst_1 sipush 3000 | top: dup_x2 i2l ladd iload 0 i2l lxor dup2_x1 pop2 iconst_1 isub dup ifgt top | pop dup2_x1 pop2" + LENGTH + "i2l ladd lreturn");
        each("a loop that swaps the stack", "I", "iconst_1 iconst_2 | top: swap iinc 0 -1 iload 0 ifge top | isub ireturn");
        each("a loop with two entries", "I", "iconst_0 istore 1 iload 0 iconst_1 iand ifne second | first: iinc 1 3 | second: iinc 1 7 iload 1 sipush 20000 if_icmplt first | iload 1 ireturn");
        each("a branch to the next instruction", "I", "iload 0 dup ifeq next | next: ireturn");
        each("a back edge to the first instruction", "I", "top: iinc 0 7 iload 0 bipush 50 if_icmplt top iload 0 ireturn");
        each("return with a full stack", "I", "dconst_1 ldc 'x' lconst_0 iload 0 ireturn");
        each("a stored comparison", "I", "iload 0 i2l ldc 2L lcmp bipush 10 imul | iload 0 i2f dup fdiv fconst_1 fcmpl iadd iconst_3 imul | iload 0 i2d dup2 ddiv dconst_0 dcmpg iadd ireturn");
        each("a handler that is also fallen into", "I", """
            catch try handler handler java/lang/ArithmeticException
            try: lconst_1 iconst_1 iload 0 idiv pop pop2 aconst_null | handler: instanceof java/lang/Throwable ireturn""");
        each("a handler that covers itself", "I", """
            catch handler end handler any
            aconst_null | handler: pop iinc 0 1 iconst_1 iload 0 iconst_4 idiv idiv pop | end: iload 0 ireturn""");
        each("table order, exclusive end", "I", """
            catch first second general java/lang/RuntimeException | catch first third exact java/lang/ArithmeticException
            first: iconst_1 iload 0 idiv pop iconst_1 iload 0 iconst_1 isub | second: idiv pop iconst_1 iload 0 iconst_2 isub | third: idiv ireturn
            general: bipush 10 ireturn | exact: bipush 20 ireturn""");
        each("an unconstructed object in a local", "I", """
            new java/lang/StringBuilder astore 1""" + GC + """
            iload 0 ifeq plain | aload 1 ldc 'abc' invokespecial java/lang/StringBuilder.<init> (Ljava/lang/String;)V goto done
            plain: aload 1 invokespecial java/lang/StringBuilder.<init> ()V | done: aload 1 invokevirtual java/lang/StringBuilder.length ()I ireturn""");
        each("a slot whose type depends on the path", "I", "iload 0 ifeq number ldc 'text' astore 1 goto join | number: ldc 123456789 istore 1 | join:" + GC + "iload 0 ireturn");
    }

    public static void narrowing() throws Throwable {
        for (String type : new String[] {"Z", "B", "C", "S"}) {
            String add = " i2l invokestatic support/Check.add (J)V ";
            int arrayType = "ZC..BS".indexOf(type) + 4;
            String element = type.equals("Z") ? "b" : type.toLowerCase();
            Class<?> generated = new Asm(49, "public class Narrow").constructor().field("static shared " + type).field("own " + type)
                .method("static identity (I)" + type, "iload 0 ireturn")
                .method("static constant ()" + type, "ldc 98690 ireturn")
                .method("public static run (I)V", "iload 0 invokestatic Narrow.identity (I)" + type + add
                    + "invokestatic Narrow.constant ()" + type + add
                    + "iload 0 putstatic Narrow.shared " + type + " getstatic Narrow.shared " + type + add
                    + "new Narrow dup invokespecial Narrow.<init> ()V dup iload 0 putfield Narrow.own " + type + " getfield Narrow.own " + type + add
                    + "iconst_1 newarray " + arrayType + " dup iconst_0 iload 0 " + element + "astore iconst_0 " + element + "aload" + add + "return")
                .load();
            for (int value : INTS) Asm.call(generated, "run", value);
            total(type);
        }
    }

    public static void unbalancedMonitors() throws Throwable {
        String[][] methods = {
            {"exit without enter", "", "aload 0 monitorexit return"},
            {"return while locked", "", "aload 0 monitorenter return"},
            {"throw while locked", "", "aload 0 monitorenter aconst_null athrow"},
            {"one exit too many", "", "aload 0 monitorenter aload 0 monitorexit aload 0 monitorexit return"},
            {"crossed", "", "aload 0 monitorenter aload 1 monitorenter aload 0 monitorexit aload 1 monitorexit return"},
            {"through an alias", "", "aload 0 monitorenter aload 0 astore 2 aconst_null astore 0" + GC + "aload 2 monitorexit return"},
            {"in loops", "", "iconst_5 istore 2 in: aload 0 monitorenter iinc 2 -1 iload 2 ifgt in" + GC + "out: aload 0 monitorexit iinc 2 1 iload 2 iconst_5 if_icmplt out return"},
            {"exit of null", "", "aconst_null monitorexit return"},
            {"the method's own", "synchronized ", "ldc Locks.class monitorexit return"},
        };
        for (String[] method : methods) {
            Class<?> generated = new Asm(49, "public class Locks")
                .method("public static " + method[1] + "run (Ljava/lang/Object;Ljava/lang/Object;)V", method[2]).load();
            Object[] outcomes = new Object[4];
            for (int i = 0; i < outcomes.length; i++) {
                Object a = new Object(), b = new Object();
                try { Asm.call(generated, "run", a, b); } catch (RuntimeException e) { outcomes[i] = e.getClass().getSimpleName(); }
                outcomes[i] += Thread.holdsLock(a) || Thread.holdsLock(b) || Thread.holdsLock(generated) ? "/held" : "/free";
            }
            show(method[0], outcomes);
        }
    }

    public static void versions() throws Throwable {
        for (int version : new int[] {45 | 3 << 16, 46, 48, 50, 51, 53, 61}) {
            Class<?> generated = new Asm(version, "public class Old")
                .field("static notFinal J", 1L << 40).field("static final text Ljava/lang/String;", "abc").field("static final small B", 7)
                .method("public static run ()J", "getstatic Old.notFinal J getstatic Old.text Ljava/lang/String;" + LENGTH + "getstatic Old.small B iadd i2l ladd lreturn")
                .load();
            show("version " + (version & 0xffff), Asm.call(generated, "run"));
        }
    }
}
