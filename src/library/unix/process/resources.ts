// The measures of a process that only Unix has.
import { instanceNatives, type NativeTable, staticNatives } from "../../../runtime/natives.ts";

export const resourceNatives = (): NativeTable[] => [
  // The library reads no metrics of a container, as with `-XX:-UseContainerSupport`.
  staticNatives("jdk/internal/platform/CgroupMetrics", { "isUseContainerSupport()Z": () => false }),
  instanceNatives("com/sun/management/internal/OperatingSystemImpl", {
    "getMaxFileDescriptorCount0()J": ({ vm }) => BigInt(vm.host.resources.maxDescriptors()),
    "getOpenFileDescriptorCount0()J": ({ vm }) => BigInt(vm.host.resources.openDescriptors()),
  }),
];
