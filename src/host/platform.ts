// The conventions and settings of the system, in the words of Java's system properties.
import type { Environment } from "./surroundings.ts";

export interface Locale {
  readonly language: string;
  readonly script: string | undefined;
  readonly country: string | undefined;
  readonly encoding: string;
}

export interface Platform {
  /** The system and the processor, as in "linux-x64". */
  readonly name: string;
  readonly fileSeparator: string;
  readonly pathSeparator: string;
  readonly lineSeparator: string;
  isAbsolute(path: string): boolean;
  operatingSystem(): { name: string; version: string; architecture: string };
  currentUser(): { name: string; home: string };
  temporaryFolder(): string;
  /** Where `System.loadLibrary` looks by default. */
  libraryPath(environment: Environment): string;
  /** `System.mapLibraryName`. */
  libraryFileName(name: string): string;
  /** The version of the class library at `javaHome`, such as "17.0.15". */
  libraryVersion(javaHome: string): string | undefined;

  /** The locales for messages and for formats. The encoding can always spell `javaHome`. */
  localesFor(javaHome: string, environment: Environment): { display: Locale; format: Locale };
  /** A name such as "Europe/Lisbon". */
  timeZoneName(environment: Environment, readsEtcTimezone: boolean): string | undefined;
  /** The seconds east of Greenwich now, for a zone that the library does not know by name. */
  currentOffset(environment: Environment): number;

  /** One of the variables `CORTADO_...`. It is the process's, so it holds for every VM however that was started. */
  setting(name: "WARNINGS" | "COMPILER_FAULTS"): string | undefined;
}
