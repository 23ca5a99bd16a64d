import type { Method } from "../runtime/method.ts";
import type { VmOptions } from "../runtime/options.ts";

type Command = VmOptions["compileCommands"][number]["command"];

function matchesPart(pattern: string, text: string): boolean {
  const core = pattern.replace(/^\*|\*$/g, "");
  if (pattern.startsWith("*")) return pattern.endsWith("*") ? text.includes(core) : text.endsWith(core);
  return pattern.endsWith("*") ? text.startsWith(core) : text === core;
}

/** Whether a pattern of the form `java.lang.String::indexOf` names `method`. */
export function matches(pattern: string, method: Method): boolean {
  const [owner, name = "*"] = pattern.split("::");
  return matchesPart(name, method.name) && matchesPart(owner, method.owner.binaryName);
}

/** What `-XX:CompileCommand` says of each method. */
export class Directives {
  constructor(private readonly commands: VmOptions["compileCommands"]) {}

  says(wanted: Command, method: Method): boolean {
    for (const { command, pattern } of this.commands) if (command === wanted && matches(pattern, method)) return true;
    return false;
  }

  mayCompile(method: Method): boolean {
    // The security manager's stack walk reads this one's arguments from its interpreted frame.
    if (method.name === "executePrivileged" && method.owner.loader.isBoot) return false;
    if (this.commands.length === 0) return true;
    const isRestricted = this.commands.some(({ command }) => command === "compileonly");
    return !this.says("exclude", method) && (!isRestricted || this.says("compileonly", method));
  }

  mayInline(method: Method): boolean {
    return this.mayCompile(method) && !this.says("dontinline", method);
  }
}
