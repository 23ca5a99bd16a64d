// The two syntaxes in which arguments are written down: that of @files, and that of environment variables.
import { createHost } from "../hosts.ts";

/** Text as editors and shells save it: UTF-8 with or without a byte-order mark, UTF-16 (Windows PowerShell's), or a code page. */
export function decodeText(bytes: Buffer): string {
  const even = bytes.subarray(0, bytes.length & ~1);
  let text: string;
  // An argument cannot hold a zero, so one at the start gives away UTF-16 that has no mark.
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0) text = even.toString("utf16le");
  else if ((bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0)
    text = Buffer.from(even).swap16().toString("utf16le");
  else {
    text = bytes.toString("utf8");
    if (text.includes("\ufffd")) text = createHost().platform.decodeLocal(bytes) ?? text;
  }
  return text.replace(/^\ufeff/, "");
}

const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", f: "\f" };

const isLineEnd = (char: string): boolean => char === "\n" || char === "\r";
const isSpace = (char: string): boolean => char === " " || char === "\t" || char === "\f" || isLineEnd(char);
const isQuote = (char: string): boolean => char === '"' || char === "'";

/**
 * Splits an @file. White space separates arguments, and `#` starts a comment. Quotes last until their match or the end
 * of the line; only inside them is a backslash an escape, and one at the end of a line joins the next.
 */
export function splitArgumentFile(text: string): string[] {
  const args: string[] = [];
  let argument: string | undefined;
  let quote: string | undefined;
  for (let at = 0; at < text.length; ) {
    const char = text[at++];
    if (quote ? isLineEnd(char) : isSpace(char)) {
      if (argument !== undefined) args.push(argument);
      argument = quote = undefined;
    } else if (!quote && char === "#") {
      while (at < text.length && !isLineEnd(text[at])) at++;
      argument = undefined; // `java` too drops a word that runs into a comment
    } else if (quote ? char === quote : isQuote(char)) {
      quote = quote ? undefined : char;
      argument ??= "";
    } else if (quote && char === "\\") {
      const escaped = text.charAt(at++);
      if (isLineEnd(escaped)) while (isSpace(text.charAt(at))) at++;
      else argument += ESCAPES[escaped] ?? escaped;
    } else {
      argument = (argument ?? "") + char;
    }
  }
  if (argument) args.push(argument);
  return args;
}

/** Splits a variable such as JAVA_TOOL_OPTIONS, which has quotes but no escapes. Undefined if a quote is left open. */
export function splitOptions(text: string): string[] | undefined {
  const quoted = /"([^"]*)"|'([^']*)'/g;
  if (/["']/.test(text.replace(quoted, ""))) return undefined;
  const words = text.match(/(?:"[^"]*"|'[^']*'|[^ \t\n\v\f\r"'])+/g) ?? [];
  return words.map((word) => word.replace(quoted, "$1$2"));
}
