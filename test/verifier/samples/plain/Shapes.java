package plain;

import base.Base;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;

// Nothing here needs a constant or an instruction that came after Java 1.4, so these classes suit every version.

interface Named {
    int LIMIT = 7;
    String PREFIX = "a\u00e9\u0000\u20ac";

    String name() throws IOException;
}

interface Sized extends Named {
    long size(double scale, int[] parts);
}

class Shapes extends Base implements Sized, Cloneable {
    static final long BIG = 1L << 40;
    static final double HALF = 0.5;
    static final float THIRD = 1 / 3f;
    static int[][] grid = new int[2][3];
    final int sides = 4;
    volatile long \u00e1rea;
    List<String> labels;

    Shapes() { this(1, null); }

    Shapes(int count, Base other) { super(other == null ? count : other.visible()); }

    public String name() { return open; }

    public long size(double scale, int[] parts) { return \u00e1rea += (long) (scale * parts.length); }

    @Deprecated
    protected native void paint(List<? extends Named> names);

    int guard(Shapes shape, Base base, Square square) throws CloneNotSupportedException {
        shape.guarded = square.guarded + base.visible();
        shared = new Base();
        shared = grid.clone();
        shared = shape.clone();
        return shape.secret() + super.secret() + square.secret() + base.hashCode();
    }

    class Corner {
        int angle() { return 360 / sides + guarded; }
    }
}

class Square extends Shapes {
    public int visible() { return super.visible() + secret(); }

    Named anonymous(final int n) {
        return new Named() {
            public String name() { return String.valueOf(n); }
        };
    }
}

class Circle extends Shapes {}

class Failure extends RuntimeException {}

class Joins {
    static Shapes pick(boolean round) { return round ? new Circle() : new Square(); }

    static long named(int n, Square square, Circle circle) throws IOException {
        Named named = n > 0 ? square : circle;
        Base base = circle;
        for (int i = 0; i < n; i++) base = i == 2 ? square : new Base();
        return named.name().length() + base.visible() + ((Sized) named).size(n, null);
    }

    static Object arrays(int n, Square[] squares, Circle[][] circles, int[][] ints) {
        Shapes[] shapes = n > 0 ? squares : circles[0];
        Object[] objects = n > 1 ? ints : circles;
        Named[] names = squares;
        Cloneable cloneable = n > 2 ? ints[0] : squares;
        Serializable serializable = objects;
        objects[0] = new Square[n];
        take(shapes, names, cloneable, serializable);
        return shapes[0].name();
    }

    static void take(Base[] bases, Named[] names, Cloneable cloneable, Serializable serializable) {}

    static Base construct(int n) { return new Shapes(n > 0 ? 1 : 2, n > 1 ? new Square() : null); }
}

class Arithmetic {
    long total;

    double mix(int i, long l, float f, double d) {
        long m = total++ + (l << i) % 100000;
        float g = -f * 2.5f + i;
        double e = d / g - m * 1e10;
        i += 1000;
        return e > g || m < l ? (byte) i : (char) e;
    }

    static long elements(byte[] b, boolean[] z, char[] c, short[] s, long[] l, float[] f, double[] d) {
        b[0]++;
        z[0] = !z[1];
        c[0] = (char) (s[0] = 3);
        d[0] = f[0] = new float[2].length;
        Math.abs(d[1]);
        return l[0] += l[1]--;
    }
}

class Control {
    static int select(int n) {
        switch (n) {
            case 1: n++;
            case 2: break;
            case 3: return 0;
        }
        switch (n) {
            case -100: return 1;
            case 5000: n = 2;
        }
        return n;
    }

    static Object quietly(Named named) {
        try {
            return named.name();
        } catch (Throwable t) {
            return t;
        }
    }

    int attempt(Object lock, Named named) {
        int result = 0;
        try {
            synchronized (lock) {
                String name = named.name();
                if (lock instanceof Square || lock == name) throw new Failure();
                result = name.length();
            }
        } catch (IOException | Failure e) {
            e.printStackTrace();
        } finally {
            result++;
        }
        return result;
    }
}
