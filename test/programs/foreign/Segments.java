// java: 25
// gc-interval: 2000
import static java.lang.foreign.MemoryLayout.PathElement;
import static java.lang.foreign.ValueLayout.*;
import static java.nio.file.StandardOpenOption.*;
import static support.Check.*;

import java.lang.foreign.*;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.*;
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.AtomicInteger;
import support.Check;

/** The memory half of the foreign API, which every engine has. */
public class Segments {
    public static void main(String[] args) { Check.run(Segments.class, args); }

    public static void accesses() {
        Accesses.tryAll("heap", MemorySegment.ofArray(new long[512]));
        try (Arena arena = Arena.ofConfined()) {
            Accesses.tryAll("small", arena.allocate(4096, 8));
            Accesses.tryAll("large", arena.allocate(3 << 20, 4096).asSlice(2 << 20, 4096));
        }
    }

    public static void mapped() throws Exception {
        Path path = Path.of("mapped");
        MemorySegment segment;
        try (FileChannel file = FileChannel.open(path, CREATE, READ, WRITE); Arena arena = Arena.ofShared()) {
            segment = file.map(FileChannel.MapMode.READ_WRITE, 8, 4096, arena);
            Accesses.tryAll("mapped", segment);
            segment.load();
            segment.force();
            segment.unload();
            MemorySegment readOnly = file.map(FileChannel.MapMode.READ_ONLY, 8, 4096, arena);
            show("again", segment.isMapped(), readOnly.mismatch(segment));
            attempt("read-only", () -> readOnly.set(JAVA_INT, 0, 1));
            ByteBuffer buffer = arena.allocate(8).asByteBuffer();
            show("channel", file.read(buffer, 108), buffer.getLong(0));
        }
        attempt("unmapped", () -> segment.get(JAVA_INT, 0));
        show("file", Arrays.hashCode(Files.readAllBytes(path)));
    }

    public static void layouts() {
        SequenceLayout points = MemoryLayout.sequenceLayout(5, MemoryLayout.structLayout(JAVA_INT.withName("x"), JAVA_FLOAT.withName("y")));
        VarHandle y = points.varHandle(PathElement.sequenceElement(), PathElement.groupElement("y"));
        MemorySegment segment = Arena.ofAuto().allocate(points);
        for (long i = 0; i < 5; i++) y.set(segment, 0L, i, i / 2f);
        show("points", points, segment.toArray(JAVA_FLOAT));
        kind("index", () -> y.get(segment, 0L, 5L));
        kind("bounds", () -> segment.get(JAVA_INT, 40));
        kind("alignment", () -> segment.get(JAVA_INT, 2));
        kind("too large", () -> Arena.ofAuto().allocate(1L << 50));
    }

    public static void confinement() throws Exception {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment segment = arena.allocate(8);
            Thread other = new Thread(() -> attempt("other thread", () -> segment.get(JAVA_INT, 0)));
            other.start();
            other.join();
        }
    }

    static long readForever(MemorySegment segment, AtomicInteger rounds) {
        long sum = 0;
        for (long i = 0; ; i++) {
            sum += segment.get(JAVA_LONG, (i & 1023) << 3);
            if (i == 2000) rounds.incrementAndGet();
        }
    }

    static long scanForever(MemorySegment segment, AtomicInteger rounds) {
        for (MemorySegment first = segment.asSlice(0, 1 << 16), second = segment.asSlice(1 << 16, 1 << 16); ; rounds.incrementAndGet())
            first.copyFrom(second).mismatch(second);
    }

    static void closeUnder(Thread.Builder builder, int rounds) throws Exception {
        Set<String> endings = new ConcurrentSkipListSet<>();
        try (FileChannel file = FileChannel.open(Path.of("shared"), CREATE, READ, WRITE)) {
            for (int round = 0; round < rounds; round++) {
                Arena arena = Arena.ofShared();
                // The mapping goes when the arena is closed, so an access that came later would fault.
                MemorySegment segment = file.map(FileChannel.MapMode.READ_WRITE, 0, 1 << 17, arena);
                AtomicInteger progress = new AtomicInteger();
                boolean reads = round % 3 != 0;
                Thread user = builder.start(() -> {
                    try {
                        if (reads) readForever(segment, progress);
                        else scanForever(segment, progress);
                    } catch (IllegalStateException e) {
                        endings.add(e.getMessage());
                    }
                });
                while (progress.get() == 0) Thread.sleep(1);
                arena.close();
                user.join();
            }
        }
        show("closed under a thread", endings);
    }

    public static void closing() throws Exception {
        closeUnder(Thread.ofPlatform(), Integer.getInteger("rounds", 30));
        Arena other = Arena.ofShared();
        MemorySegment segment = other.allocate(1 << 17);
        AtomicInteger progress = new AtomicInteger();
        Thread busy = Thread.ofPlatform().start(() -> attempt("busy with another arena", () -> scanForever(segment, progress)));
        while (progress.get() == 0) Thread.sleep(1);
        for (int i = 0; i < 20; i++) Arena.ofShared().close();
        other.close();
        busy.join();
    }

    public static void closingUnderVirtualThreads() throws Exception { closeUnder(Thread.ofVirtual(), Integer.getInteger("rounds", 30) / 3); }
}
