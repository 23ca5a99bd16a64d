// hosts: windows
import static support.Check.attempt;
import static support.Check.show;
import static support.Check.value;

import java.io.*;
import java.util.*;
import support.Check;

/** java.io's files and streams as Windows has them. */
public class JavaIo {
    static final String HERE = System.getProperty("user.dir");
    static final String DRIVE = HERE.substring(0, 2);

    public static void main(String[] args) {
        Check.run(JavaIo.class, args);
    }

    static File write(String name, String text) throws IOException {
        try (Writer out = new FileWriter(name)) {
            out.write(text);
        }
        return new File(name);
    }

    static String read(String name) throws IOException {
        try (InputStream in = new FileInputStream(name)) {
            return new String(in.readAllBytes());
        }
    }

    static String plain(String path) {
        return path.replace(HERE, "<here>").replace(HERE.substring(2), "<here on its drive>");
    }

    static List<String> sorted(File folder) {
        String[] names = folder.list();
        return names == null ? null : Arrays.stream(names).sorted().toList();
    }

    static void describe(String label, File file) {
        show(label, file.exists(), file.isFile(), file.isDirectory(), file.isHidden(), file.canRead(), file.canWrite(), file.canExecute());
    }

    /** The message of a failure that comes from the C runtime's errno is whatever an earlier call has left there. */
    static String canonical(String path) {
        try {
            return plain(new File(path).getCanonicalPath());
        } catch (IOException e) {
            return "refused";
        }
    }

    public static void canonicalPaths() throws IOException {
        new File("Mixed Case/Ünï").mkdirs();
        write("Mixed Case/Ünï/Long File Name.Text", "x");
        String[] paths = {
            "mixed case\\ünï\\LONG FILE NAME.text", "MIXED CASE/Missing/Deeper", "mixed case\\..\\mixed case\\.", "mixed case.", "mixed case . ",
            "mixed case\\ünï\\long file name.text\\below", "a..\\b", "...", "a*", "a?b", "", ".", "\\", "c:", "c:\\", "c:\\WINDOWS\\System32", "q:\\None",
            "q:none", DRIVE + "mixed case", DRIVE.toLowerCase() + HERE.substring(2).toUpperCase(), "\\\\host", "\\\\host\\share", "nul", "\\\\.\\nul",
        };
        for (String path : paths) show(plain(path).replace(HERE.substring(2).toUpperCase(), "<HERE>"), canonical(path));
    }

    public static void drives() throws IOException {
        write("on drive", "found");
        for (String path : new String[] {DRIVE + "on drive", HERE.substring(2) + "\\on drive", "/" + HERE + "/on drive", "c:x", "q:x", "\\\\host\\share\\x"}) {
            File file = new File(path);
            show(plain(path), file.isAbsolute(), plain(file.getAbsolutePath()), file.exists());
        }
        show("relative to the drive", read(DRIVE + "on drive"), read(HERE.substring(2) + "\\on drive"), read("\\\\?\\" + HERE + "\\on drive"));
        show("roots", Arrays.asList(File.listRoots()));
        show("a root's entries", sorted(new File("c:\\")).contains("windows"), sorted(new File(DRIVE)).contains("on drive"));
        File here = new File(".");
        show("space", here.getTotalSpace(), here.getFreeSpace() > 0, here.getUsableSpace() <= here.getTotalSpace(), new File("none").getTotalSpace());
    }

    public static void longPaths() throws IOException {
        File deep = new File(("folder" + "x".repeat(90) + "\\").repeat(4));
        show("made", deep.mkdirs(), deep.isDirectory());
        String name = deep + "\\..\\file";
        File file = write(name, "deep");
        show("file", read(name), read(file.getAbsolutePath()), file.length(), sorted(deep.getParentFile()), canonical(name.toUpperCase()).length());
        File other = new File(deep, "other");
        show("changed", file.renameTo(other), other.setLastModified(86_400_000), other.lastModified(), other.setReadOnly(), other.delete());
        attempt("a name that is too long", () -> write("n".repeat(300), ""));
    }

    public static void reservedNames() throws IOException {
        for (String name : new String[] {"nul", "NUL.txt", "con", "aux", "com1", "lpt9"}) {
            File file = new File(name);
            show(name, file.exists(), file.createNewFile());
        }
        for (String name : new String[] {"null", "com0", "console"}) show(name, new File(name).createNewFile(), new File(name).exists());
        write("nul", "lost");
        try (InputStream in = new FileInputStream("NUL")) {
            show("nul", in.read());
        }
        for (String name : new String[] {"a<b", "a|b", "a\"b", "a*", "none\\file"}) {
            attempt("writing " + name, () -> write(name, ""));
            value("creating " + name, () -> new File(name).createNewFile());
        }
    }

    public static void trailingDots() throws IOException {
        new File("dots").mkdir();
        write("dots\\name. .", "trimmed");
        show("names", sorted(new File("dots")), sorted(new File("dots  ")), sorted(new File("dots.")), read("dots\\name"), read("DOTS\\NAME..."));
        show("no folder", sorted(new File("dots\\name")), sorted(new File("none")), sorted(new File("")));
    }

    public static void sharing() throws IOException {
        File file = write("shared", "one"), other = new File("moved");
        try (InputStream in = new FileInputStream(file)) {
            show("while open", file.delete(), file.renameTo(other), file.exists());
            write("shared", "two");
            show("seen", new String(in.readAllBytes()));
        }
        write("taken", "");
        show("closed", file.renameTo(new File("taken")), file.renameTo(other), other.renameTo(new File("MOVED")), canonical("moved"));
        show("deleted", other.delete(), other.delete());
        File folder = new File("full");
        show("folder", folder.mkdir(), folder.mkdir(), folder.createNewFile(), new File(folder, "x").createNewFile(), folder.delete());
        attempt("a folder as a stream", () -> read("full"));
        attempt("a missing file", () -> read("missing"));
        // The message has whatever error an earlier call has left.
        Check.kind("an empty name", () -> read(""));
        show("emptied", new File(folder, "x").delete(), folder.delete());
    }

    public static void attributes() throws IOException {
        File file = write("guarded", "text"), folder = new File("folder");
        folder.mkdir();
        describe("file", file);
        show("set", file.setReadOnly(), folder.setReadOnly(), file.setReadable(false), file.setExecutable(true), new File("none").setWritable(true));
        describe("read-only", file);
        describe("folder", folder);
        attempt("writing", () -> write("guarded", ""));
        attempt("updating", () -> new RandomAccessFile(file, "rw").close());
        show("again", file.setWritable(true), file.canWrite(), file.setWritable(false), file.canWrite(), file.delete());
        // Wine hides a file by its name.
        describe("hidden", write(".hidden", ""));
        describe("missing", new File("none"));
        File dated = write("dated", "12345");
        show("times", dated.setLastModified(1_234_567_890_123L), dated.lastModified(), folder.setLastModified(0), folder.lastModified());
        show("sizes", dated.length(), new File("none").length(), new File("none").lastModified(), new File("none").setLastModified(1));
    }

    public static void streams() throws IOException {
        write("log", "abc");
        try (FileOutputStream one = new FileOutputStream("log", true); FileOutputStream two = new FileOutputStream("log", true)) {
            one.write('d');
            two.write("ef".getBytes());
            one.write('g');
            one.getFD().sync();
        }
        FileInputStream in = new FileInputStream("log");
        show("read", in.available(), in.read(), in.skip(2), in.read(), in.skip(-3), in.read(), in.skip(100), in.available(), in.read());
        value("before the start", () -> in.skip(-1000));
        attempt("syncing", () -> in.getFD().sync());
        attempt("writing", () -> new FileOutputStream(in.getFD()).write(1));
        in.close();
        show("closed", in.getFD().valid(), FileDescriptor.out.valid(), new FileDescriptor().valid(), read("log"));
        value("reading", in::read);
        attempt("syncing", () -> in.getFD().sync());
    }

    public static void randomAccess() throws IOException {
        try (RandomAccessFile file = new RandomAccessFile("random", "rwd")) {
            file.writeLong(0x0102030405060708L);
            file.seek(20);
            show("past the end", file.read(), file.length());
            file.write(9);
            file.setLength(4);
            show("cut", file.length(), file.getFilePointer());
            file.setLength(10);
            show("grown", file.length(), file.getFilePointer(), file.readInt());
            attempt("negative", () -> file.setLength(-1));
            file.seek(5L << 30);
            show("far", file.getFilePointer(), file.read());
        }
        try (RandomAccessFile file = new RandomAccessFile("random", "r")) {
            attempt("writing", () -> file.write(1));
            attempt("cutting", () -> file.setLength(1));
        }
    }

    public static void temporaryFiles() throws IOException {
        // Under Wine, java.exe 21 crashes as it lists the network's interfaces for a random seed.
        if (Runtime.version().feature() > 17) return;
        File file = File.createTempFile("p".repeat(300), ".tmp", new File("."));
        File usual = File.createTempFile("usual", null);
        show("made", file.getName().length() <= 255, file.delete(), usual.getParent(), usual.delete());
    }
}
