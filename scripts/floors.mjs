// Checks that the source keeps to the floors of docs/architecture.md.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";

/** From the top. A file imports from its own floor and from those below, and types count too. */
const FLOORS = [
  ["cli", "api", "inspect", "tools"],
  ["vm"],
  ["cpu"],
  ["tiers", "l1", "l2", "jni"],
  ["jit", "zero", "library"],
  ["runtime"],
  ["heap", "classfile", "host"],
];
const [TOP] = FLOORS;

/** The host's implementations. The rest of `host/` is interfaces and pure helpers. */
const HOSTS = ["host/darwin", "host/linux", "host/node", "host/windows"];

/** What lies behind a seam, and the only folders that may import it. */
const SEAMS = [
  { behind: /^cpu\//, users: ["vm", "inspect", "cpu"] },
  { behind: /^host\/node\//, users: [...TOP, "vm", ...HOSTS] },
  { behind: /^host\/darwin\//, users: [...TOP, "vm", "host/darwin"] },
  { behind: /^host\/linux\//, users: [...TOP, "vm", "host/linux"] },
  { behind: /^host\/windows\//, users: [...TOP, "vm", "host/windows"] },
  { behind: /^(node:|koffi$)/, users: [...TOP, ...HOSTS] },
];
const MAX_FILES = 30;

const isIn = (folder, file) => file.startsWith(`${folder}/`);
const floorOf = (file) => FLOORS.findIndex((floor) => floor.some((folder) => isIn(folder, file)));

function faultOf(file, specifier) {
  const isOwn = specifier.startsWith(".") && specifier.endsWith(".ts");
  const target = isOwn ? posix.join(posix.dirname(file), specifier) : specifier;
  if (isOwn && floorOf(target) < floorOf(file)) return "is on a higher floor";
  const seam = SEAMS.find(({ behind, users }) => behind.test(target) && !users.some((user) => isIn(user, file)));
  return seam && `is only for ${seam.users.join(", ")}`;
}

const files = readdirSync("src", { recursive: true })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".ts"));
const faults = [];
const sizes = new Map();
for (const file of files) {
  const folder = posix.dirname(file);
  sizes.set(folder, (sizes.get(folder) ?? 0) + 1);
  if (floorOf(file) < 0) faults.push(`src/${file} is on no floor`);
  const imports = /(?:^(?:import|export|\}).* from |^import |\b(?:import|require)\()"([^"]+)"/gm;
  for (const [, specifier] of readFileSync(`src/${file}`, "utf8").matchAll(imports)) {
    const fault = faultOf(file, specifier);
    if (fault !== undefined) faults.push(`src/${file} imports ${specifier}, which ${fault}`);
  }
}
for (const [folder, size] of sizes)
  if (size > MAX_FILES) faults.push(`src/${folder} has ${size} files: split it by subject, into at most ${MAX_FILES}`);

for (const fault of new Set(faults)) console.error(fault);
process.exitCode = faults.length === 0 ? 0 : 1;
