import java.lang.invoke.MethodHandles;
import java.util.function.IntSupplier;

/** L2 turns `getClass` into a constant, and that constant is then all that keeps a hidden class. */
public class Named {
    static class Base implements IntSupplier { public int getAsInt() { return 0; } }
    static class Heir extends Base {}
    static IntSupplier held;

    static void drop(boolean isLast) {
        if (!isLast) return;
        held = null;
        System.gc();
    }

    static Class<?> classOfHeld(boolean isLast) {
        IntSupplier supplier = held;
        supplier.getAsInt();
        Class<?> c = supplier.getClass();
        supplier = null;
        drop(isLast);
        return c;
    }

    static void hold() throws Exception {
        byte[] bytes = Named.class.getResourceAsStream("Named$Heir.class").readAllBytes();
        Class<?> heir = MethodHandles.lookup().defineHiddenClass(bytes, true).lookupClass();
        held = (IntSupplier) heir.getDeclaredConstructor().newInstance();
    }

    public static void main(String[] args) throws Exception {
        hold();
        for (int i = 0; i < 100; i++) classOfHeld(false);
        System.out.println(classOfHeld(true).getSuperclass());
    }
}
