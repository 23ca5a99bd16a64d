// A first look at a JAR, which reads no more of the file than its directory.
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { attempt } from "../../posix/errors.ts";
import { LOCATOR_64_SIZE, LONGEST_COMMENT, ZipEnd, ZipSignature } from "./zip-archive.ts";

/** Whether a file looks like a ZIP file with a manifest. Undefined if it cannot be opened. */
export function probeJar(path: string): boolean | undefined {
  const file = attempt(() => openSync(path, "r"));
  if (file === undefined) return undefined;
  try {
    return hasManifest(file);
  } finally {
    closeSync(file);
  }
}

/** Works back from the end of the file, so that a shell script may stand in front of the archive. */
function hasManifest(file: number): boolean {
  const stats = fstatSync(file);
  if (!stats.isFile()) return false;
  const tailStart = Math.max(0, stats.size - (LOCATOR_64_SIZE + ZipEnd.comment + LONGEST_COMMENT));
  const tail = readAt(file, tailStart, stats.size - tailStart);
  for (let end = tail.length - ZipEnd.comment; end >= 0; end--) {
    if (tail.readUInt32LE(end) !== ZipSignature.End) continue;
    if (end + ZipEnd.comment + tail.readUInt16LE(end + ZipEnd.commentLength) !== tail.length) continue;
    // Zip64 keeps its sizes elsewhere, and is left to the class library.
    if (end >= LOCATOR_64_SIZE && tail.readUInt32LE(end - LOCATOR_64_SIZE) === ZipSignature.Locator64) return true;
    const size = tail.readUInt32LE(end + ZipEnd.directorySize);
    const start = tailStart + end - size;
    if (start < 0 || size >= 2 ** 31) return false;
    const directory = readAt(file, start, size);
    return directory.indexOf("PK\x01\x02") === 0 && directory.includes("META-INF/MANIFEST.MF");
  }
  return false;
}

function readAt(file: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, readSync(file, bytes, 0, length, position));
}
