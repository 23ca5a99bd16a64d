// What the package's commands other than `cortado` itself have in common.
import { type ParseArgsConfig, parseArgs } from "node:util";
import { describeFailure } from "../vm/failures.ts";

/** A mistake of the user's. The message says what to do. */
export class CommandError extends Error {}

type Options = NonNullable<ParseArgsConfig["options"]>;

export type Parsed<T extends Options> = ReturnType<typeof parseArgs<{ options: T; allowPositionals: true }>>;

/** Runs `action` on the process's arguments. Any failure is one line and status 1. */
export function runCommand<T extends Options>(usage: string, options: T, action: (parsed: Parsed<T>) => void): void {
  const args = process.argv.slice(2);
  try {
    if (args.includes("--help") || args.includes("-h")) process.stdout.write(usage);
    else if (args.length === 0) fail(usage);
    else
      action(
        parseArgs({ args: args.map((arg) => (arg === "-cp" ? "--class-path" : arg)), options, allowPositionals: true }),
      );
  } catch (error) {
    fail(`Error: ${messageOf(error)}\n`);
  }
}

const warnings = new Set<string>();

/** Says each thing once, since a command may go over a program for several libraries. */
export function warn(message: string): void {
  if (!warnings.has(message)) process.stderr.write(`Warning: ${message}\n`);
  warnings.add(message);
}

/** The names in options that may be repeated, and may each hold a list. */
export const namesIn = (lists: readonly string[] = []): string[] =>
  lists.flatMap((list) => list.split(",").map((name) => name.trim())).filter((name) => name !== "");

function fail(text: string): void {
  process.stderr.write(text);
  process.exitCode = 1;
}

/** What to tell the user of anything that a command has thrown. */
export function messageOf(error: unknown): string {
  if (error instanceof CommandError) return error.message;
  const { code, message } = Object(error) as NodeJS.ErrnoException;
  return /^ERR_PARSE_ARGS/.test(`${code}`)
    ? message.replace(/\. To specify a positional.*/s, "")
    : describeFailure(error);
}
