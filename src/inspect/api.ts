// The API's `inspect`: an inspection of a program in an embedded VM.
import { runEmbedded } from "../api/embedding/embedded-vm.ts";
import { type Check, checkOptions, RUN_CHECKS, TEXT, TEXTS } from "../api/embedding/option-checks.ts";
import { CapturedOutput, FixedInput } from "../api/embedding/streams.ts";
import type { Inspection, InspectOptions } from "../api/inspection.ts";
import { programOf } from "../api/run.ts";
import { Session } from "./inspector.ts";
import { renderPage } from "./page/page.ts";
import { publicFrames } from "./report.ts";
import { requestOf } from "./request.ts";
import { renderText } from "./text.ts";

const NUMBER: Check = ["a number", (value) => typeof value === "number"];

const CHECKS: Record<keyof InspectOptions, Check> = {
  ...RUN_CHECKS,
  break: TEXT,
  hit: NUMBER,
  frames: NUMBER,
  code: TEXTS,
  html: ["true or false", (value) => typeof value === "boolean"],
  steps: NUMBER,
  sourcePath: TEXTS,
};

export async function inspect(options: InspectOptions): Promise<Inspection> {
  checkOptions(options, CHECKS);
  const session = new Session(requestOf(options));
  const [stdout, stderr] = [new CapturedOutput(), new CapturedOutput()];
  const status = await runEmbedded(options, {
    entry: inspect,
    program: [...programOf(options), ...(options.args ?? [])],
    streams: [new FixedInput(""), stdout, stderr],
    main: (thread, launch) => session.launch(thread, launch),
  });
  const report = session.report(status, stderr.text);
  return {
    frames: publicFrames(report),
    text: renderText(report),
    html: options.html ? renderPage(report) : undefined,
    stdout: stdout.text,
    stderr: stderr.text,
  };
}
