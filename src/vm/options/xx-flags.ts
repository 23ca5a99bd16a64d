// The -XX flags: `+Name` and `-Name` for a boolean, and `Name=value` for the others.
import type { VmOptions } from "../../runtime/options.ts";
import { addCompileCommandFile, addCompileCommands, addCompileOnly } from "./compile-commands.ts";
import type { Dialect } from "./dialect.ts";
import type { HeapRequest } from "./heap-size.ts";
import { LauncherExit, optionError, type Warn } from "./launcher-exit.ts";
import { codeCacheSize, KB, parseSize, threadStackSize } from "./sizes.ts";
import { isTuningFlag } from "./tuning-flags.ts";

/** What a flag acts on. */
export interface FlagTarget {
  options: VmOptions;
  heap: HeapRequest;
  dialect: Dialect;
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
  StackTraceInThrowable: "recordsTraces",
  PrintFlagsFinal: "printFlags",
  UseSharedSpaces: "share",
  ClassUnloading: "unloadsClasses",
  DisableExplicitGC: "disableExplicitGc",
  ReduceSignalUsage: "reduceSignalUsage",
};

/** The booleans that are no field of their own. */
const OTHER_BOOLEANS: Record<string, (isOn: boolean, target: FlagTarget) => void> = {
  BytecodeVerificationLocal(isOn, { options }) {
    if (isOn || options.verify === "all") options.verify = isOn ? "all" : "remote";
  },
  BytecodeVerificationRemote(isOn, { options }) {
    if (options.verify !== "all") options.verify = isOn ? "remote" : "none";
  },
  UseCompiler(isOn, { options }) {
    if (!isOn || options.mode === "interpreted") options.mode = isOn ? "mixed" : "interpreted";
  },
  UseContainerSupport(isOn, { heap }) {
    heap.ignoresContainer = !isOn;
  },
  ExitOnOutOfMemoryError(isOn, { options }) {
    options.onOutOfMemory.exits = isOn;
  },
  CrashOnOutOfMemoryError(isOn, { options }) {
    options.onOutOfMemory.crashes = isOn;
  },
};

const MAX_SEED = 2 ** 32 - 1;

const INTEGER_FLAGS: Record<string, { field: FieldOf<number>; max: number }> = {
  TieredStopAtLevel: { field: "stopAtLevel", max: 4 },
  CompileThreshold: { field: "compileThreshold", max: 2 ** 30 - 1 },
  L2Threshold: { field: "optimizeThreshold", max: 2 ** 30 - 1 },
  MaxJavaStackTraceDepth: { field: "maxTraceDepth", max: 2 ** 30 - 1 },
  UseAVX: { field: "useAvx", max: 3 },
  DeoptimizeALotInterval: { field: "deoptimizeEvery", max: 2 ** 31 - 1 },
  GCALotInterval: { field: "collectEvery", max: 2 ** 31 - 1 },
  ScheduleSeed: { field: "scheduleSeed", max: MAX_SEED },
  L1Registers: { field: "registerLimit", max: 16 },
};

/** Each gets the value, and the whole flag for its messages. */
const OTHER_FLAGS: Record<string, (value: string, target: FlagTarget, flag: string) => void> = {
  MaxHeapSize(value, { heap }, flag) {
    const size = parseSize(value);
    if (!size) throw optionError(`Invalid maximum heap size: -XX:${flag}`);
    heap.maximum = { size, option: `-XX:${flag}` };
  },
  InitialHeapSize(value, { heap }, flag) {
    heap.initial = numberIn(value, flag);
  },
  MinHeapSize(value, { heap }, flag) {
    heap.minimum = numberIn(value, flag);
  },
  MaxRAM: (value, { heap }, flag) => setRam(heap, { memory: numberIn(value, flag) }),
  MaxRAMPercentage: (value, { heap, dialect }, flag) =>
    setRam(heap, { maxPercentage: percentageIn(value, flag, dialect) }),
  MinRAMPercentage: (value, { heap, dialect }, flag) =>
    setRam(heap, { minPercentage: percentageIn(value, flag, dialect) }),
  MaxRAMFraction: (value, { heap }, flag) => setRam(heap, { maxFraction: fractionIn(value, flag) }),
  DefaultMaxRAMFraction: (value, { heap }, flag) => setRam(heap, { maxFraction: fractionIn(value, flag) }),
  MinRAMFraction: (value, { heap }, flag) => setRam(heap, { minFraction: fractionIn(value, flag) }),
  ErgoHeapSizeLimit: (value, { heap }, flag) => setRam(heap, { limit: numberIn(value, flag) }),
  ActiveProcessorCount(value, { options }, flag) {
    options.processors = /^-\d+$/.test(value) ? 0 : Math.min(numberIn(value, flag), 2 ** 31 - 1);
  },
  // The launcher has read this file already.
  Flags() {},
  OnOutOfMemoryError(value, { options: { onOutOfMemory } }) {
    onOutOfMemory.commands += onOutOfMemory.commands === "" ? value : `\n${value}`;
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
  AOTMode(value, _, flag) {
    // As with -Xshare:dump, a script asks for HotSpot's archive, and expects no program to run.
    if (value === "create") throw new LauncherExit(0, {});
    if (!/^(off|record|auto|on)?$/.test(value)) {
      const choices = "off, record, create, auto, on";
      throw optionError(
        `Unrecognized value ${value} for AOTMode. Must be one of the following: ${choices}\n${improper(flag)}`,
      );
    }
  },
  CompileCommand: addCompileCommands,
  CompileCommandFile: addCompileCommandFile,
  CompileOnly: addCompileOnly,
};

/** Applies what follows `-XX:`. False if there is no such flag. */
export function applyFlag(flag: string, target: FlagTarget): boolean {
  const [, sign = "", name = "", value] = /^([+-]?)([^=]*)(?:=(.*))?$/s.exec(flag) ?? [];
  const unsigned = flag.slice(sign.length);
  const isField = Object.hasOwn(BOOLEAN_FLAGS, name);
  if (isField || Object.hasOwn(OTHER_BOOLEANS, name)) {
    if (!sign) throw optionError(`Missing +/- setting for VM option '${flag}'`);
    if (value !== undefined) throw optionError(improper(unsigned));
    if (isField) target.options[BOOLEAN_FLAGS[name]] = sign === "+";
    else OTHER_BOOLEANS[name](sign === "+", target);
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
  // These two have a syntax of their own.
  if (/^(StartFlightRecording|FlightRecorderOptions)(:|$)/.test(flag)) return true;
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

/** `type` is the flag's type in HotSpot. */
const outOfRange = (type: string, value: string, [min, max]: readonly string[], flag: string): LauncherExit =>
  optionError(
    `${type} ${flag.split("=")[0]}=${value} is outside the allowed range [ ${min} ... ${max} ]\n${improper(flag)}`,
  );

function percentageIn(value: string, flag: string, { traits }: Dialect): number {
  const number = traits.fraction.test(value) ? Number(value) : numberIn(value, flag);
  if (number < 0 || number > 100) throw outOfRange("double", number.toFixed(6), ["0.000000", "100.000000"], flag);
  return number;
}

function fractionIn(value: string, flag: string): number {
  const number = numberIn(value, flag);
  if (number === 0) throw outOfRange("uintx", "0", ["1", `${2n ** 64n - 1n}`], flag);
  return number;
}

function setRam(heap: HeapRequest, settings: HeapRequest["ram"]): void {
  heap.ram = { ...heap.ram, ...settings };
}

function setInteger(name: string, value: number, options: VmOptions, flag: string): void {
  const { field, max } = INTEGER_FLAGS[name];
  if (value > max) throw outOfRange("intx", `${value}`, ["0", `${max}`], flag);
  options[field] = value;
}
