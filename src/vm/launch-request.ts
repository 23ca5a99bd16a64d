/** What the launcher asks of a VM once it has booted. */
export type Launch = (RunProgram | PrintVersion | ListModules | DescribeModule | ValidateModules | ShowSettings) & {
  /** `-XshowSettings[:what]` as typed, for `LauncherHelper.showSettings`. The settings are printed before all else. */
  settings?: string;
  /** `--show-resolved-modules`: list the boot layer's modules next. */
  showsModules?: boolean;
};

/** The one-dash options (`-version`, `-showversion`) print to standard error, the two-dash ones to standard output. */
export type VersionStream = "stdout" | "stderr";

/** The values that `sun.launcher.LauncherHelper.checkAndLoadMain` takes. */
export enum LaunchMode {
  Class = 1,
  Jar = 2,
  Module = 3,
  Source = 4,
}

export interface RunProgram {
  kind: "run";
  mode: LaunchMode;
  /** A class, a JAR's path, or `module[/class]`. For a source file it is the compiler's launcher, once the release is known. */
  what: string;
  /** What `main` receives. For a source file, its path comes first. */
  args: string[];
  /** For each of `args`, whether it stands for the files that match it. Only on Windows does the launcher expand those. */
  patterns?: boolean[];
  /** `-showversion` and `--show-version`: print the version first. */
  showVersion?: VersionStream;
  /** `--dry-run`: load the main class, but do not call `main`. */
  dryRun: boolean;
}

export interface PrintVersion {
  kind: "version";
  stream: VersionStream;
}

export interface ListModules {
  kind: "list-modules";
}

export interface DescribeModule {
  kind: "describe-module";
  module: string;
}

/** Booting is the whole job: the module system sees `jdk.module.validation` and checks the module path. */
export interface ValidateModules {
  kind: "validate-modules";
}

/** `settings` is the whole job. */
export interface ShowSettings {
  kind: "settings";
}
