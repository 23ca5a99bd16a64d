// Checks what the VM declares of the class library against each release's build for Unix.
import { describe, expect, test } from "vitest";
import { jdkHome, RELEASES } from "../scripts/machine/jdks.mjs";
import { checkProfile, openLibrary } from "./support/lists/declarations.mjs";

describe.each(RELEASES)("Java %i", (release) => checkProfile("unix", jdkHome, release));

describe("a wrong declaration is named:", () => {
  const missing = openLibrary(jdkHome(17));

  test("a field", () => {
    const field = { owner: "java/lang/Thread", name: "tid", type: "long", isStatic: false };
    const wrongFields = [{ name: "tidd" }, { type: "int" }, { isStatic: true }, { owner: ["java/lang/Thread", "No"] }];
    expect(missing.fields([field, ...wrongFields.map((change) => ({ ...field, ...change }))])).toEqual([
      "long java/lang/Thread.tidd",
      "int java/lang/Thread.tid",
      "long java/lang/Thread.tid",
      "long No.tid",
    ]);
  });

  test("a method", () => {
    const method = { owner: "java/lang/Thread", name: "join", descriptor: "()V", isStatic: false };
    expect(missing.methods([method, { ...method, descriptor: "(I)V" }, { ...method, descriptor: undefined }])).toEqual([
      "java/lang/Thread.join(I)V",
      "java/lang/Thread.join",
    ]);
  });

  test("a native and a class", () => {
    const table = { className: "java/lang/Thread", functions: { "start0()V": 0, "run()V": 0 } };
    expect(missing.natives([table])).toEqual(["java/lang/Thread.run()V"]);
    expect(missing.classes([{ name: "java/lang/Thread" }, { name: "java/lang/Threa" }])).toEqual(["java/lang/Threa"]);
  });
});
