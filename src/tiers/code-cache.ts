// Owns the compiled methods, from compilation to reclamation. Code is first *entrant*; then *retired*, when only the
// frames that are in it may go on, or *patched*, when they may not either; and it is reclaimed once no frame is in it.
import type { Address } from "../heap/layout.ts";
import { SpaceExhausted } from "../heap/spaces.ts";
import { Code, type CodeParts, type Tier } from "../jit/code.ts";
import { Bailout, CodeBuilder, type Jit } from "../jit/code-builder.ts";
import type { Klass } from "../runtime/classes/klass.ts";
import type { Method } from "../runtime/classes/method.ts";
import { CompilerTotals } from "../runtime/compiler-totals.ts";
import type { CompiledCode } from "../runtime/engine.ts";
import { JavaException } from "../runtime/objects/exceptions.ts";
import { CodeSpace } from "./code-space.ts";
import { CompilationLog } from "./compilation-log.ts";
import { Sweeper } from "./sweeper.ts";
import type { Watcher } from "./watcher.ts";

/** No compiler is run for a hole smaller than this. */
const SMALLEST_HOLE = 4096;

export class CodeCache {
  /** By the id that their frames hold. The id of reclaimed code is used again. */
  readonly codes: (Code | undefined)[] = [];
  /** For the perf map, by address: the last code that has started there, whether or not it has been reclaimed. */
  readonly names = new Map<Address, { readonly name: string; readonly end: Address }>();
  readonly sweeper: Sweeper;
  /** Asked before each compilation. */
  watch: ((method: Method) => Watcher | undefined) | undefined = undefined;
  private readonly space: CodeSpace;
  private readonly log: CompilationLog;
  private readonly freeIds: number[] = [];
  /** The methods for which there was no hole, and the size of the hole that each needs. */
  private readonly waiting = new WeakMap<Method, number>();
  private compilations = 0;

  constructor(
    private readonly jit: Jit,
    private readonly enterHandler: CompiledCode["enterHandler"],
  ) {
    const { vm } = jit;
    this.space = new CodeSpace(vm.arena, jit.target.memory, vm.options.codeCacheSize, !vm.options.dumpPerfMap);
    this.log = new CompilationLog(vm);
    this.sweeper = new Sweeper(vm, this.space, this.log, this.codes, (code) => this.reclaim(code));
  }

  /** Runs a compiler. Undefined if it gives up, or if the method `isWaiting`. */
  add(
    method: Method,
    tier: Tier,
    note: string,
    compile: (builder: CodeBuilder, watcher?: Watcher) => CodeParts,
  ): Code | undefined {
    const { jit, space, waiting } = this;
    const { vm } = jit;
    const needed = waiting.get(method) ?? SMALLEST_HOLE;
    const hole = this.sweeper.findHole(needed);
    if (hole === undefined) {
      waiting.set(method, needed);
      return undefined;
    }
    waiting.delete(method);
    const watcher = this.watch?.(method);
    const listing =
      watcher === undefined && jit.directives.says("print", method) ? jit.target.createListing() : undefined;
    const id = this.freeIds.at(-1) ?? this.codes.length;
    const draft = space.draftFor(hole);
    const builder = new CodeBuilder(jit, id, method, tier, hole.start, draft, watcher?.listing ?? listing);
    const start = vm.host.clock.uptime();
    let parts: CodeParts;
    try {
      parts = compile(builder, watcher);
    } catch (error) {
      this.giveUp(builder, error);
      return undefined;
    }
    // Linking for the compiler may have defined a class.
    const isValid = parts.dependencies.assumptions.every(({ holds }) => holds);
    if (!isValid || !space.commit(hole, parts.end)) {
      if (isValid) waiting.set(method, parts.end - parts.start);
      for (const root of builder.roots) vm.heap.roots.remove(root);
      return this.add(method, tier, note, compile);
    }
    const code = new Code(vm, parts, ++this.compilations, this.enterHandler);
    this.register(code);
    vm.service(CompilerTotals).milliseconds += vm.host.clock.uptime() - start;
    this.log.report(code.serial, parts, note);
    watcher?.finished(builder, parts, note);
    if (listing !== undefined)
      vm.log([`Compiled method (L${tier}) ${method}`, ...listing.lines(vm.arena, parts.start, parts.end)].join("\n"));
    return code;
  }

  /** Whether the last `add` found no room for the method. There may be room later. */
  isWaiting(method: Method): boolean {
    return this.waiting.has(method);
  }

  /** The caller must take away every way into the code: from now on, only a frame keeps it. */
  retire(code: Code): void {
    code.isEntrant = false;
    this.log.report(code.serial, code.parts, "made not entrant");
    this.sweeper.add(code);
  }

  /** Makes each frame that is running `code` ask for deoptimization as soon as it goes on. */
  patch(code: Code): void {
    if (code.isPatched) return;
    this.unlink(code);
    for (const pc of code.parts.sites.resumptions()) this.jit.target.patchToDeoptimize(pc);
  }

  /** The return address of the site at which a frame has sent `deoptimize`. */
  siteOfDeoptimization(code: Code, pc: Address): Address {
    return code.isPatched ? pc - this.jit.target.patchSize : pc;
  }

  /** Retires the code of the classes' methods, and returns the other code that depends on the classes. */
  unload(unloaded: readonly Klass[]): Code[] {
    const classes = new Set(unloaded);
    const stale: Code[] = [];
    for (const code of this.codes) {
      if (code === undefined) continue;
      const { method, dependencies } = code.parts;
      if (classes.has(method.owner)) {
        if (code.isEntrant) this.sweeper.add(code);
        code.isEntrant = false;
      } else if (!code.isPatched && dependencies.involves(classes)) stale.push(code);
    }
    return stale;
  }

  private giveUp(builder: CodeBuilder, error: unknown): void {
    const isExpected = error instanceof Bailout || error instanceof SpaceExhausted || error instanceof JavaException;
    if (!isExpected) this.log.reportFault(builder.method, builder.tier, error);
    for (const root of builder.roots) this.jit.vm.heap.roots.remove(root);
    const reason = error instanceof Bailout ? error.reason : (error as Error).message;
    this.log.report(this.compilations + 1, builder, `COMPILE SKIPPED: ${reason}`);
  }

  private register(code: Code): void {
    const { vm, entryPoints } = this.jit;
    const { id, method, tier, start, end, roots, dependencies } = code.parts;
    const { calls, assumptions } = dependencies;
    this.freeIds.pop();
    this.codes[id] = code;
    method.owner.group?.roots.push(...roots);
    for (const { target, end } of calls) entryPoints.addCaller(target, end);
    for (const { dependents } of assumptions) dependents.add(code);
    vm.service(CompilerTotals).bytes = this.space.used;
    if (vm.options.dumpPerfMap) this.names.set(start, { name: `[L${tier}] ${method.sourceName}`, end });
  }

  /** The code will make no further call and rely on no assumption, so nothing needs to keep it up to date. */
  private unlink(code: Code): void {
    const { calls, assumptions } = code.parts.dependencies;
    code.isPatched = true;
    for (const { target, end } of calls) this.jit.entryPoints.removeCaller(target, end);
    for (const { dependents } of assumptions) dependents.delete(code);
  }

  private reclaim(code: Code): void {
    const { vm, target } = this.jit;
    const { id, start, end } = code.parts;
    if (!code.isPatched) this.unlink(code);
    this.codes[id] = undefined;
    this.freeIds.push(id);
    this.space.free(start);
    vm.service(CompilerTotals).bytes = this.space.used;
    if (vm.options.deoptimizeEvery !== 0) target.fillWithTraps(start, end);
  }
}
