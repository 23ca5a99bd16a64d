// macOS in imitation, and Linux on arm64 under QEMU.
import { homedir } from "node:os";
import { describe, expect, test } from "vitest";
import { HOSTS } from "../support/hosts/index.mjs";
import { compile, findPrograms, onRelease, ROOT } from "../support/programs.mjs";
import { CORTADO, difference } from "../support/run.mjs";
import { has } from "../support/tools.mjs";

const MINUTES = 60_000;

async function compare(host, name, release, flags = []) {
  const found = findPrograms(host).find((program) => program.name === name);
  const program = onRelease(found, release);
  compile([program]);
  expect(await difference(program, flags)).toBe("");
}

describe("macOS", { timeout: 2 * MINUTES }, () => {
  const { darwin } = HOSTS;

  test.each([
    ["darwin/MacOs", 17],
    ["io/FileSystem", 25],
    ["net/Sockets", 17],
    ["system/Processes", 17],
  ])("%s on Java %i", (name, release) => compare(darwin, name, release));

  test("programs see the system's own properties", async () => {
    const env = {
      LC_ALL: "",
      LANG: "pt_BR.UTF-8",
      LC_CTYPE: "UTF-8",
      TMPDIR: "/var/folders/ab/cd/T/",
      HOME: "/Users/a",
    };
    const words = [CORTADO, `--library=${darwin.library(17)}`, "-Xshare:off", "-XshowSettings:properties", "-version"];
    const settings = {
      cwd: ROOT,
      env: { ...env, XDG_CACHE_HOME: process.env.XDG_CACHE_HOME ?? `${homedir()}/.cache` },
      timeoutSeconds: 60,
    };
    const { stderr } = await darwin.start([...darwin.node(), ...words], settings);
    expect(Object.fromEntries(Array.from(stderr.matchAll(/^ +(\S+) = (.*)/gm), (line) => line.slice(1)))).toMatchObject(
      {
        "os.name": "Mac OS X",
        "os.version": "15.5",
        "os.arch": "aarch64",
        "java.io.tmpdir": env.TMPDIR,
        "java.library.path": "/Users/a/Library/Java/Extensions",
        "user.language": "pt",
        "user.country": "BR",
        "sun.jnu.encoding": "UTF-8",
      },
    );
  });
});

describe.runIf(has("qemu-aarch64"))("arm64", { timeout: 10 * MINUTES }, () => {
  const { arm64 } = HOSTS;

  // Making a snapshot would take several times as long as this run.
  test("maps files and waits in epoll, with pages of 16 KiB", () => {
    const start = (words, settings) =>
      arm64.start(words, { ...settings, env: { ...settings.env, QEMU_PAGESIZE: "16384" } });
    return compare({ ...arm64, start }, "arm64/Layouts", 17, ["-Xshare:off"]);
  });
});
