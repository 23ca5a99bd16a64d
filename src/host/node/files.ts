// Files by path, through Node's synchronous calls.
import {
  accessSync,
  chmodSync,
  chownSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  lchownSync,
  linkSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmdirSync,
  statfsSync,
  statSync,
  symlinkSync,
  unlinkSync,
} from "node:fs";
import { attempt, SystemError, systemErrorOf } from "../posix/errors.ts";
import { type FileStatus, type FileSystem, type HostPath, OPEN_FLAG_NAMES, type Open } from "../posix/file-system.ts";

const EXACT = { bigint: true } as const;
const NULL_DEVICE = "/dev/null";

/** O_NONBLOCK keeps a named pipe or a device from stopping the whole VM, and means nothing to other files. */
function open(path: HostPath, flags: Open, mode: number): number {
  let hostFlags = constants.O_NONBLOCK;
  for (const [flag, name] of OPEN_FLAG_NAMES) {
    if ((flags & flag) === 0) continue;
    // The program has asked for what the flag promises.
    if (constants[name] === undefined) throw new SystemError("ENOTSUP");
    hostFlags |= constants[name];
  }
  return openSync(path, hostFlags, mode);
}

export const statIfAny = (path: HostPath): FileStatus | undefined =>
  attempt(() => statSync(path, { throwIfNoEntry: false }));

const realpath = (path: HostPath): Buffer => realpathSync.native(path, "buffer");
export const listNames = (path: HostPath): string[] => readdirSync(path);
const listRawNames = (path: HostPath): Buffer[] => readdirSync(path, "buffer");

export const readSystemFile = (path: HostPath): string | undefined => attempt(() => readFileSync(path, "latin1"));

const pathAt = (hostFd: number, name: Uint8Array): Buffer =>
  Buffer.concat(name[0] === 0x2f ? [name] : [Buffer.from(`/proc/self/fd/${hostFd}/`), name]);

/** The descriptors that the process has open, where the system lists them. */
export const descriptorNumbers = (): number[] => attempt(() => readdirSync("/proc/self/fd").map(Number)) ?? [];

/** Closing one of the descriptors 0 to 2 has to reach the other end, and yet keep its number taken. */
export function closeStandardStream(hostFd: number): void {
  closeSync(hostFd);
  openSync(NULL_DEVICE, "r+");
}

function remove(path: HostPath): void {
  (lstatSync(path).isDirectory() ? rmdirSync : unlinkSync)(path);
}

function canonicalize(path: string): string {
  const names = path.split("/");
  for (let count = names.length; ; count--) {
    try {
      const known = realpathSync.native(names.slice(0, count).join("/") || "/");
      if (count === names.length) return known;
      const resolved = known.split("/").filter((name) => name !== "");
      for (const name of names.slice(count)) {
        if (name === "..") resolved.pop();
        else if (name !== "." && name !== "") resolved.push(name);
      }
      return `/${resolved.join("/")}`;
    } catch (caught) {
      const code = systemErrorOf(caught)?.code;
      const isMissing = code === "ENOENT" || code === "ENOTDIR" || code === "EACCES";
      if (count === 0 || (count < names.length && !isMissing)) throw caught;
    }
  }
}

/** The names and ids in /etc/passwd or /etc/group. */
export function accounts(database: "passwd" | "group"): { name: string; id: number }[] {
  return (attempt(() => readFileSync(`/etc/${database}`, "utf8")) ?? "").split("\n").flatMap((line) => {
    const [name, , id] = line.split(":");
    return id === undefined ? [] : [{ name, id: Number(id) }];
  });
}

export const nodeFiles: FileSystem = {
  nullDevice: NULL_DEVICE,
  hasDescriptorPaths: process.platform === "linux",
  pathAt,
  open,
  readSystemFile,
  statIfAny,
  modifiedTime: (path) => attempt(() => statSync(path, { bigint: true, throwIfNoEntry: false }))?.mtimeMs,
  statusOf: fstatSync,
  stat: (path) => statSync(path, EXACT),
  lstat: (path) => lstatSync(path, EXACT),
  fstat: (hostFd) => fstatSync(hostFd, EXACT),
  statfs: (path) => statfsSync(path, EXACT),
  fstatfs: (hostFd) => statfsSync(`/dev/fd/${hostFd}`, EXACT),
  exists: existsSync,
  access: accessSync,
  chmod: chmodSync,
  fchmod: fchmodSync,
  chown: chownSync,
  lchown: lchownSync,
  fchown: fchownSync,
  link: linkSync,
  symlink: symlinkSync,
  readlink: (path) => readlinkSync(path, "buffer"),
  realpath,
  canonicalize,
  rename: renameSync,
  mkdir: mkdirSync,
  rmdir: rmdirSync,
  unlink: unlinkSync,
  remove,
  listNames,
  listRawNames,
  accounts,
};
