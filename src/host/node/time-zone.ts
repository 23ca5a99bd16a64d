// The time zone that the environment asks for, as `java` and the C library would find it.
import { readFileSync, readlinkSync } from "node:fs";
import { attempt } from "../posix/errors.ts";
import type { Environment } from "../surroundings.ts";
import { RealDate } from "./clock.ts";
import { listNames, readSystemFile, statIfAny } from "./files.ts";

const LOCAL_TIME = "/etc/localtime";
const ZONES = "/usr/share/zoneinfo";
const NO_ZONES = ["ROC", "posixrules", "localtime"];
const HOUR = 3600;
const DAY = 24 * HOUR;

/** The name of the zone below `folder` whose file is `content`. */
function findZone(content: Buffer, folder: string): string | undefined {
  const names = attempt(() => listNames(folder)) ?? [];
  // Of a zone's several names, the plainest is the one to give.
  for (const name of [...["UTC", "GMT"].filter((plain) => names.includes(plain)), ...names]) {
    const path = `${folder}/${name}`;
    const status = name.startsWith(".") || NO_ZONES.includes(name) ? undefined : statIfAny(path);
    const isSame = status?.size === content.length && attempt(() => readFileSync(path))?.equals(content);
    const found = status?.isDirectory() ? findZone(content, path) : isSame ? path.slice(ZONES.length + 1) : undefined;
    if (found !== undefined) return found;
  }
  return undefined;
}

function systemZoneName(readsEtcTimezone: boolean): string | undefined {
  const named = readsEtcTimezone ? readSystemFile("/etc/timezone")?.split("\n")[0] : undefined;
  if (named) return named;
  const linked = attempt(() => /zoneinfo\/(.+)/.exec(readlinkSync(LOCAL_TIME).replace(/\/+/g, "/"))?.[1]);
  if (linked !== undefined) return linked;
  const content = attempt(() => readFileSync(LOCAL_TIME));
  if (content !== undefined) return findZone(content, ZONES);
  return process.platform === "linux" ? undefined : Intl.DateTimeFormat().resolvedOptions().timeZone;
}

export const timeZoneName = (env: Environment, readsEtcTimezone: boolean): string | undefined =>
  (env.TZ || systemZoneName(readsEtcTimezone))?.replace(/^:?(posix\/)?/, "");

const NAME = "(?:[A-Za-z]{3,}|<[\\w+-]{3,}>)";
const TIME = "[+-]?\\d+(?::\\d+){0,2}";
const CHANGE = `,([JM]?[\\d.]+)(?:/(${TIME}))?`;
/** POSIX's `std offset [dst [offset] [,start[/time],end[/time]]]`. Its offsets count westward. */
const RULE = new RegExp(`^${NAME}(${TIME})(?:(${NAME})(${TIME})?(?:${CHANGE}${CHANGE})?)?`);

function secondsOf(time: string): number {
  const [hours, minutes = 0, seconds = 0] = time.replace(/^[+-]/, "").split(":").map(Number);
  return (time.startsWith("-") ? -1 : 1) * (HOUR * hours + 60 * minutes + seconds);
}

/** The start of the day that a rule names in `year`, in seconds since 1970. */
function dayOf(day: string, year: number): number {
  const start = (month: number, date: number): number => RealDate.UTC(year, month, date) / 1000;
  const [first, week, weekday] = day.replace(/^[JM]/, "").split(".").map(Number);
  // `Jn` counts from 1 and skips 29 February; a bare `n` counts from 0.
  if (day.startsWith("J")) return first < 60 ? start(0, first) : start(2, first - 59);
  if (!day.startsWith("M")) return start(0, first + 1);
  const opening = start(first - 1, 1);
  const moment = opening + DAY * (((weekday - new RealDate(1000 * opening).getUTCDay() + 7) % 7) + 7 * (week - 1));
  // Week 5 is the month's last.
  return moment < start(first, 1) ? moment : moment - 7 * DAY;
}

/** The seconds east of Greenwich at the time `now`, by a POSIX rule. Undefined if `rule` is none. */
export function offsetByRule(rule: string, now: number): number | undefined {
  const match = RULE.exec(rule);
  if (match === null) return undefined;
  const [, standard, summerName, summer, from = "M3.2.0", fromTime = "2", to = "M11.1.0", toTime = "2"] = match;
  const winterOffset = 0 - secondsOf(standard);
  if (summerName === undefined) return winterOffset;
  const summerOffset = summer === undefined ? winterOffset + HOUR : 0 - secondsOf(summer);
  const year = new RealDate(1000 * now).getUTCFullYear();
  const start = dayOf(from, year) + secondsOf(fromTime) - winterOffset;
  const end = dayOf(to, year) + secondsOf(toTime) - summerOffset;
  const isSummer = start <= end ? now >= start && now < end : now >= start || now < end;
  return isSummer ? summerOffset : winterOffset;
}

/** The seconds east of Greenwich at the time `now`, by the last change that a TZif file lists or by its closing rule. */
function offsetByFile(file: Buffer, now: number): number | undefined {
  if (file.toString("latin1", 0, 4) !== "TZif") return undefined;
  // The header's counts, and then the version with 32-bit times, which every file starts with.
  const [changeCount, times] = [file.readUInt32BE(32), 44];
  const [kinds, types] = [times + 4 * changeCount, times + 5 * changeCount];
  let passed = 0;
  while (passed < changeCount && file.readInt32BE(times + 4 * passed) <= now) passed++;
  const byRule = passed < changeCount ? undefined : offsetByRule(file.toString("latin1").split("\n").at(-2) ?? "", now);
  return byRule ?? file.readInt32BE(types + 6 * (passed === 0 ? 0 : file[kinds + passed - 1]));
}

export function currentOffset({ TZ, TZDIR = ZONES }: Environment): number {
  const now = RealDate.now() / 1000;
  const name = TZ?.replace(/^:/, "") ?? LOCAL_TIME;
  const file = attempt(() => readFileSync(name.startsWith("/") ? name : `${TZDIR}/${name}`));
  if (file === undefined && TZ === undefined) return -60 * new RealDate().getTimezoneOffset();
  return (file && attempt(() => offsetByFile(file, now))) ?? offsetByRule(name, now) ?? 0;
}
