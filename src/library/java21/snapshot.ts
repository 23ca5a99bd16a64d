// Where Java 21's library holds what belongs to its process.
import { staticFields } from "../../runtime/library/members.ts";
import type { SnapshotProfile } from "../../runtime/library/profile.ts";
import { snapshot as earlier } from "../java17/snapshot.ts";

const FileStatic = staticFields("java/io/File", { FS: "reference" });

export const snapshot: SnapshotProfile = { ...earlier, ioFileSystem: FileStatic.FS };
