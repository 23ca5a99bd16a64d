// The line that reports a fall-back on the portable engine, on a host that should have the native one.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { LINUX_PROCESSOR } from "../src/host/linux/processor.ts";
import { ROOT } from "./support/programs.mjs";

const root = fs.mkdtempSync(path.join(os.tmpdir(), "cortado-fallback-"));
const at = (...names) => path.join(root, ...names);
afterAll(() => fs.rmSync(root, { recursive: true }));

const ADDON = "@koromix/koffi-linux-x64";

/** Installs the build with only these of its dependencies, and gives the command. */
function install(project, ...packages) {
  const filter = (file) => !path.basename(file).startsWith("java-home");
  fs.cpSync(path.join(ROOT, "dist"), at(project, "dist"), { recursive: true, filter });
  for (const name of ["pako", ...packages])
    fs.cpSync(path.join(ROOT, "node_modules", name), at(project, "node_modules", name), { recursive: true });
  return at(project, "dist/cortado.cjs");
}

/** A script to preload, under which one function of the C library fails with `result`. */
function refusing(name, result) {
  const script = `const { dlopen } = process;
    process.dlopen = (addon, file) => {
      dlopen(addon, file);
      const koffi = addon.exports;
      const refuse = () => {
        koffi.errno(koffi.os.errno.EACCES);
        return ${result};
      };
      const load = (...args) => {
        const library = koffi.load(...args);
        return { func: (...text) => (text[0].includes(" ${name}(") ? refuse : library.func(...text)) };
      };
      addon.exports = Object.create(koffi, { load: { value: load } });
    };`;
  fs.writeFileSync(at(`${name}.cjs`), script);
  return ["-r", at(`${name}.cjs`)];
}

function node(args, variables = {}) {
  const env = { ...process.env, CORTADO_CACHE: at("cache"), CORTADO_WARNINGS: undefined, ...variables };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { env, encoding: "utf8" });
  expect(status, stderr).toBe(0);
  return { stdout, stderr };
}

const warning = (cause, cure) =>
  new RegExp(`^Cortado warning: .*portable.*, because .*${cause}.*\\. .*${cure}.*CORTADO_WARNINGS=off.*\n$`);

describe.runIf(LINUX_PROCESSOR?.runsGeneratedCode)("the fall-back", () => {
  let whole = "";
  let bare = "";
  beforeAll(() => {
    whole = install("whole", "koffi", ADDON);
    bare = install("bare");
  });

  function damaged() {
    const command = install("damaged", "koffi", ADDON);
    for (const libc of ["linux_x64", "musl_x64"])
      fs.writeFileSync(at("damaged/node_modules", ADDON, libc, "koffi.node"), "");
    return [command];
  }

  test.each([
    ["koffi is not installed", "npm install", () => [bare]],
    [`${ADDON}, is missing`, "without --omit=optional", () => [install("no-optional", "koffi")]],
    ["addon does not load", "npm install", damaged],
    ["may not load addons", "without --no-addons", () => ["--no-addons", whole]],
    ["writable and executable", "execmem", () => [...refusing("mprotect", -1), whole]],
    ["refuses another thread", "ulimit -u", () => [...refusing("pthread_create", 11), whole]],
  ])("is one line, and Java runs, when the cause is: %s", (cause, cure, command) => {
    const { stdout, stderr } = node([...command(), "--version"]);
    expect(stderr).toMatch(warning(cause, cure));
    expect(stdout).toMatch(/^Cortado.*zero/m);
  });

  test("has a snapshot of its own, beside the native engine's", () => {
    const cache = at("shared-cache");
    const snapshots = (command) => {
      expect(node([command, "--version"], { CORTADO_CACHE: cache }).stdout).toMatch(/^Cortado/m);
      const names = fs.readdirSync(cache).filter((name) => /^snapshot-\w+$/.test(name));
      return names.map((name) => fs.statSync(path.join(cache, name)).ino);
    };
    expect(snapshots(whole)).toHaveLength(1);
    const both = snapshots(bare);
    expect(both).toHaveLength(2);
    expect([snapshots(whole), snapshots(bare)]).toEqual([both, both]);
  });

  test("is not reported where the user has asked for silence, or for the portable engine", () => {
    expect(node([bare, "--version"], { CORTADO_WARNINGS: "off" }).stderr).toBe("");
    expect(node([bare, "-XX:-PrintWarnings", "--version"]).stderr).toBe("");
    expect(node([bare, "-zero", "--version"], { CORTADO_CACHE: process.env.CORTADO_CACHE }).stderr).toBe("");
  });

  test("is reported once for all the VMs of the API, and stays out of what they capture", () => {
    const script = `const { createJvm, run } = require(${JSON.stringify(at("bare/dist/api.cjs"))});
      (async () => {
        await (await createJvm({ flags: ["-XX:-PrintWarnings"] })).close();
        console.error("so far, silence");
        for (let i = 0; i < 2; i++) console.log((await run({ mainClass: "Absent" })).stderr.split("\\n")[0]);
      })();`;
    const { stdout, stderr } = node(["-e", script]);
    expect(stdout).toBe("Error: Could not find or load main class Absent\n".repeat(2));
    expect(stderr.replace(/^so far, silence\n/, "")).toMatch(warning("koffi is not installed", "npm install"));
    expect(stderr).toMatch(/^so far/);
  });
});
