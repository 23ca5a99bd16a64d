import java.util.function.IntUnaryOperator;
import java.util.function.LongSupplier;

/** Interface calls: default methods and lambdas, at sites with one receiver class and with several. */
public class InterfaceCalls implements LongSupplier {
    private interface Shape {
        int width();

        int height();

        default int area() { return width() * height(); }
    }

    private record Square(int width) implements Shape {
        @Override public int height() { return width; }
    }

    private record Rectangle(int width, int height) implements Shape {}

    private record Triangle(int width, int height) implements Shape {
        @Override public int area() { return width * height / 2; }
    }

    private final Shape[] shapes = new Shape[120];
    private final IntUnaryOperator[] steps = {n -> n + 3, n -> n ^ n >>> 3, Math::abs, n -> n * shapes.length};
    private final CharSequence weights = "the quick brown fox";

    public InterfaceCalls() {
        for (int i = 0; i < shapes.length; i++) {
            shapes[i] = i % 3 == 0 ? new Square(i) : i % 3 == 1 ? new Rectangle(i, 7) : new Triangle(i, 9);
        }
    }

    @Override
    public long getAsLong() {
        long sum = 0;
        for (int round = 0; round < 150; round++) {
            for (Shape shape : shapes) {
                int value = shape.area() + weights.charAt(round % weights.length());
                for (IntUnaryOperator step : steps) value = step.applyAsInt(value);
                sum += value;
            }
        }
        return sum;
    }
}
