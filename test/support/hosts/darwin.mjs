// This machine in imitation of macOS, with its own `java` as the oracle.
import { fileURLToPath } from "node:url";
import { here } from "./here.mjs";

export const darwin = {
  ...here,
  name: "darwin",
  node: () => [process.execPath, "-r", fileURLToPath(new URL("../darwin.cjs", import.meta.url))],
  unlikeOracle: [
    // What `java` on macOS has differently too.
    ...["os.name", "os.arch", "os.version", "java.io.tmpdir"].map((name) => `properties: ${name}`),
    "libraries: file name",
    "streams: full",
    "streams: sizeless",
    "throughLinksAndFolders: sizeless",
    "user: identity",
    "watching: removed",
    // The limits that docs/hosts.md lists.
    "locks: another's",
    "handles: info",
  ],
};
