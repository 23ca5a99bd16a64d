// A folder that works as JAVA_HOME: a class library, and a `bin` whose commands are Cortado.

import {
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join, resolve } from "node:path";
import { VmError } from "../failure.ts";
import { CacheFolder, cacheName } from "./cache.ts";
import { OWN_PLATFORM } from "./carried.ts";
import { copyTree } from "./copy-tree.ts";
import {
  isStandIn,
  launcherScript,
  libraryPlatform,
  libraryVersion,
  releaseProperty,
  STAND_IN_CHOICE,
  STAND_IN_MARK,
} from "./library.ts";

export interface Commands {
  /** The module of each of the JDK's commands, by the command's name. */
  readonly tools: Readonly<Record<string, { readonly module: string }>>;
  /** A program for Windows that has Node run `script`, whose path starts from the program's folder. */
  windowsStarter(script: string): Uint8Array;
}

/** Writes `java`, and the tools that the library has. `launcher` is absolute, or relative to `bin`. */
export function writeCommands(home: string, launcher: string, { tools, windowsStarter }: Commands): void {
  const isForWindows = libraryPlatform(home) === "windows";
  const modules = releaseProperty(home, "MODULES")?.split(" ") ?? [];
  const present = Object.keys(tools).filter((name) => modules.includes(tools[name].module));
  mkdirSync(join(home, "bin"));
  // A script without an extension is otherwise taken for whatever the package around it says.
  writeFileSync(join(home, STAND_IN_MARK), '{ "type": "commonjs" }\n');
  for (const name of ["java", ...present]) {
    const choice = `--library=${STAND_IN_CHOICE}`;
    const prefix = name === "java" ? `"${choice}" + home` : `"--tool=${name}", "-J${choice}" + home`;
    const lines = [
      "#!/usr/bin/env node",
      'const home = require("node:path").dirname(__dirname);',
      `process.argv.splice(2, 0, ${prefix});`,
      `require(${JSON.stringify(launcher)});`,
    ];
    // On Windows a file named just `java` would get in the way of a shell's search for `java.exe`.
    const script = isForWindows ? `${name}.cjs` : name;
    writeFileSync(join(home, "bin", script), `${lines.join("\n")}\n`, { mode: 0o755 });
    if (isForWindows) writeFileSync(join(home, "bin", `${name}.exe`), windowsStarter(script), { mode: 0o755 });
  }
}

/** Windows lets any user make a junction to a folder, where the file system has them, but no symbolic link. */
function linkTo(target: string, path: string): void {
  if (OWN_PLATFORM !== "windows") symlinkSync(target, path);
  else if (statSync(target).isFile() || !madeJunction(target, path)) copyTree(target, path);
}

function madeJunction(target: string, path: string): boolean {
  try {
    symlinkSync(target, path, "junction");
    if (lstatSync(path).isSymbolicLink()) return true;
  } catch {
    // The caller copies the folder.
  }
  rmSync(path, { recursive: true, force: true });
  return false;
}

/** An embedded library is its own stand-in. An installed one gets a folder of links in the user's cache. */
export function standInFor(javaHome: string, env: NodeJS.ProcessEnv, commands: Commands): string {
  if (isStandIn(javaHome)) return javaHome;
  const cache = CacheFolder.find(env);
  if (!cache?.prepare()) throw new VmError("--java-home needs a folder of your own to write to: set CORTADO_CACHE");
  const key = [STAND_IN_CHOICE + javaHome, libraryVersion(javaHome), launcherScript()].join("\0");
  const home = resolve(cache.path, cacheName("java-home", key));
  if (isStandIn(home)) return home;

  let draft: string | undefined;
  try {
    draft = mkdtempSync(`${home}-`);
    for (const name of ["conf", "include", "legal", "lib", "release"]) {
      if (existsSync(join(javaHome, name))) linkTo(join(javaHome, name), join(draft, name));
    }
    writeCommands(draft, launcherScript(), commands);
    // What a cleaner of old files has left.
    if (!isStandIn(home)) rmSync(home, { recursive: true, force: true });
    renameSync(draft, home);
  } catch (error) {
    if (draft !== undefined) rmSync(draft, { recursive: true, force: true });
    // Another process may have been quicker.
    if (!isStandIn(home)) throw new VmError(`Cannot write ${home}: ${(error as Error).message}`);
  }
  return home;
}
