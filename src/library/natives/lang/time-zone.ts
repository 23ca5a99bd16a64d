import { staticNatives } from "../../../runtime/natives.ts";
import type { Runtime } from "../../../runtime/runtime.ts";

/** From this update of 17 on, `java` ignores /etc/timezone, which systemd does not keep up to date. */
const FIRST_WITHOUT_ETC_TIMEZONE = 18;

const readsEtcTimezone = (vm: Runtime): boolean =>
  Number(vm.host.platform.libraryVersion(vm.options.javaHome)?.split(".")[2] ?? 0) < FIRST_WITHOUT_ETC_TIMEZONE;

/** As "GMT+05:30". */
function offsetName(seconds: number): string {
  const [hours, minutes] = [seconds / 3600, (seconds / 60) % 60].map((part) =>
    `${Math.trunc(Math.abs(part))}`.padStart(2, "0"),
  );
  return seconds === 0 ? "GMT" : `GMT${seconds < 0 ? "-" : "+"}${hours}:${minutes}`;
}

export const timeZoneNatives = [
  staticNatives("java/util/TimeZone", {
    "getSystemTimeZoneID(Ljava/lang/String;)Ljava/lang/String;": ({ vm }) =>
      vm.strings.create(vm.host.platform.timeZoneName(vm.surroundings.environment, readsEtcTimezone(vm))),
    "getSystemGMTOffsetID()Ljava/lang/String;": ({ vm }) =>
      vm.strings.create(offsetName(vm.host.platform.currentOffset(vm.surroundings.environment))),
  }),
];
