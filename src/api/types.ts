// How Java's values look from TypeScript.

/**
 * The Java classes that have declarations: from binary name to the type of the class object. Generated declarations
 * add to it with `declare module "cortado"`, and `jvm.type` gives its entries their types.
 */
// biome-ignore lint/suspicious/noEmptyInterface: it is open, for declarations to fill.
export interface JavaTypes {}

/** What every Java object has. */
export interface JavaObject {
  equals(other: unknown): boolean;
  hashCode(): number;
  toString(): string;
}

/** What every class object has, besides its constructors and static members. */
export interface JavaClass<Instance = JavaObject> {
  /** Its `java.lang.Class`. The class object itself is also accepted wherever one is wanted. */
  readonly class: JavaObject;
  [Symbol.hasInstance](value: unknown): value is Instance;
}

/**
 * A Java array that stays in Java. Arrays of references arrive in this form; arrays of primitives arrive as copies:
 * `byte[]` as `Uint8Array`, `char[]` as `Uint16Array`, `long[]` as `BigInt64Array`, `boolean[]` as an array, and so on.
 */
export interface JavaArray<Element> extends JavaObject, Iterable<Element> {
  readonly length: number;
  [index: number]: Element;
}

/** What a member without declarations accepts. */
export type JavaArgument =
  string | number | bigint | boolean | null | undefined | ((...parameters: JavaValue[]) => unknown) | object;

/**
 * A class, object, member or result that has no declarations, and so allows any use. A call's result takes the type
 * that its context asks for, as in `const size: number = list.size()`.
 */
export interface JavaValue extends Iterable<JavaValue> {
  <Result = JavaValue>(...parameters: JavaArgument[]): Result;
  new <Result = JavaValue>(...parameters: JavaArgument[]): Result;
  get class(): JavaValue;
  [member: string]: JavaValue;
  // TypeScript would otherwise take these from `Function`.
  apply: JavaValue;
  bind: JavaValue;
  call: JavaValue;
  length: JavaValue;
  name: JavaValue;
  toString: JavaValue;
  equals: JavaValue;
  hashCode: JavaValue;
}
