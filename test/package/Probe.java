import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Locale;
import java.util.logging.Logger;
import javax.crypto.Cipher;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;

/** Uses each kind of data that a class library needs besides its classes. */
public class Probe {
    public static void main(String[] args) throws Exception {
        switch (args[0]) {
            case "name" -> System.out.println(System.getProperty("java.vm.name") + " " + System.getProperty("java.home"));
            case "child" -> {
                String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
                var builder = new ProcessBuilder(java, "-cp", System.getProperty("java.class.path"), "Probe", "name");
                builder.environment().remove("PATH");
                System.exit(builder.inheritIO().start().waitFor());
            }
            default -> data();
        }
    }

    static void data() throws Exception {
        System.out.println(Instant.ofEpochSecond(1_000_000_000).atZone(ZoneId.of("Australia/Lord_Howe")));
        System.out.println(String.format(Locale.GERMANY, "%,.2f", 1234.5));
        System.out.println(Charset.forName("IBM037").encode("A").get());
        System.out.println(Cipher.getMaxAllowedKeyLength("AES"));
        System.out.println(Logger.getLogger("").getHandlers()[0].getClass());
        var trust = TrustManagerFactory.getInstance("PKIX");
        trust.init((KeyStore) null);
        System.out.println(((X509TrustManager) trust.getTrustManagers()[0]).getAcceptedIssuers().length);
        var image = FileSystems.getFileSystem(URI.create("jrt:/"));
        try (var files = Files.list(image.getPath("/modules/java.sql/javax/sql"))) {
            System.out.println(files.count());
        }
        var sql = ModuleLayer.boot().findModule("java.sql").orElseThrow().getDescriptor();
        System.out.println(sql.hashCode() + " " + new java.util.TreeSet<>(sql.requires()));
    }
}
