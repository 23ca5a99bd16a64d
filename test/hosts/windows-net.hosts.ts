// Waiting and the network on Windows, under Wine. The test programs Sockets, Winsock and Mscapi compare the rest with `java.exe`.
import { dirname, join } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { chooseProxies } from "../../src/library/windows/net/proxies.ts";
import { windows } from "../support/hosts/windows.mjs";
import { CORTADO } from "../support/run.mjs";

test("Windows's reactor serves a sleep and the event loop, with any number of handles, also in a worker", async () => {
  const outfile = join(import.meta.dirname, "../../build/hosts/reactor.cjs");
  const entryPoints = [join(import.meta.dirname, "net/reactor.mjs")];
  buildSync({ entryPoints, outfile, bundle: true, platform: "node", packages: "external" });
  const words = [...windows.node(), windows.path(outfile)];
  const { exit, stdout, stderr } = await windows.start(words, { cwd: import.meta.dirname, timeoutSeconds: 40 });
  const report = `${JSON.stringify({ 0: [0, 0], 200: [200, 200], looks: 20 })}\n`;
  expect({ exit, stdout, stderr }).toEqual({ exit: 0, stdout: report.repeat(2), stderr: "" });
}, 120_000);

test("a synchronous call waits for a socket of another process's, and gives up on one of its own process's", async () => {
  const paths = [join(import.meta.dirname, "net/synchronous.cjs"), join(dirname(CORTADO), "api.cjs")].map(windows.path);
  const words = [...windows.node(), ...paths, windows.library(17)];
  const { exit, stdout, stderr } = await windows.start(words, { cwd: import.meta.dirname, timeoutSeconds: 60 });
  expect({ exit, stdout, stderr }).toEqual({ exit: 0, stdout: "42\ntrue\ntrue\n", stderr: "" });
}, 180_000);

// The settings are the user's own, so no test program may set them.
test("Windows's lists of proxies are read by protocol, with each protocol's usual port", () => {
  const lists = { proxies: "http=one:8080;https=https://two socks=three", bypass: "" };
  expect(chooseProxies(lists, "http", "host")).toEqual([["one", 8080]]);
  expect(chooseProxies(lists, "https", "host")).toEqual([["two", 443]]);
  expect(chooseProxies(lists, "socks", "host")).toEqual([["three", 1080]]);
  expect(chooseProxies(lists, "ftp", "host")).toEqual([]);
  expect(chooseProxies({ proxies: "one:1; two", bypass: "" }, "ftp", "host").flat()).toEqual(["one", 1, "two", 80]);
});

test("a host on Windows's bypass list gets no proxy", () => {
  const lists = { proxies: "one", bypass: "10.; <local>" };
  const counts = ["10.1.2.3", "plain", "host.example"].map((host) => chooseProxies(lists, "http", host).length);
  expect(counts).toEqual([0, 0, 1]);
});
