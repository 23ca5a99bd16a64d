// `node:fs` as on macOS: Darwin's flags, no /proc or /sys, names that match whatever their case and accents, and FSEvents.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const { basename, dirname } = require("node:path");
const { ERRORS, LOCK_FLAGS, OPEN_FLAGS, failure } = require("./numbers.cjs");

const ACCESS_MODE = 3;
const LINUX_ONLY = /^\/(proc|sys|dev\/(full|shm)|etc\/(mtab|timezone)|usr\/lib\/locale)(\/|$)/;
const TEXTS = {
  "/etc/passwd": "##\n# User Database\n##\nnobody:*:-2:-2:Unprivileged User:/var/empty:/usr/bin/false\n",
  "/etc/group": "##\n# Group Database\n##\nnobody:*:-2:\n",
  "/System/Library/CoreServices/SystemVersion.plist":
    "<dict>\n\t<key>ProductUserVisibleVersion</key>\n\t<string>15</string>\n\t<key>ProductVersion</key>\n\t<string>15.5</string>\n</dict>\n",
};
/** How long FSEvents gathers events, in milliseconds. */
const LATENCY = 50;

function openFileWith(dev, ino) {
  for (const fd of fs.readdirSync("/proc/self/fd")) {
    const status = fs.statSync(`/proc/self/fd/${fd}`, { bigint: true, throwIfNoEntry: false });
    if (status?.dev === BigInt(dev) && status.ino === BigInt(ino)) return `/proc/self/fd/${fd}`;
  }
  throw failure("ENOENT");
}

const folded = (name) => name.normalize("NFC").toLowerCase();

/** The spelling under which Linux has the file that APFS would find. */
function spelling(path) {
  const parent = dirname(path);
  if (parent === path || fs.existsSync(path)) return path;
  const [folder, name] = [spelling(parent), basename(path)];
  const names = fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? fs.readdirSync(folder) : [];
  const found = names.find((other) => folded(other) === folded(name)) ?? name;
  return folder === parent && found === name ? path : `${folder}/${found}`;
}

function linuxPath(path) {
  const text = `${path}`;
  if (typeof path === "number" || text === "") return path;
  if (LINUX_ONLY.test(text)) return "/no-such-folder/file";
  const [, dev, ino] = /^\/\.vol\/(\d+)\/(\d+)$/.exec(text) ?? [];
  if (ino !== undefined) return openFileWith(dev, ino);
  try {
    const found = spelling(text);
    return found === text ? path : found;
  } catch {
    return path;
  }
}

function linuxFlags(flags) {
  if (typeof flags !== "number") return flags;
  const known = Object.values({ ...OPEN_FLAGS, ...LOCK_FLAGS }).reduce((all, bit) => all | bit, ACCESS_MODE);
  if (flags & ~known) throw new Error(`0x${(flags & ~known).toString(16)} is no open flag of Darwin's`);
  const names = Object.keys(OPEN_FLAGS).filter((name) => flags & OPEN_FLAGS[name]);
  return names.reduce((bits, name) => bits | fs.constants[name], flags & ACCESS_MODE);
}

/** The command `flock` locks the open file that it inherits, and the lock stays with that. */
function openSync(path, flags, mode) {
  const fd = fs.openSync(path, linuxFlags(flags), mode);
  const kind = (flags & LOCK_FLAGS.O_EXLOCK && "-x") || (flags & LOCK_FLAGS.O_SHLOCK && "-s");
  if (!kind || spawnSync("flock", ["-n", kind, "0"], { stdio: [fd, "ignore", "inherit"] }).status === 0) return fd;
  fs.closeSync(fd);
  throw failure("EAGAIN");
}

const appends = (fd) =>
  Number.parseInt(/^flags:\s*(\d+)/m.exec(fs.readFileSync(`/proc/self/fdinfo/${fd}`, "latin1"))[1], 8) &
  fs.constants.O_APPEND;

/** A write at a position goes there, even in a file that appends. */
function writeSync(fd, bytes, offset, length, position) {
  if (typeof position !== "number" || !appends(fd)) return fs.writeSync(fd, bytes, offset, length, position);
  const withoutAppend = fs.openSync(`/proc/self/fd/${fd}`, fs.constants.O_WRONLY);
  try {
    return fs.writeSync(withoutAppend, bytes, offset, length, position);
  } finally {
    fs.closeSync(withoutAppend);
  }
}

function unlinkSync(path) {
  if (fs.lstatSync(path).isDirectory()) throw failure("EPERM");
  fs.unlinkSync(path);
}

/** A new name that differs only in case respells the file, and replaces no other. */
const renameSync = (from, to) => fs.renameSync(from, `${linuxPath(to)}` === `${from}` ? to : linuxPath(to));

/** Events come late, once for each name, as "rename", and never for the folder itself. */
function watch(folder, ...rest) {
  const listener = rest.pop();
  const names = new Set();
  const deliver = () => {
    for (const name of names) listener("rename", name);
    names.clear();
  };
  return fs.watch(folder, ...rest, (_, name) => {
    if (name === basename(`${folder}`)) return;
    if (names.size === 0) setTimeout(deliver, LATENCY);
    names.add(name);
  });
}

const asOnDarwin =
  (call) =>
  (path, ...rest) => {
    try {
      return call(linuxPath(path), ...rest);
    } catch (error) {
      throw error.code in ERRORS ? Object.assign(error, { errno: -ERRORS[error.code] }) : error;
    }
  };

const readFileSync = (path, ...rest) => TEXTS[path] ?? fs.readFileSync(path, ...rest);
const own = { openSync, writeSync, unlinkSync, renameSync, readFileSync, watch };
const BY_PATH = "access chmod chown exists lchown link lstat lutimes mkdir readdir readlink rmdir stat statfs utimes";
const calls = [...BY_PATH.split(" ").map((name) => `${name}Sync`), ...Object.keys(own)];

module.exports = {
  ...fs,
  ...Object.fromEntries(calls.map((name) => [name, asOnDarwin(own[name] ?? fs[name])])),
  realpathSync: Object.assign(asOnDarwin(fs.realpathSync), { native: asOnDarwin(fs.realpathSync.native) }),
  constants: { ...fs.constants, ...OPEN_FLAGS, O_DIRECT: undefined, O_NOATIME: undefined },
};
