import java.io.*;
import java.nio.file.*;
import java.util.*;

/** Writes what a VM takes from its process into the file "facts" of its working folder. */
public class Facts {
    public static void main(String[] args) throws IOException {
        String drive = System.getProperty("user.dir").substring(0, 2);
        try (PrintStream out = new PrintStream("facts", "UTF-8")) {
            for (String key : "user.dir java.io.tmpdir sun.stdout.encoding sun.stderr.encoding stdout.encoding stderr.encoding".split(" "))
                out.println(key + "=" + System.getProperty(key));
            for (String path : new String[] {"facts", drive + "facts", "\\", "..\\classes\\FACTS.class", "nul"})
                out.println(new File(path).getCanonicalPath() + " " + new File(path).exists());
            out.println(Path.of("").toAbsolutePath() + " " + new FilePermission("facts", "read").getName());
            out.println(TimeZone.getDefault().getID());
        }
    }
}
