/** Ends the launcher before any VM starts, with the text and the exit status that `java` would give. */
export class LauncherExit extends Error {
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;

  constructor(status: number, { stdout = "", stderr = "" }: { stdout?: string; stderr?: string }) {
    super(stdout + stderr);
    this.status = status;
    this.stdout = stdout;
    this.stderr = stderr;
  }
}

/** Prints a line to standard error, and carries on. */
export type Warn = (line: string) => void;

const NO_VM =
  "Error: Could not create the Java Virtual Machine.\nError: A fatal exception has occurred. Program will exit.\n";

/** A mistake in the launcher's own options. */
export function launcherError(message: string): LauncherExit {
  return new LauncherExit(1, { stderr: `Error: ${message}\n` });
}

/** A mistake in an option for the VM. HotSpot explains a few of them on standard output. */
export function optionError(message: string, stream: "stdout" | "stderr" = "stderr"): LauncherExit {
  const line = `${message}\n`;
  return new LauncherExit(1, stream === "stdout" ? { stdout: line, stderr: NO_VM } : { stderr: line + NO_VM });
}

/** Options that are well formed, but with which no VM can start. */
export function initializationError(message: string): LauncherExit {
  return new LauncherExit(1, { stdout: `Error occurred during initialization of VM\n${message}\n` });
}
