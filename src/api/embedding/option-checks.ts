// Refuses options of the wrong name or type, which JavaScript callers can pass.
import type { JvmOptions, RunOptions } from "../options.ts";
import { isContent } from "./streams.ts";

export type Check = [expected: string, accepts: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === "string";
const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const has = (value: unknown, method: string): boolean =>
  typeof (value as Record<string, unknown> | null)?.[method] === "function";
const isRecord = (value: unknown, accepts: (entry: unknown) => boolean): boolean =>
  typeof value === "object" &&
  value !== null &&
  !(Symbol.iterator in value) &&
  Object.entries(value).every(([key, entry]) => key !== "" && !key.includes("=") && accepts(entry));

export const TEXT: Check = ["a string that is not empty", (value) => isText(value) && value !== ""];
export const TEXTS: Check = ["an array of strings", isTexts];
const OUTPUT: Check = ["a writable stream", (value) => has(value, "write") && has(value, "on")];

export const JVM_CHECKS: Record<keyof JvmOptions, Check> = {
  classpath: ["a string or an array of strings", (value) => isText(value) || isTexts(value)],
  properties: ['an object of strings, with no "=" in its keys', (value) => isRecord(value, isText)],
  maxHeap: ['a number of bytes, or text such as "256m"', (value) => /^\d+[kmgt]?$/i.test(String(value))],
  flags: TEXTS,
  library: [
    'a release such as 25, a folder or "installed"',
    (value) => TEXT[1](value) || (Number.isInteger(value) && Number(value) > 0),
  ],
  cwd: TEXT,
  env: [
    'an object of strings, with no "=" in its keys',
    (value) => value === process.env || isRecord(value, (entry) => entry === undefined || isText(entry)),
  ],
  stdin: ["a string, bytes or a readable stream", (value) => isContent(value) || has(value, "read")],
  stdout: OUTPUT,
  stderr: OUTPUT,
  signal: ["an AbortSignal", (value) => has(value, "throwIfAborted")],
};

export const RUN_CHECKS: Record<keyof RunOptions, Check> = {
  ...JVM_CHECKS,
  jar: TEXT,
  mainClass: ["the name of a class", (value) => isText(value) && /^[^-@]/.test(value as string)],
  args: TEXTS,
};

export function checkOptions(options: unknown, checks: Record<string, Check>): void {
  if (typeof options !== "object" || options === null || Array.isArray(options))
    throw new TypeError("The options must be an object");
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(checks, name))
      throw new TypeError(`There is no option "${name}". The options are ${Object.keys(checks).join(", ")}`);
    const [expected, accepts] = checks[name];
    if (value !== undefined && !accepts(value)) throw new TypeError(`The option "${name}" must be ${expected}`);
  }
}
