// also: no-addons
// skip: int comp early spill gc-zero
// gc-interval: 200
import static java.net.StandardSocketOptions.*;
import static java.nio.channels.SelectionKey.*;
import static support.Check.*;

import java.io.*;
import java.net.*;
import java.nio.ByteBuffer;
import java.nio.channels.*;
import java.nio.file.*;
import java.util.*;
import java.util.concurrent.*;
import java.util.zip.CRC32;
import support.Background;
import support.Check;
import support.Wine;

/** Sockets, channels and selectors. Every peer is one of the program's own sockets, on loopback. */
public class Sockets {
    static { Wine.prepare(); }

    static final InetAddress HERE = InetAddress.getLoopbackAddress();
    static final InetSocketAddress ANY_PORT = new InetSocketAddress(HERE, 0);
    static final String WAITS = "accept0?|read0|write0|receive0|poll|wait";

    public static void main(String[] args) { Check.run(Sockets.class, args); }

    static ByteBuffer bytes(String text) { return ByteBuffer.wrap(text.getBytes()); }

    static String text(ByteBuffer buffer) { return new String(buffer.array(), 0, buffer.position()); }

    static SocketChannel[] pair() throws IOException {
        try (ServerSocketChannel server = ServerSocketChannel.open().bind(ANY_PORT)) {
            return new SocketChannel[] {SocketChannel.open(server.getLocalAddress()), server.accept()};
        }
    }

    static void close(Closeable... all) throws IOException {
        for (Closeable one : all) one.close();
    }

    public static void addresses() throws Throwable {
        show("localhost", InetAddress.getAllByName("localhost"), HERE);
        show("reverse", InetAddress.getByAddress(HERE.getAddress()).getHostName());
        if (!Wine.HAS_INTERFACES) return;
        NetworkInterface loopback = NetworkInterface.getByInetAddress(HERE);
        show("loopback", loopback, loopback.getIndex(), loopback.isUp(), loopback.isLoopback(), loopback.isPointToPoint(), loopback.isVirtual());
        show("details", loopback.supportsMulticast(), loopback.getMTU(), loopback.getHardwareAddress());
        // Under Wine, java.exe finds no prefix for an IPv6 address.
        show("bindings", loopback.getInterfaceAddresses().stream().map(one -> Wine.IS_HOST && one.getBroadcast() == null ? one.getAddress() : one).toList());
        show("found again", loopback.equals(NetworkInterface.getByName(loopback.getName())), NetworkInterface.getByIndex(loopback.getIndex()));
        show("listed", NetworkInterface.networkInterfaces().anyMatch(loopback::equals), Collections.list(loopback.getSubInterfaces()));
        show("absent", NetworkInterface.getByName("no-such"), NetworkInterface.getByIndex(99999));
    }

    public static void streams() throws Throwable {
        try (ServerSocket server = new ServerSocket(0, 5, HERE); Socket client = new Socket()) {
            client.bind(ANY_PORT);
            int port = client.getLocalPort();
            client.connect(server.getLocalSocketAddress(), 60_000);
            Socket peer = server.accept();
            show("ends", peer.getPort() == port, peer.getLocalPort() == client.getPort(), peer.getInetAddress(), client.getLocalAddress());
            client.getOutputStream().write("hello".getBytes());
            show("read", peer.getInputStream().read(), peer.getInputStream().available());
            client.shutdownOutput();
            show("to the end", new String(peer.getInputStream().readAllBytes()), peer.getInputStream().read());
            client.setSoTimeout(10);
            attempt("timeout", () -> client.getInputStream().read());
            client.setSoTimeout(0);
            peer.getOutputStream().write("half open".getBytes());
            peer.close();
            show("answer", new String(client.getInputStream().readAllBytes()));
            server.setSoTimeout(10);
            attempt("nobody comes", server::accept);
        }
    }

    public static void failures() throws Throwable {
        try (ServerSocket server = new ServerSocket(0, 5, HERE); Socket deaf = new Socket()) {
            attempt("in use", () -> new ServerSocket(server.getLocalPort(), 5, HERE));
            deaf.bind(ANY_PORT);
            attempt("refused", () -> new Socket(HERE, deaf.getLocalPort()));
            SocketChannel hasty = SocketChannel.open();
            hasty.configureBlocking(false);
            try {
                for (hasty.connect(deaf.getLocalSocketAddress()); !hasty.finishConnect(); ) Thread.yield();
            } catch (ConnectException e) {
                // The latest updates of 21 and 25 add the words in brackets.
                show("refused later", e.getMessage().replace(" (connect failed)", ""));
            }
            value("refused asynchronously", () -> AsynchronousSocketChannel.open().connect(deaf.getLocalSocketAddress()).get());
        }
        SocketChannel[] ends = pair();
        ends[0].setOption(SO_LINGER, 0).close();
        attempt("reset", () -> ends[1].read(ByteBuffer.allocate(1)));
        attempt("broken", () -> ends[1].write(bytes("x")));
        ends[1].close();
    }

    public static void options() throws Throwable {
        SocketChannel[] ends = pair();
        SocketChannel channel = ends[0];
        show("defaults", channel.getOption(TCP_NODELAY), channel.getOption(SO_KEEPALIVE), channel.getOption(SO_LINGER), channel.getOption(SO_RCVBUF) > 0);
        channel.setOption(TCP_NODELAY, true).setOption(SO_KEEPALIVE, true).setOption(SO_LINGER, 7).setOption(SO_SNDBUF, 32768);
        show("set", channel.getOption(TCP_NODELAY), channel.getOption(SO_KEEPALIVE), channel.getOption(SO_LINGER), channel.getOption(SO_SNDBUF));
        value("extended", () -> channel.setOption(jdk.net.ExtendedSocketOptions.TCP_KEEPIDLE, 99).getOption(jdk.net.ExtendedSocketOptions.TCP_KEEPIDLE));
        show("reuse", channel.getOption(SO_REUSEADDR), ends[1].getOption(SO_REUSEADDR));
        close(ends);
    }

    public static void interruptions() throws Throwable {
        ServerSocket server = new ServerSocket(0, 5, HERE);
        Background accepting = new Background(server::accept).inNative(WAITS);
        server.close();
        show("closed under accept", accepting.result());
        SocketChannel[] ends = pair();
        Background reading = new Background(() -> ends[0].read(ByteBuffer.allocate(1))).inNative(WAITS);
        show("interrupted", reading.interrupt().result(), ends[0].isOpen(), ends[1].read(ByteBuffer.allocate(1)));
        SocketChannel[] full = pair();
        full[0].setOption(SO_SNDBUF, 4096);
        Background writing = new Background(() -> {
            for (ByteBuffer block = ByteBuffer.allocateDirect(1 << 20); ; ) full[0].write(block.clear());
        }).inNative(WAITS);
        full[0].close();
        show("closed under write", writing.result() instanceof ClosedChannelException);
        DatagramSocket quiet = new DatagramSocket(ANY_PORT);
        Background receiving = new Background(() -> {
            quiet.receive(new DatagramPacket(new byte[1], 1));
            return "received";
        }).inNative(WAITS);
        quiet.close();
        show("closed under receive", ((Throwable) receiving.result()).getMessage());
        close(ends[1], full[1]);
    }

    public static void selectors() throws Throwable {
        try (Selector selector = Selector.open(); ServerSocketChannel server = ServerSocketChannel.open().bind(ANY_PORT)) {
            SelectionKey accepts = server.configureBlocking(false).register(selector, OP_ACCEPT);
            show("quiet", selector.selectNow(), selector.select(5), server.accept());
            Background selecting = new Background(selector::select).inNative(WAITS);
            selector.wakeup();
            show("woken", selecting.result(), new Background(selector::select).inNative(WAITS).interrupt().result());
            SocketChannel client = SocketChannel.open();
            client.configureBlocking(false);
            client.connect(server.getLocalAddress());
            show("acceptable", selector.select(), accepts.readyOps());
            SocketChannel peer = server.accept();
            accepts.cancel();
            SelectionKey writes = client.register(selector, OP_CONNECT);
            if (client.isConnectionPending()) selector.select(key -> {});
            show("connected", client.finishConnect());
            SelectionKey reads = peer.configureBlocking(false).register(selector, OP_READ);
            writes.interestOps(0);
            show("nothing yet", peer.read(ByteBuffer.allocate(1)), client.write(new ByteBuffer[] {bytes("ab"), bytes("cde")}));
            show("readable, and still", selector.select(key -> {}), selector.selectNow(key -> {}), reads.readyOps());
            ByteBuffer[] parts = {ByteBuffer.allocate(3), ByteBuffer.allocate(9)};
            show("scattered", peer.read(parts), text(parts[0]), text(parts[1]), selector.selectNow(key -> {}));

            // More than the kernel holds, so that the writer has to wait for room again and again.
            byte[] data = new byte[6 << 20];
            byte[] pattern = new byte[4099];
            new Random(1).nextBytes(pattern);
            for (int at = 0; at < data.length; at += pattern.length) System.arraycopy(pattern, 0, data, at, Math.min(pattern.length, data.length - at));
            ByteBuffer out = ByteBuffer.allocateDirect(data.length).put(data).flip(), in = ByteBuffer.allocateDirect(50_000);
            client.setOption(SO_SNDBUF, 65536);
            writes.interestOps(OP_WRITE);
            CRC32 crc = new CRC32();
            long total = 0;
            while (reads.isValid()) {
                selector.selectedKeys().clear();
                selector.select();
                if (selector.selectedKeys().contains(writes) && client.write(out) >= 0 && !out.hasRemaining()) client.close();
                if (!selector.selectedKeys().contains(reads)) continue;
                if (peer.read(in.clear()) < 0) peer.close();
                total += in.flip().remaining();
                crc.update(in);
            }
            show("received", total, crc.getValue());

            Pipe pipe = Pipe.open();
            pipe.source().configureBlocking(false).register(selector, OP_READ);
            show("pipe", selector.selectNow(key -> {}), pipe.sink().write(bytes("x")), selector.selectNow(key -> {}));
        }
    }

    public static void asynchronous() throws Throwable {
        AsynchronousChannelGroup group = AsynchronousChannelGroup.withFixedThreadPool(2, Executors.defaultThreadFactory());
        AsynchronousServerSocketChannel server = AsynchronousServerSocketChannel.open(group).bind(ANY_PORT);
        Future<AsynchronousSocketChannel> accepted = server.accept();
        AsynchronousSocketChannel client = AsynchronousSocketChannel.open(group);
        client.connect(server.getLocalAddress()).get();
        AsynchronousSocketChannel peer = accepted.get();
        ByteBuffer buffer = ByteBuffer.allocate(20);
        for (String word : List.of("one ", "two")) {
            Future<Integer> read = peer.read(buffer);
            show("transfer", read.isDone(), client.write(bytes(word)).get(), read.get(), text(buffer));
        }
        Future<Integer> pending = peer.read(buffer);
        peer.close();
        value("closed", pending::get);
        show("end", client.read(buffer).get());
        group.shutdownNow();
        show("terminated", group.awaitTermination(60, TimeUnit.SECONDS));
    }

    public static void datagrams() throws Throwable {
        try (DatagramSocket one = new DatagramSocket(ANY_PORT); DatagramChannel two = DatagramChannel.open(StandardProtocolFamily.INET).bind(ANY_PORT)) {
            attempt("in use", () -> new DatagramSocket(one.getLocalSocketAddress()));
            for (String word : List.of("too long to fit", "", "short")) two.send(bytes(word), one.getLocalSocketAddress());
            for (int i = 0; i < 3; i++) {
                DatagramPacket packet = new DatagramPacket(new byte[8], 8);
                one.receive(packet);
                show("packet", new String(packet.getData(), 0, packet.getLength()), packet.getSocketAddress().equals(two.getLocalAddress()));
            }
            one.setSoTimeout(10);
            attempt("timeout", () -> one.receive(new DatagramPacket(new byte[1], 1)));
            attempt("too large", () -> two.send(ByteBuffer.allocate(66_000), one.getLocalSocketAddress()));

            SocketAddress before = two.getLocalAddress();
            two.connect(one.getLocalSocketAddress());
            one.send(new DatagramPacket("abcde".getBytes(), 5, before));
            ByteBuffer[] parts = {ByteBuffer.allocate(2), ByteBuffer.allocate(9)};
            show("connected", two.read(parts), text(parts[0]), text(parts[1]), two.write(new ByteBuffer[] {bytes("x"), bytes("y")}));
            // A connected socket is deaf to all but its peer.
            try (DatagramChannel stranger = DatagramChannel.open().bind(ANY_PORT).connect(before)) {
                stranger.write(bytes("?"));
                // Wine does not tell of a datagram that found nobody.
                if (!Wine.IS_HOST) attempt("unreachable", () -> stranger.read(ByteBuffer.allocate(1)));
            }
            // Under Wine, a socket that disconnects loses its port for good.
            if (!Wine.IS_HOST) show("disconnected", two.disconnect().getLocalAddress().equals(before));
            two.configureBlocking(false);
            show("nothing", two.receive(ByteBuffer.allocate(1)));
            try (Selector selector = Selector.open()) {
                two.register(selector, OP_READ);
                one.send(new DatagramPacket(new byte[1], 1, before));
                show("selected", selector.select(), two.receive(ByteBuffer.allocate(1)).equals(one.getLocalSocketAddress()));
            }
            if (Wine.HAS_INTERFACES) value("multicast interface", () -> two.setOption(IP_MULTICAST_IF, NetworkInterface.getByInetAddress(HERE)).getOption(IP_MULTICAST_IF));
            show("options", two.setOption(IP_MULTICAST_TTL, 0).getOption(IP_MULTICAST_TTL), two.getOption(IP_MULTICAST_LOOP), two.getOption(SO_BROADCAST));
        }
    }

    public static void unixDomain() throws Throwable {
        UnixDomainSocketAddress address = UnixDomainSocketAddress.of("server.sock");
        attempt("absent", () -> SocketChannel.open(address));
        // Wine has no such sockets.
        if (Wine.IS_HOST) return;
        attempt("no folder", () -> ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(UnixDomainSocketAddress.of("no/such")));
        attempt("too long", () -> SocketChannel.open(UnixDomainSocketAddress.of("x".repeat(200))));
        try (ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(address)) {
            attempt("in use", () -> ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(address));
            try (SocketChannel client = SocketChannel.open(address); SocketChannel peer = server.accept()) {
                show("names", server.getLocalAddress(), client.getLocalAddress(), client.getRemoteAddress(), peer.getLocalAddress(), peer.getRemoteAddress());
                client.write(bytes("local"));
                client.shutdownOutput();
                show("read", new String(Channels.newInputStream(peer).readAllBytes()));
            }
        }
        show("the file stays", new File(".").list());
        attempt("nobody listens", () -> SocketChannel.open(address));
        show("inherited", System.inheritedChannel());
    }
}
