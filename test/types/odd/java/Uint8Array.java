package odd.java;

/** Names that TypeScript reserves, or that hide others which the declarations need. */
public class Uint8Array {
    public static class string {}

    public int size;
    public int size() { return 1; }
    public byte[] delete(java.util.List<String> function, int in, int var) { return new byte[function.size()]; }
    public Absent lost() { return null; }
}

class Absent {}
