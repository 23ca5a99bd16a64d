// Times the switches of virtual threads with the kernels' harness, and weighs a process that has many parked.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { measureKernel } from "./kernels.mjs";
import { timed, tool } from "./process.mjs";

const BENCH = fileURLToPath(new URL(".", import.meta.url));
/** As in VirtualThreads.java. */
const SWITCHES_PER_ITERATION = 20_000;

export const SWITCH_KERNELS = ["PingPong", "RingOf500", "Yield", "YieldOf500"];
export const PARKED = "Parked-MB";

/** The best times of one switch in nanoseconds, or for `PARKED` the least peaks of resident memory. */
export async function measureVirtualThreads(row, java, cortado, options) {
  const classes = path.join(options.scratch, "virtual-classes");
  if (!fs.existsSync(classes)) tool(BENCH, "javac", "-d", classes, "Harness.java", "virtual/VirtualThreads.java");
  const paths = ["-cp", classes];
  if (row === PARKED) return measureParked(java, cortado, paths, options);
  const best = await measureKernel(`VirtualThreads$${row}`, java, cortado, { ...options, paths });
  const each = (milliseconds) => (milliseconds * 1e6) / SWITCHES_PER_ITERATION;
  return { java: each(best.java), cortado: each(best.cortado) };
}

async function measureParked(java, cortado, paths, { runs, timeout }) {
  const least = { java: Number.POSITIVE_INFINITY, cortado: Number.POSITIVE_INFINITY };
  for (let run = 0; run < runs; run++) {
    const outputs = new Set();
    for (const vm of [java, cortado]) {
      const { megabytes, stdout } = await timed(vm, [...paths, "VirtualThreads"], { timeout, watchesMemory: true });
      least[vm.name] = Math.min(least[vm.name], megabytes);
      outputs.add(stdout.toString());
    }
    if (outputs.size > 1) throw new Error("the output is not HotSpot's");
  }
  return least;
}
