// Unpacks Debian's or Ubuntu's packages into a folder. apt works on lists of its own, and the system's stay as they are.
import fs from "node:fs";
import { join } from "node:path";
import { findProgram, run, Unavailable } from "./store.mjs";

const DEBIAN_KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg";
const HOOKS = ["Pre-Invoke", "Post-Invoke", "Post-Invoke-Success"];

export class Apt {
  /**
   * Reads the system's own sources, or `suite` from the system's Debian mirror. `folder` is apt's to use. `architecture`
   * is Debian's name for another processor than the system's.
   */
  constructor(folder, suite, architecture) {
    if (findProgram("apt-get") === undefined) throw new Unavailable("this system has no apt-get");
    this.folder = folder;
    this.downloads = join(folder, "cache/archives");
    for (const path of [join(folder, "lists"), this.downloads])
      fs.mkdirSync(join(path, "partial"), { recursive: true });
    this.settings = {
      "Dir::State::Lists": join(folder, "lists"),
      "Dir::Cache": join(folder, "cache"),
      // As if nothing were installed, so that what is unpacked is complete.
      "Dir::State::Status": "/dev/null",
      "Debug::NoLocking": "true",
      "APT::Update::Error-Mode": "any",
      ...(architecture && { "APT::Architecture": architecture, "APT::Architectures": architecture }),
    };
    // The system's hooks would work on the system's own lists and caches.
    this.configuration = join(folder, "apt.conf");
    fs.writeFileSync(this.configuration, HOOKS.map((hook) => `#clear APT::Update::${hook};\n`).join(""));
    if (suite !== undefined) this.useSuite(suite);
    this.run("apt-get", "update");
  }

  useSuite(suite) {
    const mirror = this.run("apt-get", "update", "--print-uris").match(/^'(\S+\/debian)\/dists\//m)?.[1];
    if (mirror === undefined) throw new Unavailable("this system's sources lack it, and include no Debian mirror");
    const list = join(this.folder, "sources.list");
    fs.writeFileSync(list, `deb [signed-by=${DEBIAN_KEYRING}] ${mirror} ${suite} main\n`);
    Object.assign(this.settings, {
      "Dir::Etc::SourceList": list,
      "Dir::Etc::SourceParts": "-",
    });
  }

  run(tool, ...args) {
    const settings = Object.entries(this.settings).map(([name, value]) => `-o${name}=${value}`);
    return run(tool, ["-c", this.configuration, ...settings, ...args], {
      cwd: this.downloads,
      env: { ...process.env, LC_ALL: "C" },
    });
  }

  has(name) {
    return /Candidate: \d/.test(this.run("apt-cache", "policy", name));
  }

  /** Unpacks just these packages. */
  unpack(names, root) {
    this.run("apt-get", "download", ...names);
    this.extract(root);
  }

  /** Unpacks these packages, and all that they need. */
  unpackWithNeeds(names, root) {
    this.run("apt-get", "install", "--download-only", "--yes", "--no-install-recommends", ...names);
    this.extract(root);
  }

  extract(root) {
    for (const name of fs.readdirSync(this.downloads).filter((file) => file.endsWith(".deb"))) {
      run("dpkg-deb", ["--extract", join(this.downloads, name), root]);
      fs.rmSync(join(this.downloads, name));
    }
    keepLinksInside(root, root);
  }
}

/** Packages link to their other files by absolute paths. */
function keepLinksInside(root, folder) {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) keepLinksInside(root, path);
    const target = entry.isSymbolicLink() ? fs.readlinkSync(path) : "";
    if (!target.startsWith("/") || !fs.existsSync(join(root, target))) continue;
    fs.rmSync(path);
    fs.symlinkSync(join(root, target), path);
  }
}
