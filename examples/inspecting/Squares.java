class Squares {
    static int square(int n) {
        return n * n;
    }

    static long sum(int[] values) {
        long total = 0;
        for (int value : values) total += square(value);
        return total;
    }

    public static void main(String[] args) {
        int[] values = {3, 4, 5};
        long total = 0;
        for (int round = 0; round < 100_000; round++) total += sum(values);
        System.out.println(total);
    }
}
