// The natives of channels on Unix that came or changed with Java 21.
import { staticNatives } from "../../../runtime/natives.ts";
import { channelNatives as earlier } from "../../java17/unix/channels.ts";
import { moved, withSuffix } from "../../renaming.ts";
import { PAGE_SIZE } from "../../unix/io/mapped-files.ts";

const EARLIER_DISPATCHER = "sun/nio/ch/FileDispatcherImpl";
const FILE_DISPATCHER = "sun/nio/ch/UnixFileDispatcherImpl";

export const channelNatives = [
  moved(
    earlier,
    EARLIER_DISPATCHER,
    FILE_DISPATCHER,
    "closeIntFD force0 lock0 pread0 pwrite0 read0 readv0 release0 seek0 setDirect0 size0 truncate0 write0 writev0",
  ),
  moved(earlier, EARLIER_DISPATCHER, "sun/nio/ch/UnixDispatcher", "init close0 preClose0"),
  moved(earlier, EARLIER_DISPATCHER, "sun/nio/ch/DatagramDispatcher", "dup0"),
  moved(earlier, "sun/nio/ch/FileChannelImpl", FILE_DISPATCHER, "unmap0"),
  withSuffix(earlier, "sun/nio/ch/NativeThread", "current signal"),
  staticNatives("sun/nio/ch/FileDispatcherImpl", { "init0()V": () => {} }),
  staticNatives(FILE_DISPATCHER, { "allocationGranularity0()J": () => BigInt(PAGE_SIZE) }),
  staticNatives("sun/nio/ch/IOUtil", { "writevMax()J": () => 2n ** 63n - 1n }),
];
