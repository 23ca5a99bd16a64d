// The system calls that take a path. Those that Node has as they are keep its arguments.
import {
  closeSync,
  lstatSync,
  openSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmdirSync,
  type Stats,
  statSync,
  unlinkSync,
} from "node:fs";
import { attempt, systemErrorOf } from "./errors.ts";

export {
  accessSync as access,
  type BigIntStats,
  chmodSync as chmod,
  chownSync as chown,
  constants,
  existsSync as exists,
  fchmodSync as fchmod,
  fchownSync as fchown,
  fstatSync as fstat,
  lchownSync as lchown,
  linkSync as link,
  lstatSync as lstat,
  mkdirSync as mkdir,
  readlinkSync as readlink,
  renameSync as rename,
  rmdirSync as rmdir,
  statfsSync as statfs,
  statSync as stat,
  symlinkSync as symlink,
  unlinkSync as unlink,
} from "node:fs";

/** Text, which is UTF-8 to the kernel, or bytes that need not be text at all. */
export type HostPath = string | Buffer;

export const pathOfBytes = (bytes: Uint8Array): Buffer => Buffer.from(bytes);
export const bytesOfText = (text: string): Uint8Array => Buffer.from(text);
export const textOfBytes = (bytes: Uint8Array): string => Buffer.from(bytes).toString();

/** `undefined` on any failure. A missing file is common, and costs no JavaScript exception. */
export const statIfAny = (path: HostPath): Stats | undefined =>
  attempt(() => statSync(path, { throwIfNoEntry: false }));

export const realpath = (path: HostPath): Buffer => realpathSync.native(path, "buffer");
export const listNames = (path: HostPath): string[] => readdirSync(path);
export const listRawNames = (path: HostPath): Buffer[] => readdirSync(path, "buffer");

/** The text of a small file of the system's, with a character for each byte. */
export const readSystemFile = (path: HostPath): string | undefined => attempt(() => readFileSync(path, "latin1"));

/** Whether the calls that are relative to an open folder can be made. */
export const HAS_DESCRIPTOR_PATHS = process.platform === "linux";

/** A path that reaches `name` from an open folder, wherever that has moved to. */
export const pathAt = (hostFd: number, name: Uint8Array): Buffer =>
  Buffer.concat(name[0] === 0x2f ? [name] : [Buffer.from(`/proc/self/fd/${hostFd}/`), name]);

/** The descriptors that the process has open, where the system lists them. */
export const descriptorNumbers = (): number[] => attempt(() => readdirSync("/proc/self/fd").map(Number)) ?? [];

/** Closing one of the descriptors 0 to 2 has to reach the other end, and yet keep its number taken. */
export function closeStandardStream(hostFd: number): void {
  closeSync(hostFd);
  openSync("/dev/null", "r+");
}

/** Removes a file or an empty folder. */
export function remove(path: HostPath): void {
  (lstatSync(path).isDirectory() ? rmdirSync : unlinkSync)(path);
}

/** Resolves the links in as much of an absolute path as exists, and the dots in the rest. */
export function canonicalize(path: string): string {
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
