import java.util.Random;
import java.util.function.LongSupplier;

/** Virtual calls with many receivers: evaluating an expression tree. */
public class VirtualCalls implements LongSupplier {
    private abstract static class Expression {
        abstract int evaluate(int[] variables);
    }

    private static class Constant extends Expression {
        private final int value;

        Constant(int value) { this.value = value; }

        @Override int evaluate(int[] variables) { return value; }
    }

    private static class Variable extends Expression {
        private final int index;

        Variable(int index) { this.index = index; }

        @Override int evaluate(int[] variables) { return variables[index]; }
    }

    private abstract static class Binary extends Expression {
        Expression left, right;

        abstract int apply(int a, int b);

        @Override int evaluate(int[] variables) { return apply(left.evaluate(variables), right.evaluate(variables)); }
    }

    private static class Sum extends Binary {
        @Override int apply(int a, int b) { return a + b; }
    }

    private static class Product extends Binary {
        @Override int apply(int a, int b) { return a * b; }
    }

    private static class Maximum extends Binary {
        @Override int apply(int a, int b) { return Math.max(a, b); }
    }

    private static Expression grow(Random random, int depth) {
        if (depth == 0) return random.nextBoolean() ? new Constant(random.nextInt(9) + 1) : new Variable(random.nextInt(2));
        Binary node = switch (random.nextInt(3)) {
            case 0 -> new Sum();
            case 1 -> new Product();
            default -> new Maximum();
        };
        node.left = grow(random, depth - 1);
        node.right = grow(random, depth - 1);
        return node;
    }

    private final Expression tree = grow(new Random(1), 6);

    @Override
    public long getAsLong() {
        long sum = 0;
        int[] variables = new int[2];
        for (int i = 0; i < 800; i++) {
            variables[i & 1] = i;
            sum = sum * 31 + tree.evaluate(variables);
        }
        return sum;
    }
}
