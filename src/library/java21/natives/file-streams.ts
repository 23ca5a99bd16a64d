// The natives of java.io's streams that Java 21 has renamed.
import { fileStreamNatives as earlier } from "../../java17/natives/file-streams.ts";
import { withSuffix } from "../../renaming.ts";

export const fileStreamNatives = [
  withSuffix(earlier, "java/io/FileDescriptor", "sync"),
  withSuffix(earlier, "java/io/RandomAccessFile", "length readBytes setLength writeBytes"),
];
