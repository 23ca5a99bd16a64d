import java.util.function.LongSupplier;

/** Floating point on fields: bodies that attract each other. */
public class Gravity implements LongSupplier {
    private static final class Body {
        double x, y, z, vx, vy, vz;
        final double mass;

        Body(int n) {
            x = n * 1.5;
            y = n % 3 - 1;
            z = n % 5 * 0.25;
            vy = 0.1 * n;
            mass = 1.0 / (n + 1);
        }

        void pullTowards(Body other, double time) {
            double dx = other.x - x, dy = other.y - y, dz = other.z - z;
            double squared = dx * dx + dy * dy + dz * dz + 0.01;
            double pull = time * other.mass / (squared * Math.sqrt(squared));
            vx += dx * pull;
            vy += dy * pull;
            vz += dz * pull;
        }

        void move(double time) {
            x += vx * time;
            y += vy * time;
            z += vz * time;
        }
    }

    @Override
    public long getAsLong() {
        Body[] bodies = new Body[10];
        for (int i = 0; i < bodies.length; i++) bodies[i] = new Body(i);
        for (int step = 0; step < 500; step++) {
            for (Body body : bodies) {
                for (Body other : bodies) {
                    if (other != body) body.pullTowards(other, 0.01);
                }
            }
            for (Body body : bodies) body.move(0.01);
        }
        double sum = 0;
        for (Body body : bodies) sum += body.x + body.y + body.z;
        return Double.doubleToLongBits(sum);
    }
}
