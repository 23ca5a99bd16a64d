import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Image, ImageError } from "../src/classfile/image.ts";
import { findJavaHome, openImageFile } from "../src/host/node/library.ts";

const file = openImageFile(findJavaHome());
const sourceOf = (bytes) => ({ size: bytes.length, read: (at, length) => bytes.slice(at, at + length) });

describe("the installed image", () => {
  const image = new Image(file);

  test("gives the bytes of a class", () => {
    const bytes = Buffer.from(image.find("java.base", "java/lang/Object.class"));
    expect(bytes.readUInt32BE(0)).toBe(0xcafebabe);
    expect(bytes.includes("Object.java")).toBe(true);
    expect(Buffer.from(image.find("java.sql", "module-info.class")).includes("javax/sql")).toBe(true);
  });

  test("finds every class of the library's own class list", () => {
    const names = readFileSync(`${findJavaHome()}/lib/classlist`, "utf8").match(/^java\/(lang|util|io)\/\w+$/gm);
    expect(names.length).toBeGreaterThan(100);
    for (const name of names) expect(Buffer.from(image.find("java.base", `${name}.class`)).includes(name)).toBe(true);
  });

  test("finds nothing under another name", () => {
    expect(image.find("java.sql", "java/lang/Object.class")).toBeUndefined();
    expect(image.find("java.base", "java/lang/Object")).toBeUndefined();
    expect(image.find("packages", "java.lang")).toBeUndefined();
    const absent = (name) => image.find("java.base", `${name}.klass`) === undefined;
    fc.assert(fc.property(fc.string({ unit: "binary" }), absent), { seed: 1, numRuns: 500 });
  });

  test.each([
    ["java/lang", "java.base"],
    ["java/util", "java.base"],
    ["java/util/logging", "java.logging"],
    ["java/sql", "java.sql"],
    ["java", undefined],
    ["java.lang", undefined],
    ["org/example", undefined],
    ["__proto__", undefined],
    ["", undefined],
  ])("the package '%s' is in %s", (name, module) => expect(image.moduleOf(name)).toBe(module));

  test("reads the index, and then only what is asked for", () => {
    const reads = [];
    const read = (at, length) => {
      reads.push(length);
      return file.read(at, length);
    };
    const counted = new Image({ size: file.size, read });
    expect(reads.length).toBe(2);
    expect(reads[1]).toBeLessThan(file.size / 10);
    counted.moduleOf("java/lang");
    counted.moduleOf("java/lang");
    expect(reads.length).toBe(3);
  });
});

/** An image of one resource, `/m/p/<base>.txt`, which holds the bytes 1, 2 and 3. */
function tinyImage({ base = "a", compressedSize = 0 } = {}) {
  const strings = Buffer.from(`\0m\0p\0txt\0${base}\0`);
  const locations = [1, 3, 9, 5, 0, compressedSize, 3].flatMap((value, i) => [(i + 1) << 3, value]).concat(0);
  const words = Uint32Array.of(0xcafedada, 0x10000, 0, 1, 1, locations.length, strings.length, ~0, 0);
  return Uint8Array.from([...new Uint8Array(words.buffer), ...locations, ...strings, 1, 2, 3]);
}

describe("other images", () => {
  test.each(["a", "café", "日本"])("a resource may be called %s", (base) => {
    expect(new Image(sourceOf(tinyImage({ base }))).find("m", `p/${base}.txt`)).toEqual(Uint8Array.of(1, 2, 3));
  });

  test("a compressed one is refused", () => {
    const image = new Image(sourceOf(tinyImage({ compressedSize: 2 })));
    expect(() => image.find("m", "p/a.txt")).toThrow(/is compressed/);
  });

  test("one that is cut short anywhere is refused", () => {
    const whole = tinyImage();
    for (let size = 0; size < whole.length; size++) {
      expect(() => new Image(sourceOf(whole.slice(0, size))).find("m", "p/a.txt")).toThrow(ImageError);
    }
  });

  test("another file or format is refused", () => {
    expect(() => new Image(sourceOf(new Uint8Array(100)))).toThrow(/magic number/);
    expect(() => new Image(sourceOf(tinyImage().fill(2, 6, 7)))).toThrow(/format 2\.0/);
  });
});

describe("a mutated index gives an answer or an ImageError", () => {
  function countRefusals(arbitrary, numRuns, use) {
    let refusals = 0;
    const property = fc.property(arbitrary, (value) => {
      try {
        use(value);
      } catch (error) {
        if (!(error instanceof ImageError)) throw error;
        refusals++;
      }
    });
    fc.assert(property, { seed: 17, numRuns });
    return refusals;
  }

  test("in a tiny image, where every byte matters", () => {
    const edits = fc.array(fc.tuple(fc.nat(tinyImage().length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
    const refusals = countRefusals(edits, 3000, (changes) => {
      const bytes = tinyImage();
      for (const [at, value] of changes) bytes[at] = value;
      const image = new Image(sourceOf(bytes));
      image.find("m", "p/a.txt");
      image.moduleOf("p");
    });
    expect(refusals).toBeGreaterThan(500);
  });

  test("in the installed image", () => {
    const refusals = countRefusals(fc.tuple(fc.nat(96), fc.integer({ min: 1, max: 255 })), 60, ([first, flip]) => {
      const read = (at, length) => {
        const bytes = file.read(at, length);
        for (let i = first; at > 0 && i < length; i += 97) bytes[i] ^= flip;
        return bytes;
      };
      const image = new Image({ size: file.size, read });
      for (const name of ["java/lang", "java/util", "java/io", "java/net", "java/sql"]) {
        image.moduleOf(name);
        for (const base of ["Object", "Map", "File", "URL"]) image.find("java.base", `${name}/${base}.class`);
      }
    });
    expect(refusals).toBeGreaterThan(0);
  });
});
