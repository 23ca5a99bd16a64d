/** Two threads each sell one ticket. `sold++` is a read and then a write, so one sale can overwrite the other. */
public class LostUpdate {
  static int sold;

  static class Seller extends Thread {
    @Override
    public void run() {
      sold++;
    }
  }

  public static void main(String[] args) throws InterruptedException {
    Thread first = new Seller(), second = new Seller();
    first.start();
    second.start();
    first.join();
    second.join();
    System.out.print("Tickets sold: ");
    System.out.println(sold);
    if (sold != 2) throw new AssertionError("a sale was lost");
  }
}
