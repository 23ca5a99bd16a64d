// On Windows a command is one line of text, which the program itself splits, as a rule in the C runtime's way.

/** The program's name, and the rest of the line as it is. A backslash escapes nothing in the name. */
export function splitProgram(line: string): [program: string, rest: string] {
  const [written] = /^(?:"[^"]*"?|[^ \t"])*/.exec(line) as RegExpExecArray;
  return [written.replaceAll('"', ""), line.slice(written.length)];
}

/** Backslashes are doubled only before a quote. */
export const quote = (word: string): string =>
  `"${word.replace(/(\\*)("|$)/g, (_, run, end) => `${run}${run}${end && '\\"'}`)}"`;

/** For each argument after the program's name, whether it has a `*` or a `?` outside quotes. */
export function findPatterns(line: string): boolean[] {
  const patterns: boolean[] = [];
  let isQuoted = false;
  let isInWord = false;
  // An escaped quote is one token with its backslash. Two quotes in a row leave the state as it was, whatever they mean.
  for (const [token] of splitProgram(line)[1].matchAll(/\\[\\"]|./gs)) {
    const isSpace = !isQuoted && (token === " " || token === "\t");
    if (!isSpace && !isInWord) patterns.push(false);
    isInWord = !isSpace;
    if (token === '"') isQuoted = !isQuoted;
    else if (!isQuoted && (token === "*" || token === "?")) patterns[patterns.length - 1] = true;
  }
  return patterns;
}
