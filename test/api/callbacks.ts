// Callbacks, errors and promises.
import { setTimeout as delay } from "node:timers/promises";
import { expect, test } from "vitest";
import { api, thrownBy } from "./support.ts";

const { JavaError, BlockedCallError } = api;
const concurrent = (it, name) => it.type(`java.util.concurrent.${name}`);

export function callbackTests(it) {
  test("a function implements a functional interface", () => {
    const list = new (it.type("java.util.ArrayList"))(["b", "c", "a"]);
    list.sort((x, y) => x.localeCompare(y));
    expect([...list]).toEqual(["a", "b", "c"]);
    expect(it.Sample.mix((...args) => args.join())).toBe("true,-1,é,-2,3,1152921504606846976,0.5,0.1,t");
    expect(it.Sample.fill((buffer) => new TextEncoder().encodeInto("hi", buffer).written)).toBe("hi");
    expect(it.Sample.hidden(() => 3)).toBe(3);
    expect(
      it.jvm
        .implement("java.util.Comparator", (x, y) => x - y)
        .reversed()
        .compare(1, 5),
    ).toBe(4);
    expect(() => list.sort(() => "less")).toThrow(
      'The result of java.util.Comparator.compare must be int, which cannot hold "less"',
    );
  });

  test("an object implements any interface", () => {
    const { describe, isSameShape, Shape } = it.Sample;
    class Square {
      side = 3;
      area() {
        return this.side ** 2;
      }
      name = () => "square";
    }
    const square = new Square();
    expect([describe(square), isSameShape(square, square), describe({ describe: () => "own" })]).toEqual([
      "square 9.0",
      true,
      "own",
    ]);
    expect(thrownBy(() => describe({ name: () => "half" })).className).toBe("java.lang.AbstractMethodError");
    const both = it.jvm.implement([Shape, "java.lang.Comparable"], { compareTo: () => -1, toString: () => "both" });
    expect([both instanceof Shape, both.compareTo(null), `${both}`, both.equals(both)]).toEqual([
      true,
      -1,
      "both",
      true,
    ]);
    expect(() => describe(() => 1)).toThrow(TypeError);
    expect(() => it.jvm.implement("java.lang.Thread", {})).toThrow("is not an interface");
  });

  test("callbacks call Java again, on the thread that made them", async () => {
    const { get, getOnThread, locked, sumOnThreads, i } = it.Sample;
    const { currentThread, holdsLock } = it.type("java.lang.Thread");
    const countDown = (n) => (n === 0 ? 0 : get(() => countDown(n - 1)) + 1);
    expect(countDown(100)).toBe(100);
    expect(getOnThread(() => currentThread().getName())).toBe("other");
    expect(getOnThread(() => getOnThread(() => countDown(2)))).toBe(2);
    const lock = new it.Sample();
    expect(locked(lock, () => holdsLock(lock))).toBe(true);
    const contending = (n) => locked(lock, () => i(n));
    expect(sumOnThreads(4, contending)).toBe(120);
    expect(await it.jvm.async(it.Sample).sumOnThreads(4, contending)).toBe(120);
  });

  test("a Java exception is a JavaError with its cause and both stacks", async () => {
    const errors = [
      thrownBy(() => it.Sample.fail()),
      await it.jvm
        .async(it.Sample)
        .fail()
        .catch((error) => error),
    ];
    for (const error of errors) {
      expect(error).toBeInstanceOf(JavaError);
      expect([error.className, error.throwable.getMessage()]).toEqual(["java.io.IOException", "outer"]);
      expect(error.cause.message).toBe("java.lang.ArithmeticException: inner");
      expect(error.stack).toMatch(
        /^JavaError: java.io.IOException: outer\n +at sample.Sample.fail\(Sample.java:\d+\)\n.*callbacks.ts/,
      );
      expect(error.javaStack).toContain("\nCaused by: java.lang.ArithmeticException: inner\n\tat sample.Sample.fail");
    }
    expect(thrownBy(it.Sample.failInCircle).cause.cause).toBeUndefined();
    expect(thrownBy(it.Sample.failMutely).message).toMatch(/: plain$/);
    expect(thrownBy(() => it.Sample.recurse(0)).className).toBe("java.lang.StackOverflowError");
    expect(thrownBy(it.Sample.Broken.use).cause.message).toBe("java.lang.IllegalStateException: broken");
  });

  test("what a callback throws comes back as itself", () => {
    const { get, getOnThread, caught } = it.Sample;
    const throwing = (value) => () => {
      throw value;
    };
    for (const value of [new RangeError("mine"), "text", undefined, Object.create(null), thrownBy(it.Sample.fail)]) {
      expect(thrownBy(() => get(() => get(throwing(value))))).toBe(value);
      expect(thrownBy(() => getOnThread(throwing(value))).cause).toBe(value);
    }
    expect(caught(throwing(new Error("mine")))).toBe("cortado.JavaScriptException: Error: mine");
    expect(caught(throwing(new (it.type("java.lang.SecurityException"))("no")))).toBe(
      "java.lang.SecurityException: no",
    );
  });

  test("endless recursion through Java overflows JavaScript's stack, and the VM goes on", () => {
    const again = () => it.Sample.get(again);
    expect(again).toThrow(RangeError);
    expect(it.Sample.get(() => 1)).toBe(1);
  });

  test("the event loop turns during asynchronous calls", async () => {
    const { async } = it.jvm;
    const queue = await new (async(concurrent(it, "LinkedBlockingQueue")))();
    const taken = Array.from({ length: 8 }, () => async(queue).take());
    await delay(5);
    for (let n = 0; n < 8; n++) queue.put(n);
    expect((await Promise.all(taken)).sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
    expect(await async(it.Sample).get(() => delay(1, "awaited"))).toBe("awaited");
    await expect(async(it.Sample).get(() => Promise.reject("refused"))).rejects.toBe("refused");
    await expect(async(it.Sample).i("x")).rejects.toThrow(TypeError);
    expect((await new (async(it.Sample.Chain))()).then("next")).toBe("next");
    const elements = [];
    for await (const element of async(it.type("java.util.List").of(1, 2))) elements.push(element);
    expect(elements).toEqual([1, 2]);
  });

  test("a CompletableFuture is a promise, and a promise a CompletableFuture", async () => {
    const Future = concurrent(it, "CompletableFuture");
    expect(await Future.supplyAsync(() => 20).thenApply((n) => n + 1)).toBe(21);
    const future = new Future();
    const promise = it.jvm.promise(future.thenApply((x) => x));
    future.completeExceptionally(new (it.type("java.io.EOFException"))());
    await expect(promise).rejects.toThrow(/^java.io.EOFException$/);
    expect(await it.Sample.later(() => delay(1, "late"))).toBe("late");
    await expect(it.jvm.promise(it.Sample.later(() => Promise.reject("refused")))).rejects.toBe("refused");
    await expect(it.jvm.promise(new it.Sample())).rejects.toThrow("is not a CompletionStage");
  });

  test("a synchronous call that needs the event loop throws, and the VM goes on", async () => {
    const future = new (concurrent(it, "CompletableFuture"))();
    const semaphore = new (concurrent(it, "Semaphore"))(0);
    const blocked = [
      () => future.get(),
      () => it.Sample.get(() => delay(1)),
      () => it.Sample.getOnThread(() => delay(1)),
      () => it.Sample.waitUninterruptibly(semaphore),
      () => future.join(),
    ];
    for (const call of blocked) {
      const error = thrownBy(call);
      expect(error).toBeInstanceOf(BlockedCallError);
      expect(error.message).toContain("jvm.async");
      expect(it.type("java.lang.Thread").interrupted()).toBe(false);
    }
    semaphore.release();
    setTimeout(() => future.complete("done"), 1);
    expect(await it.jvm.async(future).get()).toBe("done");
    expect(it.type("java.lang.Thread").sleep(2)).toBeUndefined();
  });
}
