// The natives behind java.io.File on Windows that Java 21 has renamed.
import { fileNatives as earlier } from "../../java17/windows/files.ts";
import { withSuffix } from "../../renaming.ts";
import { WIN_NT_FILE_SYSTEM } from "../../windows/io/win-nt-file-system.ts";

export const fileNatives = [
  withSuffix(
    earlier,
    WIN_NT_FILE_SYSTEM,
    "checkAccess createDirectory createFileExclusively getBooleanAttributes getLastModifiedTime getLength list setLastModifiedTime setPermission setReadOnly",
  ),
];
