// The JDK's other commands. Each is the launcher with a main class built in.
import type { Environment } from "../../host/surroundings.ts";
import { expandWildcards } from "./class-path.ts";
import { launcherError } from "./launcher-exit.ts";

interface Tool {
  readonly module: string;
  readonly mainClass: string;
  /** The tool takes a class path, and leaves `lib/*` and CLASSPATH to the launcher. */
  readonly takesClassPath?: true;
}

export const TOOLS: Readonly<Record<string, Tool>> = {
  jar: { module: "jdk.jartool", mainClass: "sun.tools.jar.Main" },
  jarsigner: { module: "jdk.jartool", mainClass: "sun.security.tools.jarsigner.Main" },
  javac: { module: "jdk.compiler", mainClass: "com.sun.tools.javac.Main", takesClassPath: true },
  javadoc: { module: "jdk.javadoc", mainClass: "jdk.javadoc.internal.tool.Main", takesClassPath: true },
  javap: { module: "jdk.jdeps", mainClass: "com.sun.tools.javap.Main", takesClassPath: true },
  jdeps: { module: "jdk.jdeps", mainClass: "com.sun.tools.jdeps.Main", takesClassPath: true },
  keytool: { module: "java.base", mainClass: "sun.security.tools.keytool.Main" },
  serialver: { module: "jdk.compiler", mainClass: "sun.tools.serialver.SerialVer", takesClassPath: true },
};

const CLASS_PATH_OPTION = /^(-cp|-classpath|--class-path)$/;

/** The command line that `--tool <name> [args...]` stands for, or undefined if `args` do not start so. */
export function toolArguments(args: string[], env: Environment): string[] | undefined {
  const match = /^--tool(?:=(.*))?$/s.exec(args[0] ?? "");
  if (!match) return undefined;
  const [name = "", ...rest] = match[1] === undefined ? args.slice(1) : [match[1], ...args.slice(1)];
  if (!Object.hasOwn(TOOLS, name)) throw launcherError(`--tool requires one of ${Object.keys(TOOLS).join(", ")}`);
  if (rest.includes("-J")) throw launcherError("-J must not be followed by space.");

  const { module, mainClass, takesClassPath } = TOOLS[name];
  const options = rest.filter((arg) => arg.startsWith("-J")).map((arg) => arg.slice("-J".length));
  let own = rest.filter((arg) => !arg.startsWith("-J"));
  if (takesClassPath) {
    own = own.map((arg, i, all) => expandClassPath(arg, all[i - 1] ?? ""));
    if (env.CLASSPATH !== undefined) options.unshift(`-Denv.class.path=${expandWildcards(env.CLASSPATH)}`);
    // Without this the compiler would take its own class path, which is empty, for the user's.
    options.unshift("-Dapplication.home=");
  }
  // Annotation processors and doclets may use any module.
  if (name === "javac" || name === "javadoc") options.unshift("--add-modules=ALL-DEFAULT");
  return [...options, "-m", `${module}/${mainClass}`, ...own];
}

function expandClassPath(arg: string, previous: string): string {
  if (CLASS_PATH_OPTION.test(previous)) return expandWildcards(arg);
  return arg.replace(/^(--class-path=)(.*)/s, (_, option: string, path: string) => option + expandWildcards(path));
}
