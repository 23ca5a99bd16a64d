// The -XX flags: `+Name` and `-Name` for a boolean, and `Name=value` for the others.
import type { VmOptions } from "../runtime/options.ts";
import { addCompileCommandFile, addCompileCommands, addCompileOnly } from "./compile-commands.ts";
import { optionError, type Warn } from "./launcher-exit.ts";
import { codeCacheSize, type HeapRequest, KB, parseSize, threadStackSize } from "./sizes.ts";
import { isTuningFlag } from "./tuning-flags.ts";

/** What a flag acts on. */
export interface FlagTarget {
  options: VmOptions;
  heap: HeapRequest;
  warn: Warn;
}

type FieldOf<T> = { [Key in keyof VmOptions]: VmOptions[Key] extends T ? Key : never }[keyof VmOptions];

const BOOLEAN_FLAGS: Record<string, FieldOf<boolean>> = {
  PrintWarnings: "printWarnings",
  PrintCompilation: "printCompilation",
  PrintInterpreter: "printInterpreter",
  PrintStubCode: "printStubCode",
  PrintMessageCounts: "printMessageCounts",
  DumpPerfMapAtExit: "dumpPerfMap",
  PrintIR: "printIr",
  VerifyIR: "checkIr",
  PrintGC: "verboseGc",
  PrintGCDetails: "verboseGc",
  ShowCodeDetailsInExceptionMessages: "helpfulNullPointers",
  ClassUnloading: "unloadsClasses",
  DisableExplicitGC: "disableExplicitGc",
  ReduceSignalUsage: "reduceSignalUsage",
};

const MAX_SEED = 2 ** 32 - 1;

const INTEGER_FLAGS: Record<string, { field: FieldOf<number>; max: number }> = {
  TieredStopAtLevel: { field: "stopAtLevel", max: 4 },
  CompileThreshold: { field: "compileThreshold", max: 2 ** 30 - 1 },
  L2Threshold: { field: "optimizeThreshold", max: 2 ** 30 - 1 },
  UseAVX: { field: "useAvx", max: 3 },
  DeoptimizeALotInterval: { field: "deoptimizeEvery", max: 2 ** 31 - 1 },
  GCALotInterval: { field: "collectEvery", max: 2 ** 31 - 1 },
  ScheduleSeed: { field: "scheduleSeed", max: MAX_SEED },
  L1Registers: { field: "registerLimit", max: 16 },
};

/** Each gets the value, and the whole flag for its messages. */
const OTHER_FLAGS: Record<string, (value: string, target: FlagTarget, flag: string) => void> = {
  MaxHeapSize(value, { heap }, flag) {
    heap.maximum = parseSize(value);
    if (!heap.maximum) throw optionError(`Invalid maximum heap size: -XX:${flag}`);
  },
  InitialHeapSize(value, { heap }, flag) {
    heap.initial = numberIn(value, flag);
  },
  ThreadStackSize(value, { options }, flag) {
    options.threadStackSize = threadStackSize(numberIn(value, flag) * KB, `-XX:${flag}`);
  },
  ReservedCodeCacheSize(value, { options }, flag) {
    options.codeCacheSize = codeCacheSize(parseSize(value), `-XX:${flag}`);
  },
  MaxDirectMemorySize(value, { options }, flag) {
    options.properties.set("sun.nio.MaxDirectMemorySize", String(numberIn(value, flag)));
  },
  AutoBoxCacheMax(value, { options }, flag) {
    options.properties.set("java.lang.Integer.IntegerCache.high", String(numberIn(value, flag)));
  },
  CPUProfile(value, { options }, flag) {
    if (value === "") throw optionError(improper(flag));
    options.cpuProfile = value;
  },
  ScheduleSearch(value, { options }, flag) {
    const [, first = "1", last] = /^(?:(\d+)-)?(\d+)$/.exec(value) ?? [];
    if (!(Number(first) <= Number(last) && Number(last) <= MAX_SEED)) throw optionError(improper(flag));
    options.scheduleSearch = [Number(first), Number(last)];
  },
  CompileCommand: addCompileCommands,
  CompileCommandFile: addCompileCommandFile,
  CompileOnly: addCompileOnly,
};

/** Applies what follows `-XX:`. False if there is no such flag. */
export function applyFlag(flag: string, target: FlagTarget): boolean {
  const [, sign = "", name = "", value] = /^([+-]?)([^=]*)(?:=(.*))?$/s.exec(flag) ?? [];
  const unsigned = flag.slice(sign.length);
  if (Object.hasOwn(BOOLEAN_FLAGS, name)) {
    if (!sign) throw optionError(`Missing +/- setting for VM option '${flag}'`);
    if (value !== undefined) throw optionError(improper(unsigned));
    target.options[BOOLEAN_FLAGS[name]] = sign === "+";
    return true;
  }
  const isInteger = Object.hasOwn(INTEGER_FLAGS, name);
  if (isInteger || Object.hasOwn(OTHER_FLAGS, name)) {
    if (sign) throw optionError(`Unexpected +/- setting in VM option '${unsigned}'`);
    if (value === undefined) throw optionError(improper(flag));
    if (isInteger) setInteger(name, numberIn(value, flag), target.options, flag);
    else OTHER_FLAGS[name](value, target, flag);
    return true;
  }
  if (!isTuningFlag(name)) return false;
  if (!sign && value === undefined) throw optionError(`Missing +/- setting for VM option '${flag}'`);
  return true;
}

const improper = (flag: string): string => `Improperly specified VM option '${flag}'`;

function numberIn(value: string, flag: string): number {
  const number = parseSize(value);
  if (number === undefined) throw optionError(improper(flag));
  return number;
}

function setInteger(name: string, value: number, options: VmOptions, flag: string): void {
  const { field, max } = INTEGER_FLAGS[name];
  if (value > max) {
    throw optionError(`intx ${name}=${value} is outside the allowed range [ 0 ... ${max} ]\n${improper(flag)}`);
  }
  options[field] = value;
}
