/** After main throws, the VM waits for other threads but not daemons, runs its hooks, and exits with status 1. */
public class Shutdown {
    public static void main(String[] args) {
        Thread main = Thread.currentThread();
        Runtime.getRuntime().addShutdownHook(new Thread() {
            @Override public void run() { System.out.println("hook: runs last"); }
        });
        Thread daemon = new Thread() {
            @Override public void run() {
                try { Thread.sleep(Long.MAX_VALUE); } catch (InterruptedException e) { System.out.println("daemon: interrupted"); } finally { System.out.println("daemon: unwound"); }
            }
        };
        daemon.setDaemon(true);
        daemon.start();
        new Thread() {
            @Override public void run() {
                try { main.join(); Thread.sleep(30); } catch (InterruptedException e) { throw new AssertionError(e); }
                System.out.println("worker: main is " + main.getState());
            }
        }.start();
        System.setErr(System.out);
        throw new IllegalStateException("out of main", new Error("its cause"));
    }
}
