// routine: default
// flags: --add-exports=java.base/sun.security.tools.keytool=ALL-UNNAMED --add-exports=java.base/sun.security.x509=ALL-UNNAMED
// skip: int comp early spill gc gc-zero
import static support.Check.*;

import com.sun.net.httpserver.*;
import java.io.*;
import java.net.*;
import java.net.http.*;
import java.security.*;
import java.security.cert.Certificate;
import java.util.*;
import java.util.concurrent.*;
import javax.net.ssl.*;
import sun.security.tools.keytool.CertAndKeyGen;
import sun.security.x509.X500Name;
import support.Check;
import support.Wine;

/** The library's HTTP server against its two clients, with and without TLS, on loopback. */
public class Http {
    static {
        Wine.prepare();
        // The server closes a connection that has made no request in 30 seconds, and under emulation a handshake may take longer.
        System.setProperty("sun.net.httpserver.idleInterval", "3600");
    }

    static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    public static void main(String[] args) { Check.run(Http.class, args); }

    static URI serve(String scheme, HttpServer server) {
        server.createContext("/echo", exchange -> {
            byte[] body = exchange.getRequestBody().readAllBytes();
            exchange.sendResponseHeaders(200, 0);
            try (OutputStream out = exchange.getResponseBody()) {
                out.write((exchange.getRequestMethod() + " ").getBytes());
                out.write(body);
            }
        });
        server.start();
        return URI.create(scheme + "://localhost:" + server.getAddress().getPort() + "/echo");
    }

    static void exchange(URI uri, HttpClient client, SSLContext context) throws Exception {
        List<CompletableFuture<HttpResponse<String>>> answers = new ArrayList<>();
        for (String body : List.of("small", "large".repeat(40_000))) {
            HttpRequest request = HttpRequest.newBuilder(uri).POST(HttpRequest.BodyPublishers.ofString(body)).build();
            answers.add(client.sendAsync(request, HttpResponse.BodyHandlers.ofString()));
        }
        for (var answer : answers) show("HttpClient", answer.get().statusCode(), answer.get().body().length(), answer.get().body().hashCode());
        for (URI target : List.of(uri, uri.resolve("/absent"))) {
            HttpURLConnection connection = (HttpURLConnection) target.toURL().openConnection(java.net.Proxy.NO_PROXY);
            if (connection instanceof HttpsURLConnection secure) secure.setSSLSocketFactory(context.getSocketFactory());
            int status = connection.getResponseCode();
            show("HttpURLConnection", status, status == 200 ? new String(connection.getInputStream().readAllBytes()) : "");
        }
    }

    public static void plain() throws Throwable {
        HttpServer server = HttpServer.create(ANY_PORT, 0);
        try {
            exchange(serve("http", server), HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build(), null);
        } finally {
            server.stop(0);
        }
    }

    public static void secure() throws Throwable {
        CertAndKeyGen generator = new CertAndKeyGen("EC", "SHA256withECDSA");
        generator.generate(256);
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, null);
        Certificate[] chain = {generator.getSelfCertificate(new X500Name("CN=localhost"), 3600)};
        store.setKeyEntry("own", generator.getPrivateKey(), new char[0], chain);
        KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
        keys.init(store, new char[0]);
        TrustManagerFactory trust = TrustManagerFactory.getInstance("SunX509");
        trust.init(store);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
        HttpsServer server = HttpsServer.create(ANY_PORT, 0);
        server.setHttpsConfigurator(new HttpsConfigurator(context));
        try {
            exchange(serve("https", server), HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).sslContext(context).build(), context);
        } finally {
            server.stop(0);
        }
    }

    public static void randomness() throws Throwable {
        SecureRandom random = new SecureRandom();
        show("source", random.getAlgorithm(), random.generateSeed(4).length, SecureRandom.getInstanceStrong().getAlgorithm());
        show("fresh", UUID.randomUUID().equals(UUID.randomUUID()));
    }
}
