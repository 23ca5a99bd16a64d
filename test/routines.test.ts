import { beforeAll, expect, test } from "vitest";
import { jdkHome } from "../scripts/machine/jdks.mjs";
import { ClassFile } from "../src/classfile/class-file.ts";
import { Image } from "../src/classfile/image.ts";
import { TABLES } from "../src/cpu/x86/x64/routines/index.ts";
import { openImageFile } from "../src/host/node/library.ts";
import { METHODS } from "../src/jit/intrinsics.ts";
import { compile, findPrograms } from "./support/programs.mjs";
import { difference } from "./support/run.mjs";

/** What each release lacks, of all the methods that have a routine or an intrinsic. */
const ABSENT = {
  17: [
    "Continuation",
    "VirtualThread",
    "Thread.currentCarrierThread()Ljava/lang/Thread;",
    "Thread.setCurrentThread(Ljava/lang/Thread;)V",
    "Thread.scopedValueCache()[Ljava/lang/Object;",
    "Thread.setScopedValueCache([Ljava/lang/Object;)V",
    "Thread.ensureMaterializedForStackWalk(Ljava/lang/Object;)V",
    "Integer.compress(II)I",
    "Integer.expand(II)I",
    "Long.compress(JJ)J",
    "Long.expand(JJ)J",
    "Math.unsignedMultiplyHigh(JJ)J",
    "PhantomReference.clear0()V",
    "StringCoding.countPositives([BII)I",
    "ArraysSupport.vectorizedHashCode(Ljava/lang/Object;IIII)I",
  ],
  21: ["PhantomReference.clear0()V", "VirtualThread.notifyJvmtiDisableSuspend(Z)V"],
  25: ["StringUTF16.equals([B[B)Z", "VirtualThread.notifyJvmtiHideFrames(Z)V"],
};
const IN_SOME_UPDATES = ["Reference.get0()Ljava/lang/Object;"];

// A routine whose method has moved is never used, and no program would notice.
test.each([17, 21, 25])("Java %i has the methods that routines and intrinsics stand in for", (release) => {
  const image = new Image(openImageFile(jdkHome(release)));
  const keysOf = (overloads) => Object.entries(overloads).flatMap(([name, types]) => types.map((type) => name + type));
  const wanted = [
    ...Array.from(TABLES, ([name, build]) => [name, Object.keys(build())]),
    ...Array.from(METHODS, ([name, overloads]) => [name, keysOf(overloads)]),
  ];
  const absent = wanted.flatMap(([name, keys]) => {
    const bytes = image.find("java.base", `${name}.class`);
    const simpleName = name.split("/").at(-1);
    if (bytes === undefined) return [simpleName];
    const { methods, pool } = new ClassFile(bytes);
    const declared = methods.map((method) => pool.utf8(method.nameIndex) + pool.utf8(method.descriptorIndex));
    return keys.filter((key) => !declared.includes(key)).map((key) => `${simpleName}.${key}`);
  });
  image.close();
  expect(absent.filter((key) => !IN_SOME_UPDATES.includes(key)).sort()).toEqual(ABSENT[release].toSorted());
});

const programs = findPrograms().filter(({ name }) => ["jit/Intrinsics", "jit/Routines"].includes(name));
beforeAll(() => compile(programs));

test.for(programs)("$name behaves as on java with only SSE2", async (program) => {
  const report = await difference(program, ["-XX:UseAVX=0"]);
  if (report) expect.fail(report);
});
