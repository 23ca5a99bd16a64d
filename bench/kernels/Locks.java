import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;

/** Uncontended synchronization: monitors, re-entered monitors, a ReentrantLock and an atomic counter. */
public class Locks implements LongSupplier {
    private static final class Account {
        private long balance;

        synchronized void deposit(long amount) { balance += amount; }

        synchronized long balance() { return balance; }

        synchronized void transferTo(Account other, long amount) {
            deposit(-amount);
            other.deposit(amount);
        }
    }

    private final Account[] accounts = new Account[16];
    private final Lock ledger = new ReentrantLock();
    private final AtomicLong transfers = new AtomicLong();

    @Override
    public long getAsLong() {
        for (int i = 0; i < accounts.length; i++) accounts[i] = new Account();
        transfers.set(0);
        long sum = 0;
        for (int i = 0; i < 15_000; i++) {
            accounts[i % 16].transferTo(accounts[i % 13], i);
            transfers.incrementAndGet();
            ledger.lock();
            try {
                sum += accounts[i % 7].balance();
            } finally {
                ledger.unlock();
            }
        }
        return sum + transfers.get();
    }
}
