// routine: default
// skip: int comp early spill gc gc-zero
import static support.Check.*;

import java.awt.image.BufferedImage;
import java.io.*;
import java.net.*;
import java.nio.file.*;
import java.rmi.*;
import java.rmi.server.UnicastRemoteObject;
import java.util.prefs.Preferences;
import javax.imageio.ImageIO;
import support.Check;
import support.Wine;

/** The headless modules beyond `java.base` that need something of the VM. */
public class Services {
    static { Wine.prepare(); }

    public static void main(String[] args) { Check.run(Services.class, args); }

    public interface Greeter extends Remote { String greet(String name) throws RemoteException; }

    public static void remoteCalls() throws Throwable {
        System.setProperty("java.rmi.server.hostname", "127.0.0.1");
        Greeter greeter = name -> "Hello, " + name.trim();
        Greeter stub = (Greeter) UnicastRemoteObject.exportObject(greeter, 0, null, port -> new ServerSocket(port, 5, InetAddress.getLoopbackAddress()));
        try {
            value("result", () -> stub.greet("Ada"));
            kind("exception", () -> stub.greet(null));
        } finally {
            UnicastRemoteObject.unexportObject(greeter, true);
        }
    }

    public static void preferences() throws Throwable {
        // Windows keeps preferences in its registry.
        if (java.io.File.separatorChar != '/') return;
        System.setProperty("java.util.prefs.userRoot", ".");
        Preferences node = Preferences.userRoot().node("colours");
        node.put("sky", "blue");
        node.flush();
        show("stored", Files.readString(Path.of(".java/.userPrefs/colours/prefs.xml")).contains("blue"));
    }

    public static void images() throws Throwable {
        System.setProperty("java.awt.headless", "true");
        BufferedImage image = new BufferedImage(8, 8, BufferedImage.TYPE_INT_ARGB);
        image.setRGB(1, 2, 0x80123456);
        ByteArrayOutputStream png = new ByteArrayOutputStream();
        ImageIO.write(image, "png", png);
        show("pixel", Integer.toHexString(ImageIO.read(new ByteArrayInputStream(png.toByteArray())).getRGB(1, 2)));
    }
}
