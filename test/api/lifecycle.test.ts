// `run`, the options, and the ways in which a VM ends.
import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import { PassThrough, Readable, Writable } from "node:stream";
import { setTimeout as delay } from "node:timers/promises";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { api, DIST, ENGINES, sampleClasses, thrownBy } from "./support.ts";

const { run, createJvm, JvmClosedError, BlockedCallError } = api;
const classpath = sampleClasses();

describe.each(Object.entries(ENGINES))("%s", (_, flags) => {
  const sample = (args, options = {}) => run({ classpath, mainClass: "sample.Sample", args, flags, ...options });

  async function inOwnProcess(scenario, env = {}) {
    const args = [
      "--expose-gc",
      path.join(import.meta.dirname, "scripts/host.mjs"),
      scenario,
      DIST,
      classpath,
      ...flags,
    ];
    const options = { env: { ...process.env, ...env }, timeout: 200_000 };
    const { stdout, stderr } = await promisify(execFile)(process.execPath, args, options);
    expect(stderr).toBe("");
    return JSON.parse(stdout);
  }

  test("run gives a program its arguments, properties, environment and folder", async () => {
    fs.writeFileSync(path.join(classpath, "note.txt"), "naïve");
    const options = {
      properties: { colour: "a b" },
      env: { ...process.env, ONLY: "this" },
      cwd: classpath,
      classpath: ".",
    };
    expect(await sample(["show", "", "@x", "é"], options)).toEqual({
      exitCode: 0,
      stdout: "show||@x|é a b this\n",
      stderr: "naïve\n",
    });
  });

  test("run gives the status of a program that fails", async () => {
    const [exit, thrown, absent] = await Promise.all([
      sample(["exit"]),
      sample(["fail"]),
      sample([], { mainClass: "No" }),
    ]);
    expect([exit.exitCode, thrown.exitCode, absent.exitCode]).toEqual([7, 1, 1]);
    expect(thrown.stderr).toMatch(/^Exception in thread "main" java.io.IOException: outer/);
    expect(absent.stderr).toContain("Could not find or load main class No");
  });

  test("run takes text or streams, and waits for a slow reader", async () => {
    expect((await sample(["copy"], { stdin: "é\n" })).stdout).toBe("é\n");
    const chunks = Array.from({ length: 20 }, (_, i) => Buffer.alloc(10_000, i));
    const received = [];
    let mostBuffered = 0;
    const stdout = new Writable({
      write(chunk, _encoding, done) {
        received.push(chunk);
        mostBuffered = Math.max(mostBuffered, stdout.writableLength);
        setTimeout(done, 1);
      },
    });
    await sample(["copy"], { stdin: Readable.from(chunks), stdout });
    await new Promise((resolve) => stdout.end(resolve));
    expect(Buffer.concat(received).equals(Buffer.concat(chunks))).toBe(true);
    expect(mostBuffered).toBeLessThan(100_000);
  });

  test("an abort stops an endless loop", async () => {
    const controller = new AbortController();
    const { signal } = controller;
    const jvm = await createJvm({ classpath, flags, signal });
    const spinning = jvm
      .async(jvm.type("sample.Sample"))
      .spin()
      .catch((error) => error);
    const stdout = new PassThrough().once("data", () => setTimeout(() => controller.abort("enough"), 20));
    await expect(sample(["spin"], { signal, stdout })).rejects.toBe("enough");
    expect(await spinning).toMatchObject({ name: "JvmClosedError", cause: "enough" });
    await expect(createJvm({ signal })).rejects.toBe("enough");
  });

  test("System.exit ends only its own VM", async () => {
    const [first, second] = await Promise.all([createJvm({ flags }), createJvm({ flags })]);
    const list = new (first.type("java.util.ArrayList"))([1]);
    expect(() => second.type("java.lang.String").valueOf(list)).toThrow("an object of another VM");
    const sleeping = first
      .async(first.type("java.lang.Thread"))
      .sleep(1e9)
      .catch((error) => error);
    const error = thrownBy(() => list.removeIf(() => first.type("java.lang.System").exit(3)));
    expect(error).toBeInstanceOf(JvmClosedError);
    expect([error.exitCode, (await sleeping).exitCode, await first.exited]).toEqual([3, 3, 3]);
    expect(() => list.size()).toThrow("The VM has exited with status 3");
    expect(second.type("java.lang.Math").max(1, 2)).toBe(2);
    await Promise.all([first.close(), second.close()]);
  });

  test("close runs the shutdown hooks and settles what is pending", async () => {
    const jvm = await createJvm({ flags });
    const seen = [];
    const hook = new (jvm.type("java.lang.Thread"))(async () => seen.push(await delay(1, "hook")));
    jvm.type("java.lang.Runtime").getRuntime().addShutdownHook(hook);
    const pending = jvm.promise(new (jvm.type("java.util.concurrent.CompletableFuture"))()).catch((error) => error);
    const view = jvm.async(hook);
    await Promise.all([jvm.close(), jvm.close()]);
    expect([seen, (await pending).message]).toEqual([["hook"], "The VM is closed"]);
    expect(() => jvm.type("java.lang.Object")).toThrow(JvmClosedError);
    await expect(view.getName()).rejects.toThrow(JvmClosedError);
  });

  test("a stream that Java is writing to can call it only asynchronously", async () => {
    const seen = [];
    const stdout = new Writable({
      write(_chunk, _encoding, done) {
        seen.push(thrownBy(() => Sample.same("a")).message, jvm.async(Sample).same("later"));
        done();
      },
    });
    const jvm = await createJvm({ classpath, flags, stdout });
    const Sample = jvm.type("sample.Sample");
    const print = () => jvm.type("java.lang.System").out.print("x");
    print();
    Sample.get(print);
    const refused = expect.stringContaining("jvm.async");
    expect(await Promise.all(seen)).toEqual([refused, "later", refused, "later"]);
    await jvm.close();
  });

  test("a socket that this event loop serves needs an asynchronous call", async () => {
    const server = net.createServer((peer) => peer.on("data", (data) => peer.end(data)).on("error", () => {}));
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    const jvm = await createJvm({ flags });
    const socket = await new (jvm.async(jvm.type("java.net.Socket")))("127.0.0.1", server.address().port);
    const input = socket.getInputStream();
    expect(() => input.read()).toThrow(BlockedCallError);
    await jvm.async(socket.getOutputStream()).write(42);
    expect(await jvm.async(input).read()).toBe(42);
    await jvm.close();
    await new Promise((resolve) => server.close(resolve));
  });

  test("a synchronous call can use a socket that another process serves", async () => {
    const script = `const server = require("http").createServer((_, answer) => setTimeout(() => answer.end("hello"), 100));
      server.listen(0, "127.0.0.1", () => console.log("%d", server.address().port));`;
    const server = spawn(process.execPath, ["-e", script]);
    const jvm = await createJvm({ flags });
    try {
      const uri = jvm.type("java.net.URI").create(`http://localhost:${Number(await once(server.stdout, "data"))}/`);
      expect(`${Buffer.from(uri.toURL().openStream().readAllBytes())}`).toBe("hello");
      // This client's socket is another thread's.
      const http = (name) => jvm.type(`java.net.http.Http${name}`);
      const request = http("Request").newBuilder(uri).build();
      expect(http("Client").newHttpClient().send(request, http("Response$BodyHandlers").ofString()).body()).toBe(
        "hello",
      );
    } finally {
      server.kill();
      await jvm.close();
    }
  });

  test("a synchronous call can wait for a child process, and for a timeout of its own", async () => {
    const jvm = await createJvm({ flags });
    const child = new (jvm.type("java.lang.ProcessBuilder"))(
      "sh",
      "-c",
      "sleep 0.1; echo A; sleep 0.1; exit 6",
    ).start();
    expect([child.getInputStream().read(), child.waitFor()]).toEqual([65, 6]);
    const server = new (jvm.type("java.net.ServerSocket"))(0, 1, jvm.type("java.net.InetAddress").getLoopbackAddress());
    server.setSoTimeout(50);
    expect(thrownBy(() => server.accept()).className).toBe("java.net.SocketTimeoutException");
    await jvm.close();
  });

  test("dropped references are released on both sides", async () => {
    expect(await inOwnProcess("garbage")).toBeLessThan(0.5);
  });

  test("a process ends though its VM is open", async () => {
    expect(await inOwnProcess("unclosed")).toEqual(["thread", "hook"]);
  });

  test.runIf(process.platform === "linux")("VMs live in worker threads", async () => {
    expect(await inOwnProcess("workers")).toEqual({ codes: [5, 5, 7], leftOver: [0, 0] });
  });

  test.runIf(process.platform === "linux")("close gives everything back", async () => {
    const [early, late] = await inOwnProcess("many", { ROUNDS: process.env.ROUNDS ?? "10" });
    expect([late.descriptors, late.threads]).toEqual([early.descriptors, early.threads]);
    expect(late.megabytes).toBeLessThan(early.megabytes + 120);
  });
});

test("run takes a JAR", async () => {
  execFileSync("jar", ["--create", "--file=app.jar", "--main-class=sample.Sample", "sample"], { cwd: classpath });
  expect((await run({ jar: "app.jar", cwd: classpath, args: ["exit"] })).exitCode).toBe(7);
});

test.each([
  [{ jar: "absent.jar" }, "Unable to access jarfile"],
  [{}, 'Give either "jar" alone'],
  [{ mainClass: "A", classPath: "." }, 'There is no option "classPath"'],
  [{ mainClass: "A", args: "x" }, '"args" must be an array of strings'],
  [{ mainClass: "A", maxHeap: "lots" }, '"maxHeap" must be'],
  [{ mainClass: "A", cwd: "/absent/folder" }, "does not exist"],
  [{ mainClass: "A", flags: ["-Xnothing"] }, "Unrecognized option: -Xnothing"],
  [{ mainClass: "A", flags: ["Other"] }, "is no flag"],
  [{ mainClass: "A", library: "/absent/folder" }, "/absent/folder"],
])("run refuses %j", (options, message) => expect(run(options)).rejects.toThrow(message));

test("createJvm rejects if the library cannot start", async () => {
  const options = { flags: ["--add-modules=absent"], stdout: new PassThrough() };
  await expect(createJvm(options)).rejects.toThrow("while starting");
  expect(`${options.stdout.read()}`).toContain("Module absent not found");
});
