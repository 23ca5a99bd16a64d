// Builds the library that the package carries.
import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { EMBEDDED_FOLDER, findInstalledHome, LibraryError } from "../../host/node/library.ts";
import { Library } from "./link.ts";

/** Modules that need a screen, HotSpot itself, or files of the JDK that the package does not have. */
const LEFT_OUT = `
  jdk.accessibility jdk.editpad jdk.jconsole jdk.unsupported.desktop
  jdk.attach jdk.hotspot.agent jdk.internal.jvmstat jdk.jcmd jdk.jdi jdk.jdwp.agent jdk.jstatd jdk.management.agent
  jdk.internal.ed jdk.internal.le jdk.jshell jdk.jfr jdk.management.jfr jdk.incubator.foreign
  jdk.internal.vm.ci jdk.internal.vm.compiler jdk.internal.vm.compiler.management
  jdk.internal.opt jdk.jlink jdk.jpackage`;

/** Puts the headless modules of an installed JDK into the folder of the built code, and gives the JDK's path. */
export function embedLibrary(productFolder: string): string {
  const library = new Library(findInstalledHome());
  if (!library.graph.has("jdk.compiler")) {
    throw new LibraryError(`The package carries the compiler, which ${library.home} lacks. Set JAVA_HOME to a JDK.`);
  }
  const leftOut = LEFT_OUT.split(/\s+/);
  const modules = library.graph.closure(library.graph.names.filter((name) => !leftOut.includes(name)));
  const target = join(productFolder, EMBEDDED_FOLDER);
  // JAVA_HOME may name the very folder that is being replaced.
  const draft = `${target}.draft`;
  rmSync(draft, { recursive: true, force: true });
  library.link(modules, draft);
  rmSync(target, { recursive: true, force: true });
  renameSync(draft, target);
  return library.home;
}
