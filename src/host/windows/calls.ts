// Windows's functions, through koffi.

import { loadKoffi } from "../node/koffi.ts";
import {
  type ParametersOf,
  type ResultOf,
  type Signature,
  type Win32,
  Win32Error,
  type Win32Function,
} from "../win32/api.ts";
import { INVALID_HANDLE_VALUE } from "../win32/constants.ts";
import { Kernel32 } from "../win32/dlls.ts";
import type { Reactor } from "../win32/reactor.ts";
import { WindowsReactor } from "./reactor.ts";

const C_TYPES: Readonly<Record<Signature[number], string>> = {
  void: "void",
  bool: "int",
  int: "int",
  uint: "uint32_t",
  handle: "intptr_t",
  long: "int64_t",
  text: "str16",
  bytes: "void *",
};

const FORMAT_MESSAGE_FROM_SYSTEM_IGNORE_INSERTS = 0x1200;
const LONGEST_MESSAGE = 512;

/** koffi refuses calls on other threads beyond a limit, so they take turns in this many lanes. */
const LANES = 4;

type CFunction = ((...parameters: unknown[]) => unknown) & { async(...parameters: unknown[]): void };

function converted<Types extends Signature>([type]: Types, result: unknown): ResultOf<Types> {
  if (type === "long") return BigInt(result as number) as ResultOf<Types>;
  return (type === "bool" ? result !== 0 : type === "handle" ? Number(result) : result) as ResultOf<Types>;
}

export class Win32Calls implements Win32 {
  readonly reactor: Reactor = new WindowsReactor(this);
  private readonly koffi = loadKoffi();
  private readonly libraries = new Map<string, import("koffi").LibraryHandle>();
  private readonly functions = new Map<Win32Function, CFunction>();
  private readonly lanes = Array.from({ length: LANES }, () => ({ last: Promise.resolve(), length: 0 }));
  /** Declared at once, since declaring it after a failure would change the error. */
  private readonly getLastError = this.declare(Kernel32.GetLastError);

  call<Types extends Signature>(target: Win32Function<Types>, ...parameters: ParametersOf<Types>): ResultOf<Types> {
    const values = (parameters as unknown[]).map((value) => (typeof value === "boolean" ? Number(value) : value));
    return converted(target.types, (this.functions.get(target) ?? this.declare(target))(...values));
  }

  async callAside<Types extends Signature>(
    target: Win32Function<Types>,
    ...parameters: ParametersOf<Types>
  ): Promise<ResultOf<Types>> {
    const lane = this.lanes.reduce((one, other) => (other.length < one.length ? other : one));
    const result = lane.last.then(() => this.startAside(target, ...parameters));
    const leave = (): void => void lane.length--;
    lane.length++;
    lane.last = result.then(leave, leave);
    return result;
  }

  startAside<Types extends Signature>(
    target: Win32Function<Types>,
    ...parameters: ParametersOf<Types>
  ): Promise<ResultOf<Types>> {
    const declared = this.functions.get(target) ?? this.declare(target);
    return new Promise((resolve, reject) =>
      declared.async(...(parameters as unknown[]), (error: unknown, result: unknown) =>
        error ? reject(error) : resolve(converted(target.types, result)),
      ),
    );
  }

  check<Types extends Signature>(target: Win32Function<Types>, ...parameters: ParametersOf<Types>): ResultOf<Types> {
    const result = this.call(target, ...parameters);
    if (!result || result === INVALID_HANDLE_VALUE) throw new Win32Error(this.lastError());
    return result;
  }

  lastError(): number {
    return this.getLastError() as number;
  }

  describe(code: number): string | undefined {
    const text = Buffer.alloc(2 * LONGEST_MESSAGE);
    const flags = FORMAT_MESSAGE_FROM_SYSTEM_IGNORE_INSERTS;
    const length = this.call(Kernel32.FormatMessageW, flags, 0, code, 0, text, LONGEST_MESSAGE, 0);
    return length === 0 ? undefined : text.toString("utf16le", 0, 2 * length);
  }

  withCallback<Result>(callback: (first: number) => boolean, use: (address: number) => Result): Result {
    const { koffi } = this;
    const type = koffi.pointer(koffi.proto("__stdcall", null, "int", ["intptr_t"]));
    const registered = koffi.register((first: number) => Number(callback(Number(first))), type);
    try {
      return use(Number(registered));
    } finally {
      koffi.unregister(registered);
    }
  }

  addressOf(bytes: ArrayBufferView): number {
    return Number(this.koffi.address(bytes));
  }

  view(address: number, length: number): Buffer {
    return Buffer.from(this.koffi.view(BigInt(address), length));
  }

  private declare(target: Win32Function): CFunction {
    const library = this.libraries.get(target.dll) ?? this.koffi.load(`${target.dll}.dll`);
    this.libraries.set(target.dll, library);
    const [result, ...parameters] = target.types.map((type) => C_TYPES[type]);
    const declared = library.func("__stdcall", target.name, result, parameters) as CFunction;
    this.functions.set(target, declared);
    return declared;
  }
}
