// x86-64 as a `Target`: the machine's code region, with the interpreter, the routines, the patches and snapshots.
import type { Address } from "../../../heap/layout.ts";
import { Region } from "../../../heap/layout.ts";
import type { MachineCode } from "../../../host/machine-code.ts";
import type { CodeBuilder } from "../../../jit/code-builder.ts";
import type { Emitter } from "../../../jit/emitter.ts";
import type { Convention, Interpreter, Registers } from "../../../jit/target.ts";
import type { Ticker } from "../../../jit/ticker.ts";
import type { JniBackEnd } from "../../../jni/back-end.ts";
import type { BackEnd } from "../../../l2/backend/back-end.ts";
import type { Method } from "../../../runtime/classes/method.ts";
import { handleLayoutOf } from "../../../runtime/classes/method-records.ts";
import type { SavedEngine } from "../../../runtime/engine.ts";
import { CodeRange } from "../../../runtime/frames/layout.ts";
import { Message } from "../../../runtime/messages.ts";
import { compilesMethods } from "../../../runtime/options.ts";
import type { Runtime } from "../../../runtime/runtime.ts";
import type { NativeTarget, Processor } from "../../../tiers/native-engine.ts";
import { X86Listing } from "../listing.ts";
import { Reg } from "../operands.ts";
import type { Abi } from "./abi/abi.ts";
import { LINUX } from "./abi/linux.ts";
import { windowsAbi } from "./abi/windows.ts";
import { COMPILED, layOutArguments, SENDER_SP } from "./conventions.ts";
import { X64Emitter } from "./emitter/emitter.ts";
import { FRAMES, savedRegisterAt } from "./frames.ts";
import { EngineGlobal } from "./globals.ts";
import { X64JniBackEnd } from "./jni/back-end.ts";
import { X64L2BackEnd } from "./l2/back-end.ts";
import { Machine, type SavedMachine } from "./machine.ts";
import { METHOD, registerPools, resultRegister, SCRATCH } from "./registers.ts";
import { emitRelocator } from "./relocation.ts";
import { X64Routines } from "./routines/index.ts";
import { CALL_SIZE, CATCH_MARK } from "./stubs.ts";
import { generateInterpreter } from "./template/interpreter.ts";
import { writeTicker } from "./ticker.ts";

/** What a snapshot keeps of the target, besides its code. */
interface SavedTarget {
  readonly machine: SavedMachine;
  readonly interpreter: Interpreter;
  readonly relocator: Address;
}

const INT3 = 0xcc;
const CONVENTION: Convention = {
  layOutArguments: (kinds) => layOutArguments(COMPILED, kinds),
  resultRegister,
  messageResult: SCRATCH,
};

export function x64On(host: MachineCode): Processor {
  const abi = host.system === "windows" ? windowsAbi(host) : LINUX;
  return {
    selfTest: abi.writeSelfTest?.(),
    writeTicker: (page) => writeTicker(page, abi.sleeper),
    createTarget: (vm, ticker, saved) => new X64Target(vm, host, abi, ticker, saved as SavedTarget | undefined),
  };
}

export class X64Target extends Machine implements NativeTarget {
  readonly registers: Registers;
  readonly frames = FRAMES;
  readonly convention = CONVENTION;
  readonly patchSize = CALL_SIZE;
  readonly interpreter: Interpreter;
  readonly routines: X64Routines;

  constructor(vm: Runtime, host: MachineCode, abi: Abi, ticker: Ticker, saved: SavedTarget | undefined) {
    super(vm, host, abi, saved?.machine);
    const { arena, options } = vm;
    const { general, floating } = registerPools(options.registerLimit);
    this.registers = { general, floating, nameOf: (register) => Reg[register] };
    if (saved !== undefined) host.functionAt(arena.base + saved.relocator)(0);
    this.interpreter = saved?.interpreter ?? this.generateInterpreter();
    this.routines = new X64Routines(vm, this);
    arena.i64[EngineGlobal.runningThread >> 3] = BigInt(ticker.runningAddress);
  }

  createEmitter(builder: CodeBuilder, draft: Uint8Array): Emitter {
    return new X64Emitter(this, builder, draft);
  }

  createL2BackEnd(): BackEnd {
    return new X64L2BackEnd(this.features, this.routines);
  }

  createJniBackEnd(): JniBackEnd {
    return new X64JniBackEnd(this);
  }

  createListing(): X86Listing {
    return new X86Listing();
  }

  publishHandleLayout(): void {
    const { arena } = this;
    if (arena.int(EngineGlobal.handleForm) !== 0) return;
    const { form, vmentry, vmtarget } = handleLayoutOf(this.vm);
    arena.setInt(EngineGlobal.handleForm, form);
    arena.setInt(EngineGlobal.formEntry, vmentry);
    arena.setInt(EngineGlobal.memberTarget, vmtarget);
  }

  prepareInterpretedCall(exit: Address, method: Method, senderSp: Address): void {
    this.arena.setWord(exit + savedRegisterAt(METHOD), method.record);
    this.arena.setPointer(exit + savedRegisterAt(SENDER_SP), senderSp);
  }

  patchToDeoptimize(pc: Address): void {
    const asm = this.begin(pc, pc + CALL_SIZE);
    asm.send(Message.deoptimize);
    this.finish(asm);
  }

  retargetCall(end: Address, to: Address): void {
    const asm = this.begin(end - 4, end);
    asm.relative(to);
    this.finish(asm);
  }

  fillWithTraps(start: Address, end: Address): void {
    this.memory.begin(start, end).fill(INT3, start, end);
    this.memory.finish(end);
  }

  hasCatchMark(pc: Address): boolean {
    return this.arena.view.getInt32(pc, true) === CATCH_MARK;
  }

  save(methods: readonly Method[]): SavedEngine {
    const { interpreter } = this;
    const machine = this.describe();
    // The relocator lies where compiled code goes, since it runs before there is any.
    const asm = this.begin(CodeRange.compiled, Region.heap);
    emitRelocator(asm, this.abi.convention, this.arena, methods);
    const state: SavedTarget = { machine, interpreter, relocator: CodeRange.compiled };
    return {
      code: [
        [Region.code, interpreter.end],
        [CodeRange.adapters, machine.end],
        [CodeRange.compiled, this.finish(asm)],
      ],
      state,
    };
  }

  private generateInterpreter(): Interpreter {
    const { vm, arena } = this;
    const listing = vm.options.printInterpreter ? new X86Listing() : undefined;
    const interpreter = generateInterpreter(this, compilesMethods(vm.options), listing);
    if (listing !== undefined) vm.log(listing.lines(arena, CodeRange.interpreter, interpreter.end).join("\n"));
    return interpreter;
  }
}
