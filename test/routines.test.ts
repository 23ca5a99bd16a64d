import { beforeAll, expect, test } from "vitest";
import { ClassFile } from "../src/classfile/class-file.ts";
import { Image } from "../src/classfile/image.ts";
import { TABLES } from "../src/cpu/x86/x64/routines/index.ts";
import { findJavaHome, openImageFile } from "../src/host/node/library.ts";
import { compile, findPrograms } from "./support/programs.mjs";
import { difference } from "./support/run.mjs";

// A routine under a wrong name is never used, and no program would notice.
test("every routine stands in for a method that the library has", () => {
  const image = new Image(openImageFile(findJavaHome()));
  const unmatched = [...TABLES].flatMap(([name, build]) => {
    const { methods, pool } = new ClassFile(image.find("java.base", `${name}.class`));
    const declared = methods.map((method) => pool.utf8(method.nameIndex) + pool.utf8(method.descriptorIndex));
    return Object.keys(build()).flatMap((key) => (declared.includes(key) ? [] : [`${name}.${key}`]));
  });
  image.close();
  expect(unmatched).toEqual([]);
});

const programs = findPrograms().filter(({ name }) => ["jit/Intrinsics", "jit/Routines"].includes(name));
beforeAll(() => compile(programs));

test.for(programs)("$name behaves as on java with only SSE2", async (program) => {
  const report = await difference(program, ["-XX:UseAVX=0"]);
  if (report) expect.fail(report);
});
