// This machine.
import { spawn } from "node:child_process";
import path from "node:path";
import { jdkHome, RELEASES } from "../../../scripts/machine/jdks.mjs";

const OUTPUT_LIMIT = 64 << 20;

/** `exit` is the status, a signal's name or "timeout". */
async function start([command, ...args], { cwd, env = {}, input, timeoutSeconds }) {
  const stdio = [input === undefined ? "ignore" : "pipe", "pipe", "pipe"];
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env }, stdio });
  child.stdin?.end(input);
  const result = { stdout: "", stderr: "", exit: undefined };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      if (result[stream].length < OUTPUT_LIMIT) result[stream] += text;
    });
  }
  const timer = setTimeout(() => {
    result.exit = "timeout";
    child.kill("SIGKILL");
    // A process that the program started may still hold the pipes open.
    child.stdout.destroy();
    child.stderr.destroy();
  }, timeoutSeconds * 1000);
  try {
    const exit = await new Promise((resolve, reject) => {
      child.on("error", reject).on("close", (status, signal) => resolve(status ?? signal));
    });
    return { ...result, exit: result.exit ?? exit };
  } finally {
    clearTimeout(timer);
  }
}

/**
 * Every host has these members. `path` spells one of this machine's paths as the host does, and `java` and `node` give
 * the first words of a command for `start`. Where the oracle is another host's `java`, `unlikeOracle` lists the lines that
 * are not compared, as "section: label".
 */
export const here = {
  name: "here",
  releases: RELEASES,
  start,
  path: (own) => own,
  library: jdkHome,
  java: (release) => [path.join(jdkHome(release), "bin/java")],
  node: () => [process.execPath],
};
