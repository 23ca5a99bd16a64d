import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { afterEach, beforeEach, expect, test } from "vitest";
import { CacheFolder, cacheName } from "../src/host/node/cache.ts";
import { has } from "./support/tools.mjs";

const NAME = cacheName("snapshot", "key");
const CONTENTS = Buffer.from("what was saved");
let root: string;
let cache: CacheFolder;
let file: string;

beforeEach(async () => {
  root = fs.mkdtempSync(path.join(os.tmpdir(), "cortado-cache-"));
  cache = CacheFolder.find({ CORTADO_CACHE: path.join(root, "new", "folder") });
  file = path.join(cache.path, NAME);
  cache.write(NAME, [CONTENTS.subarray(0, 4), CONTENTS.subarray(4)]);
  // A file is sealed only once the clock has moved on from its last change.
  await setTimeout(30);
  expect(cache.read(NAME)).toEqual(CONTENTS);
});

afterEach(() => fs.rmSync(root, { recursive: true, force: true }));

test("a reader keeps the whole old file while it is replaced", () => {
  const open = cache.open(NAME);
  cache.write(NAME, [Buffer.from("new")]);
  expect(open.read(0, open.size)).toEqual(CONTENTS);
  expect(cache.read(NAME).toString()).toBe("new");
  open.close();
});

test.each([0, 5, 40])("a file cut to %i bytes is ignored", (length) => {
  fs.truncateSync(file, length);
  expect(cache.read(NAME)).toBeUndefined();
});

test("an altered file is ignored, even with its size and times put back", () => {
  const { atime, mtime } = fs.statSync(file);
  fs.writeFileSync(file, "W", { flag: "r+" });
  fs.utimesSync(file, atime, mtime);
  expect(cache.read(NAME)).toBeUndefined();
});

test("a file that was made for another key is ignored", () => {
  const other = cacheName("snapshot", "other key");
  fs.renameSync(file, path.join(cache.path, other));
  expect(cache.read(other)).toBeUndefined();
});

test("a link, and a file that others may write, are ignored", () => {
  fs.chmodSync(file, 0o620);
  expect(cache.read(NAME)).toBeUndefined();
  fs.chmodSync(file, 0o600);
  fs.renameSync(file, path.join(root, NAME));
  fs.symlinkSync(path.join(root, NAME), file);
  expect(cache.read(NAME)).toBeUndefined();
});

test.runIf(has("root's rights", process.geteuid?.() === 0))("another user's file or folder is never used", () => {
  fs.chownSync(file, 1, 1);
  expect(cache.read(NAME)).toBeUndefined();
  fs.chownSync(cache.path, 1, 1);
  expect(CacheFolder.find({ CORTADO_CACHE: cache.path })).toBeUndefined();
});
