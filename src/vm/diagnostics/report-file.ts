import { writeFileSync } from "node:fs";
import { systemErrorOf } from "../../host/posix/errors.ts";

/** A file that the user asked for cannot be written. */
export class ReportError extends Error {}

/** `flag` is as `fs.open` takes it. */
export function writeReport(what: string, path: string, text: string, flag: "a" | "w" | "wx"): void {
  try {
    writeFileSync(path, text, { flag });
  } catch (error) {
    throw new ReportError(`Cannot write the ${what} to ${path}: ${(systemErrorOf(error) ?? (error as Error)).message}`);
  }
}
