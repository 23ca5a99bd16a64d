// The parts of the rehearsed program that only some releases need. Each makes the library generate classes that later
// uses of the same shape share.
import { Acc } from "../../classfile/access.ts";
import { type ClassWriter, type Constant, type Expression, NULL_VALUE, zeroOf } from "../../classfile/class-writer.ts";
import { ReferenceKind } from "../../classfile/constant-pool.ts";
import { kindOf, Signature } from "../../classfile/descriptor.ts";
import type { Idiom } from "../../runtime/library/profile.ts";

const OBJECT = "Ljava/lang/Object;";
export const STRING = "Ljava/lang/String;";
const CLASS = "Ljava/lang/Class;";
const METHOD_TYPE = "Ljava/lang/invoke/MethodType;";

/** "L" stands for an object, and "S" for a string. */
export const spell = (letters: string): string =>
  letters.replace(/[LS]/g, (letter) => (letter === "L" ? OBJECT : STRING));

/** `owner` is below `java.lang`, and `parameters` are those that take the static arguments. */
export function bootstrap(writer: ClassWriter, owner: string, name: string, parameters: string): Constant {
  const site = `Ljava/lang/invoke/MethodHandles$Lookup;${STRING}${METHOD_TYPE}`;
  const key = `${name}(${site}${parameters})Ljava/lang/invoke/CallSite;`;
  return writer.methodHandle(ReferenceKind.invokeStatic, `java/lang/${owner}`, key);
}

export function concatenation(writer: ClassWriter, shape: string, recipe: string): Expression {
  const factory = bootstrap(writer, "invoke/StringConcatFactory", "makeConcatWithConstants", `${STRING}[${OBJECT}`);
  return writer.callDynamic(`concatenate(${spell(shape)})${STRING}`, factory, writer.stringConstant(recipe));
}

const concatenationClasses = (writer: ClassWriter): Expression[] =>
  "SC CS SZ JS JJ SD SSI SIS ISS SII ISI III SCS SSJ SSSI SSSSS SSSSSS"
    .split(" ")
    .map((shape) => concatenation(writer, shape, "\x01".repeat(shape.length)));

const newInstance = (writer: ClassWriter): Expression => writer.construct(writer.name, "()V");

/** `ObjectMethods` does not ask whether its class is a record. */
function records(writer: ClassWriter): Expression[] {
  const site = `Ljava/lang/invoke/MethodHandles$Lookup;${STRING}Ljava/lang/invoke/TypeDescriptor;`;
  const key = `bootstrap(${site}${CLASS}${STRING}[Ljava/lang/invoke/MethodHandle;)${OBJECT}`;
  const factory = writer.methodHandle(ReferenceKind.invokeStatic, "java/lang/runtime/ObjectMethods", key);
  const self = `L${writer.name};`;
  return "S I SS SI II SSS SJ SZ SD".split(" ").flatMap((shape) => {
    const names = Array.from(shape, (_, i) => `component${shape}${i}`);
    const getters = names.map((name, i) => {
      const field = `${name}:${spell(shape[i])}`;
      writer.field(Acc.PRIVATE, field);
      return writer.methodHandle(ReferenceKind.getField, writer.name, field);
    });
    const components = [writer.klass(writer.name), writer.stringConstant(names.join(";")), ...getters];
    return [
      writer.callDynamicOn([newInstance(writer)], `toString(${self})${STRING}`, factory, ...components),
      writer.callDynamicOn([newInstance(writer)], `hashCode(${self})I`, factory, ...components),
      writer.callDynamicOn(
        [newInstance(writer), newInstance(writer)],
        `equals(${self}${OBJECT})Z`,
        factory,
        ...components,
      ),
    ];
  });
}

function patternSwitches(writer: ClassWriter): Expression[] {
  const state = "java/lang/Thread$State";
  const choose = (name: string, type: string, selector: Expression, ...labels: Constant[]): Expression => {
    const factory = bootstrap(writer, "runtime/SwitchBootstraps", name, `[${OBJECT}`);
    return writer.callDynamicOn([selector], `${name}(${type}I)I`, factory, ...labels);
  };
  const [integer, string] = ["Integer", "String"].map((name) => writer.klass(`java/lang/${name}`));
  return [
    choose("typeSwitch", OBJECT, writer.string("a"), integer, writer.stringConstant("b"), string),
    choose(
      "enumSwitch",
      `L${state};`,
      writer.enumConstant(state, "NEW"),
      writer.stringConstant("NEW"),
      writer.klass(state),
    ),
  ];
}

const WRAPPERS: Readonly<Record<string, string>> = { I: "Integer", J: "Long", Z: "Boolean" };

/** Calls constructors and methods, and reads and writes fields, of the commonest types. */
function reflectionByHandles(writer: ClassWriter): Expression[] {
  const typeOf = (letter: string): Expression =>
    letter in WRAPPERS
      ? writer.getStatic(`java/lang/${WRAPPERS[letter]}`, `TYPE:${CLASS}`)
      : writer.classLiteral(spell(letter).slice(1, -1));
  const sample = (letter: string): Expression => {
    const wrapper = `java/lang/${WRAPPERS[letter]}`;
    return letter in WRAPPERS
      ? writer.callStatic(wrapper, `valueOf(${STRING})L${wrapper};`, writer.string("0"))
      : NULL_VALUE;
  };
  const types = (letters: string): Expression => writer.array("java/lang/Class", Array.from(letters, typeOf));
  const samples = (letters: string): Expression => writer.array("java/lang/Object", Array.from(letters, sample));
  const reflected = (kind: string, parameters: string, ...operands: Expression[]): Expression => {
    const key = `getDeclared${kind}(${parameters})Ljava/lang/reflect/${kind};`;
    return writer.callVirtual("java/lang/Class", key, writer.classLiteral(writer.name), ...operands);
  };

  const construct = (parameters: string): Expression => {
    if (parameters !== "") writer.addConstructor(spell(`(${parameters})V`));
    const found = reflected("Constructor", `[${CLASS}`, types(parameters));
    return writer.callVirtual("java/lang/reflect/Constructor", spell("newInstance([L)L"), found, samples(parameters));
  };
  const invoke = (flags: number, shape: string): Expression => {
    const [parameters, result] = shape.split(":");
    const [name, descriptor] = [`method${flags}${result}`, spell(`(${parameters})${result}`)];
    writer.method(flags, name + descriptor, zeroOf(kindOf(new Signature(descriptor).returnType)));
    const found = reflected("Method", `${STRING}[${CLASS}`, writer.string(name), types(parameters));
    const key = spell("invoke(L[L)L");
    return writer.callVirtual("java/lang/reflect/Method", key, found, newInstance(writer), samples(parameters));
  };
  const access = (flags: number, letter: string): Expression[] => {
    const name = `field${flags}${letter}`;
    writer.field(flags, `${name}:${spell(letter)}`);
    const call = (key: string, ...values: Expression[]): Expression => {
      const found = reflected("Field", STRING, writer.string(name));
      return writer.callVirtual("java/lang/reflect/Field", spell(key), found, newInstance(writer), ...values);
    };
    const set = call("set(LL)V", sample(letter));
    return [call("get(L)L"), { code: [...set.code, ...NULL_VALUE.code], depth: set.depth }];
  };
  return [
    // Annotations need the parser of signatures too.
    writer.callVirtual(
      "java/lang/Class",
      "getGenericSuperclass()Ljava/lang/reflect/Type;",
      writer.classLiteral("java/util/Stack"),
    ),
    ...["", "S", "I", "SS", "SSS"].map(construct),
    ...":V :S :I :J :Z S:V S:S I:V Z:V SS:V SS:S".split(" ").map((shape) => invoke(Acc.PUBLIC, shape)),
    ...":V :S S:V S:S SS:S".split(" ").map((shape) => invoke(Acc.STATIC, shape)),
    ...[Acc.PUBLIC, Acc.STATIC].flatMap((flags) => Array.from("SIJZ").flatMap((letter) => access(flags, letter))),
  ];
}

export const IDIOMS: Readonly<Record<Idiom, (writer: ClassWriter) => Expression[]>> = {
  concatenationClasses,
  records,
  patternSwitches,
  reflectionByHandles,
};
