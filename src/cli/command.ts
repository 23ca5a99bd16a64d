// What the package's commands other than `cortado` itself have in common.
import { type ParseArgsConfig, parseArgs } from "node:util";
import { ImageError } from "../classfile/image.ts";
import { LibraryError } from "../host/library.ts";

/** A mistake of the user's. The message says what to do. */
export class CommandError extends Error {}

type Options = NonNullable<ParseArgsConfig["options"]>;

export type Parsed<T extends Options> = ReturnType<typeof parseArgs<{ options: T; allowPositionals: true }>>;

/** Runs `action` on the process's arguments. A mistake in them, or in a file, is one line and status 1. */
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
    if (!isForUser(error)) throw error;
    fail(`Error: ${error.message.replace(/\. To specify a positional.*/s, "")}\n`);
  }
}

export function warn(message: string): void {
  process.stderr.write(`Warning: ${message}\n`);
}

/** The names in options that may be repeated, and may each hold a list. */
export const namesIn = (lists: readonly string[] = []): string[] =>
  lists.flatMap((list) => list.split(",").map((name) => name.trim())).filter((name) => name !== "");

function fail(text: string): void {
  process.stderr.write(text);
  process.exitCode = 1;
}

export function isForUser(error: unknown): error is Error {
  if (error instanceof CommandError || error instanceof LibraryError || error instanceof ImageError) return true;
  const { code, syscall } = error as NodeJS.ErrnoException;
  return syscall !== undefined || code?.startsWith("ERR_PARSE_ARGS") === true;
}
