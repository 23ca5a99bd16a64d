// What a process would have to itself. Each VM has its own, since one process may hold several.
import type { HostPath } from "./posix/file-system.ts";
import type { OpenFile } from "./posix/open-file.ts";

export type Output = "stdout" | "stderr";
export type StandardStream = "stdin" | Output;
export type Environment = Readonly<Record<string, string | undefined>>;

/** What a VM that lives in someone else's program is given. */
export interface Embedding {
  /** An absolute path. */
  readonly workingFolder: string;
  readonly environment: Environment;
  /** By descriptor. Where there is none, the process's own stream is used. A write to one is never short. */
  readonly standardStreams: readonly (OpenFile | undefined)[];
}

export interface Surroundings {
  /** An embedded VM leaves the process's signals alone, and never closes the process's standard streams. */
  readonly isEmbedded: boolean;
  readonly workingFolder: string;
  readonly environment: Environment;
  /** Each variable as `NAME=value`. */
  readonly environmentEntries: Buffer[];
  /** What stands in for one of the process's descriptors 0 to 2, if anything does. */
  standardStream(fd: number): OpenFile | undefined;
  /** The path by which the process reaches what the VM calls `path`. Every path from Java goes through here. */
  resolve<Path extends HostPath>(path: Path): Path;
  /** The VM's own text, as bytes that the stream's reader understands. */
  encode(stream: Output, text: string): Uint8Array;
  /** A spelling of an existing absolute path that survives when another program reads it from standard output. */
  spellPlainly(path: string): string;
  /** Writes a line of the VM's own, at once. */
  printLine(stream: Output, line: string): void;
  isTerminal(stream: StandardStream): boolean;
}
