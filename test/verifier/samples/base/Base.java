package base;

/** A superclass in another package, for the rules about protected members. */
public class Base {
    protected int guarded;
    protected static Object shared;
    public String open;

    public Base() {}

    protected Base(int guarded) { this.guarded = guarded; }

    protected int secret() { return guarded; }

    public int visible() { return 1; }
}
