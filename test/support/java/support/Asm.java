package support;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Locale;
import java.util.Map;
import java.util.StringTokenizer;
import jdk.internal.org.objectweb.asm.ClassWriter;
import jdk.internal.org.objectweb.asm.Label;
import jdk.internal.org.objectweb.asm.MethodVisitor;
import jdk.internal.org.objectweb.asm.Opcodes;
import jdk.internal.org.objectweb.asm.Type;

/**
 * Assembles a class from text. A program that uses it needs the header
 * `flags: --add-exports=java.base/jdk.internal.org.objectweb.asm=ALL-UNNAMED`.
 *
 * Code is words between spaces, with `|` as an optional separator: `top: iload 0 | ifne top | getstatic Owner.name I`.
 * `interface:Owner.name` makes an InterfaceMethodref; `ldc` takes 1, 1L, 1f, 1d, 'text', Name.class or $n, the nth extra
 * argument; `catch from to handler type` (or `any`) adds a handler, ahead of its labels; `nops n` pads.
 */
public final class Asm implements Opcodes {
    private static final int GOTO_W = 200, JSR_W = 201;

    public final String name;
    public final ClassWriter writer;
    private final String parent;

    /** The header reads like Java's: `public abstract class p/A extends B implements I J`. */
    public Asm(int version, String header) {
        Iterator<String> words = Arrays.asList(header.split(" ")).iterator();
        int access = 0;
        String word;
        while (!(word = words.next()).equals("class") && !word.equals("interface")) access |= constant("ACC_" + word);
        access |= word.equals("class") ? ACC_SUPER : ACC_INTERFACE | ACC_ABSTRACT;
        name = words.next();
        parent = header.contains(" extends ") ? header.split(" extends ")[1].split(" ")[0] : "java/lang/Object";
        String[] interfaces = header.contains(" implements ") ? header.split(" implements ")[1].split(" ") : null;
        writer = new ClassWriter(version >= V1_7 ? ClassWriter.COMPUTE_FRAMES : ClassWriter.COMPUTE_MAXS);
        writer.visit(version, access, name, null, parent, interfaces);
    }

    /** As in `public static count I`. */
    public Asm field(String declaration) { return field(declaration, null); }

    public Asm field(String declaration, Object constantValue) {
        String[] words = declaration.split(" ");
        writer.visitField(access(words), words[words.length - 2], words[words.length - 1], null, constantValue);
        return this;
    }

    public Asm constructor() {
        return method("public <init> ()V", "aload 0 | invokespecial " + parent + ".<init> ()V | return");
    }

    /** As in `public static twice (I)I`; the code is null for an abstract or native method. */
    public Asm method(String declaration, String code, Object... extras) {
        String[] words = declaration.split(" ");
        MethodVisitor method = writer.visitMethod(access(words), words[words.length - 2], words[words.length - 1], null, null);
        if (code != null) new Body(method, new StringTokenizer(code, " |\n"), extras).assemble();
        return this;
    }

    /** Adds a permitted subclass. Java 17's ASM still calls that experimental. */
    public Asm permit(String subclass) throws ReflectiveOperationException {
        for (Method method : ClassWriter.class.getMethods()) {
            if (method.getName().startsWith("visitPermittedSubclass")) method.invoke(writer, subclass);
        }
        return this;
    }

    public byte[] bytes() { return writer.toByteArray(); }

    /** Defines the class in a loader of its own. */
    public Class<?> load() throws ClassNotFoundException {
        return new Loader("generated", this).loadClass(name.replace('/', '.'));
    }

    /** Calls the static method of that name and passes on what it throws. */
    public static Object call(Class<?> owner, String name, Object... args) throws Throwable {
        for (Method method : owner.getDeclaredMethods()) {
            if (!method.getName().equals(name)) continue;
            try {
                return method.invoke(null, args);
            } catch (InvocationTargetException e) {
                throw e.getCause();
            }
        }
        throw new NoSuchMethodException(name);
    }

    /** Defines its own classes on demand, and asks its parent only for others. */
    public static class Loader extends ClassLoader {
        private final Map<String, Asm> classes = new HashMap<>();

        public Loader(String name, Asm... classes) { this(name, getSystemClassLoader(), classes); }

        public Loader(String name, ClassLoader parent, Asm... classes) {
            super(name, parent);
            add(classes);
        }

        public void add(Asm... more) {
            for (Asm added : more) classes.put(added.name.replace('/', '.'), added);
        }

        public Class<?> define(String name, byte[] bytes) { return defineClass(name, bytes, 0, bytes.length); }

        @Override protected synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            Class<?> loaded = findLoadedClass(name);
            if (loaded != null) return loaded;
            return classes.containsKey(name) ? define(name, classes.get(name).bytes()) : getParent().loadClass(name);
        }
    }

    private static int access(String[] words) {
        int access = 0;
        for (int i = 0; i < words.length - 2; i++) access |= constant("ACC_" + words[i]);
        return access;
    }

    private static final Map<String, Integer> CONSTANTS = new HashMap<>(Map.of("goto_w", GOTO_W, "jsr_w", JSR_W));

    private static int constant(String name) {
        try {
            if (!CONSTANTS.containsKey(name)) CONSTANTS.put(name, Opcodes.class.getField(name.toUpperCase(Locale.ROOT)).getInt(null));
            return CONSTANTS.get(name);
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException("unknown word " + name, e);
        }
    }

    private static final class Body {
        final MethodVisitor method;
        final StringTokenizer words;
        final Object[] extras;
        final Map<String, Label> labels = new HashMap<>();

        Body(MethodVisitor method, StringTokenizer words, Object[] extras) {
            this.method = method;
            this.words = words;
            this.extras = extras;
        }

        String next() { return words.nextToken(); }

        int number() { return Integer.parseInt(next()); }

        Label label(String name) {
            labels.putIfAbsent(name, new Label());
            return labels.get(name);
        }

        void assemble() {
            while (words.hasMoreTokens()) {
                String word = next();
                if (word.endsWith(":")) method.visitLabel(label(word.substring(0, word.length() - 1)));
                else if (word.equals("nops")) for (int n = number(); n > 0; n--) method.visitInsn(NOP);
                else if (word.equals("catch")) method.visitTryCatchBlock(label(next()), label(next()), label(next()), caught(next()));
                else instruction(constant(word));
            }
            method.visitMaxs(0, 0);
        }

        static String caught(String type) { return type.equals("any") ? null : type; }

        void instruction(int opcode) {
            switch (opcode) {
                case BIPUSH, SIPUSH, NEWARRAY -> method.visitIntInsn(opcode, number());
                case ILOAD, LLOAD, FLOAD, DLOAD, ALOAD, ISTORE, LSTORE, FSTORE, DSTORE, ASTORE, RET -> method.visitVarInsn(opcode, number());
                case IINC -> method.visitIincInsn(number(), number());
                case LDC -> method.visitLdcInsn(literal(next()));
                case NEW, ANEWARRAY, CHECKCAST, INSTANCEOF -> method.visitTypeInsn(opcode, next());
                case MULTIANEWARRAY -> method.visitMultiANewArrayInsn(next(), number());
                case IFNULL, IFNONNULL, GOTO_W, JSR_W -> method.visitJumpInsn(opcode, label(next()));
                case INVOKEDYNAMIC -> method.visitInvokeDynamicInsn(next(), next(), (jdk.internal.org.objectweb.asm.Handle) literal(next()));
                default -> {
                    if (opcode >= IFEQ && opcode <= JSR) method.visitJumpInsn(opcode, label(next()));
                    else if (opcode >= GETSTATIC && opcode <= INVOKEINTERFACE) member(opcode, next(), next());
                    else method.visitInsn(opcode);
                }
            }
        }

        void member(int opcode, String reference, String descriptor) {
            int colon = reference.indexOf(':'), dot = reference.indexOf('.');
            String owner = reference.substring(colon + 1, dot), name = reference.substring(dot + 1);
            if (opcode <= PUTFIELD) method.visitFieldInsn(opcode, owner, name, descriptor);
            else method.visitMethodInsn(opcode, owner, name, descriptor, colon > 0 || opcode == INVOKEINTERFACE);
        }

        Object literal(String word) {
            String init = word.substring(0, word.length() - 1);
            if (word.startsWith("$")) return extras[Integer.parseInt(word.substring(1))];
            if (word.startsWith("'")) return init.substring(1);
            if (word.endsWith(".class")) return Type.getObjectType(word.substring(0, word.indexOf('.')));
            if (word.endsWith("L")) return Long.valueOf(init);
            if (word.endsWith("f")) return Float.valueOf(init);
            if (word.endsWith("d")) return Double.valueOf(init);
            return Integer.valueOf(word);
        }
    }
}
