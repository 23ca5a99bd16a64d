import { appendFileSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { carriedBy } from "../src/host/node/carried.ts";
import {
  findInstalledHome,
  findJavaHome,
  LibraryError,
  libraryVersion,
  namesRelease,
  openImageFile,
  STAND_IN_CHOICE,
} from "../src/host/node/library.ts";

const root = realpathSync(mkdtempSync(join(tmpdir(), "cortado library é ")));
afterAll(() => rmSync(root, { recursive: true }));

function install(path, version) {
  const home = join(root, path);
  for (const folder of ["bin", "lib"]) mkdirSync(join(home, folder), { recursive: true });
  writeFileSync(join(home, "release"), `JAVA_VERSION_DATE="2025-01-01"\r\nJAVA_VERSION="${version}"\r\n`);
  writeFileSync(join(home, "bin/java"), "");
  writeFileSync(join(home, "lib/modules"), "0123456789");
  return home;
}

const java11 = install("jvm/11", "11.0.2");
const java17 = install("jvm/17", "17.0.9");
const first17 = install("first", "17");

test("the version comes from the release file", () => {
  expect(libraryVersion(java17)).toBe("17.0.9");
  expect(libraryVersion(root)).toBeUndefined();
});

test("JAVA_HOME comes first", () => {
  expect(findInstalledHome({ JAVA_HOME: `${first17}/`, PATH: join(java17, "bin") }, [])).toBe(first17);
  expect(findInstalledHome({ JAVA_HOME: `"${first17}"` }, [])).toBe(first17);
});

test("PATH is searched through links, past other versions", () => {
  mkdirSync(join(root, "links"));
  symlinkSync(join(first17, "bin/java"), join(root, "links/java"));
  const PATH = [join(root, "absent"), join(java11, "bin"), join(root, "links")].join(delimiter);
  expect(findInstalledHome({ JAVA_HOME: "", PATH }, [join(root, "jvm")])).toBe(first17);
});

test("the usual folders come last", () => {
  expect(findInstalledHome({}, [join(root, "absent"), join(root, "jvm")])).toBe(java17);
  const bundle = install("mac/temurin.jdk/Contents/Home", "17.0.1");
  expect(findInstalledHome({}, [join(root, "mac")])).toBe(bundle);
});

test("a wrong JAVA_HOME is refused, with the library to use instead", () => {
  expect(() => findInstalledHome({ JAVA_HOME: java11 }, [join(root, "jvm")])).toThrow(
    `JAVA_HOME is ${java11}, which is Java 11.0.2. Unset JAVA_HOME, or set it to ${java17}.`,
  );
  expect(() => findInstalledHome({ JAVA_HOME: root }, [])).toThrow("is not a Java installation. Install OpenJDK 17");
  expect(() => findInstalledHome({ JAVA_HOME: join(root, "absent") }, [])).toThrow("does not exist");
  expect(() => findInstalledHome({ JAVA_HOME: install("later", "170.1") }, [])).toThrow("is Java 170.1");
  const partial = install("partial", "17.0.2");
  rmSync(join(partial, "lib/modules"));
  expect(() => findInstalledHome({ JAVA_HOME: partial }, [])).toThrow("has no lib/modules");
});

test("without a library, the message says what was found and what to do", () => {
  expect(() => findInstalledHome({}, [])).toThrow(LibraryError);
  expect(() => findInstalledHome({}, [])).toThrow(/none was found.*Install OpenJDK 17/);
  expect(() => findInstalledHome({ PATH: join(java11, "bin") }, [])).toThrow(`${java11} is Java 11.0.2. Install`);
});

test.each(["Windows", "Darwin"])("a build for %s is passed over, and refused by name", (system) => {
  const home = install(`${system}/17`, "17.0.9");
  appendFileSync(join(home, "release"), `OS_NAME="${system}"\r\n`);
  expect(findInstalledHome({}, [join(root, system), join(root, "jvm")])).toBe(java17);
  expect(() => findJavaHome({}, home)).toThrow(`is a build for ${system}, and this host runs the one for Linux.`);
});

test.each([
  ["Windows", "tzmappings"],
  ["Darwin", "libjava.dylib"],
])("an image of jlink's names no system, and %s's is told by its %s", (system, file) => {
  const home = install(`linked/${system}`, "17.0.9");
  writeFileSync(join(home, "lib", file), "");
  expect(() => findJavaHome({}, home)).toThrow(`is a build for ${system}`);
});

test("the libraries' package is found where pnpm links it", () => {
  const home = install("store/libraries/java-home-windows", "17");
  const newer = install("store/libraries/java-home-windows-21", "21");
  const product = join(root, "store/cortado/node_modules/cortado/dist");
  mkdirSync(product, { recursive: true });
  symlinkSync(join(root, "store/libraries"), join(product, "../../cortado-library-windows"));
  expect(carriedBy(product, "windows")).toEqual({ first: home, newer: { home: newer, release: 21 } });
  expect(carriedBy(product, "linux")).toEqual({});
});

test("a choice of library comes before JAVA_HOME, and an option before the variable", () => {
  const env = { JAVA_HOME: java17, CORTADO_LIBRARY: first17 };
  expect(findJavaHome(env)).toBe(first17);
  expect(findJavaHome(env, "installed")).toBe(java17);
  expect(() => findJavaHome(env, java11)).toThrow(`but ${java11} is Java 11.0.2.`);
});

describe("among several releases", () => {
  const [java21, java25] = ["21.0.4", "25"].map((version) => install(`newer/${version}`, version));
  const onPath = (...homes) => ({ PATH: homes.map((home) => join(home, "bin")).join(delimiter) });
  const all = onPath(java21, java25, java17);

  test.each([
    [{ release: 17 }, java17],
    [{ release: 18 }, java25],
    [{ release: 21, isExact: true }, java21],
    [{ release: 26 }, java25],
  ])("%o gets the one that the package would give, or its exact one", (need, home) => {
    expect(findInstalledHome(all, [], need)).toBe(home);
    expect(findInstalledHome({ ...all, JAVA_HOME: java21 }, [], need)).toBe(home);
  });

  test("the nearest stands in for one that is not installed", () => {
    expect(findInstalledHome(onPath(java21), [])).toBe(java21);
    expect(findInstalledHome(onPath(java17, java21), [], { release: 21 })).toBe(java21);
    expect(findInstalledHome(onPath(java17), [], { release: 25 })).toBe(java17);
  });

  test("a number names a release, unless it names a library's folder", () => {
    expect(findJavaHome(all, "21")).toBe(java21);
    expect(findJavaHome({ ...all, CORTADO_LIBRARY: "25" })).toBe(java25);
    expect(() => findJavaHome(all, "11")).toThrow("not that of Java 11. For a folder of that name, write ./11.");
    expect(namesRelease("25", join(root, "newer"))).toBe(false);
    expect(namesRelease("25", root)).toBe(true);
  });

  test("a stand-in gives way to a newer program, and to a release in the variable", () => {
    const [choice, env] = [STAND_IN_CHOICE + first17, { ...all, CORTADO_LIBRARY: "installed" }];
    expect(findJavaHome(env, choice)).toBe(first17);
    expect(findJavaHome(env, choice, () => ({ release: 21 }))).toBe(java25);
    expect(findJavaHome({ ...all, CORTADO_LIBRARY: "21" }, choice)).toBe(java21);
    expect(findJavaHome(env, first17, () => ({ release: 21 }))).toBe(first17);
  });
});

test("the image file is read by position", () => {
  const file = openImageFile(java17);
  expect(file.size).toBe(10);
  expect(Buffer.from(file.read(3, 4)).toString()).toBe("3456");
  expect(Buffer.from(file.read(8, 4)).toString()).toBe("89");
  expect(() => openImageFile(root)).toThrow(LibraryError);
});
