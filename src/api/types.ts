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

/**
 * An implementation of an interface that has no declarations. This type lets an object literal's methods go without
 * annotations.
 */
export type UndeclaredImplementation = Record<string, (...parameters: JavaValue[]) => unknown>;

/** What a member without declarations accepts. */
export type JavaArgument =
  | string
  | number
  | bigint
  | boolean
  | null
  | undefined
  | ((...parameters: JavaValue[]) => unknown)
  | UndeclaredImplementation
  | object;

/**
 * A class, object, member or result that has no declarations, and so allows any use. A call's result takes the type
 * that its context asks for, as in `const size: number = list.size()`.
 */
export type JavaValue = UndeclaredMembers<JavaValue> &
  Iterable<JavaValue> & {
    <Result = JavaValue>(...parameters: JavaArgument[]): Result;
    new <Result = JavaValue>(...parameters: JavaArgument[]): Result;
    /** Without this, TypeScript would take every value for a promise. */
    then?: undefined;
  };

/** The promise view of a `JavaValue`. */
export type AsyncJavaValue = UndeclaredMembers<<Result = JavaValue>(...parameters: JavaArgument[]) => Promise<Result>> &
  AsyncIterable<JavaValue> & { new <Result = JavaValue>(...parameters: JavaArgument[]): Promise<Result> };

export interface UndeclaredMembers<Member> {
  [name: string]: Member;
  // TypeScript would otherwise take these from `Function`.
  apply: Member;
  bind: Member;
  call: Member;
  length: Member;
  name: Member;
  toString: Member;
  // These members make the type a `JavaObject` and a `JavaClass`.
  class: Member;
  equals: Member;
  hashCode: Member;
}

/** The promise view of a class or an object. */
export type Async<Target> = string extends keyof Target
  ? AsyncJavaValue
  : { [Name in keyof Target as Name extends string ? Name : never]: AsyncMethod<Target[Name]> } & (Target extends new (
      ...parameters: infer Parameters
    ) => infer Instance
      ? new (
          ...parameters: Parameters
        ) => Promise<Instance>
      : unknown) &
      (Target extends Iterable<infer Element> ? AsyncIterable<Element> : unknown);

/** TypeScript cannot map overloads, so this spells out the last eight. A field stays as it is. */
export type AsyncMethod<Member> = Member extends {
  (...parameters: infer P1): infer R1;
  (...parameters: infer P2): infer R2;
  (...parameters: infer P3): infer R3;
  (...parameters: infer P4): infer R4;
  (...parameters: infer P5): infer R5;
  (...parameters: infer P6): infer R6;
  (...parameters: infer P7): infer R7;
  (...parameters: infer P8): infer R8;
}
  ? {
      (...parameters: P1): Promise<Awaited<R1>>;
      (...parameters: P2): Promise<Awaited<R2>>;
      (...parameters: P3): Promise<Awaited<R3>>;
      (...parameters: P4): Promise<Awaited<R4>>;
      (...parameters: P5): Promise<Awaited<R5>>;
      (...parameters: P6): Promise<Awaited<R6>>;
      (...parameters: P7): Promise<Awaited<R7>>;
      (...parameters: P8): Promise<Awaited<R8>>;
    }
  : Member;

/** A name such as "int" or "java.lang.String[]", a class object, or a `java.lang.Class`. */
export type JavaType = string | object;

/** A VM inside this process. Its functions need no `this`. */
export interface Jvm {
  /** The class object of a class, which has its constructors and its static members. */
  type<Name extends keyof JavaTypes>(name: Name): JavaTypes[Name];
  type<Result = JavaValue>(name: JavaType): Result;
  /** The view of a class or an object whose methods run on Java threads of their own, and give promises. */
  async<Target extends object>(target: Target): Async<Target>;
  /**
   * One overload of a method, bound to its class, object or promise view, as in `jvm.method(list, "remove(Object)")`.
   * A constructor is called `new`.
   */
  method<Result = JavaValue>(target: object, signature: string): (...parameters: JavaArgument[]) => Result;
  /** Gives an argument a Java type, which decides its overload and its box. */
  cast<Result = JavaValue>(value: JavaArgument, type: JavaType): Result;
  /** A Java object whose methods are those of `implementation`. A functional interface also takes a function. */
  implement<Result = JavaValue>(
    interfaces: JavaType | readonly JavaType[],
    implementation: ((...parameters: JavaValue[]) => unknown) | UndeclaredImplementation | object,
  ): Result;
  /** An array that stays in Java, with a length or with these elements. */
  newArray<Element = JavaValue>(elementType: JavaType, content: number | ArrayLike<unknown>): JavaArray<Element>;
  /** The promise of a `CompletionStage`, such as a `CompletableFuture`. `await` takes one without this too. */
  promise<Result = JavaValue>(stage: object): Promise<Result>;
  /** Gives the VM's exit status once it has ended, for any reason. It never rejects. */
  readonly exited: Promise<number>;
  /** Runs the shutdown hooks, stops every thread, and gives back the VM's memory and descriptors. */
  close(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}
