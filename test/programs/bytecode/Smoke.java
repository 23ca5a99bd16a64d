// also: int comp
/** The least that a VM must do, with no reflection and no invokedynamic. */
public class Smoke {
    interface Shape { double area(); }

    static class Square implements Shape {
        final int side;
        Square(int side) { this.side = side; }
        public double area() { return side * side; }
        @Override public String toString() { return "square " + side; }
    }

    static int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

    public static void main(String[] args) {
        System.out.println("fibonacci: " + fibonacci(12));
        long product = 1;
        for (int i = 1; i <= 25; i++) product *= i;
        System.out.println("25! wrapped: " + product);
        Shape[] shapes = {new Square(3), new Square(4), null};
        try {
            for (Shape shape : shapes) System.out.println(shape + ": " + shape.area());
        } catch (NullPointerException e) {
            System.out.println("caught: " + e.getClass().getName());
        } finally {
            synchronized (shapes) {
                System.out.println("locked: " + Thread.holdsLock(shapes));
            }
        }
        System.exit(7);
    }
}
