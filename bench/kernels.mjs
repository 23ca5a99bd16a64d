// Times the kernels and Hello World. Each kernel gets a process of its own, so that no other shapes its compiled code.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { timed, tool } from "./process.mjs";

const BENCH = fileURLToPath(new URL(".", import.meta.url));
const STATUS_FILE = "/proc/self/status";
const STARTS = 7;

export const KERNELS = fs
  .readdirSync(path.join(BENCH, "kernels"))
  .map((file) => path.basename(file, ".java"))
  .sort();

function classPath(scratch) {
  const classes = path.join(scratch, "kernel-classes");
  const sources = ["Harness.java", "HelloWorld.java", ...KERNELS.map((name) => `kernels/${name}.java`)];
  if (!fs.existsSync(classes)) tool(BENCH, "javac", "-d", classes, ...sources);
  return ["-cp", classes];
}

async function runKernel(name, vm, { scratch, warmup, measure, timeout, paths = classPath(scratch) }) {
  const { stdout } = await timed(vm, [...paths, "Harness", name, `${warmup}`, `${measure}`], { timeout });
  // Diagnostic flags may print lines of their own.
  const result = stdout.toString().match(/^(-?\d+) ([\d.E]+)$/m);
  if (!result) throw new Error(`${vm.name} printed no result`);
  return { checksum: result[1], milliseconds: result[2] / 1e6 };
}

/** The best times of one iteration at peak, in milliseconds. */
export async function measureKernel(name, java, cortado, options) {
  const best = { java: Infinity, cortado: Infinity };
  for (let run = 0; run < options.runs; run++) {
    const expected = await runKernel(name, java, options);
    const actual = await runKernel(name, cortado, options);
    if (actual.checksum !== expected.checksum)
      throw new Error(`checksum ${actual.checksum}, expected ${expected.checksum}`);
    best.java = Math.min(best.java, expected.milliseconds);
    best.cortado = Math.min(best.cortado, actual.milliseconds);
  }
  return best;
}

async function hello(vm, args, { scratch, timeout }) {
  const { seconds, stdout } = await timed(vm, [...classPath(scratch), "HelloWorld", ...args], { timeout });
  if (!stdout.includes("Hello, World!")) throw new Error(`${vm.name} did not say hello`);
  return { milliseconds: seconds * 1000, text: stdout.toString() };
}

/** The best whole-process times of Hello World, in milliseconds. */
export async function measureStartTime(java, cortado, options) {
  const best = { java: Infinity, cortado: Infinity };
  for (let run = 0; run < STARTS * options.runs; run++) {
    best.java = Math.min(best.java, (await hello(java, [], options)).milliseconds);
    best.cortado = Math.min(best.cortado, (await hello(cortado, [], options)).milliseconds);
  }
  return best;
}

/** Hello World's peak resident memory, in megabytes. */
export async function measureStartMemory(java, cortado, options) {
  if (!fs.existsSync(STATUS_FILE)) throw new Error(`measuring memory needs ${STATUS_FILE}`);
  const peak = async (vm) => (await hello(vm, [STATUS_FILE], options)).text.match(/VmHWM:\s*(\d+)/)[1] / 1024;
  return { java: await peak(java), cortado: await peak(cortado) };
}
