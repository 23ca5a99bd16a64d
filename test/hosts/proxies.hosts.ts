// The settings themselves are the user's, so no test program can set them.
import { expect, test } from "vitest";
import { chooseProxies } from "../../src/library/windows/net/proxies.ts";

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
