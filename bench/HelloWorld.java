import java.io.FileInputStream;
import java.io.IOException;

/** Given the path of Linux's status file, it also prints that: the file has the process's peak resident memory. */
public class HelloWorld {
    public static void main(String[] args) throws IOException {
        System.out.println("Hello, World!");
        if (args.length == 0) return;
        try (FileInputStream status = new FileInputStream(args[0])) {
            status.transferTo(System.out);
        }
    }
}
