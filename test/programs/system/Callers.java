// gc-interval: 50
import static java.lang.StackWalker.Option.*;
import static support.Check.*;

import java.security.*;
import java.util.*;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import support.Check;

/** What a program can learn of its own stack: StackWalker, and the security manager's view. */
@SuppressWarnings("removal")
public class Callers {
    public static void main(String[] args) { Check.run(Callers.class, args); }

    private static List<String> names(StackWalker walker, int count) {
        return walker.walk(frames -> frames.limit(count).map(frame -> frame.getMethodName()).collect(Collectors.toList()));
    }

    public static List<String> reflected(StackWalker walker) { return names(walker, 4); }

    private static long depth(int more) {
        if (more > 0) return depth(more - 1);
        return StackWalker.getInstance().walk(frames -> frames.filter(frame -> frame.getMethodName().equals("depth")).count());
    }

    static class Inner {
        Inner(long wide, String[] array) {
            StackWalker.StackFrame frame = StackWalker.getInstance(RETAIN_CLASS_REFERENCE).walk(frames -> frames.findFirst()).get();
            show("frame", frame, frame.getDeclaringClass(), frame.getDescriptor(), frame.getMethodType(), frame.getByteCodeIndex(), frame.isNativeMethod());
        }

        static Class<?> caller() { return StackWalker.getInstance(RETAIN_CLASS_REFERENCE).getCallerClass(); }
    }

    public static void walker() throws Throwable {
        new Inner(1, null);
        show("many batches", depth(0), depth(7), depth(500));
        for (Set<StackWalker.Option> options : List.<Set<StackWalker.Option>>of(Set.of(), Set.of(SHOW_REFLECT_FRAMES))) {
            show("reflected " + options, Callers.class.getMethod("reflected", StackWalker.class).invoke(null, StackWalker.getInstance(options)));
        }
        Supplier<Object> shown = () -> names(StackWalker.getInstance(SHOW_HIDDEN_FRAMES), 4);
        Supplier<Object> hidden = () -> names(StackWalker.getInstance(), 3);
        show("through a lambda", shown.get(), hidden.get());
        Supplier<Class<?>> reference = Inner::caller;
        show("caller", Inner.caller(), reference.get(), Inner.class.getDeclaredMethod("caller").invoke(null));
        attempt("after the walk", () -> StackWalker.getInstance().walk(frames -> frames).count());
        attempt("out of the walk", () -> StackWalker.getInstance().forEach(frame -> { throw new IllegalStateException(frame.getMethodName()); }));
    }

    static class Context extends SecurityManager {
        List<Class<?>> top() { return Arrays.asList(getClassContext()).subList(0, 3); }
    }

    public static void classContext() { show("classes", new Context().top()); }

    private static String verdict(Permission permission) {
        try {
            AccessController.checkPermission(permission);
            return "allowed";
        } catch (AccessControlException e) {
            return "denied";
        }
    }

    public static void privileges() throws Throwable {
        // The application loader gives its classes the first, and nothing gives them the second.
        Permission exit = new RuntimePermission("exitVM"), other = new RuntimePermission("other");
        show("plain", verdict(exit), verdict(other));
        AccessControlContext nothing = new AccessControlContext(new ProtectionDomain[] {new ProtectionDomain(null, new Permissions())});
        PrivilegedAction<String> check = () -> verdict(exit);
        PrivilegedAction<String> nested = () -> AccessController.doPrivileged(check);
        for (int i = 0; i < 30; i++) {
            add(AccessController.doPrivileged(check) + AccessController.doPrivileged(check, nothing) + AccessController.doPrivileged(nested, nothing));
        }
        total("repeated");
        show("within a context", AccessController.doPrivileged(check, nothing), AccessController.doPrivileged(nested, nothing));
        PrivilegedAction<Thread> create = () -> new Thread(() -> show("inherited", verdict(exit)));
        for (AccessControlContext context : new AccessControlContext[] {null, nothing}) {
            Thread thread = AccessController.doPrivileged(create, context);
            thread.start();
            thread.join();
        }
    }
}
