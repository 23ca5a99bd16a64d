// The natives of `TimeZone`, which ask the host for the machine's zone.
import { staticNatives } from "../../runtime/natives.ts";

/** An offset from GMT in the form "GMT+05:30". */
function offsetName(seconds: number): string {
  const [hours, minutes] = [seconds / 3600, (seconds / 60) % 60].map((part) =>
    `${Math.trunc(Math.abs(part))}`.padStart(2, "0"),
  );
  return seconds === 0 ? "GMT" : `GMT${seconds < 0 ? "-" : "+"}${hours}:${minutes}`;
}

export const timeZoneNatives = [
  staticNatives("java/util/TimeZone", {
    "getSystemTimeZoneID(Ljava/lang/String;)Ljava/lang/String;": ({ vm }) =>
      vm.strings.create(
        vm.host.platform.timeZoneName(vm.surroundings.environment, vm.library.release.readsEtcTimezone(vm)),
      ),
    "getSystemGMTOffsetID()Ljava/lang/String;": ({ vm }) =>
      vm.strings.create(offsetName(vm.host.platform.currentOffset(vm.surroundings.environment))),
  }),
];
