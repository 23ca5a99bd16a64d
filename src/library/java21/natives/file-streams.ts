// The natives of streams, channels and the console that Java 21 has renamed or added, on every platform.
import { staticNatives } from "../../../runtime/natives.ts";
import { fileStreamNatives as earlier } from "../../java17/natives/file-streams.ts";
import { moved, withSuffix } from "../../renaming.ts";

export const fileStreamNatives = [
  withSuffix(earlier, "java/io/FileDescriptor", "sync"),
  withSuffix(earlier, "java/io/RandomAccessFile", "length readBytes setLength writeBytes"),
  moved(earlier, "java/io/Console", "jdk/internal/io/JdkConsoleImpl", "echo"),
  staticNatives("sun/nio/ch/IOUtil", { "writevMax()J": () => 2n ** 63n - 1n }),
];
