// hosts: windows
// flags: --add-exports=java.base/sun.net.dns=ALL-UNNAMED --add-opens=java.base/sun.nio.ch=ALL-UNNAMED --add-opens=java.base/sun.net.www.protocol.http.ntlm=ALL-UNNAMED
// skip: int comp early spill gc-zero no-addons
// gc-interval: 200
import static java.net.StandardSocketOptions.*;
import static java.nio.channels.SelectionKey.*;
import static support.Check.*;

import java.io.*;
import java.lang.reflect.*;
import java.net.*;
import java.nio.ByteBuffer;
import java.nio.channels.*;
import java.nio.channels.spi.SelectorProvider;
import java.util.*;
import java.util.concurrent.*;
import sun.net.dns.ResolverConfiguration;
import support.Background;
import support.Check;
import support.Wine;

/** What sockets do only on Windows. Every peer is one of the program's own sockets, on loopback. */
public class Winsock {
    static { Wine.prepare(); }

    static final InetAddress HERE = InetAddress.getLoopbackAddress();
    static final InetSocketAddress ANY_PORT = new InetSocketAddress(HERE, 0);

    public static void main(String[] args) { Check.run(Winsock.class, args); }

    static <T> void setAndGet(NetworkChannel channel, SocketOption<T> option, T value) {
        value(option + " " + value, () -> channel.setOption(option, value).getOption(option));
    }

    @SuppressWarnings("unchecked")
    public static void options() throws Throwable {
        for (NetworkChannel channel : List.of(SocketChannel.open(), DatagramChannel.open(), DatagramChannel.open(StandardProtocolFamily.INET))) {
            show("supported", new TreeSet<>(channel.supportedOptions().stream().map(SocketOption::name).toList()));
            setAndGet(channel, SO_RCVBUF, 5000);
            setAndGet(channel, SO_REUSEADDR, true);
            setAndGet(channel, IP_TOS, 255);
            setAndGet(channel, SO_LINGER, 100_000);
            setAndGet(channel, SO_LINGER, -5);
            setAndGet(channel, IP_MULTICAST_TTL, 200);
            setAndGet(channel, IP_MULTICAST_LOOP, false);
            for (SocketOption<?> any : channel.supportedOptions())
                if (any.name().equals("IP_DONTFRAGMENT")) setAndGet(channel, (SocketOption<Boolean>) any, true);
            channel.close();
        }
    }

    public static void binding() throws Throwable {
        try (ServerSocket first = new ServerSocket(0, 5, HERE); ServerSocket second = new ServerSocket()) {
            second.setReuseAddress(true);
            attempt("exclusive", () -> second.bind(first.getLocalSocketAddress()));
        }
        if (!Wine.HAS_INTERFACES) return;
        InetAddress six = InetAddress.getByName("::1");
        try (ServerSocket server = new ServerSocket(0, 5, six); Socket client = new Socket(six, server.getLocalPort()); Socket peer = server.accept()) {
            show("IPv6", peer.getInetAddress(), peer.getPort() == client.getLocalPort(), client.getLocalAddress());
        }
    }

    public static void names() throws Throwable {
        // No server is asked for a name with an empty label.
        attempt("malformed", () -> InetAddress.getByName("no..name"));
        value("reachable", () -> HERE.isReachable(5000));
        ResolverConfiguration configuration = ResolverConfiguration.open();
        show("name servers", configuration.nameservers(), configuration.searchlist());
    }

    public static void ntlm() throws Throwable {
        Method isTrusted = Class.forName("sun.net.www.protocol.http.ntlm.NTLMAuthentication").getDeclaredMethod("isTrustedSite", String.class);
        isTrusted.setAccessible(true);
        for (String site : List.of("http://localhost/", "http://host.invalid/", "file:///C:/")) show(site, isTrusted.invoke(null, site));
        Constructor<?> start = Class.forName("sun.net.www.protocol.http.ntlm.NTLMAuthSequence").getDeclaredConstructors()[0];
        start.setAccessible(true);
        value("first token", () -> {
            Object sequence = start.newInstance("user", "password", "domain");
            return sequence.getClass().getMethod("getAuthHeader", String.class).invoke(sequence, (Object) null);
        });
    }

    public static void multicast() throws Throwable {
        if (!Wine.HAS_INTERFACES) return;
        NetworkInterface loopback = NetworkInterface.getByInetAddress(HERE);
        try (DatagramChannel channel = DatagramChannel.open(StandardProtocolFamily.INET).bind(ANY_PORT)) {
            MembershipKey key = channel.join(InetAddress.getByName("239.1.2.3"), loopback);
            attempt("block a source", () -> key.block(HERE).unblock(HERE).drop());
            attempt("one source", () -> channel.join(InetAddress.getByName("232.1.2.3"), loopback, HERE).drop());
        }
    }

    /** With each of the two selectors, on more sockets than Windows can wait for in one call. */
    public static void selectors() throws Throwable {
        Constructor<?> older = Class.forName("sun.nio.ch.WindowsSelectorProvider").getDeclaredConstructor();
        older.setAccessible(true);
        for (SelectorProvider provider : List.of(SelectorProvider.provider(), (SelectorProvider) older.newInstance())) {
            try (Selector selector = provider.openSelector(); ServerSocketChannel server = provider.openServerSocketChannel().bind(ANY_PORT)) {
                List<SocketChannel> clients = new ArrayList<>();
                for (int i = 0; i < 70; i++) {
                    clients.add(SocketChannel.open(server.getLocalAddress()));
                    server.accept().configureBlocking(false).register(selector, OP_READ, i);
                }
                Background woken = new Background(selector::select).inNative("wait|poll0");
                selector.wakeup();
                show("woken", selector.getClass().getSimpleName(), woken.result(), selector.selectNow());
                for (int i : new int[] {0, 64, 69}) {
                    Background selecting = new Background(selector::select).inNative("wait|poll0");
                    clients.get(i).write(ByteBuffer.allocate(3));
                    Object count = selecting.result();
                    SelectionKey key = selector.selectedKeys().iterator().next();
                    show("selected", count, key.attachment(), ((SocketChannel) key.channel()).read(ByteBuffer.allocate(9)));
                    selector.selectedKeys().clear();
                }
                for (SelectionKey key : List.copyOf(selector.keys())) key.channel().close();
                for (SocketChannel client : clients) client.close();
            }
        }
    }

    public static void urgentData() throws Throwable {
        try (ServerSocket server = new ServerSocket(0, 5, HERE); Socket client = new Socket(HERE, server.getLocalPort()); Socket peer = server.accept()) {
            peer.setOOBInline(true);
            client.sendUrgentData('!');
            show("inline", peer.getOOBInline(), peer.getInputStream().read());
        }
    }

    public static void asynchronous() throws Throwable {
        try (AsynchronousServerSocketChannel server = AsynchronousServerSocketChannel.open().bind(ANY_PORT); AsynchronousSocketChannel client = AsynchronousSocketChannel.open()) {
            client.connect(server.getLocalAddress()).get();
            AsynchronousSocketChannel peer = server.accept().get();
            show("ends", ((InetSocketAddress) peer.getRemoteAddress()).getPort() == ((InetSocketAddress) client.getLocalAddress()).getPort(), peer.getLocalAddress().equals(client.getRemoteAddress()));
            byte[] data = new byte[3 << 20];
            for (int i = 0; i < data.length; i += 997) data[i] = (byte) i;
            Future<Integer> written = client.write(ByteBuffer.wrap(data));
            ByteBuffer copy = ByteBuffer.allocateDirect(data.length);
            while (copy.hasRemaining()) peer.read(copy).get();
            show("all at once", written.get(), copy.flip().equals(ByteBuffer.wrap(data)));

            ByteBuffer[] parts = {ByteBuffer.allocate(2), ByteBuffer.allocate(0), ByteBuffer.allocate(9)};
            CompletableFuture<Object> read = new CompletableFuture<>(), sent = new CompletableFuture<>();
            peer.read(parts, 0, 3, 0, TimeUnit.SECONDS, read, new Completing());
            client.write(new ByteBuffer[] {ByteBuffer.allocate(3), ByteBuffer.allocate(4)}, 0, 2, 0, TimeUnit.SECONDS, sent, new Completing());
            show("in parts", sent.get(), read.get(), parts[0].position(), parts[2].position());
            Future<Integer> last = peer.read(copy.clear());
            client.shutdownOutput();
            show("shut down", last.get());
            peer.close();
            Future<?> accepting = server.accept();
            server.close();
            value("closed under accept", accepting::get);
        }
    }

    static class Completing implements CompletionHandler<Long, CompletableFuture<Object>> {
        public void completed(Long count, CompletableFuture<Object> result) { result.complete(count); }

        public void failed(Throwable thrown, CompletableFuture<Object> result) { result.complete(thrown); }
    }

    /** Before Java 21 the threads are the platform's. */
    public static void virtualThreads() throws Throwable {
        ExecutorService threads = Runtime.version().feature() < 21
                ? Executors.newCachedThreadPool()
                : (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
        try (ServerSocket server = new ServerSocket(0, 50, HERE)) {
            List<Future<Integer>> echoes = new ArrayList<>();
            for (int i = 0; i < 8; i++) {
                byte[] data = new byte[i << 17];
                threads.submit(() -> {
                    try (Socket peer = server.accept()) {
                        peer.getOutputStream().write(peer.getInputStream().readAllBytes());
                        return null;
                    }
                });
                echoes.add(threads.submit(() -> {
                    try (Socket client = new Socket(HERE, server.getLocalPort())) {
                        client.setSendBufferSize(8192);
                        client.getOutputStream().write(data);
                        client.shutdownOutput();
                        return client.getInputStream().readAllBytes().length;
                    }
                }));
            }
            for (Future<Integer> echo : echoes) show("echoed", echo.get());
            server.setSoTimeout(20);
            value("timeout", threads.submit(server::accept)::get);
        } finally {
            threads.shutdown();
        }
    }
}
