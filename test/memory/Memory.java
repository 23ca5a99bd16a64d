import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;

/** The first argument names what to do. Sizes are in MiB. */
public class Memory {
  static Object kept;

  public static void main(String[] args) throws Exception {
    switch (args[0]) {
      case "max" -> System.out.println(Runtime.getRuntime().maxMemory() >> 20);
      case "processors" -> System.out.println(Runtime.getRuntime().availableProcessors() + " " + depth(2000));
      case "fill" -> {
        for (int i = 1; i < args.length; i++) System.out.println(fill(Integer.parseInt(args[i])));
      }
      case "churn" -> churn(Integer.parseInt(args[1]), Integer.parseInt(args[2]));
      case "exhaust" -> {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("hook")));
        for (int i = 1; i < args.length; i++) exhaust(args[i]);
      }
      default -> throw new IllegalArgumentException(args[0]);
    }
    if (Boolean.getBoolean("peak")) {
      String status = Files.readString(Path.of("/proc/self/status"));
      System.out.println(figure(status, "VmHWM") + " " + figure(status, "RssFile"));
    }
  }

  static int depth(int calls) {
    return calls == 0 ? new Throwable().getStackTrace().length : depth(calls - 1);
  }

  static long figure(String status, String name) {
    return Long.parseLong(status.replaceAll("(?s).*" + name + ":\\s+(\\d+).*", "$1")) >> 10;
  }

  /** The share of the largest heap that blocks of this many bytes came to hold. */
  static double fill(int size) {
    long held = 0;
    try {
      for (Object[] chain = null; ; held += size) chain = new Object[] {chain, new byte[size]};
    } catch (OutOfMemoryError expected) {
      return (double) held / Runtime.getRuntime().maxMemory();
    }
  }

  /** Keeps replacing the oldest of its blocks, so that each one dies in the old space. */
  static void churn(int live, int total) {
    byte[][] blocks = new byte[live * 64][];
    for (int i = 0; i < total * 64; i++) blocks[i % blocks.length] = new byte[16 << 10];
    System.out.println("held " + blocks.length / 64);
  }

  static void exhaust(String what) {
    try {
      switch (what) {
        case "heap" -> {
          for (var blocks = new ArrayList<long[]>(); ; ) blocks.add(new long[1 << 16]);
        }
        case "huge" -> kept = new long[1 << 30];
        case "length" -> kept = new byte[Integer.MAX_VALUE];
        case "direct" -> kept = ByteBuffer.allocateDirect(1 << 30);
        default -> throw new OutOfMemoryError(what);
      }
    } catch (OutOfMemoryError error) {
      System.out.println("caught " + (what.equals("direct") ? what : error.getMessage()));
    }
  }

  public static void tooMuch() {
    kept = new long[1 << 30];
  }
}
