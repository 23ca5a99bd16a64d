class Locals {
    public static void main(String[] args) {
        int x = 1;
        int y = 2;
        int z = 3;
        int sum = x + y + z;
        System.out.println("sum: " + sum);
    }
}
