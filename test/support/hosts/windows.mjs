// Windows, under Wine, with `java.exe` as the oracle.
import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { addKoffi } from "../../../scripts/machine/koffi.mjs";
import { underWine, WINDOWS_RELEASES, windowsJdk, windowsNode, windowsPath } from "../../../scripts/machine/wine.mjs";

const RELAY = fileURLToPath(new URL("relay.cjs", import.meta.url));
/** Seconds for Wine's own start, beyond a program's limit. */
const GRACE = 60;
/** Now and then Wine ends before it has started anything. A program that has started is never run again. */
const ATTEMPTS = 4;
/** What would lead a Windows program to this machine's own Java. */
const UNIX_ONLY = /^(JAVA_HOME|CORTADO_LIBRARY|CORTADO_CACHE|XDG_|NODE_EXTRA_CA_CERTS)/;

/** `words` and `env` have Windows's paths, and `cwd` this machine's. The output has a character for each byte. */
async function start(words, { cwd, env = {}, input, timeoutSeconds }) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "cortado-wine-"));
  try {
    const job = { words, cwd: windowsPath(cwd), env, input, timeout: timeoutSeconds * 1000 };
    const jobFile = path.join(folder, "job.json");
    fs.writeFileSync(jobFile, JSON.stringify(job));
    const [command, ...args] = underWine(windowsNode(), windowsPath(RELAY), windowsPath(folder));
    const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => !UNIX_ONLY.test(name)));
    for (let attempt = 1; ; attempt++) {
      const child = spawn(command, args, { env: inherited, stdio: "ignore", timeout: (timeoutSeconds + GRACE) * 1000 });
      const status = await new Promise((resolve, reject) => child.on("error", reject).on("exit", resolve));
      if (status === 0) break;
      if (attempt === ATTEMPTS || !fs.existsSync(jobFile))
        throw new Error(`Wine could not run ${words[0]}: it ended with ${status}`);
      await setTimeout(1000 * attempt);
    }
    return JSON.parse(fs.readFileSync(path.join(folder, "result.json"), "utf8"));
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

export const windows = {
  name: "windows",
  releases: WINDOWS_RELEASES,
  start,
  path: windowsPath,
  library: (release) => windowsPath(windowsJdk(release)),
  java: (release) => [windowsPath(path.join(windowsJdk(release), "bin/java.exe"))],
  node() {
    addKoffi("win32-x64");
    return [windowsPath(windowsNode())];
  },
};
