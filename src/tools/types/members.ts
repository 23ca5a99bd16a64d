// Fields, methods and constructors as the members of a TypeScript interface.
import { Acc } from "../../classfile/access.ts";
import { BasicType } from "../../classfile/descriptor.ts";
import type { Catalog } from "./catalog.ts";
import { OBJECT, type Type } from "./generics.ts";
import { CONSTRUCTOR } from "./inheritance.ts";
import { identifier, propertyName } from "./names.ts";
import { type Notation, typeList, UNCHECKED } from "./notation.ts";
import type { Member } from "./outline.ts";

/** A list of type parameters, each with a default, so that a raw type needs no arguments. */
export const typeParameters = (variables: readonly string[]): string =>
  typeList(variables.map((name) => `${identifier(name)} = ${UNCHECKED}`));

export class MemberWriter {
  constructor(
    private readonly catalog: Catalog,
    private readonly notation: Notation,
  ) {}

  /** The lines for each name. A method hides a field of the same name. */
  byName(members: readonly Member[]): Map<string, string[]> {
    return new Map(
      Array.from(groupByName(members), ([name, group]) => {
        const methods = group.filter(({ parameters }) => parameters !== undefined);
        return [name, methods.length > 0 ? this.overloads(methods) : [this.field(group[0])]];
      }),
    );
  }

  /** The function that may stand for an interface with this one method. Values cross in the other direction. */
  callback(method: Member): string {
    const names = parameterNames(method);
    const parameters = (method.parameters ?? []).map((type, i) => `${names[i]}: ${this.notation.result(type)}`);
    return `${typeParameters(method.variables)}(${parameters.join(", ")}) => ${this.notation.argument(method.type)}`;
  }

  /** The members of an object that implements `methods`. One function serves all the overloads of a name. */
  callbacks(methods: readonly Member[]): string[] {
    return Array.from(groupByName(methods), ([name, group]) => {
      const type = group.length === 1 ? this.callback(group[0]) : `(...parameters: ${UNCHECKED}[]) => unknown`;
      return `${propertyName(name)}?: ${type};`;
    });
  }

  private field(field: Member): string {
    const modifier = field.flags & Acc.FINAL ? "readonly " : "";
    return `${remark(field)}${modifier}${propertyName(field.name)}: ${this.notation.result(field.type)};`;
  }

  /** TypeScript takes the first overload that fits, where Java takes the most specific, and spreads only as a last resort. */
  private overloads(methods: readonly Member[]): string[] {
    const breadth = ({ parameters = [] }: Member): number =>
      parameters.reduce((sum, type) => sum + this.breadthOf(type), 0);
    const sorted = methods.toSorted(
      (a, b) => (a.parameters?.length ?? 0) - (b.parameters?.length ?? 0) || breadth(a) - breadth(b),
    );
    const lines = new Map<string, string>();
    const add = (method: Member, spreads: boolean): void => {
      const names = parameterNames(method);
      const types = (method.parameters ?? []).map((type, i, { length }) =>
        spreads && i === length - 1 && type.kind === "array"
          ? ["...", this.notation.spread(type.element)]
          : ["", this.notation.argument(type)],
      );
      const parameters = types.map(([dots, type], i) => `${dots}${names[i]}: ${type}`).join(", ");
      const head =
        (method.name === CONSTRUCTOR ? "new " : propertyName(method.name)) + typeParameters(method.variables);
      const line = `${remark(method)}${head}(${parameters}): ${this.notation.result(method.type)};`;
      if (!lines.has(types.join())) lines.set(types.join(), line);
    };
    for (const method of sorted) add(method, false);
    for (const method of sorted) if (method.flags & Acc.VARARGS) add(method, true);
    return [...lines.values()];
  }

  /** Smaller for a type that takes fewer values. A number is an `int` or a `double` before it is a `long` or a box. */
  private breadthOf(type: Type): number {
    switch (type.kind) {
      case "primitive":
        return type.type === BasicType.long || type.type === BasicType.char ? 2 : 0;
      case "array":
        return this.breadthOf(type.element);
      case "variable":
        return this.breadthOf(OBJECT);
      case "class": {
        const above = this.catalog.get(type.name)?.supertypes.map((supertype) => this.breadthOf(supertype)) ?? [];
        return type.name === "java/lang/String" ? 1 : Math.min(1000, ...above) - 1;
      }
    }
  }
}

function groupByName(members: readonly Member[]): Map<string, Member[]> {
  const groups = new Map<string, Member[]>();
  for (const member of members) groups.set(member.name, [...(groups.get(member.name) ?? []), member]);
  return groups;
}

const remark = ({ isDeprecated }: Member): string => (isDeprecated ? "/** @deprecated */ " : "");

/** A parameter whose name the compiler did not keep is named after its type. */
function parameterNames({ parameters = [], parameterNames: kept }: Member): string[] {
  const names = parameters.map((type, i) => identifier(kept[i] ?? nameAfter(type)));
  return names.map((name, i) => (names.indexOf(name) === names.lastIndexOf(name) ? name : `${name}$${i}`));
}

function nameAfter(type: Type): string {
  if (type.kind === "array") return "values";
  if (type.kind !== "class" || /\/(String|Object)$/.test(type.name)) return "value";
  return type.name.replace(/.*[/$]/s, "").replace(/^[A-Z]+(?![a-z])|^[A-Z]/, (start) => start.toLowerCase());
}
