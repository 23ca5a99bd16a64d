// The file in which Linux's `perf` looks for the names of a process's generated code.
import { readFileSync, unlinkSync } from "node:fs";
import { attempt } from "../posix/errors.ts";

/**
 * Removes the file, since V8 goes on writing to its own and anyone may have left a link in /tmp. The caller makes a
 * new one, which starts with the lines that are `kept` of V8's and of other VMs'.
 */
export function takePerfMap(isEmbedded: boolean): { path: string; kept: string } {
  const path = `/tmp/perf-${process.pid}.map`;
  const isShared = isEmbedded || /--perf.basic.prof/.test(`${process.execArgv} ${process.env.NODE_OPTIONS}`);
  const others = isShared ? (attempt(() => readFileSync(path, "utf8")) ?? "") : "";
  attempt(() => unlinkSync(path));
  return { path, kept: others.slice(0, others.lastIndexOf("\n") + 1) };
}
