import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.tools.ToolProvider;
import support.Asm;

/** Compiles the samples in args[0] into the folder args[1], and adds classes that javac cannot write. */
public class Corpus {
    static final String NEW = "new java/lang/Object ", INIT = " invokespecial java/lang/Object.<init> ()V ";
    static final String SUPER = " aload 0 invokespecial base/Base.<init> ()V ";
    static final String SHAPES = "(Lbase/Base;Lplain/Square;Lplain/Named;[I[[I[Lplain/Square;)V";

    /** A name, then the declaration and the code of the class's one method. Some are legal and some are not. */
    static final String[][] CASES = {
        {"Finally", "static m (I)I", "catch a b h any a: iload 0 istore 1 jsr s b: iload 1 ireturn h: astore 1 jsr s aload 1 athrow s: astore 2 iinc 0 1 ret 2"},
        {"NestedSubroutines", "static m (J)J", "jsr a jsr a lload 0 lreturn a: astore 2 jsr b jsr b ret 2 b: astore 3 lconst_1 lstore 0 ret 3"},
        {"SubroutineAtTwoDepths", "static m (J)J", "jsr a jsr b lload 0 lreturn a: astore 2 jsr b ret 2 b: astore 3 lload 0 lconst_1 ladd lstore 0 ret 3"},
        {"ReturnFromOuter", "static m (I)V", "jsr a return a: astore 1 jsr b return b: astore 2 iload 0 ifeq c ret 1 c: ret 2"},
        {"LeaveByGoto", "static m (I)V", "top: jsr a return a: astore 1 iload 0 ifeq top ret 1"},
        {"WideSubroutine", "static m ()V", "jsr_w a return a: astore 300 ret 300"},
        {"SubroutineCatches", "static m (I)V", "catch b c h any jsr a fconst_0 fstore 2 jsr a fload 2 pop return a: astore 1 b: iload 0 iload 0 idiv pop c: ret 1 h: pop goto c"},
        {"SubroutineKeepsStack", "static m (Lplain/Square;)Lbase/Base;", "aload 0 jsr a pop new plain/Circle dup invokespecial plain/Circle.<init> ()V jsr a areturn a: astore 1 ret 1"},
        {"SubroutineSpoilsLocal", "static m ()V", "iconst_0 istore 0 jsr a iload 0 pop return a: astore 1 aconst_null astore 0 ret 1"},
        {"SubroutineSplitsLong", "static m (J)J", "jsr a lload 0 lreturn a: astore 2 iconst_0 istore 1 ret 2"},
        {"RecursiveSubroutine", "static m ()V", "jsr a return a: astore 0 jsr a ret 0"},
        {"TwoReturns", "static m (I)V", "jsr a return a: astore 1 iload 0 ifeq b ret 1 b: ret 1"},
        {"ReturnTwice", "static m ()V", "jsr a ret 0 a: astore 0 ret 0"},
        {"ReturnToInt", "static m (I)V", "ret 0"},
        {"ReturnToObject", "static m ([I)V", "ret 0"},
        {"LoadReturnAddress", "static m ()V", "jsr a return a: astore 0 aload 0 pop ret 0"},
        {"SubroutineAtEnd", "static m ()V", "goto b a: astore 0 ret 0 b: jsr a"},
        {"NewIntoSubroutine", "static m ()V", NEW + "astore 0 jsr a aload 0" + INIT + "return a: astore 1 ret 1"},
        {"NewOnStackIntoSubroutine", "static m ()V", NEW + "jsr a pop return a: astore 1 ret 1"},
        {"ThisIntoSubroutine", "<init> ()V", "jsr a return a: astore 1" + SUPER + "ret 1"},
        {"NewInLoop", "static m (I)V", "aconst_null astore 1 a: " + NEW + "astore 1 iload 0 ifeq a aload 1" + INIT + "return"},
        {"NewAcrossLoop", "static m (I)V", NEW + "astore 1 a: iload 0 ifeq a aload 1" + INIT + "return"},
        {"NewInTry", "static m ()V", "catch a b h any " + NEW + "astore 0 a: aload 0" + INIT + "b: return h: aload 0" + INIT + "return"},
        {"CompareNew", "static m ()V", NEW + "dup if_acmpeq a a: return"},
        {"TestNew", "static m ()V", NEW + "ifnull a a: return"},
        {"LockNew", "static m ()V", NEW + "dup monitorenter monitorexit return"},
        {"CastNew", "static m ()V", NEW + "checkcast java/lang/String pop return"},
        {"ReturnNew", "static m ()Ljava/lang/Object;", NEW + "areturn"},
        {"WrongConstructor", "static m ()V", "new java/lang/String" + INIT + "return"},
        {"ConstructTwice", "static m ()V", NEW + "dup" + INIT + INIT + "return"},
        {"NoSuper", "<init> ()V", "return"},
        {"SuperOnOnePath", "<init> (I)V", "iload 1 ifeq a" + SUPER + "a: return"},
        {"GrandparentConstructor", "<init> ()V", "aload 0" + INIT + "return"},
        {"SuperInTryThenReturn", "<init> ()V", "catch a b h any a:" + SUPER + "b: return h: pop return"},
        {"SuperInTryThenThrow", "<init> ()V", "catch a b h any a:" + SUPER + "b: return h: athrow"},
        {"EarlyOwnField", "<init> ()V", "aload 0 iconst_0 putfield assembled/EarlyOwnField.own I" + SUPER + "return"},
        {"EarlyEscape", "<init> ()V", "aload 0 dup putfield assembled/EarlyEscape.any Ljava/lang/Object;" + SUPER + "return"},
        {"EarlyInheritedField", "<init> ()V", "aload 0 iconst_0 putfield assembled/EarlyInheritedField.guarded I" + SUPER + "return"},
        {"ProtectedField", "static m " + SHAPES, "aload 0 getfield base/Base.guarded I pop return"},
        {"ProtectedStore", "static m " + SHAPES, "aload 1 iconst_0 putfield base/Base.guarded I return"},
        {"ProtectedMethod", "static m " + SHAPES, "aload 1 invokevirtual base/Base.secret ()I pop return"},
        {"ProtectedOnNull", "static m ()V", "aconst_null invokevirtual base/Base.secret ()I pop return"},
        {"ProtectedConstructor", "static m ()V", "new base/Base iconst_0 invokespecial base/Base.<init> (I)V return"},
        {"CloneArray", "static m " + SHAPES, "aload 3 invokevirtual java/lang/Object.clone ()Ljava/lang/Object; pop return"},
        {"FinalizeArray", "static m " + SHAPES, "aload 3 invokevirtual java/lang/Object.finalize ()V return"},
        {"CloneInterface", "static m " + SHAPES, "aload 2 invokevirtual java/lang/Object.clone ()Ljava/lang/Object; pop return"},
        {"SpecialOnStranger", "m ()V", "aload 0 invokespecial plain/Square.visible ()I pop return"},
        {"SpecialOnOtherObject", "static m " + SHAPES, "aload 1 invokespecial base/Base.visible ()I pop return"},
        {"ArrayAsInterface", "static m " + SHAPES, "aload 3 putstatic A.a Lplain/Named; return"},
        {"ObjectsAsInterface", "static m " + SHAPES, "aload 5 putstatic A.a Lplain/Named; return"},
        {"ArraysAsCloneables", "static m " + SHAPES, "aload 4 putstatic A.a [Ljava/lang/Cloneable; return"},
        {"IntsAsObjects", "static m " + SHAPES, "aload 3 putstatic A.a [Ljava/lang/Object; return"},
        {"IntsAsBytes", "static m " + SHAPES, "aload 3 putstatic A.a [B return"},
        {"CloneableAsArray", "static m (Ljava/lang/Cloneable;)[I", "aload 0 areturn"},
        {"Downcast", "static m " + SHAPES, "aload 0 putstatic A.a Lplain/Square; return"},
        {"AbsentAsObject", "static m (Labsent/A;)Ljava/lang/Object;", "aload 0 checkcast absent/B dup putstatic absent/C.c Labsent/B; areturn"},
        {"AbsentAsInterface", "static m (Labsent/A;)Lplain/Named;", "aload 0 areturn"},
        {"AbsentAsClass", "static m (Labsent/A;)Lbase/Base;", "aload 0 areturn"},
        {"AbsentInJoin", "static m (ILabsent/A;Labsent/B;)Ljava/lang/Object;", "aload 1 iload 0 ifeq a pop aload 2 a: areturn"},
        {"AbsentThenFault", "static m (Labsent/A;)V", "aload 0 putstatic A.a Lbase/Base; aload 0 ineg pop return"},
        {"CatchAbsent", "static m ()V", "catch a b h absent/A a: nop b: return h: athrow"},
        {"CatchString", "static m ()V", "catch a b h java/lang/String a: nop b: return h: pop return"},
        {"ThrowString", "static m ()V", "ldc 'text' athrow"},
        {"SplitLong", "static m ()V", "lconst_0 swap return"},
        {"Shuffles", "static m ()V", "lconst_0 iconst_0 dup_x2 fconst_0 swap dup2_x2 pop2 dup2_x1 pop2 dup_x1 dup2 return"},
        {"UnequalStacks", "static m (I)V", "iload 0 ifeq a iconst_0 a: return"},
        {"MixedStacks", "static m (I)V", "iconst_0 iload 0 ifeq a pop fconst_0 a: return"},
        {"FallsOff", "static m ()V", "nop"},
        {"DeadCode", "static m ()V", "return iadd"},
    };

    public static void main(String[] args) throws Exception {
        Path sources = Path.of(args[0]), output = Path.of(args[1]);
        compile(output, "--release", "7", sources + "/base/Base.java", sources + "/plain/Shapes.java");
        compile(output, "-parameters", sources + "/modern/Features.java");
        Files.createDirectories(output.resolve("assembled"));
        for (String[] parts : CASES) {
            Asm asm = new Asm(Asm.V1_5, "public class assembled/" + parts[0] + " extends base/Base");
            Files.write(output.resolve(asm.name + ".class"), asm.field("own I").field("any Ljava/lang/Object;").method(parts[1], parts[2]).bytes());
        }
    }

    static void compile(Path output, String... more) {
        List<String> arguments = new ArrayList<>(List.of("-g", "-Xlint:-options", "-nowarn", "-d", output.toString()));
        arguments.addAll(List.of(more));
        if (ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)) != 0) System.exit(1);
    }
}
