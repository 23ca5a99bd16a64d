// The parts of the Windows host that need no Windows.
import { expect, test } from "vitest";
import { consoleEncodingOf, encodingOf } from "../src/host/win32/locales.ts";
import { isPrivateTo, privateDescriptor } from "../src/host/win32/privacy.ts";
import { mappedName } from "../src/host/windows/time-zone.ts";

test("code pages have the names that java.exe gives them", () => {
  expect([0, 65001, 1252, 932, 936, 1361].map(encodingOf).join(" ")).toBe("UTF-8 UTF-8 Cp1252 MS932 GBK MS1361");
  expect([65001, 437, 936, 1251].map(consoleEncodingOf).join(" ")).toBe("UTF-8 cp437 ms936 cp1251");
});

test("a zone is that of the user's region, or else of the world", () => {
  const mappings = "Romance:BE:Europe/Brussels:\r\nRomance:001:Europe/Paris:\r\n";
  expect(["BE", "US"].map((region) => mappedName(mappings, "Romance", region))).toEqual([
    "Europe/Brussels",
    "Europe/Paris",
  ]);
  expect(mappedName(mappings, "Roman", "BE")).toBeUndefined();
});

test("a folder is private unless another user owns it or may change it", () => {
  const [user, other] = ["e9", "ea"].map((id) => `010500000000000515000000${"07".repeat(12)}${id}030000`);
  /** The first entry, which is for `allowed`, gets `type` and `mask`. */
  function folder(owner, allowed, mask = 0x1f01ff, type = 0) {
    const descriptor = privateDescriptor(allowed);
    descriptor.writeUInt32LE(descriptor.length, 4);
    descriptor[28] = type;
    descriptor.writeUInt32LE(mask, 32);
    return Buffer.concat([descriptor, Buffer.from(owner, "hex")]);
  }
  const [reading, adding] = [0x1200a9, 0x2];
  for (const each of [folder(user, user), folder(user, other, reading), folder(user, other, adding, 1)])
    expect(isPrivateTo(user, each)).toBe(true);
  for (const each of [folder(other, user), folder(user, other, adding), folder(user, user).fill(0, 16, 20)])
    expect(isPrivateTo(user, each)).toBe(false);
});
