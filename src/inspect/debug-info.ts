// What `javac -g` leaves in a method.
import { u2 } from "../classfile/bytes.ts";
import type { Method } from "../runtime/classes/method.ts";

export interface Variable {
  readonly name: string;
  readonly descriptor: string;
}

/** The variable that is in scope in a local, just before the instruction at `bci`. */
export function variableAt({ file, code }: Method, local: number, bci: number): Variable | undefined {
  const { bytes, pool } = file;
  for (const table of file.findAttributes("LocalVariableTable", code.attributes)) {
    for (let left = u2(bytes, table), at = table + 2; left > 0; left--, at += 10) {
      const start = u2(bytes, at);
      if (u2(bytes, at + 8) === local && bci >= start && bci < start + u2(bytes, at + 2))
        return { name: pool.utf8(u2(bytes, at + 4)), descriptor: pool.utf8(u2(bytes, at + 6)) };
    }
  }
  return undefined;
}

export function lineAt(method: Method, bci: number): number | null {
  const line = method.lineNumber(bci);
  return line < 0 ? null : line;
}

/** "Locals.java:7", as far as it is known. */
export function placeOf(method: Method, bci: number): string {
  const line = lineAt(method, bci);
  return line === null ? "" : `${method.file.sourceFile ?? "line"}:${line}`;
}
