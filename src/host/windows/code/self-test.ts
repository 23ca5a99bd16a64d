// Whether this process may run generated code. Windows tells of its own policies, but a security product only kills the
// process. So a sample of the code runs once in another Node, and the cache folder keeps the verdict.

import { basename } from "node:path";
import { type Obstacle, SELF_TEST_ROOM } from "../../machine-code.ts";
import { CacheFolder, cacheName } from "../../node/cache.ts";
import type { Win32 } from "../../win32/api.ts";
import { CURRENT_PROCESS, LONGEST_PATH } from "../../win32/constants.ts";
import { Kernel32 } from "../../win32/dlls.ts";
import { folderRights } from "../folder-rights.ts";

const STATUS_CONTROL_C_EXIT = 0xc000013a;
const TIME_LIMIT_MILLISECONDS = 20_000;

/** By `PROCESS_MITIGATION_POLICY`: the policies whose first bit rules the engine out, under their names in Windows's settings. */
const POLICIES = new Map([
  [2, "Arbitrary code guard"],
  // A shadow stack expects each return to match the last call, and Java's threads take turns on one system thread.
  [15, "Hardware-enforced Stack Protection"],
]);

/** Takes koffi's addon and the code in hexadecimal. It runs the code on its own thread, and then on a new one. A lack of memory or of threads is no verdict. */
const SCRIPT = `
const addon = { exports: {} }, say = (word) => require("fs").writeSync(1, word);
process.dlopen(addon, process.argv[1]);
const koffi = addon.exports, kernel = koffi.load("kernel32.dll"), P = "intptr_t";
const call = (name, ...values) => kernel.func(name, P, values.map((value) => (typeof value === "string" ? "str" : P)))(...values);
const protect = call("GetProcAddress", call("GetModuleHandleA", "kernel32.dll"), "VirtualProtect");
const page = BigInt(call("VirtualAlloc", 0, ${SELF_TEST_ROOM}, 0x3000, 0x40));
Buffer.from(koffi.view(page, ${SELF_TEST_ROOM})).write(process.argv[2], "hex");
say("ready");
const result = koffi.decode(page, koffi.proto("int", [P]))(protect);
const thread = call("CreateThread", 0, 0, page, protect, 0, 0);
call("WaitForSingleObject", thread, -1);
if (result !== 0) say(" passed");
`;

/** The verdicts are the process's, whichever VM asks first. An empty one is a pass, and any other says how the test ended. */
const verdicts = new Map<string, string>();

export function findObstacle(win32: Win32, code: Uint8Array): Obstacle | undefined {
  for (const [policy, name] of POLICIES) {
    const flags = new Uint32Array(1);
    if (win32.call(Kernel32.GetProcessMitigationPolicy, CURRENT_PROCESS, policy, flags, 4) && flags[0] & 1)
      return {
        cause: `"${name}" is on for Node`,
        cure: "Turn it off for Node under Exploit protection in Windows Security",
      };
  }

  const { release }: typeof import("node:os") = require("node:os");
  const hex = Buffer.from(code).toString("hex");
  const name = cacheName("selftest", `${process.execPath} ${process.version} ${release()} ${hex}`);
  const folder = CacheFolder.find(process.env, folderRights(win32));
  let verdict = verdicts.get(name) ?? folder?.read(name)?.toString();
  if (verdict === undefined) {
    verdict = runTest(win32, hex);
    if (verdict !== undefined) folder?.write(name, [Buffer.from(verdict)]);
  }
  verdicts.set(name, verdict ?? "");
  if (!verdict) return undefined;
  const forget = folder === undefined ? "" : `, and delete ${folder.path.replaceAll("/", "\\")}\\${name}`;
  return {
    cause: `a test of generated code has failed (${verdict})`,
    cure: `Exempt Node from whatever guards this machine against exploits${forget}`,
  };
}

/** Undefined if the test could not be made, which says nothing against generated code. */
function runTest(win32: Win32, hex: string): string | undefined {
  // An application that has Node built in would start itself again.
  if (process.versions.electron === undefined && !/^node[\d.]*\.exe$/i.test(basename(process.execPath)))
    return undefined;
  try {
    const { spawnSync }: typeof import("node:child_process") = require("node:child_process");
    const { stdout, status, error } = spawnSync(process.execPath, ["-e", SCRIPT, addonPath(win32), hex], {
      env: { ...process.env, NODE_OPTIONS: "", ELECTRON_RUN_AS_NODE: "1" },
      stdio: ["ignore", "pipe", "ignore"],
      encoding: "latin1",
      timeout: TIME_LIMIT_MILLISECONDS,
      windowsHide: true,
    });
    if (stdout === "ready passed") return "";
    const wasInterrupted = status === null || status >>> 0 === STATUS_CONTROL_C_EXIT;
    return stdout !== "ready" || error !== undefined || wasInterrupted
      ? undefined
      : `exit code 0x${(status >>> 0).toString(16)}`;
  } catch {
    // Node's permission model may forbid children.
    return undefined;
  }
}

function addonPath(win32: Win32): string {
  const path = Buffer.alloc(2 * LONGEST_PATH);
  const module = win32.check(Kernel32.GetModuleHandleW, "koffi.node");
  return path.toString("utf16le", 0, 2 * win32.check(Kernel32.GetModuleFileNameW, module, path, LONGEST_PATH));
}
