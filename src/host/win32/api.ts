// Windows's own functions. The Windows build of the class library is written against them, with their flags, handles and
// error codes, so its natives call them as they are. Each is declared once.
import type { Reactor } from "./reactor.ts";

/** What JavaScript gets for each type of result. */
interface Values {
  bool: boolean;
  int: number;
  uint: number;
  /** A `HANDLE`, a `SOCKET`, a `SIZE_T`, or an address in the process. */
  handle: number;
  long: bigint;
  /** An `LPCWSTR`. */
  text: string | null;
}

/** Java holds handles and addresses in longs, so a `bigint` may stand for any pointer. */
interface Parameters extends Omit<Values, "handle" | "text"> {
  handle: number | bigint;
  text: string | bigint | null;
  /** Memory that the function uses only until it returns, or the arena's, which never moves. */
  bytes: ArrayBufferView | bigint | null;
}

interface Results extends Values {
  void: undefined;
}

/** The result's type, and then those of the parameters. */
export type Signature = readonly [keyof Results, ...(keyof Parameters)[]];

export interface Win32Function<Types extends Signature = Signature> {
  readonly dll: string;
  readonly name: string;
  readonly types: Types;
}

export type ResultOf<Types extends Signature> = Results[Types[0]];
export type ParametersOf<Types extends Signature> = Types extends readonly [unknown, ...infer Rest]
  ? { [Index in keyof Rest]: Parameters[Rest[Index] & keyof Parameters] }
  : never;

export function win32Functions<const Table extends Record<string, Signature>>(
  dll: string,
  table: Table,
): { readonly [Name in keyof Table]: Win32Function<Table[Name]> } {
  const entries = Object.entries(table).map(([name, types]) => [name, { dll, name, types }]);
  return Object.fromEntries(entries);
}

/** A failed call. It is no `Error`, since a JavaScript stack would only cost time. */
export class Win32Error {
  constructor(readonly code: number) {}
}

/** No function may wait: every Java thread would wait with it. */
export interface Win32 {
  readonly reactor: Reactor;
  call<Types extends Signature>(target: Win32Function<Types>, ...parameters: ParametersOf<Types>): ResultOf<Types>;
  /** Throws a `Win32Error` with the last error if the result is false, 0 or `INVALID_HANDLE_VALUE`. */
  check<Types extends Signature>(target: Win32Function<Types>, ...parameters: ParametersOf<Types>): ResultOf<Types>;
  /** For a function that may wait, and takes no "bool": calls it on another thread. It leaves no last error. */
  callAside<Types extends Signature>(
    target: Win32Function<Types>,
    ...parameters: ParametersOf<Types>
  ): Promise<ResultOf<Types>>;
  /** `callAside`, begun at once and not in its turn. The caller sees to it that few such calls are open at a time. */
  startAside: Win32["callAside"];
  /** `GetLastError`, as the last call has left it. */
  lastError(): number;
  /** `FormatMessage`'s text, with its full stop and line end. */
  describe(code: number): string | undefined;
  /** Runs `use` with the address of a C function that passes its first parameter to `callback`. */
  withCallback<Result>(callback: (first: number) => boolean, use: (address: number) => Result): Result;
  addressOf(bytes: ArrayBufferView): number;
  /** A live view of the process's memory. */
  view(address: number, length: number): Buffer;
}
