import { readFile } from "../../host/node/whole-files.ts";
import { systemErrorOf } from "../../host/posix/errors.ts";
import type { Environment } from "../../host/surroundings.ts";
import { decodeText, splitArgumentFile, splitOptions } from "./argument-text.ts";
import { launcherError, type Warn } from "./launcher-exit.ts";

export const LAUNCHER_VARIABLE = "JDK_JAVA_OPTIONS";

export interface Argument {
  text: string;
  /** The argument came from JDK_JAVA_OPTIONS, which may not choose what to run. */
  fromVariable: boolean;
  /** The `@file` that it came from. */
  file?: string;
}

/**
 * The launcher's arguments: JDK_JAVA_OPTIONS, then the command line. An `@file` is opened only when the parser reaches
 * it, so that those after the main class stay as the program's own.
 */
export class ArgumentQueue {
  /** Cleared by `--disable-@files`. */
  expandsFiles = true;
  /** In reverse, so that the next one is cheap to take. */
  private readonly pending: Argument[];

  constructor(args: string[], env: Environment, warn: Warn) {
    const variable = env[LAUNCHER_VARIABLE];
    if (variable !== undefined) warn(`NOTE: Picked up ${LAUNCHER_VARIABLE}: ${variable}`);
    const prefix = variable ? splitOptions(variable) : [];
    if (!prefix) throw launcherError(`Unmatched quote in environment variable ${LAUNCHER_VARIABLE}`);
    this.pending = [
      ...prefix.map((text) => ({ text, fromVariable: true })),
      ...args.map((text) => ({ text, fromVariable: false })),
    ].reverse();
  }

  next(): Argument | undefined {
    for (;;) {
      const argument = this.pending.pop();
      if (!argument) return undefined;
      const { text, fromVariable, file } = argument;
      if (!this.expandsFiles || file !== undefined || text.length < 2 || text[0] !== "@") return argument;
      if (text[1] === "@") return { text: text.slice(1), fromVariable };
      for (const inner of readArgumentFile(text.slice(1)).reverse()) {
        this.pending.push({ text: inner, fromVariable, file: text });
      }
    }
  }

  /** All that is left, as it was written. */
  rest(): string[] {
    return this.pending.map(({ text }) => text).reverse();
  }
}

function readArgumentFile(path: string): string[] {
  let bytes: Buffer;
  try {
    bytes = readFile(path);
  } catch (error) {
    const isFolder = systemErrorOf(error)?.code === "EISDIR";
    throw launcherError(isFolder ? `loading: ${path}` : `could not open \`${path}'`);
  }
  const args = splitArgumentFile(decodeText(bytes));
  // Guessing a code page would give the program a wrong path or value in silence.
  const garbled = args.find((text) => text.includes("\ufffd"));
  if (garbled) throw launcherError(`the argument ${garbled} in \`${path}' is not UTF-8: save the file as UTF-8`);
  return args;
}
