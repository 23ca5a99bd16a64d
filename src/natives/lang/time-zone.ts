import { RealDate } from "../../host/clock.ts";
import { timeZoneName } from "../../host/locale.ts";
import { staticNatives } from "../../runtime/natives.ts";

/** "GMT+05:30", for a zone that the library does not know by name. */
function offsetName(): string {
  const east = -new RealDate().getTimezoneOffset();
  const [hours, minutes] = [east / 60, east % 60].map((part) => `${Math.trunc(Math.abs(part))}`.padStart(2, "0"));
  return east === 0 ? "GMT" : `GMT${east < 0 ? "-" : "+"}${hours}:${minutes}`;
}

export const timeZoneNatives = [
  staticNatives("java/util/TimeZone", {
    "getSystemTimeZoneID(Ljava/lang/String;)Ljava/lang/String;": ({ vm }) =>
      vm.strings.create(timeZoneName(vm.surroundings.environment)),
    "getSystemGMTOffsetID()Ljava/lang/String;": ({ vm }) => vm.strings.create(offsetName()),
  }),
];
