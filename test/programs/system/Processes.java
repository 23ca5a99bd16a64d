// also: no-addons
// not-on: windows
// flags: -Djava.util.prefs.userRoot=.
// skip: int comp early spill gc-zero
// gc-interval: 200
import static support.Check.*;

import java.io.*;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.*;
import java.util.*;
import java.util.concurrent.TimeUnit;
import java.util.prefs.Preferences;
import support.Background;
import support.Check;

/** Child processes, and what belongs to the process's user. */
public class Processes {
    public static void main(String[] args) { Check.run(Processes.class, args); }

    static ProcessBuilder shell(String script) { return new ProcessBuilder("sh", "-c", script); }

    static String text(InputStream in) throws IOException { return new String(in.readAllBytes()).replace('\n', '|'); }

    static String outcome(ProcessBuilder builder) throws Exception {
        Process process = builder.start();
        process.getOutputStream().close();
        return text(process.getInputStream()) + " / " + text(process.getErrorStream()) + " / " + process.waitFor();
    }

    public static void commands() throws Throwable {
        show("streams", outcome(shell("echo out; echo err >&2; exit 3")));
        show("arguments", outcome(new ProcessBuilder("printf", "[%s]", "", "a b", "\u00e9\"'")));
        show("its own name", outcome(shell("echo $0")));
        ProcessBuilder bare = new ProcessBuilder("env");
        bare.environment().clear();
        bare.environment().putAll(Map.of("PATH", "/no/where", "EQUATION", "a=b", "EMPTY", ""));
        show("environment", new TreeSet<>(List.of(outcome(bare).split("\\|"))));
        show("inherited environment", outcome(shell("echo $TZ")), System.getenv("TZ"));
        Path script = Files.writeString(Files.createDirectory(Path.of("sub")).resolve("script"), "basename \"$PWD\"");
        ProcessBuilder local = new ProcessBuilder("./script").directory(new File("sub"));
        value("not executable", () -> outcome(local));
        script.toFile().setExecutable(true);
        show("with no interpreter named", outcome(local));
        value("no program", () -> outcome(new ProcessBuilder("no-such-program")));
        value("no name", () -> outcome(new ProcessBuilder("")));
        value("no file", () -> outcome(new ProcessBuilder("./no-such-program")));
        value("no folder", () -> outcome(shell(":").directory(new File("absent"))));
        value("too long", () -> outcome(shell(":" + " ".repeat(200_000))));
    }

    public static void redirects() throws Throwable {
        show("merged", outcome(shell("echo 1; echo 2 >&2; echo 3 >/dev/stdout; echo 4 >/dev/stderr").redirectErrorStream(true)));
        File file = new File("log");
        outcome(shell("echo first").redirectOutput(file));
        outcome(shell("echo second >&2").redirectError(Redirect.appendTo(file)));
        outcome(shell("echo third >&2").redirectErrorStream(true).redirectOutput(Redirect.appendTo(file)));
        show("from the file", outcome(new ProcessBuilder("cat").redirectInput(file)));
        show("discarded", outcome(shell("echo gone").redirectOutput(Redirect.DISCARD)));
        show("inherited", outcome(shell("echo from the child").inheritIO()));
        List<Process> stages = ProcessBuilder.startPipeline(List.of(new ProcessBuilder("cat"), new ProcessBuilder("sort"), shell("tr a-z A-Z")));
        try (OutputStream in = stages.get(0).getOutputStream()) {
            in.write("b\nc\na\n".getBytes());
        }
        show("pipeline", text(stages.get(2).getInputStream()), stages.get(0).waitFor(), stages.get(1).getInputStream().read());
    }

    public static void pipes() throws Throwable {
        Process cat = new ProcessBuilder("cat").start();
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
        show("read after the exit", brief.waitFor(), text(brief.getInputStream()));
        Process deaf = shell("exec <&-; echo; exec sleep 60").start();
        deaf.getInputStream().read();
        attempt("nobody reads", () -> deaf.getOutputStream().write(data));
        Background reading = new Background(() -> deaf.getInputStream().read()).inNative("readBytes");
        deaf.destroy();
        show("destroyed under a reader", reading.result(), deaf.waitFor());
    }

    public static void handles() throws Throwable {
        Process process = shell("sleep 60 & echo $!; wait").start();
        ProcessHandle grandchild = ProcessHandle.of(Long.parseLong(process.inputReader().readLine())).get();
        ProcessHandle self = ProcessHandle.current(), child = process.toHandle();
        show("family", child.parent().get().equals(self), self.children().toList().equals(List.of(child)), self.descendants().count());
        ProcessHandle.Info info = child.info();
        show("info", info.command(), info.arguments().orElse(null), info.user(), info.startInstant().isPresent(), info.totalCpuDuration().isPresent());
        show("running", process.isAlive(), process.waitFor(5, TimeUnit.MILLISECONDS));
        show("interrupted", new Background(process::waitFor).inNative("wait0?|park").interrupt().result());
        show("not a child", grandchild.destroy(), process.onExit().get().exitValue(), grandchild.isAlive());
        show("gone", child.isAlive(), child.destroy(), child.info().command(), ProcessHandle.of(child.pid()));
        show("killed", new ProcessBuilder("sleep", "60").start().destroyForcibly().waitFor());
    }

    public static void user() throws Throwable {
        var system = new com.sun.security.auth.module.UnixSystem();
        show("identity", system.getUsername(), system.getUid(), system.getGid(), system.getGroups());
        Preferences node = Preferences.userRoot().node("test");
        node.putInt("answer", 42);
        node.flush();
        show("preferences", Files.readString(Path.of(".java/.userPrefs/test/prefs.xml")).contains("42"), node.getInt("answer", 0));
        show("lock file", Files.getPosixFilePermissions(Path.of(".java/.userPrefs/.user.lock." + system.getUsername())).size());
    }
}
