// Scenarios that need a process of their own. Each prints what it has seen as JSON.
import fs from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { isMainThread, Worker, workerData } from "node:worker_threads";

const argv = isMainThread ? process.argv.slice(2) : workerData;
const [scenario, dist, classpath, ...flags] = argv;
const { createJvm, run } = await import(`${dist}/api.mjs`);
const options = { classpath, flags };

const count = (folder) => fs.readdirSync(`/proc/self/${folder}`).length;
const usage = () => ({
  descriptors: count("fd"),
  threads: count("task"),
  codeMappings: fs.readFileSync("/proc/self/maps", "utf8").match(/ rwxp /g)?.length ?? 0,
  megabytes: process.memoryUsage.rss() / 2 ** 20,
});

const SCENARIOS = {
  /** It keeps something of each VM, and leaves a file open and a thread running in each. */
  async many() {
    const kept = [];
    // Far more than V8 itself grows by in a round.
    const ballast = Buffer.alloc(40 << 20, 1);
    const round = async () => {
      const jvm = await createJvm(options);
      const Sample = jvm.type("sample.Sample");
      kept.push(
        jvm,
        jvm.newArray("byte", ballast),
        new Sample(),
        new (jvm.type("java.io.FileInputStream"))(process.execPath),
      );
      kept.push(
        await jvm
          .async(Sample)
          .fail()
          .catch((error) => error),
      );
      const spinning = jvm
        .async(Sample)
        .spin()
        .catch((error) => error);
      await jvm.close();
      await spinning;
    };
    const rounds = Number(process.env.ROUNDS);
    const seen = [];
    for (let i = 0; i < rounds; i++) {
      await round();
      seen.push(usage());
    }
    // V8 frees in the background, so any one reading may still include the last VM.
    const leastUpTo = (end) => seen.slice(end - 3, end).sort((a, b) => a.megabytes - b.megabytes)[0];
    return [leastUpTo(Math.max(4, rounds / 10)), leastUpTo(rounds)];
  },

  /** Neither heap could hold all that passes through it. */
  async garbage() {
    const jvm = await createJvm({ ...options, maxHeap: "32m" });
    const { allocate } = jvm.type("java.nio.ByteBuffer");
    for (let i = 0; i < 200; i++) allocate(1 << 20);
    const { get } = jvm.type("sample.Sample");
    const functions = Array.from({ length: 5000 }, (_, i) => {
      const supplier = () => i;
      get(supplier);
      return new WeakRef(supplier);
    });
    await delay(0);
    globalThis.gc();
    return functions.filter((weak) => weak.deref() !== undefined).length / functions.length;
  },

  async workers() {
    if (!isMainThread) {
      const jvm = await createJvm(options);
      process.exitCode = await jvm.async(jvm.type("sample.Sample")).getOnThread(() => 5);
      return undefined;
    }
    const start = () =>
      new Promise((resolve) => new Worker(import.meta.filename, { workerData: argv }).on("exit", resolve));
    const own = run({ ...options, mainClass: "sample.Sample", args: ["exit"] });
    const codes = [...(await Promise.all([start(), start()])), (await own).exitCode];
    const { threads, descriptors } = usage();
    await start();
    return { codes, leftOver: [usage().threads - threads, usage().descriptors - descriptors] };
  },

  /** An idle VM lets the process end, but only after its last thread; and then its hooks run. */
  async unclosed() {
    const jvm = await createJvm(options);
    const Thread = jvm.type("java.lang.Thread");
    const { out } = jvm.type("java.lang.System");
    jvm
      .type("java.lang.Runtime")
      .getRuntime()
      .addShutdownHook(new Thread(() => out.println('"hook"]')));
    new Thread(() => {
      Thread.sleep(50);
      out.print('["thread",');
    }).start();
  },
};

const result = await SCENARIOS[scenario]();
if (result !== undefined) console.log(JSON.stringify(result));
