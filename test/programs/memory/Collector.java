// flags: -Xmx64m --add-exports=java.base/jdk.internal.misc=ALL-UNNAMED
// gc-interval: 1009
import static support.Check.*;

import java.util.*;
import jdk.internal.misc.Unsafe;
import support.Check;

/** Objects keep their contents, links, hashes and locks while they are copied, promoted and compacted. */
public class Collector {
    public static void main(String[] args) { Check.run(Collector.class, args); }

    static Object sink;

    static void churn(int megabytes) { for (int i = 0; i < megabytes * 64; i++) sink = new byte[16 << 10]; }

    static class Node implements Cloneable {
        byte tag; Node left; long id; Node right; int[] payload;
        Node(long id) { this.id = id; tag = (byte) id; payload = new int[(int) (id % 9)]; Arrays.fill(payload, (int) id); }
        long sum() { long sum = id + tag; for (int value : payload) sum += value; return sum; }
        Node copy() { try { return (Node) clone(); } catch (CloneNotSupportedException e) { throw new AssertionError(e); } }
    }

    public static void randomGraph() {
        Node[] roots = new Node[2000];
        int seed = 1;
        for (int step = 0; step < 40_000; step++) {
            seed = seed * 1103515245 + 12345;
            int a = (seed >>> 8) % roots.length, b = (seed >>> 19) % roots.length;
            if (roots[a] == null || step % 3 == 0) roots[a] = new Node(step);
            else if (step % 3 == 1) roots[a].left = roots[b];
            else { roots[a].right = new Node(step); roots[a].right.left = roots[a].left; }
            if (step % 500 == 0) churn(1);
            if (step % 15_000 == 0) System.gc();
        }
        for (Node root : roots) for (int hops = 0; root != null && hops < 6; hops++, root = hops % 2 == 0 || root.right == null ? root.left : root.right) add(root.sum());
        total("graph");
    }

    static Node staticRoot;

    /** Each kind of store must tell the collector when an old object comes to hold the only reference to a young one. */
    public static void oldToYoung() {
        Unsafe unsafe = Unsafe.getUnsafe();
        long left = unsafe.objectFieldOffset(Node.class, "left");
        Node[] holders = new Node[4], large = new Node[300_000];
        for (int i = 0; i < holders.length; i++) holders[i] = new Node(i);
        System.gc();
        for (int round = 1; round <= 6; round++) {
            int at = round * 40_001;
            holders[0].left = new Node(round);
            unsafe.putReference(holders[1], left, new Node(round + 10));
            unsafe.compareAndSetReference(holders[2], left, holders[2].left, new Node(round + 20));
            unsafe.getAndSetReference(holders[3], left, new Node(round + 30));
            staticRoot = new Node(round + 40);
            large[at] = new Node(round + 50);
            Node[] young = new Node[600];
            young[0] = new Node(round + 60); young[599] = new Node(round + 70);
            System.arraycopy(young, 0, large, at + 1000, 600);
            System.arraycopy(new Object[] {new Node(round + 80)}, 0, large, at + 3000, 1);
            java.lang.reflect.Array.set(large, at + 4000, new Node(round + 90));
            young = null;
            if (round % 2 == 0) large = round == 4 ? large.clone() : Arrays.copyOf(large, large.length);
            churn(24);
            show("round " + round, holders[0].left.sum(), holders[1].left.sum(), holders[2].left.sum(), holders[3].left.sum(), staticRoot.sum(),
                large[at].sum(), large[at + 1000].sum(), large[at + 1599].sum(), large[at + 3000].sum(), large[at + 4000].sum());
        }
    }

    public static void longChain() {
        Object[] chain = null;
        for (int i = 0; i < 200_000; i++) chain = new Object[] {chain};
        churn(20);
        System.gc();
        int length = 0;
        for (; chain != null; chain = (Object[]) chain[0]) length++;
        show("links", length);
    }

    public static void hashesAndLocks() throws InterruptedException {
        Object[] objects = new Object[600];
        int[] hashes = new int[objects.length];
        for (int i = 0; i < objects.length; i++) {
            objects[i] = i % 3 == 0 ? new Object() : i % 3 == 1 ? new byte[i % 17] : new Node(i);
            synchronized (objects[i - i % 2]) { hashes[i] = objects[i].hashCode(); }
        }
        synchronized (objects[0]) {
            synchronized (objects[1]) {
                objects[1].wait(1);
                churn(30);
                System.gc();
                show("held", Thread.holdsLock(objects[0]), Thread.holdsLock(objects[1]), Thread.holdsLock(objects[2]));
            }
        }
        int unchanged = 0;
        Set<Integer> distinct = new HashSet<>();
        for (int i = 0; i < objects.length; i++) { if (objects[i].hashCode() == hashes[i]) unchanged++; distinct.add(hashes[i]); }
        show("hashes", unchanged, distinct.size() > 590, Thread.holdsLock(objects[0]), Thread.holdsLock(objects[1]));
    }

    public static void freshMemoryIsZero() {
        long dirt = 0;
        for (int i = 0; i < 3000; i++) {
            long[] array = new long[i % 100 == 0 ? 200_000 + i : i];
            if (array.length > 0) dirt |= array[0] | array[array.length / 2] | array[array.length - 1];
            for (int at = 0; at < array.length; at += 1 + array.length / 16) array[at] = -1;
            if (array.length > 0) array[array.length / 2] = array[array.length - 1] = -1;
        }
        show("dirt", dirt);
    }

    static long frames(int depth, Node above) {
        Node mine = above.copy();
        mine.id += depth;
        if (depth == 0) { churn(20); System.gc(); return 0; }
        return pick(new Node(depth), frames(depth - 1, mine), mine) + above.id;
    }

    static long pick(Node onStack, long below, Node local) { return onStack.sum() + below * 3 + local.id; }

    public static void rootsInStacks() throws InterruptedException {
        long[] results = new long[3];
        Thread[] threads = new Thread[results.length];
        for (int i = 0; i < threads.length; i++) {
            int index = i;
            threads[i] = new Thread() { @Override public void run() { results[index] = frames(300 + index, new Node(index)); } };
            threads[i].start();
        }
        for (Thread thread : threads) thread.join();
        show("sums", results);
    }
}
