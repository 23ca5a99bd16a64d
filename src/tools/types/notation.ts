// Java's types as TypeScript's. The API converts more on the way into Java than out of it, so a type has two forms.
import { BasicType } from "../../classfile/descriptor.ts";
import type { Catalog } from "./catalog.ts";
import { type ClassType, OBJECT, type Type } from "./generics.ts";
import { identifier, type Names } from "./names.ts";

interface Primitive {
  readonly box: string;
  readonly result: string;
  readonly argument?: string;
  readonly array?: string;
}

const PRIMITIVES: Readonly<Record<number, Primitive>> = {
  [BasicType.boolean]: { box: "Boolean", result: "boolean" },
  [BasicType.char]: { box: "Character", result: "string", array: "Uint16Array" },
  [BasicType.byte]: { box: "Byte", result: "number", array: "Uint8Array" },
  [BasicType.short]: { box: "Short", result: "number", array: "Int16Array" },
  [BasicType.int]: { box: "Integer", result: "number", array: "Int32Array" },
  [BasicType.long]: { box: "Long", result: "bigint", argument: "bigint | number", array: "BigInt64Array" },
  [BasicType.float]: { box: "Float", result: "number", array: "Float32Array" },
  [BasicType.double]: { box: "Double", result: "number", array: "Float64Array" },
  [BasicType.void]: { box: "Void", result: "void", argument: "unknown" },
};

/** The classes whose objects arrive as JavaScript's own values. */
const CONVERTED = new Map<string, Primitive>([
  ["java/lang/String", { box: "String", result: "string" }],
  ...Object.values(PRIMITIVES)
    .filter(({ result }) => result !== "void")
    .map((primitive) => [`java/lang/${primitive.box}`, primitive] as const),
]);

/** What Java's signature leaves open is left unchecked: such a value may be a string, a number or any object. */
export const UNCHECKED = "any";

export const typeList = (items: readonly string[]): string => (items.length === 0 ? "" : `<${items.join(", ")}>`);

export class Notation {
  private readonly conversions = new Map<string, string[]>();

  constructor(
    private readonly catalog: Catalog,
    private readonly names: Names,
  ) {}

  /** What JavaScript gets for a value of this type. */
  result(type: Type): string {
    switch (type.kind) {
      case "primitive":
        return PRIMITIVES[type.type].result;
      case "variable":
        return identifier(type.name);
      case "array":
        return type.element.kind === "primitive"
          ? this.primitiveArray(type.element.type)
          : `$.JavaArray<${this.result(type.element)}>`;
      case "class":
        if (this.isOpen(type)) return UNCHECKED;
        return CONVERTED.get(type.name)?.result ?? [this.instance(type), ...this.convertedTo(type.name)].join(" | ");
    }
  }

  /** What JavaScript may pass for a value of this type. */
  argument(type: Type): string {
    switch (type.kind) {
      case "primitive":
        return PRIMITIVES[type.type].argument ?? PRIMITIVES[type.type].result;
      case "variable":
        return `${identifier(type.name)} | null`;
      case "array": {
        const { element } = type;
        const copied = element.kind === "primitive" ? [this.result(type)] : [];
        if (element.kind === "primitive" && element.type === BasicType.byte)
          copied.push(this.names.global("Int8Array"));
        return [...copied, `$Array<${this.result(element)}>`, `readonly ${this.spread(element)}`].join(" | ");
      }
      case "class": {
        if (this.isOpen(type)) return "unknown";
        if (type.isErased) return `${this.result(type)} | null`;
        const converted = CONVERTED.get(type.name);
        return converted ? `${converted.argument ?? converted.result} | null` : this.instance(type, ".Like");
      }
    }
  }

  /** The type of any number of such arguments. */
  spread(element: Type): string {
    const text = this.argument(element);
    return text.includes("|") ? `(${text})[]` : `${text}[]`;
  }

  /** The class's own interface, or one of the types in the namespace of the same name. */
  instance({ name, args }: ClassType, member = ""): string {
    const fits = args.length === this.catalog.get(name)?.variables.length;
    return this.names.qualified(name) + member + typeList(fits ? args.map((arg) => this.result(arg)) : []);
  }

  /** JavaScript's types that stand for subclasses of this one, as `string` does for `CharSequence`. */
  convertedTo(name: string): string[] {
    let types = this.conversions.get(name);
    if (types === undefined) {
      const heirs = [...CONVERTED].filter(([converted]) => this.catalog.isSubtype(converted, name));
      types = [...new Set(heirs.map(([, { result }]) => result))];
      this.conversions.set(name, types);
    }
    return types;
  }

  private isOpen({ name }: ClassType): boolean {
    return name === OBJECT.name || this.catalog.get(name) === undefined;
  }

  private primitiveArray(element: BasicType): string {
    const { array, result } = PRIMITIVES[element];
    return array === undefined ? `${result}[]` : this.names.global(array);
  }
}
