// The natives of `TimeZone`, which ask the host for the machine's zone.
import { offsetName } from "../../../host/platform.ts";
import { staticNatives } from "../../../runtime/natives.ts";

export const timeZoneNatives = [
  staticNatives("java/util/TimeZone", {
    "getSystemTimeZoneID(Ljava/lang/String;)Ljava/lang/String;": ({ vm }) =>
      vm.strings.create(
        vm.host.platform.timeZoneName(
          vm.surroundings.environment,
          vm.library.release.readsEtcTimezone(vm),
          vm.options.javaHome,
        ),
      ),
    "getSystemGMTOffsetID()Ljava/lang/String;": ({ vm }) =>
      vm.strings.create(offsetName(vm.host.platform.currentOffset(vm.surroundings.environment))),
  }),
];
