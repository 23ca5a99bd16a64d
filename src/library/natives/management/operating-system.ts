import { instanceNatives, staticNatives } from "../../../runtime/natives.ts";

const OPERATING_SYSTEM = "com/sun/management/internal/OperatingSystemImpl";

/** The share of the machine's time that something has used since it was last asked. */
class Load {
  private busy = 0;
  private total = 0;

  sample(busy: number, total: number): number {
    const share = total > this.total ? (busy - this.busy) / (total - this.total) : 0;
    this.busy = busy;
    this.total = total;
    return Math.min(Math.max(share, 0), 1);
  }
}

class Loads {
  readonly process = new Load();
  readonly machine = new Load();
}

// The natives that count single processors serve only the library's own container support, which is off.
export const operatingSystemNatives = () => [
  staticNatives(OPERATING_SYSTEM, { "initialize0()V": () => {} }),
  instanceNatives(OPERATING_SYSTEM, {
    "getCommittedVirtualMemorySize0()J": ({ vm }) => BigInt(vm.host.resources.virtualMemory()),
    "getTotalMemorySize0()J": ({ vm }) => BigInt(vm.options.container?.limit ?? vm.host.resources.totalMemory()),
    "getFreeMemorySize0()J": ({ vm }) => {
      const left = (vm.options.container?.limit ?? Number.POSITIVE_INFINITY) - vm.host.resources.residentMemory().total;
      return BigInt(Math.min(vm.host.resources.freeMemory(), Math.max(left, 0)));
    },
    "getTotalSwapSpaceSize0()J": ({ vm }) => BigInt(vm.host.resources.totalSwap()),
    "getFreeSwapSpaceSize0()J": ({ vm }) => BigInt(vm.host.resources.freeSwap()),
    "getProcessCpuTime0()J": ({ vm }) => BigInt(Math.round(1e6 * vm.host.resources.processCpuTime().total)),
    "getProcessCpuLoad0()D": ({ vm }) =>
      vm
        .service(Loads)
        .process.sample(vm.host.resources.processCpuTime().total, vm.host.resources.machineCpuTime().total),
    "getCpuLoad0()D": ({ vm }) => {
      const { busy, total } = vm.host.resources.machineCpuTime();
      return vm.service(Loads).machine.sample(busy, total);
    },
  }),
];
