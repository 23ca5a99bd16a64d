// How native methods are declared. The descriptor in a table's key gives the types of its function.
import type { Ref } from "../heap/layout.ts";
import type { Value } from "./objects/values.ts";
import type { Steps, Thread } from "./threads/thread.ts";

// biome-ignore lint/suspicious/noConfusingVoidType: a void method's function returns nothing.
type Result = Value | void;

/** A native that may call Java or block returns `Steps`, always or only on its slow path. */
export type NativeFunction = (thread: Thread, ...parameters: Value[]) => Result | Steps<Result>;

export interface NativeTable {
  readonly className: string;
  /** By name and descriptor. */
  readonly functions: Readonly<Record<string, NativeFunction>>;
}

type Primitive<Letter> = Letter extends "Z"
  ? boolean
  : Letter extends "J"
    ? bigint
    : Letter extends "V"
      ? // biome-ignore lint/suspicious/noConfusingVoidType: as above.
        void
      : number;
type AfterType<S> = S extends `[${infer Rest}`
  ? AfterType<Rest>
  : S extends `L${string};${infer Rest}`
    ? Rest
    : S extends `${string}${infer Rest}`
      ? Rest
      : "";
type FirstType<S> = S extends `${"[" | "L"}${string}`
  ? Ref
  : S extends `${infer Letter}${string}`
    ? Primitive<Letter>
    : never;
type Types<S> = S extends "" ? [] : [FirstType<S>, ...Types<AfterType<S>>];

/** The parameters and the result of "name(descriptor)". */
export type ParametersOf<Key> = Key extends `${string}(${infer Parameters})${string}` ? Types<Parameters> : never;
export type ResultOf<Key> = Key extends `${string})${infer Result}` ? FirstType<Result> : never;

type Native<Key, Receiver extends unknown[]> = (
  thread: Thread,
  ...parameters: [...Receiver, ...ParametersOf<Key>]
) => ResultOf<Key> | Steps<ResultOf<Key>>;

export function staticNatives<Keys extends string>(
  className: string,
  functions: { [Key in Keys]: Native<Key, []> },
): NativeTable {
  return { className, functions: functions as unknown as NativeTable["functions"] };
}

/** The receiver follows the thread. */
export function instanceNatives<Keys extends string>(
  className: string,
  functions: { [Key in Keys]: Native<Key, [self: Ref]> },
): NativeTable {
  return { className, functions: functions as unknown as NativeTable["functions"] };
}
