package support;

import java.security.NoSuchAlgorithmException;
import java.security.Provider;
import java.security.Security;

/** What a program has to avoid on Windows, since its oracle runs under Wine. */
public final class Wine {
    public static final boolean IS_HOST = System.getProperty("os.name").startsWith("Windows");
    /** From 21 on, java.exe lists the network interfaces with a function that Wine lacks, and crashes. */
    public static final boolean HAS_INTERFACES = !IS_HOST || Runtime.version().feature() < 21;

    private Wine() {}

    /**
     * Keeps the library from asking for the interfaces by itself: it does so for IPv6's loopback address, and for the seed of
     * the usual `SecureRandom`. This has to come before any use of the network.
     */
    public static void prepare() {
        if (HAS_INTERFACES) return;
        System.setProperty("java.net.preferIPv4Stack", "true");
        Security.insertProviderAt(new OnlyRandom(), 1);
    }

    private static final class OnlyRandom extends Provider {
        OnlyRandom() {
            super("OnlyRandom", "1", "SunMSCAPI's random numbers");
            Service original = Security.getProvider("SunMSCAPI").getService("SecureRandom", "Windows-PRNG");
            putService(new Service(this, original.getType(), original.getAlgorithm(), original.getClassName(), null, null) {
                @Override
                public Object newInstance(Object parameter) throws NoSuchAlgorithmException {
                    return original.newInstance(parameter);
                }
            });
        }
    }
}
