import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.invoke.MethodHandles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Set;
import java.util.TreeSet;

/**
 * Defines and links each class on standard input ("name base64"), among the classes in the folder args[0]. Prints a
 * line for each: the step that ended it, the error, its message, the classes that verifying it asked the loader for,
 * and those that the loader had been asked for otherwise.
 */
public class Judge extends ClassLoader {
    final Path folder;
    final Set<String> asked = new TreeSet<>(), askedOtherwise = new TreeSet<>();
    boolean isVerifying, hasBrokenNeighbour;
    int depth;

    Judge(Path folder) {
        super(getPlatformClassLoader());
        this.folder = folder;
    }

    @Override protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        (isVerifying && depth == 0 ? asked : askedOtherwise).add(name.replace('.', '/'));
        depth++;
        try {
            return super.loadClass(name, resolve);
        } finally {
            depth--;
        }
    }

    @Override protected Class<?> findClass(String name) throws ClassNotFoundException {
        try {
            byte[] bytes = Files.readAllBytes(folder.resolve(name.replace('.', '/') + ".class"));
            return defineClass(name, bytes, 0, bytes.length);
        } catch (IOException | IllegalArgumentException e) {
            throw new ClassNotFoundException(name);
        } catch (LinkageError e) {
            hasBrokenNeighbour = true;
            throw e;
        }
    }

    /** Looking for a member links a class without initializing it. */
    void link(Class<?> type) throws Throwable {
        if (type == null || type.getClassLoader() != this) return;
        try {
            MethodHandles.privateLookupIn(type, MethodHandles.lookup()).findStaticGetter(type, "no such field", int.class);
        } catch (ReflectiveOperationException e) {
            if (!(e.getCause() instanceof NoSuchFieldError)) throw e.getCause();
        }
    }

    String judge(String name, byte[] bytes) {
        String step = "define", error = "", message = "";
        try {
            Class<?> type = defineClass(name.replace('/', '.'), bytes, 0, bytes.length);
            step = "supertypes";
            link(type.getSuperclass());
            for (Class<?> implemented : type.getInterfaces()) link(implemented);
            step = "verify";
            isVerifying = true;
            link(type);
        } catch (Throwable e) {
            error = e.getClass().getName().replace('.', '/');
            message = String.valueOf(e.getMessage());
        }
        if (hasBrokenNeighbour) step = "supertypes";
        return String.join(" ", step, error, encode(message), encode(String.join(";", asked)), encode(String.join(";", askedOtherwise)));
    }

    static String encode(String text) {
        return Base64.getEncoder().encodeToString(text.getBytes(java.nio.charset.StandardCharsets.UTF_8));
    }

    public static void main(String[] args) throws IOException {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
        for (String line; (line = input.readLine()) != null; ) {
            String[] words = line.split(" ", -1);
            System.out.println(new Judge(Path.of(args[0])).judge(words[0], Base64.getDecoder().decode(words[1])));
        }
    }
}
