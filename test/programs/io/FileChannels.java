// also: no-addons
// skip: int comp early spill gc-zero
// gc-interval: 200
import static java.nio.channels.FileChannel.MapMode.*;
import static java.nio.file.StandardOpenOption.*;
import static support.Check.*;

import java.io.*;
import java.net.URI;
import java.nio.*;
import java.nio.channels.*;
import java.nio.file.*;
import java.util.*;
import java.util.zip.*;
import support.Background;
import support.Check;
import support.Wine;

/** The contents of files: channels, locks, mappings and compression. */
public class FileChannels {
    static final byte[] TEXT = "It was the best of times, it was the worst of times. ".repeat(2000).getBytes();

    /** Windows has no endless device. */
    static final String DEVICE = File.separatorChar == '/' ? "/dev/zero" : "NUL";

    static { Wine.prepare(); }

    public static void main(String[] args) { Check.run(FileChannels.class, args); }

    static ByteBuffer bytes(String text) { return ByteBuffer.wrap(text.getBytes()); }

    static String text(ByteBuffer buffer) { return new String(buffer.array(), 0, buffer.position()); }

    static FileChannel create(String name) throws IOException { return FileChannel.open(Path.of(name), CREATE_NEW, READ, WRITE); }

    public static void channels() throws Throwable {
        try (FileChannel one = create("one"); FileChannel two = create("two")) {
            show("gathered", one.write(new ByteBuffer[] {bytes("abc"), bytes(""), bytes("defgh")}), one.write(bytes("XY"), 1), one.position());
            ByteBuffer[] parts = {ByteBuffer.allocate(2), ByteBuffer.allocate(20)};
            show("scattered", one.position(0).read(parts), text(parts[0]), text(parts[1]), one.read(parts), one.read(parts[1], 99));
            show("transferred", one.transferTo(2, 99, two), two.transferFrom(one.position(6), 6, 99), Files.readString(Path.of("two")));
            show("cut", one.truncate(3).size(), one.position(), one.truncate(9).size());
            one.force(true);
        }
        try (FileChannel appending = FileChannel.open(Path.of("one"), APPEND)) {
            show("appended", appending.position(), appending.write(bytes("!")), appending.position(), Files.readString(Path.of("one")));
        }
        FileChannel.open(Path.of("two"), READ, DELETE_ON_CLOSE).close();
        show("deleted on close", Files.exists(Path.of("two")));
        try (AsynchronousFileChannel file = AsynchronousFileChannel.open(Path.of("one"), READ, WRITE)) {
            ByteBuffer into = ByteBuffer.allocate(9);
            show("asynchronous", file.write(bytes("?"), 4).get(), file.read(into, 1).get(), text(into), file.lock().get().isValid());
        }
        FileChannel doomed = create("doomed");
        Thread.currentThread().interrupt();
        attempt("interrupted", () -> doomed.write(bytes("x")));
        show("afterwards", Thread.interrupted(), doomed.isOpen());
    }

    public static void transfers() throws Throwable {
        Path source = Files.write(Path.of("source"), TEXT);
        try (FileChannel from = FileChannel.open(source); FileChannel to = create("target"); FileChannel appending = FileChannel.open(Path.of("target"), APPEND)) {
            show("from", to.transferFrom(from.position(3), 0, Long.MAX_VALUE), from.position(), to.position(), to.transferFrom(from, 0, 5));
            show("past the end", to.transferFrom(from.position(0), to.size() + 2, 4), to.size());
            show("appending", from.transferTo(1, 6, appending), appending.transferFrom(from.position(0), appending.size(), 2), Arrays.hashCode(Files.readAllBytes(Path.of("target"))));
        }
        try (InputStream in = new FileInputStream("source"); OutputStream out = new FileOutputStream("streamed")) {
            show("streams", in.skip(5), in.available(), in.transferTo(out), in.available(), new File("streamed").length());
        }
        try (InputStream in = Files.newInputStream(source); InputStream zeros = Files.newInputStream(Path.of(DEVICE))) {
            show("over channels", in.skip(7), in.available(), in.readAllBytes().length, in.available(), zeros.readNBytes(3));
        }
    }

    public static void largeBuffers() throws Throwable {
        ByteBuffer source = ByteBuffer.allocateDirect(3 << 20), target = ByteBuffer.allocateDirect(3 << 20);
        for (int at = 0; at < source.limit(); at += 4096) source.putInt(at, at);
        try (FileChannel channel = new RandomAccessFile("large", "rw").getChannel()) {
            show("written", channel.write(new ByteBuffer[] {source.slice(0, 9), source.slice(9, source.limit() - 9)}));
            show("read", channel.read(target, 0), target.flip().equals(source));
            java.util.zip.Adler32 checksum = new java.util.zip.Adler32();
            checksum.update(channel.map(FileChannel.MapMode.READ_ONLY, 5, 2 << 20));
            show("mapped", checksum.getValue());
        }
    }

    public static void pipes() throws Throwable {
        Pipe pipe = Pipe.open();
        Background writing = new Background(() -> {
            try (Pipe.SinkChannel sink = pipe.sink()) {
                return sink.write(ByteBuffer.wrap(TEXT));
            }
        });
        show("through", Arrays.equals(Channels.newInputStream(pipe.source()).readAllBytes(), TEXT), writing.result());
        Pipe quiet = Pipe.open();
        Background reading = new Background(() -> quiet.source().read(ByteBuffer.allocate(1))).inNative("read0");
        quiet.source().close();
        show("closed", reading.result());
        attempt("broken", () -> quiet.sink().write(bytes("x")));
    }

    /** Another process, which holds a lock on the first ten bytes until its input ends. */
    public static class Holder {
        public static void main(String[] args) throws IOException {
            try (RandomAccessFile file = new RandomAccessFile(args[0], "rw"); FileLock lock = file.getChannel().lock(0, 10, false)) {
                System.out.println();
                System.in.read();
            }
        }
    }

    public static void locks() throws Throwable {
        try (FileChannel file = create("locked")) {
            FileLock lock = file.lock(0, 5, true);
            show("own", lock.isShared(), lock.isValid());
            attempt("overlapping", () -> file.tryLock(4, 2, false));
            lock.release();
            String java = System.getProperty("java.home") + "/bin/java";
            Process holder = new ProcessBuilder(java, "-Xint", "-cp", System.getProperty("java.class.path"), Holder.class.getName(), "locked").start();
            holder.getInputStream().read();
            show("another's", file.tryLock(9, 1, true), file.tryLock(10, 1, false).isValid());
            Background waiting = new Background(() -> file.lock(0, 1, false).isValid()).inNative("lock0");
            holder.getOutputStream().close();
            show("handed over", waiting.result(), holder.waitFor());
        }
    }

    public static void mappings() throws Throwable {
        MappedByteBuffer shared;
        try (FileChannel file = create("mapped")) {
            shared = file.map(READ_WRITE, 0, 10_000);
            shared.load().putInt(5000, 0x41424344);
            ByteBuffer into = ByteBuffer.allocate(4);
            file.read(into, 5000);
            show("grown, and seen by a read", file.size(), text(into));
            file.write(bytes("z"), 5001);
            MappedByteBuffer unaligned = file.map(READ_ONLY, 5000, 4), own = file.map(PRIVATE, 5000, 4);
            own.put(0, (byte) '!');
            show("views", (char) shared.get(5001), (char) unaligned.get(0), (char) own.get(0), (char) own.get(1), file.map(READ_ONLY, 0, 0));
            attempt("read only", () -> unaligned.put((byte) 1));
        }
        shared.put(9999, (byte) 7);
        shared.force();
        show("after closing", Files.readAllBytes(Path.of("mapped"))[9999]);
        attempt("beyond the end", () -> FileChannel.open(Path.of("mapped")).map(READ_ONLY, 0, 20_000));
    }

    static byte[] deflate(Deflater deflater, int flush) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        byte[] block = new byte[100];
        for (int count; (count = deflater.deflate(block, 0, block.length, flush)) > 0; ) out.write(block, 0, count);
        return out.toByteArray();
    }

    public static void compression() throws Throwable {
        for (Checksum sum : new Checksum[] {new CRC32(), new Adler32()}) {
            sum.update(7);
            sum.update(TEXT, 3, 9000);
            sum.update(ByteBuffer.allocateDirect(100).put(TEXT, 0, 100).flip());
            show("checksum", sum.getValue());
        }
        Deflater deflater = new Deflater();
        deflater.setDictionary(TEXT, 0, 50);
        deflater.setInput(TEXT, 0, 1000);
        byte[] head = deflate(deflater, Deflater.SYNC_FLUSH);
        deflater.setLevel(Deflater.NO_COMPRESSION);
        deflater.setInput(ByteBuffer.allocateDirect(1000).put(TEXT, 1000, 1000).flip());
        deflater.finish();
        ByteBuffer tail = ByteBuffer.allocateDirect(2000);
        while (!deflater.finished()) deflater.deflate(tail);
        Inflater inflater = new Inflater();
        byte[] back = new byte[3000];
        inflater.setInput(head);
        show("dictionary", inflater.inflate(back), inflater.needsDictionary(), inflater.getAdler());
        attempt("the wrong one", () -> inflater.setDictionary(new byte[3]));
        inflater.setDictionary(TEXT, 0, 50);
        show("flushed", inflater.inflate(back), inflater.needsInput());
        inflater.setInput(tail.put(new byte[5]).flip());
        show("finished", inflater.inflate(back, 1000, 2000), inflater.finished(), inflater.getRemaining(), inflater.getAdler() == deflater.getAdler());
        show("the same", Arrays.equals(back, 0, 2000, TEXT, 0, 2000));
        for (byte[] bad : new byte[][] {{1, 2, 3}, {0x78, (byte) 0x9c, 7}, {0x78, (byte) 0x9c, 3, 0, 0, 0, 0, 9}}) {
            inflater.reset();
            inflater.setInput(bad);
            attempt("damaged", () -> inflater.inflate(back));
        }
        ByteArrayOutputStream members = new ByteArrayOutputStream();
        for (int i = 0; i < 2; i++) {
            try (GZIPOutputStream out = new GZIPOutputStream(members)) {
                out.write(TEXT);
            }
        }
        show("two gzip members", new GZIPInputStream(new ByteArrayInputStream(members.toByteArray())).readAllBytes().length);
        attempt("cut short", () -> new GZIPInputStream(new ByteArrayInputStream(members.toByteArray(), 0, 60)).readAllBytes());
    }

    public static void archives() throws Throwable {
        try (ZipOutputStream out = new ZipOutputStream(new FileOutputStream("archive.zip"))) {
            for (String name : List.of("a/text", "empty", "\u00e9")) {
                out.putNextEntry(new ZipEntry(name));
                out.write(TEXT, 0, name.equals("empty") ? 0 : TEXT.length);
            }
        }
        try (java.nio.file.FileSystem zip = FileSystems.newFileSystem(Path.of("archive.zip"))) {
            Files.copy(zip.getPath("a/text"), zip.getPath("copy"));
        }
        try (ZipFile zip = new ZipFile("archive.zip")) {
            for (ZipEntry entry : Collections.list(zip.entries()))
                show("entry", entry, entry.getSize(), entry.getCrc(), Arrays.hashCode(zip.getInputStream(entry).readAllBytes()));
        }
        show("the library's image", Files.readAllBytes(Path.of(URI.create("jrt:/java.base/java/lang/Object.class"))).length);
    }
}
