// The options of `createJvm` and `run`.
import type { Readable, Writable } from "node:stream";

/** What `createJvm` and `run` have in common. Relative paths start from `cwd`. */
export interface JvmOptions {
  /** JARs and folders of classes. `lib/*` stands for every JAR in `lib`. */
  classpath?: string | readonly string[];
  /** System properties. `file.encoding` is UTF-8 unless it is set here. */
  properties?: Readonly<Record<string, string>>;
  /** The heap's limit: a number of bytes, or text such as "256m" or "2g". */
  maxHeap?: number | string;
  /** More options of the `cortado` command, such as `-ea` or `--add-opens=java.base/java.lang=ALL-UNNAMED`. */
  flags?: readonly string[];
  /**
   * The class library: a release such as 25, the folder of a Java 17, 21 or 25, or "installed" to search for one. The
   * default is the package's 17, or its 25 where the classes need it.
   */
  library?: string | number;
  /** Java's working folder. The default is the process's, as it is now. */
  cwd?: string;
  /** Java's whole environment. The default is a copy of the process's. */
  env?: Readonly<Record<string, string | undefined>>;
  /** `System.in`. The default is the process's own for `createJvm`, and an empty input for `run`. */
  stdin?: string | Uint8Array | Readable;
  /** `System.out`. The default is the process's own for `createJvm`, while `run` captures the text. It is never ended. */
  stdout?: Writable;
  /** `System.err`, as for `stdout`. */
  stderr?: Writable;
  /** Stops the VM at once, whatever it is doing. No shutdown hook runs. */
  signal?: AbortSignal;
}

/** Either `jar`, or `mainClass` with a `classpath`. */
export interface RunOptions extends JvmOptions {
  /** A JAR whose manifest names its main class, as for `java -jar`. */
  jar?: string;
  mainClass?: string;
  /** What `main` receives. */
  args?: readonly string[];
}
