// A ZIP file on disk, of which only the parts that are asked for are read.
import { closeSync, openSync, readSync } from "node:fs";
import { ZipArchive } from "./zip-archive.ts";

/** The file is open only during each read, since a class path may have more JARs than a process has descriptors. */
export function openZipFile(path: string, length: number): ZipArchive {
  const subarray = (start: number, end: number): Buffer => {
    const bytes = Buffer.allocUnsafe(Math.min(end, length) - start);
    const file = openSync(path, "r");
    try {
      return bytes.subarray(0, readSync(file, bytes, 0, bytes.length, start));
    } finally {
      closeSync(file);
    }
  };
  return new ZipArchive({ length, subarray });
}
