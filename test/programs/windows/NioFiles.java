// hosts: windows
// timeout: 60
// gc-interval: 200
import static java.nio.file.StandardCopyOption.*;
import static java.nio.file.StandardOpenOption.*;
import static java.nio.file.StandardWatchEventKinds.*;
import static support.Check.*;

import com.sun.nio.file.ExtendedCopyOption;
import com.sun.nio.file.ExtendedOpenOption;
import com.sun.nio.file.ExtendedWatchEventModifier;
import com.sun.security.auth.module.NTSystem;
import java.io.*;
import java.nio.*;
import java.nio.channels.*;
import java.nio.file.*;
import java.nio.file.attribute.*;
import java.time.Instant;
import java.util.*;
import java.util.concurrent.*;
import java.util.prefs.Preferences;
import support.Check;

/** What java.nio.file and its channels have only on Windows, and the registry. */
public class NioFiles {
    public static void main(String[] args) { Check.run(NioFiles.class, args); }

    static Path folder(String name) throws IOException { return Files.createDirectory(Path.of(name + " \u00e9t\u00e9 \u65e5\u672c")); }

    /** The console's code page may lack the characters of a name. */
    static String plain(Object value) {
        StringBuilder text = new StringBuilder();
        for (char c : String.valueOf(value).replace(System.getProperty("user.dir"), ".").toCharArray())
            text.append(c < 128 ? String.valueOf(c) : "<" + Integer.toHexString(c) + ">");
        return text.toString();
    }

    static void outcome(String label, Value value) {
        try {
            show(label, plain(value.get()));
        } catch (Throwable thrown) {
            show(label, plain(thrown));
        }
    }

    static List<String> names(Path folder, String glob) throws IOException {
        List<String> names = new ArrayList<>();
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder, glob)) {
            for (Path entry : entries) names.add(entry.getFileName().toString());
        }
        Collections.sort(names);
        return names;
    }

    public static void spellings() throws Throwable {
        Path root = folder("Names"), file = Files.writeString(root.resolve("Mixed Case.TXT"), "text");
        Path shouted = Path.of(file.toString().toUpperCase(Locale.ROOT)), absolute = file.toAbsolutePath();
        outcome("real", () -> shouted.toRealPath() + " " + shouted.toRealPath(LinkOption.NOFOLLOW_LINKS) + " " + Files.isSameFile(file, shouted));
        outcome("renamed", () -> Files.move(file, root.resolve("other.txt")).getFileName() + " " + names(root, "*.TXT"));
        Files.move(root.resolve("other.txt"), file);
        show("without a drive, and relative to one", Files.size(Path.of(absolute.toString().substring(2))), Files.size(Path.of(absolute.toString().substring(0, 2) + file)));
        outcome("reserved character", () -> Path.of("a?b"));
        outcome("no such drive", () -> Files.size(Path.of("Q:\\absent")));
        outcome("no such drive's folder", () -> Files.size(Path.of("Q:absent")));
        outcome("under a file", () -> Files.createFile(file.resolve("x")));
        outcome("a name too long", () -> Files.createFile(root.resolve("x".repeat(300))));
        show("the null device", Files.newInputStream(Path.of("NUL")).read());
        outcome("content types", () -> Files.probeContentType(Path.of("a.inf")) + " " + Files.probeContentType(Path.of("a.xsl")) + " " + Files.probeContentType(Path.of("a.html")) + " " + Files.probeContentType(Path.of("a.none")));
    }

    public static void longPaths() throws Throwable {
        Path root = folder("long"), deep = root;
        for (int i = 0; i < 8; i++) deep = deep.resolve("level " + i + " \u00fc".repeat(20));
        Path file = Files.writeString(Files.createDirectories(deep).resolve("file"), "deep"), copy = Files.copy(file, deep.resolve("copy"));
        show("beyond MAX_PATH", file.toString().length() > 300, Files.readString(Files.move(copy, deep.resolve("moved"))), names(deep, "*"));
        show("real", file.toRealPath().equals(file.toAbsolutePath()), Files.size(deep.resolve("..").resolve(deep.getFileName()).resolve("file")));
        List<Path> all = Files.walk(root).sorted(Comparator.reverseOrder()).toList();
        for (Path each : all) Files.delete(each);
        show("removed", all.size(), Files.exists(root));
    }

    public static void sharing() throws Throwable {
        Path root = folder("sharing"), file = Files.writeString(root.resolve("file"), "text"), other = Files.createFile(root.resolve("other"));
        try (InputStream in = new FileInputStream(file.toFile())) {
            outcome("deleted under a stream", () -> Files.deleteIfExists(file));
            outcome("moved under a stream", () -> Files.move(file, root.resolve("moved")));
            outcome("replaced under a stream", () -> Files.move(other, file, ATOMIC_MOVE));
        }
        try (FileChannel only = FileChannel.open(file, READ, ExtendedOpenOption.NOSHARE_READ)) {
            outcome("not shared", () -> Files.readString(file));
        }
        try (FileChannel channel = FileChannel.open(file)) {
            Files.delete(file);
            show("deleted under a channel", channel.size());
        }
        show("after closing", Files.exists(file));
    }

    public static void attributes() throws Throwable {
        Path root = folder("attributes"), file = Files.writeString(root.resolve("file"), "text");
        FileTime time = FileTime.from(Instant.parse("2001-02-03T04:05:06.1234567Z"));
        Files.getFileAttributeView(file, BasicFileAttributeView.class).setTimes(time, FileTime.fromMillis(86_400_000), null);
        show("times", Files.getLastModifiedTime(file), Files.getAttribute(file, "lastAccessTime"));
        Path copy = Files.copy(file, root.resolve("copy"), COPY_ATTRIBUTES);
        for (String name : List.of("hidden", "system", "readonly")) Files.setAttribute(file, "dos:" + name, true);
        show("dos", new TreeMap<>(Files.readAttributes(file, "dos:hidden,system,readonly,archive")), Files.isHidden(file), Files.getLastModifiedTime(copy));
        show("access", Files.isReadable(file), Files.isWritable(file), Files.isExecutable(copy), Files.isWritable(copy), Files.isReadable(root.resolve("absent")));
        outcome("read only", () -> Files.deleteIfExists(file));
        Files.setAttribute(file, "dos:readonly", false);
        outcome("hard link", () -> Files.isSameFile(Files.createLink(root.resolve("hard"), file), file));
        outcome("not a link", () -> Files.readSymbolicLink(file));
        outcome("streams", () -> Files.getFileAttributeView(file, UserDefinedFileAttributeView.class).list());
        outcome("interruptible copy", () -> Files.readString(Files.copy(copy, root.resolve("second"), ExtendedCopyOption.INTERRUPTIBLE)));
        outcome("that fails", () -> Files.copy(copy, root.resolve("absent/second"), ExtendedCopyOption.INTERRUPTIBLE));
        try (FileChannel sparse = FileChannel.open(root.resolve("sparse"), CREATE_NEW, WRITE, SPARSE)) {
            show("sparse", sparse.write(ByteBuffer.allocate(1), 5L << 30), sparse.size(), sparse.truncate(0).size());
        }
    }

    public static void volumes() throws Throwable {
        FileStore store = Files.getFileStore(folder("volume"));
        show("store", store, store.type(), store.isReadOnly(), store.getTotalSpace(), store.getBlockSize(), store.getUsableSpace() <= store.getUnallocatedSpace());
        show("volume", store.getAttribute("volume:vsn"), store.getAttribute("volume:isRemovable"), store.supportsFileAttributeView("acl"));
        show("roots", FileSystems.getDefault().getRootDirectories());
    }

    public static void security() throws Throwable {
        Path root = folder("security"), file = Files.createFile(root.resolve("file"));
        UserPrincipalLookupService accounts = FileSystems.getDefault().getUserPrincipalLookupService();
        UserPrincipal user = accounts.lookupPrincipalByName(System.getProperty("user.name"));
        GroupPrincipal everyone = accounts.lookupPrincipalByGroupName("Everyone");
        show("accounts", user, everyone, Files.getOwner(file));
        outcome("nobody", () -> accounts.lookupPrincipalByName("no such user"));
        AclFileAttributeView view = Files.getFileAttributeView(file, AclFileAttributeView.class);
        List<AclEntry> entries = List.of(
            AclEntry.newBuilder().setType(AclEntryType.DENY).setPrincipal(everyone).setPermissions(AclEntryPermission.EXECUTE).build(),
            AclEntry.newBuilder().setType(AclEntryType.ALLOW).setPrincipal(user).setPermissions(AclEntryPermission.values()).build());
        show("at first", describe(view.getAcl()));
        view.setAcl(entries);
        show("changed", describe(view.getAcl()), Files.isExecutable(file));
        outcome("given away", () -> Files.getOwner(Files.setOwner(file, user)));
        FileAttribute<List<AclEntry>> initial = new FileAttribute<>() {
            public String name() { return "acl:acl"; }

            public List<AclEntry> value() { return entries.subList(1, 2); }
        };
        for (Path made : List.of(Files.createFile(root.resolve("made"), initial), Files.createDirectory(root.resolve("folder"), initial)))
            show("made with a list", describe(Files.getFileAttributeView(made, AclFileAttributeView.class).getAcl()));
        NTSystem system = new NTSystem();
        show("logon", system.getName(), system.getDomain(), system.getUserSID(), system.getDomainSID(), system.getPrimaryGroupID(), system.getGroupIDs(), system.getImpersonationToken() != 0);
    }

    static List<String> describe(List<AclEntry> entries) {
        List<String> texts = new ArrayList<>();
        for (AclEntry entry : entries) texts.add(entry.type() + " " + entry.principal() + " " + new TreeSet<>(entry.permissions()));
        return texts;
    }

    public static void watchingTrees() throws Throwable {
        Path root = folder("tree"), beside = folder("beside");
        try (WatchService service = FileSystems.getDefault().newWatchService()) {
            WatchKey tree = root.register(service, new WatchEvent.Kind<?>[] {ENTRY_CREATE}, ExtendedWatchEventModifier.FILE_TREE);
            WatchKey other = beside.register(service, ENTRY_CREATE);
            // Wine sees into only those folders that are made after the watch.
            Path below = Files.createDirectory(root.resolve("below"));
            show("a folder", service.take() == tree, tree.pollEvents().get(0).context(), tree.reset());
            Files.createFile(below.resolve("\u00e9 new"));
            show("below", service.take() == tree, plain(tree.pollEvents().get(0).context()));
            tree.cancel();
            Files.createFile(beside.resolve("file"));
            show("beside", service.take() == other, other.pollEvents().get(0).context(), tree.isValid());
            outcome("a file", () -> beside.resolve("file").register(service, ENTRY_CREATE));
        }
    }

    public static void locksAndViews() throws Throwable {
        Path file = Files.write(folder("locks").resolve("file"), new byte[200_000]);
        try (FileChannel first = FileChannel.open(file, READ, WRITE); FileChannel second = FileChannel.open(file, READ, WRITE)) {
            FileLock far = first.lock(5L << 30, 5L << 30, false);
            outcome("through another channel", () -> second.tryLock(6L << 30, 1, true));
            far.release();
            show("released", second.tryLock(6L << 30, 1, true).isShared());
            MappedByteBuffer one = first.map(FileChannel.MapMode.READ_WRITE, 70_001, 100), two = second.map(FileChannel.MapMode.READ_ONLY, 0, 200_000);
            one.putLong(3, 0x1122334455667788L);
            one.force(3, 8);
            show("views", Long.toHexString(two.getLong(70_004)), two.isLoaded());
            outcome("cut under a view", () -> first.truncate(10).size());
        }
    }

    public static void asynchronous() throws Throwable {
        Path file = folder("asynchronous").resolve("file");
        ExecutorService pool = Executors.newFixedThreadPool(3);
        try (AsynchronousFileChannel channel = AsynchronousFileChannel.open(file, Set.of(CREATE, READ, WRITE), pool)) {
            CountDownLatch written = new CountDownLatch(50);
            for (int i = 0; i < 50; i++) {
                channel.write(ByteBuffer.allocate(1000).putInt(0, i), 1000L * i, null, new CompletionHandler<Integer, Void>() {
                    public void completed(Integer count, Void none) { written.countDown(); }

                    public void failed(Throwable thrown, Void none) { show("failed", thrown); }
                });
            }
            written.await();
            ByteBuffer into = ByteBuffer.allocateDirect(2000);
            show("read", channel.size(), channel.read(into, 49_000).get(), into.getInt(0), channel.read(into, 50_000).get());
            FileLock lock = channel.lock(0, 10, false).get();
            show("locks", lock.isValid(), channel.tryLock(10, 10, true).isShared(), channel.truncate(5).size());
            lock.release();
            channel.force(true);
        }
        pool.shutdown();
        show("the pool has ended", pool.awaitTermination(1, TimeUnit.MINUTES));
    }

    public static void preferences() throws Throwable {
        Preferences node = Preferences.userRoot().node("cortado test " + System.nanoTime()), child = node.node("Child \u00e9/grandchild");
        node.put("Key \u00e9", "Value \u65e5\\/");
        node.putInt("number", 42);
        node.put("empty", "");
        child.putByteArray("bytes", new byte[3000]);
        node.flush();
        show("read", plain(node.get("Key \u00e9", null)), node.getInt("number", 0), node.get("empty", null), node.get("absent", "default"), child.getByteArray("bytes", null).length);
        node.remove("number");
        show("listed", plain(new TreeSet<>(List.of(node.keys()))), plain(List.of(node.childrenNames())));
        node.removeNode();
        show("removed", Preferences.userRoot().nodeExists(node.name()));
    }

    /** The first principal has the library look for krb5.ini in Windows's folders. */
    public static void kerberos() {
        kind("a principal", () -> new javax.security.auth.kerberos.KerberosPrincipal("user@EXAMPLE.TEST"));
    }
}
