// Generic types, as the Signature attribute writes them (JVMS 4.7.9.1). A descriptor is a signature without generics.
import { type BasicType, basicTypeOf } from "../../classfile/descriptor.ts";

export interface ClassType {
  readonly kind: "class";
  readonly name: string;
  /** A wildcard stands as its bound, and the arguments of enclosing classes are dropped. */
  readonly args: readonly Type[];
  /** Set if this type has replaced a type variable, so that the VM knows only the variable's erasure. */
  readonly isErased?: true;
}

export type Type =
  | ClassType
  | { readonly kind: "primitive"; readonly type: BasicType }
  | { readonly kind: "array"; readonly element: Type }
  | { readonly kind: "variable"; readonly name: string };

export const classType = (name: string, args: readonly Type[] = []): ClassType => ({ kind: "class", name, args });
export const variable = (name: string): Type => ({ kind: "variable", name });
export const OBJECT = classType("java/lang/Object");

export interface GenericSignature {
  /** The type parameters' names. Their bounds are dropped. */
  readonly variables: readonly string[];
  /** A method's parameter types. */
  readonly parameters: readonly Type[];
  /** A class's supertypes, a method's result, or a field's type. */
  readonly types: readonly Type[];
}

/** Undefined if `text` is malformed: the VM never checks a Signature attribute, and obfuscators know it. */
export function parseSignature(text: string): GenericSignature | undefined {
  try {
    return new SignatureReader(text).signature();
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof RangeError) return undefined;
    throw error;
  }
}

class SignatureReader {
  private at = 0;

  constructor(private readonly text: string) {}

  signature(): GenericSignature {
    const variables = this.skip("<") ? this.until(">", () => this.typeParameter()) : [];
    const parameters = this.skip("(") ? this.until(")", () => this.type()) : [];
    const types = [this.type()];
    while (this.at < this.text.length && !this.skip("^")) types.push(this.type());
    return { variables, parameters, types };
  }

  private typeParameter(): string {
    const name = this.match(/[^.;[/<>:]+(?=:)/y);
    while (this.skip(":")) if (/[LT[]/.test(this.text[this.at])) this.type();
    return name;
  }

  private type(): Type {
    if (this.skip("[")) return { kind: "array", element: this.type() };
    if (this.skip("T")) return variable(this.match(/[^;]+;/y).slice(0, -1));
    if (!this.skip("L")) return { kind: "primitive", type: basicTypeOf(this.match(/[ZCFDBSIJV]/y)) };
    const names: string[] = [];
    let args: Type[];
    do {
      names.push(this.match(/[^.;<]+/y));
      args = this.skip("<") ? this.until(">", () => this.typeArgument()) : [];
    } while (this.skip("."));
    this.match(/;/y);
    return classType(names.join("$"), args);
  }

  private typeArgument(): Type {
    return this.match(/[*+-]?/y) === "*" ? OBJECT : this.type();
  }

  private until<Item>(end: string, read: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.skip(end)) items.push(read());
    return items;
  }

  private skip(character: string): boolean {
    const isNext = this.text[this.at] === character;
    if (isNext) this.at++;
    return isNext;
  }

  private match(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (!found) throw new SyntaxError(this.text);
    this.at = pattern.lastIndex;
    return found[0];
  }
}

export type Bindings = ReadonlyMap<string, Type>;

/** Too few or too many `args`, as in a raw type, bind every variable to `Object`. */
export const bind = (variables: readonly string[], args: readonly Type[]): Map<string, Type> =>
  new Map(variables.map((name, i) => [name, args.length === variables.length ? args[i] : OBJECT]));

/** A variable without a binding belongs to an enclosing class or method, and becomes `Object`. */
export function substitute(type: Type, bindings: Bindings): Type {
  switch (type.kind) {
    case "variable": {
      const bound = bindings.get(type.name) ?? OBJECT;
      return bound.kind === "class" ? { ...bound, isErased: true } : bound;
    }
    case "array":
      return { kind: "array", element: substitute(type.element, bindings) };
    case "class":
      return { ...type, args: type.args.map((arg) => substitute(arg, bindings)) };
    default:
      return type;
  }
}

/** Equal for the parameters of two methods of which one overrides the other. */
export function erasure(type: Type): string {
  if (type.kind === "array") return `[${erasure(type.element)}`;
  return type.kind === "primitive" ? String(type.type) : type.kind === "class" ? type.name : OBJECT.name;
}

export function classesIn(type: Type): string[] {
  if (type.kind === "array") return classesIn(type.element);
  return type.kind === "class" ? [type.name, ...type.args.flatMap(classesIn)] : [];
}
