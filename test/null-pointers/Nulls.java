import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.List;
import java.util.function.Supplier;

/** Calls each public method with nulls and zeros, and prints where it threw and with what message. */
public class Nulls {
    static Nulls root;
    static Nulls[][] grid = new Nulls[300][300];
    static int[] indexes = {0};
    Nulls next, cycle = this;
    Nulls[] row = new Nulls[2];
    int number;
    long wide;

    static Nulls none(Object o, String[] s, StringBuilder b, int i, List<?> l) { return null; }
    static Nulls[] fresh() { return new Nulls[1]; }
    static int zero() { return 0; }
    Nulls self() { return this; }
    private void hidden(long l, double d) {}

    public void loadInt(int[] a) { number = a[0]; }
    public void loadLong(long[] a) { wide = a[0]; }
    public void loadFloat(float[] a) { float f = a[0]; }
    public void loadDouble(double[] a) { double d = a[0]; }
    public void loadObject(Object[] a) { Object o = a[0]; }
    public void loadBoolean(boolean[] a) { boolean z = a[0]; }
    public void loadChar(char[] a) { number = a[0]; }
    public void loadShort(short[] a) { number = a[0]; }
    public void storeByte(byte[] a) { a[0] = 1; }
    public void storeLong(long[] a) { a[0] = 1; }
    public void storeDouble(double[] a) { a[0] = 1; }
    public void storeObject(Object[] a) { a[0] = this; }
    public void length(long before, int[] a) { number = a.length; }
    public static void staticParameter(double before, int i, Nulls n) { n.number++; }
    public void thrown(Error e) { throw e; }
    public void thrownNull() { throw null; }
    public void lock(Object o) { synchronized (o) {} }
    public void putWide() { next.wide = 1; }
    public void privateCall() { next.hidden(1, 2); }
    public void interfaceCall(List<String> l) { l.add(0, ""); }
    public void objectCall(Object o) { o.equals(this); }
    public void stringCall(String s) { s.contentEquals(new StringBuffer()); }
    public void builderCall(StringBuilder b) { b.append(new char[0], 0, 0); }
    public void arrayClone(String[][] a) { a.clone(); }
    public void unbox(Integer i) { number = i; }
    public void staticField() { root.next = null; }
    public void returned() { none(null, null, null, 0, null).number = 1; }
    public void fieldOfReturned() { self().next.number = 1; }
    public void elementOfReturned() { fresh()[0].number = 1; }
    public void returnedIndex() { row[zero()].number = 1; }
    public void constantIndexes() { grid[100][200].number = 1; }
    public void smallIndex() { grid[5][number].number = 1; }
    public void nestedIndex(int i) { grid[indexes[i]][indexes[indexes[indexes[indexes[indexes[indexes[0]]]]]]].number = 1; }
    public void computedIndex(int i) { row[i + 1].number = 1; }
    public void unknownArray(boolean b) { (b ? row : grid[0])[0].number = 1; }
    public void newArray() { (new Nulls[1])[0].number = 1; }
    public void fieldOfNew() { new Nulls().next.number = 1; }
    public void longChain() { cycle.cycle.cycle.cycle.cycle.cycle.next.number = 1; }
    public void chainOfFive() { cycle.cycle.cycle.next.number = 1; }
    public void deepArray() { Nulls[][][][][][] a = new Nulls[1][1][1][1][1][1]; a[0][0][0][0][0][0].number = 1; }
    public void arrayAtEndOfChain() { cycle.cycle.cycle.cycle.row[0].number = 1; }
    public void conditional(boolean b, Nulls n) { (b ? n : next).number = 1; }
    public void conditionalArgument(boolean b, Nulls n) { n.number = b ? 1 : 2; }
    public void cast(Object o) { ((Nulls) o).number = 1; }
    public void assigned(Nulls n) { (next = n).number = 1; }
    public void overwritten(Nulls n) { n = next; n.number = 1; }
    public void overwrittenOnOnePath(boolean b, Nulls n) { if (b) n = next; n.number = 1; }
    public void overwrittenInFirstArm(boolean b, Nulls n) { if (b) n = next; else number = 0; n.number = 1; }
    public void overwrittenInSecondArm(boolean b, Nulls n) { if (b) number = 0; else n = next; n.number = 1; }
    public void overwrittenLater(Nulls n) { for (;;) n = n.next; }
    public void incremented(int i) { i++; row[i].number = 1; }
    public void local() { Nulls n = null; n.number = 1; }
    public void fifthLocal(int a, int b, int c) { Nulls n = null; n.number = 1; }
    public void inHandler(Nulls n) { n = next; try { throw new Error(); } catch (Error e) { n.number = 1; } }
    public void afterSwitch(int i, Nulls n) { switch (i) { case 0: number = 1; case 1: n = null; case 2: number = 2; } n.number = 1; }
    public void afterLambda(List<Supplier<?>> l) { l.add(() -> 1); }
    public void explicit() { throw new NullPointerException(); }

    public static void main(String[] args) throws Exception {
        Field backtrace = Throwable.class.getDeclaredField("backtrace");
        backtrace.setAccessible(true);
        for (Method method : Nulls.class.getMethods()) {
            if (method.getDeclaringClass() != Nulls.class || method.getName().equals("main")) continue;
            Object[] zeros = new Object[method.getParameterCount()];
            for (int i = 0; i < zeros.length; i++)
                zeros[i] = java.lang.reflect.Array.get(java.lang.reflect.Array.newInstance(method.getParameterTypes()[i], 1), 0);
            try {
                method.invoke(new Nulls(), zeros);
                throw new AssertionError(method + " did not throw");
            } catch (InvocationTargetException e) {
                // No API gives the bci of a throw. HotSpot keeps those of a trace in the upper halves of this array.
                int bci = ((int[]) ((Object[]) backtrace.get(e.getCause()))[1])[0] >>> 16;
                System.out.println(method.getName() + "\t" + bci + "\t" + e.getCause().getMessage());
            }
        }
    }
}
