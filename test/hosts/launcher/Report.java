import java.io.*;
import java.nio.file.*;
import java.util.*;

/** Prints, in ASCII, what the launcher has made of a command line. The property `show` names more properties. */
public class Report {
    static void print(Object value) {
        String.valueOf(value).chars().forEach(c -> System.out.print(c < 127 ? Character.toString(c) : "<" + c + ">"));
        System.out.println();
    }

    public static void main(String[] args) {
        print(Arrays.toString(args));
        for (String name : System.getProperty("show", "java.class.path").split(",")) print(System.getProperty(name));
        System.exit(Integer.getInteger("exit", 0));
    }

    /** Answers a line and a password on the console, and then waits for Ctrl-C. */
    public static class Dialogue {
        public static void main(String[] args) throws Exception {
            PrintStream log = new PrintStream(new FileOutputStream("log"), true, "UTF-8");
            Runtime.getRuntime().addShutdownHook(new Thread(() -> log.println("hook")));
            Console console = System.console();
            log.println(console.charset());
            Thread other = new Thread(() -> {
                try {
                    Thread.sleep(100);
                    log.println("type");
                } catch (InterruptedException e) {
                    throw new AssertionError(e);
                }
            });
            other.start();
            log.println(console.readLine("Name: ") + " " + new String(console.readPassword()));
            log.println("waiting");
            System.in.read();
            Thread.sleep(60_000);
        }
    }

    /** Fills its output, which nobody reads, and waits for input that never comes. Its main thread still ends. */
    public static class Stuck {
        public static void main(String[] args) throws Exception {
            Thread writer = new Thread(() -> System.out.write(new byte[1 << 22], 0, 1 << 22));
            Thread reader = new Thread(() -> new BufferedReader(new InputStreamReader(System.in)).lines().count());
            for (Thread thread : List.of(writer, reader)) {
                thread.setDaemon(true);
                thread.start();
            }
            Thread.sleep(500);
            System.err.print(writer.isAlive() && reader.isAlive());
            System.exit(7);
        }
    }

    public static class Greedy {
        public static void main(String[] args) { print(new long[1 << 24].length); }
    }

    /** Shows an embedded VM's surroundings, as the VM and as its children see them. */
    public static class Embedded {
        public static void main(String[] args) throws Exception {
            System.out.println(args[0] + " " + System.getenv("greeting") + " " + Files.readString(Path.of("note.txt")));
            System.out.println(new ProcessBuilder("tool.bat").inheritIO().start().waitFor());
        }

        public static String ask(String command) throws Exception {
            return new String(Runtime.getRuntime().exec(new String[] {"cmd", "/c", command}).getInputStream().readAllBytes());
        }
    }
}
