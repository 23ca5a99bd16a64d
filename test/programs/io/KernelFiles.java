// not-on: darwin windows
// skip: int comp early spill gc-zero no-addons
// gc-interval: 200
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.*;
import static java.nio.file.StandardWatchEventKinds.*;
import static support.Check.*;

import java.io.*;
import java.nio.*;
import java.nio.channels.*;
import java.nio.file.*;
import java.nio.file.attribute.*;
import java.time.Instant;
import java.util.*;
import support.Background;
import support.Check;

/** What files, pipes and devices do only where they are the kernel's own descriptors. */
public class KernelFiles {
    public static void main(String[] args) { Check.run(KernelFiles.class, args); }

    static String shell(String script) throws Exception {
        Process child = new ProcessBuilder("sh", "-c", script).redirectErrorStream(true).start();
        return new String(child.getInputStream().readAllBytes()).trim() + " " + child.waitFor();
    }

    public static void namedPipes() throws Throwable {
        shell("mkfifo pipe");
        Background opening = new Background(() -> new FileInputStream("pipe")).inNative("open0");
        FileOutputStream first = new FileOutputStream("pipe");
        try (FileInputStream in = (FileInputStream) opening.result()) {
            first.write(new byte[] {1, 2, 3});
            first.close();
            show("first writer", in.available(), in.read(), in.available(), in.read(new byte[9]), in.read());
            try (FileOutputStream second = new FileOutputStream("pipe")) {
                second.write(4);
            }
            show("second writer", in.read(), in.read());
            attempt("skip", () -> in.skip(1));
            attempt("wrong direction", () -> new FileOutputStream(in.getFD()).write(1));
        }
        Background cat = new Background(() -> new ProcessBuilder("cat").redirectInput(new File("pipe")).start()).inNative("open0");
        try (OutputStream out = Files.newOutputStream(Path.of("pipe"))) {
            cat.result();
            out.write("to a child".getBytes());
        }
        show("redirected", new String(((Process) cat.result()).getInputStream().readAllBytes()));
    }

    public static void devices() throws Throwable {
        try (FileInputStream zero = new FileInputStream("/dev/zero"); FileChannel full = FileChannel.open(Path.of("/dev/full"), WRITE)) {
            show("zero", zero.read(), zero.available(), zero.skip(5), zero.getChannel().read(ByteBuffer.allocate(3), 7));
            attempt("full", () -> full.write(ByteBuffer.allocate(1)));
        }
    }

    public static void appending() throws Throwable {
        Files.writeString(Path.of("log"), "12345");
        try (RandomAccessFile file = new RandomAccessFile("log", "r"); FileChannel log = FileChannel.open(Path.of("log"), APPEND)) {
            log.write(new ByteBuffer[] {ByteBuffer.wrap(new byte[] {'a'}), ByteBuffer.wrap(new byte[] {'b'})});
            file.seek(4);
            show("appended", log.position(), file.readLine());
        }
    }

    static String mode(Path path) throws IOException { return PosixFilePermissions.toString(Files.getPosixFilePermissions(path)); }

    /** Each release has other system calls for these. */
    public static void relativeToAFolder() throws Throwable {
        Path root = Files.createDirectory(Path.of("relative")), file = Files.writeString(root.resolve("file"), "text");
        Files.createSymbolicLink(root.resolve("link"), Path.of("file"));
        Files.createLink(root.resolve("hard"), file);
        try (SecureDirectoryStream<Path> stream = (SecureDirectoryStream<Path>) Files.newDirectoryStream(root)) {
            stream.getFileAttributeView(Path.of("link"), PosixFileAttributeView.class).setPermissions(PosixFilePermissions.fromString("rw-r-----"));
            show("mode through a link", mode(file));
            stream.getFileAttributeView(Path.of("file"), PosixFileAttributeView.class, NOFOLLOW_LINKS).setPermissions(PosixFilePermissions.fromString("rwx------"));
            stream.getFileAttributeView(Path.of("file"), BasicFileAttributeView.class).setTimes(FileTime.fromMillis(9000), null, null);
            show("in a folder", mode(file), Files.getLastModifiedTime(file));
            kind("mode of a link", () -> stream.getFileAttributeView(Path.of("link"), PosixFileAttributeView.class, NOFOLLOW_LINKS).setPermissions(Set.of()));
            Files.move(root, Path.of("renamed"));
            stream.deleteFile(Path.of("hard"));
            stream.move(Path.of("file"), stream, Path.of("other"));
            show("relative to a folder", stream.getFileAttributeView(Path.of("other"), BasicFileAttributeView.class).readAttributes().size());
        }
    }

    public static void times() throws Throwable {
        Path file = Files.createFile(Path.of("timed"));
        Path link = Files.createSymbolicLink(Path.of("link"), file);
        for (String text : List.of("2023-11-14T22:13:20Z", "2023-11-14T22:13:20.000001Z", "2023-11-14T22:13:20.999999999Z", "1969-12-31T23:59:58Z", "1969-12-31T23:59:58.5Z")) {
            FileTime time = FileTime.from(Instant.parse(text));
            Files.setLastModifiedTime(file, time);
            Path copy = Files.copy(file, Path.of("copy"), StandardCopyOption.REPLACE_EXISTING, StandardCopyOption.COPY_ATTRIBUTES);
            Files.getFileAttributeView(link, BasicFileAttributeView.class, LinkOption.NOFOLLOW_LINKS).setTimes(time, time, null);
            show(text, Files.getLastModifiedTime(file), Files.getLastModifiedTime(copy), Files.getLastModifiedTime(link, LinkOption.NOFOLLOW_LINKS));
        }
        show("File", file.toFile().setLastModified(1_700_000_000_123L), Files.getLastModifiedTime(file));
    }

    static boolean isLocked(Path file) throws IOException {
        String inode = ":" + Files.getAttribute(file, "unix:ino") + " ";
        return Files.readAllLines(Path.of("/proc/locks")).stream().anyMatch(line -> line.contains(inode));
    }

    public static void mappings() throws Throwable {
        Path file = Files.writeString(Path.of("mapped"), "abcdef");
        MappedByteBuffer mapping;
        try (FileChannel channel = FileChannel.open(file, READ, WRITE)) {
            mapping = channel.map(FileChannel.MapMode.READ_WRITE, 1, 4);
        }
        mapping.put(0, (byte) 'B');
        show("another process sees it", shell("cat mapped; printf XYZ 1<> mapped"), (char) mapping.get(1));
        mapping.force();
        var field = sun.misc.Unsafe.class.getDeclaredField("theUnsafe");
        field.setAccessible(true);
        try (FileChannel channel = FileChannel.open(file, READ, WRITE); FileLock lock = channel.lock()) {
            ((sun.misc.Unsafe) field.get(null)).invokeCleaner(mapping);
            show("locked after unmapping", isLocked(file));
        }
        show("locked after closing", isLocked(file));
    }

    /** The events up to the making of "end". */
    static List<String> events(WatchService service, Path folder) throws Exception {
        Files.delete(Files.createFile(folder.resolve("end")));
        List<String> seen = new ArrayList<>();
        while (!seen.contains("ENTRY_DELETE end")) {
            WatchKey key = service.take();
            for (WatchEvent<?> event : key.pollEvents()) seen.add(event.kind() + " " + event.context());
            key.reset();
        }
        return seen;
    }

    public static void watching() throws Throwable {
        Path root = Files.createDirectory(Path.of("watched"));
        Path inner = Files.createDirectory(root.resolve("inner"));
        try (WatchService service = root.getFileSystem().newWatchService()) {
            root.register(service, ENTRY_CREATE, ENTRY_DELETE);
            WatchKey innerKey = inner.register(service, ENTRY_CREATE);
            shell("cd watched; : > a; rm a; : > a; mv a b; rmdir inner; mkdir inner");
            show("made again", events(service, root), innerKey.isValid());
        }
    }
}
