// Standard input of every kind, output that is not read, and the console. The Java test programs all have /dev/null.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { CORTADO } from "./support/run.mjs";
import { has } from "./support/tools.mjs";

const folder = mkdtempSync(join(tmpdir(), "cortado-input-"));
afterAll(() => rmSync(folder, { recursive: true }));
beforeAll(() => void execFileSync("javac", ["-d", folder, join(import.meta.dirname, "standard-input/Input.java")]));

const hasScript = has("util-linux's script", spawnSync("script", ["--version"]).status === 0);
const quoted = (words) => words.map((word) => `'${word}'`).join(" ");

/** Runs a command, and gives each answer once the output has reached its prompt. */
async function converse([program, ...args], answers) {
  const child = spawn(program, args, { stdio: ["pipe", "pipe", "inherit"] });
  let output = "";
  child.stdout.setEncoding("utf8").on("data", (text) => {
    output += text;
    if (answers.length > 0 && output.includes(answers[0][0])) child.stdin.write(answers.shift()[1]);
  });
  await once(child, "close");
  return output;
}

describe.each([
  ["native", [CORTADO]],
  ["Zero", [CORTADO, "-zero"]],
  ["without addons", ["--no-addons", CORTADO, "-zero"]],
])("%s", (name, launcher) => {
  const command = (part) => [process.execPath, ...launcher, "-cp", folder, "Input", part];
  const hasKernel = name !== "without addons";

  test("a thread that waits for input stops no other, and a child gets what it left", async () => {
    const script = `{ head -n 1; head -n 1; } | ${quoted(command("waiting"))}`;
    expect(
      await converse(
        ["sh", "-c", script],
        [
          ["ready", "one\n"],
          ["one", "two\n"],
        ],
      ),
    ).toBe("ready\none\ntwo\n");
  });

  if (hasKernel)
    test.each([
      ["socket", ""],
      ["pipe", "| cat"],
    ])("a thread that has filled the output %s stops no other, and loses nothing", async (_, suffix) => {
      const child = spawn("sh", ["-c", `${quoted(command("flood"))} ${suffix}`]);
      expect(`${await once(child.stderr, "data")}`).toBe("the writer waits: true\n");
      const expected = Array.from({ length: 3000 }, (_, line) => `${line}${" ".repeat(1000)}\n`).join("");
      expect((await text(child.stdout)) === expected).toBe(true);
    });

  test("a file is read from where the parent left it", () => {
    writeFileSync(join(folder, "text"), "skipped\nabcdef");
    const input = openSync(join(folder, "text"), "r");
    const script = `read line; ${quoted(command("file"))}`;
    const { stdout } = spawnSync("sh", ["-c", script], { stdio: [input, "pipe", "inherit"], encoding: "utf8" });
    closeSync(input);
    expect(stdout).toBe("null 6 8 2 cdef\n");
  });

  test("a socket is an inherited channel", async () => {
    expect(await converse(command("channel"), [["ready", "ping"]])).toBe("ready\nping\n");
  });

  test.runIf(hasScript)("a terminal is a console, and hides passwords", async () => {
    const answers = [
      ["name: ", "Ada\n"],
      ["password: ", "secret\n"],
      ["again: ", "seen\n"],
    ];
    // Only Node's imitation needs stty.
    const script = `${hasKernel ? "PATH=/nowhere" : ""} ${quoted(command("console"))}`;
    const output = await converse(["script", "-qec", script, "/dev/null"], answers);
    expect(output).toBe("name: Ada\r\npassword: \r\nagain: seen\r\nAda 6 seen\r\n");
  });

  if (hasKernel)
    test.runIf(hasScript)("a terminal can be read after Ctrl-D", async () => {
      const answers = [
        ["ready", "\x04"],
        ["null", "more\n"],
      ];
      const output = await converse(["script", "-qec", quoted(command("ends")), "/dev/null"], answers);
      expect(output).toBe("ready\r\nnull\r\nmore\r\nmore\r\n");
    });
});
