// gc-interval: 19
import static support.Check.*;

import support.Check;

/** Virtual, interface, super and private calls at sites that see one, two and many classes; field layout. */
public class Dispatch {
    public static void main(String[] args) { Check.run(Dispatch.class, args); }

    interface Named { default String name() { return "Named"; } static String name(int n) { return "static"; } }
    interface Titled extends Named { default String name() { return "Titled>" + Named.super.name() + secret(); } private String secret() { return "!"; } }
    interface Aside extends Named {}
    interface Other { default String name() { return "Other"; } }
    static class Plain { public String name() { return "Plain"; } }
    static class ClassWins extends Plain implements Titled {}
    static class Specific implements Aside, Titled, Named {}
    static class Chooses implements Titled, Other { public String name() { return Other.super.name() + "+" + Titled.super.name(); } }
    abstract static class Miranda implements Named { String viaClass() { return name(); } }
    static class Inherits extends Miranda {}
    static class Refines extends Miranda implements Titled {}
    static class CallsSuper extends Refines { public String name() { return "super:" + super.name(); } }

    public static void defaults() {
        for (Named named : new Named[] {new ClassWins(), new Specific(), new Chooses(), new Inherits(), new Refines(), new CallsSuper()}) {
            show(named.getClass().getName(), named.name(), named instanceof Miranda miranda ? miranda.viaClass() : Named.name(0));
        }
    }

    static class A { int x = 1; String early = describe(); private String own() { return "A"; } String describe() { return "A"; } Object covariant() { return "A"; } static String hidden() { return "A"; } }
    static class B extends A { long x = 2; String own() { return "B"; } String describe() { return "B" + x; } String covariant() { return "B"; } static String hidden() { return "B"; } }
    static class C extends B {}
    static class D extends C { String x = "3"; String describe() { return "D" + x + super.describe() + super.x + ((A) this).x; } }

    public static void inheritance() {
        for (A a : new A[] {new A(), new B(), new C(), new D()}) show(a.getClass().getName(), a.x, a.early, a.describe(), a.own(), a.covariant(), a.hidden());
    }

    interface I1 { int one(); } interface I2 { int two(); int twoAgain(); } interface I3 extends I1 { int three(); }
    abstract static class Shape implements I2, I3 { abstract int sides(); public int twoAgain() { return -sides(); } }
    static class S1 extends Shape { int sides() { return 1; } public int one() { return 11; } public int two() { return 12; } public int three() { return 13; } }
    static class S2 extends S1 implements Cloneable, Runnable { int sides() { return 2; } public int two() { return 22; } public void run() {} }
    static final class S3 extends S2 { int sides() { return 3; } public int one() { return 31; } }
    static class S4 extends Shape implements I1 { int sides() { return 4; } public int one() { return 41; } public int two() { return 42; } public int three() { return 43; } }

    static int visit(Shape shape) { return shape.sides() + 3 * ((I1) shape).one() + 5 * ((I2) shape).two() + 7 * ((I2) shape).twoAgain() + 11 * ((I3) shape).three() + ((I3) shape).one(); }

    public static void growingSites() {
        Shape[] shapes = {new S1(), new S2(), new S3(), new S4()};
        for (int kinds = 1; kinds <= shapes.length; kinds++) {
            for (int i = 0; i < 300; i++) add(visit(shapes[i % kinds]));
            total(kinds + " classes");
        }
    }

    static final class Empty { void nothing() {} int constant() { return 1; } private int secret() { return 2; } int field; int getter() { return field; } }

    static int onNull(Empty empty, I1 one, int which) {
        try {
            switch (which) { case 0 -> empty.nothing(); case 1 -> empty.constant(); case 2 -> empty.secret(); case 3 -> empty.getter(); case 4 -> one.one(); default -> empty.getClass(); }
            return 0;
        } catch (NullPointerException e) {
            return e.getStackTrace()[0].getMethodName().length();
        }
    }

    public static void nullReceivers() {
        for (int i = 0; i < 60; i++) add(onNull(new Empty(), new S1(), i % 6));
        for (int i = 0; i < 6; i++) show("call " + i, onNull(null, null, i));
        total("not null");
    }

    static class Packed { byte a = -1; long b = -2; boolean c = true; Object d = "d"; short e = -5; }
    static class MorePacked extends Packed { char f = 'f'; double g = 7; byte h = -8; volatile long i = -9L << 32; float j = 10; Object k = "k"; volatile byte l = 12; }

    public static void layout() {
        for (int n = 0; n < 4; n++) {
            MorePacked p = new MorePacked();
            p.a += n; p.e *= n; p.h ^= n; p.i += n; p.l -= n; p.c = n == 1;
            show("fields", p.a, p.b, p.c, p.d, p.e, p.f, p.g, p.h, p.i, p.j, p.k, p.l);
        }
    }

    public static void objectMethodsOfArrays() {
        Object array = new int[] {1};
        show("array", array.equals(array), array.hashCode() == System.identityHashCode(array), array.toString().startsWith("[I@"), array.getClass());
    }
}
