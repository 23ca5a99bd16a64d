import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.spi.ToolProvider;

/** Runs one warm javac many times. Each argument is a folder with a `javac.args`; a failure leaves `javac.errors` there. */
public class CompileEach {
    public static void main(String[] folders) throws Exception {
        ToolProvider javac = ToolProvider.findFirst("javac").orElseThrow();
        for (String folder : folders) {
            StringWriter messages = new StringWriter();
            PrintWriter out = new PrintWriter(messages, true);
            String[] args = Files.readAllLines(Path.of(folder, "javac.args")).toArray(String[]::new);
            if (javac.run(out, out, args) != 0) Files.writeString(Path.of(folder, "javac.errors"), messages.toString());
        }
    }
}
