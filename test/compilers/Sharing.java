import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import jdk.internal.misc.Unsafe;
import sun.nio.ch.DirectBuffer;

/** One of two processes that update the counters in a mapped file. The arguments are the file and this process's number, 0 or 1. */
public class Sharing {
    static final Unsafe U = Unsafe.getUnsafe();
    static final VarHandle INTS = MethodHandles.byteBufferViewVarHandle(int[].class, ByteOrder.nativeOrder());
    static final VarHandle LONGS = MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.nativeOrder());
    static final int BATCHES = 10, BATCH = 1000;
    /** The places of each process's count of meetings, of the lock and what it guards, and of the other counters. */
    static final int MEETINGS = 0, LOCK = 8, GUARDED = 12, INT = 16, HANDLED_INT = 20, LONG = 24, HANDLED_LONG = 32, DOUBLE = 40, FLOAT = 48, SHORT = 52, BYTE = 54;

    static void count(ByteBuffer buffer, long base) {
        for (int seen; !U.compareAndSetInt(null, base + INT, seen = U.getIntVolatile(null, base + INT), seen + 1); ) {}
        for (long seen; U.compareAndExchangeLong(null, base + LONG, seen = U.getLong(base + LONG), seen + 0x100000001L) != seen; ) {}
        for (int seen; !INTS.compareAndSet(buffer, HANDLED_INT, seen = (int) INTS.getAcquire(buffer, HANDLED_INT), seen + 1); ) {}
        LONGS.getAndAdd(buffer, HANDLED_LONG, 1L);
        U.getAndAddDouble(null, base + DOUBLE, 1);
        U.getAndAddFloat(null, base + FLOAT, 1);
        U.getAndAddShort(null, base + SHORT, (short) 1);
        U.getAndAddByte(null, base + BYTE, (byte) 1);
        while (U.getAndSetInt(null, base + LOCK, 1) != 0) Thread.onSpinWait();
        U.putInt(base + GUARDED, U.getInt(base + GUARDED) + 1);
        U.putIntRelease(null, base + LOCK, 0);
    }

    /** Meeting often keeps the faster process from finishing before the slower has begun. */
    static void meet(long base, int self, int number) {
        U.putIntVolatile(null, base + MEETINGS + 4 * self, number);
        while (U.getIntVolatile(null, base + MEETINGS + 4 * (1 - self)) < number) Thread.onSpinWait();
    }

    public static void main(String[] args) throws Exception {
        try (FileChannel file = FileChannel.open(Path.of(args[0]), StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            ByteBuffer buffer = file.map(FileChannel.MapMode.READ_WRITE, 0, 64).order(ByteOrder.nativeOrder());
            long base = ((DirectBuffer) buffer).address();
            int self = Integer.parseInt(args[1]);
            for (int batch = 1; batch <= BATCHES; batch++) {
                meet(base, self, batch);
                for (int i = 0; i < BATCH; i++) count(buffer, base);
            }
            meet(base, self, BATCHES + 1);
            System.out.println(buffer.getInt(INT) + " " + buffer.getLong(LONG) / 0x100000001L + " " + buffer.getInt(HANDLED_INT) + " " + buffer.getLong(HANDLED_LONG)
                + " " + (int) buffer.getDouble(DOUBLE) + " " + (int) buffer.getFloat(FLOAT) + " " + buffer.getInt(GUARDED) + " " + (int) buffer.getChar(SHORT) + " " + buffer.get(BYTE));
        }
    }
}
