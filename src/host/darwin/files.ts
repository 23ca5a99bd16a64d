// Files on macOS, as far as they differ from what Node shows on any Unix.
import { statfsSync } from "node:fs";
import { nodeFiles } from "../node/files.ts";
import { type FileSystem, Open } from "../posix/file-system.ts";
import { outputOf } from "./commands.ts";

/** Where the library's Linux build looks for the mounted file systems. */
const MOUNT_TABLES = ["/proc/mounts", "/etc/mtab"];
const DATA_VOLUME = "/System/Volumes/Data";

/** A path to an open file, whatever has become of its name. APFS and HFS+ have these, and most other file systems do not. */
export function volumePath(hostFd: number): string {
  const { dev, ino } = nodeFiles.fstat(hostFd);
  return `/.vol/${dev}/${ino}`;
}

const escaped = (column: string): string =>
  column.replace(/[\\ \t]/g, (character) => `\\${character.charCodeAt(0).toString(8).padStart(3, "0")}`);

/** The lines of `mount`, such as "/dev/disk3s1 on / (apfs, local, read-only)", in the form of Linux's table. */
function mountTable(): string {
  const lines = outputOf("/sbin/mount").matchAll(/^(.+?) on (\/.*) \((.+)\)$/gm);
  const mounts = Array.from(lines, ([, device, folder, details]) => {
    const [type, ...options] = details.split(", ");
    return { device, folder, type, options: [options.includes("read-only") ? "ro" : "rw", ...options].join(",") };
  });
  // The root volume is sealed. /Users and the like lie on the data volume, through links that no mount point shows.
  const data = mounts.find(({ folder }) => folder === DATA_VOLUME);
  const text = mounts
    .map((mount) => (data !== undefined && mount.folder === "/" ? { ...data, folder: "/" } : mount))
    .map(({ device, folder, type, options }) => `${[device, folder, type, options].map(escaped).join(" ")} 0 0\n`);
  return Buffer.from(text.join("")).toString("latin1");
}

type Accounts = ReturnType<FileSystem["accounts"]>;

/** The directory is the machine's, and asking it is slow. */
const knownAccounts: { passwd?: Accounts; group?: Accounts } = {};

/** /etc/passwd has only the system's own accounts. A directory on the network may not list the current user either. */
function askDirectory(database: "passwd" | "group"): Accounts {
  const [category, key] = database === "passwd" ? ["user", "uid"] : ["group", "gid"];
  const queries = database === "passwd" ? [[], ["-a", key, `${process.getuid?.()}`]] : [[]];
  return queries
    .flatMap((query) => outputOf("/usr/bin/dscacheutil", "-q", category, ...query).split("\n\n"))
    .flatMap((record) => {
      const [name, id] = ["name", key].map((field) => new RegExp(`^${field}: (.+)`, "m").exec(record)?.[1]);
      // "nobody" is listed as -2.
      return name === undefined || id === undefined ? [] : [{ name, id: Number(id) >>> 0 }];
    });
}

function accounts(database: "passwd" | "group"): Accounts {
  knownAccounts[database] ??= [...askDirectory(database), ...nodeFiles.accounts(database)];
  return knownAccounts[database];
}

export const darwinFiles: FileSystem = {
  ...nodeFiles,
  // There is no O_DIRECT. `java` only asks for the file not to be cached, which no program can tell.
  open: (path, flags, mode) => nodeFiles.open(path, flags & ~Open.direct, mode),
  fstatfs: (hostFd) => statfsSync(volumePath(hostFd), { bigint: true }),
  readSystemFile: (path) => (MOUNT_TABLES.includes(`${path}`) ? mountTable() : nodeFiles.readSystemFile(path)),
  // HFS+ and the Finder keep accents apart from their letters. `java.io` composes them, and either spelling finds the file.
  canonicalize: (path) => nodeFiles.canonicalize(path).normalize("NFC"),
  listNames: (path) => nodeFiles.listNames(path).map((name) => name.normalize("NFC")),
  accounts,
};
