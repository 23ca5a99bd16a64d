// The conventions and settings of the system, in the words of Java's system properties.
import type { Environment } from "./surroundings.ts";

export interface Locale {
  readonly language: string;
  readonly script: string | undefined;
  readonly country: string | undefined;
  /** Only Windows's locales have one. */
  readonly variant?: string;
  readonly encoding: string;
}

export interface Locales {
  /** For messages. */
  readonly display: Locale;
  readonly format: Locale;
  /** The encodings of the system's names and of its terminal, where those are not `format`'s. */
  readonly nameEncoding?: string;
  readonly terminalEncoding?: string;
}

export interface OperatingSystem {
  readonly name: string;
  readonly version: string;
  readonly architecture: string;
  /** `sun.os.patch.level` and `sun.cpu.isalist`, where `java` has them. */
  readonly patchLevel?: string;
  readonly instructionSets?: string;
}

/** An offset from GMT in the form "GMT+05:30". */
export function offsetName(seconds: number): string {
  const [hours, minutes] = [seconds / 3600, (seconds / 60) % 60].map((part) =>
    `${Math.trunc(Math.abs(part))}`.padStart(2, "0"),
  );
  return seconds === 0 ? "GMT" : `GMT${seconds < 0 ? "-" : "+"}${hours}:${minutes}`;
}

export interface Platform {
  /** The system and the processor, as in "linux-x64". */
  readonly name: string;
  readonly fileSeparator: string;
  readonly pathSeparator: string;
  readonly lineSeparator: string;
  isAbsolute(path: string): boolean;
  operatingSystem(): OperatingSystem;
  currentUser(): { name: string; home: string };
  temporaryFolder(): string;
  /** Where `System.loadLibrary` looks by default. */
  libraryPath(environment: Environment, javaHome: string): string;
  /** `System.mapLibraryName`. */
  libraryFileName(name: string): string;
  /** The version of the class library at `javaHome`, such as "17.0.15". */
  libraryVersion(javaHome: string): string | undefined;

  /** The locales for messages and for formats. The encoding can always spell `javaHome`. */
  localesFor(javaHome: string, environment: Environment): Locales;
  /** Reads a file's bytes that are not Unicode, if the system has a code page that its programs save such files in. */
  decodeLocal(bytes: Uint8Array): string | undefined;
  /** A name such as "Europe/Lisbon". */
  timeZoneName(environment: Environment, readsEtcTimezone: boolean, javaHome: string): string | undefined;
  /** The seconds east of Greenwich now, for a zone that the library does not know by name. */
  currentOffset(environment: Environment): number;

  /** One of the variables `CORTADO_...`. It is the process's, so it holds for every VM however that was started. */
  setting(name: "WARNINGS" | "COMPILER_FAULTS"): string | undefined;
}
