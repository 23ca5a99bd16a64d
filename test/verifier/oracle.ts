// Gives the same class files to our verifier and to the installed java's, and compares what they say and load.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { jdkHome } from "../../scripts/machine/jdks.mjs";
import { Acc } from "../../src/classfile/access.ts";
import { generalOpcode, instructionLength, localIndex } from "../../src/classfile/bytecode.ts";
import { ClassFile } from "../../src/classfile/class-file.ts";
import { Kind, kindOf, packageOf, Signature } from "../../src/classfile/descriptor.ts";
import { Image } from "../../src/classfile/image.ts";
import { Op } from "../../src/classfile/opcodes.ts";
import { RETURN_ADDRESS, TypeFlow } from "../../src/classfile/type-flow.ts";
import { ClassRejected } from "../../src/classfile/verifier/errors.ts";
import { checkFormat } from "../../src/classfile/verifier/format.ts";
import { verifyClass } from "../../src/classfile/verifier/verify.ts";
import { openImageFile } from "../../src/host/node/library.ts";
import { profileOf } from "../../src/vm/libraries.ts";

const ASM = "--add-exports=java.base/jdk.internal.org.objectweb.asm=ALL-UNNAMED";
const QUICK = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"];
const NOT_FOUND = "java/lang/NoClassDefFoundError";

/** The release whose rules and whose `java` are compared. The corpus is Java 17's in any case. */
export const javaHome = jdkHome(Number(process.env.VERIFIER_JAVA ?? 17));
export const { release } = profileOf(javaHome);
export const image = new Image(openImageFile(javaHome));
const corpusTool = (name) => path.join(jdkHome(17), "bin", name);

/** Builds the judge and the sample classes below `folder`. Runs from the project's root. */
export function buildCorpus(folder) {
  const sources = ["test/verifier/Corpus.java", "test/verifier/Judge.java", "test/support/java/support/Asm.java"];
  execFileSync(corpusTool("javac"), [...QUICK.map((flag) => `-J${flag}`), ASM, "-d", `${folder}/tools`, ...sources]);
  const classes = `${folder}/classes`;
  execFileSync(corpusTool("java"), [
    ...QUICK,
    ASM,
    "-cp",
    `${folder}/tools`,
    "Corpus",
    "test/verifier/samples",
    classes,
  ]);
  return { tools: `${folder}/tools`, classes, samples: readClasses(classes) };
}

export const readClasses = (folder) =>
  fs
    .readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith(".class"))
    .sort()
    .map((file) => ({
      name: file.slice(0, -6).replaceAll(path.sep, "/"),
      bytes: fs.readFileSync(path.join(folder, file)),
    }));

export function withVersion({ name, bytes }, major, minor = 0) {
  const copy = Buffer.from(bytes);
  copy.writeUInt16BE(minor, 4);
  copy.writeUInt16BE(major, 6);
  return { name, bytes: copy };
}

export function askJava({ tools, classes }, cases) {
  const input = cases.map(({ name, bytes }) => `${name} ${Buffer.from(bytes).toString("base64")}\n`).join("");
  const options = { input, encoding: "utf8", maxBuffer: 1 << 30 };
  const lines = execFileSync(
    path.join(javaHome, "bin/java"),
    [...QUICK, "-cp", tools, "Judge", classes],
    options,
  ).split("\n");
  return cases.map((_, i) => {
    const [step, error, ...texts] = lines[i].split(" ");
    const [message, asked, askedOtherwise] = texts.map((text) => Buffer.from(text, "base64").toString());
    const names = (list) => list.split(";").filter(Boolean);
    return { step, error, message: message.split("\n")[0], asked: names(asked), askedOtherwise: names(askedOtherwise) };
  });
}

/** Finds classes as the judge's loader does: in the class library, then in a folder. */
export function classFinder(folder) {
  const found = new Map();
  const find = (name) => {
    const module = image.moduleOf(packageOf(name));
    const library = module && image.find(module, `${name}.class`);
    if (library) return { file: new ClassFile(library), isLibrary: true };
    const file = path.join(folder, `${name}.class`);
    return fs.existsSync(file) ? { file: new ClassFile(fs.readFileSync(file)), isLibrary: false } : undefined;
  };
  return (name) => (found.has(name) ? found : found.set(name, find(name))).get(name);
}

/** An environment in which nothing is loaded beforehand but the superclasses. It lists what it is `asked` for. */
export function environmentOf(file, find, isLibrary = false) {
  const views = new Map();
  const define = (found, name) => {
    if (found?.file.name !== name || views.get(name) === null) throw new ClassRejected(NOT_FOUND, name);
    const { superName, flags } = found.file;
    views.set(name, null);
    const view = {
      ...found,
      name,
      isInterface: (flags & Acc.INTERFACE) !== 0,
      superclass: superName === undefined ? undefined : load(superName),
      isSamePackage: (other) => other.isLibrary === found.isLibrary && packageOf(other.name) === packageOf(name),
    };
    return views.set(name, view).get(name);
  };
  const load = (name) => views.get(name) ?? define(find(name), name);
  const asked = [];
  return {
    asked,
    views,
    dialect: release.errors.verifier,
    self: define({ file, isLibrary }, file.name),
    loaded: () => undefined,
    *load(name) {
      asked.push(name);
      yield;
      return load(name);
    },
  };
}

/** Checks the method numbered `first` before the others. */
export function askCortado({ name, bytes }, find, first = 0) {
  try {
    const file = checkFormat(bytes, name, false, release.classFileVersion);
    file.methods.unshift(...file.methods.splice(first, 1));
    const env = environmentOf(file, find);
    Array.from(verifyClass(file, env));
    useEverything(file);
    return { error: "", message: "", asked: env.asked, loaded: [...env.views.keys()] };
  } catch (error) {
    if (!(error instanceof ClassRejected)) throw error;
    return { error: error.errorClass, message: error.message.split("\n")[0] };
  }
}

/** Reads an accepted class as the runtime will. */
export function useEverything(file) {
  file.sourceFile;
  file.innerClasses();
  for (const method of file.methods) {
    const code = file.code(method);
    if (code === undefined) continue;
    const kinds = new Signature(file.pool.utf8(method.descriptorIndex)).parameterTypes.map(kindOf);
    const flow = new TypeFlow(file.pool, code, method.flags & Acc.STATIC ? kinds : [Kind.reference, ...kinds]);
    flow.computeLiveness();
    for (const block of flow.blocks) checkBlock(flow, block);
    file.lineNumber(code, 0);
    file.localName(code, 0, 0);
  }
}

/** The engines trust that each frame has its size, and that each local read holds the kind that the opcode says. */
function checkBlock(flow, block) {
  const { bytecode, maxLocals, maxStack } = flow.code;
  for (let bci = block.start; bci < block.end; bci += instructionLength(bytecode, bci)) {
    const op = generalOpcode(bytecode, bci);
    const types = flow.typesAt(block, bci);
    const local = types[localIndex(bytecode, bci)];
    const isLoad = op >= Op.iload && op <= Op.aload;
    const isRead = isLoad ? local === op - Op.iload : op !== Op.ret || local >= RETURN_ADDRESS;
    if (!isRead || types.length < maxLocals || types.length > maxLocals + maxStack)
      throw new Error(`TypeFlow has a bad frame at ${bci}: ${types}`);
  }
}

/** Says how two answers differ, if they do. "verdict" matters most, then "loads", then "message". */
export function disagreement(java, ours) {
  // Finding supertypes and checking them against the class is the runtime's work, and java does it while it parses.
  const isOwnFault =
    /ClassFormatError|UnsupportedClassVersion/.test(java.error) || /wrong name|ACC_MODULE/.test(java.message);
  if (java.step === "supertypes" || (java.step === "define" && !isOwnFault)) return undefined;
  // HotSpot verifies some odd uses of `jsr`, and then fails to compute their reference maps.
  if (java.message.startsWith("Illegal class file encountered") && ours.error === "") return undefined;
  // Its private opcodes have lengths, so it gets further with them than with other undefined ones.
  if (java.error !== "" && ours.message === "Bad instruction") return undefined;
  if (java.error !== ours.error) return "verdict";
  if (java.error !== "") return java.message === ours.message ? undefined : "message";
  const isExtra = (name) => !java.asked.includes(name) && !java.askedOtherwise.includes(name);
  // HotSpot's old verifier also asks by name for superclasses of classes that it has. That loads nothing.
  const isMissing = (name) => !ours.loaded.includes(name);
  return ours.asked.some(isExtra) || java.asked.some(isMissing) ? "loads" : undefined;
}

/** The cases on which the two verifiers disagree. */
export function compare(corpus, cases) {
  const find = classFinder(corpus.classes);
  const answers = askJava(corpus, cases);
  const differences = cases.flatMap((each, index) => {
    const ours = askCortado(each, find);
    const kind = disagreement(answers[index], ours);
    if (kind === undefined) return [];
    // HotSpot takes methods in the order of their names' addresses, so it may report a fault in any one of them.
    const methodCount = answers[index].step === "verify" ? new ClassFile(each.bytes).methods.length : 0;
    const others = Array.from({ length: methodCount }, (_, first) => askCortado(each, find, first));
    if (others.some((other) => !disagreement(answers[index], other))) return [];
    // In version 50 the error's class and its message come from two verifiers, and so perhaps from two methods.
    const isShared = (part) =>
      answers[index][part] !== "" && others.some((other) => other[part] === answers[index][part]);
    if (each.bytes[7] === 50 && isShared("error") && isShared("message")) return [];
    return [{ kind, index, name: each.name, java: answers[index], ours }];
  });
  return { answers, differences };
}
