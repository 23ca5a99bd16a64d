// Windows's names and places, as `java.exe` finds them.

import { resolve } from "node:path";
import { nodePlatform } from "../node/platform.ts";
import type { OperatingSystem, Platform } from "../platform.ts";
import type { Environment } from "../surroundings.ts";
import type { Win32 } from "../win32/api.ts";
import { Kernel32, Ntdll } from "../win32/dlls.ts";
import { userLocales } from "../win32/locales.ts";
import { fetchText, systemFolders, textIn } from "../win32/text.ts";
import { consoleCodePage, decode, SYSTEM_CODE_PAGE } from "./code-pages.ts";
import { currentOffset, timeZoneName } from "./time-zone.ts";

/** `OSVERSIONINFOEXW`. */
enum VersionInfo {
  major = 4,
  minor = 8,
  build = 12,
  servicePack = 20,
  productType = 282,
  size = 284,
}

const VER_NT_WORKSTATION = 1;

/** Each product with its first build. Node runs on none before these. */
const WORKSTATIONS = [
  [22000, "11"],
  [10240, "10"],
  [9600, "8.1"],
] as const;
const SERVERS = [
  [26040, "Server 2025"],
  [20348, "Server 2022"],
  [17677, "Server 2019"],
  [10240, "Server 2016"],
  [9600, "Server 2012 R2"],
] as const;

function operatingSystem(win32: Win32): OperatingSystem {
  const info = Buffer.alloc(VersionInfo.size);
  info.writeUInt32LE(VersionInfo.size);
  win32.call(Ntdll.RtlGetVersion, info);
  const build = info.readUInt32LE(VersionInfo.build);
  const products = info[VersionInfo.productType] === VER_NT_WORKSTATION ? WORKSTATIONS : SERVERS;
  const { architecture } = nodePlatform.operatingSystem();
  return {
    name: `Windows ${products.find(([first]) => build >= first)?.[1] ?? "NT (unknown)"}`,
    version: `${info.readUInt32LE(VersionInfo.major)}.${info.readUInt32LE(VersionInfo.minor)}`,
    architecture,
    patchLevel: textIn(info, VersionInfo.servicePack),
    instructionSets: architecture === "amd64" ? architecture : undefined,
  };
}

function libraryPath(win32: Win32, environment: Environment, javaHome: string): string {
  const [system, windows] = systemFolders(win32);
  const folders = [`${javaHome}\\bin`, `${windows}\\Sun\\Java\\bin`, system, windows, environment.PATH, "."];
  return folders.filter((folder) => folder !== undefined).join(";");
}

/** `GetTempPath` reads the process's environment, and an embedded VM has its own. The result ends with a backslash. */
function temporaryFolder(win32: Win32, environment: Environment): string {
  const named = environment.TMP || environment.TEMP;
  if (named) return resolve(named).replace(/\\?$/, "\\");
  return fetchText(win32, (into, room) => win32.call(Kernel32.GetTempPathW, room, into));
}

export const windowsPlatform = (win32: Win32, environment: Environment): Platform => ({
  ...nodePlatform,
  operatingSystem: () => operatingSystem(win32),
  currentUser() {
    const { name, home } = nodePlatform.currentUser();
    return { name: environment.USERNAME || name, home };
  },
  temporaryFolder: () => temporaryFolder(win32, environment),
  libraryPath: (given, javaHome) => libraryPath(win32, given, javaHome),
  decodeLocal: (bytes) => decode(win32, SYSTEM_CODE_PAGE, bytes),
  localesFor: () => userLocales(win32, consoleCodePage(win32)),
  timeZoneName: (_environment, _readsEtcTimezone, javaHome) => timeZoneName(win32, javaHome),
  currentOffset: () => currentOffset(win32),
});
