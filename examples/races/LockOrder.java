/** Two transfers lock the same two accounts in opposite orders, so each can end up waiting for the other. */
public class LockOrder {
  static class Account {
    int balance = 100;
  }

  static class Transfer extends Thread {
    final Account from, to;

    Transfer(String name, Account from, Account to) {
      super(name);
      this.from = from;
      this.to = to;
    }

    @Override
    public void run() {
      synchronized (from) {
        synchronized (to) {
          from.balance -= 10;
          to.balance += 10;
        }
      }
    }
  }

  public static void main(String[] args) throws InterruptedException {
    Account checking = new Account(), savings = new Account();
    Thread deposit = new Transfer("deposit", checking, savings);
    Thread withdrawal = new Transfer("withdrawal", savings, checking);
    deposit.start();
    withdrawal.start();
    deposit.join();
    withdrawal.join();
    System.out.println("Both transfers are done.");
  }
}
