import type { RunOptions } from "./options.ts";

/** What `cortado-inspect`'s options of the same names ask for. It takes `break`, `code` or both. */
export interface InspectOptions extends RunOptions {
  /** Where to stop: `Class.method`, or `Class.method:line`. */
  break?: string;
  /** Stop at this hit. The default is 1. */
  hit?: number;
  /** How many frames to give, from the top. The default is all. */
  frames?: number;
  /** Methods whose compilations are to be shown, each as `Class.method`. */
  code?: readonly string[];
  /** Whether to record what happens next, and make the page. */
  html?: boolean;
  /** How many bytecodes the page's recording holds. The default is 200. */
  steps?: number;
  /** Folders and archives of sources. The default is the working folder and the class path. */
  sourcePath?: readonly string[];
}

export interface StackSlot {
  /** In bytes from the frame pointer; null for a value that has no place in the frame. */
  offset: number | null;
  /** Such as "local 1", "return pc" or "sender sp". */
  role: string;
  /** A local's name, if its class was compiled with `-g`. */
  name: string | null;
  /** A `long`, an object, a pointer and a number that JSON lacks are text. Null is Java's. */
  value: number | boolean | string | null;
}

/** An inlined method has one of its own, before that of the method that holds it. */
export interface StackFrame {
  kind: "entry" | "interpreted" | "l1" | "l2" | "adapter" | "native";
  /** `Class.method`, or the name of a stub. */
  method: string;
  bci: number | null;
  line: number | null;
  /** Lowest address first. */
  slots: StackSlot[];
}

export interface Inspection {
  /** Top frame first. Empty without `break`. */
  frames: StackFrame[];
  /** What the command prints. */
  text: string;
  /** The page, if it was asked for. */
  html: string | undefined;
  /** What the program wrote until it was stopped. It is empty if a stream was given. */
  stdout: string;
  stderr: string;
}

/** Runs a program up to a breakpoint, describes its stack and ends it. Rejects if the program ends first. */
export async function inspect(options: InspectOptions): Promise<Inspection> {
  // It is a bundle of its own, so that those who do not call this never load it.
  const inspector: { inspect: typeof inspect } = require("./inspector.cjs");
  return inspector.inspect(options);
}
