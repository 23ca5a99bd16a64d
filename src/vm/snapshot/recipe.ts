// Which snapshot a VM can start from.

import { BUILD } from "../../host/build.ts";
import type { Host } from "../../host/host.ts";
import { cacheName } from "../../host/node/cache.ts";
import { imagePath } from "../../host/node/library.ts";
import type { Release, SnapshotProfile } from "../../runtime/library/profile.ts";
import type { VmOptions } from "../../runtime/options.ts";

/** The options that leave no trace in a snapshot. Any other, a new one included, is part of its key. */
const INCIDENTAL_OPTIONS = new Set<string>([
  "properties",
  "inputArguments",
  "assertions",
  "enablePreview",
  "unloadsClasses",
  "maxHeapSize",
  "heapCut",
  "container",
  "onOutOfMemory",
  "threadStackSize",
  "codeCacheSize",
  "printWarnings",
  "printCompilation",
  "printMessageCounts",
  "printIr",
  "cpuProfile",
  "dumpPerfMap",
  "verboseGc",
  "helpfulNullPointers",
  "maxTraceDepth",
  "recordsTraces",
  "processors",
  "printFlags",
  "disableExplicitGc",
  "reduceSignalUsage",
  "collectEvery",
  "registerLimit",
  "deoptimizeEvery",
  "checkIr",
] satisfies (keyof VmOptions)[]);

/** With these, booting reads the user's files or runs the user's code. */
const RULES_OUT =
  /^(jdk\.module\.(path|upgrade\.path|patch\.\d+)|jdk\.boot\.class\.path\.append|java\.security\.manager|java\.system\.class\.loader)$/;
/** The library builds these names as it runs, or the VM overrides them. */
const ALWAYS_SHAPING = /^(jdk\.module\.|jdk\.debug$|java\.vm\.(?!info$)|user\.(language|script|country|variant))/;
/** The library reads these as it boots, and `resume.ts` replaces what it has made of them. */
export const REPLACED = [
  "java.class.path",
  "java.io.tmpdir",
  "java.library.path",
  "os.version",
  "user.dir",
  "user.home",
  "user.name",
];

/** A command line's properties, divided into those that a snapshot is made with and those that are set afterwards. */
export class Recipe {
  readonly shaping = new Map<string, string>();
  readonly late: Map<string, string>;
  /** The settings of `-ea` and `-da` that can reach the library's classes. */
  readonly assertions: VmOptions["assertions"];
  private readonly profile: SnapshotProfile;
  private readonly circumstances: string;
  private readonly defaultEncoding: string;

  private constructor(
    options: VmOptions,
    { surroundings, platform, files, resources }: Host,
    { snapshot: profile, streamsWithEncoding }: Release,
  ) {
    this.profile = profile;
    const { terminalEncoding, ...locales } = platform.localesFor(options.javaHome, surroundings.environment);
    const { encoding } = locales.format;
    this.defaultEncoding = options.properties.get("file.encoding") ?? encoding;
    this.late = new Map(options.properties);
    for (const stream of ["stdout", "stderr"] as const) {
      const key = profile.terminalProperties[stream];
      if (key !== undefined && !this.late.has(key) && surroundings.isTerminal(stream))
        this.late.set(key, terminalEncoding ?? encoding);
    }
    // The VM that a snapshot is made from has no terminal, so it has to be told of one with an encoding of its own.
    for (const stream of terminalEncoding === undefined ? [] : streamsWithEncoding) {
      const isChosen = this.late.has(`${stream}.encoding`) || this.late.has(`sun.${stream}.encoding`);
      if (!isChosen && surroundings.isTerminal(stream)) this.late.set(`${stream}.encoding`, terminalEncoding as string);
    }
    this.assertions = options.assertions.filter(({ name }) =>
      /^(java|javax|jdk|sun|com\.sun)(\.|$)|^com\.\.\.$/.test(name),
    );
    const image = files.statIfAny(imagePath(options.javaHome));
    this.circumstances = JSON.stringify([
      BUILD,
      // A container image keeps no more of a file than this.
      [image?.size, Math.floor((image?.mtimeMs ?? 0) / 1000)],
      Object.entries(options)
        .filter(([name]) => !INCIDENTAL_OPTIONS.has(name))
        .map(([, value]) => value),
      this.assertions,
      locales,
      platform.name,
      resources.pageSize(),
    ]);
    this.promote((key) => ALWAYS_SHAPING.test(key));
  }

  /** Undefined for a VM that has to boot. */
  static of(options: VmOptions, host: Host, release: Release): Recipe | undefined {
    const { properties } = options;
    const watchesBoot =
      options.verboseClass || options.printInterpreter || options.printStubCode || options.verify === "all";
    if (
      BUILD === undefined ||
      !options.share ||
      watchesBoot ||
      !host.platform.isAbsolute(properties.get("user.dir") ?? "/")
    )
      return undefined;
    for (const key of properties.keys()) if (RULES_OUT.test(key)) return undefined;
    return new Recipe(options, host, release);
  }

  /** A VM that has had to fall back on the portable engine may share its cache folder with VMs that have not. */
  fileName(hasFallenBack: boolean): string {
    return cacheName("snapshot", this.circumstances + hasFallenBack + JSON.stringify([...this.shaping].sort()));
  }

  /** Makes shaping properties of the late ones that the library `hasRead`, and tells whether there were any. */
  promote(hasRead: (key: string) => boolean): boolean {
    const count = this.shaping.size;
    const { stdout, stderr } = this.profile.terminalProperties;
    for (const [key, value] of this.late) {
      const isMoot = (key === stdout || key === stderr) && value === this.defaultEncoding;
      if (isMoot || REPLACED.includes(key) || !key.includes(".") || !hasRead(key)) continue;
      this.shaping.set(key, value);
      this.late.delete(key);
    }
    return this.shaping.size > count;
  }
}
