// What a process gets from its parent and passes on to its children: signals, descriptors, bytes and the time zone. Each
// script runs with `java` as its "$@", and then with each engine.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { muslLocales } from "../src/host/node/locale.ts";
import { offsetByRule } from "../src/host/node/time-zone.ts";
import { CORTADO, execute } from "./support/run.mjs";

const folder = mkdtempSync(join(tmpdir(), "cortado-surroundings-"));
afterAll(() => rmSync(folder, { recursive: true }));
beforeAll(() => {
  execFileSync("javac", ["-d", folder, join(import.meta.dirname, "surroundings/Probe.java")], { stdio: "pipe" });
});

async function outputOf(script, vm) {
  const { stdout } = await execute(["bash", "-c", `${script}; echo "status $?"`, "bash", ...vm, "-cp", folder], 120);
  return stdout;
}

const ZONES = [
  "IST-5:30",
  "<+0330>-3:30",
  "AEST-10AEDT,M10.1.0,M4.1.0/3",
  ":/usr/share/zoneinfo/Asia/Tokyo",
  "Nowhere",
];

test.each([
  ["a hang-up runs the hooks", '"$@" Probe hook kill:HUP sleep:60000', "hook\nstatus 129"],
  ["nohup holds, for children too", 'nohup "$@" Probe kill:HUP sleep:100 default:HUP childSignal:HUP', "survived"],
  ["SIGUSR1 ends the process", '"$@" Probe hook kill:USR1 sleep:60000', "status 138"],
  ["-Xrs leaves signals alone", '"$@" -Xrs Probe hook default:INT kill:TERM sleep:60000', "status 143"],
  ["SIGPIPE can have its default action", '"$@" Probe brokenPipe default:PIPE brokenPipe', "status 141"],
  ["a child ignores what the program ignores", '"$@" Probe childSignal:PIPE ignore:PIPE childSignal:PIPE', "survived"],
  ["signals have java's names", '"$@" Probe default:CLD default:IOT default:QUIT', "Unknown signal: IOT"],
  ["a child has three descriptors", '"$@" Probe childDescriptors 200</dev/null', "0\n1\n2\nstatus"],
  ["a child gets bytes", `LATIN=$'\\351' "$@" -Dfile.encoding=ISO-8859-1 Probe childBytes`, "e9 e9"],
  [
    "a program is found as execvp finds it",
    'echo "exit 3" > bare; cp bare plain; chmod +x bare; PATH=:$PATH "$@" Probe run:bare run:plain run:absent',
    "3\n",
  ],
  ["a read takes no more than it asks for", '{ sleep 1; echo abc; } | { "$@" Probe byte; cat; }', "a\nbc\n"],
  ["a skip moves the parent's position", 'echo abcde > in; { "$@" Probe skip byte; cat; } < in', "c\nde\n"],
  ["TZ may be a rule or a file", `for zone in '${ZONES.join("' '")}'; do TZ=$zone "$@" Probe zone; done`, "GMT+05:30"],
])("%s", async (_, script, mark) => {
  const vms = [["java"], [process.execPath, CORTADO], [process.execPath, CORTADO, "-zero"]];
  const [expected, ...actual] = await Promise.all(vms.map((vm) => outputOf(script, vm)));
  expect(expected).toContain(mark);
  expect(actual).toEqual([expected, expected]);
});

test("with Darwin's open flags an append loses nothing, and Node's calls keep a time", async () => {
  const script = '"$@" Probe append time';
  const onDarwin = [process.execPath, "-r", join(import.meta.dirname, "support/darwin.cjs"), CORTADO];
  const expected = await outputOf(script, ["java"]);
  expect(expected).toContain("made\nby Files\nby a stream\n");
  expect(await outputOf(script, onDarwin)).toBe(expected);
});

test("musl has every locale but C in UTF-8", () => {
  const settings = [
    {},
    { LANG: "C" },
    { LANG: "de_DE" },
    { LANG: "de_DE.ISO-8859-1" },
    { LC_ALL: "POSIX", LANG: "fr" },
  ];
  const formats = settings.map((env) => muslLocales(env).format).map((each) => `${each.language} ${each.encoding}`);
  expect(formats).toEqual(["en UTF-8", "en ANSI_X3.4-1968", "de UTF-8", "de UTF-8", "en ANSI_X3.4-1968"]);
});

test("a POSIX rule gives the C library's offset", () => {
  const day = fc.oneof(
    fc.tuple(fc.integer({ min: 2, max: 11 }), fc.integer({ min: 1, max: 5 }), fc.nat(6)).map((m) => `M${m.join(".")}`),
    fc.integer({ min: 30, max: 330 }).chain((number) => fc.constantFrom(`${number}`, `J${number}`)),
  );
  const change = fc.tuple(day, fc.constantFrom("", "/0", "/3:30", "/25")).map((parts) => parts.join(""));
  const rules = fc
    .tuple(fc.constantFrom("5", "-9:30", "+3", "0"), fc.constantFrom("", "-1"), change, change)
    .map(([winter, summer, from, to]) => `AAA${winter}BBB${summer},${from},${to}`);
  // Every seven hours of a leap year.
  const times = Array.from({ length: 1254 }, (_, i) => Date.UTC(2028, 0) / 1000 + 7 * 3600 * i);
  const input = times.map((time) => `@${time}\n`).join("");
  const property = fc.property(rules, (TZ) => {
    const lines = `${execFileSync("date", ["-f", "-", "+%z"], { env: { ...process.env, TZ }, input })}`.match(/.+/g);
    const expected = lines.map((z) => Number(`${z[0]}1`) * (3600 * z.slice(1, 3) + 60 * z.slice(3)) + 0);
    expect(times.map((time) => offsetByRule(TZ, time))).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});
