import type { HeapContainer } from "../heap/budget.ts";

const MB = 1024 * 1024;

export interface CompileCommand {
  command: "print" | "exclude" | "compileonly" | "inline" | "dontinline";
  /** `java.lang.String::indexOf`, with `*` at either end of either name, and perhaps the start of a descriptor after it. */
  pattern: string;
  /** Exempts the methods from the earlier commands of this kind. */
  isOff?: boolean;
}

/** Everything that shapes one VM. The launcher fills it in from HotSpot's flags. */
export interface VmOptions {
  /** The folder of the class library: it holds `lib/modules`. */
  javaHome: string;
  /** System properties, the module system's `jdk.module.*` among them. */
  properties: Map<string, string>;
  /** The VM's own arguments, as `RuntimeMXBean.getInputArguments` reports them. */
  inputArguments: string[];
  /** `-ea` and `-da` in order. A name ending in "..." is a package tree, and "" is every application class. */
  assertions: { name: string; enabled: boolean }[];
  systemAssertions: boolean;
  /** Which classes are verified: `remote` is all but the boot loader's and the class library's. */
  verify: "none" | "remote" | "all";
  /** `--enable-preview`: class files of minor version 65535 are accepted. */
  enablePreview: boolean;
  /** False with `--finalization=disabled`: no `finalize` method is ever called. */
  finalizes: boolean;
  /** False with `-Xshare:off`: the boot snapshot and remembered verifications are neither used nor made. */
  share: boolean;

  /** `-Xmx`, in bytes. */
  maxHeapSize: number;
  /** What an `OutOfMemoryError` says if the heap is smaller than the options asked for, or else "". */
  heapCut: string;
  /** The container that the process has to stay inside, if there is one and `-XX:+UseContainerSupport` holds. */
  container: HeapContainer | undefined;
  /** `-XX:OnOutOfMemoryError`, `-XX:+CrashOnOutOfMemoryError` and `-XX:+ExitOnOutOfMemoryError`, in the order in which they act. */
  onOutOfMemory: { commands: string; crashes: boolean; exits: boolean };
  /** `-Xss`, in bytes; 0 picks the defaults. */
  threadStackSize: number;
  /** `-XX:ReservedCodeCacheSize`, in bytes. */
  codeCacheSize: number;

  /** `-zero` asks for the portable engine; `native` falls back to it where generated code cannot run. */
  engine: "native" | "portable";
  /** `-Xint`, `-Xmixed` and `-Xcomp`. */
  mode: "interpreted" | "mixed" | "compiled";
  /** `-XX:TieredStopAtLevel`: 0 interprets, and 1 to 3 stop at L1. */
  stopAtLevel: number;
  /** `-XX:CompileThreshold`: the calls after which L1 compiles a method. */
  compileThreshold: number;
  /** `-XX:L2Threshold`: the milliseconds of samples after which L2 compiles a small method; 0 skips L1. */
  optimizeThreshold: number;
  /** `-XX:UseAVX=0` keeps generated code to SSE2. */
  useAvx: number;
  /** `-XX:CompileCommand`, `CompileCommandFile` and `CompileOnly`, in order. */
  compileCommands: CompileCommand[];

  /** False with `-XX:-PrintWarnings`: a fall-back on the portable engine is not reported. */
  printWarnings: boolean;
  printCompilation: boolean;
  printInterpreter: boolean;
  printStubCode: boolean;
  /** `-XX:+PrintMessageCounts`: at exit, how often the frame manager got each message and called each native. */
  printMessageCounts: boolean;
  /** `-XX:CPUProfile`: the file to which the profiler's samples go, or "" for no profiling. */
  cpuProfile: string;
  /** `-XX:+DumpPerfMapAtExit`. */
  dumpPerfMap: boolean;
  /** `-XX:ScheduleSeed`: decides where threads switch, and makes time virtual; -1 is off. */
  scheduleSeed: number;
  /** `-XX:ScheduleSearch`: the first and last seed that the launcher tries, in place of running a VM itself. */
  scheduleSearch: readonly [number, number] | undefined;
  verboseClass: boolean;
  verboseGc: boolean;
  /** `-XX:+ShowCodeDetailsInExceptionMessages`. */
  helpfulNullPointers: boolean;
  /** `-XX:MaxJavaStackTraceDepth`: the frames that a throwable records; 0 is all. */
  maxTraceDepth: number;
  /** False with `-XX:-StackTraceInThrowable`. */
  recordsTraces: boolean;
  /** `-XX:ActiveProcessorCount`; 0 asks the host. */
  processors: number;
  /** `-XX:+PrintFlagsFinal`. */
  printFlags: boolean;
  /** False with `-Xnoclassgc` or `-XX:-ClassUnloading`. */
  unloadsClasses: boolean;
  /** `-XX:+DisableExplicitGC`. */
  disableExplicitGc: boolean;
  /** `-Xrs` or `-XX:+ReduceSignalUsage`: the VM leaves SIGHUP, SIGINT, SIGQUIT and SIGTERM alone. */
  reduceSignalUsage: boolean;

  /** `-XX:GCALotInterval=N`, a stress mode: once `main` is near, collect at every Nth safepoint; 0 is off. */
  collectEvery: number;
  /** `-XX:L1Registers=N`, a stress mode: shrinks each of L1's register pools to N; 0 is off. */
  registerLimit: number;
  /** `-XX:DeoptimizeALotInterval=N`, a stress mode: at every Nth poll, invalidate the code on the stack; 0 is off. */
  deoptimizeEvery: number;
  /** `-XX:+VerifyIR`: check L2's graph after each pass, and its register allocation. */
  checkIr: boolean;
  /** `-XX:+PrintIR`: print L2's graph after each pass. */
  printIr: boolean;
}

export function defaultOptions(javaHome: string): VmOptions {
  return {
    javaHome,
    properties: new Map(),
    inputArguments: [],
    assertions: [],
    systemAssertions: false,
    verify: "remote",
    enablePreview: false,
    finalizes: true,
    share: true,
    maxHeapSize: 2048 * MB,
    heapCut: "",
    container: undefined,
    onOutOfMemory: { commands: "", crashes: false, exits: false },
    threadStackSize: 0,
    codeCacheSize: 120 * MB,
    engine: "native",
    mode: "mixed",
    stopAtLevel: 4,
    compileThreshold: 2500,
    optimizeThreshold: 15,
    useAvx: 2,
    deoptimizeEvery: 0,
    checkIr: false,
    printIr: false,
    compileCommands: [],
    printWarnings: true,
    printCompilation: false,
    printInterpreter: false,
    printStubCode: false,
    printMessageCounts: false,
    cpuProfile: "",
    dumpPerfMap: false,
    scheduleSeed: -1,
    scheduleSearch: undefined,
    verboseClass: false,
    verboseGc: false,
    helpfulNullPointers: true,
    maxTraceDepth: 1024,
    recordsTraces: true,
    processors: 0,
    printFlags: false,
    unloadsClasses: true,
    disableExplicitGc: false,
    reduceSignalUsage: false,
    collectEvery: 0,
    registerLimit: 0,
  };
}

/** Whether the options let an engine compile at all. */
export const compilesMethods = ({ mode, stopAtLevel }: VmOptions): boolean => mode !== "interpreted" && stopAtLevel > 0;
