// java: 21 25
// flags: --enable-preview -Xss256k
// gc-interval: 200
// routine: default
import static support.Check.*;

import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.AtomicInteger;
import support.Check;

/** Scoped values and structured tasks, as far as Java 21's preview and Java 25 spell them alike. */
public class Scopes {
    public static void main(String[] args) { Check.run(Scopes.class, args); }

    static final ScopedValue<Integer> LEVEL = ScopedValue.newInstance();
    static final ScopedValue<String> USER = ScopedValue.newInstance();

    private static void onBothKinds(Runnable body) throws InterruptedException {
        Thread platform = new Thread(body);
        platform.start();
        platform.join();
        Thread.ofVirtual().start(body).join();
    }

    public static void bindings() throws Throwable {
        onBothKinds(() -> {
            show("unbound", USER.isBound(), USER.orElse("nobody"));
            ScopedValue.where(USER, "outer").where(LEVEL, 1).run(() -> {
                ScopedValue.where(USER, "inner").run(() -> show("rebound", USER.get(), LEVEL.get()));
                kind("thrown through", () -> ScopedValue.where(USER, "lost").run(() -> { throw new IllegalStateException(USER.get()); }));
                System.gc();
                show("restored", USER.get(), LEVEL.get());
            });
            kind("afterwards", USER::get);
        });
    }

    /** Virtual threads take turns on the same carriers, and each must keep its own cached values. */
    public static void caches() throws Throwable {
        AtomicInteger right = new AtomicInteger();
        List<Thread> threads = new ArrayList<>();
        for (int i = 0; i < 100; i++) {
            int id = i;
            threads.add(Thread.ofVirtual().start(() -> ScopedValue.where(LEVEL, id).run(() -> {
                for (int turn = 0; turn < 5; turn++) {
                    if (LEVEL.get() == id && !USER.isBound()) right.incrementAndGet();
                    Thread.yield();
                }
            })));
        }
        for (Thread thread : threads) thread.join();
        show("right", right);
    }

    static int wrong, caught;

    /** Wherever the stack overflows, each frame that catches the error must see its own binding. */
    private static void descend(int level) {
        try {
            ScopedValue.where(LEVEL, level + 1).run(() -> descend(level + 1));
        } catch (StackOverflowError e) {
            if (LEVEL.get() != level) wrong++;
            if (++caught % 20 != 0) throw e;
        }
    }

    private static void padded(int frames) {
        if (frames > 0) padded(frames - 1);
        else ScopedValue.where(LEVEL, 0).run(() -> descend(0));
    }

    public static void overflow() throws Throwable {
        // A class whose initializer overflows is lost for good.
        ScopedValue.where(LEVEL, 0).run(LEVEL::get);
        onBothKinds(() -> {
            wrong = caught = 0;
            for (int frames = 0; frames < 6; frames++) padded(frames);
            show("overflowed", caught > 0, wrong, LEVEL.isBound());
        });
    }

    @SuppressWarnings("rawtypes")
    private static StructuredTaskScope open() throws ReflectiveOperationException {
        Class<StructuredTaskScope> type = StructuredTaskScope.class;
        return type.isInterface() ? type.cast(type.getMethod("open").invoke(null)) : type.getConstructor().newInstance();
    }

    @SuppressWarnings("unchecked")
    public static void structuredTasks() {
        ScopedValue.where(USER, "owner").run(() -> attempt("scope", () -> {
            try (var scope = open()) {
                var inherits = scope.fork(() -> { Thread.sleep(1); return USER.get() + " " + Thread.currentThread().isVirtual(); });
                var nests = scope.fork(() -> {
                    try (var inner = open()) {
                        var task = inner.fork(() -> USER.get() + "'s grandchild");
                        inner.join();
                        return task.get();
                    }
                });
                ScopedValue.where(USER, "other").run(() -> kind("forked under other bindings", () -> scope.fork(() -> 0)));
                scope.join();
                show("results", inherits.get(), nests.get());
            }
        }));
        kind("left open", () -> ScopedValue.where(USER, "careless").run(() -> kind("opened", Scopes::open)));
        attempt("not joined", () -> {
            try (var scope = open()) { scope.fork(() -> { Thread.sleep(1_000_000); return 0; }); }
        });
    }
}
