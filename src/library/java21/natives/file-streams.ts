// The natives of java.io's streams and console that Java 21 has renamed.
import { fileStreamNatives as earlier } from "../../java17/natives/file-streams.ts";
import { moved, withSuffix } from "../../renaming.ts";

export const fileStreamNatives = [
  withSuffix(earlier, "java/io/FileDescriptor", "sync"),
  withSuffix(earlier, "java/io/RandomAccessFile", "length readBytes setLength writeBytes"),
  moved(earlier, "java/io/Console", "jdk/internal/io/JdkConsoleImpl", "echo"),
];
