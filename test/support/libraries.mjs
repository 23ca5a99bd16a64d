// Builds JNI libraries with the system's compiler, against a JDK's jni.h.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { jdkHome } from "../../scripts/machine/jdks.mjs";

export const includeFolder = (release = 17) => path.join(jdkHome(release), "include");

/** Makes libNAME.so of each NAME.c or NAME.cpp, unless `cache` has them already, and returns their folder. */
export function buildLibraries(sources, cache, release = 17) {
  const hash = createHash("sha256").update(`${release}`);
  for (const source of sources) {
    const headers = fs.readdirSync(path.dirname(source)).filter((name) => name.endsWith(".h"));
    for (const name of [path.basename(source), ...headers])
      hash.update(name).update(fs.readFileSync(path.join(path.dirname(source), name)));
  }
  const folder = path.join(cache, `libraries-${hash.digest("hex").slice(0, 16)}`);
  if (fs.existsSync(folder)) return folder;

  fs.mkdirSync(cache, { recursive: true });
  const draft = fs.mkdtempSync(path.join(cache, "draft-"));
  const include = includeFolder(release);
  const flags = ["-shared", "-fPIC", "-O1", "-Wall", "-pthread", `-I${include}`, `-I${include}/linux`];
  try {
    for (const source of sources) {
      const { name, ext } = path.parse(source);
      execFileSync(ext === ".c" ? "cc" : "c++", [...flags, source, "-o", path.join(draft, `lib${name}.so`)]);
    }
    if (!fs.existsSync(folder)) fs.renameSync(draft, folder);
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}
