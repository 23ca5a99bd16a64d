package support;

import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/** Work on another thread, usually a call that blocks. */
public final class Background {
    private final FutureTask<Object> task;
    private final Thread thread;

    public Background(Check.Value work) {
        task = new FutureTask<>(() -> {
            try {
                return work.get();
            } catch (Throwable thrown) {
                return thrown;
            }
        });
        thread = new Thread(task);
        thread.setDaemon(true);
        thread.start();
    }

    /** Returns once the work is in a native method whose name matches `pattern`, or is done. */
    public Background inNative(String pattern) throws InterruptedException {
        while (!task.isDone()) {
            StackTraceElement[] stack = thread.getStackTrace();
            if (stack.length > 0 && stack[0].isNativeMethod() && stack[0].getMethodName().matches(pattern)) break;
            Thread.sleep(2);
        }
        return this;
    }

    public Background interrupt() {
        thread.interrupt();
        return this;
    }

    /** What the work returned or threw. */
    public Object result() throws InterruptedException, ExecutionException { return task.get(); }
}
