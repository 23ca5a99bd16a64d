// The classes of the program that is rehearsed. Its call sites keep their method handles' shared parts alive.
import { Acc } from "../../classfile/access.ts";
import { ClassWriter, discard, type Expression, NULL_VALUE } from "../../classfile/class-writer.ts";
import { ReferenceKind } from "../../classfile/constant-pool.ts";

export const MAIN_CLASS = "cortado/Rehearsal";
export const FOLDER_CLASS = "RehearsalInFolder";

const MAIN = "main([Ljava/lang/String;)V";
const OBJECT = "Ljava/lang/Object;";
const STRING = "Ljava/lang/String;";

/** "L" stands for an object, and "S" for a string. */
const spell = (letters: string): string => letters.replace(/[LS]/g, (letter) => (letter === "L" ? OBJECT : STRING));

export function folderClass(): Uint8Array {
  const writer = new ClassWriter(FOLDER_CLASS);
  writer.method(Acc.PUBLIC | Acc.STATIC, MAIN, discard([]));
  return writer.bytes();
}

export function mainClass(): Uint8Array {
  const writer = new ClassWriter(MAIN_CLASS);
  writer.method(Acc.PUBLIC | Acc.STATIC, MAIN, discard([...concatenations(writer), ...lambdas(writer)]));
  return writer.bytes();
}

function bootstrap(writer: ClassWriter, owner: string, name: string, parameters: string): number[] {
  const site = `Ljava/lang/invoke/MethodHandles$Lookup;${STRING}Ljava/lang/invoke/MethodType;`;
  const key = `${name}(${site}${parameters})Ljava/lang/invoke/CallSite;`;
  return writer.methodHandle(ReferenceKind.invokeStatic, `java/lang/invoke/${owner}`, key);
}

/** Each shape needs classes of its own, which the library generates. */
function concatenations(writer: ClassWriter): Expression[] {
  const factory = bootstrap(writer, "StringConcatFactory", "makeConcatWithConstants", `${STRING}[${OBJECT}`);
  return "S L I J C Z D SS SI IS II SJ SSS SSSS".split(" ").flatMap((shape) => {
    const operands = Array.from(shape, () => "\x01");
    const recipes = [
      ` ${operands.join(" ")}`,
      ` ${operands.join(" ")} `,
      ...(shape.length === 2 ? [operands.join("")] : []),
    ];
    return recipes.map((recipe) =>
      writer.callDynamic(`concatenate(${spell(shape)})${STRING}`, factory, writer.stringConstant(recipe)),
    );
  });
}

/** What matters of a lambda is what it captures. */
function lambdas(writer: ClassWriter): Expression[] {
  const [type, handle] = ["Ljava/lang/invoke/MethodType;", "Ljava/lang/invoke/MethodHandle;"];
  const factory = bootstrap(writer, "LambdaMetafactory", "metafactory", type + handle + type);
  const apply = writer.methodType(spell("(L)L"));
  const create = (captured: string, kind: ReferenceKind, owner: string, key: string): Expression =>
    writer.callDynamic(
      `apply(${captured})Ljava/util/function/Function;`,
      factory,
      apply,
      writer.methodHandle(kind, owner, key),
      apply,
    );
  const bodies = ["", "L", "LL", "LLL", "LLLL", "LLLLL", "I", "J", "LI", "IL", "LZ", "LJ", "LLI"].map((captured) => {
    const key = `body${spell(`(${captured}L)L`)}`;
    writer.method(Acc.PRIVATE | Acc.STATIC, key, NULL_VALUE);
    return create(spell(captured), ReferenceKind.invokeStatic, MAIN_CLASS, key);
  });
  const references = [
    create("", ReferenceKind.invokeVirtual, "java/lang/Object", `toString()${STRING}`),
    create("Ljava/util/Map;", ReferenceKind.invokeInterface, "java/util/Map", `get${spell("(L)L")}`),
    create("", ReferenceKind.newInvokeSpecial, "java/lang/ref/WeakReference", `<init>${spell("(L)V")}`),
  ];
  const called = bodies.map((body) =>
    writer.callInterface("java/util/function/Function", `apply${spell("(L)L")}`, body, NULL_VALUE),
  );
  return [...called, ...references];
}
