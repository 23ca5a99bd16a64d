// gc-interval: 17
// also: l2 deopt
import static support.Check.*;

import java.lang.ref.*;
import java.util.*;
import java.util.concurrent.*;
import support.Check;

/** Weak, soft and phantom references, cleaners and finalizers. */
public class References {
    public static void main(String[] args) { Check.run(References.class, args); }

    static final long PATIENCE = 20_000;

    public static void weak() throws InterruptedException {
        ReferenceQueue<Object> queue = new ReferenceQueue<>();
        Object kept = new Object();
        Object[] cycle = new Object[1];
        cycle[0] = cycle;
        Reference<Object> toKept = new WeakReference<>(kept, queue), toCycle = new WeakReference<>(cycle, queue), cleared = new WeakReference<>(kept, queue);
        cleared.clear();
        cycle = null;
        System.gc();
        show("after a collection", toKept.get() == kept, toCycle.get(), toCycle.refersTo(null), queue.remove(PATIENCE) == toCycle, queue.poll());
        kept = null;
        System.gc();
        show("an old referent", toKept.get(), queue.remove(PATIENCE) == toKept, toKept.enqueue(), cleared.enqueue());
    }

    public static void softAndPhantom() throws InterruptedException {
        ReferenceQueue<Object> queue = new ReferenceQueue<>();
        Reference<int[]> soft = new SoftReference<>(new int[] {5});
        Reference<Object> weak = new WeakReference<>(soft.get()), phantom = new PhantomReference<>(soft.get(), queue);
        System.gc();
        show("softly reachable", soft.get(), weak.get(), phantom.get(), phantom.refersTo(soft.get()), queue.poll());
        soft.clear();
        System.gc();
        show("unreachable", weak.get(), queue.remove(PATIENCE) == phantom, phantom.refersTo(null));
    }

    static Reference<Object> leftBehind() { Object local = new Object(); return new WeakReference<>(List.of(local, local).get(0)); }

    static boolean slotOutOfScope() {
        Reference<Object> reference;
        { Object scoped = new Object(); reference = new WeakReference<>(scoped); }
        int reusesTheSlot = 1;
        System.gc();
        return reference.get() == null && reusesTheSlot == 1;
    }

    static boolean fenced() {
        Object object = new Object();
        Reference<Object> reference = new WeakReference<>(object);
        System.gc();
        boolean alive = reference.get() != null;
        Reference.reachabilityFence(object);
        return alive;
    }

    public static void staleSlots() {
        for (int i = 0; i < 4; i++) {
            Reference<Object> reference = leftBehind();
            System.gc();
            show("round " + i, reference.get(), slotOutOfScope(), fenced());
        }
    }

    public static void weakMap() throws InterruptedException {
        Map<Object, String> map = new WeakHashMap<>();
        List<Object> kept = new ArrayList<>();
        for (int i = 0; i < 40; i++) { kept.add(new Object()); map.put(kept.get(i), "value"); }
        kept.subList(10, 40).clear();
        System.gc();
        for (int waits = 0; map.size() > 10 && waits < PATIENCE; waits++) Thread.sleep(1);
        show("entries", map.size(), map.keySet().containsAll(kept));
    }

    static final BlockingQueue<Phoenix> FINALIZED = new LinkedBlockingQueue<>();

    static class Phoenix {
        final int[] contents = {1, 2};
        @Override @SuppressWarnings("deprecation") protected void finalize() { FINALIZED.add(this); throw new IllegalStateException("ignored"); }
    }

    public static void finalizers() throws InterruptedException {
        ReferenceQueue<Object> queue = new ReferenceQueue<>();
        Phoenix phoenix = new Phoenix() {};
        Reference<Object> weak = new WeakReference<>(phoenix), phantom = new PhantomReference<>(phoenix, queue);
        phoenix = null;
        System.gc();
        phoenix = FINALIZED.poll(PATIENCE, TimeUnit.MILLISECONDS);
        show("resurrected", phoenix.contents, weak.get(), queue.poll());
        phoenix = null;
        Reference<?> dead = null;
        for (int tries = 0; dead == null && tries < 100; tries++) { System.gc(); dead = queue.remove(50); }
        show("finalized only once", dead == phantom, FINALIZED.size());
    }

    static final BlockingQueue<String> NAMES = new LinkedBlockingQueue<>();

    static int pass(boolean refuses) { if (refuses) throw new IllegalArgumentException(); return 0; }

    /** Its constructor is compiled before any subclass has a finalizer. */
    static class Root { Root(int unused) {} }
    static class Base extends Root {
        Base(boolean before, boolean after) { super(pass(before)); pass(after); }
    }
    static class Resource extends Base implements Cloneable {
        Resource(boolean before, boolean after) { super(before, after); }
        Object copy() throws CloneNotSupportedException { return clone(); }
        @Override @SuppressWarnings("deprecation") protected void finalize() { NAMES.add("resource"); }
    }
    static class Stored implements java.io.Serializable {
        @Override @SuppressWarnings("deprecation") protected void finalize() { NAMES.add("stored"); }
    }

    /** A finalizer may run well after its collection, so this waits for as many as are expected. */
    static void countFinalized(String name, int expected, Callable<Object> make) throws Exception {
        for (int i = 0; i < 50; i++) try { make.call(); } catch (IllegalArgumentException refused) {}
        for (int i = 0; i < 2 || NAMES.size() < expected && i < 500; i++) { System.gc(); Thread.sleep(5); System.runFinalization(); }
        show(name, NAMES.size());
        NAMES.clear();
    }

    /** JLS 12.6.1: an object is finalizable once Object's constructor has completed for it. */
    public static void finalizableOnceConstructed() throws Exception {
        var field = sun.misc.Unsafe.class.getDeclaredField("theUnsafe");
        field.setAccessible(true);
        var unsafe = (sun.misc.Unsafe) field.get(null);
        for (int i = 0; i < 50; i++) new Base(false, false);
        countFinalized("constructed", 50, () -> new Resource(false, false));
        countFinalized("an argument threw", 0, () -> new Resource(pass(true) == 0, false));
        countFinalized("threw before Object's constructor", 0, () -> new Resource(true, false));
        countFinalized("threw after Object's constructor", 50, () -> new Resource(false, true));
        countFinalized("allocated", 0, () -> unsafe.allocateInstance(Resource.class));
        countFinalized("cloned", 50, () -> ((Resource) unsafe.allocateInstance(Resource.class)).copy());
        var reflected = Resource.class.getDeclaredConstructor(boolean.class, boolean.class);
        countFinalized("reflected", 50, () -> reflected.newInstance(false, false));
        var deserializer = sun.reflect.ReflectionFactory.getReflectionFactory().newConstructorForSerialization(Stored.class);
        countFinalized("deserialized", 50, deserializer::newInstance);
    }

    public static void cleaners() throws InterruptedException {
        CountDownLatch cleaned = new CountDownLatch(3);
        Runnable action = new Runnable() { public void run() { cleaned.countDown(); } };
        Cleaner cleaner = Cleaner.create();
        for (int i = 0; i < 3; i++) cleaner.register(new Object(), action);
        System.gc();
        show("cleaned", cleaned.await(PATIENCE, TimeUnit.MILLISECONDS));
    }
}
