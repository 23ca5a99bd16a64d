import { writeFile } from "../../host/node/whole-files.ts";
import { systemErrorOf } from "../../host/posix/errors.ts";

/** A file that the user asked for cannot be written. */
export class ReportError extends Error {}

export function writeReport(what: string, path: string, text: string, flag: "a" | "w" | "wx"): void {
  try {
    writeFile(path, text, flag);
  } catch (error) {
    throw new ReportError(`Cannot write the ${what} to ${path}: ${(systemErrorOf(error) ?? (error as Error)).message}`);
  }
}
