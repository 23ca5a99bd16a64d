// also: no-addons
// gc-interval: 101
import static support.Check.*;

import java.nio.ByteBuffer;
import java.util.*;
import java.util.zip.*;
import support.Check;

/** Each engine has another zlib under it. */
public class ZlibStreams {
    public static void main(String[] args) { Check.run(ZlibStreams.class, args); }

    static final byte[] TEXT = "to be or not to be, that is the question; ".repeat(40).getBytes();

    static byte[] finish(Deflater deflater, int step) {
        deflater.finish();
        byte[] packed = new byte[4096];
        int size = 0;
        while (!deflater.finished()) size += deflater.deflate(packed, size, step);
        return Arrays.copyOf(packed, size);
    }

    static byte[] pack(boolean isRaw) {
        Deflater deflater = new Deflater(6, isRaw);
        deflater.setInput(TEXT);
        return finish(deflater, 1000);
    }

    public static void steps() throws Throwable {
        for (boolean isRaw : new boolean[] {true, false}) {
            byte[] packed = pack(isRaw);
            Inflater inflater = new Inflater(isRaw);
            inflater.setInput(Arrays.copyOf(packed, packed.length + 3));
            byte[] out = new byte[TEXT.length + 20];
            int size = inflater.inflate(new byte[0]);
            while (!inflater.finished()) size += inflater.inflate(out, size, 7);
            show("inflated", Arrays.hashCode(packed), size, Arrays.hashCode(out), inflater.getRemaining(), inflater.getAdler());
            inflater.reset();
            inflater.setInput(ByteBuffer.allocateDirect(packed.length).put(packed).flip());
            show("direct", inflater.inflate(ByteBuffer.allocateDirect(4096)), inflater.finished());
        }
    }

    public static void settings() {
        Deflater deflater = new Deflater(1);
        deflater.setInput(TEXT);
        show("flushed", deflater.deflate(new byte[0]), deflater.deflate(new byte[500], 0, 500, Deflater.SYNC_FLUSH));
        deflater.setLevel(9);
        deflater.setStrategy(Deflater.FILTERED);
        deflater.setInput(TEXT);
        show("retuned", Arrays.hashCode(finish(deflater, 100)), deflater.getAdler());
        kind("bad level", () -> new Deflater(10));
    }

    public static void dictionary() throws Throwable {
        Deflater deflater = new Deflater();
        deflater.setDictionary(TEXT, 0, 42);
        deflater.setInput(TEXT);
        Inflater inflater = new Inflater();
        inflater.setInput(finish(deflater, 3));
        show("asks", inflater.inflate(new byte[9]), inflater.needsDictionary(), inflater.getAdler());
        kind("wrong", () -> inflater.setDictionary(new byte[0]));
        inflater.setDictionary(TEXT, 0, 42);
        show("goes on", inflater.inflate(new byte[4096]), inflater.finished());
    }

    public static void damage() {
        for (int at : new int[] {0, pack(false).length - 1}) {
            byte[] packed = pack(false);
            packed[at] ^= 0x40;
            Inflater inflater = new Inflater();
            inflater.setInput(packed);
            value("damaged", () -> inflater.inflate(new byte[4096]));
            show("counts", inflater.getBytesRead(), inflater.getBytesWritten());
        }
    }
}
