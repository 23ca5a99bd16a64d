// Java's names as TypeScript's. A package is a namespace, in which its classes hide outer names.
import { packageOf } from "../../classfile/descriptor.ts";

const RESERVED = new Set(
  `any arguments await bigint boolean break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function globalThis if implements import in infer instanceof interface keyof let never
  new null number object package private protected public readonly return static string super switch symbol this throw
  true try type typeof undefined unique unknown var void while with yield $`.split(/\s+/),
);

const spelled = (name: string): string =>
  name.replace(/^[^\p{ID_Start}$_]|[^\p{ID_Continue}$]/gu, (letter) => `_${letter.codePointAt(0)?.toString(16)}_`);

export const identifier = (name: string): string => (RESERVED.has(name) ? `${name}_` : spelled(name) || "_");

/** A method called `new` would be taken for a constructor. */
export const propertyName = (name: string): string =>
  spelled(name) === name && name !== "new" ? name : JSON.stringify(name);

export const simpleName = (className: string): string => identifier(className.slice(className.lastIndexOf("/") + 1));

/** After a dot any word will do, as in `java.util.function`. */
const namespacesOf = (className: string): string[] =>
  (packageOf(className).match(/[^/]+/g) ?? []).map((part, i) => (i === 0 ? identifier(part) : spelled(part)));

export const namespaceOf = (className: string): string => namespacesOf(className).join(".");

export class Names {
  /** The outermost names that need an alias, because the same name inside a namespace hides them. */
  readonly aliased = new Set<string>();
  private readonly outermost = new Set<string>();
  private readonly inner = new Set(["Class", "Like", "Methods"]);

  constructor(classNames: readonly string[]) {
    for (const className of classNames) {
      const [first, ...rest] = [...namespacesOf(className), simpleName(className)];
      this.outermost.add(first);
      for (const part of rest) this.inner.add(part);
    }
  }

  qualified(className: string): string {
    const [first, ...rest] = [...namespacesOf(className), simpleName(className)];
    if (!this.inner.has(first)) return [first, ...rest].join(".");
    this.aliased.add(first);
    return [`$${first}`, ...rest].join(".");
  }

  /** How to refer to one of JavaScript's global names, such as `Uint8Array`. */
  global(name: string): string {
    return this.inner.has(name) || this.outermost.has(name) ? `globalThis.${name}` : name;
  }
}
