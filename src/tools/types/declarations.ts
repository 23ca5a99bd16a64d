// Writes the .d.ts file. Each class gives an interface for its objects, and a namespace of the same name with `Like`,
// what a parameter of that type accepts, and `Class`, the type of its class object. An interface also has `Methods`.
import { Acc } from "../../classfile/access.ts";
import { binaryName } from "../../classfile/descriptor.ts";
import type { Catalog } from "./catalog.ts";
import { OBJECT } from "./generics.ts";
import { CONSTRUCTOR, Inheritance, isStatic, selfOf } from "./inheritance.ts";
import { MemberWriter, typeParameters } from "./members.ts";
import { identifier, Names, namespaceOf, propertyName, simpleName } from "./names.ts";
import { Notation, typeList, UNCHECKED } from "./notation.ts";
import type { Member, Outline } from "./outline.ts";

export const FIRST_LINE = "// Written by cortado-types.";

const PREAMBLE = [
  FIRST_LINE,
  "// @ts-nocheck: Java lets a field or a raw type override in ways that TypeScript would call conflicts.",
  'import type * as $ from "cortado";',
  "/** Any parameter that takes an object also takes `null`, or an object that has no declarations. */",
  'type $Other = Pick<$.JavaValue, "class"> | null;',
  "type $Array<Element> = $.JavaArray<Element> | $Other;",
  "/** Neither a Java object nor a function. */",
  'type $Plain = { " java.lang.Object"?: never; [globalThis.Symbol.hasInstance]?: never };',
];

/** JavaScript's protocols, as the API gives them to the objects of these classes. */
const PROTOCOLS: Readonly<Record<string, (symbol: string, variable: string) => string>> = {
  "java/lang/AutoCloseable": (symbol) => `[${symbol}.dispose](): void;`,
  "java/lang/Iterable": (symbol, element) => `[${symbol}.iterator](): globalThis.Iterator<${element}>;`,
  "java/util/Iterator": (symbol, element) => `[${symbol}.iterator](): globalThis.Iterator<${element}>;`,
  "java/util/concurrent/CompletionStage": (_, value) => `then: globalThis.Promise<${value}>["then"];`,
};

/** What the API turns into these classes, for a parameter of any of their supertypes. */
const CONVERSIONS: Readonly<Record<string, (variable: string) => string>> = {
  "java/util/ArrayList": (element) => `readonly (${element} | null)[]`,
  "java/util/concurrent/CompletableFuture": (value) => `globalThis.Promise<${value}>`,
};

const block = (head: string, lines: readonly string[]): string[] => [
  `${head} {`,
  ...lines.map((line) => `  ${line}`),
  "}",
];

const isOfObjects = (member: Member): boolean => !isStatic(member) && member.name !== CONSTRUCTOR;

/**
 * The brand makes a Java type nominal, and quick to compare. It is a method so that its type arguments match in both
 * directions, as wildcards need. Its name starts with a space, so that editors do not offer it.
 */
function brandOf({ name, variables }: Outline): string {
  const parameters = variables.map((variable, i) => `_${i}: ${identifier(variable)}`);
  return `${JSON.stringify(` ${binaryName(name)}`)}(${parameters.join(", ")}): void;`;
}

export class Declarations {
  private readonly classes: Outline[];
  private readonly names: Names;
  private readonly notation: Notation;
  private readonly inheritance: Inheritance;
  private readonly writer: MemberWriter;

  constructor(
    private readonly catalog: Catalog,
    roots: readonly Outline[],
  ) {
    this.classes = catalog.closure(roots);
    this.names = new Names(this.classes.map(({ name }) => name));
    this.notation = new Notation(catalog, this.names);
    this.inheritance = new Inheritance(catalog);
    this.writer = new MemberWriter(catalog, this.notation);
  }

  /** The classes that `jvm.type` will know. */
  get accessible(): Outline[] {
    return this.classes.filter((outline) => this.catalog.isAccessible(outline));
  }

  text(): string {
    const packages = new Map<string, string[]>();
    for (const outline of this.classes) {
      const namespace = namespaceOf(outline.name);
      if (!packages.has(namespace)) packages.set(namespace, []);
      const prefix = namespace === "" ? "export declare " : "";
      packages.get(namespace)?.push(...this.objectsOf(outline, prefix), ...this.companionsOf(outline, prefix));
    }
    const body = [...packages].flatMap(([name, lines]) =>
      name === "" ? lines : block(`export declare namespace ${name}`, lines),
    );
    const entries = this.accessible.map(
      ({ name }) => `${JSON.stringify(binaryName(name))}: ${this.names.qualified(name)}.Class;`,
    );
    const aliases = [...this.names.aliased].map((name) => `import $${name} = ${name};`);
    const known = block('declare module "cortado"', block("interface JavaTypes", entries));
    // Without an export list, a declaration file exports even what it does not mark.
    return [...PREAMBLE, ...aliases, ...body, ...known, "export {};", ""].join("\n");
  }

  /**
   * The interface of a class's objects. In TypeScript, declaring a name hides all its inherited overloads, so a name is
   * declared in full unless every supertype that has it has the same overloads.
   */
  private objectsOf(outline: Outline, prefix: string): string[] {
    const linesOf = (members: Member[]): Map<string, string[]> => this.writer.byName(members.filter(isOfObjects));
    const above = outline.supertypes.map((type) => linesOf(this.inheritance.inherited(outline, type)));
    const lines = [...linesOf(this.inheritance.membersOf(outline))].flatMap(([name, own]) => {
      const others = above.flatMap((each) => each.get(name)?.join() ?? []);
      return others.length > 0 && others.every((other) => other === own.join()) ? [] : own;
    });
    if (Object.hasOwn(PROTOCOLS, outline.name))
      lines.push(PROTOCOLS[outline.name](this.names.global("Symbol"), outline.variables[0]));
    const supertypes = outline.supertypes.map((type) => this.notation.instance(type));
    const head = `${prefix}interface ${simpleName(outline.name)}${typeParameters(outline.variables)}`;
    const parents = outline.name === OBJECT.name ? "$.JavaObject" : supertypes.join(", ");
    return block(`${head} extends ${parents}`, [brandOf(outline), ...lines]);
  }

  private companionsOf(outline: Outline, prefix: string): string[] {
    const { name, variables, flags } = outline;
    const [first = UNCHECKED] = variables;
    const forms = [`{ ${brandOf(outline)} }`, ...this.notation.convertedTo(name)];
    const lines: string[] = [];
    for (const [target, form] of Object.entries(CONVERSIONS)) {
      if (this.catalog.isSubtype(target, name)) forms.push(form(first));
    }
    if (name === "java/lang/Class") forms.push(`$.JavaClass<${first}>`);
    const method = this.inheritance.functionOf(outline);
    if (method) forms.push(`(${this.writer.callback(method)})`);
    const methods = flags & Acc.INTERFACE ? this.inheritance.implementableOf(outline) : [];
    if (methods.length > 0) {
      lines.push(
        ...block(`interface Methods${typeParameters(variables)} extends $Plain`, this.writer.callbacks(methods)),
      );
      // Inferring type arguments from a Java object's methods would be slow, and the object's brand gives the same
      // answer.
      const given = variables.map((variable) => `NoInfer<${identifier(variable)}>`);
      forms.push(`${this.names.qualified(name)}.Methods${typeList(given)}`);
    }
    lines.push(`type Like${typeParameters(variables)} = ${forms.join(" | ")} | $Other;`);
    if (this.catalog.isAccessible(outline)) lines.push(...this.classObjectOf(outline));
    return block(`${prefix}namespace ${simpleName(name)}`, lines);
  }

  private classObjectOf(outline: Outline): string[] {
    const members = this.inheritance.membersOf(outline);
    const constructors = members
      .filter(({ name }) => name === CONSTRUCTOR && !(outline.flags & Acc.ABSTRACT))
      .map((member) => ({ ...member, variables: [...outline.variables, ...member.variables], type: selfOf(outline) }));
    const byName = this.writer.byName([...constructors, ...members.filter(isStatic)]);
    for (const [property, name] of outline.nested) {
      const nested = this.catalog.get(name);
      if (byName.has(property) || !nested || !this.catalog.isAccessible(nested)) continue;
      byName.set(property, [`readonly ${propertyName(property)}: ${this.names.qualified(name)}.Class;`]);
    }
    const lines = [...byName.values()].flat();
    const raw = { ...selfOf(outline), args: [] };
    const instance = outline.name === OBJECT.name ? UNCHECKED : this.notation.result(raw);
    const mirror = `readonly class: ${this.names.qualified("java/lang/Class")}<${instance}>;`;
    return block(`interface Class extends $.JavaClass<${this.notation.instance(raw)}>`, [mirror, ...lines]);
  }
}
