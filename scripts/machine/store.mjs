// The folder that holds what has been fetched for this machine. Nothing is installed, so no rights are needed.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";

const STORE = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "cortado-tools");
const COMPLETE = ".complete";
const LOCK_RETRY = 500;

/** Something is absent and cannot be fetched. The message is for the user. */
export class Unavailable extends Error {
  name = "Unavailable";
}

/** The path of the first of these programs that is on the PATH. */
export const findProgram = (...names) =>
  names
    .map((name) => (process.platform === "win32" ? `${name}.exe` : name))
    .flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)))
    .find((path) => fs.existsSync(path));

/** Runs a program, and gives its output. */
export function run(command, args, options = {}) {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    encoding: "utf8",
    maxBuffer: 1 << 28,
    ...options,
  });
  if (status === 0) return stdout;
  const lines = (error?.message ?? stderr).trim().split("\n");
  throw new Unavailable(`${command} failed: ${lines.find((line) => /^E: /.test(line)) ?? lines.at(-1)}`);
}

/** The store's folder of that name, if it has been filled. */
export const stored = (name) => (fs.existsSync(join(STORE, name, COMPLETE)) ? join(STORE, name) : undefined);

/** Has `fill` make the folder, once. It works in place, since a fetched program may have to be told its own path. */
export function store(name, what, fill) {
  const folder = join(STORE, name);
  const unlock = lock(`${folder}.lock`);
  try {
    if (stored(name)) return folder;
    console.error(`Fetching ${what} into ${folder}`);
    fs.rmSync(folder, { recursive: true, force: true });
    fs.mkdirSync(folder);
    fill(folder);
    fs.writeFileSync(join(folder, COMPLETE), "");
    return folder;
  } finally {
    if (!stored(name)) fs.rmSync(folder, { recursive: true, force: true });
    unlock();
  }
}

/** The lock is a file that holds its owner's process id, so that the lock of a killed process can be broken. */
function lock(path) {
  for (;;) {
    try {
      fs.mkdirSync(STORE, { recursive: true });
      fs.writeFileSync(path, `${process.pid}`, { flag: "wx" });
      return () => fs.rmSync(path, { force: true });
    } catch (error) {
      if (error.code !== "EEXIST") throw new Unavailable(error.message);
    }
    try {
      const owner = Number(fs.readFileSync(path, "utf8"));
      if (owner > 0) process.kill(owner, 0);
      // The owner writes its id just after it has made the file.
      else if (Date.now() - fs.statSync(path).mtimeMs > 20 * LOCK_RETRY) fs.rmSync(path, { force: true });
    } catch (error) {
      if (error.code === "ESRCH") fs.rmSync(path, { force: true });
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, LOCK_RETRY);
  }
}
