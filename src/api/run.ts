import { resolve } from "node:path";
import { launchOn } from "../vm/launch.ts";
import { runEmbedded, workingFolderOf } from "./embedding/embedded-vm.ts";
import { checkOptions, RUN_CHECKS } from "./embedding/option-checks.ts";
import { CapturedOutput, FixedInput } from "./embedding/streams.ts";
import type { RunOptions } from "./options.ts";

export interface RunResult {
  exitCode: number;
  /** What the program wrote, read as UTF-8. It is empty if a stream was given. */
  stdout: string;
  stderr: string;
}

/**
 * Runs a Java program to its end, as the `java` command would, in a VM of its own inside this process. The event loop
 * keeps turning meanwhile. A program that fails gives its `exitCode`; wrong options and an abort reject.
 */
export async function run(options: RunOptions): Promise<RunResult> {
  checkOptions(options, RUN_CHECKS);
  const [stdout, stderr] = [new CapturedOutput(), new CapturedOutput()];
  const program = [...programOf(options), ...(options.args ?? [])];
  const streams = [new FixedInput(""), stdout, stderr];
  const exitCode = await runEmbedded(options, { entry: run, program, streams, main: launchOn });
  return { exitCode, stdout: stdout.text, stderr: stderr.text };
}

/** @internal */
export function programOf(options: RunOptions): string[] {
  const { jar, mainClass, classpath } = options;
  if (jar === undefined && mainClass !== undefined) return [mainClass];
  if (jar !== undefined && mainClass === undefined && classpath === undefined)
    return ["-jar", resolve(workingFolderOf(options), jar)];
  throw new TypeError('Give either "jar" alone, or "mainClass" with a "classpath"');
}
