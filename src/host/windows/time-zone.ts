// The machine's time zone. Windows has names of its own, which the library's `tzmappings` translates. `java.exe` ignores TZ.

import { readSystemFile } from "../node/files.ts";
import { offsetName } from "../platform.ts";
import type { Win32 } from "../win32/api.ts";
import { Advapi32, Kernel32 } from "../win32/dlls.ts";
import { textIn } from "../win32/text.ts";

/** `DYNAMIC_TIME_ZONE_INFORMATION`. A bias is in minutes, and counts westward. */
enum Zone {
  bias = 0,
  standardName = 4,
  standardDate = 68,
  standardBias = 84,
  daylightBias = 168,
  keyName = 172,
  ignoresDaylight = 428,
  size = 432,
}

/** The results of `GetDynamicTimeZoneInformation`. */
enum Season {
  standard = 1,
  daylight = 2,
}

const [GEOCLASS_NATION, GEO_ISO2] = [16, 4];
/** The region of the zone that stands for all the places with one of Windows's. */
const WORLD = "001";

function currentZone(win32: Win32): { zone: Buffer; season: Season } {
  const zone = Buffer.alloc(Zone.size);
  return { zone, season: win32.call(Kernel32.GetDynamicTimeZoneInformation, zone) };
}

/** The zone that a remote desktop brings may lack its key, and is then looked for in the registry's list. */
function keyOf(win32: Win32, zone: Buffer): string {
  const likeness = (each: Buffer): string =>
    `${each.readInt32LE(Zone.bias)} ${textIn(each.subarray(Zone.standardName, Zone.standardDate))}`;
  const listed = Buffer.alloc(Zone.size);
  let key = textIn(zone, Zone.keyName);
  for (let i = 0; key === "" && win32.call(Advapi32.EnumDynamicTimeZoneInformation, i, listed) === 0; i++)
    if (likeness(listed) === likeness(zone)) key = textIn(listed, Zone.keyName);
  return key;
}

function userRegion(win32: Win32): string {
  const code = Buffer.alloc(8);
  const nation = win32.call(Kernel32.GetUserGeoID, GEOCLASS_NATION);
  win32.call(Kernel32.GetGeoInfoW, nation, GEO_ISO2, code, code.length / 2, 0);
  return textIn(code);
}

/** Each line of `mappings` is `key:region:name:`. */
export function mappedName(mappings: string, key: string, region: string): string | undefined {
  const rows = mappings.split("\n").map((line) => line.split(":"));
  const nameIn = (place: string): string | undefined => rows.find((row) => row[0] === key && row[1] === place)?.[2];
  return nameIn(region) ?? nameIn(WORLD);
}

export function timeZoneName(win32: Win32, javaHome: string): string {
  const { zone } = currentZone(win32);
  if (zone[Zone.ignoresDaylight] !== 0) return offsetName(-60 * zone.readInt32LE(Zone.bias));
  const mappings = readSystemFile(`${javaHome}\\lib\\tzmappings`) ?? "";
  return mappedName(mappings, keyOf(win32, zone), userRegion(win32)) ?? offsetName(currentOffset(win32));
}

export function currentOffset(win32: Win32): number {
  const { zone, season } = currentZone(win32);
  const standard = season === Season.standard ? zone.readInt32LE(Zone.standardBias) : 0;
  const seasonal = season === Season.daylight ? zone.readInt32LE(Zone.daylightBias) : standard;
  return -60 * (zone.readInt32LE(Zone.bias) + seasonal);
}
