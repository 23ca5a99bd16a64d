/** What a terminal acts on or hides: controls, line separators, bidirectional overrides and lone surrogates. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

const unicodeEscape = (text: string): string =>
  text
    .split("")
    .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)
    .join("");

/** The escapes are those of both Java and JSON. */
export const printable = (text: string): string => text.replace(UNPRINTABLE, unicodeEscape);

/** As a Java literal. */
export const quoted = (text: string): string => printable(JSON.stringify(text));
