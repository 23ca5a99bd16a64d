// Builds the libraries that the package carries.
import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { libraryFolder } from "../../host/node/carried.ts";
import { LibraryError, OLDEST } from "../../host/node/library.ts";
import { Library } from "./link.ts";
import { orderBySimilarity } from "./order.ts";

/**
 * Modules that need a screen, HotSpot itself, or files of the JDK that the package does not have. One stays if another
 * requires it, as the compiler requires `jdk.internal.opt` from Java 21 on.
 */
const LEFT_OUT = `
  jdk.accessibility jdk.editpad jdk.jconsole jdk.unsupported.desktop
  jdk.attach jdk.hotspot.agent jdk.internal.jvmstat jdk.jcmd jdk.jdi jdk.jdwp.agent jdk.jstatd jdk.management.agent
  jdk.internal.ed jdk.internal.le jdk.jshell jdk.jfr jdk.management.jfr jdk.incubator.foreign
  jdk.internal.vm.ci jdk.internal.vm.compiler jdk.internal.vm.compiler.management
  jdk.graal.compiler jdk.graal.compiler.management
  jdk.internal.opt jdk.jlink jdk.jpackage`;

/** A vendor's own modules, such as Azul's, serve its VM. */
const OPENJDK_MODULE = /^(java|jdk)\./;

/** Puts the headless modules of the JDK at `home` into `folder`, which has the launcher. */
export function embedLibrary(
  folder: string,
  home: string,
): { target: string; version: string; warning: string | undefined } {
  const library = new Library(home);
  if (!library.graph.has("jdk.compiler")) {
    throw new LibraryError(`The package carries the compiler, which ${library.home} lacks. Use a JDK, and not a JRE.`);
  }
  const leftOut = LEFT_OUT.split(/\s+/);
  const modules = library.graph.closure(
    library.graph.names.filter((name) => OPENJDK_MODULE.test(name) && !leftOut.includes(name)),
  );
  const target = join(
    folder,
    libraryFolder(library.platform, library.release === OLDEST ? undefined : library.release),
  );
  // `home` may be the very folder that is being replaced.
  const draft = `${target}.draft`;
  rmSync(draft, { recursive: true, force: true });
  const warning = library.link(modules, draft, orderBySimilarity);
  rmSync(target, { recursive: true, force: true });
  renameSync(draft, target);
  return { target, version: library.version, warning };
}
