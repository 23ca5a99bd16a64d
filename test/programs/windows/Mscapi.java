// hosts: windows
// flags: --add-exports=java.base/sun.security.tools.keytool=ALL-UNNAMED --add-exports=java.base/sun.security.x509=ALL-UNNAMED
// skip: int comp early spill gc gc-zero no-addons
import static support.Check.*;

import java.security.*;
import java.security.cert.Certificate;
import java.security.interfaces.*;
import java.security.spec.*;
import java.util.*;
import javax.crypto.Cipher;
import sun.security.tools.keytool.CertAndKeyGen;
import sun.security.x509.X500Name;
import support.Check;
import support.Wine;

/** SunMSCAPI, against the providers that are written in Java. The program takes what it adds out of the user's store again. */
public class Mscapi {
    static { Wine.prepare(); }

    static final String MSCAPI = "SunMSCAPI";
    static final byte[] TEXT = "signed and sealed".getBytes();

    public static void main(String[] args) { Check.run(Mscapi.class, args); }

    static KeyStore open(String name) throws Exception {
        KeyStore store = KeyStore.getInstance(name);
        store.load(null, null);
        return store;
    }

    static byte[] sign(String algorithm, String provider, PrivateKey key, byte[] text) throws Exception {
        Signature signature = Signature.getInstance(algorithm, provider);
        signature.initSign(key);
        signature.update(text);
        return signature.sign();
    }

    static boolean verify(String algorithm, String provider, PublicKey key, byte[] text, byte[] claimed) throws Exception {
        Signature signature = Signature.getInstance(algorithm, provider);
        signature.initVerify(key);
        signature.update(text);
        return signature.verify(claimed);
    }

    static byte[] crypt(int mode, String provider, Key key, byte[] input) throws Exception {
        Cipher cipher = Cipher.getInstance("RSA/ECB/PKCS1Padding", provider);
        cipher.init(mode, key);
        return cipher.doFinal(input);
    }

    public static void random() throws Throwable {
        SecureRandom strong = SecureRandom.getInstanceStrong();
        strong.setSeed(TEXT);
        byte[] one = new byte[32];
        strong.nextBytes(one);
        strong.nextBytes(new byte[0]);
        byte[] other = strong.generateSeed(32);
        show("strong", strong.getAlgorithm(), other.length, Arrays.equals(one, other), Arrays.equals(one, new byte[32]));
    }

    public static void roots() throws Throwable {
        for (String name : List.of("Windows-ROOT", "Windows-ROOT-LOCALMACHINE")) {
            KeyStore store = open(name);
            long sum = 0;
            for (String alias : Collections.list(store.aliases())) sum += Arrays.hashCode(store.getCertificate(alias).getEncoded());
            show(name, store.size() > 0, store.size(), sum);
            // Java 17 reads the aliases through the ANSI code page, and garbles some.
            if (Runtime.version().feature() >= 21) show("aliases", new TreeSet<>(Collections.list(store.aliases())).hashCode());
        }
    }

    public static void storedKey() throws Throwable {
        CertAndKeyGen generator = new CertAndKeyGen("RSA", "SHA256withRSA", "SunRsaSign");
        generator.generate(1024);
        Certificate certificate = generator.getSelfCertificate(new X500Name("CN=Test"), 1000);
        PublicKey publicKey = certificate.getPublicKey();
        String alias = "clé " + UUID.randomUUID();
        open("Windows-MY").setKeyEntry(alias, generator.getPrivateKey(), null, new Certificate[] {certificate});
        KeyStore store = open("Windows-MY");
        try {
            PrivateKey key = (PrivateKey) store.getKey(alias, null);
            show("found", store.getCertificate(alias).equals(certificate), key.toString().replaceAll("\\{.*}", "..."));
            for (String algorithm : List.of("MD5withRSA", "SHA1withRSA", "SHA256withRSA", "SHA512withRSA")) {
                byte[] expected = sign(algorithm, "SunRsaSign", generator.getPrivateKey(), TEXT);
                value(algorithm, () -> Arrays.equals(expected, sign(algorithm, MSCAPI, key, TEXT)));
                value("verified", () -> List.of(verify(algorithm, MSCAPI, publicKey, TEXT, expected), verify(algorithm, MSCAPI, publicKey, new byte[1], expected)));
            }
            value("bare", () -> verify("NONEwithRSA", "SunJCE", publicKey, new byte[20], sign("NONEwithRSA", MSCAPI, key, new byte[20])));
            value("decrypted", () -> new String(crypt(Cipher.DECRYPT_MODE, MSCAPI, key, crypt(Cipher.ENCRYPT_MODE, "SunJCE", publicKey, TEXT))));
            value("encrypted", () -> new String(crypt(Cipher.DECRYPT_MODE, "SunJCE", generator.getPrivateKey(), crypt(Cipher.ENCRYPT_MODE, MSCAPI, publicKey, TEXT))));
            attempt("badly padded", () -> crypt(Cipher.DECRYPT_MODE, MSCAPI, key, new byte[128]));
        } finally {
            store.deleteEntry(alias);
        }
        // Wine forgets that the certificate was deleted, but the key is gone.
        show("key after deletion", open("Windows-MY").isKeyEntry(alias));
    }

    public static void generatedKey() throws Throwable {
        KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA", MSCAPI);
        generator.initialize(1024);
        KeyPair pair = generator.generateKeyPair();
        RSAPublicKey own = (RSAPublicKey) pair.getPublic();
        PublicKey plain = KeyFactory.getInstance("RSA").generatePublic(new RSAPublicKeySpec(own.getModulus(), own.getPublicExponent()));
        show("generated", own.getModulus().bitLength(), own.getPublicExponent());
        show("signs", verify("SHA384withRSA", "SunRsaSign", plain, TEXT, sign("SHA384withRSA", MSCAPI, pair.getPrivate(), TEXT)));
    }

    public static void ellipticKey() throws Throwable {
        KeyPairGenerator generator = KeyPairGenerator.getInstance("EC", "SunEC");
        generator.initialize(256);
        KeyPair pair = generator.generateKeyPair();
        byte[] signature = sign("SHA256withECDSA", "SunEC", pair.getPrivate(), TEXT);
        value("verified", () -> verify("SHA256withECDSA", MSCAPI, pair.getPublic(), TEXT, signature));
    }
}
