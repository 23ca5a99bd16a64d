// HTML that is safe by construction: whatever goes into a template is escaped, unless a template made it.
import { printable } from "../escaping.ts";

export class Markup {
  constructor(readonly text: string) {}
}

type Content = Markup | string | number | false | undefined | readonly Content[];

function textOf(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === undefined) return "";
  if (typeof content === "object") return content.map(textOf).join("");
  return printable(`${content}`).replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

/** A line break in the template, with its indentation, is only there for the reader. */
export const html = (parts: TemplateStringsArray, ...contents: Content[]): Markup =>
  new Markup(parts.map((part, i) => part.replace(/\n\s*/g, "") + textOf(contents[i])).join(""));

const NEWLINE = new Markup("\n");

/** For an element that keeps its white space. */
export const lines = (texts: readonly string[]): Markup => html`${texts.map((text, i) => [i > 0 && NEWLINE, text])}`;
