// Windows's functions, through koffi.
import { loadKoffi } from "../node/koffi.ts";
import {
  INVALID_HANDLE_VALUE,
  type ParametersOf,
  type ResultOf,
  type Signature,
  type Win32,
  Win32Error,
  type Win32Function,
  win32Functions,
} from "../win32/api.ts";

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

const Kernel32 = win32Functions("kernel32", {
  GetLastError: ["uint"],
  FormatMessageW: ["uint", "uint", "handle", "uint", "uint", "bytes", "uint", "handle"],
});

const FORMAT_MESSAGE_FROM_SYSTEM_IGNORE_INSERTS = 0x1200;
const LONGEST_MESSAGE = 512;

type CFunction = (...parameters: unknown[]) => unknown;

export class Win32Calls implements Win32 {
  private readonly koffi = loadKoffi();
  private readonly libraries = new Map<string, import("koffi").LibraryHandle>();
  private readonly functions = new Map<Win32Function, CFunction>();
  /** Declared at once, since declaring it after a failure would change the error. */
  private readonly getLastError = this.declare(Kernel32.GetLastError);

  call<Types extends Signature>(target: Win32Function<Types>, ...parameters: ParametersOf<Types>): ResultOf<Types> {
    const values = (parameters as unknown[]).map((value) => (typeof value === "boolean" ? Number(value) : value));
    const result = (this.functions.get(target) ?? this.declare(target))(...values);
    const [type] = target.types;
    if (type === "long") return BigInt(result as number) as ResultOf<Types>;
    return (type === "bool" ? result !== 0 : type === "handle" ? Number(result) : result) as ResultOf<Types>;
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
