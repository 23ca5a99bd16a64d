// The classes of the program that is rehearsed. Its call sites keep their method handles' shared parts alive.
import { Acc } from "../../classfile/access.ts";
import { ClassWriter, discard, type Expression, NULL_VALUE } from "../../classfile/class-writer.ts";
import { ReferenceKind } from "../../classfile/constant-pool.ts";
import type { Idiom } from "../../runtime/library/profile.ts";
import { bootstrap, concatenation, IDIOMS, STRING, spell } from "./rehearsal-idioms.ts";

export const MAIN_CLASS = "cortado/Rehearsal";
export const FOLDER_CLASS = "RehearsalInFolder";

const MAIN = "main([Ljava/lang/String;)V";

export function folderClass(): Uint8Array {
  const writer = new ClassWriter(FOLDER_CLASS);
  writer.method(Acc.PUBLIC | Acc.STATIC, MAIN, discard([]));
  return writer.bytes();
}

export function mainClass(idioms: readonly Idiom[]): Uint8Array {
  const writer = new ClassWriter(MAIN_CLASS);
  const parts = [concatenations, lambdas, ...idioms.map((idiom) => IDIOMS[idiom])];
  writer.method(Acc.PUBLIC | Acc.STATIC, MAIN, discard(parts.flatMap((part) => part(writer))));
  return writer.bytes();
}

/** Each shape needs classes of its own, which the library generates. */
function concatenations(writer: ClassWriter): Expression[] {
  return "S L I J C Z D SS SI IS II SJ SSS SSSS".split(" ").flatMap((shape) => {
    const operands = Array.from(shape, () => "\x01");
    const recipes = [
      ` ${operands.join(" ")}`,
      ` ${operands.join(" ")} `,
      ...(shape.length === 2 ? [operands.join("")] : []),
    ];
    return recipes.map((recipe) => concatenation(writer, shape, recipe));
  });
}

/** What matters of a lambda is what it captures. */
function lambdas(writer: ClassWriter): Expression[] {
  const [type, handle] = ["Ljava/lang/invoke/MethodType;", "Ljava/lang/invoke/MethodHandle;"];
  const factory = bootstrap(writer, "invoke/LambdaMetafactory", "metafactory", type + handle + type);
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
