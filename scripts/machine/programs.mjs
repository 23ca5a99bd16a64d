// The programs besides Java that tests run. One that the machine lacks is unpacked into the store with all that it
// needs, and gets a wrapper that starts it there.
import fs from "node:fs";
import { join } from "node:path";
import { Apt } from "./apt.mjs";
import { findProgram, store, stored, Unavailable } from "./store.mjs";

/**
 * `commands` has the command line of each wrapper, in which `$root` is the unpacked folder. `others` are programs that
 * serve as well. Without a program that `isOptional`, the tests that need it are left out.
 */
export const PROGRAMS = [
  {
    name: "compilers",
    title: "a C and a C++ compiler",
    packages: ["gcc", "g++", "libc6-dev"],
    commands: { cc: '"$root/usr/bin/gcc" --sysroot="$root"', "c++": '"$root/usr/bin/g++" --sysroot="$root"' },
  },
  {
    name: "chromium",
    title: "Chromium",
    packages: ["chromium", "fonts-dejavu-core"],
    commands: { chromium: 'env FONTCONFIG_SYSROOT="$root" "$root/usr/lib/chromium/chromium"' },
    others: ["chromium-browser", "google-chrome"],
    isOptional: true,
  },
  {
    name: "util-linux",
    title: "script and unshare, of util-linux",
    packages: ["bsdutils", "util-linux"],
    commands: { script: '"$root/usr/bin/script"', unshare: '"$root/usr/bin/unshare"' },
    isOptional: true,
  },
];

/** The folder to add to the PATH, or undefined if the machine has the program. */
export function folderOf(program) {
  const { name, title, commands, others = [] } = program;
  if (Object.keys(commands).every((command) => findProgram(command, ...others))) return undefined;
  try {
    return join(stored(name) ?? store(name, title, (root) => unpack(program, root)), "wrappers");
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
    throw new Unavailable(`Install ${title}. Fetching failed: ${error.message}.`);
  }
}

function unpack({ packages, commands }, root) {
  const scratch = join(root, "apt");
  new Apt(scratch).unpackWithNeeds(packages, root);
  fs.rmSync(scratch, { recursive: true });
  // A system that keeps everything under /usr still names some of it by /lib.
  for (const name of ["lib", "lib64"])
    if (!fs.existsSync(join(root, name))) fs.symlinkSync(`usr/${name}`, join(root, name));
  const triplet = fs.readdirSync(join(root, "usr/lib")).find((name) => name.includes("-linux-"));
  // The system's libraries come first, since its C library must match its loader.
  const folders = [`/lib/${triplet}`, `/usr/lib/${triplet}`];
  const libraries = [...folders, ...[...folders, `/usr/lib/${triplet}/pulseaudio`].map((path) => `$root${path}`)];
  fs.mkdirSync(join(root, "wrappers"));
  for (const [name, line] of Object.entries(commands)) {
    const lines = [
      "#!/bin/sh",
      'root=$(dirname "$(dirname "$0")")',
      `export LD_LIBRARY_PATH="${libraries.join(":")}" PATH="$PATH:$root/usr/bin"`,
      `exec ${line} "$@"`,
    ];
    fs.writeFileSync(join(root, "wrappers", name), `${lines.join("\n")}\n`, { mode: 0o755 });
  }
}
