import type { InspectOptions } from "../api/inspection.ts";
import { CommandError } from "../tools/command.ts";
import { describeDescriptor } from "./code/signatures.ts";
import { MethodPattern } from "./method-pattern.ts";
import type { SignatureView } from "./report.ts";

const DEFAULT_STEPS = 200;
/** Each step adds a kilobyte or two to the page. */
const MAX_STEPS = 10_000;

/** What the command's or the API's options ask for, checked. */
export interface Request {
  readonly stopAt: MethodPattern | undefined;
  readonly hit: number;
  readonly frames: number;
  readonly code: readonly MethodPattern[];
  readonly signatures: SignatureView[];
  readonly makesPage: boolean;
  readonly steps: number;
  readonly sourcePath: readonly string[];
}

export function requestOf(options: InspectOptions, descriptors: readonly string[] = []): Request {
  const count = (
    name: "hit" | "frames" | "steps",
    least: number,
    most = Number.MAX_SAFE_INTEGER,
  ): number | undefined => {
    const value = options[name];
    if (value === undefined) return undefined;
    if (options.break === undefined) throw new CommandError(`The option "${name}" needs a breakpoint`);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    const range = most === Number.MAX_SAFE_INTEGER ? `${least} or more` : `from ${least} to ${most}`;
    throw new CommandError(`The option "${name}" must be a whole number, ${range}`);
  };
  const code = (options.code ?? []).map((text) => new MethodPattern(text));
  if (options.break === undefined && code.length === 0 && descriptors.length === 0)
    throw new CommandError('There is nothing to show: give the option "break" or "code"');
  if (options.steps !== undefined && !options.html) throw new CommandError('The option "steps" needs "html"');
  return {
    stopAt: options.break === undefined ? undefined : new MethodPattern(options.break),
    hit: count("hit", 1) ?? 1,
    frames: count("frames", 1) ?? Number.POSITIVE_INFINITY,
    code,
    signatures: descriptors.map(describeDescriptor),
    makesPage: options.html === true,
    steps: count("steps", 0, MAX_STEPS) ?? DEFAULT_STEPS,
    sourcePath: options.sourcePath ?? [],
  };
}
