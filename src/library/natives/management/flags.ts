// `HotSpotDiagnosticMXBean`, from which libraries learn the sizes of objects and of the heap.
import { BasicType } from "../../../classfile/descriptor.ts";
import { NULL, type Ref } from "../../../heap/layout.ts";
import { construct } from "../../../runtime/frames/library-calls.ts";
import { libraryConstructor, staticFields } from "../../../runtime/library/members.ts";
import { initialize } from "../../../runtime/linking/initialization.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import { exception } from "../../../runtime/objects/exceptions.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { DEFAULT_STACK_SIZE } from "../../../runtime/threads/scheduler.ts";
import type { Steps, Thread } from "../../../runtime/threads/thread.ts";

const FLAG = "com/sun/management/internal/Flag";
/** The one flag that a running program may change, as on HotSpot. */
const WRITABLE = "ShowCodeDetailsInExceptionMessages";

const NEW_FLAG = libraryConstructor(
  FLAG,
  "(Ljava/lang/String;Ljava/lang/Object;ZZLcom/sun/management/VMOption$Origin;)V",
);

const OriginStatic = staticFields("com/sun/management/VMOption$Origin", {
  DEFAULT: "reference",
  VM_CREATION: "reference",
  MANAGEMENT: "reference",
});

/** The flags of HotSpot that have a meaning in this VM. */
const flagsOf = ({ options, heap }: Runtime): Record<string, boolean | number> => ({
  UseCompressedOops: true,
  UseCompressedClassPointers: true,
  ObjectAlignmentInBytes: 8,
  CompactStrings: true,
  UseSerialGC: true,
  UseParallelGC: false,
  UseG1GC: false,
  UseZGC: false,
  UseShenandoahGC: false,
  MaxHeapSize: heap.maxSize,
  MaxDirectMemorySize: Number(options.properties.get("sun.nio.MaxDirectMemorySize") ?? 0),
  ThreadStackSize: Math.ceil((options.threadStackSize || DEFAULT_STACK_SIZE) / 1024),
  ReservedCodeCacheSize: options.codeCacheSize,
  TieredCompilation: options.mode !== "interpreted",
  TieredStopAtLevel: options.stopAtLevel,
  CompileThreshold: options.compileThreshold,
  DisableExplicitGC: options.disableExplicitGc,
  ActiveProcessorCount: options.processors || -1,
  MaxJavaStackTraceDepth: options.maxTraceDepth,
  StackTraceInThrowable: options.recordsTraces,
  ReduceSignalUsage: options.reduceSignalUsage,
  ExitOnOutOfMemoryError: options.onOutOfMemory.exits,
  CrashOnOutOfMemoryError: options.onOutOfMemory.crashes,
  HeapDumpOnOutOfMemoryError: false,
  OmitStackTraceInFastThrow: false,
  PrintCompilation: options.printCompilation,
  PrintGC: options.verboseGc,
  [WRITABLE]: options.helpfulNullPointers,
});

/** The flags that a program has set. */
class ChangedFlags {
  readonly names = new Set<string>();
}

const SHORT_FORMS: Partial<Record<string, string>> = { MaxHeapSize: "-Xmx", ThreadStackSize: "-Xss" };

/** The name of a `VMOption.Origin`. */
function originOf(vm: Runtime, name: string): keyof typeof OriginStatic {
  if (vm.service(ChangedFlags).names.has(name)) return "MANAGEMENT";
  const setting = new RegExp(`^(-XX:[+-]?${name}(=|$)|${SHORT_FORMS[name] ?? "$"})`);
  return vm.options.inputArguments.some((argument) => setting.test(argument)) ? "VM_CREATION" : "DEFAULT";
}

/** What `-XX:+PrintFlagsFinal` prints, in HotSpot's columns, from which scripts cut the heap's size. */
export function flagTable(vm: Runtime): string {
  const rows = Object.entries(flagsOf(vm)).sort(([a], [b]) => (a < b ? -1 : 1));
  const lines = rows.map(([name, value]) => {
    const type = typeof value === "boolean" ? "bool" : name === "MaxHeapSize" ? "size_t" : "intx";
    const origin = originOf(vm, name) === "DEFAULT" ? "default" : "command line";
    return `${type.padStart(9)} ${name.padEnd(40)} = ${String(value).padEnd(41)} {product} {${origin}}`;
  });
  return ["[Global flags]", ...lines].join("\n");
}

/** Fills `result` with the flags that are named, or for null with all, and gives their number. */
function* getFlags(thread: Thread, names: Ref, result: Ref, limit: number): Steps<number> {
  const { vm } = thread;
  const { objects, strings } = vm;
  const flags = flagsOf(vm);
  const wanted = names === NULL ? Object.keys(flags) : objects.elements(names).map((name) => strings.text(name));
  const found = wanted.filter((name) => Object.hasOwn(flags, name)).slice(0, limit);
  const array = thread.handle(result);
  const origins = vm.bootClass("com/sun/management/VMOption$Origin");
  yield* initialize(thread, origins);
  for (const [index, name] of found.entries()) {
    const value = flags[name];
    const flag = yield* construct(
      thread,
      NEW_FLAG,
      strings.create(name),
      typeof value === "boolean" ? objects.box(BasicType.boolean, value) : objects.box(BasicType.long, BigInt(value)),
      name === WRITABLE,
      name === WRITABLE,
      objects.getStaticRef(OriginStatic[originOf(vm, name)]),
    );
    objects.setElement(array.ref, index, flag);
  }
  return found.length;
}

export const flagNatives = () => [
  staticNatives(FLAG, {
    "initialize()V": () => {},
    "getInternalFlagCount()I": ({ vm }) => Object.keys(flagsOf(vm)).length,
    "getFlags([Ljava/lang/String;[Lcom/sun/management/internal/Flag;I)I": getFlags,
    // The library has checked that the flag is writable.
    "setBooleanValue(Ljava/lang/String;Z)V": ({ vm }, _, value) => {
      vm.options.helpfulNullPointers = value;
      vm.service(ChangedFlags).names.add(WRITABLE);
    },
  }),
  instanceNatives("com/sun/management/internal/HotSpotDiagnostic", {
    "dumpHeap0(Ljava/lang/String;Z)V": () => {
      throw exception("UnsupportedOperationException", "Cortado does not write heap dumps");
    },
  }),
];
