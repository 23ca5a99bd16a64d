/** What JNI does here and not on HotSpot, and what ends the process. The first argument chooses. */
public class Edges {
    static native void empty();
    public static native int count();
    static native int attach();
    static native void overflow();
    static native void fatal();
    static native void strayThread();
    static native Object misuse(int which, Object object);
    static native void leaveLocked(Object object);

    public static void load() {
        System.loadLibrary("edges");
    }

    public static void main(String[] args) throws Exception {
        try {
            load();
        } catch (UnsatisfiedLinkError e) {
            System.out.println("fallback: " + e.getMessage().replaceAll("/.*/", ""));
            return;
        }
        switch (args[0]) {
            case "empty" -> { for (int i = 0; i < 300_000; i++) empty(); }
            case "overflow" -> overflow();
            case "fatal" -> fatal();
            case "stray" -> strayThread();
            default -> survive();
        }
    }

    static void survive() throws InterruptedException {
        System.out.println("attach: " + attach());
        for (int which = 0; which < 8; which++) {
            try {
                System.out.println(misuse(which, "text"));
            } catch (RuntimeException | LinkageError e) {
                System.out.println(e);
            }
        }
        Object lock = new Object();
        for (int i = 0; i < 200; i++) {
            Thread thread = new Thread(() -> leaveLocked(lock));
            thread.start();
            thread.join();
        }
        synchronized (lock) {
            System.out.println("released");
        }
    }
}
