// What generated code has to know of the system that it runs on: its C convention, and its ways to sleep, to tell the
// time, to name a thread and to change stacks. No other part of the target knows which system that is.

import type { EnvLayout } from "../../../../jni/layout.ts";
import type { Assembler } from "../../assembler.ts";
import type { Mem, Reg } from "../../operands.ts";
import type { CConvention } from "../conventions.ts";

export interface Abi {
  readonly convention: CConvention;
  /** Undefined if the system need not be told which stack a thread is on. */
  readonly stackBounds: StackBounds | undefined;
  readonly sleeper: Sleeper;
  /** Each agrees with the clock that Node reads for the same purpose. */
  readonly clocks: Readonly<Record<"nanoTime" | "currentTimeMillis", CClock>>;
  /** The symbol of a function of one double in V8's own fdlibm, which Node exports. */
  fdlibm(name: string): string;
  /** Loads the calling thread's `SystemThread.handle`. */
  loadSystemThread(asm: Assembler, to: Reg.rax): void;
  /** Writes the text to the standard error and ends the process. Any thread may run this. */
  emitFatalError(asm: Assembler, text: string): void;
  /** Code for `MachineCode.tryOut`, on a system that needs it. */
  writeSelfTest?(): Uint8Array;
  /** What the JDK's own `syslookup` library defines, by symbol. `base` is the process address of the position 0. */
  readonly lookupSymbols?: ReadonlyMap<string, (asm: Assembler, base: number) => void>;
}

/** Tells the system of a switch of stacks. Each method may change `SCRATCH2`, and no other register. */
export interface StackBounds {
  /** Pushes the bounds of Node's stack, and declares the arena instead. `HEAP` must be set. */
  leaveHost(asm: Assembler): void;
  /** Pops them again. */
  returnToHost(asm: Assembler): void;
  /** Declares a thread's C stack in place of the arena. */
  enterC(asm: Assembler, env: (offset: EnvLayout) => Mem): void;
  /** Notes how far that stack has grown, and declares the arena again. */
  leaveC(asm: Assembler, env: (offset: EnvLayout) => Mem): void;
}

/** The system's part of the ticker's thread. */
export interface Sleeper {
  /** Points to the ticker's page, and lasts through `emitSleep`. */
  readonly page: Reg;
  /** Writes what belongs at `TickerLayout.data`. */
  writeData(asm: Assembler): void;
  /** The start and the end of the thread's C function. The start sets `page` from the argument. */
  emitStart(asm: Assembler): void;
  emitEnd(asm: Assembler): void;
  /** Sleeps for a period or, if the `missed` in EDX has reached `IDLE_TICKS`, until that word changes and it is woken. */
  emitSleep(asm: Assembler): void;
  /** A whole C function. */
  emitWake(asm: Assembler): void;
}

export interface CClock {
  readonly symbol: string;
  /** Leaves Java's value in RAX. `call` calls the C function. */
  emit(asm: Assembler, call: () => void): void;
}
