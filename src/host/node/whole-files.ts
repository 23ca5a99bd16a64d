// Whole files, for the VM's own use: what the launcher reads, and what diagnostics and the rehearsal write.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const readFile = (path: string): Buffer => readFileSync(path);

/** `flag` appends, replaces, or insists on a new file. */
export const writeFile = (path: string, content: string | Uint8Array, flag: "a" | "w" | "wx" = "w"): void =>
  writeFileSync(path, content, { flag });

/** A new folder in `parent` that only the user may enter. */
export const makeScratchFolder = (parent: string, prefix: string): string => mkdtempSync(join(parent, prefix));

export const removeTree = (path: string): void => rmSync(path, { recursive: true, force: true });
