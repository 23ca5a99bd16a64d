import { accessSync, constants, statSync } from "node:fs";
import type { Command } from "../posix/children.ts";
import { SystemError, succeeds } from "../posix/errors.ts";
import { statIfAny } from "./files.ts";

/** Finds the program as `execvp` does. A relative result starts from the command's folder. */
export function locate({ program, folder, searchPath = ":/bin:/usr/bin" }: Command): Buffer {
  if (folder !== undefined && !statSync(folder).isDirectory()) throw new SystemError("ENOTDIR");
  if (program.includes("/")) return program;
  const fromHere = (path: Buffer): Buffer =>
    folder === undefined || path.indexOf("/") === 0 ? path : Buffer.concat([folder, Buffer.from("/"), path]);
  let isRefused = false;
  for (const entry of program.length === 0 ? [] : searchPath.split(":")) {
    const path = Buffer.concat([Buffer.from(`${entry || "."}/`), program]);
    const status = statIfAny(fromHere(path));
    if (status?.isFile() && succeeds(() => accessSync(fromHere(path), constants.X_OK))) return path;
    isRefused ||= status !== undefined;
  }
  throw new SystemError(isRefused ? "EACCES" : "ENOENT");
}
