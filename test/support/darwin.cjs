// Preloaded with `node -r`, this makes Linux pass for macOS as far as the VM can tell: by its name, the numbers of its open
// flags, and its way with a positioned write to a file that appends. No C library is then in reach, so Node serves for all.
const fs = require("node:fs");
const Module = require("node:module");

/** From Darwin's <sys/fcntl.h>. */
const FLAGS = {
  O_NONBLOCK: 0x4,
  O_APPEND: 0x8,
  O_SYNC: 0x80,
  O_NOFOLLOW: 0x100,
  O_CREAT: 0x200,
  O_TRUNC: 0x400,
  O_EXCL: 0x800,
  O_NOCTTY: 0x20000,
  O_DIRECTORY: 0x100000,
  O_DSYNC: 0x400000,
};
const ACCESS_MODE = 3;

function linuxFlags(flags) {
  if (typeof flags !== "number") return flags;
  const names = Object.keys(FLAGS).filter((name) => flags & FLAGS[name]);
  const unknown = names.reduce((rest, name) => rest & ~FLAGS[name], flags & ~ACCESS_MODE);
  if (unknown !== 0) throw new Error(`0x${unknown.toString(16)} is no open flag of Darwin's`);
  return names.reduce((bits, name) => bits | fs.constants[name], flags & ACCESS_MODE);
}

function writeSync(fd, bytes, offset, length, position) {
  if (typeof position !== "number") return fs.writeSync(fd, bytes, offset, length, position);
  const withoutAppend = fs.openSync(`/proc/self/fd/${fd}`, fs.constants.O_WRONLY);
  try {
    return fs.writeSync(withoutAppend, bytes, offset, length, position);
  } finally {
    fs.closeSync(withoutAppend);
  }
}

const appends = (fd) =>
  Number.parseInt(/^flags:\s*(\d+)/m.exec(fs.readFileSync(`/proc/self/fdinfo/${fd}`, "latin1"))[1], 8) &
  fs.constants.O_APPEND;

const darwin = {
  ...fs,
  constants: { ...fs.constants, ...FLAGS, O_DIRECT: undefined, O_NOATIME: undefined },
  open: (path, flags, ...rest) => fs.open(path, linuxFlags(flags), ...rest),
  openSync: (path, flags, mode) => fs.openSync(path, linuxFlags(flags), mode),
  writeSync: (fd, ...rest) => (appends(fd) ? writeSync : fs.writeSync)(fd, ...rest),
};

const load = Module._load;
Module._load = (request, ...rest) => (request === "node:fs" ? darwin : load(request, ...rest));
Object.defineProperty(process, "platform", { value: "darwin" });
