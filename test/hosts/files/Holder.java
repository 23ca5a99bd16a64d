import static java.nio.file.StandardOpenOption.*;

import com.sun.nio.file.ExtendedOpenOption;
import java.nio.ByteBuffer;
import java.nio.channels.*;
import java.nio.file.*;
import java.util.*;
import java.util.concurrent.Future;

/** Opens what java.nio can open, and closes none of it. */
public class Holder {
    static final List<Object> HELD = new ArrayList<>();
    static final ByteBuffer ANSWER = ByteBuffer.allocate(100);
    static AsynchronousFileChannel pipe;
    static Future<Integer> reading;

    /** Returns the real path of a relative one. */
    public static String hold() throws Exception {
        HELD.add(FileChannel.open(Path.of("channel"), CREATE, WRITE, ExtendedOpenOption.NOSHARE_WRITE));
        try (FileChannel mapped = FileChannel.open(Path.of("mapped"), CREATE, READ, WRITE)) {
            HELD.add(mapped.map(FileChannel.MapMode.READ_WRITE, 0, 4).put("view".getBytes()));
        }
        WatchService service = FileSystems.getDefault().newWatchService();
        HELD.add(Path.of("").register(service, StandardWatchEventKinds.ENTRY_CREATE));
        HELD.add(Files.newDirectoryStream(Path.of("")));
        return Path.of("channel").toRealPath().toString();
    }

    /** Returns whether the read has ended, though nothing has been written. */
    public static boolean listen(String name) throws Exception {
        pipe = AsynchronousFileChannel.open(Path.of(name), READ, WRITE);
        reading = pipe.read(ANSWER, 0);
        return reading.isDone();
    }

    /** Leaves another read pending. */
    public static String answer() throws Exception {
        String answer = new String(ANSWER.array(), 0, reading.get());
        reading = pipe.read(ANSWER.clear(), 0);
        return answer;
    }
}
