// The memory limit of the Linux control group, version 1 or 2, that holds this process.

import { readFileSync } from "node:fs";
import { totalmem } from "node:os";
import { attempt } from "../posix/errors.ts";
import type { ContainerMemory } from "../processes.ts";
import { totalSwap } from "./resources.ts";

type Reader = (path: string) => string | undefined;

/** Every start reads several of these files, and Node reads UTF-8 in one call, without buffers. */
const readText: Reader = (path) => attempt(() => readFileSync(path, "utf8"));

/** Undefined where only the machine's own memory is the limit. */
export function containerMemory(read: Reader = readText, swap = totalSwap): ContainerMemory | undefined {
  const groups = process.platform === "linux" ? read("/proc/self/cgroup") : undefined;
  if (groups === undefined) return undefined;
  // Where both versions are mounted, the memory controller belongs to the first.
  const firstVersion = /^\d+:(?:[^:]*,)?memory(?:,[^:]*)?:(.*)$/m.exec(groups)?.[1];
  const group = firstVersion ?? /^0::(.*)$/m.exec(groups)?.[1];
  if (group === undefined) return undefined;
  const mount = firstVersion === undefined ? / - cgroup2 / : / - cgroup \S+ (\S*,)?memory(,|$)/;
  const folders = foldersOf(group, mount, read("/proc/self/mountinfo") ?? "");
  // A group is bound by each group above it. "max", or a missing file, is no limit.
  const least = (file: string): number =>
    Math.min(...folders.map((folder) => Number(/^\d+/.exec(read(`${folder}/${file}`) ?? "")?.[0] ?? Infinity)));

  const limit = least(firstVersion === undefined ? "memory.max" : "memory.limit_in_bytes");
  if (limit >= totalmem()) return undefined;
  const withSwap = firstVersion === undefined ? limit + least("memory.swap.max") : least("memory.memsw.limit_in_bytes");
  return { limit, limitWithSwap: Math.min(withSwap, limit + Math.max(swap(), 0)) };
}

/** The folders of a group and of those above it, as far up as the mount shows them. */
function foldersOf(group: string, mount: RegExp, mounts: string): string[] {
  const fields = mounts
    .split("\n")
    .findLast((line) => mount.test(line))
    ?.split(" ");
  if (fields === undefined) return [];
  const [root, point] = fields
    .slice(3, 5)
    .map((path) => path.replace(/\\(\d{3})/g, (_, octal: string) => String.fromCharCode(Number.parseInt(octal, 8))))
    .map((path) => path.replace(/\/$/, ""));
  const names = `${group}/`.startsWith(`${root}/`) ? group.slice(root.length).split("/").filter(Boolean) : [];
  return [point, ...names.map((_, depth) => [point, ...names.slice(0, depth + 1)].join("/"))];
}
