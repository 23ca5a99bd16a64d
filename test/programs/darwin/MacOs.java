// hosts: darwin
// flags: --add-exports=java.security.jgss/sun.security.krb5=ALL-UNNAMED
import static java.nio.file.StandardOpenOption.*;
import static support.Check.*;

import com.sun.nio.file.ExtendedOpenOption;
import java.io.*;
import java.net.*;
import java.nio.ByteBuffer;
import java.nio.channels.*;
import java.nio.file.*;
import java.util.*;
import jdk.net.ExtendedSocketOptions;
import support.Check;

/** What the VM does in another way on macOS, with the same outcome as on Linux. */
public class MacOs {
    static final boolean IS_MAC = System.getProperty("os.name").equals("Mac OS X");

    public static void main(String[] args) { Check.run(MacOs.class, args); }

    /** Says of each line of its input whether it can have that kind of lock. */
    public static class Rival {
        public static void main(String[] args) throws IOException {
            BufferedReader in = new BufferedReader(new InputStreamReader(System.in));
            for (String kind; (kind = in.readLine()) != null; ) {
                try (FileChannel file = FileChannel.open(Path.of("locked"), READ, WRITE)) {
                    System.out.println(file.tryLock(0, Long.MAX_VALUE, kind.equals("shared")) != null);
                }
            }
        }
    }

    static String ask(Process rival, String kind) throws IOException {
        rival.outputWriter().append(kind + "\n").flush();
        return rival.inputReader().readLine();
    }

    public static void locks() throws Throwable {
        String java = System.getProperty("java.home") + "/bin/java";
        Process rival = new ProcessBuilder(java, "-cp", System.getProperty("java.class.path"), Rival.class.getName()).start();
        try (FileChannel file = FileChannel.open(Path.of("locked"), READ, WRITE, CREATE)) {
            FileLock lock = file.lock();
            show("exclusive", ask(rival, "shared"), ask(rival, "exclusive"));
            lock.release();
            show("released", ask(rival, "exclusive"), ask(rival, "shared"));
            file.lock(0, Long.MAX_VALUE, true);
            show("shared", ask(rival, "shared"), ask(rival, "exclusive"));
        }
        show("closed", ask(rival, "exclusive"));
        rival.getOutputStream().close();
        show("ended", rival.waitFor());
    }

    public static void names() throws Throwable {
        File folder = new File("names"), decomposed = new File(folder, "Cafe\u0301");
        show("made", folder.mkdir(), decomposed.createNewFile());
        String listed = IS_MAC ? "Caf\u00e9" : decomposed.getName();
        show("listed", folder.list()[0].equals(listed), folder.listFiles()[0].exists(), decomposed.getCanonicalFile().getName().equals(listed));
        show("in another case", new File(folder, "CAF\u00c9").exists() == IS_MAC);
        show("respelt", decomposed.renameTo(new File(folder, "cafe\u0301")), folder.list().length, folder.list()[0].charAt(0));
    }

    public static void stores() throws Throwable {
        Path file = Files.write(Path.of("direct"), new byte[8192]);
        show("writable", Files.getFileStore(file).isReadOnly(), Files.getFileStore(Path.of("/dev/null")).equals(Files.getFileStore(file)));
        try (FileChannel channel = FileChannel.open(file, READ, ExtendedOpenOption.DIRECT)) {
            show("uncached", channel.read(ByteBuffer.allocateDirect(8192).alignedSlice(4096).limit(4096)));
        }
    }

    public static void pipesEnd() throws Throwable {
        Process late = new ProcessBuilder("sh", "-c", "echo first; sleep 0.1; exec >&-; read line").start();
        show("before the writer does", late.getInputStream().readAllBytes().length, late.isAlive());
        late.destroy();
    }

    public static void sockets() throws Throwable {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        NetworkInterface link = NetworkInterface.getByInetAddress(loopback);
        show("interface", link.getIndex(), link.getMTU(), link.isUp(), link.isLoopback(), link.supportsMulticast());
        try (SocketChannel stream = SocketChannel.open(); DatagramChannel datagrams = DatagramChannel.open()) {
            show("extended option", stream.setOption(ExtendedSocketOptions.TCP_KEEPIDLE, 60).getOption(ExtendedSocketOptions.TCP_KEEPIDLE));
            datagrams.bind(new InetSocketAddress(loopback, 0));
            show("large datagram", datagrams.send(ByteBuffer.allocate(60_000), datagrams.getLocalAddress()));
            attempt("IPv4 group", () -> datagrams.join(InetAddress.getByName("239.1.2.3"), link).drop());
        }
        try (ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
            attempt("beyond sun_path", () -> server.bind(UnixDomainSocketAddress.of("x".repeat(IS_MAC ? 103 : 107))));
            attempt("within it", () -> server.bind(UnixDomainSocketAddress.of("x".repeat(102))));
        }
    }

    public static void kerberos() {
        value("settings", () -> sun.security.krb5.Config.getInstance().get("libdefaults", "no_such_setting"));
    }
}
