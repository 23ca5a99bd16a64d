// hosts: windows
// libraries: needed.c needy.c convention.cpp
// skip: zero gc-zero early spill
// gc-interval: 40
import static support.Check.*;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.*;
import support.Check;

/** JNI on Windows: how DLLs are found and refused, and what C may expect of its registers and its stack. */
public class Dlls {
    public static void main(String[] args) { Check.run(Dlls.class, args); }

    static native int fromNeeded();
    static native int changedByCallback(Runnable action);
    static native int changedByRegion(int[] array);
    static native int throwFromDepth(int depth, Runnable action);
    static native double mixed(float a, int b, double c, long d, float e);

    static double weigh(float a, int b, double c, long d, float e) { return a + 10 * b + 100 * c + 1000 * d + 10000 * e; }

    static void load(Path file) {
        try {
            System.load(file.toAbsolutePath().toString());
            show("loaded", file.getFileName());
        } catch (UnsatisfiedLinkError e) {
            show("refused", e.getMessage().replace(file.toAbsolutePath().getParent().toString(), ""));
        }
    }

    public static void loading() throws Exception {
        Path folder = Path.of(System.getProperty("java.library.path"));
        load(folder.resolve("needy.dll"));
        load(folder.resolve("needed.dll"));
        load(folder.resolve("needy.dll"));
        show("through another DLL", fromNeeded());
        ByteBuffer dll = ByteBuffer.wrap(Files.readAllBytes(folder.resolve("needed.dll"))).order(ByteOrder.LITTLE_ENDIAN);
        for (int processor : new int[] {0x14c, 0x1234}) {
            dll.putShort(dll.getInt(0x3c) + 4, (short) processor);
            load(Files.write(Path.of("for" + processor + ".dll"), dll.array()));
        }
    }

    public static void registers() {
        System.loadLibrary("convention");
        show("callback", changedByCallback(() -> {
            double sum = 0;
            for (int i = 0; i < 100; i++) sum += Math.pow(i, 0.3) + "text".repeat(i).hashCode();
            weigh(1, 2, sum, 4, 5);
        }));
        show("region", changedByRegion(new int[] {1, 2, 3}));
        show("by position", mixed(1.5f, 2, 3.25, 4, 5.5f));
    }

    public static void stacks() throws Exception {
        System.loadLibrary("convention");
        show("shallow", throwFromDepth(0, System::gc));
        show("deep", throwFromDepth(20, () -> show("nested", throwFromDepth(10, System::gc))));
        show("while another thread runs C", throwFromDepth(20, () -> {
            Thread other = new Thread(() -> show("other", throwFromDepth(20, Thread::yield)));
            other.start();
            attempt("joined", other::join);
        }));
    }
}
