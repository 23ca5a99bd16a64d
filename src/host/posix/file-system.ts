// The system calls that take a path or one of the process's descriptors. A failure throws what `systemErrorOf` knows.

/** Text, which is UTF-8 to the kernel, or bytes that need not be text at all. */
export type HostPath = string | Buffer;

/** The flags of `open`. No system has these numbers: Linux's O_APPEND, for one, is Darwin's O_TRUNC. */
export enum Open {
  readOnly = 0,
  writeOnly = 1 << 0,
  readWrite = 1 << 1,
  append = 1 << 2,
  create = 1 << 3,
  exclusive = 1 << 4,
  truncate = 1 << 5,
  sync = 1 << 6,
  dataSync = 1 << 7,
  noFollow = 1 << 8,
  direct = 1 << 9,
}

/** POSIX's name for each flag, which is all that a class library and a host have in common. */
export const OPEN_FLAG_NAMES = [
  [Open.writeOnly, "O_WRONLY"],
  [Open.readWrite, "O_RDWR"],
  [Open.append, "O_APPEND"],
  [Open.create, "O_CREAT"],
  [Open.exclusive, "O_EXCL"],
  [Open.truncate, "O_TRUNC"],
  [Open.sync, "O_SYNC"],
  [Open.dataSync, "O_DSYNC"],
  [Open.noFollow, "O_NOFOLLOW"],
  [Open.direct, "O_DIRECT"],
] as const;

/** What is cheap to know of a file. */
export interface FileStatus
  extends Readonly<Record<"mode" | "uid" | "size" | "dev" | "ino" | "rdev" | "mtimeMs", number>> {
  isFile(): boolean;
  isDirectory(): boolean;
  isFIFO(): boolean;
  isSocket(): boolean;
  isCharacterDevice(): boolean;
}

type StatField = "mode" | "nlink" | "uid" | "gid" | "size" | "dev" | "ino" | "rdev";
/** `struct stat`, with its times in nanoseconds since 1970. */
export type ExactStatus = Readonly<Record<StatField | `${"a" | "m" | "c" | "birth"}timeNs`, bigint>>;

/** `struct statfs`. */
type StoreStatus = Readonly<Record<"bsize" | "blocks" | "bfree" | "bavail", bigint>>;

export interface FileSystem {
  readonly nullDevice: string;
  /** Whether `pathAt` works, and with it the calls that are relative to an open folder. */
  readonly hasDescriptorPaths: boolean;
  /** A path that reaches `name` from an open folder, wherever that folder has moved to. */
  pathAt(hostFd: number, name: Uint8Array): Buffer;

  /** Never waits for the other end of a named pipe or a device. A flag that the system lacks fails with ENOTSUP. */
  open(path: HostPath, flags: Open, mode: number): number;
  /** The text of a small file of the system's, with a character for each byte. */
  readSystemFile(path: HostPath): string | undefined;

  /** Undefined on any failure. A missing file is common, and costs no JavaScript exception. */
  statIfAny(path: HostPath): FileStatus | undefined;
  /** In milliseconds since 1970, or undefined on any failure. */
  modifiedTime(path: HostPath): bigint | undefined;
  statusOf(hostFd: number): FileStatus;
  stat(path: HostPath): ExactStatus;
  lstat(path: HostPath): ExactStatus;
  fstat(hostFd: number): ExactStatus;
  statfs(path: HostPath): StoreStatus;
  fstatfs(hostFd: number): StoreStatus;
  exists(path: HostPath): boolean;
  access(path: HostPath, mode: number): void;

  chmod(path: HostPath, mode: number): void;
  fchmod(hostFd: number, mode: number): void;
  chown(path: HostPath, user: number, group: number): void;
  lchown(path: HostPath, user: number, group: number): void;
  fchown(hostFd: number, user: number, group: number): void;

  link(existing: HostPath, path: HostPath): void;
  symlink(target: HostPath, path: HostPath): void;
  readlink(path: HostPath): Buffer;
  realpath(path: HostPath): Buffer;
  /** Resolves the links in as much of an absolute path as exists, and the dots in the rest. */
  canonicalize(path: string): string;
  rename(from: HostPath, to: HostPath): void;
  mkdir(path: HostPath, mode?: number): void;
  rmdir(path: HostPath): void;
  unlink(path: HostPath): void;
  /** Removes a file or an empty folder. */
  remove(path: HostPath): void;
  listNames(path: HostPath): string[];
  listRawNames(path: HostPath): Buffer[];

  /** The names and ids of the users or groups that may own a file. */
  accounts(database: "passwd" | "group"): { name: string; id: number }[];
}
