// Builds the libraries that the package carries.
import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { EMBEDDED_FOLDER, LibraryError, NEWEST, NEWEST_FOLDER } from "../../host/node/library.ts";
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

const folderOf = (productFolder: string, release: number): string =>
  join(productFolder, release === NEWEST ? NEWEST_FOLDER : EMBEDDED_FOLDER);

export const removeLibrary = (productFolder: string, release: number): void =>
  rmSync(folderOf(productFolder, release), { recursive: true, force: true });

/** Puts the headless modules of the JDK at `home` into the folder of the built code. */
export function embedLibrary(productFolder: string, home: string): { version: string; warning: string | undefined } {
  const library = new Library(home);
  if (!library.graph.has("jdk.compiler")) {
    throw new LibraryError(
      `The package carries the compiler, which ${library.home} lacks. Set JAVA_HOME_${library.release} to a JDK.`,
    );
  }
  const leftOut = LEFT_OUT.split(/\s+/);
  const modules = library.graph.closure(library.graph.names.filter((name) => !leftOut.includes(name)));
  const target = folderOf(productFolder, library.release);
  // `home` may be the very folder that is being replaced.
  const draft = `${target}.draft`;
  rmSync(draft, { recursive: true, force: true });
  const warning = library.link(modules, draft, orderBySimilarity);
  removeLibrary(productFolder, library.release);
  renameSync(draft, target);
  return { version: library.version, warning };
}
