public class Like {
    public static Like make() { return new Like(); }
    public int one() { return 1; }
}
