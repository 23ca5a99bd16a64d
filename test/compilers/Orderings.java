import java.lang.invoke.VarHandle;
import jdk.internal.misc.Unsafe;

/** Accesses whose machine code test/shared-memory.test.ts reads. */
public class Orderings {
    static final Unsafe U = Unsafe.getUnsafe();
    static final long FIELD = U.objectFieldOffset(Orderings.class, "field");

    int field;

    static void setInt(long at) { U.compareAndSetInt(null, at, 0, 1); }
    static void exchangeLong(long at) { U.compareAndExchangeLong(null, at, 0, 1); }
    static void setEither(Object base, long at) { U.weakCompareAndSetInt(base, at, 0, 1); }
    static void volatileStores(long at) { U.putByteVolatile(null, at, (byte) 1); U.putCharVolatile(null, at, 'a'); U.putLongVolatile(null, at, 1); U.putDoubleVolatile(null, at, 1); }
    static void orderedStores(long at) { U.putIntRelease(null, at, 1); U.putLongOpaque(null, at, 1); }
    static void fullFence() { VarHandle.fullFence(); }
    static void halfFences() { VarHandle.acquireFence(); VarHandle.releaseFence(); VarHandle.storeStoreFence(); }
    void inHeap() { U.compareAndSetInt(this, FIELD, 0, 1); U.putIntVolatile(this, FIELD, 0); }

    public static void main(String[] args) {
        long at = U.allocateMemory(8);
        for (int i = 0; i < 1000; i++) {
            setInt(at); exchangeLong(at); setEither(null, at); volatileStores(at); orderedStores(at); fullFence(); halfFences();
            new Orderings().inHeap();
        }
    }
}
