// The user's cache folder. All that it holds can be made again, so no failure here is an error: it only costs time.
import {
  accessSync,
  closeSync,
  constants,
  fstatSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { epochMilliseconds } from "./clock.ts";

/** The least recently used files go when the folder holds more than this. */
const FOLDER_LIMIT = 400 * 1024 * 1024;
/** A file ends with the SHA-256 of its name and contents. */
const DIGEST_SIZE = 32;
const SEAL = ".seal";
const CHUNK = 256 * 1024;
const IS_WINDOWS = process.platform === "win32";

/** On Windows an access control list says who may change a folder, and Node shows none. Each function throws if it fails. */
export interface FolderRights {
  isPrivate(path: string): boolean;
  makePrivate(path: string): void;
}

/** An open file whose contents are as they were written. */
export class CachedFile {
  constructor(
    readonly fd: number,
    readonly size: number,
  ) {}

  /** Fills `bytes` from `position` on. */
  readInto<Bytes extends Uint8Array>(bytes: Bytes, position: number): Bytes {
    for (let done = 0; done < bytes.length; ) {
      const count = readSync(this.fd, bytes, done, bytes.length - done, position + done);
      if (count === 0) throw new Error("a file in the cache folder shrank while it was read");
      done += count;
    }
    return bytes;
  }

  read(position: number, length: number): Buffer {
    return this.readInto(Buffer.allocUnsafeSlow(length), position);
  }

  close(): void {
    closeSync(this.fd);
  }
}

/**
 * The folder's files are run as code, so one is used only if nobody but the user can have written it, and only if it matches its
 * digest. Hashing on every start would cost more than the cache saves. So a file that has passed gets a seal, which
 * records its inode and change time, and is hashed again when those differ.
 */
export class CacheFolder {
  /** `rights` are those of a folder on Windows that lies outside the user's profile. */
  private constructor(
    readonly path: string,
    private readonly rights: FolderRights | undefined,
  ) {}

  /**
   * None if there is no place for it, or if others may write to it. It need not exist yet. On Windows, a caller that cannot
   * ask for `rights` gets the usual folder in place of one outside the user's profile.
   */
  static find(env: NodeJS.ProcessEnv = process.env, rights?: FolderRights): CacheFolder | undefined {
    const wish = env.CORTADO_CACHE ?? defaultPath(env);
    const isExposed = IS_WINDOWS && !!wish && !isInProfile(wish, env);
    const path = isExposed && rights === undefined ? defaultPath({ LOCALAPPDATA: env.LOCALAPPDATA }) : wish;
    if (!path) return undefined;
    const folder = new CacheFolder(path, isExposed ? rights : undefined);
    const stats = attempt(() => statSync(path, { throwIfNoEntry: false }));
    return stats === undefined || folder.isOwn(stats) ? folder : undefined;
  }

  /** Undefined if the file is missing, someone else's, truncated or altered. */
  open(name: string): CachedFile | undefined {
    const path = `${this.path}/${name}`;
    const fd = attempt(() => openSync(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK));
    if (fd === undefined) return undefined;
    const stats = fstatSync(fd);
    const file = new CachedFile(fd, stats.size - DIGEST_SIZE);
    const stamp = fileStamp(stats);
    if (isPrivate(stats) && stats.isFile() && file.size >= 0) {
      if (attempt(() => readFileSync(path + SEAL, "utf8")) === stamp) return file;
      const isSettled = hasSettled(stats);
      if (attempt(() => matchesDigest(name, file))) {
        if (isSettled && this.prepare()) this.replace(name + SEAL, [Buffer.from(stamp)]);
        return file;
      }
    }
    file.close();
    return undefined;
  }

  /** The result is a part of `room`, if it fits there. */
  read(name: string, room?: Buffer): Buffer | undefined {
    const file = this.open(name);
    const place = file && room && file.size <= room.length ? room.subarray(0, file.size) : undefined;
    const bytes = file && attempt(() => file.readInto(place ?? Buffer.allocUnsafeSlow(file.size), 0));
    file?.close();
    return bytes;
  }

  /** Makes the folder if need be, and tells whether files can go in it. */
  prepare(): boolean {
    const isReady = attempt(() => {
      // Under `sudo`, a folder made in another user's home would lock that user out of it.
      if (!isOursOrShared(this.path)) return false;
      this.rights?.makePrivate(this.path);
      mkdirSync(this.path, { recursive: true, mode: 0o700 });
      accessSync(this.path, constants.W_OK);
      const stats = statSync(this.path);
      return this.isOwn(stats) && (IS_WINDOWS || (stats.mode & constants.S_IWUSR) !== 0);
    });
    return isReady === true;
  }

  /** Other processes see the old file or the whole new one. Tells whether it was written. */
  write(name: string, parts: readonly Uint8Array[]): boolean {
    if (!this.prepare()) return false;
    const hash = startDigest(name);
    for (const part of parts) hash.update(part);
    attempt(() => this.prune());
    return this.replace(name, [...parts, hash.digest()]);
  }

  private isOwn(stats: Stats): boolean {
    return this.rights === undefined ? isPrivate(stats) : attempt(() => this.rights?.isPrivate(this.path)) === true;
  }

  private replace(name: string, parts: readonly Uint8Array[]): boolean {
    const draft = join(this.path, `${name}.${process.pid}-${Math.random().toString(36).slice(2)}.draft`);
    try {
      const fd = openSync(draft, "wx", 0o600);
      try {
        for (const part of parts) writeFileSync(fd, part);
      } finally {
        closeSync(fd);
      }
      renameOver(draft, join(this.path, name));
      return true;
    } catch {
      attempt(() => rmSync(draft, { force: true }));
      return false;
    }
  }

  /** The user may have named a folder that holds other things, so only files with names like ours are touched. */
  private prune(): void {
    const files = readdirSync(this.path)
      .filter((name) => /^[a-z]+-[\da-f]{16}(\..*\.draft)?$/.test(name))
      .map((name) => {
        const path = join(this.path, name);
        const { size, atimeMs, mtimeMs } = lstatSync(path);
        return { path, size, used: Math.max(atimeMs, mtimeMs) };
      });
    let total = 0;
    for (const { path, size } of files.sort((a, b) => b.used - a.used)) {
      total += size;
      if (total > FOLDER_LIMIT) for (const each of [path, path + SEAL]) rmSync(each, { force: true });
    }
  }
}

/** A file's name, from its kind and all that its contents depend on. */
export function cacheName(kind: string, key: string): string {
  // Two 32-bit FNV-style hashes, because loading `node:crypto` would be felt at start-up.
  let first = 0x811c9dc5;
  let second = key.length;
  for (let i = 0; i < key.length; i++) {
    const unit = key.charCodeAt(i);
    first = Math.imul(first ^ unit, 0x01000193);
    second = Math.imul(second ^ unit, 0x5bd1e995) ^ (second >>> 15);
  }
  return `${kind}-${hex(first)}${hex(second)}`;
}

/** The result gives a digest in base 64. */
export function openSha256(): (contents: Uint8Array) => string {
  const { createHash, hash }: typeof import("node:crypto") = require("node:crypto");
  // The quicker of the two came with Node 20.12.
  return (contents) => hash?.("sha256", contents, "base64") ?? createHash("sha256").update(contents).digest("base64");
}

const hex = (word: number): string => (word >>> 0).toString(16).padStart(8, "0");

function defaultPath({ XDG_CACHE_HOME, HOME, LOCALAPPDATA }: NodeJS.ProcessEnv): string | undefined {
  const inHome = HOME && `${HOME}/${process.platform === "darwin" ? "Library/Caches" : ".cache"}`;
  const parent = [XDG_CACHE_HOME, LOCALAPPDATA, inHome].find((path) => path && isAbsolute(path));
  return parent && `${parent}/cortado`;
}

/** Windows replaces no file that a process has open, but lets it be moved away and deleted. */
function renameOver(draft: string, path: string): void {
  try {
    renameSync(draft, path);
  } catch (error) {
    if (!IS_WINDOWS) throw error;
    const old = `${draft}.draft`;
    renameSync(path, old);
    attempt(() => rmSync(old));
    renameSync(draft, path);
  }
}

/** Windows keeps this part of a profile to its user. */
const isInProfile = (path: string, { LOCALAPPDATA }: NodeJS.ProcessEnv): boolean =>
  !!LOCALAPPDATA && resolve(path).toLowerCase().startsWith(`${LOCALAPPDATA.toLowerCase()}\\`);

/** Windows has no such owners and modes; there a file inherits its folder's rights. */
const isPrivate = ({ uid, mode }: Stats): boolean =>
  process.geteuid === undefined || (uid === process.geteuid() && (mode & 0o022) === 0);

function isOursOrShared(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats === undefined) return dirname(path) !== path && isOursOrShared(dirname(path));
  return process.geteuid === undefined || stats.uid === process.geteuid() || (stats.mode & 0o022) !== 0;
}

/** Tells one state of a file from any other. npm gives every file the same modification time, but nothing can set a change time. */
export const fileStamp = ({ dev, ino, size, mtimeMs, ctimeMs }: Stats): string =>
  `${dev} ${ino} ${size} ${mtimeMs} ${ctimeMs}`;

/** Whether any later change would get another change time, given how coarse the file system's clock may be. */
export const hasSettled = ({ ctimeMs }: Stats): boolean =>
  epochMilliseconds() - ctimeMs > (ctimeMs % 1000 === 0 ? 2000 : 15);

const startDigest = (name: string): import("node:crypto").Hash =>
  (require("node:crypto") as typeof import("node:crypto")).createHash("sha256").update(name);

function matchesDigest(name: string, file: CachedFile): boolean {
  const hash = startDigest(name);
  const chunk = Buffer.allocUnsafeSlow(CHUNK);
  for (let at = 0; at < file.size; at += CHUNK) hash.update(file.readInto(chunk.subarray(0, file.size - at), at));
  return hash.digest().equals(file.read(file.size, DIGEST_SIZE));
}

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
