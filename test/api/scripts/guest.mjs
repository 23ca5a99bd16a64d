// Scenarios in which the API is a guest of a test runner. Each fails by throwing, and a warning is a failure too.
import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import { createRequire } from "node:module";
import { PassThrough } from "node:stream";
import { text } from "node:stream/consumers";
import timers from "node:timers";
import vm from "node:vm";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";

const argv = isMainThread ? process.argv.slice(2) : workerData;
const [scenario, dist, ...flags] = argv;
const file = `${dist}/api.cjs`;
const require = createRequire(file);

/** Loads the package as Jest does under jsdom: in a context that has few of Node's globals. */
function loadInRealm() {
  const context = vm.createContext({ process, Buffer, console });
  const module = { exports: {} };
  const names = ["module", "exports", "require", "__filename", "__dirname"];
  const load = vm.compileFunction(fs.readFileSync(file, "utf8"), names, { parsingContext: context, filename: file });
  load(module, module.exports, require, file, dist);
  return { api: module.exports, realm: vm.runInContext("globalThis", context) };
}

const SCENARIOS = {
  /** The fakes never fire, and are in place before the package is loaded. */
  async fakeTimers() {
    const scheduled = [];
    for (const name of ["setTimeout", "setInterval", "setImmediate"])
      globalThis[name] = timers[name] = () => scheduled.push(name);
    globalThis.queueMicrotask = () => scheduled.push("queueMicrotask");
    Date.now = performance.now = () => 0;
    process.hrtime = Object.assign(() => [0, 0], { bigint: () => 0n });
    const jvm = await require(file).createJvm({ flags });
    const [System, Thread] = [jvm.type("java.lang.System"), jvm.type("java.lang.Thread")];
    const start = System.nanoTime();
    Thread.sleep(5);
    await jvm.async(Thread).sleep(5);
    assert(System.nanoTime() - start >= 10_000_000n);
    assert(System.currentTimeMillis() > BigInt(Date.UTC(2020)));
    await jvm.close();
    assert.deepEqual(scheduled, []);
  },

  /** Every argument is of another realm than the package, and so is every error of Node's. */
  async realm() {
    const { api, realm } = loadInRealm();
    const jvm = await api.createJvm({ flags, stdin: new Uint8Array([65]) });
    const type = (name) => jvm.type(`java.${name}`);
    assert.equal(type("lang.System").in.read(), 65);
    assert.equal(new (type("util.ArrayList"))([1, 2]).size(), 2);
    assert(type("util.Arrays").copyOf(new Int32Array([1]), 1) instanceof realm.Int32Array);
    const one = type("util.concurrent.CompletableFuture").completedFuture(1);
    assert.equal(await one.thenCombine(Promise.resolve(2), (a, b) => a + b), 3);
    assert.throws(() => new (type("util.HashMap"))(new Map()), realm.TypeError);
    assert.throws(() => type("lang.Integer").parseInt("x"), realm.Error);
    const missing = () => type("nio.file.Files").size(type("nio.file.Path").of("/absent/file"));
    assert.throws(missing, { className: "java.nio.file.NoSuchFileException" });
    const starting = jvm.async(new (type("lang.ProcessBuilder"))(dist)).start();
    assert(starting instanceof realm.Promise);
    await assert.rejects(starting, { className: "java.io.IOException" });
    await jvm.close();
  },

  /** Node warns at the eleventh listener. */
  async crowd() {
    const stream = new PassThrough();
    const options = { flags, signal: new AbortController().signal, stdin: stream, stdout: stream, stderr: stream };
    const state = () => [process, stream].flatMap((it) => [it.getMaxListeners(), it.listenerCount("error")]);
    const before = state();
    const jvms = await Promise.all(Array.from({ length: 11 }, () => require(file).createJvm(options)));
    await Promise.all(jvms.map((jvm) => jvm.close()));
    assert.deepEqual(state(), before);
  },

  /** The parent takes the worker's output, and reads none of it until the worker has written all. */
  async workerOutput() {
    const long = "x".repeat(100_000);
    if (isMainThread) {
      const worker = new Worker(import.meta.filename, { workerData: argv, stdout: true });
      await once(worker, "message");
      return assert.equal(await text(worker.stdout), `first\n${long}\nlast\n`);
    }
    const jvm = await require(file).createJvm({ flags });
    console.log("first");
    await jvm.async(jvm.type("java.lang.System").out).println(long);
    console.log("last");
    parentPort.postMessage("written");
  },

  /** A worker that is terminated in the middle of a wait leaves no descriptor behind, and closes none of another's. */
  async workerDescriptors() {
    if (isMainThread) {
      const round = async () => {
        const worker = new Worker(import.meta.filename, { workerData: argv });
        await once(worker, "message");
        await worker.terminate();
        return fs.readdirSync("/proc/self/fd").length;
      };
      return assert.equal(await round(), await round());
    }
    const jvm = await require(file).createJvm({ flags });
    assert.equal(new (jvm.type("java.lang.ProcessBuilder"))("true").start().waitFor(), 0);
    jvm.type("java.nio.channels.Selector").open();
    const server = new (jvm.type("java.net.ServerSocket"))(0, 1, jvm.type("java.net.InetAddress").getLoopbackAddress());
    server.setSoTimeout(50);
    assert.throws(() => server.accept(), { className: "java.net.SocketTimeoutException" });
    server.setSoTimeout(0);
    parentPort.postMessage("waiting");
    server.accept();
  },
};

await SCENARIOS[scenario]();
if (isMainThread) console.log("done");
