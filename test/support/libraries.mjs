// Builds JNI libraries with the system's compiler, against the installed JDK's jni.h.
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";

export function includeFolder() {
  const { stderr } = spawnSync("java", ["-XshowSettings:properties", "-version"], { encoding: "utf8" });
  return path.join(stderr.match(/java\.home = (.*)/)[1], "include");
}

/** Makes libNAME.so of each NAME.c or NAME.cpp, unless `cache` has them already, and returns their folder. */
export function buildLibraries(sources, cache) {
  const hash = createHash("sha256");
  for (const source of sources) {
    const headers = fs.readdirSync(path.dirname(source)).filter((name) => name.endsWith(".h"));
    for (const name of [path.basename(source), ...headers])
      hash.update(name).update(fs.readFileSync(path.join(path.dirname(source), name)));
  }
  const folder = path.join(cache, `libraries-${hash.digest("hex").slice(0, 16)}`);
  if (fs.existsSync(folder)) return folder;

  fs.mkdirSync(cache, { recursive: true });
  const draft = fs.mkdtempSync(path.join(cache, "draft-"));
  const include = includeFolder();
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
