// not-on: darwin windows
// skip: int comp early spill gc-zero no-addons
// gc-interval: 200
import static java.net.StandardSocketOptions.*;
import static support.Check.*;

import java.io.*;
import java.net.*;
import java.nio.ByteBuffer;
import java.nio.channels.*;
import java.util.*;
import support.Background;
import support.Check;

/** What sockets do only where they are the kernel's own descriptors. Every peer is one of the program's, on loopback. */
public class KernelSockets {
    static final InetAddress HERE = InetAddress.getLoopbackAddress();
    static final InetSocketAddress ANY_PORT = new InetSocketAddress(HERE, 0);

    public static void main(String[] args) { Check.run(KernelSockets.class, args); }

    public static void closing() throws Throwable {
        try (ServerSocket server = new ServerSocket(0, 5, HERE)) {
            try (Socket client = new Socket(HERE, server.getLocalPort())) {
                try (Socket served = server.accept()) {
                    client.getOutputStream().write("asked, and more".getBytes());
                    served.getInputStream().readNBytes(5);
                    served.getOutputStream().write("refused".getBytes());
                }
                value("with unread input", () -> new String(client.getInputStream().readAllBytes()));
            }
            Socket early = new Socket(HERE, server.getLocalPort());
            int port = early.getLocalPort();
            early.setSoLinger(true, 0);
            early.close();
            try (Socket served = server.accept()) {
                show("reset before it was accepted", served.getPort() == port);
                value("read", () -> served.getInputStream().read());
            }
            try (Socket client = new Socket(HERE, server.getLocalPort()); Socket served = server.accept()) {
                client.setSoLinger(true, 30);
                Background reader = new Background(() -> served.getInputStream().readAllBytes().length);
                client.getOutputStream().write(new byte[4 << 20]);
                client.close();
                show("lingering", reader.result());
            }
        }
    }

    public static void backlog() throws Throwable {
        List<Socket> clients = new ArrayList<>();
        try (ServerSocket server = new ServerSocket(0, 2, HERE)) {
            while (clients.size() < 3) clients.add(new Socket(HERE, server.getLocalPort()));
            attempt("beyond it", () -> new Socket().connect(server.getLocalSocketAddress(), 50));
        }
        value("never accepted", () -> clients.get(0).getInputStream().read());

        var path = UnixDomainSocketAddress.of("full");
        try (ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(path, 1)) {
            SocketChannel named = SocketChannel.open(StandardProtocolFamily.UNIX).bind(UnixDomainSocketAddress.of("client"));
            named.connect(path);
            SocketChannel second = SocketChannel.open(path);
            Background third = new Background(() -> SocketChannel.open(path).isConnected()).inNative("connect0");
            show("Unix peers", server.accept().getRemoteAddress(), server.accept().getRemoteAddress(), third.result(), second.isConnected());
        }
    }

    static <T> void setAndGet(NetworkChannel channel, SocketOption<T> option, T value) {
        value(option + " " + value, () -> channel.setOption(option, value).getOption(option));
    }

    public static void options() throws Throwable {
        try (SocketChannel stream = SocketChannel.open(); DatagramChannel datagrams = DatagramChannel.open(StandardProtocolFamily.INET)) {
            for (NetworkChannel channel : List.of(stream, datagrams)) {
                show("at first", channel.getOption(SO_RCVBUF), channel.getOption(SO_SNDBUF), channel.getOption(SO_REUSEADDR));
                for (int size : new int[] {0, 5000, 1 << 30}) {
                    setAndGet(channel, SO_RCVBUF, size);
                    setAndGet(channel, SO_SNDBUF, size);
                }
                setAndGet(channel, IP_TOS, 255);
                setAndGet(channel, SO_REUSEPORT, true);
            }
            setAndGet(stream, SO_LINGER, 100_000);
            setAndGet(stream, SO_LINGER, -5);
            setAndGet(stream, jdk.net.ExtendedSocketOptions.TCP_KEEPIDLE, 33);
            kind("refused by the kernel", () -> stream.setOption(jdk.net.ExtendedSocketOptions.TCP_KEEPCOUNT, 1000));
            setAndGet(datagrams, IP_MULTICAST_TTL, 200);
            setAndGet(datagrams, IP_MULTICAST_LOOP, false);
        }
    }

    @SuppressWarnings("unchecked")
    public static void fragments() throws Throwable {
        for (DatagramChannel channel : List.of(DatagramChannel.open(), DatagramChannel.open(StandardProtocolFamily.INET))) {
            // The option came after Java 17.
            for (SocketOption<?> any : channel.supportedOptions()) {
                if (!any.name().equals("IP_DONTFRAGMENT")) continue;
                SocketOption<Boolean> option = (SocketOption<Boolean>) any;
                show("forbidden", channel.getOption(option), channel.setOption(option, true).getOption(option), channel.setOption(option, false).getOption(option));
            }
            channel.close();
        }
    }

    public static void datagrams() throws Throwable {
        try (DatagramChannel one = DatagramChannel.open(StandardProtocolFamily.INET).bind(ANY_PORT);
                DatagramChannel other = DatagramChannel.open(StandardProtocolFamily.INET).bind(ANY_PORT)) {
            other.connect(one.getLocalAddress());
            one.send(ByteBuffer.allocate(0), other.getLocalAddress());
            one.connect(other.getLocalAddress());
            one.write(ByteBuffer.allocate(9));
            ByteBuffer[] parts = {ByteBuffer.allocate(2), ByteBuffer.allocate(3)};
            show("empty, then cut", other.read(ByteBuffer.allocate(4)), other.read(parts));
            attempt("too long", () -> one.write(ByteBuffer.allocate(70_000)));

            MembershipKey key = one.join(InetAddress.getByName("239.1.2.3"), NetworkInterface.getByInetAddress(HERE));
            attempt("block a source", () -> key.block(HERE).unblock(HERE).drop());
        }
    }

    public static void selectingWithoutWaiting() throws Throwable {
        try (Selector selector = Selector.open(); ServerSocketChannel server = ServerSocketChannel.open().bind(ANY_PORT)) {
            server.configureBlocking(false).register(selector, SelectionKey.OP_ACCEPT);
            Pipe pipe = Pipe.open();
            pipe.sink().configureBlocking(false);
            SelectionKey room = pipe.sink().register(selector, SelectionKey.OP_WRITE);
            show("a pipe holds", pipe.sink().write(ByteBuffer.allocate(1 << 20)), selector.selectNow());
            show("emptied", pipe.source().read(ByteBuffer.allocate(1 << 20)), selector.selectNow(), room.isWritable());
        }
    }
}
