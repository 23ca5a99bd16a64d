import static java.lang.foreign.ValueLayout.*;
import static support.Check.*;

import java.lang.foreign.*;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

final class Accesses {
    /** Every kind of access and bulk operation, on 4096 zeroed bytes that are aligned to 8. */
    static void tryAll(String label, MemorySegment segment) {
        VarHandle ints = JAVA_INT.varHandle(), longs = JAVA_LONG.varHandle(), doubles = JAVA_DOUBLE.varHandle();
        OfLong swapped = JAVA_LONG_UNALIGNED.withOrder(ByteOrder.BIG_ENDIAN);
        for (int i = 0; i < 64; i++) {
            long at = 64L * i;
            segment.set(JAVA_BOOLEAN, at, i % 3 == 0);
            segment.set(JAVA_BYTE, at + 1, (byte) -i);
            segment.set(JAVA_CHAR, at + 2, (char) -i);
            segment.set(JAVA_SHORT_UNALIGNED, at + 5, (short) (-300 * i));
            segment.set(JAVA_FLOAT, at + 8, i / 3f);
            segment.set(swapped, at + 13, -0x123456789L * i);
            segment.set(ADDRESS, at + 24, MemorySegment.ofAddress(i));
            add(segment.get(JAVA_BOOLEAN, at));
            add(segment.get(JAVA_BYTE, at + 1) + segment.get(JAVA_CHAR, at + 2) + segment.get(JAVA_SHORT_UNALIGNED, at + 5));
            add(segment.get(JAVA_FLOAT, at + 8) + segment.get(JAVA_INT_UNALIGNED, at + 3));
            add(segment.get(swapped, at + 11) + segment.get(ADDRESS, at + 24).address());
            ints.setVolatile(segment, at + 32, i);
            add((int) ints.getAndAdd(segment, at + 32, -7));
            add((boolean) ints.compareAndSet(segment, at + 32, 0, 9));
            add((int) ints.getAcquire(segment, at + 32));
            longs.setRelease(segment, at + 40, (long) i << 40);
            add((long) longs.getAndBitwiseXor(segment, at + 40, -3L));
            add((long) longs.getAndSet(segment, at + 40, 5L));
            add((double) doubles.compareAndExchange(segment, at + 48, 0.0, i / 7.0));
            add((double) doubles.getOpaque(segment, at + 48));
        }
        MemorySegment copy = MemorySegment.ofArray(new byte[4096]);
        for (int length : new int[] {0, 1, 7, 33, 500, 2000}) {
            segment.asSlice(2001, length).fill((byte) length);
            MemorySegment.copy(segment, 3, segment, 10, length);
            MemorySegment.copy(segment, 900, segment, 891, length);
            MemorySegment.copy(segment, swapped, 1, segment, JAVA_LONG, 2048, length / 8);
            add(copy.copyFrom(segment).mismatch(segment));
            copy.set(JAVA_BYTE, length, (byte) ~copy.get(JAVA_BYTE, length));
            add(copy.mismatch(segment) + segment.mismatch(copy) + segment.mismatch(segment.asSlice(64)));
            segment.asSlice(3000, length / 2).copyFrom(copy.asSlice(0, length / 2));
        }
        for (long word : segment.toArray(JAVA_LONG)) add(word);
        segment.setString(100, "twenty-five letters, or so: \u20ac");
        add(segment.getString(100));
        total(label);
    }
}
