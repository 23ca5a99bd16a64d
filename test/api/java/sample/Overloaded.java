package sample;

import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.BiFunction;
import java.util.function.Function;

/** Each method names its own parameters. `expected` has javac choose among them. */
public class Overloaded {
  public static String wide(long x) { return "long"; }
  public static String wide(float x) { return "float"; }
  public static String wide(double x) { return "double"; }
  public static String wide(Integer x) { return "Integer"; }
  public static String wide(Object x) { return "Object"; }

  public static String boxed(Number x) { return "Number"; }
  public static String boxed(CharSequence x) { return "CharSequence"; }
  public static String boxed(String x) { return "String"; }
  public static String boxed(char x) { return "char"; }
  public static String boxed(Object x) { return "Object"; }
  public static String boxed(int... x) { return "int..."; }

  public static String rest(Object... x) { return "Object..." + x.length; }
  public static String rest(String first, String... x) { return "String, String..." + x.length; }
  public static String rest(int a, int b) { return "int, int"; }

  public static String task(Runnable x) { return "Runnable"; }
  public static String task(Callable<?> x) { return "Callable"; }
  public static String task(Function<?, ?> x) { return "Function"; }
  public static String task(BiFunction<?, ?, ?> x) { return "BiFunction"; }

  public static String many(int[] x) { return "int[]"; }
  public static String many(double[] x) { return "double[]"; }
  public static String many(String[] x) { return "String[]"; }
  public static String many(List<?> x) { return "List"; }

  public static String tie(int a, long b) { return "int, long"; }
  public static String tie(long a, int b) { return "long, int"; }

  public static String optional(Absent x) { return "Absent"; }
  public static String optional(String x) { return "String"; }

  public static String[] expected() {
    return new String[] {
      wide(1), wide(1L), wide(1.5), wide("a"), wide(true), wide((short) 1), wide(1f), wide((Integer) 1),
      boxed(1), boxed(1.5), boxed("a"), boxed('a'), boxed(new StringBuilder()), boxed(true), boxed(), boxed(1, 2),
      rest(), rest(1, 2), rest(1, 2, 3), rest("a", 1), rest(new String[] {"a", "b"}), rest("a", new String[] {"b"}),
      task(() -> "a".length()), task(x -> x), task((x, y) -> x),
      many(new int[] {1}), many(new double[] {1.5}), many(new String[] {"a"}), many(List.of()),
    };
  }
}

/** The tests delete its class file. */
class Absent {}
