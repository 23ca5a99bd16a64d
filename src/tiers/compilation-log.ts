// What the user is told of the compilers: the lines of `-XX:+PrintCompilation`, and two warnings that come once each.
import { type CodeParts, Tier } from "../jit/code.ts";
import type { Method } from "../runtime/classes/method.ts";
import type { Runtime } from "../runtime/runtime.ts";

export class CompilationLog {
  private hasReportedFault = false;
  private hasReportedFull = false;

  constructor(private readonly vm: Runtime) {}

  /** Milliseconds, the compilation's number, its level as HotSpot has them, the method and its size. */
  report(serial: number, { tier, method }: Pick<CodeParts, "tier" | "method">, note: string): void {
    const { vm } = this;
    if (!vm.options.printCompilation) return;
    const time = `${Math.round(1000 * Number.parseFloat(vm.uptime))}`.padStart(7);
    const level = tier === Tier.l1 ? 1 : 4;
    const size = `(${method.code.bytecode.length} bytes)`;
    vm.log(`${time} ${`${serial}`.padStart(4)}       ${level}       ${method} ${size}   ${note}`.trimEnd());
  }

  /** A fault in a compiler costs a user only speed. */
  reportFault(method: Method, tier: Tier, error: unknown): void {
    if (this.vm.options.checkIr || this.vm.host.platform.setting("COMPILER_FAULTS") === "fatal") throw error;
    if (this.hasReportedFault) return;
    this.hasReportedFault = true;
    this.warn(
      `L${tier} failed on ${method}, which stays in a slower tier: ${String(error).split("\n", 1)[0]}. ` +
        "This is a fault in Cortado; -XX:+PrintCompilation lists any others.",
    );
  }

  reportFull(): void {
    if (this.hasReportedFull) return;
    this.hasReportedFull = true;
    this.warn(
      "The code cache is full, so methods wait to be compiled until some code is reclaimed. " +
        "-XX:ReservedCodeCacheSize gives it more room.",
    );
  }

  private warn(text: string): void {
    this.vm.surroundings.printLine("stderr", `Warning: ${text}`);
  }
}
