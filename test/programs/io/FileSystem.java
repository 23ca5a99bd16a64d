// also: no-addons
// skip: int comp early spill gc-zero
// gc-interval: 200
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.*;
import static java.nio.file.StandardWatchEventKinds.*;
import static support.Check.*;

import java.io.*;
import java.nio.file.*;
import java.nio.file.attribute.*;
import java.time.Instant;
import java.util.*;
import java.util.concurrent.TimeUnit;
import support.Background;
import support.Check;

/** Files by name: java.io, java.nio.file, file stores and the watch service. */
public class FileSystem {
    /** Windows has no modes, no named pipes among its files, and symbolic links only for privileged users. */
    static final boolean IS_UNIX = File.separatorChar == '/';

    public static void main(String[] args) { Check.run(FileSystem.class, args); }

    static Path folder(String name) throws IOException { return Files.createDirectory(Path.of(name)); }

    static String local(Object path) { return path.toString().replace(System.getProperty("user.dir"), "."); }

    public static void oldFiles() throws Throwable {
        File folder = new File("old/\u00e9 deep"), file = new File(folder, "file");
        show("made", folder.mkdir(), folder.mkdirs(), folder.mkdirs(), file.createNewFile(), file.createNewFile());
        show("kinds", file.isFile(), file.isDirectory(), folder.isDirectory(), file.isHidden(), file.length(), folder.list(), file.list());
        show("time", file.setLastModified(1_234_567_890_123L), file.lastModified(), new File("absent").lastModified());
        show("modes", file.canExecute(), file.setExecutable(true), file.canExecute(), file.setReadOnly(), IS_UNIX ? Files.getPosixFilePermissions(file.toPath()).size() : file.canWrite());
        show("canonical", local(new File("old/./absent/../x").getCanonicalPath()), local(new File("old/..").getCanonicalPath()));
        show("space", folder.getTotalSpace() > 0, folder.getUsableSpace() <= folder.getTotalSpace(), new File("absent").getTotalSpace());
        show("moved and removed", folder.delete(), file.renameTo(new File("old/moved")), file.renameTo(file), folder.delete(), folder.delete());
        attempt("no folder", () -> new File("absent/file").createNewFile());
        attempt("absent", () -> new FileInputStream("absent"));
        attempt("a folder", () -> new FileInputStream("old"));
        attempt("under a file", () -> new FileOutputStream("old/moved/x"));
        attempt("long name", () -> new FileOutputStream("x".repeat(300)));
        attempt("zero in a name", () -> new FileInputStream("a\0b"));
    }

    public static void streams() throws Throwable {
        try (FileOutputStream out = new FileOutputStream("stream")) {
            out.write("abcdef".getBytes());
            out.getFD().sync();
            attempt("range", () -> out.write(new byte[2], 1, 2));
        }
        try (FileOutputStream out = new FileOutputStream("stream", true)) {
            out.write('g');
            show("appended at", out.getChannel().position());
        }
        FileInputStream in = new FileInputStream("stream");
        show("read", in.read(), in.available(), in.skip(2), in.skip(-1), new String(in.readAllBytes()), in.read(), in.skip(5), in.available());
        attempt("before the start", () -> in.skip(-99));
        in.close();
        attempt("closed", in::read);
        try (RandomAccessFile file = new RandomAccessFile("stream", "rwd")) {
            file.seek(10);
            file.writeShort(0x4142);
            show("hole", file.length(), file.getFilePointer());
            file.setLength(9);
            show("cut", file.getFilePointer(), file.read());
            file.seek(5);
            show("again", file.readInt());
            file.seek(5L << 30);
            show("far", file.getFilePointer(), file.read(), file.length());
        }
        attempt("read only", () -> new RandomAccessFile("stream", "r").write(1));
        if (!IS_UNIX) return;
        attempt("full", () -> new FileOutputStream("/dev/full").write(1));
        show("devices", new FileInputStream("/dev/null").read(), new FileInputStream("/dev/zero").readNBytes(3));
        value("sizeless", () -> Files.readString(Path.of("/proc/self/stat")).isEmpty());
    }

    public static void namedPipes() throws Throwable {
        if (!IS_UNIX) return;
        new ProcessBuilder("mkfifo", "fifo").start().waitFor();
        Background reading = new Background(() -> {
            try (InputStream in = new BufferedInputStream(new FileInputStream("fifo"))) {
                return in.readAllBytes().length;
            }
        });
        try (OutputStream out = new FileOutputStream("fifo")) {
            out.write(new byte[200_000]);
        }
        show("read", reading.result(), Files.readAttributes(Path.of("fifo"), BasicFileAttributes.class).isOther());
    }

    public static void paths() throws Throwable {
        Path root = folder("paths"), file = Files.writeString(root.resolve("file"), "text"), link = root.resolve("link");
        Files.createLink(root.resolve("hard"), file);
        if (IS_UNIX) {
            Files.createSymbolicLink(link, Path.of("file"));
            show("links", Files.readSymbolicLink(link), local(link.toRealPath()), Files.isSameFile(link, root.resolve("hard")), Files.getAttribute(file, "unix:nlink"));
            attempt("not followed", () -> Files.newByteChannel(link, NOFOLLOW_LINKS));
            attempt("loop", () -> Files.size(Files.createSymbolicLink(root.resolve("loop"), Path.of("loop"))));
        }
        attempt("not a link", () -> Files.readSymbolicLink(file));
        attempt("exists", () -> Files.createFile(file));
        attempt("not empty", () -> Files.delete(root));
        attempt("absent", () -> Files.delete(root.resolve("absent")));
        attempt("not a folder", () -> Files.list(file));
        attempt("a folder", () -> Files.readAllBytes(root));
        Path copy = Files.copy(file, Files.createDirectories(root.resolve("a/b")).resolve("copy"));
        attempt("in the way", () -> Files.move(copy, file));
        attempt("into itself", () -> Files.move(root.resolve("a"), root.resolve("a/b/c"), ATOMIC_MOVE));
        if (IS_UNIX) Files.copy(link, root.resolve("a/link"), NOFOLLOW_LINKS);
        show("moved", Files.readString(Files.move(copy, root.resolve("hard"), REPLACE_EXISTING)), Files.exists(root.resolve("a/link")));
        show("walk", Files.walk(root).sorted().toList());
    }

    static String mode(Path path) throws IOException { return PosixFilePermissions.toString(Files.getPosixFilePermissions(path)); }

    /** Each release has other system calls for these. */
    public static void throughLinksAndFolders() throws Throwable {
        if (!IS_UNIX) return;
        Path root = folder("through"), file = Files.writeString(root.resolve("file"), "text");
        Path link = Files.createSymbolicLink(root.resolve("link"), Path.of("file"));
        Files.getFileAttributeView(link, BasicFileAttributeView.class, NOFOLLOW_LINKS).setTimes(FileTime.fromMillis(5000), null, null);
        Files.setLastModifiedTime(link, FileTime.fromMillis(7000));
        show("times", Files.getLastModifiedTime(link, NOFOLLOW_LINKS), Files.getLastModifiedTime(file));
        BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
        show("born after it was modified", attributes.creationTime().compareTo(attributes.lastModifiedTime()));
        Path copy = Files.copy(file, root.resolve("copy"), COPY_ATTRIBUTES);
        show("copies", Files.readString(copy), mode(copy), Files.getLastModifiedTime(copy));
        value("sizeless", () -> Files.size(Files.copy(Path.of("/proc/self/comm"), root.resolve("sizeless"))) > 0);
        show("missing", Files.exists(root.resolve("no")), Files.notExists(file.resolve("no")), Files.isReadable(root.resolve("no")), Files.isExecutable(file));
        File nameless = new File("");
        show("the empty path", nameless.exists(), nameless.isDirectory(), nameless.canRead(), nameless.list() != null, nameless.getCanonicalFile().equals(nameless.getAbsoluteFile()));
    }

    public static void attributes() throws Throwable {
        if (!IS_UNIX) return;
        Path root = folder("attributes");
        Path file = Files.createFile(root.resolve("file"), PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        // These fractions are exact as doubles, which Node takes. KernelFiles has times that are not.
        for (String time : List.of("2001-02-03T04:05:06.015625Z", "2040-01-01T00:00:00.984375Z", "1969-12-31T23:59:58Z"))
            show("time", Files.getLastModifiedTime(Files.setLastModifiedTime(file, FileTime.from(Instant.parse(time)))));
        Files.setLastModifiedTime(file, FileTime.fromMillis(1_000_000_001));
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwxr-x---"));
        PosixFileAttributes copied = Files.readAttributes(Files.copy(file, root.resolve("copy"), COPY_ATTRIBUTES), PosixFileAttributes.class);
        show("copied", copied.lastModifiedTime(), PosixFilePermissions.toString(copied.permissions()), copied.owner(), copied.group());
        show("access", Files.isReadable(file), Files.isExecutable(file), Files.isWritable(root.resolve("absent")), Files.notExists(root.resolve("absent")));
        UserPrincipalLookupService users = FileSystems.getDefault().getUserPrincipalLookupService();
        show("owner", Files.getOwner(Files.setOwner(file, users.lookupPrincipalByName(copied.owner().getName()))));
        attempt("nobody", () -> users.lookupPrincipalByName("no such user"));
        FileStore store = Files.getFileStore(file);
        show("store", store, store.type(), store.isReadOnly(), store.getTotalSpace(), store.getBlockSize(), store.supportsFileAttributeView("posix"));
        show("stores", FileSystems.getDefault().getFileStores().iterator().hasNext());
    }

    /** The events up to one that is `last`, less the changes of contents, whose number may vary. */
    static List<String> eventsUntil(WatchService service, String last) throws InterruptedException {
        List<String> seen = new ArrayList<>();
        for (boolean isDone = false; !isDone; ) {
            WatchKey key = service.take();
            for (WatchEvent<?> event : key.pollEvents()) {
                String text = event.kind() + " " + event.context();
                isDone |= text.equals(last);
                if (event.kind() != ENTRY_MODIFY) seen.add(text);
            }
            key.reset();
        }
        return seen;
    }

    public static void watching() throws Throwable {
        Path root = folder("watched"), file = root.resolve("file");
        WatchService service = FileSystems.getDefault().newWatchService();
        WatchKey key = root.register(service, ENTRY_CREATE, ENTRY_MODIFY, ENTRY_DELETE);
        show("quiet", service.poll(5, TimeUnit.MILLISECONDS), key == root.register(service, ENTRY_CREATE, ENTRY_MODIFY, ENTRY_DELETE));
        Files.writeString(file, "text");
        show("written", eventsUntil(service, "ENTRY_MODIFY file"));
        Files.move(file, root.resolve("moved"));
        show("moved", eventsUntil(service, "ENTRY_CREATE moved"));
        Files.delete(Files.createDirectory(root.resolve("brief")));
        Files.delete(root.resolve("moved"));
        show("removed", eventsUntil(service, "ENTRY_DELETE moved"));
        Files.delete(root);
        // Wine does not report the end of the watched folder itself.
        if (!IS_UNIX) key.cancel();
        while (key.isValid()) service.take().reset();
        attempt("absent", () -> root.register(service, ENTRY_CREATE));
        Background taking = new Background(() -> {
            for (;;) service.take();
        });
        service.close();
        show("closed", taking.result());
    }
}
