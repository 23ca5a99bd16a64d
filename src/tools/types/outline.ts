// What a class file declares in public, with its generic types.
import { Acc } from "../../classfile/access.ts";
import { u2 } from "../../classfile/bytes.ts";
import type { ClassFile, MemberInfo } from "../../classfile/class-file.ts";
import { Tag } from "../../classfile/constant-pool.ts";
import { basicTypeOf, kindOf, Signature, slotsOf } from "../../classfile/descriptor.ts";
import {
  bind,
  type ClassType,
  classType,
  type GenericSignature,
  parseSignature,
  substitute,
  type Type,
  variable,
} from "./generics.ts";

export interface Member {
  readonly owner: string;
  readonly name: string;
  readonly flags: number;
  readonly isDeprecated: boolean;
  readonly variables: readonly string[];
  /** Undefined for a field. */
  readonly parameters: readonly Type[] | undefined;
  /** The parameters' names, as far as the compiler has kept them. */
  readonly parameterNames: readonly (string | undefined)[];
  readonly type: Type;
}

export interface Outline {
  readonly name: string;
  readonly flags: number;
  readonly variables: readonly string[];
  /** The superclass comes first. */
  readonly supertypes: readonly ClassType[];
  readonly members: readonly Member[];
  /** The public member classes, by simple name. */
  readonly nested: ReadonlyMap<string, string>;
}

const isVisible = (flags: number): boolean => (flags & (Acc.PUBLIC | Acc.SYNTHETIC)) === Acc.PUBLIC;

export const isPublic = ({ flags }: Outline): boolean => isVisible(flags);

export function outlineOf(file: ClassFile): Outline {
  const { name, pool } = file;
  const names = file.superName === undefined ? [] : [file.superName, ...file.interfaceNames];
  const generic = signatureIn(file, file.attributes);
  const withArguments = (name: string): ClassType =>
    generic?.types.find((type): type is ClassType => type.kind === "class" && type.name === name) ?? classType(name);
  const variables = [...new Set(generic?.variables)];
  const inScope = bind(variables, variables.map(variable));
  const nesting = file.innerClasses().find(({ innerIndex }) => pool.text(innerIndex) === name);
  const nested = file
    .innerClasses()
    .filter(
      ({ outerIndex, nameIndex, flags }) =>
        outerIndex && nameIndex && isVisible(flags) && pool.text(outerIndex) === name,
    );
  const isLocal = nesting?.outerIndex === 0;
  return {
    name,
    flags: isLocal ? 0 : (nesting ?? file).flags,
    variables,
    supertypes: names.map((each) => substitute(withArguments(each), inScope) as ClassType),
    nested: new Map(nested.map(({ nameIndex, innerIndex }) => [pool.utf8(nameIndex), pool.text(innerIndex)])),
    members: [...file.fields, ...file.methods]
      .filter(({ flags }) => isVisible(flags))
      .map((info) => memberOf(file, info))
      .filter((member): member is Member => member !== undefined && member.name !== "<clinit>"),
  };
}

function signatureIn(file: ClassFile, table: number): GenericSignature | undefined {
  const index = file.indexAttribute("Signature", table);
  return index === 0 ? undefined : parseSignature(file.pool.utf8(index));
}

function memberOf(file: ClassFile, info: MemberInfo): Member | undefined {
  const descriptor = file.pool.utf8(info.descriptorIndex);
  const erased = parseSignature(descriptor);
  if (erased === undefined) return undefined;
  const generic = signatureIn(file, info.attributes);
  // An inner class's constructor takes the enclosing instance first, which only its descriptor says.
  const implicit = erased.parameters.length - (generic?.parameters.length ?? 0);
  const { variables, parameters, types } = generic && implicit >= 0 ? generic : erased;
  const isMethod = descriptor.startsWith("(");
  return {
    owner: file.name,
    name: file.pool.utf8(info.nameIndex),
    flags: info.flags,
    isDeprecated: file.findAttribute("Deprecated", info.attributes) !== 0,
    variables: [...new Set(variables)],
    parameters: isMethod
      ? [...erased.parameters.slice(0, erased.parameters.length - parameters.length), ...parameters]
      : undefined,
    parameterNames: isMethod ? parameterNames(file, info, descriptor) : [],
    type: types[0],
  };
}

/** From `javac -parameters`, or else from `javac -g`. */
function parameterNames(file: ClassFile, method: MemberInfo, descriptor: string): (string | undefined)[] {
  const { parameters } = new Signature(descriptor);
  const table = file.attributeBytes("MethodParameters", method.attributes);
  if (table?.[0] === parameters.length) {
    const indexes = parameters.map((_, i) => u2(table, 1 + 4 * i));
    return indexes.map((index) => (file.pool.tag(index) === Tag.Utf8 ? file.pool.utf8(index) : undefined));
  }
  const code = file.code(method);
  let next = method.flags & Acc.STATIC ? 0 : 1;
  return parameters.map((parameter) => {
    const slot = next;
    next += slotsOf(kindOf(basicTypeOf(parameter)));
    return code && file.localName(code, slot, 0);
  });
}
