import { CompilerTotals } from "../../../runtime/compiler-totals.ts";
import { staticFields } from "../../../runtime/library/members.ts";
import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";
import { Threads } from "../lang/threads.ts";
import { ThreadMeters } from "./thread-meters.ts";

const VM_MANAGEMENT = "sun/management/VMManagementImpl";

/** The features that the VM has. Diagnostic commands are not among them. */
const SupportStatic = staticFields(VM_MANAGEMENT, {
  compTimeMonitoringSupport: "boolean",
  threadContentionMonitoringSupport: "boolean",
  currentThreadCpuTimeSupport: "boolean",
  otherThreadCpuTimeSupport: "boolean",
  objectMonitorUsageSupport: "boolean",
  synchronizerUsageSupport: "boolean",
  threadAllocatedMemorySupport: "boolean",
});

// The natives that remain serve only HotSpot's internal beans, which no module exports.
export const runtimeBeanNatives = () => [
  staticNatives(VM_MANAGEMENT, {
    "getVersion0()Ljava/lang/String;": ({ vm }) => vm.strings.create(vm.library.release.managementVersion),
    "initOptionalSupportFields()V": ({ vm }) => {
      for (const field of Object.values(SupportStatic)) vm.objects.setStaticInt(field, 1);
    },
  }),
  instanceNatives(VM_MANAGEMENT, {
    "getProcessId()I": ({ vm }) => vm.host.processes.ownPid,
    "getVmArguments0()[Ljava/lang/String;": ({ vm }) => vm.objects.stringArrayOf(vm.options.inputArguments),
    "getStartupTime()J": ({ vm }) => BigInt(Math.floor(vm.scheduler.clock.origin + vm.scheduler.clock.start)),
    "getUptime0()J": ({ vm }) => BigInt(Math.floor(vm.scheduler.clock.now() - vm.scheduler.clock.start)),
    "getAvailableProcessors()I": ({ vm }) => vm.options.processors || vm.host.resources.processorCount(),
    "getTotalClassCount()J": ({ vm }) => BigInt(vm.classes.length),
    "getUnloadedClassCount()J": ({ vm }) => BigInt(vm.unloader.unloadedCount),
    "getVerboseClass()Z": ({ vm }) => vm.options.verboseClass,
    "getVerboseGC()Z": ({ vm }) => vm.options.verboseGc,
    "getTotalCompileTime()J": ({ vm }) => BigInt(Math.floor(vm.service(CompilerTotals).milliseconds)),
    "getTotalThreadCount()J": ({ vm }) => BigInt(vm.service(Threads).startedCount),
    "getLiveThreadCount()I": ({ vm }) => vm.service(Threads).alive.size,
    "getPeakThreadCount()I": ({ vm }) => vm.service(Threads).peakCount,
    "getDaemonThreadCount()I": ({ vm }) =>
      [...vm.service(Threads).alive.values()].filter(({ object }) => vm.library.release.threads.isDaemon(vm, object))
        .length,
    "isThreadContentionMonitoringEnabled()Z": ({ vm }) => vm.service(ThreadMeters).measuresContention,
    "isThreadCpuTimeEnabled()Z": ({ vm }) => vm.service(ThreadMeters).measuresCpuTime,
    "isThreadAllocatedMemoryEnabled()Z": ({ vm }) => vm.service(ThreadMeters).measuresAllocation,
  }),
  staticNatives("sun/management/ClassLoadingImpl", {
    "setVerboseClass(Z)V": ({ vm }, isOn) => {
      vm.options.verboseClass = isOn;
    },
  }),
];
