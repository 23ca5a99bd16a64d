#!/usr/bin/env node
// On Windows npm writes shims for a package's commands, and only a shell can start those. This script puts java.exe and
// the other programs beside them. It runs as the package installs, and as the command `cortado-java`.
const fs = require("node:fs");
const { delimiter, isAbsolute, join } = require("node:path");
const { bin } = require("./package.json");

/** An install must not fail for want of the programs, since the shims work without them. */
const isInstalling = process.argv.includes("--if-possible");

/** The path by which the shim in `folder` starts this package's `command`, if it does. */
function targetOfShim(folder, command) {
  try {
    const shim = fs.readFileSync(join(folder, `${command}.cmd`), "utf8");
    const [, target] = /"%~?dp0%?\\([^"]+)" +%\*/.exec(shim);
    const isOurs =
      fs.realpathSync.native(join(folder, target)) === fs.realpathSync.native(join(__dirname, bin[command]));
    return isOurs ? target : undefined;
  } catch {
    return undefined;
  }
}

function writeStarters() {
  // A project's .bin, a global prefix, and wherever else the package manager has put the shims.
  const near = [join(__dirname, "../.bin"), join(__dirname, "../..")];
  const folders = [...new Set([...near, ...(process.env.PATH ?? "").split(delimiter)])].filter(isAbsolute);
  const found = folders.filter((folder) => targetOfShim(folder, "java") !== undefined);
  if (found.length === 0)
    throw new Error("this package's java.cmd is not on PATH. Run npx cortado-java in the project");
  const { windowsStarter } = require(require("./launch.cjs").resolve("cortado-starter.cjs", found));
  for (const folder of found) {
    for (const command of Object.keys(bin).filter((name) => bin[name].startsWith("bin/"))) {
      const target = targetOfShim(folder, command);
      if (target !== undefined) writeStarter(join(folder, `${command}.exe`), windowsStarter(target));
    }
    if (!isInstalling) console.log(`Wrote java.exe and the JDK's tools in ${folder}`);
  }
}

function writeStarter(path, bytes) {
  const earlier = fs.existsSync(path) ? fs.readFileSync(path) : undefined;
  // A program that is running cannot be written to.
  if (earlier?.equals(bytes)) return;
  if (earlier && !earlier.includes("Cortado")) throw new Error(`${path} is another package's`);
  fs.writeFileSync(path, bytes, { mode: 0o755 });
}

try {
  if (process.platform === "win32") writeStarters();
  else if (!isInstalling) console.log("Only Windows needs java.exe: there is nothing to write here.");
} catch (error) {
  console.error(`${isInstalling ? "Warning" : "Error"}: cortado-java could not write java.exe: ${error.message}.`);
  process.exitCode = isInstalling ? 0 : 1;
}
