import type { Klass } from "../runtime/classes/klass.ts";
import type { Method } from "../runtime/classes/method.ts";
import { CommandError } from "../tools/command.ts";

const FORM = /^([^():]+)(?:\.|::)([^.():]+)(\(.*\)[^:]+)?(?::([1-9]\d*))?$/;

/** "Locals.main". */
export const nameOf = ({ owner, name }: Method): string => `${owner.binaryName}.${name}`;

/** `Class.method`, with a descriptor to choose among overloads, and a line. */
export class MethodPattern {
  readonly className: string;
  readonly name: string;
  readonly descriptor: string | undefined;
  readonly line: number | undefined;

  constructor(readonly text: string) {
    const match = FORM.exec(text);
    if (match === null) throw new CommandError(`"${text}" does not have the form Class.method or Class.method:line`);
    this.className = match[1].replaceAll(".", "/");
    this.name = match[2];
    this.descriptor = match[3];
    this.line = match[4] === undefined ? undefined : Number(match[4]);
  }

  matches(method: Method): boolean {
    return (
      method.name === this.name &&
      method.owner.name === this.className &&
      (this.descriptor === undefined || method.descriptor === this.descriptor)
    );
  }

  methodsOf(klass: Klass): Method[] {
    return klass.methods.filter((method) => this.matches(method));
  }
}
