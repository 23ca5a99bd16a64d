import { Listing } from "../cpu/x86/listing.ts";
import { type Address, Region } from "../heap/layout.ts";
import { SpaceExhausted } from "../heap/spaces.ts";
import { Code, type CodeParts, type Tier } from "../jit/code.ts";
import { Bailout, CodeBuilder, type Jit, PATCH_SIZE } from "../jit/code-builder.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import type { Method } from "../runtime/classes/method.ts";
import type { CompiledCode } from "../runtime/engine.ts";
import { CodeRange } from "../runtime/layout.ts";
import { Message } from "../runtime/messages.ts";
import { JavaException } from "../runtime/objects/exceptions.ts";
import { CompilerTotals } from "../runtime/threads/accounting.ts";
import type { Watcher } from "./watcher.ts";

/** Past the limit, for the instruction that crosses it. A switch may be long. */
const MARGIN = 2 * 1024 * 1024;
const ALIGNMENT = 32;

/** The compiled methods. Code is never moved or reclaimed. */
export class CodeCache {
  /** By id, with holes where a class has been unloaded. */
  readonly codes: Code[] = [];
  /** Asked before each compilation. */
  watch: ((method: Method) => Watcher | undefined) | undefined = undefined;
  private top: Address = CodeRange.compiled;
  private readonly limit: Address;
  private hasReportedFault = false;

  constructor(
    private readonly jit: Jit,
    private readonly enterHandler: CompiledCode["enterHandler"],
  ) {
    this.limit = Math.min(CodeRange.compiled + jit.vm.options.codeCacheSize, Region.heap - MARGIN);
  }

  get isFull(): boolean {
    return this.top >= this.limit;
  }

  /** Nothing more is compiled. */
  close(): void {
    this.top = this.limit;
  }

  /** Runs a compiler. Undefined if it gives up. */
  add(
    method: Method,
    tier: Tier,
    note: string,
    compile: (builder: CodeBuilder, watcher?: Watcher) => CodeParts,
  ): Code | undefined {
    const { jit, codes } = this;
    const { vm } = jit;
    const watcher = this.watch?.(method);
    const listing = watcher === undefined && jit.directives.says("print", method) ? new Listing() : undefined;
    const builder = new CodeBuilder(jit, codes.length, method, tier, this.top, this.limit, watcher?.listing ?? listing);
    const start = vm.host.clock.uptime();
    let parts: CodeParts;
    try {
      parts = compile(builder, watcher);
      // Linking for the compiler may have defined a class.
      if (builder.assumptions.some(({ holds }) => !holds)) return this.add(method, tier, note, compile);
    } catch (error) {
      const isExpected = error instanceof Bailout || error instanceof SpaceExhausted || error instanceof JavaException;
      if (!isExpected) this.reportFault(method, tier, error);
      if (builder.asm.position > this.limit) this.advance(this.limit);
      for (const root of builder.roots) vm.heap.roots.remove(root);
      this.report(builder, `COMPILE SKIPPED: ${error instanceof Bailout ? error.reason : (error as Error).message}`);
      return undefined;
    }
    const code = new Code(vm, parts, this.enterHandler);
    codes.push(code);
    vm.service(CompilerTotals).add(vm.host.clock.uptime() - start, parts.end - this.top);
    method.owner.group?.roots.push(...parts.roots);
    this.advance((parts.end + ALIGNMENT - 1) & -ALIGNMENT);
    for (const { target, end } of builder.calls) jit.entryPoints.addCaller(target, end);
    for (const { dependents } of builder.assumptions) dependents.push(code);
    this.report(parts, note);
    watcher?.finished(builder, parts, note);
    if (listing !== undefined)
      vm.log([`Compiled method (L${tier}) ${method}`, ...listing.lines(vm.arena, parts.start, parts.end)].join("\n"));
    return code;
  }

  private advance(top: Address): void {
    this.top = top;
    if (this.isFull)
      this.warn(
        "The code cache is full, so no more methods are compiled. -XX:ReservedCodeCacheSize gives it more room.",
      );
  }

  /** A fault in a compiler costs a user only speed. */
  private reportFault(method: Method, tier: Tier, error: unknown): void {
    if (this.jit.vm.options.checkIr || this.jit.vm.host.platform.setting("COMPILER_FAULTS") === "fatal") throw error;
    if (this.hasReportedFault) return;
    this.hasReportedFault = true;
    this.warn(
      `L${tier} failed on ${method}, which stays in a slower tier: ${String(error).split("\n", 1)[0]}. ` +
        "This is a fault in Cortado; -XX:+PrintCompilation lists any others.",
    );
  }

  private warn(text: string): void {
    this.jit.vm.surroundings.printLine("stderr", `Warning: ${text}`);
  }

  /** Drops the code of unloaded methods, and returns the other code that has inlined one or names an unloaded record. */
  unload(classes: readonly Klass[], methods: readonly Method[]): Code[] {
    const { view } = this.jit.vm.arena;
    const records = new Set<Address>([
      ...classes.map(({ address }) => address),
      ...methods.map(({ record }) => record),
    ]);
    const namesRecord = ({ start, end }: CodeParts): boolean => {
      // Any four bytes may be an immediate. A false alarm only costs a recompilation.
      for (let at = start; at < end; at++) {
        const word = view.getInt32(at, true);
        if (word >= Region.metadata && word < Region.bytecode && (word & 7) === 0 && records.has(word)) return true;
      }
      return false;
    };
    return this.codes.filter((code, id) => {
      if (!records.has(code.parts.method.record))
        return !code.isPatched && (code.methods.some(({ record }) => records.has(record)) || namesRecord(code.parts));
      code.isEntrant = false;
      code.isPatched = true;
      delete this.codes[id];
      return false;
    });
  }

  /** Makes each frame that is running `code` ask for deoptimization as soon as it goes on. */
  patch(code: Code): void {
    if (code.isPatched) return;
    code.isPatched = true;
    const asm = this.jit.machine.assemblerAt(0);
    for (const pc of code.parts.sites.resumptions()) {
      asm.position = pc;
      asm.send(Message.deoptimize);
    }
  }

  /** The return address of the site at which a frame has sent `deoptimize`. */
  siteOfDeoptimization(code: Code, pc: Address): Address {
    return code.isPatched ? pc - PATCH_SIZE : pc;
  }

  /** A line of `-XX:+PrintCompilation`: milliseconds, id, level as HotSpot numbers them, method and size. */
  report({ id, tier, method }: Pick<CodeParts, "id" | "tier" | "method">, note: string): void {
    const { vm } = this.jit;
    if (!vm.options.printCompilation) return;
    const time = `${Math.round(1000 * Number.parseFloat(vm.uptime))}`.padStart(7);
    const size = `(${method.code.bytecode.length} bytes)`;
    vm.log(
      `${time} ${`${id + 1}`.padStart(4)}       ${tier === 1 ? 1 : 4}       ${method} ${size}   ${note}`.trimEnd(),
    );
  }
}
