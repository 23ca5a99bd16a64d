// java: 25
// libraries: access.c
// flags: --illegal-native-access=deny --add-opens=java.base/java.lang=ALL-UNNAMED
// skip: zero gc-zero early spill
// gc-interval: 200
import static support.Check.*;

/** Binding a native method by name needs native access, even if the library is open already. */
public class NativeAccess {
    static native int length(String text);

    static void refusal(String label, Action action) throws Throwable {
        try {
            action.run();
        } catch (IllegalCallerException e) {
            show(label, e.getMessage().substring(0, e.getMessage().indexOf('(')));
        }
    }

    public static void main(String[] args) throws Throwable {
        refusal("load", () -> System.loadLibrary("access"));
        var load = ClassLoader.class.getDeclaredMethod("loadLibrary", Class.class, String.class);
        var enable = Module.class.getDeclaredMethod("implAddEnableNativeAccessToAllUnnamed");
        load.setAccessible(true);
        enable.setAccessible(true);
        load.invoke(null, NativeAccess.class, "access");
        for (int i = 0; i < 2; i++) refusal("bind", () -> length("refused"));
        enable.invoke(null);
        show("enabled", length("allowed"));
    }
}
