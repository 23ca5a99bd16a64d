import java.io.*;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;

/** The program of standard-input.test.ts. */
public class Input {
    static volatile int lines;

    public static void main(String[] args) throws Exception {
        FileInputStream raw = new FileInputStream(FileDescriptor.in);
        switch (args[0]) {
            case "waiting" -> {
                Thread main = Thread.currentThread();
                new Thread(() -> {
                    while (!main.getStackTrace()[0].getMethodName().equals("readBytes")) Thread.yield();
                    System.out.println("ready");
                }).start();
                byte[] line = new byte[4];
                raw.readNBytes(line, 0, line.length);
                System.out.write(line);
                new ProcessBuilder("cat").inheritIO().start().waitFor();
            }
            case "file" -> System.out.printf("%s %d %d %d %s%n", System.console(), raw.available(),
                raw.getChannel().position(), raw.skip(2), new String(raw.readAllBytes()));
            case "channel" -> {
                SocketChannel channel = (SocketChannel) System.inheritedChannel();
                System.out.println("ready");
                ByteBuffer buffer = ByteBuffer.allocate(4);
                while (buffer.hasRemaining()) channel.read(buffer);
                System.out.println(new String(buffer.array()));
            }
            case "flood" -> {
                Thread writer = new Thread(() -> {
                    for (; lines < 3000; lines++) System.out.println(lines + " ".repeat(1000));
                });
                writer.start();
                for (int seen = -1; seen != lines || seen == 0; Thread.sleep(50)) seen = lines;
                System.err.println("the writer waits: " + writer.isAlive());
            }
            case "ends" -> {
                BufferedReader in = new BufferedReader(new InputStreamReader(System.in));
                System.out.println("ready");
                for (int i = 0; i < 2; i++) System.out.println(in.readLine());
            }
            default -> {
                Console console = System.console();
                console.printf("%s %d %s%n", console.readLine("name: "), console.readPassword("password: ").length, console.readLine("again: "));
            }
        }
    }
}
