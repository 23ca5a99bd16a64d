import type { Method } from "../runtime/classes/method.ts";
import type { CompileCommand } from "../runtime/options.ts";

function matchesPart(pattern: string, text: string): boolean {
  const core = pattern.replace(/^\*|\*$/g, "");
  if (pattern.startsWith("*")) return pattern.endsWith("*") ? text.includes(core) : text.endsWith(core);
  return pattern.endsWith("*") ? text.startsWith(core) : text === core;
}

function matches(pattern: string, method: Method): boolean {
  const [owner, name = "*", descriptor = ""] = pattern.split(/::|(?=\()/);
  return (
    matchesPart(name, method.name) &&
    matchesPart(owner, method.owner.binaryName) &&
    method.descriptor.startsWith(descriptor)
  );
}

/** What `-XX:CompileCommand` says of each method. */
export class Directives {
  private readonly isRestricted: boolean;

  constructor(private readonly commands: readonly CompileCommand[]) {
    this.isRestricted = commands.some(({ command }) => command === "compileonly");
  }

  /** The last command of this kind that names the method decides. */
  says(wanted: CompileCommand["command"], method: Method): boolean {
    for (let i = this.commands.length - 1; i >= 0; i--) {
      const { command, pattern, isOff } = this.commands[i];
      if (command === wanted && matches(pattern, method)) return !isOff;
    }
    return false;
  }

  /** Whether a compilation may start from the method. */
  mayCompile(method: Method): boolean {
    return !this.says("exclude", method) && (!this.isRestricted || this.says("compileonly", method));
  }

  /** `compileonly` has no say here: the methods that it names inline any others. */
  mayInline(method: Method): boolean {
    return !this.says("exclude", method) && (!this.says("dontinline", method) || this.says("inline", method));
  }
}
