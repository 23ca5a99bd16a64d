// Watching a folder on macOS. FSEvents starts late, merges events, repeats old ones and calls most of them "rename".
// So the changes come from comparing listings, as under `java`, and an event only brings the next listing forward.
import { type BigIntStats, lstatSync, readdirSync, statSync, watch } from "node:fs";
import type { Timer } from "../clock.ts";
import { startTimer } from "../node/clock.ts";
import { Change, type Observer } from "../node/imitation/inotify.ts";
import { attempt } from "../posix/errors.ts";

/** The milliseconds to the next listing: at most, and after an event. */
const INTERVAL = 2000;
const AFTER_EVENT = 10;

/** By name, with a character for each byte. */
type Listing = Map<string, BigIntStats>;

function list(folder: Buffer): Listing {
  const listing: Listing = new Map();
  for (const name of readdirSync(folder, "latin1")) {
    const path = Buffer.concat([folder, Buffer.from(`/${name}`, "latin1")]);
    const status = attempt(() => lstatSync(path, { bigint: true }));
    if (status !== undefined) listing.set(name, status);
  }
  return listing;
}

function reportDifferences(before: Listing, now: Listing, report: (change: Change, name: string) => void): void {
  for (const name of before.keys()) if (!now.has(name)) report(Change.delete, name);
  for (const [name, status] of now) {
    const old = before.get(name);
    const isNew = old?.ino !== status.ino;
    if (isNew) report(Change.create, name);
    const isModified = isNew ? status.isFile() && status.size > 0n : old.ctimeNs !== status.ctimeNs;
    if (isModified) report(Change.modify, name);
  }
}

export const observeByListing: Observer = (folder, report, onGone) => {
  const { ino } = statSync(folder);
  let listing = list(folder);
  let timer: Timer = startTimer(INTERVAL, compare, false);
  let isDue = false;

  function compare(): void {
    isDue = false;
    timer = startTimer(INTERVAL, compare, false);
    const now = attempt(() => (statSync(folder).ino === ino ? list(folder) : undefined));
    reportDifferences(listing, now ?? new Map(), report);
    if (now === undefined) onGone();
    else listing = now;
  }

  function hasten(): void {
    if (isDue) return;
    isDue = true;
    timer.close();
    timer = startTimer(AFTER_EVENT, compare, false);
  }

  const watcher = attempt(() => watch(folder, hasten).on("error", hasten));
  return () => {
    watcher?.close();
    timer.close();
  };
};
