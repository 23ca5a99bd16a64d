// hosts: windows
// skip: int comp early spill gc-zero
// gc-interval: 200
import static support.Check.*;

import java.io.*;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.*;
import java.util.*;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import sun.misc.Signal;
import support.Background;
import support.Check;

/** Child processes on Windows, and the process's own signals. */
public class Children {
    public static void main(String[] args) { Check.run(Children.class, args); }

    /** Prints its arguments, and copies its input to its output. */
    public static class Cat {
        public static void main(String... args) throws IOException {
            System.err.println(Arrays.toString(args) + System.getProperty("java.vm.name").equals(System.getenv("PARENT_VM")));
            System.in.transferTo(System.out);
            System.exit(1000);
        }
    }

    static ProcessBuilder shell(String script) { return new ProcessBuilder("cmd", "/c", script); }

    /** Waits for a line of input. */
    static ProcessBuilder waiter() { return shell("echo ready& set /p line="); }

    /** The buffer keeps `readAllBytes` from asking for a pipe's length, which Wine refuses. */
    static String text(InputStream in) throws IOException {
        return new String(new BufferedInputStream(in).readAllBytes()).replace("\r\n", "|");
    }

    static String outcome(ProcessBuilder builder) throws Exception {
        Process process = builder.start();
        process.getOutputStream().close();
        return text(process.getInputStream()) + " / " + text(process.getErrorStream()) + " / " + process.waitFor();
    }

    public static void commands() throws Throwable {
        show("streams", outcome(shell("echo out& echo err 1>&2& exit 3")));
        show("negative code", outcome(shell("exit -5")));
        ProcessBuilder bare = shell("echo %equation% %ABSENT%");
        bare.environment().clear();
        bare.environment().put("EQUATION", "a=b");
        show("environment", outcome(bare));
        show("any case", System.getenv("systemroot").equals(System.getenv("SYSTEMROOT")), System.getenv().get("systemroot"));
        Path folder = Files.createDirectory(Path.of("a b\u00e9"));
        Files.writeString(folder.resolve("script.bat"), "@echo %1 %2\r\n@if exist script.bat echo here\r\n");
        show("batch file", outcome(new ProcessBuilder(folder.toAbsolutePath() + "/script.bat", "one", "t w o").directory(folder.toFile())));
        value("no program", () -> outcome(new ProcessBuilder("no-such-program")));
        value("no name", () -> outcome(new ProcessBuilder("")));
        value("no folder", () -> outcome(shell("exit").directory(new File("absent"))));
    }

    public static void redirects() throws Throwable {
        show("merged", outcome(shell("echo one& echo two 1>&2").redirectErrorStream(true)));
        File file = new File("log");
        outcome(shell("echo first").redirectOutput(file));
        outcome(shell("echo second 1>&2").redirectError(Redirect.appendTo(file)));
        show("appended", Files.readAllLines(file.toPath()));
        ProcessBuilder reader = new ProcessBuilder("cmd", "/v:on", "/c", "set /p line=& echo [!line!]");
        show("from the file", outcome(reader.redirectInput(file)));
        value("nowhere to append", () -> outcome(shell("exit").redirectOutput(Redirect.appendTo(new File("absent/log")))));
        show("discarded", outcome(shell("echo gone").redirectOutput(Redirect.DISCARD)));
        show("inherited", outcome(shell("echo from the child").inheritIO()));
        // The reader takes one write for a whole line, and `echo` may make two.
        Files.writeString(Path.of("line"), "piped\r\n");
        List<Process> stages = ProcessBuilder.startPipeline(List.of(shell("type line"), reader.redirectInput(Redirect.PIPE)));
        show("pipeline", text(stages.get(1).getInputStream()), stages.get(0).waitFor(), stages.get(0).getInputStream().read());
    }

    public static void pipes() throws Throwable {
        Files.createFile(Path.of("match.txt"));
        String java = System.getProperty("java.home") + "\\bin\\java";
        ProcessBuilder builder = new ProcessBuilder(java, "-XX:-PrintWarnings", "-cp", System.getProperty("java.class.path"), "Children$Cat", "", "a b\\", "\u00e9", "*.TXT", "\"*.txt\"");
        builder.environment().put("PARENT_VM", System.getProperty("java.vm.name"));
        Process cat = builder.start();
        // Under Wine, Node does not exit before all its output has been read.
        show("arguments", cat.errorReader().readLine());
        cat.outputWriter().append("ping\n").flush();
        show("dialogue", (char) cat.getInputStream().read(), cat.getInputStream().skip(4));
        byte[] data = "0123456789abc".repeat(100_000).getBytes();
        Background writing = new Background(() -> {
            try (OutputStream in = cat.getOutputStream()) {
                in.write(data);
            }
            return "written";
        });
        show("more than a pipe holds", Arrays.equals(cat.getInputStream().readAllBytes(), data), writing.result(), cat.waitFor());
        Process brief = shell("echo kept").start();
        show("read after the exit", brief.waitFor(), brief.getInputStream().available(), text(brief.getInputStream()));
        attempt("nobody reads", () -> brief.getOutputStream().write(data));
        Process silent = waiter().start();
        // Under Wine, a child that is ended while it starts may leave its pipes with a console host that never exits.
        silent.inputReader().readLine();
        Background reading = new Background(() -> silent.getErrorStream().read()).inNative("read0|readBytes");
        silent.destroy();
        show("destroyed under a reader", reading.result(), silent.waitFor());
    }

    public static void handles() throws Throwable {
        Process process = waiter().start();
        process.inputReader().readLine();
        ProcessHandle self = ProcessHandle.current(), child = process.toHandle();
        show("family", child.parent().get().equals(self), self.children().anyMatch(child::equals), ProcessHandle.allProcesses().anyMatch(self::equals));
        ProcessHandle.Info info = child.info();
        show("info", info.command(), info.arguments().isPresent(), info.commandLine(), info.user(), info.startInstant().isPresent(), info.totalCpuDuration().isPresent());
        show("running", process.isAlive(), process.waitFor(5, TimeUnit.MILLISECONDS), process.supportsNormalTermination());
        value("no code yet", process::exitValue);
        show("interrupted", new Background(process::waitFor).inNative("waitFor.*").interrupt().result());
        show("interrupted early", new Background(() -> process.waitFor(1, TimeUnit.DAYS)).interrupt().result());
        var exit = child.onExit();
        show("destroyed", child.destroy(), exit.get().equals(child), process.waitFor());
        show("gone", child.isAlive(), child.info().startInstant().equals(info.startInstant()), ProcessHandle.of(child.pid()), ProcessHandle.of(-1));
    }

    public static void signals() throws Throwable {
        for (String name : "INT ILL FPE SEGV TERM BREAK ABRT HUP KILL".split(" ")) value(name, () -> new Signal(name).getNumber());
        attempt("kept for thread dumps", () -> Signal.handle(new Signal("BREAK"), signal -> {}));
        Semaphore handled = new Semaphore(0);
        Signal.handle(new Signal("TERM"), sun.misc.SignalHandler.SIG_IGN);
        Signal.handle(new Signal("TERM"), signal -> handled.release());
        Signal.raise(new Signal("TERM"));
        show("handled after being ignored", handled.tryAcquire(1, TimeUnit.MINUTES));
    }
}
