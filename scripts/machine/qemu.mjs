// Debian's Node for arm64, under QEMU's emulation of one process.
import fs from "node:fs";
import { join } from "node:path";
import { Apt } from "./apt.mjs";
import { findProgram, store, stored, Unavailable } from "./store.mjs";

/** The first suite whose Node is new enough. */
const SUITE = "trixie";
/** QEMU's default processor signs pointers, which is very slow to emulate. */
const EMULATOR = "qemu-aarch64 -cpu cortex-a72";

function unpack(root) {
  const scratch = join(root, "apt");
  new Apt(scratch, SUITE, "arm64").unpackWithNeeds(["nodejs"], root);
  fs.rmSync(scratch, { recursive: true });
  // QEMU looks in the root first for every absolute path, so the root must not hide the system's own settings.
  fs.rmSync(join(root, "etc"), { recursive: true, force: true });
  if (!fs.existsSync(join(root, "lib"))) fs.symlinkSync("usr/lib", join(root, "lib"));
  // With the wrapper as its `execPath`, the Nodes that this one starts are emulated too.
  fs.writeFileSync(join(root, "exec-path.cjs"), 'process.execPath = __dirname + "/node";\n');
  const line = `exec ${EMULATOR} -L "${root}" "${root}/usr/bin/node" -r "${root}/exec-path.cjs" "$@"`;
  fs.writeFileSync(join(root, "node"), `#!/bin/sh\n${line}\n`, { mode: 0o755 });
}

/** The path of a command that takes Node's arguments. */
export function arm64Node() {
  if (findProgram("qemu-aarch64") === undefined) throw new Unavailable("Install qemu-user.");
  return join(stored("arm64-node") ?? store("arm64-node", "Node for arm64", unpack), "node");
}
