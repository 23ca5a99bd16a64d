// routine: default
// java: 25
// skip: int comp gc-zero
// gc-interval: 500
import static java.lang.constant.ConstantDescs.*;
import static support.Check.*;

import java.lang.classfile.*;
import java.lang.constant.*;
import java.lang.invoke.*;
import java.util.*;
import java.util.function.Consumer;
import java.util.stream.*;
import support.Check;

/** What the language and the library gained from Java 22 to 25, as far as it reaches the VM. */
public class Since25 {
    public static void main(String[] args) { Check.run(Since25.class, args); }

    static class Parent {
        final String seen = toString();
        Parent(int value) {}
    }

    static class Early extends Parent {
        final long wide;
        String note;

        Early(String text) {
            int value;
            try {
                value = Integer.parseInt(text);
            } catch (NumberFormatException _) {
                value = -1;
            }
            if (value == 0) throw new IllegalArgumentException("zero");
            for (int i = 0; i < 3; i++) value *= 2;
            wide = (long) value << 32;
            note = text;
            super(value);
        }

        @Override public String toString() { return note + " " + wide; }
    }

    public static void flexibleConstructors() {
        for (String text : List.of("1", "x", "0")) value(text, () -> new Early(text).seen);
        for (int i = 1; i < 300; i++) add(new Early(i % 100 == 0 ? "late" : Integer.toString(i)).seen);
        total("often");
    }

    public static void gatherers() {
        show("windows", Stream.of(1, 2, 3, 4, 5).gather(Gatherers.windowSliding(3)).toList(), Stream.of(1, 2, 3).gather(Gatherers.scan(() -> 0, Integer::sum)).toList());
    }

    static Object run(int major, int minor, Consumer<CodeBuilder> body) throws Throwable {
        byte[] bytes = ClassFile.of(ClassFile.StackMapsOption.DROP_STACK_MAPS).build(ClassDesc.of("Made"), type ->
            type.withVersion(major, minor).withMethodBody("get", MethodTypeDesc.of(CD_Object), ClassFile.ACC_STATIC, body));
        MethodHandles.Lookup lookup = MethodHandles.lookup().defineHiddenClass(bytes, true);
        return lookup.findStatic(lookup.lookupClass(), "get", MethodType.methodType(Object.class)).invoke();
    }

    public static void classFiles() throws Throwable {
        for (int major : new int[] {49, 65, 69}) value("version " + major, () -> run(major, 0, code -> code.ldc("made").areturn()));
        kind("too new", () -> run(70, 0, code -> code.aconst_null().areturn()));
        kind("preview", () -> run(69, 0xffff, code -> code.aconst_null().areturn()));
        kind("unsound", () -> run(69, 0, code -> code.iconst_0().areturn()));
        value("no field", () -> run(69, 0, code -> code.getstatic(CD_String, "gone", CD_long.arrayType(2)).areturn()));
        ClassModel model = ClassFile.of().parse(Since25.class.getResourceAsStream("Since25$Early.class").readAllBytes());
        show("parsed", model.majorVersion(), model.fields().stream().map(field -> field.fieldName().stringValue()).toList());
    }

    static class Signing extends ClassLoader {
        Class<?> sign(Class<?> type) {
            setSigners(type, new String[] {"signer"});
            return type;
        }
    }

    /** A `Class` keeps its signers itself. */
    public static void signers() {
        for (Class<?> type : List.of(Parent.class, Parent[].class, int.class)) show(type.getName(), (Object) new Signing().sign(type).getSigners());
    }
}
