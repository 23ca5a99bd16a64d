import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { jdkHome } from "../scripts/machine/jdks.mjs";

// Extra certificates slow Node's own start.
const ENVIRONMENT = { ...process.env, TZ: "UTC", LC_ALL: "C.UTF-8", NODE_EXTRA_CA_CERTS: undefined };
const MEMORY_INTERVAL = 10;

/** From now on `java` and `javac` are that release's, and Cortado runs on its library. */
export function chooseRelease(release) {
  const home = jdkHome(release);
  const PATH = path.join(home, "bin") + path.delimiter + process.env.PATH;
  Object.assign(ENVIRONMENT, { PATH, JAVA_HOME: home, CORTADO_LIBRARY: home });
}

/** A running process's peak resident memory so far, or 0 once it has ended. */
function peakMegabytes(pid) {
  try {
    return fs.readFileSync(`/proc/${pid}/status`, "utf8").match(/VmHWM:\s*(\d+)/)[1] / 1024;
  } catch {
    return 0;
  }
}

/** Runs a command that prepares something, and throws if it fails. */
export function tool(cwd, command, ...args) {
  const { status, error, stderr } = spawnSync(command, args, { cwd, env: ENVIRONMENT, encoding: "utf8" });
  if (status !== 0) throw new Error(`${command} ${args[0]} failed: ${error?.message ?? stderr.trim()}`);
}

/** Runs a VM to its end and times it. Throws unless it exits with status 0. */
export async function timed(vm, args, { cwd, stdin = "", timeout, watchesMemory }) {
  const [command, ...flags] = vm.command;
  const stdout = [];
  const stderr = [];
  const start = performance.now();
  const child = spawn(command, [...flags, ...args], { cwd, env: ENVIRONMENT });
  const timer = setTimeout(() => child.kill("SIGKILL"), timeout * 1000);
  let megabytes = 0;
  const watch = () => {
    megabytes = Math.max(megabytes, peakMegabytes(child.pid));
  };
  const watcher = watchesMemory ? setInterval(watch, MEMORY_INTERVAL) : undefined;
  child.stdout.on("data", (chunk) => stdout.push(chunk));
  child.stderr.on("data", (chunk) => stderr.push(chunk));
  // A program need not read its input.
  child.stdin.on("error", () => {}).end(stdin);
  const exit = await new Promise((resolve) => {
    child.on("error", (error) => resolve(error.code)).on("close", (status, signal) => resolve(status ?? signal));
  });
  const seconds = (performance.now() - start) / 1000;
  clearTimeout(timer);
  clearInterval(watcher);
  if (child.killed) throw new Error(`${vm.name} took more than ${timeout} s`);
  if (exit !== 0)
    throw new Error(
      `${vm.name} ended with ${exit}: ${Buffer.concat(stderr).toString().trim().split("\n")[0].slice(0, 200)}`,
    );
  return { seconds, megabytes, stdout: Buffer.concat(stdout) };
}
