import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, expect, test } from "vitest";
import { ClassFile } from "../src/classfile/class-file.ts";
import { helpfulNullPointerMessage } from "../src/classfile/null-pointer-message.ts";

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "cortado-nulls-"));
afterAll(() => fs.rmSync(folder, { recursive: true }));

test.each(["-g", "-g:none"])("messages are java's for code compiled with %s", (debugInfo) => {
  execFileSync("javac", ["-J-XX:TieredStopAtLevel=1", debugInfo, "-d", folder, "test/null-pointers/Nulls.java"]);
  const flags = ["--add-opens=java.base/java.lang=ALL-UNNAMED", "-cp", folder];
  const expected = execFileSync("java", [...flags, "Nulls"], { encoding: "utf8" })
    .trimEnd()
    .split("\n");
  const file = new ClassFile(fs.readFileSync(path.join(folder, "Nulls.class")));
  const actual = expected.map((line) => {
    const [name, bci] = line.split("\t");
    const method = file.methods.find(({ nameIndex }) => file.pool.utf8(nameIndex) === name);
    return `${name}\t${bci}\t${helpfulNullPointerMessage(file, method, Number(bci)) ?? null}`;
  });
  expect(expected.length).toBeGreaterThan(50);
  expect(actual).toEqual(expected);
});
