// `printf`, `scanf` and their kin are inline functions on Windows, which `ucrtbase.dll` does not export. So the class
// library's default lookup takes them from a table in its `syslookup.dll`. This is that table, with a function for each
// entry that calls the Universal C Runtime's common one.
import type { Assembler } from "../../assembler.ts";
import { at, Cond, D, type Mem, Q, Reg } from "../../operands.ts";
import { CALL_ROOM, type CArgument, type WindowsCalls } from "./windows-calls.ts";

/** In the order of the library's `WindowsFallbackSymbols`. Each but `snprintf` is followed by its `_s`, and `gmtime` is last. */
const STEMS =
  "fprintf fscanf fwprintf fwscanf printf scanf snprintf sprintf sscanf swprintf swscanf vfprintf vfscanf vfwprintf " +
  "vfwscanf vprintf vscanf vsnprintf vsprintf vsscanf vswprintf vswscanf vwprintf vwscanf wprintf wscanf";

enum PrintOption {
  legacyTermination = 1,
  standardSnprintf = 2,
  legacyWideSpecifiers = 4,
  standardRounding = 0x20,
}

enum ScanOption {
  secure = 1,
  legacyWideSpecifiers = 2,
}

const [STDIN, STDOUT] = [0, 1];
const UNBOUNDED = -1;
const NO_LOCALE = 0;

export function emitStdioTable(asm: Assembler, windows: WindowsCalls, base: number): void {
  const names = STEMS.split(" ").flatMap((stem) => (stem === "snprintf" ? [stem] : [stem, `${stem}_s`]));
  const table = asm.position;
  asm.position += 8 * (names.length + 1);
  const entries = names.map((name) => {
    const entry = base + asm.position;
    emitFunction(asm, windows, name);
    return entry;
  });
  for (const [i, entry] of [...entries, windows.host.symbol("_gmtime64")].entries()) {
    asm.patchInt(table + 8 * i + 4, entry | 0);
    asm.patchInt(table + 8 * i + 8, Math.floor(entry / 2 ** 32));
  }
}

function emitFunction(asm: Assembler, windows: WindowsCalls, name: string): void {
  const [, takesList, place, wide, verb, secure] = /^(v?)(f|sn|s|)(w?)(printf|scanf)(_s|)$/.exec(name) as string[];
  const [prints, usesString] = [verb === "printf", place[0] === "s"];
  // With the registers in the shadow space, all the arguments lie in a row.
  const slot = (index: number): Mem => at(Reg.rsp, CALL_ROOM + 8 + 8 * index);
  let taken = 0;
  const next = (): CArgument => ({ value: slot(taken++) });
  asm.addImm(Q, Reg.rsp, -CALL_ROOM);
  for (const [i, register] of windows.convention.integers.entries()) asm.store(Q, slot(i), register);

  if (place === "") windows.call(asm, "__acrt_iob_func", prints ? STDOUT : STDIN);
  const leading = [place === "" ? { value: Reg.rax } : next()];
  const hasSize = usesString && prints && (place === "sn" || wide !== "" || secure !== "");
  const hasCount = place === "sn" && secure !== "";
  if (usesString) leading.push(hasSize ? next() : UNBOUNDED);
  if (hasCount) leading.push(next());

  let options: number = prints
    ? PrintOption.legacyWideSpecifiers | PrintOption.standardRounding
    : ScanOption.legacyWideSpecifiers | (secure ? ScanOption.secure : 0);
  if (prints && usesString && !hasSize) options |= PrintOption.legacyTermination;
  if (place === "sn" && !secure) options |= PrintOption.standardSnprintf;
  const common = `__stdio_common_v${hasCount ? "sn" : usesString ? "s" : "f"}${wide}${verb}${prints ? secure : ""}`;
  windows.call(asm, common, options, ...leading, next(), NO_LOCALE, takesList ? next() : slot(taken));
  // The common functions have more than one negative result.
  asm.movImm(D, Reg.rcx, -1);
  asm.test(D, Reg.rax, Reg.rax);
  asm.cmov(Cond.sign, D, Reg.rax, Reg.rcx);
  asm.addImm(Q, Reg.rsp, CALL_ROOM);
  asm.ret();
}
