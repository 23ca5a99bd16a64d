// A folder that works as JAVA_HOME: a class library, and a `bin` whose commands are Cortado.

import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { VmError } from "../failure.ts";
import { CacheFolder, cacheName } from "./cache.ts";
import { isStandIn, launcherScript, releaseProperty, STAND_IN_CHOICE, STAND_IN_MARK } from "./library.ts";

/** The module of each of the JDK's commands, by the command's name. */
type Tools = Readonly<Record<string, { readonly module: string }>>;

/** Writes `java`, and the tools that the library has. `launcher` is absolute, or relative to `bin`. */
export function writeCommands(home: string, launcher: string, tools: Tools): void {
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
    writeFileSync(join(home, "bin", name), `${lines.join("\n")}\n`, { mode: 0o755 });
  }
}

/** An embedded library is its own stand-in. An installed one gets a folder of links in the user's cache. */
export function standInFor(javaHome: string, env: NodeJS.ProcessEnv, tools: Tools): string {
  if (isStandIn(javaHome)) return javaHome;
  const cache = CacheFolder.find(env);
  if (!cache?.prepare()) throw new VmError("--java-home needs a folder of your own to write to: set CORTADO_CACHE");
  const home = resolve(cache.path, cacheName("java-home", `${STAND_IN_CHOICE}${javaHome}\0${launcherScript()}`));
  if (isStandIn(home)) return home;

  let draft: string | undefined;
  try {
    draft = mkdtempSync(`${home}-`);
    for (const name of ["conf", "include", "legal", "lib", "release"]) {
      if (existsSync(join(javaHome, name))) symlinkSync(join(javaHome, name), join(draft, name));
    }
    writeCommands(draft, launcherScript(), tools);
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
