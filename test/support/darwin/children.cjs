// `node:child_process` as on macOS, with those of the system's commands that the VM runs, in Darwin's formats.
const children = require("node:child_process");
const fs = require("node:fs");
const { resolve } = require("node:path");
const { failure } = require("./numbers.cjs");

const linux = (command, ...args) => children.spawnSync(command, args, { encoding: "utf8", env: { TZ: "UTC" } });
const rows = (path, separator) =>
  fs
    .readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(separator));

/** Darwin counts processor time in minutes and hundredths of a second, and its `comm` is the command's first word. */
function ps(...args) {
  const isCommand = args.includes("comm=");
  const result = linux("/bin/ps", ...args.map((word) => (word === "comm=" ? "args=" : word)));
  const inMinutes = (_, hours, minutes, seconds) => `${60 * hours + Number(minutes)}:${seconds}.00`;
  const stdout = result.stdout.replace(/(\d\d):(\d\d):(\d\d)(?= \w{3} )/g, inMinutes);
  return { ...result, stdout: isCommand ? stdout.replace(/ .*/, "") : stdout };
}

/** This machine's root plays the data volume, under a root that is read-only. */
function mount() {
  const lines = rows("/proc/mounts", " ").map(([device, folder, type, options]) => {
    const details = [type, "local", ...(options.startsWith("ro") ? ["read-only"] : [])].join(", ");
    return `${device} on ${folder === "/" ? "/System/Volumes/Data" : folder} (${details})\n`;
  });
  return `/dev/disk3s1s1 on / (apfs, sealed, local, read-only, journaled)\n${lines.join("")}`;
}

function ifconfig() {
  const lines = fs.readdirSync("/sys/class/net").map((name) => {
    const [flags, mtu, index] = ["flags", "mtu", "ifindex"].map((key) =>
      Number(fs.readFileSync(`/sys/class/net/${name}/${key}`, "utf8")),
    );
    const bits = (flags & 0x1b) | (flags & 0x1000 ? 0x8000 : 0) | 0x40;
    return `${name}: flags=${bits.toString(16)}<UP,RUNNING> mtu ${mtu} index ${index}\n\toptions=400<CHANNEL_IO>\n`;
  });
  return lines.join("");
}

function dscacheutil(_, category, ...filter) {
  const [file, key] = category === "user" ? ["/etc/passwd", "uid"] : ["/etc/group", "gid"];
  return rows(file, ":")
    .filter(([, , id]) => filter.length === 0 || id === filter[2])
    .map(([name, , id]) => `name: ${name}\npassword: *\n${key}: ${id}\n\n`)
    .join("");
}

const COMMANDS = {
  "/bin/ps": ps,
  "/sbin/mount": mount,
  "/sbin/ifconfig": ifconfig,
  "/usr/bin/dscacheutil": dscacheutil,
  "/usr/bin/getconf": () => "/tmp/\n",
  "/usr/sbin/sysctl": () => "total = 2048.00M  used = 1085.25M  free = 962.75M  (encrypted)\n",
};

const imitated = (file, args) =>
  file === process.execPath ? ["-r", resolve(__dirname, "../darwin.cjs"), ...args] : args;

function spawnSync(file, args, options) {
  const result = COMMANDS[file]?.(...args) ?? children.spawnSync(file, imitated(file, args), options);
  return typeof result === "string" ? { status: 0, stdout: result } : result;
}

function isPlainScript(path) {
  try {
    fs.accessSync(path, fs.constants.X_OK);
    return fs.statSync(path).size < 65536 && !/^(#!|.ELF)/.test(fs.readFileSync(path, "latin1"));
  } catch {
    return false;
  }
}

/** `posix_spawn` does not pass a script with no `#!` line to the shell. */
function spawn(file, args, options) {
  if (isPlainScript(resolve(options?.cwd ?? ".", file))) throw failure("ENOEXEC");
  return children.spawn(file, imitated(file, args), options);
}

module.exports = { ...children, spawn, spawnSync };
