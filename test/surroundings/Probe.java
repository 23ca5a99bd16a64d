import java.io.*;
import java.nio.channels.*;
import java.nio.file.*;
import java.util.*;
import sun.misc.Signal;
import sun.misc.SignalHandler;

/** The program of surroundings.test.ts. Each argument is a step. */
public class Probe {
    static void shell(String script, String... args) throws Exception {
        List<String> words = new ArrayList<>(List.of("sh", "-c", script));
        words.addAll(List.of(args));
        new ProcessBuilder(words).inheritIO().start().waitFor();
    }

    static String nameOf(SignalHandler handler) {
        return handler == SignalHandler.SIG_DFL ? "default" : handler == SignalHandler.SIG_IGN ? "ignored" : "handled";
    }

    public static void main(String[] steps) throws Exception {
        for (String step : steps) {
            String[] words = step.split(":");
            try {
                take(words[0], words[words.length - 1]);
            } catch (IllegalArgumentException | IOException refused) {
                System.out.println(refused);
            }
        }
    }

    static void take(String step, String subject) throws Exception {
        switch (step) {
            case "hook" -> Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("hook")));
            case "kill" -> shell("kill -" + subject + " " + ProcessHandle.current().pid());
            case "sleep" -> Thread.sleep(Long.parseLong(subject));
            case "default" -> System.out.println(nameOf(Signal.handle(new Signal(subject), SignalHandler.SIG_DFL)));
            case "ignore" -> System.out.println(nameOf(Signal.handle(new Signal(subject), SignalHandler.SIG_IGN)));
            case "childSignal" -> shell("kill -" + subject + " $$; echo survived");
            case "brokenPipe" -> {
                Pipe pipe = Pipe.open();
                pipe.source().close();
                pipe.sink().write(java.nio.ByteBuffer.allocate(1));
            }
            case "zone" -> System.out.println(TimeZone.getDefault().getID());
            case "childDescriptors" -> shell("ls /proc/$$/fd");
            case "childBytes" -> shell("printf %s \"$0$LATIN\" | od -An -tx1", "\u00e9");
            case "run" -> System.out.println(new ProcessBuilder(subject).inheritIO().start().waitFor());
            case "byte" -> System.out.println((char) new FileInputStream(FileDescriptor.in).read());
            case "skip" -> new FileInputStream(FileDescriptor.in).skip(2);
            case "append" -> {
                Path log = Files.writeString(Path.of("log"), "made\n", StandardOpenOption.CREATE_NEW);
                Files.writeString(log, "by Files\n", StandardOpenOption.APPEND, StandardOpenOption.DSYNC);
                try (FileOutputStream out = new FileOutputStream("log", true)) {
                    out.getChannel().position(0);
                    out.write("by a stream\n".getBytes());
                }
                System.out.print(Files.readString(log, java.nio.charset.StandardCharsets.UTF_8));
                Files.writeString(log, "anew\n");
                System.out.print(Files.readString(log));
            }
            case "time" -> {
                File file = Files.createFile(Path.of("timed")).toFile();
                for (long time : new long[] {1_700_000_000_000L, 1_700_000_000_001L, 1_700_000_000_999L})
                    System.out.println(file.setLastModified(time) + " " + file.lastModified());
            }
            default -> throw new Error(step);
        }
    }
}
