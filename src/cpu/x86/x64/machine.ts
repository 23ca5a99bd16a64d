// One VM's code region on x86-64: the shared stubs, and the frameless code, such as adapters and routines, that is made on
// demand. The rest of this folder emits its code through a `Machine`.
import type { Kind } from "../../../classfile/descriptor.ts";
import { KIND_LETTERS } from "../../../classfile/descriptor.ts";
import type { Arena } from "../../../heap/arena.ts";
import { type Address, Region } from "../../../heap/layout.ts";
import { SpaceExhausted } from "../../../heap/spaces.ts";
import type { MachineCode } from "../../../host/machine-code.ts";
import { CodeMemory } from "../../../jit/code-memory.ts";
import type { ArgumentLayout } from "../../../jit/target.ts";
import { UnfitArchive } from "../../../runtime/archive.ts";
import { CodeRange } from "../../../runtime/frames/layout.ts";
import type { MethodKind } from "../../../runtime/layout.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import { Assembler } from "../assembler.ts";
import { BASELINE, emitProbe, type Features, featuresAt } from "../features.ts";
import { X86Listing } from "../listing.ts";
import { type Mem, Reg } from "../operands.ts";
import type { Abi } from "./abi/abi.ts";
import { preserving } from "./abi/c-functions.ts";
import { emitC2i, emitCompiledLinker, emitI2c } from "./adapters.ts";
import { COMPILED, layOutArguments } from "./conventions.ts";
import { EngineGlobal } from "./globals.ts";
import { MacroAssembler } from "./macros.ts";
import { global } from "./registers.ts";
import { generateStubs, type Stubs } from "./stubs.ts";

/** No adapter or routine is longer. */
const MAX_STUB_SIZE = 16 * 1024;

/** What a snapshot keeps of a machine, besides its code. */
export interface SavedMachine {
  readonly features: Features;
  readonly stubs: Stubs;
  /** Where the frameless code ends. */
  readonly end: Address;
  readonly made: [string, Address][];
  readonly cFunctions: string[];
}

export class Machine {
  readonly arena: Arena;
  readonly features: Features;
  readonly stubs: Stubs;
  /** Runs a thread's block. */
  readonly enter: (block: Address) => void;
  readonly memory: CodeMemory;
  private readonly asm: MacroAssembler;
  /** Where the frameless code ends. */
  private end: Address;
  private readonly made: Map<string, Address>;
  private readonly cFunctions: string[] = [];

  /** The code region must be executable. With `saved`, it holds a snapshot's code. */
  constructor(
    protected readonly vm: Runtime,
    readonly host: MachineCode,
    readonly abi: Abi,
    saved?: SavedMachine,
  ) {
    const { arena, options } = vm;
    this.arena = arena;
    this.memory = new CodeMemory(arena.u8);
    this.end = saved?.end ?? CodeRange.adapters;
    this.features = options.useAvx === 0 ? BASELINE : this.detectFeatures();
    if (options.useAvx === 1) this.features = { ...this.features, avx2: false };
    if (saved !== undefined && JSON.stringify(saved.features) !== JSON.stringify(this.features))
      throw new UnfitArchive();
    this.stubs = saved?.stubs ?? this.generateStubs();
    this.made = new Map(saved?.made);
    for (const name of saved?.cFunctions ?? []) this.cFunction(name);
    this.enter = host.functionAt(arena.base + this.stubs.enter);
    this.asm = new MacroAssembler(arena.u8, this.end, this.stubs, this.features);
  }

  describe(): SavedMachine {
    const { features, stubs, end, cFunctions } = this;
    return { features, stubs, end, made: [...this.made], cFunctions };
  }

  /** The assembler for a stub or a patch. The next `begin` takes it over, so the two do not nest. */
  protected begin(start: Address, limit: Address): MacroAssembler {
    this.memory.begin(start, limit);
    this.asm.position = start;
    return this.asm;
  }

  /** Returns where the code ends. */
  protected finish(asm: Assembler): Address {
    return this.memory.finish(asm.position);
  }

  /** The frameless code of this name, which `emit` writes the first time. `emit` must not ask for other such code. */
  stub(name: string, emit: (asm: MacroAssembler) => void): Address {
    let start = this.made.get(name);
    if (start !== undefined) return start;
    const { vm } = this;
    if (this.end > CodeRange.compiled - MAX_STUB_SIZE)
      throw new SpaceExhausted("Out of space in CodeCache for adapters");
    const asm = this.begin(this.end, CodeRange.compiled);
    asm.align(16);
    start = asm.position;
    try {
      emit(asm);
    } finally {
      this.end = this.finish(asm);
    }
    this.made.set(name, start);
    if (vm.options.printStubCode)
      vm.log([`${name}:`, ...new X86Listing().lines(vm.arena, start, asm.position)].join("\n"));
    return start;
  }

  i2c(kinds: readonly Kind[]): Address {
    return this.adapter("i2c", kinds, emitI2c);
  }

  c2i(kinds: readonly Kind[]): Address {
    return this.adapter("c2i", kinds, emitC2i);
  }

  linker(kind: MethodKind, kinds: readonly Kind[]): Address {
    return this.adapter(`linker ${kind}`, kinds, (asm, layout) => emitCompiledLinker(asm, kind, layout));
  }

  /** Where generated code finds the address of a C function, which keeps that code free of process addresses. */
  cFunction(name: string): Mem {
    const isKnown = this.cFunctions.includes(name);
    const slot =
      EngineGlobal.cFunctions + 8 * (isKnown ? this.cFunctions.indexOf(name) : this.cFunctions.push(name) - 1);
    if (!isKnown) this.arena.i64[slot >> 3] = BigInt(this.host.symbol(name));
    return global(slot);
  }

  /** Runs a probe in the room where the next stub will go. */
  private detectFeatures(): Features {
    const { arena, end } = this;
    const asm = new Assembler(this.memory.begin(end, CodeRange.compiled), end);
    preserving(asm, this.abi.convention, [Reg.rbx, Reg.rsi], () => {
      asm.leaCode(Reg.rsi, EngineGlobal.cpuid);
      emitProbe(asm, Reg.rsi);
    });
    asm.ret();
    this.finish(asm);
    this.host.functionAt(arena.base + end)(0);
    return featuresAt(arena, EngineGlobal.cpuid);
  }

  private generateStubs(): Stubs {
    const { vm, arena } = this;
    const listing = vm.options.printStubCode ? new X86Listing() : undefined;
    const asm = new Assembler(this.memory.begin(Region.code, CodeRange.interpreter), Region.code);
    const stubs = generateStubs(asm, this.abi, listing);
    this.finish(asm);
    if (listing !== undefined) vm.log(listing.lines(arena, Region.code, asm.position).join("\n"));
    return stubs;
  }

  private adapter(
    name: string,
    kinds: readonly Kind[],
    emit: (asm: MacroAssembler, layout: ArgumentLayout) => void,
  ): Address {
    let shape = "";
    for (const kind of kinds) shape += KIND_LETTERS[kind];
    return this.stub(`${name} (${shape})`, (asm) => emit(asm, layOutArguments(COMPILED, kinds)));
  }
}
