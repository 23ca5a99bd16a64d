// hosts: arm64
import static java.nio.channels.FileChannel.MapMode.READ_WRITE;
import static java.nio.file.StandardOpenOption.*;
import static support.Check.*;

import java.nio.*;
import java.nio.channels.*;
import java.nio.file.*;
import support.Check;

/** What the kernel has differently on arm64: the size of a page, and that of an epoll's event. */
public class Layouts {
    public static void main(String[] args) { Check.run(Layouts.class, args); }

    /** The file ends with a page of any size, since QEMU cannot share part of a page that is larger than its host's. */
    public static void pages() throws Throwable {
        Path path = Files.write(Path.of("mapped"), new byte[128 << 10]);
        ByteBuffer before = ByteBuffer.allocateDirect(16).put(0, (byte) 1);
        try (FileChannel file = FileChannel.open(path, READ, WRITE)) {
            MappedByteBuffer one = file.map(READ_WRITE, 5000, 10), other = file.map(READ_WRITE, 70_000, 10);
            one.put(0, (byte) 2);
            other.put(0, (byte) 3);
            other.force();
            byte[] contents = Files.readAllBytes(path);
            show("shared", before.get(0), contents[5000], contents[70_000]);
        }
    }

    public static void events() throws Throwable {
        try (Selector selector = Selector.open()) {
            for (int i = 0; i < 4; i++) {
                Pipe pipe = Pipe.open();
                pipe.source().configureBlocking(false).register(selector, SelectionKey.OP_READ, 1 << i);
                if (i != 1) pipe.sink().write(ByteBuffer.allocate(1));
            }
            int count = selector.select(), ready = 0;
            for (SelectionKey key : selector.selectedKeys()) ready |= (Integer) key.attachment();
            show("ready", count, ready);
        }
    }
}
