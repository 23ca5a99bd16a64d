// Builds JNI libraries with the system's compiler, or DLLs with MinGW's, against a JDK's jni.h.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { jdkHome } from "../../scripts/machine/jdks.mjs";
import { windowsJdk } from "../../scripts/machine/wine.mjs";

export const includeFolder = (release = 17) => path.join(jdkHome(release), "include");

const unix = (release) => ({
  compilers: { ".c": "cc", ".cpp": "c++" },
  flags: ["-fPIC", `-I${includeFolder(release)}`, `-I${includeFolder(release)}/linux`],
  fileName: (name) => `lib${name}.so`,
  linksEarlier: false,
});

/** A DLL may call the functions of those that are built before it, and needs none of MinGW's own DLLs. */
const windows = (release) => ({
  compilers: { ".c": "x86_64-w64-mingw32-gcc", ".cpp": "x86_64-w64-mingw32-g++" },
  flags: [
    "-static",
    "-D__USE_MINGW_ANSI_STDIO",
    ...["", "/win32"].map((sub) => `-I${windowsJdk(release)}/include${sub}`),
  ],
  fileName: (name) => `${name}.dll`,
  linksEarlier: true,
});

/** Makes a library of each NAME.c or NAME.cpp, unless `cache` has them already, and returns their folder. */
export function buildLibraries(sources, cache, release = 17, isForWindows = false) {
  const { compilers, flags, fileName, linksEarlier } = (isForWindows ? windows : unix)(release);
  const hash = createHash("sha256").update(`${release}${isForWindows ? " windows" : ""}`);
  for (const source of sources) {
    const headers = fs.readdirSync(path.dirname(source)).filter((name) => name.endsWith(".h"));
    for (const name of [path.basename(source), ...headers])
      hash.update(name).update(fs.readFileSync(path.join(path.dirname(source), name)));
  }
  const folder = path.join(cache, `libraries-${hash.digest("hex").slice(0, 16)}`);
  if (fs.existsSync(folder)) return folder;

  fs.mkdirSync(cache, { recursive: true });
  const draft = fs.mkdtempSync(path.join(cache, "draft-"));
  const built = [];
  try {
    for (const source of sources) {
      const { name, ext } = path.parse(source);
      const library = path.join(draft, fileName(name));
      const inputs = [source, ...(linksEarlier ? built : [])];
      execFileSync(compilers[ext], ["-shared", "-O1", "-Wall", "-pthread", ...flags, ...inputs, "-o", library]);
      built.push(library);
    }
    if (!fs.existsSync(folder)) fs.renameSync(draft, folder);
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}
